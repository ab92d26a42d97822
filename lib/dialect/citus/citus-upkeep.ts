import { qualified, quote } from '../postgres/postgres-text';
import { bodies, changesOf, placesOf, postgresUpkeep, type Sides } from '../postgres/postgres-upkeep';
import { signedRows, touchingRows } from '../postgres/postgres-upkeep';
import type { Counter, KeptColumn, Upkeep } from '../upkeep';

const ROW = 'polytype_target';

/**
 * Runs statements for one target at a time, in the order of their keys. `rows` has a key as k0, k1 and so on. Citus
 * cannot join a table to the changed rows, and a trigger on a shard reaches only shards of its own server.
 */
function forEach({ owners }: KeptColumn, rows: string, write: (isTarget: string) => string): string {
  const isTarget = owners.key.map((name, at) => `t.${quote(name)} = ${ROW}.k${at}`).join(' AND ');
  return `DECLARE ${ROW} record; BEGIN
    FOR ${ROW} IN SELECT d.* FROM (${rows}) d ORDER BY ${placesOf(owners)} LOOP ${write(isTarget)} END LOOP; END;`;
}

function targetsIn({ owners }: KeptColumn, rows: string): string {
  return `SELECT DISTINCT ${placesOf(owners)} FROM (${rows}) d`;
}

function count(counter: Counter, sides: Sides): string {
  const { table, owners, recounts } = counter;
  if (recounts) return countAnew(counter, targetsIn(counter, signedRows(owners, sides, false)));
  const column = quote(counter.column);
  const update = `UPDATE ${qualified(table)} t SET ${column} = COALESCE(t.${column}, 0) + ${ROW}.n`;
  return forEach(counter, changesOf(owners, sides), (isTarget) => `${update} WHERE ${isTarget};`);
}

/** The count follows the lock, to see what that has waited for. It names the key itself, which leads Citus to the shard. */
function countAnew(counter: Counter, rows: string): string {
  const [table, column] = [qualified(counter.table), quote(counter.column)];
  const counts = counter.allOwners.map((owners) => {
    const pointing = owners.columns.map((name, at) => `r.${quote(name)} = ${ROW}.k${at}`);
    const where = [...pointing, owners.where('r')].filter(Boolean).join(' AND ');
    return `(SELECT count(*) FROM ${qualified(owners.table)} r WHERE ${where})`;
  });
  return forEach(
    counter,
    rows,
    (isTarget) => `PERFORM 1 FROM ${table} t WHERE ${isTarget} FOR NO KEY UPDATE OF t;
      DECLARE polytype_total bigint := ${counts.join(' + ')};
      BEGIN IF EXISTS (SELECT 1 FROM ${table} t WHERE ${isTarget} AND t.${column} IS DISTINCT FROM polytype_total)
        THEN UPDATE ${table} t SET ${column} = polytype_total WHERE ${isTarget}; END IF; END;`,
  );
}

/** Citus takes no volatile function in an UPDATE, so the time is read first, once the row is locked. */
function touch(kept: KeptColumn, sides: Sides, ignored: readonly string[]): string {
  const table = qualified(kept.table);
  return forEach(
    kept,
    targetsIn(kept, touchingRows(kept, sides, ignored)),
    (isTarget) => `PERFORM 1 FROM ${table} t WHERE ${isTarget} FOR NO KEY UPDATE OF t;
      DECLARE polytype_now timestamptz := ${postgresUpkeep.now};
      BEGIN UPDATE ${table} t SET ${quote(kept.column)} = polytype_now WHERE ${isTarget}; END;`,
  );
}

/** The shards are emptied by a trigger of Citus, which may fire after this one. */
function truncated({ table, column, owners, allOwners }: Counter): string {
  const others = allOwners.filter((each) => qualified(each.table) !== qualified(owners.table));
  const set = (value: string): string =>
    `UPDATE ${qualified(table)} t SET ${quote(column)} = ${value} WHERE t.${quote(column)} <> 0;`;
  // No SELECT locks rows of several shards. The count comes after the locks, to see what they have waited for.
  return others.length > 0 ? `${set(`t.${quote(column)}`)} ${set(postgresUpkeep.total(others))}` : set('0');
}

export const citusUpkeep: Upkeep = {
  ...postgresUpkeep,
  count: (event, counters) => bodies(event, (sides) => counters.map((counter) => count(counter, sides))),
  touch: (event, columns, { ignored }) => bodies(event, (sides) => columns.map((kept) => touch(kept, sides, ignored))),
  recount(counter, condition) {
    const key = counter.owners.key.map((name, at) => `t.${quote(name)} AS k${at}`).join(', ');
    return countAnew(counter, `SELECT ${key} FROM ${qualified(counter.table)} t WHERE ${condition}`);
  },
  truncated,
  now: 'statement_timestamp()',
};
