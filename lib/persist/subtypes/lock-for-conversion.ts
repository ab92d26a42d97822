import { type EntityMetadata, EntityNotFoundError } from 'typeorm';
import { InvalidArgumentError, UnsupportedOperationError } from '../../errors';
import { keyKindOf } from '../../model/key-kind';
import type { Reference } from '../../model/associations/link';
import type { Model } from '../../model/model';
import { foreignKeyReference } from '../../model/associations/relation-link';
import { type Level, levelWithValue } from '../../model/subtypes/level';
import { levelPresent, presenceSql } from '../../model/subtypes/presence';
import type { Column, Row } from '../../model/types';
import { lockedFromSql, tableSql } from '../../query/subtypes/from-sql';
import type { Conversion } from './conversion';
import { type Criteria, fromLevel, keyIn, lockRows } from './keys';
import type { WriteSession } from './write-session';

/** Where a stored entity stands with regard to its new subtype. */
export interface Parting {
  /** The lowest level that both subtypes have. */
  readonly kept: Level;
  /** The levels below it that the entity leaves. */
  readonly leaving: readonly Level[];
}

/** Locks the entity, and makes sure that nothing refers to what it is about to stop being. */
export async function lockForConversion(session: WriteSession, { from, to, id }: Conversion): Promise<Parting> {
  const { driver } = session.model.dataSource;
  const { latestClause } = session.dialect;
  const [root] = to.chain;
  const parameters: Row = {};
  const terms = root.entity.primaryColumns.map((column, at) => {
    parameters[`key_${at}`] = driver.preparePersistentValue(column.getEntityValue(id), column);
    return `${session.quote(column.databaseName)} = :key_${at}`;
  });
  const criteria = { with: '', where: ` WHERE ${terms.join(' AND ')}`, order: '' };
  const { discriminator } = root;
  const select = discriminator ? [`${session.quote(discriminator.databaseName)} AS ${session.quote('stored')}`] : [];
  const [raw] = await lockRows(session, root, criteria, 'delete', { select, parameters });
  if (!raw) throw new EntityNotFoundError(from.entity.target, id);
  const stored = discriminator
    ? levelWithValue(from, raw.stored)
    : levelPresent(root, await presenceOf(session, root, criteria, parameters), keyIn(root, raw));
  if (!stored?.chain.includes(from)) {
    throw new InvalidArgumentError(
      `This ${from.entity.name} has become another subtype since it was loaded. Load it again.`,
    );
  }
  const leaving = stored.chain.filter((level) => !to.chain.includes(level));
  // The lock keeps out new references, which lock the row that they point at.
  if (leaving.length > 0) await lockRows(session, stored, criteria, 'delete', { parameters });
  // Left to the database, a cascading reference would be deleted without a word, and an unenforced one would dangle.
  for (const level of leaving) {
    for (const reference of referencesTo(session.model, level.entity)) {
      const sql = referringRows(
        session,
        reference,
        `${fromLevel(session, level, latestClause)}${criteria.where}${latestClause}`,
      );
      if ((await session.run(sql, parameters)).records.length > 0) throw stillReferenced(reference);
    }
  }
  return { kept: stored.chain.findLast((level) => to.chain.includes(level)) ?? root, leaving };
}

/** Asked after the lock, in a statement of its own, so that it sees a conversion for which the lock has waited. */
async function presenceOf(session: WriteSession, root: Level, { where }: Criteria, parameters: Row): Promise<string> {
  const { latestClause } = session.dialect;
  const presence = presenceSql(root, session.quote(root.entity.tableName), latestClause);
  const sql = `SELECT ${presence} AS presence ${fromLevel(session, root)}${where}${latestClause}`;
  return (await session.run(sql, parameters)).records[0]?.presence as string;
}

function referencesTo({ dataSource, links }: Model, target: EntityMetadata): Reference[] {
  // The junction of its own many-to-many relation is part of the subtype, and goes with it.
  const ownSide = target.manyToManyRelations.flatMap(({ joinColumns }) => joinColumns);
  const ordinary = dataSource.entityMetadatas.flatMap((holder) => [
    ...holder.foreignKeys
      .filter((key) => key.referencedEntityMetadata === target && !key.columns.some((each) => ownSide.includes(each)))
      .map(({ columns, referencedColumns: key }) => ({ holder, columns, target, key })),
    ...holder.relationsWithJoinColumns
      .filter((relation) => relation.inverseEntityMetadata === target && !relation.createForeignKeyConstraints)
      .map(({ joinColumns }) => foreignKeyReference(holder, joinColumns, target)),
  ]);
  const polymorphic = links.associations.flatMap(({ targets }) => targets.filter((each) => each.target === target));
  return [...ordinary, ...polymorphic];
}

/** A SELECT of one row that refers to those of `targets`, which is SQL from FROM on. Soft-deleted rows count. */
function referringRows(
  session: WriteSession,
  { holder, columns, key, guard, type, shared = 0 }: Reference,
  targets: string,
): string {
  const { dialect, hierarchies } = session.model;
  const level = hierarchies.levelOf(holder);
  const { latestClause } = session.dialect;
  const source = level
    ? lockedFromSql(session.model, level, latestClause)
    : tableSql(session.model, { entity: holder });
  const own = (name: string) => `${session.quote('holder')}.${session.quote(name)}`;
  const held = columns.map(({ databaseName }, at) => (guard && at >= shared ? guard : databaseName));
  const wanted = key.map((column, at) => {
    const [name, id] = [session.quote(column.databaseName), columns[at] as Column];
    return !guard && keyKindOf(id) === 'text' && keyKindOf(column) !== 'text' ? dialect.keyAsText(name, id) : name;
  });
  const conditions = [`(${held.map(own).join(', ')}) IN (SELECT ${wanted.join(', ')} ${targets})`];
  if (type && !guard) {
    const values = type.values.map((value) => dialect.literal(value));
    conditions.push(dialect.typeIn(own(type.column.databaseName), values, type.column));
  }
  return `SELECT 1 FROM ${source} ${session.quote('holder')} WHERE ${conditions.join(' AND ')} LIMIT 1${latestClause}`;
}

function stillReferenced({ association, holder, columns, target }: Reference): Error {
  const label = association?.label ?? `${holder.name}.${columns[0]?.propertyName}`;
  return new UnsupportedOperationError(
    `This entity must stay in ${target.name} while ${label} refers to it there. ` +
      `Remove or reassign those rows first.`,
  );
}
