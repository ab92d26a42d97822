import type { EntityMetadata } from 'typeorm';
import { dialectFor } from '../../dialect/dialects';
import { AmbiguousSubtypeError } from '../../errors';
import type { Column, Row } from '../types';
import { listOf, show } from '../wording';
import { keyNamesOf } from './key-columns';
import { familyOf, type Level } from './level';

/*
 * With `discriminator: false`, a row's class is that of the deepest table that has its key. Its presence says which
 * tables do: a 1 or a 0 for each subtype of the hierarchy. TypeORM is given that as a computed discriminator.
 */

export const PRESENCE = 'polytype_tables';

const levelsByEntity = new WeakMap<EntityMetadata, Level>();

export function installPresence(root: Level): void {
  for (const level of familyOf(root)) {
    const { entity } = level;
    const column = entity.findColumnWithPropertyPathStrict(PRESENCE) as Column;
    Object.assign(column, { isInsert: false, isUpdate: false, query: (alias: string) => presenceSql(root, alias) });
    Object.assign(entity, { discriminatorColumn: column, discriminatorValue: presenceOf(level) });
    levelsByEntity.set(entity, level);
  }
}

/** The presence of the row under a quoted alias, which has the key under the root's names. */
export function presenceSql(root: Level, alias: string, lock = ''): string {
  const dialect = dialectFor(root.entity.connection.options);
  const quote = (name: string): string => dialect.quote(name);
  const [own, rootKey] = [quote('polytype_part'), keyNamesOf(root.entity)];
  const marks = subtypesOf(root).map(({ entity }) => {
    const table = entity.tablePath.split('.').map(quote).join('.');
    const same = keyNamesOf(entity).map((name, at) => `${own}.${quote(name)} = ${alias}.${quote(rootKey[at] ?? '')}`);
    return `CASE WHEN EXISTS (SELECT 1 FROM ${table} ${own} WHERE ${same.join(' AND ')}${lock}) THEN '1' ELSE '0' END`;
  });
  return marks.length > 0 ? dialect.subtypes.concat(marks) : `''`;
}

/** The level whose tables are just those present. `key` is for the error if there is none. */
export function levelPresent(root: Level, presence: string, key: readonly unknown[]): Level {
  const level = familyOf(root).find((each) => presenceOf(each) === presence);
  if (level) return level;
  const present = subtypesOf(root).filter((_, at) => presence[at] === '1');
  const gap = present.find(({ parent }) => parent?.parent && !present.includes(parent));
  const fault = gap
    ? `has a row in the table of ${gap.entity.name} but none in that of ${gap.parent?.entity.name}`
    : `has rows in the tables of ${listOf(present.map(({ entity }) => entity.name))}`;
  throw new AmbiguousSubtypeError(
    `${root.entity.name} ${key.map(show).join(', ')} ${fault}, so it is of no one class. Repair its rows: ` +
      `"typeorm-polytype check" lists all such keys. If a row may be of several subtypes, use:\n` +
      `  @Supertype({ overlapping: true })`,
  );
}

/** Throws for a raw row that would get the wrong class. Does nothing for an entity that has no presence. */
export function checkPresence(entity: EntityMetadata, rows: readonly Row[], rawName: (column: Column) => string): void {
  const root = levelsByEntity.get(entity)?.chain[0];
  if (!root) return;
  const name = rawName(entity.discriminatorColumn as Column);
  const sound = new Set<unknown>(familyOf(root).map(presenceOf));
  const odd = rows.find((row) => typeof row[name] === 'string' && !sound.has(row[name]));
  if (!odd) return;
  const key = entity.primaryColumns.map((column) => odd[rawName(column)]);
  levelPresent(root, odd[name] as string, key);
}

function subtypesOf(root: Level): Level[] {
  return familyOf(root).slice(1);
}

function presenceOf({ chain }: Level): string {
  return subtypesOf(chain[0])
    .map((each) => (chain.includes(each) ? '1' : '0'))
    .join('');
}
