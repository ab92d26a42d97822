import type { Branch, Hop, Link } from '../model/associations/link';
import type { Row } from '../model/types';
import { allOf, columnSql, hopCondition, subQueryOver, subQuerySql } from './hop-sql';
import type { Select, SqlHost } from './select';

/** Whether a to-one link picks the first of possibly many rows. */
export function picksFirst(link: Link): boolean {
  return !link.many && (link.order !== undefined || link.kind === 'related');
}

/** Whether a to-one link has at most one live owner, but may have soft-deleted ones beside it. */
export function keepsFormerOwners(link: Link): boolean {
  const softDeletes = link.branches.some(({ target }) => target.deleteDateColumn);
  return link.kind === 'inverse' && !link.many && !link.order && softDeletes;
}

/** Puts a query's live rows first, then those that were deleted last. */
export function orderLiveFirst(query: Select): void {
  const column = query.expressionMap.mainAlias?.metadata.deleteDateColumn;
  if (!column) return;
  const deletedAt = columnSql(query.sqlHost(), query.alias, column);
  query.expressionMap.orderBys = { [`CASE WHEN ${deletedAt} IS NULL THEN 0 ELSE 1 END`]: 'ASC', [deletedAt]: 'DESC' };
}

/** Joins to a query over a branch's target any junction before it, and gives the alias that the first hop leads to. */
export function joinJunction(query: Select, branch: Branch): string {
  const { near, far } = branch;
  const alias = junctionAlias(query, branch);
  if (far) query.innerJoin(near.to.target, alias, hopCondition(query.sqlHost(), reversed(far), query.alias, alias));
  return alias;
}

export function junctionAlias(query: Select, { far }: Branch): string {
  return far ? `${query.alias}_via` : query.alias;
}

/** The same join, written to start from its other end. It leaves the class of both rows to the caller. */
export function reversed(hop: Hop): Hop {
  const { holder, target } = hop.reference;
  const start = hop.forward ? holder : target;
  return { ...hop, forward: !hop.forward, to: start.parentEntityMetadata ?? start };
}

/** A subquery over the rows that a branch of a link gives the row `from`. */
export function relatedRows(host: SqlHost, link: Link, branch: Branch, from: string): Select {
  const query = subQueryOver(host, branch.target);
  const inner = query.sqlHost();
  const condition = hopCondition(inner, branch.near, from, joinJunction(query, branch));
  return query.where(allOf([condition, firstOnly(inner, link, branch, from, query.alias)]));
}

/** The number of those rows. A member counts once, however often a junction repeats it. */
export function relatedCount(host: SqlHost, link: Link, branch: Branch, from: string): string {
  const [key, ...more] = branch.target.primaryColumns;
  if (link.kind === 'through' && branch.far && (!key || more.length > 0)) {
    const members = subQueryOver(host, branch.target);
    const links = subQueryOver(members.sqlHost(), branch.near.to);
    const inner = links.sqlHost();
    links.where(hopCondition(inner, branch.near, from, links.alias));
    links.andWhere(hopCondition(inner, reversed(branch.far), members.alias, links.alias));
    return subQuerySql(host, members.select('COUNT(*)').where(`EXISTS ${subQuerySql(inner, links.select('1'))}`));
  }
  const rows = relatedRows(host, link, branch, from);
  const counted = link.kind === 'through' && key ? `DISTINCT ${columnSql(host, rows.alias, key)}` : '*';
  return subQuerySql(host, rows.select(`COUNT(${counted})`));
}

/** For a link that picks one of several rows: `to` is that row. */
export function firstOnly(host: SqlHost, link: Link, branch: Branch, from: string, to: string): string | undefined {
  const liveFirst = host.withDeleted && keepsFormerOwners(link);
  if (!picksFirst(link) && !liveFirst) return undefined;
  const key = branch.target.primaryColumns;
  const query = subQueryOver(host, branch.target);
  query.where(hopCondition(query.sqlHost(), branch.near, from, query.alias));
  query.setFindOptions({ order: link.order as Row & object, loadEagerRelations: false });
  if (liveFirst) orderLiveFirst(query);
  breakTies(query);
  query.select(key.map((column) => columnSql(host, query.alias, column))).limit(1);
  return `(${key.map((column) => columnSql(host, to, column)).join(', ')}) = ${subQuerySql(host, query)}`;
}

/** Makes the order total, so that a join and a preload pick the same rows. */
export function breakTies(query: Select): void {
  const orderBys = { ...query.expressionMap.allOrderBys };
  const last = Object.values(orderBys).at(-1);
  const direction = (typeof last === 'object' ? last.order : last) ?? 'ASC';
  for (const column of query.expressionMap.mainAlias?.metadata.primaryColumns ?? []) {
    orderBys[`${query.alias}.${column.propertyPath}`] ??= direction;
  }
  query.expressionMap.orderBys = orderBys;
}
