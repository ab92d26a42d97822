import type { Definition, TableName } from '../../definitions';
import { literal, qualified } from '../postgres-text';

type Named = Pick<Definition, 'kind' | 'table' | 'name'>;

export const idOf = (table: TableName): string => `to_regclass(${literal(qualified(table))})`;

export function hasConstraint(tableId: string, name: string, more = ''): string {
  return `EXISTS (SELECT FROM pg_constraint WHERE conrelid = ${tableId} AND conname = ${literal(name)}${more})`;
}

export function exists({ kind, table, name }: Named): string {
  switch (kind) {
    case 'column':
      return `EXISTS (SELECT FROM pg_attribute WHERE attrelid = ${idOf(table)} AND attname = ${literal(name)})`;
    case 'trigger':
      return `EXISTS (SELECT FROM pg_trigger WHERE tgrelid = ${idOf(table)} AND tgname = ${literal(name)})`;
    case 'index':
      return `${idOf({ ...table, name })} IS NOT NULL`;
    default:
      return hasConstraint(idOf(table), name);
  }
}

export function isValid({ table, name }: Named): string {
  return hasConstraint(idOf(table), name, ' AND convalidated');
}

export function hasValidIndex(tableId: string, name: string, more = ''): string {
  const index = `pg_index JOIN pg_class c ON c.oid = indexrelid WHERE indrelid = ${tableId}`;
  return `EXISTS (SELECT FROM ${index} AND relname = ${literal(name)} AND indisvalid${more})`;
}
