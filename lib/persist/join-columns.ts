// A column of an association may also be the join column of an ordinary relation, as Django's content type is.
// TypeORM writes such a column from the relation wherever that is loaded, so the two must never disagree.
import { accessorOf } from '../model/accessor';
import type { Association } from '../model/associations/link';
import { storedValue, toPropertyValue, toStored } from '../entity/stored-value';
import { type Column, isObject, type Relation, type Row, sameValue } from '../model/types';
import type { ColumnReader } from './pointer';

/** What the program has put in the column by assigning its relation. Undefined if it has not. */
export function assignedByRelation(column: Column, entity: Row, loaded: ColumnReader): unknown {
  const value = valueInRelation(column, entity);
  return value === undefined || sameValue(value, loaded(column)) ? undefined : value;
}

/** Copies assigned relations into their columns, and unloads those that a changed column has left behind. */
export function followRelations(association: Association, entity: Row, loaded: ColumnReader): void {
  for (const column of association.columns) {
    const value = assignedByRelation(column, entity, loaded);
    if (value !== undefined) column.setEntityValue(entity, toPropertyValue(column, value));
  }
  unloadStaleRelations(association, entity);
}

export function unloadStaleRelations({ columns }: Pick<Association, 'columns'>, entity: Row): void {
  for (const column of columns) {
    const shown = valueInRelation(column, entity);
    const held = shown === undefined ? undefined : storedValue(column, entity);
    if (held === undefined || sameValue(shown, held)) continue;
    const relation = column.relationMetadata as Relation;
    const accessor = accessorFor(relation);
    accessor.set(entity, undefined);
    // TypeORM's mark on a lazy relation that need not be loaded.
    delete accessor.holderOf(entity)?.[`__has_${relation.propertyName}__`];
  }
}

/** Gives a new row these values. A join column without a property of its own is set through its relation. */
export function valueSet(values: Iterable<[Column, unknown]>, row: Row = {}): Row {
  for (const [column, value] of values) setColumn(row, column, value);
  return row;
}

function setColumn(row: Row, column: Column, value: unknown): void {
  const { relationMetadata: relation, referencedColumn } = column;
  if (!column.isVirtual || !relation || !referencedColumn) return void column.setEntityValue(row, value);
  const accessor = accessorFor(relation);
  const given = accessor.get(row);
  const related = isObject(given) ? given : {};
  setColumn(related, referencedColumn, value);
  accessor.set(row, related);
}

/** Whether the column's relation holds an entity that gets its key only when it is saved. */
export function holdsUnsavedRelation(column: Column, entity: Row): boolean {
  const { relationMetadata: relation } = column;
  if (!relation || relation.propertyName === column.propertyName) return false;
  return isObject(accessorFor(relation).get(entity)) && (valueInRelation(column, entity) ?? null) === null;
}

export function valueInRelation(column: Column, entity: Row): unknown {
  const { relationMetadata: relation, referencedColumn } = column;
  if (!relation || !referencedColumn || relation.propertyName === column.propertyName) return undefined;
  const related = accessorFor(relation).get(entity);
  const value: unknown = isObject(related) ? referencedColumn.getEntityValue(related) : related;
  return value === undefined || value === null ? value : toStored(referencedColumn, value);
}

function accessorFor({ embeddedMetadata, propertyName, isLazy }: Relation): ReturnType<typeof accessorOf> {
  return accessorOf(embeddedMetadata, propertyName, isLazy);
}
