import type { EntityMetadata, SelectQueryBuilder } from 'typeorm';
import { ONLY_DUPLICATES } from '../dialect/queries';
import type { Session } from '../load/session';
import { chunks } from '../model/collections';
import { KeyCodec } from '../entity/key-codec';
import type { Reference, ThroughLink } from '../model/associations/link';
import type { Member } from '../entity/member';
import type { Column, Row } from '../model/types';
import { savedKey } from '../query/key-sql';
import { valueSet } from './join-columns';
import { isAttached, PARENTS_PER_STATEMENT, type Part as AnyPart } from './membership-sql';
import { distinctLinks, missingLinks, refusesRepeats, selectFrom } from './missing-links';
import { referenceTo, referenceValues } from './pointer';
import { broadcast, isHeard, type RowEvent } from './row-events';
import { conditionValues } from './slot-values';

/** Keeps one statement well within every driver's limit on parameters. */
const VALUES_PER_INSERT = 20_000;

type Part = AnyPart<ThroughLink>;
type Query = SelectQueryBuilder<Row>;

/** Adds the rows of one junction. A link that exists is left as it is. */
export async function addLinks(
  session: Session,
  junction: EntityMetadata,
  given: readonly Part[],
  listeners: boolean,
): Promise<void> {
  const { model, runner } = session;
  const wanted = distinctLinks(model, given);
  const unguarded = wanted.filter((part) => !refusesRepeats(model, part));
  const parts = [
    ...wanted.filter((part) => refusesRepeats(model, part)),
    ...(await missingLinks(session, junction, unguarded)),
  ];
  if (parts.length === 0) return;
  const rowsByMember = new Map(
    parts.flatMap((part) => part.members.map((member) => [member, junctionRow(session, junction, part, member)])),
  );
  const insert = async (some: readonly Part[], ignoring: boolean): Promise<void> => {
    const rows = some.flatMap(({ members }) => members.map((member) => rowsByMember.get(member) as Row));
    for (const chunk of chunks(rows, Math.ceil(VALUES_PER_INSERT / junction.columns.length))) {
      const query = runner.manager.createQueryBuilder().insert().into(junction.target).values(chunk);
      await query
        .orIgnore(ignoring && ONLY_DUPLICATES)
        .updateEntity(false)
        .callListeners(false)
        .execute();
    }
  };
  const events = (idsByMember?: Map<Member, Row>): RowEvent[] =>
    [...rowsByMember].map(([member, row]) => ({
      operation: 'Insert',
      entity: junction,
      row,
      id: idsByMember?.get(member),
    }));

  if (listeners) await broadcast(runner, 'Before', events());
  await insert(parts, true);
  // The insert passes over any conflict, but only one with the same link may be passed over.
  let missing = await missingLinks(session, junction, parts);
  if (missing.length > 0 && junction.deleteDateColumn) {
    for (const chunk of chunks(missing, PARENTS_PER_STATEMENT)) {
      const query = runner.manager.createQueryBuilder().restore().from(junction.target).callListeners(false);
      await query.where(isAttached(query, chunk)).execute();
    }
    missing = await missingLinks(session, junction, missing);
  }
  // This time the database says what is wrong.
  await insert(missing, false);
  if (!listeners) return;
  const idsByMember = isHeard(runner, 'afterInsert') ? await linkIds(session, junction, parts) : undefined;
  await broadcast(runner, 'After', events(idsByMember));
}

/** The primary keys of the junction's rows that meet a condition, with the raw values of `also`. */
export async function junctionIds(
  session: Session,
  junction: EntityMetadata,
  where: (query: Query) => string,
  also: readonly Column[] = [],
): Promise<{ id: Row; raw: Row }[]> {
  const query = selectFrom(session, junction).select([]).withDeleted();
  const select = (columns: readonly Column[], prefix: string): void =>
    columns.forEach(({ databaseName }, at) =>
      query.addSelect(`${query.escape(query.alias)}.${query.escape(databaseName)}`, prefix + at),
    );
  select(junction.primaryColumns, 'id_');
  select(also, 'also_');
  const { driver } = session.model.dataSource;
  return (await query.where(where(query)).getRawMany<Row>()).map((raw) => {
    const id = valueSet(
      junction.primaryColumns.map((column, at) => [column, driver.prepareHydratedValue(raw[`id_${at}`], column)]),
    );
    return { id: junction.getEntityIdMap(id) as Row, raw };
  });
}

async function linkIds(session: Session, junction: EntityMetadata, parts: readonly Part[]): Promise<Map<Member, Row>> {
  const idsByMember = new Map<Member, Row>();
  for (const part of parts) {
    const { key, columns } = part.branch.far.reference;
    const codec = new KeyCodec(session.model.dialect, key);
    const [inRow, inMember] = [codec.rawReader(key.map((_, at) => `also_${at}`)), codec.entityReader()];
    const found = await junctionIds(session, junction, (query) => isAttached(query, [part]), columns);
    const idsByKey = new Map(found.map(({ id, raw }) => [inRow(raw), id]));
    for (const member of part.members) idsByMember.set(member, idsByKey.get(inMember(member.row)) as Row);
  }
  return idsByMember;
}

function junctionRow({ model, runner }: Session, junction: EntityMetadata, part: Part, member: Member): Row {
  const row = junction.create(runner, { fromDeserializer: true }) as Row;
  const ends: [Reference, Row][] = [
    [referenceTo(model, part.branch.near.references, part.link.entity, part.link.label), part.parent],
    [part.branch.far.reference, member.row],
  ];
  for (const [reference, end] of ends) {
    const key = savedKey(reference.key, end, part.link.label);
    valueSet(referenceValues(reference, key), row);
  }
  return valueSet(conditionValues(part.branch.near), row);
}
