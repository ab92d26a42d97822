import type { FindOptionsWhere } from 'typeorm';
import type { Read } from '../dialect/pipeline';
import { UnknownRelationError } from '../errors';
import { groupBy } from '../model/collections';
import { keyKindOf } from '../model/key-kind';
import type { MapKey } from '../entity/key-codec';
import { type Model, modelOf } from '../model/model';
import type { Row } from '../model/types';
import { show, suggestion } from '../model/wording';
import { columnSql, subQueryOver, subQuerySql } from '../query/hop-sql';
import { createSelect, type SqlHost } from '../query/select';
import { type Batch, Batches, forEachParent, keysOf } from './parents';
import { groupsInHand } from './preload';
import { queryAll } from './query-all';
import { checkedOptions } from './request';
import type { RelatedAt, RelationName } from './request-types';
import { followRoute } from './route';
import { managerOf, positional, type Source, withSession } from './session';

export interface CountOptions<Related> {
  /** Counts only the rows that meet this condition. */
  where?: FindOptionsWhere<Related> | FindOptionsWhere<Related>[];
  /** Counts soft-deleted rows too. */
  withDeleted?: boolean;
}

/**
 * Counts the rows of an association or relation for each parent, in one grouped statement. The parents may be of
 * mixed classes. One without rows counts zero.
 *
 * ```ts
 * const likes = await countRelated(manager, posts, 'likes', { where: { hidden: false } });
 * likes.get(posts[0]);
 * ```
 */
export async function countRelated<Entity extends object, Name extends RelationName<Entity>>(
  source: Source,
  parents: readonly Entity[] | Entity,
  property: Name | `${Name}.${string}`,
  options: NoInfer<CountOptions<RelatedAt<Entity, Name>>> = {},
): Promise<Map<Entity, number>> {
  const { connection, queryRunner } = managerOf(source);
  const model = modelOf(connection);
  const checked = checkedOptions('countRelated', options, ['where', 'withDeleted']);
  const groups = groupsInHand(model, source, parents);
  const batches = new Batches(model);
  for (const { entity, rows } of groups) {
    const links = model.links.of(entity);
    const link = links.get(property);
    if (!link) {
      throw new UnknownRelationError(
        `${entity.name} has no relation ${show(property)} to count.${suggestion(String(property), [...links.keys()])}`,
      );
    }
    batches.add(link, rows);
  }
  const counted = new Set<unknown>(groups.flatMap(({ rows }) => rows));
  const counts = new Map(
    [parents].flat().flatMap((each) => (counted.has(each) ? [[each as Row, 0] as [Row, number]] : [])),
  );
  // Keys travel as text, so that parents with keys of unlike types share the statement. Other kinds cannot.
  const together = groupBy(batches.all(), (batch) => (hasTextForm(batch) ? undefined : batch));
  const statements = [...together.values()].map((some) => countStatement(model, some, checked));
  const reads = statements.map(({ read }) => read);
  const results = await withSession(connection, queryRunner, (session) => queryAll(session, reads));
  statements.forEach((statement, at) => addCounts(statement, results[at] ?? [], counts));
  return counts as Map<Entity, number>;
}

function hasTextForm({ route }: Batch): boolean {
  return route.key.every((column) => keyKindOf(column) !== 'other');
}

interface CountStatement {
  readonly batches: readonly Batch[];
  /** Under which a row holds its parent's key. */
  readonly names: readonly string[];
  readonly read: Read;
}

function countStatement(model: Model, batches: Batch[], options: Row): CountStatement {
  const root = createSelect(model);
  const host = (options.withDeleted ? root.withDeleted() : root).sqlHost();
  const names = Array.from(
    { length: Math.max(...batches.map(({ route }) => route.key.length)) },
    (_, at) => `key_${at}`,
  );
  const selects = batches.map((batch, at) => groupedSql(host, batch, at, names, options.where, batches.length > 1));
  return { batches, names, read: positional(model, selects.join(' UNION ALL '), root.getParameters()) };
}

function addCounts({ batches, names }: CountStatement, rows: readonly Row[], counts: Map<Row, number>): void {
  const rowsByBatch = groupBy(rows, (row) => Number(row.part));
  batches.forEach(({ codec, placesByKey, parts }, at) => {
    const keyOf = codec.rawReader(names);
    const rowsByPlace = groupBy(rowsByBatch.get(at) ?? [], (row) => placesByKey.get(keyOf(row) as MapKey));
    for (const part of parts) {
      forEachParent(part, (parent, place) => {
        for (const { total } of rowsByPlace.get(place) ?? []) {
          counts.set(parent, part.link.many ? (counts.get(parent) ?? 0) + Number(total) : 1);
        }
      });
    }
  });
}

function groupedSql(
  host: SqlHost,
  batch: Batch,
  part: number,
  names: string[],
  where: unknown,
  asText: boolean,
): string {
  const { dialect } = host.model;
  const { target } = batch.route.branch;
  const query = subQueryOver(host, target);
  query.setFindOptions({ where, loadEagerRelations: false } as object);
  const path = followRoute(query, batch.route, `polytype_keys_${part}`);
  query.setParameters(path.parameters(keysOf(batch))).select([]);
  path.key.forEach((expression, at) => query.addSelect(expression, names[at]));
  if (query.expressionMap.joinAttributes.length > 0) {
    target.primaryColumns.forEach((key, at) =>
      query.distinct().addSelect(columnSql(host, query.alias, key), `id_${at}`),
    );
  }
  const keys = names.slice(0, path.key.length).map((name) => columnSql(host, 'found', name));
  const selected = names.map((name, at) => {
    const key = keys[at];
    return `${key === undefined ? 'NULL' : asText ? dialect.keyAsText(key) : key} AS ${dialect.quote(name)}`;
  });
  return (
    `SELECT ${part} AS part, COUNT(*) AS total, ${selected.join(', ')} ` +
    `FROM ${subQuerySql(host, query)} ${dialect.quote('found')} GROUP BY ${keys.join(', ')}`
  );
}
