import { TableColumn } from 'typeorm';
import { distinct } from '../../model/collections';
import { INTEGER_BITS, keyKindOf, storedTypeOf } from '../../model/key-kind';
import { withSuffix } from '../../model/names';
import type { Column } from '../../model/types';
import type { ColumnType, Conversion } from '../ddl';
import type { TableName } from '../definitions';
import { words } from '../shared/sql-text';
import { postgresQueries } from './postgres-queries';
import { block, literal, qualified, quote } from './postgres-text';

export function columnType(column: Column, table: TableName): string {
  const { length, precision, scale, isArray, collation, databaseName } = column;
  const type = storedTypeOf(column);
  if (type === 'enum') return qualified(enumType(table, databaseName, column)) + (isArray ? '[]' : '');
  const shape = new TableColumn({ name: databaseName, type, length, precision, scale, isArray });
  const fullType = column.entityMetadata.connection.driver.createFullType(shape);
  return words(fullType, collation && `COLLATE ${quote(collation)}`);
}

/** As TypeORM names it. */
function enumType(table: TableName, column: string, { enumName }: { enumName?: string }): TableName {
  return { ...table, name: enumName ?? `${table.name}_${column.toLowerCase()}_enum` };
}

export function asText(expression: string): string {
  return `CAST(${expression} AS text)`;
}

export function holdsValue(column: string, type: string, value: string): string {
  const [, plain, collation = ''] = /^(.*?)( COLLATE .*)?$/s.exec(type) as string[];
  return `${column} IS NOT DISTINCT FROM CAST(${value} AS ${plain})${collation}`;
}

export function idAsKey(expression: string, id: Column, key: Column): string {
  const [idKind, keyKind] = [keyKindOf(id), keyKindOf(key)];
  if (keyKind === 'uuid' && idKind === 'text') return postgresQueries.textAsKey(expression, key);
  if (keyKind !== 'integer') return expression;
  const bits = INTEGER_BITS[storedTypeOf(key)] ?? 64;
  if (idKind === 'integer' && (INTEGER_BITS[storedTypeOf(id)] ?? 64) <= bits) return expression;
  const limit = 2n ** BigInt(bits - 1);
  const number = idKind === 'integer' ? expression : `CAST(${expression} AS numeric)`;
  const fitted = `CASE WHEN ${number} BETWEEN ${-limit} AND ${limit - 1n} THEN CAST(${expression} AS ${storedTypeOf(key)}) END`;
  // One spelling for each number, or '01' and '1' would pass a unique key as different ids.
  return idKind === 'integer' ? fitted : `CASE WHEN ${expression} ~ '^(0|-?[1-9][0-9]{0,18})$' THEN ${fitted} END`;
}

function typeName(table: TableName, column: string, type: ColumnType): string {
  return type.enum ? qualified(enumType(table, column, type)) + (type.array ? '[]' : '') : type.type;
}

export function cast(expression: string, table: TableName, column: string, type: ColumnType): string {
  // A cast to varchar(n) would cut a longer text short, where an assignment refuses it.
  if (/^(character|text)/.test(type.type)) return asText(expression);
  return `CAST(${asText(expression)} AS ${typeName(table, column, type)})`;
}

/** An enum is replaced whole: a value added to one cannot be used until its transaction has ended. */
export function convert(conversions: readonly Conversion[]): string[] {
  const enums = (side: 'from' | 'to') =>
    conversions.flatMap(({ table, column, [side]: type }) => {
      if (!type.enum || type.shared) return [];
      const name = enumType(table, column, type);
      return [{ name: qualified(name), retired: { ...table, name: withSuffix(name.name, 'old') }, values: type.enum }];
    });
  return distinct([
    ...enums('from').map(({ name, retired }) => `ALTER TYPE ${name} RENAME TO ${quote(retired.name)}`),
    ...enums('to').map(({ name, values }) => `CREATE TYPE ${name} AS ENUM (${values.map(literal).join(', ')})`),
    ...conversions.flatMap(alterColumn),
    ...enums('from').map(({ retired }) => `DROP TYPE ${qualified(retired)}`),
  ]);
}

function alterColumn({ table, column, from, to, rewrite }: Conversion): string[] {
  const alter = `ALTER TABLE ${qualified(table)} ALTER COLUMN ${quote(column)}`;
  const type = typeName(table, column, to);
  const value = rewrite ? rewrite(asText(quote(column))) : quote(column);
  const sequence = `pg_get_serial_sequence(${literal(qualified(table))}, ${literal(column)})`;
  return [
    from.default !== undefined && `${alter} DROP DEFAULT`,
    words(
      `${alter} TYPE ${type}`,
      to.collation && `COLLATE ${quote(to.collation)}`,
      `USING ${cast(value, table, column, to)}`,
    ),
    to.default !== undefined && `${alter} SET DEFAULT ${to.default}`,
    from.serial && to.serial && block(`EXECUTE format('ALTER SEQUENCE %s AS ${type}', ${sequence});`),
  ].filter((statement) => typeof statement === 'string');
}
