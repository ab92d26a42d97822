import type { EntityMetadata } from 'typeorm';
import {
  InvalidArgumentError,
  PolytypeError,
  UndeclaredTargetError,
  UnknownTypeError,
  UntypedTargetError,
} from '../errors';
import { findNotes } from './baseline';
import type { Association, AssociationTarget, Branch, BranchOf, Link, Reference } from '../model/associations/link';
import { targetOfLine } from '../model/associations/target-declarations';
import { distinct } from '../model/collections';
import type { EntityModel } from '../model/model';
import { type Column, isObject, isPlainObject, type Row } from '../model/types';
import { listOf, show, suggestion } from '../model/wording';

const NO_TARGETS = 'it has no targets. Declare one with @TargetOf, and list it in "entities".';

/** One value of a link, with its type found out. */
export interface Member<L extends Link = Link> {
  readonly row: Row;
  readonly entity: EntityMetadata;
  readonly branch: BranchOf<L>;
}

/**
 * The entity of an instance, or of another object that was loaded or written as one.
 *
 * @param expected The class that the caller has named. Values that were only written elsewhere may serve as its key too.
 */
export function entityOf(model: EntityModel, value: Row, expected?: EntityMetadata): EntityMetadata | undefined {
  const own = ownEntity(model, value);
  if (own) return own;
  const { catalog } = model;
  const written = catalog.find(findNotes(value)?.writtenAs?.target);
  // Within a hierarchy a key names one row, so there the object is certainly no row of another subtype.
  return written && expected && catalog.rootOf(written) !== catalog.rootOf(expected) ? undefined : written;
}

/** The entity of an instance, or of a loaded row of an `EntitySchema`. */
export function ownEntity({ catalog }: EntityModel, value: Row): EntityMetadata | undefined {
  return isPlainObject(value) ? catalog.find(findNotes(value)?.entity?.target) : catalog.ofInstance(value);
}

/** As `entityOf`, for a value that is given for the link. */
export function entityFor(model: EntityModel, link: Link, value: Row): EntityMetadata | undefined {
  return entityOf(model, value, link.mixed ? undefined : link.branches[0]?.target);
}

/** The kind of `entity` that the values name by their class or discriminator. A wrong one is left for `save` to refuse. */
export function namedKind({ catalog }: EntityModel, entity: EntityMetadata, values: Row): EntityMetadata {
  try {
    const kind = entity.findInheritanceMetadata(values);
    return catalog.isKindOf(kind, entity) ? kind : entity;
  } catch (error) {
    if (error instanceof PolytypeError) return entity;
    throw error;
  }
}

/** The branch of a link that holds one class, so that a plain object or an id tells which row is meant. */
export function onlyBranch<L extends Link>({ mixed, branches }: L): BranchOf<L> | undefined {
  return mixed && branches.length > 1 ? undefined : branches[0];
}

/** Finds out what a value given for a link is. Where the link has one class, a plain object or an id will do. */
export function memberOf<L extends Link>(model: EntityModel, link: L, value: unknown): Member<L> {
  if (Array.isArray(value) || value instanceof Promise || !/^(object|string|number|bigint)$/.test(typeof value)) {
    const what =
      value instanceof Promise ? 'a promise: await it first' : typeof value === 'function' ? 'a function' : show(value);
    throw new InvalidArgumentError(`${link.label} needs a ${targetNames(link, 'or') || 'target'} here, not ${what}.`);
  }
  const typed = isObject(value) ? typedMember(model, link, value) : undefined;
  if (typed) return typed;
  if (link.mixed && isObject(value) && !isPlainObject(value))
    throw undeclared(link, (value as object).constructor.name);
  const branch = onlyBranch(link);
  if (!branch || value === null) throw untyped(link, value);
  if (isObject(value)) return { row: value, entity: branch.target.findInheritanceMetadata(value), branch };
  const [column, second] = keyColumnsOf(branch);
  if (!column || second) {
    throw new InvalidArgumentError(`${link.label} has a composite key. Give an object with all of its properties.`);
  }
  return { row: column.createValueMap(value), entity: branch.target, branch };
}

/** Undefined if the object does not tell what it is. */
function typedMember<L extends Link>(model: EntityModel, link: L, row: Row): Member<L> | undefined {
  const { catalog } = model;
  const known = entityFor(model, link, row);
  // Where all the classes are of one hierarchy, a discriminator tells them apart.
  const [root, second] =
    known || onlyBranch(link) ? [] : distinct(link.branches.map(({ target }) => catalog.rootOf(target)));
  const base = known ?? (second ? undefined : root);
  if (!base) return undefined;
  const entity = namedKind(model, base, row);
  if (!known && entity === base) return undefined;
  const branch = nearest<BranchOf<L>>(model, link.branches, entity);
  if (branch) return { row, entity, branch };
  // Written through a supertype, a plain object may yet be a row of one of these.
  if (isPlainObject(row) && link.branches.some(({ target }) => catalog.isKindOf(target, entity))) return undefined;
  throw undeclared(link, entity.name);
}

/** The columns of a branch's target by which the link knows one of its rows. */
export function keyColumnsOf({ near, far, target }: Branch): readonly Column[] {
  const last = far ?? near;
  return last.forward && !last.reference.via ? last.reference.key : target.primaryColumns;
}

/** Of the items whose target the entity is a kind of, the most specific. */
export function nearest<T extends Branch | Reference>(
  { catalog }: EntityModel,
  items: readonly T[],
  entity: EntityMetadata,
): T | undefined {
  let best: T | undefined;
  for (const item of items) {
    if (catalog.isKindOf(entity, item.target) && (!best || catalog.isKindOf(item.target, best.target))) best = item;
  }
  return best;
}

/** The target that a stored or user-supplied type value stands for. */
export function targetOfTypeValue(association: Association, value: unknown): AssociationTarget {
  const scalar = isTypeValue(value);
  const target = scalar ? association.targetsByTypeValue.get(String(value)) : undefined;
  if (target) return target;
  const known = association.targets.map(({ typeValue }) => String(typeValue));
  const keep = association.pair && !association.keepsUnknownTypes;
  throw new UnknownTypeError(
    `${association.label} has no target with the type value ${show(value)}.${suggestion(scalar ? String(value) : '', known)}\n` +
      `If rows store this value, declare it as a target or in "aliases", or correct those rows.` +
      (keep ? ` To load them as null and leave them as they are, add unknownTypes: 'keep'.` : ''),
  );
}

/** As `targetOfTypeValue`, for the value of a type column. Undefined for an undeclared one that the association keeps. */
export function targetOfStoredType(association: Association, value: unknown): AssociationTarget | undefined {
  return isKeptType(association, value) ? undefined : targetOfTypeValue(association, value);
}

/** Whether the value of a type column is not declared, and valid all the same. */
export function isKeptType({ keepsUnknownTypes, targetsByTypeValue }: Association, value: unknown): boolean {
  return keepsUnknownTypes && isTypeValue(value) && !targetsByTypeValue.has(String(value));
}

function isTypeValue(value: unknown): value is string | number | bigint {
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'bigint';
}

export function undeclared(link: Link, name: string): UndeclaredTargetError {
  const { association, branches, label } = link;
  if (link.kind !== 'association') {
    if (branches.length === 0) return new UndeclaredTargetError(`${label} cannot hold a ${name}: ${NO_TARGETS}`);
    const fix = association ? ` Use ${association.label} for its other targets.` : '';
    return new UndeclaredTargetError(`${label} cannot hold a ${name}, only a ${targetNames(link, 'or')}.${fix}`);
  }
  const known = `its ${branches.length > 1 ? 'targets are' : 'target is'} ${targetNames(link)}`;
  const fault = `${label} cannot point at a ${name}: ${branches.length > 0 ? known : 'it has no targets'}.\n`;
  if (link.association.open) {
    return new UndeclaredTargetError(
      `${fault}List ${name} in "entities", write this above its class, and generate a migration:\n` +
        `  ${targetOfLine(link.association, name)}`,
    );
  }
  const entries = link.association.targets.map(({ typeValue, target }) => {
    const key = /^\w+$/.test(String(typeValue)) ? typeValue : show(typeValue);
    return `${key}: ${target.name}`;
  });
  return new UndeclaredTargetError(
    `${fault}Add it to the declaration and generate a migration:\n` +
      `  @Polymorphic(() => ({ ${entries.join(', ')}, ${name.toLowerCase()}: ${name} }))`,
  );
}

export function untyped(link: Link, value: unknown): UntypedTargetError {
  const example = link.branches[0]?.target.name;
  if (example === undefined) return new UntypedTargetError(`${link.label} cannot take ${show(value)}: ${NO_TARGETS}`);
  return new UntypedTargetError(
    `${link.label} was given ${isObject(value) ? 'a plain object' : show(value)}, which does not tell whether a ` +
      `${targetNames(link, 'or')} is meant. Give an instance or what save returned, or in a filter OfType:\n` +
      `  manager.create(${example}, { id })\n  OfType(${example}, { id })`,
  );
}

function targetNames({ branches }: Link, conjunction?: string): string {
  return listOf(
    branches.map(({ target }) => target.name),
    conjunction,
  );
}
