import type { EntityMetadata } from 'typeorm';
import type { KeptColumn, Owners } from '../../dialect/upkeep';
import { DeclarationError } from '../../errors';
import type { AssociationTarget } from '../../model/associations/link';
import { groupBy } from '../../model/collections';
import type { Model } from '../../model/model';
import { columnIn } from '../../model/subtypes/key-columns';
import type { Column } from '../../model/types';
import { allOf, SchemaSql } from '../schema-sql';
import { isSynchronized, namesOf, tableHolding, tableKey } from '../tables';
import { inKeyOrder, scopedPointers } from './shared-key-objects';
import { pointerValues, type StoredAssociation } from './stored-association';
import { sharedPart } from '../../model/associations/shared-key';

/** A counter or touched column of one target of one association. */
export interface Kept extends KeptColumn {
  readonly stored: StoredAssociation;
  readonly target: AssociationTarget;
  readonly property: Column;
  /** The entities whose rows count: single-table children may differ in their options. */
  readonly entities: readonly EntityMetadata[];
  /** The supertype whose table says whether an owner is soft-deleted. */
  readonly softDeletedIn?: EntityMetadata;
}

export function keptColumns(model: Model, all: readonly StoredAssociation[], option: 'counter' | 'touch'): Kept[] {
  const sql = new SchemaSql(model);
  const kept = all.flatMap((stored) => {
    const targets = stored.sharers.flatMap((sharer) => sharer.targets.filter((target) => target[option]));
    const groups = groupBy(targets, (target) => JSON.stringify([target.typeValue, target[option]?.databaseName]));
    return [...groups.values()].map((group): Kept => {
      const [target] = group as [AssociationTarget];
      const property = target[option] as Column;
      const table = tableHolding(model, target.target, property);
      checkKeyBeside(model, target, property);
      const key = target.key.map((each) => columnIn(model.hierarchies.storedIn(target.target, property), each));
      const entities = group.map(({ holder }) => holder);
      const { owner } = stored.association;
      const deletedAt = option === 'counter' ? owner.deleteDateColumn : undefined;
      const holder = deletedAt && model.hierarchies.storedIn(owner, deletedAt);
      const softDeletedIn = holder?.tablePath === owner.tablePath ? undefined : holder;
      const owners: Owners = {
        table: stored.table,
        columns: scopedPointers(target),
        shared: target.shared ?? 0,
        foreignKey: inKeyOrder(model, target, scopedPointers(target)),
        held: (row) => [
          ...sharedPart(target, target.columns).map((each) => sql.column(each, row)),
          ...pointerValues(sql, target, row),
        ],
        key: namesOf(key),
        where: (row) => {
          const live = softDeletedIn ? isLiveIn(sql, softDeletedIn, owner, row) : deletedAt && sql.isLive(owner, row);
          return allOf(sql.isOfKind(entities, owner, row), live);
        },
      };
      return { stored, target, property, entities, softDeletedIn, table, column: property.databaseName, owners };
    });
  });
  // The same order in every trigger, and whatever the order of the entities.
  const order = (each: Kept): string => JSON.stringify([placeOf(each), each.owners.table, each.owners.columns]);
  return kept.sort((one, other) => (order(one) < order(other) ? -1 : 1));
}

export function placeOf({ table, column }: KeptColumn): string {
  return tableKey(table) + column;
}

/** Whether the owners' table has the guard columns and the triggers that keep the column. */
export function isMaintained({ stored }: Kept): boolean {
  return isSynchronized(stored.association.owner);
}

/** The counter of the row `t` is null, or is not the total. */
export function isMiscounted(sql: SchemaSql, column: string, total: string): string {
  return `COALESCE(${sql.column(column, 't')}, -1) <> ${total}`;
}

function isLiveIn(sql: SchemaSql, supertype: EntityMetadata, owner: EntityMetadata, row: string): string {
  const live = allOf(sql.sameKey(supertype, 'b', owner, row), sql.isLive(supertype, 'b'));
  return `EXISTS (SELECT 1 FROM ${sql.table(supertype)} b WHERE ${live})`;
}

function checkKeyBeside({ hierarchies }: Model, { target, key, association }: AssociationTarget, column: Column): void {
  const holder = hierarchies.storedIn(target, column);
  if (key.every((each) => each.isPrimary || hierarchies.storedIn(target, each) === holder)) return;
  throw new DeclarationError(
    `${association.label} keeps ${target.name}.${column.propertyPath}, which is in another table than its ` +
      `referencedProperty. Declare both on the same class.`,
  );
}
