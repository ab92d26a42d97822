import type { EntityMetadata } from 'typeorm';
import { distinct, entryOf } from '../model/collections';
import { keyKindOf } from '../model/key-kind';
import { conditionsKey } from '../model/associations/conditions';
import type { Branch, Link } from '../model/associations/link';
import type { Model } from '../model/model';
import type { Column } from '../model/types';
import { joinJunction, keepsFormerOwners, orderLiveFirst, picksFirst } from '../query/branch-sql';
import { allOf, anyOf, childCondition, columnSql, holderSide, hopCondition, whereCondition } from '../query/hop-sql';
import { keyList } from '../query/key-list';
import type { Select } from '../query/select';

/** How one statement finds the rows of a branch for many parents. Branches that can share a statement share a route. */
export interface Route {
  readonly link: Link;
  readonly branch: Branch;
  /**
   * Set where the statement starts from the parents' own rows, found by primary key: when the parents in hand lack
   * the values to match, or only the database can tell which values are equal.
   */
  readonly ownRow?: EntityMetadata;
  /** The columns whose kinds of values tell the parents apart. */
  readonly key: readonly Column[];
}

interface Routes {
  readonly idsByPart: Map<object | string, number>;
  readonly routesBySignature: Map<string, Route>;
}

const routesByModel = new WeakMap<Model, Routes>();

const routesByBranch = [new WeakMap<Branch, Route>(), new WeakMap<Branch, Route>()] as const;

export function routeOf(model: Model, link: Link, branch: Branch, fromOwnRow: boolean): Route {
  return entryOf(routesByBranch[fromOwnRow ? 1 : 0], branch, () => sharedRoute(model, link, branch, fromOwnRow));
}

function sharedRoute(model: Model, link: Link, branch: Branch, fromOwnRow: boolean): Route {
  const routes = entryOf(routesByModel, model, () => ({ idsByPart: new Map(), routesBySignature: new Map() }));
  const { forward, reference } = branch.near;
  const ownRow = fromOwnRow ? link.entity : undefined;
  const narrowId = !forward && !reference.guard && reference.columns.every((each) => keyKindOf(each) === 'integer');
  const key = ownRow?.primaryColumns ?? (narrowId ? reference.columns : reference.key);
  const way = forward && !ownRow ? key : [...branch.near.references, ...(branch.far?.references ?? [])];
  const pick = picksFirst(link) ? (link.order ?? link) : keepsFormerOwners(link) ? orderLiveFirst : undefined;
  const parts = [branch.target, ownRow, pick, link.sorting?.declared, conditionsKey(branch.near), ...way];
  const ids = parts.map((part) => part && entryOf(routes.idsByPart, part, () => routes.idsByPart.size));
  return entryOf(routes.routesBySignature, ids.join(), () => ({ link, branch, ownRow, key }));
}

export interface RouteSql {
  /** The parent's key, as each row of the query has it. */
  readonly key: readonly string[];
  /** Where those are columns of the target itself. */
  readonly ownKey?: readonly Column[];
  /** The parameters that limit the query to these parents. */
  parameters(keys: readonly (readonly unknown[])[]): Record<string, unknown>;
}

/** Limits a query over the route's target to the rows of a list of parents. */
export function followRoute(query: Select, { branch, ownRow, key }: Route, name: string): RouteSql {
  const host = query.sqlHost();
  const hop = branch.near;
  const near = joinJunction(query, branch);
  const nearKind = near === query.alias ? undefined : childCondition(host, hop.to, near);
  if (ownRow || hop.forward) {
    const alias = ownRow ? joinOwnRow(query, ownRow, branch, near) : near;
    const list = keyList(host.model, key, name);
    const expressions = key.map((column) => columnSql(host, alias, column));
    query.andWhere(allOf([nearKind, list.sql(expressions)]));
    return { key: expressions, ownKey: ownRow ? undefined : key, parameters: (keys) => list.parameters(keys) };
  }
  const sides = hop.references.map((reference) => holderSide(host, reference, near));
  const list = keyList(host.model, sides[0]?.columns ?? key, name);
  const pointing = anyOf(sides.map((side) => allOf([side.condition, list.sql(side.expressions)])));
  query.andWhere(allOf([nearKind, pointing, whereCondition(host, hop, near)]));
  const expressions = key.map((_, at) => distinct(sides.map((side) => side.expressions[at])));
  const single = near === query.alias && distinct(hop.references.map(({ columns }) => columns.at(-1))).length === 1;
  return {
    key: expressions.map((each) => (each.length > 1 ? `COALESCE(${each.join(', ')})` : each.join())),
    ownKey: single ? hop.reference.columns : undefined,
    parameters: (keys) => list.parameters(keys),
  };
}

function joinOwnRow(query: Select, entity: EntityMetadata, { near: hop }: Branch, near: string): string {
  const alias = `${query.alias}_own`;
  const host = query.sqlHost();
  // The parents are few and the rows to find many, so the join is written in the direction that it runs.
  const condition = hopCondition(host, hop, alias, near);
  // A parent in hand may itself be soft-deleted.
  query.withDeleted().innerJoin(entity.target, alias, condition);
  query.expressionMap.withDeleted = host.withDeleted;
  return alias;
}
