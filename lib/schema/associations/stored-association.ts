import type { Storage, TableName } from '../../dialect/definitions';
import { DeclarationError } from '../../errors';
import type { Association, AssociationTarget } from '../../model/associations/link';
import { groupBy } from '../../model/collections';
import type { Model } from '../../model/model';
import type { Column } from '../../model/types';
import type { Origin } from '../objects';
import { SchemaSql } from '../schema-sql';
import { namesOf, tableHolding, tableKey, tableOf } from '../tables';
import { ownPart, sharedPart } from '../../model/associations/shared-key';

/** The columns of one association in one table, which several single-table children may share. */
export interface StoredAssociation {
  /** That of the topmost owner. */
  readonly association: Association;
  /** That of each entity in the table that has it. */
  readonly sharers: readonly Association[];
  readonly table: TableName;
  /** By type value, so that the order of the declaration does not reach the schema. */
  readonly targets: readonly AssociationTarget[];
}

export function storedAssociations(model: Model): StoredAssociation[] {
  const own = model.links.associations.filter((association) => isInOwnTable(model, association));
  // An arc without targets has no column to be known by.
  const groups = groupBy(
    own,
    ({ owner, columns, path }) => tableKey(tableOf(owner)) + (namesOf(columns).join() || `.${path}`),
  );
  return [...groups.values()].map((sharers) => {
    const association = sharers.reduce((top, each) => (model.catalog.isKindOf(top.owner, each.owner) ? each : top));
    for (const target of association.targets) checkSharedBeside(model, target);
    const targets = association.targets.toSorted((one, other) =>
      String(one.typeValue) < String(other.typeValue) ? -1 : 1,
    );
    return { association, sharers, table: tableOf(association.owner), targets };
  });
}

function isInOwnTable({ hierarchies, links }: Model, association: Association): boolean {
  const { owner, columns, path, declaredOn, enforced, label } = association;
  if (owner.tableType === 'view') return false;
  const supertype = hierarchies.levelOf(owner)?.parent?.entity;
  if (!supertype) return true;
  // A subtype that inherits an association shares its supertype's columns.
  if (links.associationsOf(supertype).some((each) => each.path === path && each.declaredOn === declaredOn))
    return false;
  const stray = columns.find((column) => !column.isPrimary && hierarchies.storedIn(owner, column) !== owner);
  if (!stray || !enforced) return !stray;
  throw new DeclarationError(
    `${label} is stored in ${stray.propertyPath}, which ${owner.name} inherits from another table. ` +
      `Declare the association on the class that has its columns, and only there.`,
  );
}

/** A foreign key has one table at each end. */
function checkSharedBeside({ hierarchies }: Model, target: AssociationTarget): void {
  const ends = [
    [target.holder, target.columns],
    [target.target, target.key],
  ] as const;
  for (const [entity, columns] of ends) {
    const tableWith = (column: Column) => (column.isPrimary ? entity : hierarchies.storedIn(entity, column)).tablePath;
    const table = tableWith(columns.at(-1) as Column);
    const apart = sharedPart(target, columns).find((column) => !column.isPrimary && tableWith(column) !== table);
    if (!apart) continue;
    throw new DeclarationError(
      `${target.association.label} shares ${apart.propertyPath}, which ${entity.name} has in another table than the ` +
        `rest of the foreign key. Make ${apart.propertyPath} part of the primary key, which every table of a subtype has.`,
    );
  }
}

export function originOf({ owner, path }: Association, rule: string, message: string): Origin {
  return { entity: owner, properties: [path], rule, message };
}

/** The table that a foreign key to the target refers to. Each table of a subtype has the primary key. */
export function targetTable(model: Model, { target, key }: AssociationTarget): TableName {
  const other = key.find(({ isPrimary }) => !isPrimary);
  return other ? tableHolding(model, target, other) : tableOf(target);
}

/** The columns that are set only while a row points at this target: its guard, or its part of an arc. */
export function pointers(target: AssociationTarget): string[] {
  return target.guard === undefined ? namesOf(ownPart(target, target.columns)) : [target.guard];
}

/** What `pointers` hold, from the columns that are written. */
export function pointerValues(sql: SchemaSql, target: AssociationTarget, row?: string): string[] {
  const { guard, type, columns } = target;
  if (guard === undefined || !type) return ownPart(target, columns).map((column) => sql.column(column, row));
  return ownPart(target, sql.idAsKey(target, row)).map(
    (id) => `CASE WHEN ${sql.holds(type.column, type.values, row)} THEN ${id} END`,
  );
}

export function storageOf(model: Model, { association, targets }: StoredAssociation): Storage {
  const { path, pair, keepsUnknownTypes } = association;
  return {
    path,
    pair: pair && { type: pair.type.databaseName, id: pair.id.databaseName },
    ...(keepsUnknownTypes && { keepsUnknownTypes }),
    targets: targets.map((each) => ({
      table: targetTable(model, each),
      variant: each.target.tableType === 'entity-child' ? String(each.target.discriminatorValue) : undefined,
      key: namesOf(ownPart(each, each.key)),
      columns: namesOf(ownPart(each, each.columns)),
      values: each.type?.values ?? [each.typeValue],
    })),
  };
}
