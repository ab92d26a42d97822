import type { ObjectLiteral, SelectQueryBuilder } from 'typeorm';
import type { Group } from '../../load/group';
import { sortMembers } from '../../load/member-order';
import type { Session } from '../../load/session';
import type { Link } from '../../model/associations/link';
import { append, groupBy } from '../../model/collections';
import type { Row } from '../../model/types';
import type { Join } from './join-builder';
import { orderTest } from './marked-join-builder';

type ExpressionMap = SelectQueryBuilder<ObjectLiteral>['expressionMap'];

/** A collection with an `order` that joins fill. */
export interface OrderedJoin {
  readonly link: Link;
  readonly parentAlias: string;
  /** Those of the members and of their parent, which must all read their keys. */
  readonly aliases: readonly string[];
}

/**
 * The joined collections that are to get their declared order: those that the query itself does not order by. In the
 * query's own ORDER BY, that order would rearrange the parents, and spoil `take` and `skip`.
 */
export function orderedJoins(map: ExpressionMap): OrderedJoin[] {
  const joins = (map.joinAttributes as Join[]).filter((join) => join.polytype?.fills?.link.sorting && join.isSelected);
  if (joins.length === 0) return [];
  const isOrderedBy = orderTest(map);
  return [...groupBy(joins, (join) => join.polytype?.union ?? join.alias.name)].flatMap(([given, branches]) => {
    const { after, fills } = branches[0]?.polytype ?? {};
    if (!fills) return [];
    const { link, parentAlias } = fills;
    const own = branches.map(({ alias }) => alias.name);
    const named = [given, ...own, ...(after === parentAlias ? [] : [after])];
    return named.some((alias) => alias !== undefined && isOrderedBy(alias))
      ? []
      : [{ link, parentAlias, aliases: [parentAlias, ...own] }];
  });
}

export async function sortJoined(
  session: Session,
  map: ExpressionMap,
  groupsAt: (alias: string) => readonly Group[],
): Promise<void> {
  for (const { link, parentAlias } of orderedJoins(map)) {
    const parentsByLink = new Map<Link, Row[]>();
    for (const { entity, rows } of groupsAt(parentAlias)) {
      const own = session.model.links.of(entity).get(link.path);
      if (own) for (const row of rows) append(parentsByLink, own, row);
    }
    for (const [own, parents] of parentsByLink) await sortMembers(session, own, parents, map.withDeleted);
  }
}
