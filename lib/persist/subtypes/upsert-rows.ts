import { UnsupportedOperationError } from '../../errors';
import { uniqueKeysOf } from '../../model/keys';
import { keyNamesOf } from '../../model/subtypes/key-columns';
import { isDiscriminator, type Level, levelStoring } from '../../model/subtypes/level';
import type { Column, Row } from '../../model/types';
import { listOf, show } from '../../model/wording';
import { tableSql } from '../../query/subtypes/from-sql';
import { asOne } from './as-one';
import type { Entry } from './flat-table';
import { insertRows, rolesAbove } from './insert-rows';
import { chunksFor, keyedInsert, type KeysByEntry } from './insert-table';
import { identityOf, type KeyValues, keyedRows, keyIn, keySelection } from './keys';
import { matchRows } from './match-rows';
import { stampedBeyond, stampsIn } from './stamps';
import type { WriteSession } from './write-session';

/** The arguments of `orUpdate`, which name columns by their database names. */
export interface Upsert {
  readonly conflict: readonly string[];
  readonly overwrite: readonly string[];
  readonly skipUnchanged: boolean;
}

/** Inserts the entries that break no unique constraint. A batch that fails is halved until the culprits are alone. */
export async function insertIgnoring(session: WriteSession, entries: readonly Entry[]): Promise<KeysByEntry> {
  try {
    return await session.savepoint(() => insertRows(session, entries));
  } catch (error) {
    if (!session.dialect.isUniqueViolation(error)) throw error;
    if (entries.length === 1) return new Map();
    const half = entries.length >> 1;
    const first = await insertIgnoring(session, entries.slice(0, half));
    return new Map([...first, ...(await insertIgnoring(session, entries.slice(half)))]);
  }
}

/** Updates the entries that exist, and inserts the others. No single ON CONFLICT can, as the columns span tables. */
export async function upsertRows(
  session: WriteSession,
  level: Level,
  entries: readonly Entry[],
  upsert: Upsert,
): Promise<KeysByEntry> {
  const lower = entries.find((entry) => entry.level !== level)?.level.entity;
  if (lower) {
    throw new UnsupportedOperationError(
      `An upsert of ${level.entity.name} would not overwrite the columns of ${lower.name}. Use the repository of ${lower.name}.`,
    );
  }
  const columns = conflictColumns(level, upsert.conflict);
  const existing = await matchRows(session, level, columns, entries);
  const adoption = { levels: rolesAbove, columns, overwrite: upsert.overwrite };
  const insertRest = async (spareAttempts: number, expected = false): Promise<KeysByEntry> => {
    const rest = entries.filter((entry) => !existing.has(entry));
    if (rest.length === 0) return new Map();
    try {
      return await session.savepoint(() => insertRows(session, rest, { ...adoption, expected }));
    } catch (error) {
      if (!session.dialect.isUniqueViolation(error)) throw error;
      // Another transaction may have just inserted some of them. If it has not, the conflict is over something else.
      const found = await matchRows(session, level, columns, rest, { expected: true });
      if (found.size === 0 && spareAttempts === 0) throw error;
      for (const [entry, key] of found) existing.set(entry, key);
      return insertRest(found.size > 0 ? spareAttempts : spareAttempts - 1, true);
    }
  };
  // That transaction may also have inserted only the row above a role, which the next attempt extends.
  const inserted = await insertRest(rolesAbove(level).length);
  await overwrite(session, level, [...existing.keys()], existing, upsert);
  return new Map([...existing, ...inserted]);
}

async function overwrite(
  session: WriteSession,
  level: Level,
  entries: readonly Entry[],
  keys: KeysByEntry,
  upsert: Upsert,
) {
  const { columns } = level.entity;
  const changed = new Map<string, KeyValues>();
  const returns = upsert.skipUnchanged && session.model.dataSource.driver.isReturningSqlSupported('insert');
  const wanted = columns.filter((column) => upsert.overwrite.includes(column.databaseName));
  const written = wanted.filter((column) => !column.isPrimary && !isDiscriminator(level, column));
  const namesIn = (table: Level): string[] =>
    written.filter((column) => levelStoring(level, column) === table).map(({ databaseName }) => databaseName);
  const tables = level.chain.filter((table) => namesIn(table).length > 0);
  for (const chunk of tables.length > 0 ? chunksFor(tables, entries) : []) {
    let parameters: Row = {};
    const writes = tables.map((table) => {
      const builder = keyedInsert(session, table, chunk, keys).setParameters(parameters);
      builder.orUpdate(namesIn(table), keyNamesOf(table.entity), { skipUpdateIfNoValuesChanged: upsert.skipUnchanged });
      const sql = session.dialect.withGivenKeys(builder.getQuery());
      parameters = builder.getParameters();
      return sql;
    });
    const rows = keyedRows(
      session,
      level,
      chunk.map((entry) => keys.get(entry) as KeyValues),
    );
    const returning = returns ? tables.map((table) => keySelection(session, table)) : undefined;
    const records = await asOne(session, tables, rows, () => session.runTogether(writes, parameters, returning));
    for (const raw of records) changed.set(identityOf(keyIn(level, raw)), keyIn(level, raw));
  }
  // As for a plain entity, the result then has no row for what was left as it was.
  for (const entry of returns ? entries : [])
    if (!changed.has(identityOf(keys.get(entry) as KeyValues))) keys.delete(entry);
  const touched = returns ? [...changed.values()] : entries.map((entry) => keys.get(entry) as KeyValues);
  if (wanted.length === 0 || touched.length === 0) return;
  const { where, parameters } = keyedRows(session, level, touched);
  // TypeORM's upsert moves the update date, and leaves the version.
  const dates = [...level.chain, ...stampedBeyond(level, tables)].flatMap((table) =>
    stampsIn(table)
      .filter(({ isUpdateDate, databaseName }) => isUpdateDate && !upsert.overwrite.includes(databaseName))
      .map(
        ({ databaseName }) =>
          `UPDATE ${tableSql(session.model, table)} SET ${session.quote(databaseName)} = CURRENT_TIMESTAMP WHERE ${where(table)}`,
      ),
  );
  if (dates.length > 0) await session.runTogether(dates, parameters);
}

function conflictColumns({ entity }: Level, names: readonly string[]): Column[] {
  const unique = uniqueKeysOf(entity).find(
    (columns) =>
      columns.length === new Set(names).size && columns.every(({ databaseName }) => names.includes(databaseName)),
  );
  if (unique) return unique;
  throw new UnsupportedOperationError(
    `An upsert of ${entity.name} needs conflict columns that are its primary key or are declared unique, ` +
      `and ${listOf(names.map(show))} are neither. Add a @Unique over them.`,
  );
}
