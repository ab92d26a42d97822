import { UnsupportedOperationError } from '../../errors';
import { discriminatorSetByHand } from '../../model/subtypes/discriminator';
import { keyNamesOf, storedName } from '../../model/subtypes/key-columns';
import { isDiscriminator, type Level, levelStoring, levelWithValue } from '../../model/subtypes/level';
import type { Column, Row } from '../../model/types';
import { listOf } from '../../model/wording';
import { tableSql } from '../../query/subtypes/from-sql';
import { asOne } from './as-one';
import { deletesFrom, keepingRoots } from './delete-rows';
import { type Entry, tableBuilder, valueIn } from './flat-table';
import { type Criteria, type KeyedRows, type KeyValues, keyedRows, keyIn, lockRows } from './keys';
import { stampedBeyond } from './stamps';
import type { WriteSession } from './write-session';

export interface Assignment {
  readonly column: Column;
  /** As the entity would hold it. */
  readonly value?: unknown;
  /** SQL that gives the value instead, over the columns of the whole entity. */
  readonly sql?: string;
}

/** Locks the rows that match, and updates them in each table that has a part in the change. Gives their keys after it. */
export async function updateMatching(
  session: WriteSession,
  level: Level,
  criteria: Criteria,
  assignments: readonly Assignment[],
): Promise<KeyValues[]> {
  const { driver } = session.model.dataSource;
  // A spread entity brings its key and its discriminator along. They may be repeated, but not changed, except for a
  // root's key, which the foreign keys carry to the other tables.
  const cascades = !level.parent && level.enforced && !assignments.some(({ column }) => isDiscriminator(level, column));
  const fixed = cascades ? [] : assignments.filter(({ column }) => column.isPrimary || isDiscriminator(level, column));
  const newKey = level.entity.primaryColumns.map(({ databaseName }) =>
    cascades ? assignments.find(({ column }) => column.databaseName === databaseName) : undefined,
  );
  const parameters: Row = {};
  const select = fixed.map(({ column, value, sql }, at) => {
    if (!column.isPrimary && !levelWithValue(level, value)) throw discriminatorSetByHand(level);
    const name = `polytype_same_${at}`;
    if (!sql) parameters[name] = driver.preparePersistentValue(value, column);
    const same = `${session.quote(column.databaseName)} ${value === null ? 'IS NULL' : `= (${sql ?? `:${name}`})`}`;
    return `CASE WHEN ${same} THEN 1 ELSE 0 END AS ${session.quote(name)}`;
  });
  newKey.forEach((part, at) => {
    if (part?.sql) select.push(`${session.dialect.exactKey(`(${part.sql})`, part.column)} AS polytype_new_${at}`);
  });
  const rows = await lockRows(session, level, criteria, 'update', { select, parameters });
  const changed = fixed.find((_, at) => rows.some((raw) => Number(raw[`polytype_same_${at}`]) === 0))?.column;
  if (changed) throw changed.isPrimary ? keyChanged(level, changed) : discriminatorSetByHand(level);
  const keys = rows.map((raw) => keyIn(level, raw));
  await updateRows(
    session,
    level,
    keys,
    assignments.filter((each) => !fixed.includes(each)),
    { withClause: criteria.with },
  );
  return rows.map((raw) =>
    keyIn(level, raw).map((old, at) => {
      const part = newKey[at];
      if (!part) return old;
      return part.sql ? raw[`polytype_new_${at}`] : (driver.preparePersistentValue(part.value, part.column) as unknown);
    }),
  );
}

/**
 * Updates locked rows, and takes them out of the tables of `leaving`. A version or update date column moves on
 * whichever table the assignments are for, also one that only a subtype of the level has.
 */
export async function updateRows(
  session: WriteSession,
  level: Level,
  keys: readonly KeyValues[],
  assignments: readonly Assignment[],
  { withClause = '', leaving }: { withClause?: string; leaving?: readonly Level[] } = {},
): Promise<void> {
  const rows = keyedRows(session, level, keys);
  let { parameters } = rows;
  // All are built before any is sent, so that a value that cannot be converted leaves nothing half written.
  const tables = inWritingOrder(level, assignments);
  // In a change of subtype, the rows below the level are all on their way out or yet to come.
  const stamped = leaving ? [] : stampedBeyond(level, tables);
  const movesKey = assignments.some(({ column }) => column.isPrimary);
  const statements = (movesKey ? [...stamped, ...tables] : [...tables, ...stamped]).map((table) => {
    const values = assignments
      .filter(({ column }) => levelStoring(level, column) === table)
      .map(({ column, value, sql }) => [
        column.databaseName,
        sql ? () => widened(session, level, table, sql, rows) : value,
      ]);
    const builder = tableBuilder(session, table, movesKey ? 'fresh' : 'keyed').update(
      Object.fromEntries(values) as object,
    );
    const sql = builder.where(rows.where(table), parameters).getQuery();
    parameters = builder.getParameters();
    return sql;
  });
  if (keys.length === 0) return;
  const write = async (): Promise<void> => {
    if (withClause) for (const sql of statements) await session.run(withClause + sql, parameters);
    else await session.runTogether([...deletesFrom(session, leaving ?? [], rows), ...statements], parameters);
  };
  const [left] = leaving ?? [];
  await asOne(session, tables, rows, () => (left ? keepingRoots(session, left, rows, write) : write()));
}

/** The entry's assignments to the columns, less the key and the discriminator. */
export function assignmentsIn(level: Level, columns: readonly Column[], entry: Entry): Assignment[] {
  return columns.flatMap((column) => {
    const value = valueIn(entry, column);
    if (value === undefined || !column.isUpdate || column.isPrimary || isDiscriminator(level, column)) return [];
    return [typeof value === 'function' ? { column, sql: (value as () => string)() } : { column, value }];
  });
}

/** The tables to update. One whose expressions read a column of another goes before that column changes. */
function inWritingOrder(level: Level, assignments: readonly Assignment[]): Level[] {
  const { versionColumn, updateDateColumn } = level.entity;
  const written = [...assignments.map(({ column }) => column), versionColumn, updateDateColumn].filter(
    (each) => !!each,
  );
  const writtenIn = (table: Level) => written.filter((column) => levelStoring(level, column) === table);
  const reads = (table: Level, other: Level) =>
    assignments.some(
      ({ column, sql }) =>
        levelStoring(level, column) === table && writtenIn(other).some((each) => mentions(sql, each)),
    );
  const ordered: Level[] = [];
  let waiting = level.chain.filter((table) => writtenIn(table).length > 0);
  while (waiting.length > 0) {
    const next = waiting.find((table) => !waiting.some((other) => other !== table && reads(other, table)));
    if (!next) {
      throw new UnsupportedOperationError(
        `This update of ${level.entity.name} sets columns of ${listOf(waiting.map(({ entity }) => entity.name))} from ` +
          `one another, which no order of statements can do. Load the rows with a lock, and save the new values.`,
      );
    }
    ordered.push(next);
    waiting = waiting.filter((table) => table !== next);
  }
  return ordered;
}

/** The expression, able to read from the UPDATE of `table` the columns that the entity has in other tables. */
function widened(session: WriteSession, level: Level, table: Level, sql: string, rows: KeyedRows): string {
  // The expression has the root's name for the key.
  const isElsewhere = (column: Column) => !column.isPrimary || !keyNamesOf(table.entity).includes(storedName(column));
  const others = level.chain.filter(
    (other) => other !== table && other.columns.some((column) => isElsewhere(column) && mentions(sql, column)),
  );
  if (others.length === 0) return sql;
  const joins = others.flatMap((other) =>
    level.entity.primaryColumns.map((_, at) =>
      [other, table]
        .map((each) => `${tableSql(session.model, each)}.${session.quote(keyNamesOf(each.entity)[at] ?? '')}`)
        .join(' = '),
    ),
  );
  const where = [...joins, ...others.flatMap(rows.sameTenant)].join(' AND ');
  return `(SELECT ${sql} FROM ${others.map((other) => tableSql(session.model, other)).join(', ')} WHERE ${where})`;
}

function mentions(sql: string | undefined, { databaseName }: Column): boolean {
  const code = sql?.replaceAll(/'[^']*'|:\w+/g, '').toLowerCase() ?? '';
  const name = databaseName.toLowerCase();
  return /^\w+$/.test(name) ? code.split(/\W+/).includes(name) : code.includes(name);
}

function keyChanged({ entity, chain: [root] }: Level, column: Column): Error {
  return new UnsupportedOperationError(
    `${entity.name}.${column.propertyPath} is the key of several tables, and this update would change it. ` +
      `Update the key alone through the repository of ${root.entity.name}, with constraints on.`,
  );
}
