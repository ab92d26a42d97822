import { queryRows, type Session } from '../load/session';
import { isBackReference } from '../entity/back-reference';
import { membersOf } from '../entity/baseline';
import { distinct, groupBy } from '../model/collections';
import { KeyCodec } from '../entity/key-codec';
import { conditionsKey } from '../model/associations/conditions';
import { backwardHop, type Hop } from '../model/associations/link';
import type { Model } from '../model/model';
import type { Column } from '../model/types';
import { breakTies, keepsFormerOwners, orderLiveFirst } from '../query/branch-sql';
import { columnSql, hopCondition } from '../query/hop-sql';
import { hasKey, savedKey } from '../query/key-sql';
import { createSelect } from '../query/select';
import type { RowMap } from '../entity/identity';
import { type EntitySubject, hasEntity, type Mode, type Subject } from './subject';
import { heldMember } from '../entity/held-target';

/** One of the rows that share a target. It has a subject if the call has reached it. */
interface Owner {
  readonly live: boolean;
  readonly subject?: Subject;
}

/**
 * Keeps a cascade off the former owners of a `@PolymorphicOne`, and off what only they lead to. Recovering one beside
 * the current owner would break the unique index, and soft-removing it again would make it the one deleted last.
 */
export async function spareFormerOwners(
  session: Session,
  mode: Mode,
  roots: readonly Subject[],
  subjects: readonly Subject[],
  subjectsByRow: RowMap<Subject>,
): Promise<void> {
  if (mode !== 'recover' && mode !== 'soft-remove') return;
  const { model } = session;
  const given = new Set(roots);
  const spared = new Set<Subject>();
  const slots = model.links.declared.filter(keepsFormerOwners).flatMap(({ branches }) => branches);
  for (const hop of distinctHops(slots.map(({ near }) => near))) {
    const { holder } = hop.reference;
    const reached = subjects
      .filter(hasEntity)
      .filter(({ metadata, databaseEntity }) => databaseEntity && model.catalog.overlaps(metadata, holder));
    const mayBeFormer = (each: Subject) =>
      !given.has(each) && holder.deleteDateColumn?.getEntityValue(each.databaseEntity ?? {}) !== null;
    if (!reached.some(mayBeFormer)) continue;
    for (const owners of await ownersByTarget(session, hop, reached)) {
      const [first] = owners;
      const current =
        first?.live || mode === 'soft-remove'
          ? first
          : (owners.find(({ subject }) => subject && given.has(subject)) ?? owners.find(({ subject }) => subject));
      for (const { subject, live } of owners) {
        if (subject && !live && subject !== current?.subject && !given.has(subject)) spared.add(subject);
      }
    }
  }
  if (spared.size === 0) return;
  const kept = reachedWithout(model, mode, roots, spared, subjectsByRow);
  for (const subject of subjects) if (!kept.has(subject)) subject.canBeRecovered = subject.canBeSoftRemoved = false;
}

/** One for each reference and its conditions, though several entities may inherit a slot. */
function distinctHops(hops: readonly Hop[]): Hop[] {
  return [...groupBy(hops, conditionsKey).values()].flatMap((alike) =>
    distinct(alike.flatMap(({ references }) => references)).map((each) => ({
      ...backwardHop(each),
      where: alike[0]?.where,
    })),
  );
}

/** For each target of these subjects all of its owners: the live one, then those that were deleted last. */
async function ownersByTarget(session: Session, hop: Hop, subjects: EntitySubject[]): Promise<Owner[][]> {
  const { holder, target, key } = hop.reference;
  const query = createSelect(session.model);
  query.from(holder.target, 'owner').withDeleted();
  const host = query.sqlHost();
  const keys = subjects.map(({ databaseEntity = {} }) => savedKey(holder.primaryColumns, databaseEntity, holder.name));
  query
    .innerJoin(target.target, 'target', hopCondition(host, hop, 'target', 'owner'))
    .innerJoin(holder.target, 'reached', hopCondition(host, hop, 'target', 'reached'))
    .where(hasKey(host, 'reached', holder.primaryColumns, keys))
    .select(columnSql(host, 'owner', holder.deleteDateColumn as Column), 'deleted');
  const readerOf = (alias: string, columns: readonly Column[]) => {
    const names = columns.map((_, at) => `${alias}_key_${at}`);
    columns.forEach((column, at) => query.addSelect(columnSql(host, alias, column), names[at]));
    return new KeyCodec(session.model.dialect, columns).rawReader(names);
  };
  const [ownerKey, targetKey] = [readerOf('owner', holder.primaryColumns), readerOf('target', key)];
  orderLiveFirst(query);
  breakTies(query);
  const rows = await queryRows(session, query.getQuery(), query.getParameters());
  const subjectKey = new KeyCodec(session.model.dialect, holder.primaryColumns).entityReader();
  const subjectsByKey = new Map(subjects.map((each) => [subjectKey(each.databaseEntity ?? {}), each]));
  return [...groupBy(rows, targetKey).values()].map((some) =>
    some.map((row) => ({ live: row.deleted === null, subject: subjectsByKey.get(ownerKey(row)) })),
  );
}

function reachedWithout(
  model: Model,
  mode: 'recover' | 'soft-remove',
  roots: readonly Subject[],
  spared: ReadonlySet<Subject>,
  subjectsByRow: RowMap<Subject>,
): Set<Subject> {
  const reached = new Set(roots);
  for (const subject of reached) {
    if (!hasEntity(subject)) continue;
    for (const link of model.links.of(subject.metadata).values()) {
      if (!link.cascade.has(mode) || isBackReference(link, subject.entity)) continue;
      for (const value of membersOf(link.get(subject.entity))) {
        const { entity, row } = heldMember(model, link, subject.entity, value);
        const next = subjectsByRow.get(entity, row);
        if (next && !spared.has(next)) reached.add(next);
      }
    }
  }
  return reached;
}
