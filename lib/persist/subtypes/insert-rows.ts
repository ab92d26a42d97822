import { InvalidArgumentError, UnsupportedOperationError } from '../../errors';
import { groupBy } from '../../model/collections';
import { discriminatorGiven, discriminatorSetByHand, levelToSave } from '../../model/subtypes/discriminator';
import { familyOf, type Level, levelWithValue } from '../../model/subtypes/level';
import type { Column, Row } from '../../model/types';
import { listOf } from '../../model/wording';
import type { Entry } from './flat-table';
import { insertInto, type KeysByEntry } from './insert-table';
import { matchRows } from './match-rows';
import { assignmentsIn, updateRows } from './update-rows';
import type { WriteSession } from './write-session';

export function entryFor(into: Level, values: Row): Entry {
  const level = levelToSave(into, values);
  const given = discriminatorGiven(level, values);
  if (given !== undefined && levelWithValue(level, given) !== level) throw discriminatorSetByHand(level);
  if (level.abstract) {
    const concrete = familyOf(level).flatMap(({ abstract, entity }) => (abstract ? [] : [entity.name]));
    throw new InvalidArgumentError(
      `${level.entity.name} is abstract. Insert an instance of ${listOf(concrete, 'or')} instead.`,
    );
  }
  return { level, values };
}

export interface Adoption {
  /** The levels whose existing rows an entry may extend instead of inserting them, in order of preference. */
  readonly levels: (level: Level) => readonly Level[];
  /** What names such a row. Default: the key. */
  readonly columns?: readonly Column[];
  /** The database names of the columns to update in it. Default: all that the entry gives. */
  readonly overwrite?: readonly string[];
  /** Such a row is known to have been committed, perhaps after this transaction's snapshot was taken. */
  readonly expected?: boolean;
  /** In a change of subtype: the tables that the row leaves, if any. */
  readonly leaving?: readonly Level[];
}

/** A role of an overlapping hierarchy is added to the row that has its key, if there is one. */
export function rolesAbove(level: Level): Level[] {
  return level.overlapping ? level.chain.slice(0, -1).reverse() : [];
}

/**
 * Inserts the entries with one statement for each table, root first. `generated` gets the generated values of those
 * entries for which the statements have returned them all.
 */
export async function insertRows(
  session: WriteSession,
  entries: readonly Entry[],
  adoption: Adoption = { levels: rolesAbove },
  generated?: Map<Entry, Row>,
): Promise<KeysByEntry> {
  const keys: KeysByEntry = new Map();
  const root = entries[0]?.level.chain[0];
  if (!root) return keys;
  const present = await adoptRows(session, entries, adoption, keys);
  await refuseOtherSubtypes(
    session,
    entries.filter((entry) => !present.has(entry)),
  );
  for (const table of familyOf(root)) {
    const missing = entries.filter(
      (entry) => entry.level.chain.includes(table) && !present.get(entry)?.chain.includes(table),
    );
    await insertInto(session, table, missing, keys, generated);
  }
  for (const entry of present.keys()) generated?.delete(entry);
  return keys;
}

/** Finds the entries whose upper rows exist, updates those, and says down to which level each exists. */
async function adoptRows(session: WriteSession, entries: readonly Entry[], adoption: Adoption, keys: KeysByEntry) {
  const present = new Map<Entry, Level>();
  for (const [level, group] of groupBy(entries, (entry) => entry.level)) {
    for (const above of adoption.levels(level)) {
      const { columns, primaryColumns } = above.entity;
      const by = adoption.columns ?? primaryColumns;
      if (!by.every(({ databaseName }) => above.entity.findColumnWithDatabaseName(databaseName))) continue;
      const open = group.filter((entry) => !present.has(entry));
      const writable = columns.filter(({ databaseName }) => adoption.overwrite?.includes(databaseName) ?? true);
      for (const [entry, key] of await matchRows(session, above, by, open, adoption)) {
        keys.set(entry, key);
        present.set(entry, above);
        const assignments = assignmentsIn(above, writable, entry);
        if (level.discriminator) assignments.push({ column: level.discriminator, value: level.value });
        if (assignments.length > 0 || adoption.leaving) await updateRows(session, above, [key], assignments, adoption);
      }
    }
  }
  return present;
}

/** TypeORM ignores a given auto-increment key, so it would store a stale Car whose row is now a Truck a second time. */
async function refuseOtherSubtypes(session: WriteSession, entries: readonly Entry[]): Promise<void> {
  for (const [level, group] of groupBy(entries, (entry) => entry.level)) {
    const { primaryColumns, name } = level.entity;
    if (level.overlapping || !primaryColumns.some((column) => column.isGenerated)) continue;
    const taken = await matchRows(session, level.chain[0], primaryColumns, group);
    if (taken.size > (await matchRows(session, level, primaryColumns, [...taken.keys()])).size) {
      throw new UnsupportedOperationError(
        `The key of this ${name} belongs to a row of another subtype. Load that row again, or convert it:\n` +
          `  await changeSubtype(manager, entity, ${name}, values)`,
      );
    }
  }
}
