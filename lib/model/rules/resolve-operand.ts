import type { EntityMetadata } from 'typeorm';
import { DeclarationError } from '../../errors';
import type { Association, Link, Reference } from '../associations/link';
import { keyKindOf, storedTypeOf } from '../key-kind';
import type { Column } from '../types';
import { listOf, show } from '../wording';
import { cross, type Position, referenceOf, resolvePath, startOf, valueAt } from './resolve-path';
import { type Operand, typedLike, type Value } from './rule';
import type { RuleSite } from './rule-site';

export interface PathOperand extends Operand {
  readonly path: string;
  /** The entities of which it identifies a row. Empty for a plain column. */
  readonly ends: readonly EntityMetadata[];
}

type Resolved = Omit<PathOperand, 'path'>;

/** A path as its columns store it, for comparing with the same path of other rows. */
export function storedOperand(site: RuleSite, path: string): PathOperand {
  return { ...resolve(site, path, false), path };
}

/** Paths in one form, so that they can be compared with each other. Refuses those that cannot. */
export function comparableOperands(
  site: RuleSite,
  paths: readonly string[],
  { allowsThis = false } = {},
): PathOperand[] {
  const operands = paths.map((path) => ({
    ...(allowsThis && path === 'this' ? rowOperand(site, startOf(site)) : resolve(site, path, true)),
    path,
  }));
  const [first, ...rest] = operands as [PathOperand, ...PathOperand[]];
  for (const other of rest) checkAlike(site, first, other);
  return operands;
}

function resolve(site: RuleSite, path: string, comparable: boolean): Resolved {
  const end = resolvePath(site, path);
  const { at } = end;
  if (end.link) return linkOperand(site, at, end.link, comparable);
  const relation = end.column.relationMetadata;
  const link =
    comparable && relation?.joinColumns.length === 1 && site.model.links.of(at.entity).get(relation.propertyPath);
  return link ? linkOperand(site, at, link, comparable) : operandOf([valueAt(site, at, end.column)], []);
}

function rowOperand(site: RuleSite, at: Position): Resolved {
  const key = site.model.catalog.rootOf(at.entity).primaryColumns;
  return operandOf(
    key.map((column) => valueAt(site, at, column)),
    [at.entity],
  );
}

function linkOperand(site: RuleSite, at: Position, link: Link, comparable: boolean): Resolved {
  if (link.kind === 'association' && link.association) {
    return associationOperand(site, at, link.association, comparable);
  }
  const reference = referenceOf(site, link);
  if (!comparable) return operandOf(referenceValues(site, at, reference), [reference.target]);
  const order = site.model.catalog
    .rootOf(reference.target)
    .primaryColumns.map(({ propertyPath }) => reference.key.findIndex((key) => key.propertyPath === propertyPath));
  if (order.includes(-1)) return rowOperand(site, cross(site, at, link));
  const values = referenceValues(site, at, reference);
  return operandOf(
    order.flatMap((index) => values[index] ?? []),
    [reference.target],
  );
}

/** The key that the row holds under a reference. */
export function referenceValues(site: RuleSite, at: Position, reference: Reference): Value[] {
  return reference.columns.map((column) => ({ ...valueAt(site, at, column), narrowedTo: reference.type && reference }));
}

function associationOperand(site: RuleSite, at: Position, association: Association, comparable: boolean): Resolved {
  const { pair } = association;
  // Two type values name one row if one is an alias, or if their targets share a supertype.
  const codeOf = ({ target }: Reference) => site.model.catalog.rootOf(target).tableName;
  const targets = association.targets.toSorted((one, other) => (codeOf(one) < codeOf(other) ? -1 : 1));
  const ends = targets.map(({ target }) => target);
  if (!pair && targets.length === 0) {
    throw new DeclarationError(
      `${site.label} names ${association.label}, an arc that has no column until it has a target. ` +
        `Declare one with @TargetOf, or remove layout: 'arc'.`,
    );
  }
  if (!pair)
    return {
      ...operandOf(
        targets.flatMap((each) => referenceValues(site, at, each)),
        ends,
      ),
      sparse: true,
    };
  const ambiguous = new Set(targets.map(codeOf)).size < association.targetsByTypeValue.size;
  const codes = targets.map((target) => ({ code: codeOf(target), values: target.type?.values ?? [] }));
  const type = {
    ...valueAt(site, at, pair.type),
    codes: comparable || ambiguous ? codes : undefined,
    open: association.keepsUnknownTypes,
  };
  return operandOf([type, valueAt(site, at, pair.id)], ends);
}

export function operandOf(values: readonly Value[], ends: readonly EntityMetadata[]): Resolved {
  return { values: values as Operand['values'], sparse: false, ends };
}

function checkAlike({ model: { catalog }, label }: RuleSite, one: PathOperand, other: PathOperand): void {
  const isPair = ({ values }: Operand) => values[0].codes !== undefined;
  const meets = (entity: EntityMetadata, at: number) =>
    (isPair(one) ? other.ends : other.ends.slice(at, at + 1)).some((each) => catalog.overlaps(entity, each));
  // An association that has no target yet may come to share one with any other.
  const undecided = one.ends.length === 0 || other.ends.length === 0;
  const sameEnds = isPair(one)
    ? undecided || one.ends.some(meets)
    : one.ends.length === other.ends.length && one.ends.every(meets);
  if (!sameEnds || isPair(one) !== isPair(other) || one.sparse !== other.sparse) {
    throw new DeclarationError(
      `${label} compares ${describeEnd(one)} with ${describeEnd(other)}. Let all paths end at the same entity, ` +
        `all in associations of one layout, or all in plain columns.`,
    );
  }
  if (typesOf(one, family) !== typesOf(other, family)) {
    throw new DeclarationError(
      `${label} compares ${show(one.path)} (${typesOf(one, typeName)}) with ${show(other.path)} ` +
        `(${typesOf(other, typeName)}). Give both the same type.${[one, other].every((each) => typesOf(each, typeName).includes('enum')) ? ' Two enums need one enumName.' : ''}`,
    );
  }
}

function describeEnd({ path, ends }: PathOperand): string {
  const names = ends.map(({ name }) => name);
  return `${show(path)} (${ends.length > 0 ? listOf(names, 'or') : 'a plain column'})`;
}

function typesOf({ values }: Operand, describe: (column: Column) => string): string {
  return values
    .flatMap((value) => typedLike(value) ?? [])
    .map(describe)
    .join(', ');
}

function typeName(column: Column): string {
  const name =
    column.enum && storedTypeOf(column) === 'enum' ? `enum ${column.enumName ?? column.propertyPath}` : undefined;
  return (
    (name ?? storedTypeOf(column)) + (column.isArray ? '[]' : '') + (column.collation ? ` ${column.collation}` : '')
  );
}

/** Columns of one family compare with each other as each does with itself. */
function family(column: Column): string {
  const kind = keyKindOf(column);
  if (kind !== 'other') return kind + (column.collation ?? '');
  const unnamedEnum = storedTypeOf(column) === 'enum' && !column.enumName;
  return typeName(column) + (unnamedEnum ? column.entityMetadata.tablePath : '');
}
