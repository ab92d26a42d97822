import { familyOf, type Level } from '../../model/subtypes/level';
import { tableSql } from '../../query/subtypes/from-sql';
import { type KeyedRows, keyedRows, type KeyValues } from './keys';
import type { WriteSession } from './write-session';

/** Deletes locked entities from all their tables. Of overlapping subtypes it takes only the one role. */
export async function deleteRows(session: WriteSession, level: Level, keys: readonly KeyValues[]): Promise<void> {
  if (keys.length === 0) return;
  const above = level.overlapping ? [] : level.chain.slice(0, -1);
  // Without a discriminator, a row that is left in a sibling's table would give its class to the next with that key.
  const tables = level.overlapping || level.discriminator ? [...above, ...familyOf(level)] : familyOf(level.chain[0]);
  const rows = keyedRows(session, level, keys);
  const write = () => session.runTogether(deletesFrom(session, tables, rows), rows.parameters);
  // Where each row is checked at once, no root may go while the subtype row of another entity still refers to it.
  await (session.model.dialect.can.deferredKeys ? write() : keepingRoots(session, level, rows, write));
}

/** Runs writes that delete subtype rows, without the database deleting their root rows in turn. */
export async function keepingRoots(
  session: WriteSession,
  { chain: [root], discriminator, enforced }: Level,
  { where, parameters }: KeyedRows,
  write: () => Promise<unknown>,
): Promise<unknown> {
  if (!session.dialect.leaving || !discriminator || !enforced) return write();
  const [start, end] = session.dialect.leaving(tableSql(session.model, root), where(root));
  await session.run(start, parameters);
  try {
    return await write();
  } finally {
    await session.run(end, parameters);
  }
}

/** One DELETE for each table, lowest first. */
export function deletesFrom(session: WriteSession, tables: readonly Level[], { where }: KeyedRows): string[] {
  return tables.map((table) => `DELETE FROM ${tableSql(session.model, table)} WHERE ${where(table)}`).reverse();
}

/** Whether one DELETE on a root's table does the whole job, through its cascades. */
export function cascadesSuffice(root: Level): boolean {
  const family = familyOf(root);
  const entities = family.map(({ entity }) => entity);
  // A row is checked for references before the cascade has removed the subtype row of a later one that refers to it.
  const recursive = family.some(
    ({ entity, parent }) =>
      parent && entity.foreignKeys.some(({ referencedEntityMetadata }) => entities.includes(referencedEntityMetadata)),
  );
  return root.enforced && !recursive;
}
