import type { QueryRunner } from 'typeorm';
import type { Subject } from 'typeorm/persistence/Subject';
import { OrmUtils } from 'typeorm/util/OrmUtils';
import { groupBy } from '../model/collections';
import { isPlainObject, type Row } from '../model/types';
import type { Mode } from '../persist/subject';

/**
 * Gives each subject its stored row, by one statement for each class. TypeORM's own look-up compares every row with
 * every subject, which takes seconds for ten thousand of them.
 */
export async function lookUpStoredRows(runner: QueryRunner, mode: Mode, subjects: readonly Subject[]): Promise<void> {
  for (const [target, all] of groupBy(subjects, ({ metadata }) => metadata.target)) {
    const sought = all.filter(({ identifier, databaseEntity }) => identifier && !databaseEntity);
    const metadata = sought[0]?.metadata;
    if (!metadata) continue;
    const relations =
      mode === 'remove'
        ? metadata.manyToManyRelations
        : metadata.relations.filter((relation) =>
            all.some(({ entityWithFulfilledIds: row }) => row && relation.getEntityValue(row) !== undefined),
          );
    const loadRelationIds = { relations: relations.map(({ propertyPath }) => propertyPath), disableMixedMap: true };
    const rows = await runner.manager
      .getRepository<Row>(target)
      .createQueryBuilder()
      .setFindOptions({ loadRelationIds, loadEagerRelations: false, withDeleted: true })
      .whereInIds(sought.map(({ identifier }) => identifier))
      .getMany();

    const soughtByDigest = groupBy(sought, ({ identifier }) => digestOf(identifier));
    for (const row of rows) {
      const id = metadata.getEntityIdMap(row);
      for (const subject of soughtByDigest.get(digestOf(id)) ?? []) {
        if (OrmUtils.compareIds(subject.identifier, id)) subject.databaseEntity ??= row;
      }
    }
    for (const subject of sought) subject.databaseEntityLoaded = true;
  }
}

/** The same for all ids that TypeORM takes for equal, and seldom for others. */
function digestOf(id: unknown): string {
  if (typeof id === 'string' || typeof id === 'number' || typeof id === 'bigint') return String(id);
  if (id instanceof Date) return id.toString();
  if (id instanceof Uint8Array) return id.join();
  return isPlainObject(id) && !('equals' in id) ? Object.values(id).map(digestOf).sort().join() : '';
}
