import { storedValue } from '../entity/stored-value';
import type { CollectionOrder } from '../model/associations/link';
import type { Row } from '../model/types';
import { columnSql, subQueryOver, subQuerySql } from '../query/hop-sql';
import { hasKey } from '../query/key-sql';
import { completeOrder, sortSql, type SortTerm, sortTermsOf } from '../query/order-sql';
import type { SqlHost } from '../query/select';
import { type Batch, keysOf } from './parents';
import { followRoute } from './route';

/** The rows of one class, as a derived table. */
export interface Table {
  readonly sql: string;
  readonly keyNames: readonly string[];
  readonly idNames: readonly string[];
  /** The declared terms and those that break ties, over the table's own columns. */
  readonly terms: readonly SortTerm[];
  readonly ties: readonly SortTerm[];
}

export function keysAndTerms(
  host: SqlHost,
  batch: Batch,
  members: readonly Row[],
  order: CollectionOrder,
  part: number,
): Table {
  const { branch } = batch.route;
  const { primaryColumns } = branch.target;
  const query = subQueryOver(host, branch.target);
  query.setFindOptions({ order: order.members, loadEagerRelations: false } as object);
  const declared = sortTermsOf(query).length + order.via.length;
  completeOrder(query, branch, order);
  const terms = sortTermsOf(query);
  query.orderBy();
  const path = followRoute(query, batch.route, `polytype_keys_${part}`);
  const ids = members.map((row) => primaryColumns.map((column) => storedValue(column, row)));
  // The members are chosen already, deleted or not.
  query.withDeleted().andWhere(hasKey(query.sqlHost(), query.alias, primaryColumns, ids));
  query.setParameters(path.parameters(keysOf(batch))).select([]);
  const select = (stem: string, expressions: readonly string[]) =>
    expressions.map(
      (expression, at) => (query.addSelect(expression, `${stem}_${part}_${at}`), `${stem}_${part}_${at}`),
    );
  const keyNames = select('key', path.key);
  const idNames = select(
    'id',
    primaryColumns.map((column) => columnSql(host, query.alias, column)),
  );
  const names = select(
    'term',
    terms.map(({ expression }) => expression),
  );
  const named = terms.map((term, at) => ({
    ...term,
    expression: columnSql(host, `part_${part}`, names[at] as string),
  }));
  return {
    sql: subQuerySql(host, query),
    keyNames,
    idNames,
    terms: named.slice(0, declared),
    ties: named.slice(declared),
  };
}

/** The tables stand side by side, not in a union, so that the keys of each keep their types. */
export function orderedSql(host: SqlHost, tables: readonly Table[]): string {
  const { dialect } = host.model;
  const part = columnSql(host, 'parts', 'part');
  const numbers = tables.map((_, at) => `SELECT ${at} AS ${dialect.quote('part')}`).join(' UNION ALL ');
  const joins = tables.map(({ sql }, at) => `LEFT JOIN ${sql} ${dialect.quote(`part_${at}`)} ON ${part} = ${at}`);
  const terms = (tables[0]?.terms ?? []).map((term, at) => {
    const expressions = tables.map(({ terms }) => terms[at]?.expression);
    return sortSql(tables.length > 1 ? { ...term, expression: `COALESCE(${expressions.join(', ')})` } : term);
  });
  const selected = tables
    .flatMap(({ keyNames, idNames }) => [...keyNames, ...idNames])
    .map((name) => dialect.quote(name));
  const order = [...terms, part, ...tables.flatMap(({ ties }) => ties.map(sortSql))];
  return (
    `SELECT ${part}, ${selected.join(', ')} FROM (${numbers}) ${dialect.quote('parts')} ${joins.join(' ')} ` +
    `ORDER BY ${order.join(', ')}`
  );
}
