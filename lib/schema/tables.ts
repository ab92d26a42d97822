import type { EntityMetadata } from 'typeorm';
import type { Definition, TableName } from '../dialect/definitions';
import { dialectFor } from '../dialect/dialects';
import type { EntityModel } from '../model/model';
import { tableEntityOf } from '../model/rules/tables';
import { storedName } from '../model/subtypes/key-columns';
import type { Column } from '../model/types';

/** The entity's own table: for a subtype, the one with its own columns. */
export function tableOf({ tablePath, tableName, connection }: EntityMetadata): TableName {
  const prefix = tablePath.slice(0, -tableName.length - 1);
  const schema =
    prefix !== connection.driver.database || dialectFor(connection.options).can.schemas ? prefix : undefined;
  return schema ? { schema, name: tableName } : { name: tableName };
}

export function tableHolding({ hierarchies }: EntityModel, entity: EntityMetadata, column: Column): TableName {
  return tableOf(hierarchies.storedIn(entity, column));
}

/** A single-table child follows its root. */
export function isSynchronized(entity: EntityMetadata): boolean {
  const table = tableEntityOf(entity);
  return table.synchronize && table.tableType !== 'view';
}

export function tableKey({ schema, name }: TableName, currentSchema = ''): string {
  return JSON.stringify([schema ?? currentSchema, name]);
}

export function sameTable(one: TableName, other: TableName, currentSchema?: string): boolean {
  return tableKey(one, currentSchema) === tableKey(other, currentSchema);
}

/** One entity for each table. The root of a single table lists the columns and keys of its children too. */
export function tableEntities({ dataSource }: EntityModel): EntityMetadata[] {
  return dataSource.entityMetadatas.filter(({ tableType }) => tableType !== 'entity-child');
}

export function entitiesIn({ dataSource }: EntityModel, table: TableName): EntityMetadata[] {
  return dataSource.entityMetadatas.filter((entity) => sameTable(tableOf(entity), table));
}

/** Equal for two objects that cannot both exist. */
export function objectKey({ kind, table, name }: Definition, currentSchema = ''): string {
  const perTable = kind === 'column' || kind === 'check' || kind === 'foreignKey';
  return JSON.stringify([kind, table.schema ?? currentSchema, perTable ? table.name : '', name]);
}

/** As the tables of their entities have them. */
export function namesOf(columns: readonly Column[]): string[] {
  return columns.map(storedName);
}
