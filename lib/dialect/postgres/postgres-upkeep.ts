import type { Counter, KeptColumn, Owners, RowEvent, Upkeep } from '../upkeep';
import { words } from '../shared/sql-text';
import { literal, qualified, quote } from './postgres-text';
import { anyGone, isFiltered, isGone, refuseIf } from './row-security';

/** The rows before (-1) and after (1) the change. */
export type Sides = readonly (readonly [rows: string, sign: number])[];

const NOW = 'clock_timestamp()';

/** One pass for each statement: updating a target once for each of its owners would take quadratic time. */
export function bodies(event: RowEvent, write: (sides: Sides) => string[]): { body: string; statementBody: string } {
  const over = (before: string, after: string): string =>
    write([
      ...(event === 'INSERT' ? [] : [[before, -1] as const]),
      ...(event === 'DELETE' ? [] : [[after, 1] as const]),
    ]).join(' ');
  return { body: over('(SELECT OLD.*)', '(SELECT NEW.*)'), statementBody: over('old_rows', 'new_rows') };
}

const keysOf = ({ key }: Owners, alias: string): string => key.map((name) => `${alias}.${quote(name)}`).join(', ');
export const placesOf = ({ key }: Owners): string => key.map((_, at) => `d.k${at}`).join(', ');

function pointing(owners: Owners, rows: string, extra: string | undefined, filtered = true): string {
  const columns = owners.columns.map((name) => `r.${quote(name)}`);
  const selected = [...columns.map((column, at) => `${column} AS k${at}`), extra].filter(Boolean).join(', ');
  const where = [...columns.map((column) => `${column} IS NOT NULL`), filtered && owners.where('r')];
  return `SELECT ${selected} FROM ${rows} r WHERE ${where.filter(Boolean).join(' AND ')}`;
}

/** Locking in key order keeps two statements from deadlocking. Without rows there is no UPDATE to fire triggers. */
function withLocked({ table, owners }: KeptColumn, condition: string, update: string): string {
  return `PERFORM 1 FROM ${qualified(table)} t WHERE ${condition} ORDER BY ${keysOf(owners, 't')} FOR NO KEY UPDATE OF t;
    IF FOUND THEN UPDATE ${qualified(table)} t SET ${update}; END IF;`;
}

function among(owners: Owners, rows: string): string {
  return `(${keysOf(owners, 't')}) IN (SELECT ${placesOf(owners)} FROM (${rows}) d)`;
}

function total(allOwners: readonly Owners[]): string {
  const counts = allOwners.map((owners) => {
    const columns = owners.columns.map((name) => `r.${quote(name)}`).join(', ');
    const where = owners.where('r');
    const from = `${qualified(owners.table)} r WHERE (${columns}) = (${keysOf(owners, 't')})`;
    return `(SELECT count(*) FROM ${words(from, where && `AND ${where}`)})`;
  });
  return counts.join(' + ');
}

/** The count is a statement of its own, so that it sees what was committed while it waited for the locks. */
function countAnew(counter: Counter, condition: string): string {
  const [column, count] = [quote(counter.column), total(counter.allOwners)];
  const update = `UPDATE ${qualified(counter.table)} t SET ${column} = ${count}`;
  const stale = `${condition} AND t.${column} IS DISTINCT FROM ${count}`;
  return `PERFORM 1 FROM ${qualified(counter.table)} t WHERE ${condition}
      ORDER BY ${keysOf(counter.owners, 't')} FOR NO KEY UPDATE OF t;
    IF EXISTS (SELECT 1 FROM ${qualified(counter.table)} t WHERE ${stale}) THEN ${update} WHERE ${stale}; END IF;`;
}

export function signedRows(owners: Owners, sides: Sides, filtered: boolean): string {
  return sides.map(([rows, sign]) => pointing(owners, rows, `${sign} AS n`, filtered)).join(' UNION ALL ');
}

export function changesOf(owners: Owners, sides: Sides): string {
  const places = placesOf(owners);
  return `SELECT ${places}, sum(d.n) AS n FROM (${signedRows(owners, sides, true)}) d GROUP BY ${places} HAVING sum(d.n) <> 0`;
}

function count(counter: Counter, sides: Sides): string {
  const { owners, recounts } = counter;
  if (recounts) return countAnew(counter, among(owners, signedRows(owners, sides, false)));
  const [places, sums] = [placesOf(owners), changesOf(owners, sides)];
  const column = quote(counter.column);
  const update = `${column} = COALESCE(t.${column}, 0) + d.n FROM (${sums}) d WHERE (${keysOf(owners, 't')}) = (${places})`;
  return withLocked(counter, among(owners, sums), update);
}

function contentOf(row: string, ignored: readonly string[]): string {
  return [`to_jsonb(${row}.*)`, ...ignored.map(literal)].join(' - ');
}

export function touchingRows(kept: KeptColumn, sides: Sides, ignored: readonly string[]): string {
  const compared = sides.length === 2 && ignored.length > 0;
  const content = compared ? `${contentOf('r', ignored)} AS content` : undefined;
  const [one, other] = sides.map(([rows]) => pointing(kept.owners, rows, content));
  return compared
    ? `(${one} EXCEPT ${other}) UNION ALL (${other} EXCEPT ${one})`
    : words(one, other && `UNION ALL ${other}`);
}

function touch(kept: KeptColumn, sides: Sides, ignored: readonly string[]): string {
  const condition = among(kept.owners, touchingRows(kept, sides, ignored));
  return withLocked(kept, condition, `${quote(kept.column)} = ${NOW} WHERE ${condition}`);
}

/** Each target that the rows point at can be updated, or this transaction has removed it. */
function verifyTargets({ table, owners }: KeptColumn, rows: string): string {
  const [name, keys] = [qualified(table), keysOf(owners, 't')];
  const locked = `SELECT ${keys} FROM ${name} t WHERE ${among(owners, rows)} ORDER BY ${keys} FOR NO KEY UPDATE OF t`;
  const gone = isGone(name, owners.key, [placesOf(owners)]);
  const missed = `SELECT ${placesOf(owners)} FROM (${rows}) d EXCEPT SELECT * FROM (${locked}) l`;
  return `IF ${isFiltered(name)} THEN ${refuseIf(`EXISTS (SELECT FROM (${missed}) d WHERE NOT ${gone})`)} END IF;`;
}

/** No owner is hidden if those that show are as many as the stored count and the changed rows call for. */
function verifyCount(counter: Counter, sides: Sides): string {
  const { owners, allOwners, dependsOn, recounts } = counter;
  if (!recounts) return verifyTargets(counter, changesOf(owners, sides));
  const [name, rows] = [qualified(counter.table), signedRows(owners, sides, false)];
  const filtered = [...allOwners.map(({ table }) => table), ...dependsOn].map(qualified).map(isFiltered).join(' OR ');
  if (dependsOn.length > 0) return `${refuseIf(filtered)} ${verifyTargets(counter, rows)}`;
  const [stored, shown] = [`COALESCE(t.${quote(counter.column)}, 0)`, total(allOwners)];
  const change = `(SELECT d.n FROM (${changesOf(owners, sides)}) d WHERE (${placesOf(owners)}) = (${keysOf(owners, 't')}))`;
  // Owners that follow a target to its new key leave its count as it is.
  const followed = sides.length === 2 && `AND NOT (${anyGone(name, owners.key)} AND ${shown} = ${stored})`;
  const off = words(`${among(owners, rows)} AND ${shown} <> ${stored} + COALESCE(${change}, 0)`, followed);
  return `${verifyTargets(counter, rows)} ${refuseIf(`(${filtered}) AND EXISTS (SELECT FROM ${name} t WHERE ${off})`)}`;
}

export const postgresUpkeep: Upkeep = {
  count: (event, counters) => ({
    ...bodies(event, (sides) => counters.map((counter) => count(counter, sides))),
    underPolicies: bodies(event, (sides) => counters.map((counter) => verifyCount(counter, sides))),
  }),
  touch: (event, columns, { ignored }) => ({
    ...bodies(event, (sides) => columns.map((kept) => touch(kept, sides, ignored))),
    underPolicies: bodies(event, (sides) =>
      columns.map((kept) => verifyTargets(kept, touchingRows(kept, sides, ignored))),
    ),
  }),
  total,
  recount: countAnew,
  changed: ({ ignored }) => `${contentOf('OLD', ignored)} <> ${contentOf('NEW', ignored)}`,
  now: NOW,
};
