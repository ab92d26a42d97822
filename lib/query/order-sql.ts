import type { Branch, CollectionOrder, OrderTerm } from '../model/associations/link';
import { breakTies, junctionAlias } from './branch-sql';
import { columnSql } from './hop-sql';
import type { Select } from './select';

export type SortTerm = Omit<OrderTerm, 'column'> & { readonly expression: string };

/** Completes the order of a query that has `order.members` as its find option: by the junction, then by primary key. */
export function completeOrder(query: Select, branch: Branch, { via, viaAt }: CollectionOrder): void {
  const host = query.sqlHost();
  const terms = via.map(({ column, order, nulls }) => [
    columnSql(host, junctionAlias(query, branch), column),
    nulls ? { order, nulls } : order,
  ]);
  const map = query.expressionMap;
  map.orderBys = Object.fromEntries(Object.entries(map.orderBys).toSpliced(viaAt, 0, ...(terms as never[])));
  breakTies(query);
}

export function sortTermsOf(query: Select): SortTerm[] {
  return Object.entries(query.expressionMap.orderBys).map(([expression, way]) =>
    typeof way === 'string' ? { expression, order: way } : { expression, ...way },
  );
}

export function sortSql({ expression, order, nulls }: SortTerm): string {
  return nulls ? `${expression} ${order} ${nulls}` : `${expression} ${order}`;
}
