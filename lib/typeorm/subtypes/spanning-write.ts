import { InstanceChecker, type ObjectLiteral, type QueryBuilder, type QueryRunner } from 'typeorm';
import { UnsupportedOperationError } from '../../errors';
import { distinct } from '../../model/collections';
import { findModel, modelOf } from '../../model/model';
import type { Level } from '../../model/subtypes/level';
import type { Column, Row } from '../../model/types';
import { retryPastSnapshot } from '../../persist/past-snapshot';
import type { Criteria } from '../../persist/subtypes/keys';
import { WriteSession } from '../../persist/subtypes/write-session';

export type Builder = QueryBuilder<ObjectLiteral>;

/** The protected members of TypeORM's write builders that a write over several tables is made from. */
interface Internals {
  queryRunner?: QueryRunner;
  createComment(): string;
  createCteExpression(): string;
  createWhereExpression(): string;
  createOrderByExpression?(): string;
  createLimitExpression?(): string;
  getReturningColumns(): Column[];
  replacePropertyNamesForTheWholeQuery(sql: string): string;
}

const internals = (builder: Builder): Internals => builder as unknown as Internals;

/** The level that the builder writes to, if its entity is in a hierarchy. */
export function levelWritten({ connection, expressionMap: { mainAlias } }: Builder): Level | undefined {
  return mainAlias?.hasMetadata ? findModel(connection)?.hierarchies.levelOf(mainAlias.metadata) : undefined;
}

/**
 * The root that the builder writes to, if its rows must be found first: on MySQL, a trigger cannot write to a table
 * that the condition reads, as `OfType` does.
 */
export function rootReadingOthers(builder: Builder): Level | undefined {
  const level = levelWritten(builder);
  if (!level || modelOf(builder.connection).dialect.can.triggersWriteAnyTable) return undefined;
  return /\bSELECT\b/i.test(internals(builder).createWhereExpression()) ? level : undefined;
}

const rehearsing = new WeakSet<Builder>();

/** Calls `getQuery` where TypeORM would, after the listeners: the builders that extend ours finish their values in it. */
export function finishValues(builder: Builder): void {
  rehearsing.add(builder);
  try {
    builder.getQuery();
  } finally {
    rehearsing.delete(builder);
  }
}

export function refuseSingleStatement(builder: Builder, { entity }: Level): string {
  if (rehearsing.has(builder)) return '';
  throw new UnsupportedOperationError(
    `This write to ${entity.name} takes several statements, so it has no one SQL text for getQuery, getSql or a ` +
      `common table expression. Call execute().`,
  );
}

/** Runs `work` on the builder's runner, or on one of its own, and honours `useTransaction`. */
export async function inSession<T>(builder: Builder, work: (session: WriteSession) => Promise<T>): Promise<T> {
  const given = internals(builder).queryRunner;
  const runner = given ?? builder.connection.createQueryRunner();
  try {
    const comment = internals(builder).createComment();
    const session = new WriteSession(modelOf(builder.connection), runner, builder.expressionMap.parameters, comment);
    const wraps = builder.expressionMap.useTransaction && !runner.isTransactionActive;
    if (!wraps) return await work(session);
    return await retryPastSnapshot(session.dialect, runner, () => runner.manager.transaction(() => work(session)));
  } finally {
    if (!given) await runner.release();
  }
}

/** Runs an update or a delete between the events that TypeORM's own builder would broadcast. */
export async function writeAcross<T>(
  builder: Builder,
  level: Level,
  event: 'Update' | 'Remove' | 'SoftRemove' | 'Recover',
  work: (session: WriteSession, criteria: Criteria) => Promise<T>,
): Promise<T> {
  const criteria = criteriaOf(builder, level);
  const { callListeners, valuesSet } = builder.expressionMap;
  const values = event === 'Update' ? (valuesSet as Row) : undefined;
  return inSession(builder, async (session) => {
    if (callListeners) await session.runner.broadcaster.broadcast(`Before${event}`, level.entity, values);
    const result = await work(session, criteria);
    if (callListeners) await session.runner.broadcaster.broadcast(`After${event}`, level.entity, values);
    return result;
  });
}

export function criteriaOf(builder: Builder, { entity }: Pick<Level, 'entity'>): Criteria {
  if (!builder.expressionMap.commonTableExpressions.every(({ queryBuilder }) => isRead(queryBuilder))) {
    throw new UnsupportedOperationError(
      `A write to ${entity.name} takes several statements, and each would run its common table expressions. ` +
        `Use only ones that select, and send other writes apart in one transaction.`,
    );
  }
  const parts = internals(builder);
  const order = `${parts.createOrderByExpression?.() ?? ''}${parts.createLimitExpression?.() ?? ''}`;
  return {
    with: parts.createCteExpression(),
    where: withColumnNames(builder, parts.createWhereExpression()),
    order: withColumnNames(builder, order),
  };
}

function isRead(query: Builder | string): boolean {
  return typeof query === 'string'
    ? !/\b(insert|update|delete|merge)\b/i.test(query)
    : InstanceChecker.isSelectQueryBuilder(query);
}

export function withColumnNames(builder: Builder, sql: string): string {
  return internals(builder).replacePropertyNamesForTheWholeQuery(sql);
}

/** The select list for what the caller asked `returning` for, and for `columns`. */
export function returnedBy(builder: Builder, columns: readonly Column[] = []): string {
  const { returning } = builder.expressionMap;
  const names = [...internals(builder).getReturningColumns(), ...columns].map(({ databaseName }) =>
    builder.escape(databaseName),
  );
  return [...(typeof returning === 'string' ? [withColumnNames(builder, returning)] : []), ...distinct(names)].join(
    ', ',
  );
}

/** The columns of a raw row by their properties. The values stay raw, as TypeORM's `generatedMaps` have them. */
export function generatedMapOf(columns: readonly Column[], raw: Row): Row {
  const map: Row = {};
  for (const column of columns) {
    if (!(column.databaseName in raw)) continue;
    const names = column.embeddedMetadata?.parentPropertyNames ?? [];
    const holderIn = (row: Row): Row => names.reduce((at, name) => (at[name] ??= {}) as Row, row);
    Object.assign(holderIn(map), holderIn(column.createValueMap(raw[column.databaseName])));
  }
  return map;
}
