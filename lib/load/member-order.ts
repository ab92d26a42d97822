// Members that several statements or a join have read are in no common order. Only the database knows its collations,
// so one more statement reads their keys in the order that the collection declares.
import { heldEntity } from '../entity/held-target';
import { KeyCodec, type MapKey } from '../entity/key-codec';
import { storedValue } from '../entity/stored-value';
import type { CollectionOrder, Link } from '../model/associations/link';
import { append, entryOf } from '../model/collections';
import type { Row } from '../model/types';
import { columnSql, subQueryOver, subQuerySql } from '../query/hop-sql';
import { hasKey } from '../query/key-sql';
import { completeOrder, sortSql, type SortTerm, sortTermsOf } from '../query/order-sql';
import { createSelect, type SqlHost } from '../query/select';
import { type Batch, Batches, forEachParent, keysOf } from './parents';
import { followRoute } from './route';
import { queryRows, type Session } from './session';

/** Sorts, in place, the arrays that hold the members of each parent. One that has left since it was read goes last. */
export async function sortMembers(
  session: Session,
  link: Link,
  membersByParent: ReadonlyMap<Row, Row[]>,
  withDeleted: boolean,
): Promise<void> {
  const { model } = session;
  const lists = new Map([...membersByParent].filter(([, members]) => members.length > 1));
  const { sorting } = link;
  if (!sorting || lists.size === 0) return;
  const batches = new Batches(model);
  batches.add(link, [...lists.keys()]);
  const membersIn = ({ route }: Batch, parent: Row) =>
    (lists.get(parent) ?? []).filter((row) =>
      model.catalog.overlaps(heldEntity(model, link, parent, row) ?? route.branch.target, route.branch.target),
    );
  const parts = batches
    .all()
    .map((batch) => ({ batch, members: [...lists.keys()].flatMap((parent) => membersIn(batch, parent)) }))
    .filter(({ members }) => members.length > 0);
  if (parts.length === 0) return;

  const root = createSelect(model);
  if (withDeleted) root.withDeleted();
  const tables = parts.map(({ batch, members }, at) => keysAndTerms(root.sqlHost(), batch, members, sorting, at));
  const rows = await queryRows(session, orderedSql(root.sqlHost(), tables), root.getParameters());

  const ranksByParent = new Map<Row, Map<Row, number>>();
  parts.forEach(({ batch }, at) => {
    const { keyNames, idNames } = tables[at] as Table;
    const codec = new KeyCodec(model.dialect, batch.route.branch.target.primaryColumns);
    const [parentOf, idOf, ownId] = [batch.codec.rawReader(keyNames), codec.rawReader(idNames), codec.entityReader()];
    const idsByPlace = new Map<number | undefined, [unknown, number][]>();
    rows.forEach((row, rank) => {
      if (Number(row.part) === at)
        append(idsByPlace, batch.placesByKey.get(parentOf(row) as MapKey), [idOf(row), rank]);
    });
    for (const part of batch.parts) {
      forEachParent(part, (parent, place) => {
        // A member that the junction repeats stands where its first row does.
        const ranksById = new Map(idsByPlace.get(place)?.toReversed());
        const ranks = entryOf(ranksByParent, parent, () => new Map<Row, number>());
        for (const member of membersIn(batch, parent)) ranks.set(member, ranksById.get(ownId(member)) ?? rows.length);
      });
    }
  });
  for (const [parent, ranks] of ranksByParent) {
    lists.get(parent)?.sort((one, other) => (ranks.get(one) ?? rows.length) - (ranks.get(other) ?? rows.length));
  }
}

/** The rows of one class, as a derived table. */
interface Table {
  readonly sql: string;
  readonly keyNames: readonly string[];
  readonly idNames: readonly string[];
  /** The declared terms and those that break ties, over the table's own columns. */
  readonly terms: readonly SortTerm[];
  readonly ties: readonly SortTerm[];
}

function keysAndTerms(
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
function orderedSql(host: SqlHost, tables: readonly Table[]): string {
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
