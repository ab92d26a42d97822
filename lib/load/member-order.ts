// Members that several statements or a join have read are in no common order. Only the database knows its collations,
// so one more statement reads their keys in the order that the collection declares.
import { heldEntity } from '../entity/held-target';
import { KeyCodec, type MapKey } from '../entity/key-codec';
import { findMemberBaseline, rememberLoaded } from '../entity/member-baseline';
import type { Link } from '../model/associations/link';
import { append, entryOf } from '../model/collections';
import type { Row } from '../model/types';
import { createSelect } from '../query/select';
import { keysAndTerms, orderedSql, type Table } from './member-order-sql';
import { type Batch, Batches, forEachParent } from './parents';
import { queryRows, type Session } from './session';

/** Sorts a collection that was just loaded onto these parents. A member that has left it since goes last. */
export async function sortMembers(
  session: Session,
  link: Link,
  parents: readonly Row[],
  withDeleted: boolean,
): Promise<void> {
  const lists = new Map(parents.map((parent) => [parent, (link.get(parent) ?? []) as Row[]]));
  for (const [parent, members] of lists) if (!(members.length > 1)) lists.delete(parent);
  try {
    await sortLists(session, link, lists, withDeleted);
  } catch (error) {
    // A failed statement leaves no property looking loaded.
    for (const parent of lists.keys()) link.set(parent, undefined);
    throw error;
  }
  for (const parent of lists.keys()) rememberLoaded(link, [parent], findMemberBaseline(link, parent)?.partial ?? true);
}

async function sortLists(session: Session, link: Link, lists: Map<Row, Row[]>, withDeleted: boolean): Promise<void> {
  const { model } = session;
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
