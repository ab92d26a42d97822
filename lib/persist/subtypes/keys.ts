import { keyNamesOf, storedName } from '../../model/subtypes/key-columns';
import type { Level } from '../../model/subtypes/level';
import type { Row } from '../../model/types';
import { keyList } from '../../query/key-list';
import { lockedFromSql, tableSql } from '../../query/subtypes/from-sql';
import type { WriteSession } from './write-session';

/** A primary key as the database gave it: one value for each key column. */
export type KeyValues = readonly unknown[];

/** The rows that an update or a delete is about: SQL that follows FROM, and SQL that precedes SELECT. */
export interface Criteria {
  readonly with: string;
  readonly where: string;
  /** ORDER BY and LIMIT, or empty. */
  readonly order: string;
}

const KEY_PREFIX = 'polytype_key_';
const keyAlias = (at: number) => KEY_PREFIX + String(at);

/** The select list that `keyIn` reads, from the level's own table. That of the root also fits `fromLevel`. */
export function keySelection(session: WriteSession, { entity }: Level): string {
  return entity.primaryColumns
    .map(
      (column, at) =>
        `${session.dialect.exactKey(session.quote(storedName(column)), column)} AS ${session.quote(keyAlias(at))}`,
    )
    .join(', ');
}

export function keyIn({ entity }: Level, raw: Row): KeyValues {
  return entity.primaryColumns.map((_, at) => raw[keyAlias(at)]);
}

/** The row less what `keySelection` has added. */
export function withoutKey(raw: Row): Row {
  const row: Row = {};
  for (const name in raw) if (!name.startsWith(KEY_PREFIX)) row[name] = raw[name];
  return row;
}

export function identityOf(key: KeyValues): string {
  return JSON.stringify(key.map((value) => (value instanceof Uint8Array ? [...value] : String(value))));
}

/** The rows of some entities. */
export interface KeyedRows {
  /** A condition on the unqualified key columns of one table. That of the root also fits `fromLevel`. */
  readonly where: (table: Level) => string;
  /** Conditions that keep a subquery over one table, under its own name, to the tenant of those rows. */
  readonly sameTenant: (table: Level) => string[];
  readonly parameters: Row;
}

export function keyedRows(session: WriteSession, { entity }: Level, keys: readonly KeyValues[]): KeyedRows {
  const list = keyList(session.model, entity.primaryColumns, 'polytype_keys');
  const keyOf = (table: Level) => keyNamesOf(table.entity).map((name) => session.quote(name));
  return {
    where: (table) => list.sql(keyOf(table)),
    sameTenant: (table) =>
      list.sameTenant?.(keyOf(table).map((name) => `${tableSql(session.model, table)}.${name}`)) ?? [],
    parameters: list.parameters(keys),
  };
}

/** The level's rows under the name of its table, by which conditions qualify their columns. */
export function fromLevel(session: WriteSession, level: Level, lock = ''): string {
  return `FROM ${lockedFromSql(session.model, level, lock)} ${session.quote(level.entity.tableName)}`;
}

/** Locks the matching rows in every table of the chain, in key order so that two writers cannot deadlock. */
export async function lockRows(
  session: WriteSession,
  level: Level,
  criteria: Criteria,
  purpose: 'update' | 'delete',
  { select = [] as readonly string[], parameters = {} } = {},
): Promise<Row[]> {
  const byKey = level.entity.primaryColumns.map(({ databaseName }) => session.quote(databaseName));
  const list = [keySelection(session, level.chain[0]), ...select].join(', ');
  const order = criteria.order || ` ORDER BY ${byKey.join(', ')}`;
  const lock = session.dialect.lockClause(purpose);
  const sql = `${criteria.with}SELECT ${list} ${fromLevel(session, level, lock)}${criteria.where}${order}`;
  return (await session.run(sql + lock, parameters)).records;
}

/** What RETURNING would give for a single table: one row for each key, in their order. */
export async function readRows(
  session: WriteSession,
  level: Level,
  keys: readonly KeyValues[],
  selection: string,
): Promise<Row[]> {
  if (!selection || keys.length === 0) return [];
  const [root] = level.chain;
  const { where, parameters } = keyedRows(session, level, keys);
  const { latestClause } = session.dialect;
  const from = fromLevel(session, level, latestClause);
  const sql = `SELECT ${selection}, ${keySelection(session, root)} ${from} WHERE ${where(root)}${latestClause}`;
  const { records } = await session.run(sql, parameters);
  const rowsByIdentity = new Map(records.map((raw) => [identityOf(keyIn(level, raw)), raw]));
  return keys.map((key) => withoutKey(rowsByIdentity.get(identityOf(key)) ?? {}));
}
