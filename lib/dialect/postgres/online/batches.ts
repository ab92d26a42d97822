import { SchemaChangeError } from '../../../errors';
import type { Batches, Fill, KeyRange, RowKey } from '../../online';
import { literal, quote, regclass } from '../postgres-text';
import { BEGIN, type Connection, limits } from './connection';
import { FILLING } from './fill-steps';

/** A batch holds its rows for two statements of this length at most. */
const STATEMENT_MS = 250;
const LOCK_MS = 100;
/** One to correct a count, one to find it right, and one to spare. */
const ROUNDS = 3;

export function primaryKeyOf(table: string): string {
  return `ARRAY(SELECT CAST(attname AS text) FROM pg_index, unnest(indkey) WITH ORDINALITY k (number, place), pg_attribute
    WHERE indrelid = ${regclass(table)} AND indisprimary AND place <= indnkeyatts AND attrelid = indrelid AND attnum = number
    ORDER BY place)`;
}

/** Keys travel as text, which keeps the microseconds of a timestamp and every digit of a number. */
export async function batchesOf(connection: Connection, fill: Fill): Promise<Batches> {
  const { table, set, where, only = 'TRUE', counter } = fill;
  const [{ key, estimate }] = (await connection.rows(
    `SELECT ${primaryKeyOf(table)} AS key, (SELECT sum(greatest(reltuples, 0)) FROM pg_class WHERE relkind = 'r'
       AND (oid = ${regclass(table)} OR oid IN (SELECT relid FROM pg_partition_tree(${regclass(table)})))) AS estimate`,
  )) as [{ key: string[]; estimate: unknown }];
  if (key.length === 0) throw new SchemaChangeError(`${table} is filled by its primary key, and has none. Add one.`);
  const columns = key.map((name) => `t.${quote(name)}`);
  const places = key.map((_, at) => `k${at}`);
  const asText = (values: string[]): string => `ARRAY[${values.map((each) => `CAST(${each} AS text)`).join(', ')}]`;
  const compare = (operator: string, values?: RowKey): string =>
    values ? `(${columns.join(', ')}) ${operator} (${values.map(literal).join(', ')})` : 'TRUE';
  const within = ({ after, last }: KeyRange): string => `${compare('>', after)} AND ${compare('<=', last)}`;
  // A deferred key would be checked at commit, where no time limit holds.
  const begin = [...BEGIN, `SET LOCAL ${FILLING} = on`, 'SET CONSTRAINTS ALL IMMEDIATE'];

  /** Waits for the row, and updates it if it meets the condition. `first` runs before the row is locked. */
  const updateOne = async (
    values: RowKey,
    assignment: string,
    condition: string,
    ...first: string[]
  ): Promise<boolean> => {
    const results = await connection.transaction(() =>
      connection.send(
        ...begin,
        ...first,
        `SELECT FROM ${table} t WHERE ${compare('=', values)} FOR NO KEY UPDATE`,
        ...limits(LOCK_MS, 0),
        `UPDATE ${table} AS t SET ${assignment} WHERE ${compare('=', values)} AND (${condition})`,
        'COMMIT',
      ),
    );
    return results.at(-2)?.rowCount === 1;
  };

  /**
   * Writers change a count and its owners alike, so what it is off by can be measured without a lock, however long that
   * takes. One who counts anew in between spoils the correction, so only a round that finds nothing to correct is the last.
   */
  const correctCount = async (values: RowKey, column: string): Promise<boolean> => {
    const [stored, total] = [`COALESCE(t.${column}, 0)`, set.slice(`${column} = `.length)];
    const measure = `SELECT set_config('polytype.off', CAST(COALESCE(
      (SELECT (${total}) - ${stored} FROM ${table} t WHERE ${compare('=', values)}), 0) AS text), TRUE)`;
    const off = `CAST(current_setting('polytype.off') AS numeric)`;
    for (let round = 0; round < ROUNDS; round++) {
      if (!(await updateOne(values, `${column} = ${stored} + ${off}`, `${off} <> 0 OR t.${column} IS NULL`, measure)))
        return true;
    }
    return false;
  };

  return {
    estimate: Number(estimate),
    unfilled: `SELECT ${columns.join(', ')} FROM ${table} t WHERE ${where}`,

    async page(after, size) {
      const [{ seen, due, last }] = (await connection.rows(
        `WITH page AS (SELECT ${columns.map((each, at) => `${each} AS k${at}`).join(', ')}, (${where}) AS due
           FROM ${table} t WHERE ${compare('>', after)} ORDER BY ${columns.join(', ')} LIMIT ${size})
         SELECT count(*) AS seen, count(*) FILTER (WHERE due) AS due,
           (SELECT ${asText(places)} FROM page ORDER BY ${places.join(' DESC, ')} DESC LIMIT 1) AS last FROM page`,
      )) as [{ seen: unknown; due: unknown; last: RowKey | null }];
      return { seen: Number(seen), due: Number(due), last: last ?? undefined };
    },

    // The update is a later statement than the lock, so a count sees the owners of all who held the target before.
    async fill(range) {
      const keep = (name: string): string => `set_config('polytype.${name}', CAST(array_agg(${name}) AS text), TRUE)`;
      const kept = (name: string, type: string): string =>
        `CAST(NULLIF(current_setting('polytype.${name}'), '') AS ${type}[])`;
      const results = await connection.transaction(() =>
        connection.sendLimited(
          ...begin,
          ...limits(LOCK_MS, STATEMENT_MS),
          `SELECT length(${keep('tableoid')}), length(${keep('ctid')}) FROM (SELECT t.tableoid, t.ctid FROM ${table} t
             WHERE ${within(range)} AND (${where}) AND (${only}) FOR NO KEY UPDATE OF t SKIP LOCKED) locked`,
          // IS TRUE makes the list a hash, whatever the planner believes of the range.
          `UPDATE ${table} AS t SET ${set} WHERE ${within(range)} AND ((t.tableoid, t.ctid) IN
             (SELECT * FROM unnest(${kept('tableoid', 'oid')}, ${kept('ctid', 'tid')}))) IS TRUE`,
          'COMMIT',
        ),
      );
      return results.at(-2)?.rowCount ?? 0;
    },

    due: (range) =>
      connection.rows(
        `SELECT ${asText(columns)} AS key, (${only}) AS fit FROM ${table} t WHERE ${within(range)} AND (${where})`,
      ),

    async fillOne(values) {
      if (counter === undefined || !(await correctCount(values, counter))) await updateOne(values, set, where);
    },
  };
}
