import type { AssociationTarget } from '../../model/associations/link';
import type { Model } from '../../model/model';
import type { Column } from '../../model/types';
import type { Origin } from '../objects';
import { allOf, SchemaSql } from '../schema-sql';
import { originOf, type StoredAssociation, targetTable } from './stored-association';
import { ownPart, sharedPart } from '../../model/associations/shared-key';
import { listOf } from '../../model/wording';
import { namesOf } from '../tables';

/** Something that holds for sound rows, whether or not the database enforces it. */
export interface Invariant {
  readonly origin: Origin;
  /** A SELECT of the keys of the rows that break it. */
  readonly violations: string;
}

export interface RowInvariant extends Invariant {
  readonly stem: string;
  readonly expression: string;
}

export function rowInvariants(model: Model, stored: StoredAssociation): RowInvariant[] {
  const { association, sharers, targets } = stored;
  const { path, pair, owner, keepsUnknownTypes } = association;
  const sql = new SchemaSql(model);
  const invariants: RowInvariant[] = [];
  const add = (stem: string, rule: string, message: string, expression: string): void => {
    const violations = sql.keysWhere(owner, 'o', `NOT (${expression})`);
    invariants.push({ stem: `${path}_${stem}`, expression, origin: originOf(association, rule, message), violations });
  };
  const together = (columns: readonly Column[]): string => `(${sql.allSet(columns)}) OR (${sql.noneSet(columns)})`;
  const own = (target: AssociationTarget): Column[] => ownPart(target, target.columns);
  const set = targets.map((target) => `CASE WHEN ${sql.allSet(own(target))} THEN 1 ELSE 0 END`).join(' + ') || '0';

  if (pair) {
    const values = targets.flatMap(({ type }) => type?.values ?? []);
    const declared = sql.holds(pair.type, values);
    if (!keepsUnknownTypes) add('type', 'unknown-type', `The ${path} is of an unknown type.`, declared);
    if (pair.type.isNullable || pair.id.isNullable) {
      const orKept = keepsUnknownTypes ? ` OR (${sql.allSet([pair.type])} AND NOT (${declared}))` : '';
      add('pair', 'half-pair', `The ${path} needs both a type and an id.`, together([pair.type, pair.id]) + orKept);
    }
  } else {
    add('arc', 'several-targets', `The ${path} can be only one thing.`, `${set} <= 1`);
    for (const target of targets.filter((each) => own(each).length > 1)) {
      add(`${target.typeValue}_key`, 'half-key', `The ${path} needs every part of its key.`, together(own(target)));
    }
  }

  // A foreign key passes any row that has a null in one of its columns.
  for (const column of association.shared.filter(({ isNullable }) => isNullable)) {
    const sharing = targets.filter((target) =>
      namesOf(sharedPart(target, target.columns)).includes(column.databaseName),
    );
    const pointing = sharing.map((target) => `(${sql.hasId({ ...target, columns: own(target) })})`).join(' OR ');
    const message = `The ${path} needs a ${column.propertyPath}.`;
    if (pointing) add(column.databaseName, 'half-key', message, `${sql.allSet([column])} OR NOT (${pointing})`);
  }

  const requiring = sharers.filter(({ nullable }) => !nullable).map((sharer) => sharer.owner);
  if (requiring.length > 0 && association.columns.every(({ isNullable }) => isNullable)) {
    const present = pair ? sql.allSet([pair.type]) : `${set} >= 1`;
    const applies = sql.isOfKind(requiring, owner);
    add('required', 'required', `The ${path} is required.`, applies ? `NOT (${applies}) OR ${present}` : present);
  }
  return invariants;
}

export function targetExists(model: Model, stored: StoredAssociation, target: AssociationTarget): Invariant {
  const sql = new SchemaSql(model);
  const ids = sql.idAsKey(target, 'o');
  const matches = target.key.map((key, at) => `${sql.column(key, 't')} = ${ids[at]}`);
  const found = allOf(...matches, variantCondition(sql, target, 't'));
  const missing = `NOT EXISTS (SELECT 1 FROM ${sql.table(targetTable(model, target))} t WHERE ${found})`;
  const shared = sharedPart(target, target.columns).map(({ propertyPath }) => propertyPath);
  const scope = shared.length > 0 ? ` with the same ${listOf(shared)}` : '';
  const message = `The ${stored.association.path} must be an existing ${target.target.name}${scope}.`;
  return {
    origin: originOf(stored.association, 'missing-target', message),
    violations: sql.keysWhere(stored.association.owner, 'o', allOf(sql.hasId(target, 'o'), missing)),
  };
}

/** What tells the rows of a target that is a single-table child from the rest of its table. */
export function variantCondition(sql: SchemaSql, { target }: AssociationTarget, row?: string): string | undefined {
  return target.tableType === 'entity-child' ? sql.isOfKind(sql.model.catalog.kindsOf(target), target, row) : undefined;
}
