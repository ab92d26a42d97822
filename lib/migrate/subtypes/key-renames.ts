import { SchemaChangeError } from '../../errors';
import { keyNamesOf } from '../../model/subtypes/key-columns';
import type { Level } from '../../model/subtypes/level';
import type { Column } from '../../model/types';
import { listOf, show } from '../../model/wording';
import { tableOf } from '../../schema/tables';
import type { Context } from '../context';
import type { ExistingTable } from '../existing-table';

/** A key column of a subtype's table whose `keyColumn` comes, goes or changes. */
export interface KeyRename {
  readonly existing: ExistingTable;
  readonly old: string;
  readonly now: string;
}

/** TypeORM would drop such a column and add an empty one, unless it is the table's only change. */
export function planKeyRenames(context: Context): KeyRename[] {
  return context.model.hierarchies.levels.flatMap((level) => renamesIn(context, level));
}

/** The foreign keys are made anew, since SQLite would leave those of other tables pointing at the old name. */
export async function renameKeys(context: Context, renames: readonly KeyRename[]): Promise<void> {
  for (const { existing, old, now } of renames) {
    await context.adapter.dropForeignKeys(existing.entity, old);
    await existing.rename(old, now);
  }
}

/** The names that the key has in the level's table before the migration. */
export function formerKey(context: Context, level: Level): string[] {
  const renames = renamesIn(context, level);
  return keyNamesOf(level.entity).map((name) => renames.find(({ now }) => now === name)?.old ?? name);
}

function renamesIn(context: Context, { entity, parent, chain: [root] }: Level): KeyRename[] {
  const existing = parent && context.existing(tableOf(entity));
  if (!existing) return [];
  const wanted = keyNamesOf(entity);
  const going = existing.table.primaryColumns.filter(({ name }) => !wanted.includes(name));
  const coming = wanted.filter((name) => !existing.old(name)?.isPrimary);
  const rootKey = keyNamesOf(root.entity);
  const oldRoot = context.existing(tableOf(root.entity));
  // A change of the whole hierarchy's key is TypeORM's to make.
  const followsRoot =
    coming.every((name) => rootKey.includes(name)) && going.every(({ name }) => oldRoot?.old(name)?.isPrimary);
  if (going.length === 0 || coming.length === 0 || followsRoot) return [];
  const [old, now] = [going[0], coming[0]] as [(typeof going)[number], string];
  const fault =
    (going.length + coming.length > 2 && 'Rename one column of the key in each migration.') ||
    ((existing.old(now) ?? existing.declared(old.name)) &&
      'Another column has one of those names: rename that in an earlier migration.') ||
    (context.changesType(old, existing.declared(now) as Column) && 'Change its name and its type in two migrations.');
  if (!fault) return [{ existing, old: old.name, now }];
  throw new SchemaChangeError(
    `The key of ${entity.name} goes from ${listOf(going.map(({ name }) => show(name)))} to ${listOf(coming.map(show))}, ` +
      `and this change would lose its values. ${fault} To keep a name, give it as the keyColumn of @SubtypeOf.`,
  );
}
