import { InvalidArgumentError } from '../errors';
import { fetchBatches, type Fetched } from '../load/fetch';
import { Batches, forEachParent } from '../load/parents';
import type { Session } from '../load/session';
import { lacksItsKey } from '../entity/baseline';
import { append, groupBy } from '../model/collections';
import type { BranchOf, Link } from '../model/associations/link';
import { refuseUnseenReplacement } from '../model/associations/twin-slots';
import { keyColumnsOf, type Member, memberOf } from '../entity/member';
import { findMemberBaseline, type MemberBaseline, rememberMembers } from '../entity/member-baseline';
import type { Model } from '../model/model';
import { type Row, toArray } from '../model/types';
import { show } from '../model/wording';
import { memberTest } from '../entity/identity';
import { type HoldingLink, isInverse, type Membership } from './membership-sql';
import { columnValues, pointerTo, referenceTo } from './pointer';
import { sparingUnseen } from './siblings';
import { syncMember } from './sync-owner';
import type { EntitySubject } from './subject';
import { valueSet } from './join-columns';

type Held = Member<HoldingLink>;

/** What saving a parent does to one of its inverse or through properties. */
export interface CollectionChange {
  readonly link: HoldingLink;
  readonly parent: Row;
  readonly added: readonly Held[];
  readonly removed: readonly Held[];
  /** Takes the saved state as the new baseline. `detached` are those of `removed` that went to no other parent. */
  remember(detached: readonly Held[]): void;
}

interface Edit {
  readonly link: HoldingLink;
  readonly subject: EntitySubject;
  readonly members: readonly Held[];
  readonly baseline: MemberBaseline | undefined;
  /** Those that the baseline has ever seen. */
  readonly known: readonly Held[];
  /** It was assigned, and stands for the whole collection. Otherwise only rows that it has held can leave it. */
  readonly replaces: boolean;
}

/** Compares the collections that the program changed with the database, in one statement for each. */
export async function collectionChanges(
  session: Session,
  subjects: readonly EntitySubject[],
): Promise<CollectionChange[]> {
  const edits = subjects.flatMap((subject) =>
    session.model.links.declaredOn(subject.metadata).flatMap((link) => editOf(session.model, link, subject) ?? []),
  );
  const editsByLink = [...groupBy(edits, (edit) => edit.link)];
  const stored = await storedMembersOfAll(
    session,
    editsByLink.map(([link, some]) => ({
      link,
      parents: some.filter(({ subject }) => !subject.mustBeInserted).map(({ subject }) => subject.entity),
    })),
  );
  return editsByLink.flatMap(([, some], at) =>
    some.map((edit) => changeOf(session.model, edit, stored[at]?.get(edit.subject.entity) ?? [])),
  );
}

function editOf(model: Model, link: Link, subject: EntitySubject): Edit | undefined {
  const value = link.get(subject.entity);
  if (value === undefined || (link.kind !== 'inverse' && link.kind !== 'through')) return undefined;
  if (value !== null && Array.isArray(value) !== link.many) {
    throw new InvalidArgumentError(
      `${link.label} holds ${show(value)}. It takes ${link.many ? 'an array' : 'one entity'}.`,
    );
  }
  const values = value === null ? [] : toArray(value);
  const baseline = subject.mustBeInserted ? undefined : findMemberBaseline(link, subject.entity);
  const untouched = (rows: readonly Row[]) =>
    rows.length === values.length && rows.every((row, at) => row === values[at]);
  const replaces = !baseline || (!baseline.partial && baseline.value !== value);
  if (!replaces && untouched(baseline.loaded) && baseline.known.length === values.length) return undefined;
  const members = values.map((each) => memberOf(model, link, each));
  const known = (baseline?.known ?? []).map((row) => memberOf(model, link, row));
  const keyless = [...members, ...known].find(({ entity, row }) => lacksItsKey(entity, row));
  if (!keyless) return { link, subject, baseline, replaces, members, known };
  throw new InvalidArgumentError(
    `${link.label} has changed, but its rows were selected without their key. Select the primary key of ${keyless.entity.name} too.`,
  );
}

function changeOf(
  model: Model,
  { link, subject, members, baseline, known, replaces }: Edit,
  stored: readonly Held[],
): CollectionChange {
  const [isMember, isStored, isKnown] = [
    memberTest(model, members),
    memberTest(model, stored),
    memberTest(model, [...known, ...formerRows(model, { link, parent: subject.entity, members: known }, members)]),
  ];
  const loaded = new Set(baseline?.loaded);
  const added = members.filter((member) => !isStored(member) && !loaded.has(member.row));
  // The one owner of a to-one property makes way for a new one, even if it was soft-deleted and so never seen.
  const mayLeave = (member: Member) =>
    (!link.many && added.length > 0) ||
    isKnown(member) ||
    (replaces && !member.entity.deleteDateColumn?.getEntityValue(member.row));
  const isSoftDeletedOrphan = ({ entity, row, branch: { near, far } }: Member) =>
    !far &&
    near.reference.association?.orphanedRowAction === 'soft-delete' &&
    Boolean(entity.deleteDateColumn?.getEntityValue(row));
  // An ordered `@PolymorphicOne` never detaches other owners.
  const absent = link.order
    ? []
    : stored.filter((member) => !isMember(member) && mayLeave(member) && !isSoftDeletedOrphan(member));
  const removed = sparingUnseen(model, { link, parent: subject.entity, members: absent }, isKnown);
  // Deleted earlier, a row shows in neither property.
  const isUnseen = (member: Member) => !isKnown(member) && !member.entity.deleteDateColumn?.getEntityValue(member.row);
  if (!link.many && removed.some(isUnseen)) refuseUnseenReplacement(model, link);
  const remember = (detached: readonly Held[]) => {
    const rows = (list: readonly Held[]) => list.map(({ row }) => row);
    const gone = known.filter((member) => !isMember(member));
    rememberMembers(link, subject.entity, {
      partial: baseline?.partial ?? false,
      loaded: rows(members).filter((row) => loaded.has(row)),
      // Those that are gone too, so that a retry after a rollback detaches them again.
      known: rows([...members, ...gone, ...removed.filter((member) => !isKnown(member))]),
    });
    const left = { link, parent: subject.entity, members: gone.filter(memberTest(model, detached)) };
    for (const member of isInverse(left) ? left.members : []) {
      const target = member.branch.near.reference;
      if (target.association.nullable && target.association.orphanedRowAction === 'nullify')
        syncMember(model, member, target, null);
    }
  };
  return { link, parent: subject.entity, added, removed, remember };
}

/** An owner whose key holds its association gets another key from its new parent. These are the rows that it leaves. */
function formerRows(model: Model, known: Membership, members: readonly Held[]): Held[] {
  if (!isInverse(known)) return [];
  const held = new Set(members.map(({ row }) => row));
  return known.members.flatMap((member) => {
    const { reference, references } = member.branch.near;
    const keyed = reference.association.columns.some(({ isPrimary }) => isPrimary);
    const row = keyed && !held.has(member.row) ? member.entity.getEntityIdMap(member.row) : undefined;
    if (!row) return [];
    const target = referenceTo(model, references, known.link.entity, known.link.label);
    return [{ ...member, row: valueSet(columnValues(target.association, pointerTo(target, known.parent)), row) }];
  });
}

/** The members that the database has for each parent, soft-deleted ones too, with little more than their keys. */
export async function storedMembers<L extends HoldingLink>(
  session: Session,
  link: L,
  parents: readonly Row[],
): Promise<Map<Row, Member<L>[]>> {
  return (await storedMembersOfAll(session, [{ link, parents }]))[0] as Map<Row, Member<L>[]>;
}

/** The same for several properties, in one round trip. */
async function storedMembersOfAll<L extends HoldingLink>(
  session: Session,
  asked: readonly { link: L; parents: readonly Row[] }[],
): Promise<Map<Row, Member<L>[]>[]> {
  const answers = asked.map((each) => ({ ...each, membersByParent: new Map<Row, Member<L>[]>() }));
  const wanted = answers.flatMap(({ link, parents, membersByParent }) => {
    const batches = new Batches(session.model);
    batches.add(link, parents);
    return batches.all().map((batch) => {
      const { target, near, far } = batch.route.branch;
      const branch: BranchOf<L> =
        link.branches.find((each) => each.target === target) ?? (batch.route.branch as BranchOf<L>);
      const needed = [...keyColumnsOf(branch), ...toArray(target.deleteDateColumn ?? [])];
      const select = target.primaryColumns[0]?.createValueMap(true) as Row;
      // A soft-deleted junction row is no link, so that adding its member again restores it.
      const withDeleted = !(far && near.to.deleteDateColumn);
      return { batch, options: { scope: { select }, withDeleted, needed }, branch, membersByParent };
    });
  });
  const fetched = await fetchBatches(session, wanted);
  wanted.forEach(({ batch, branch, membersByParent }, at) => {
    const { byPlace } = fetched[at] as Fetched;
    const entity = batch.route.branch.target;
    for (const part of batch.parts) {
      forEachParent(part, (parent, place) => {
        for (const row of byPlace.all(place)) append(membersByParent, parent, { row, entity, branch });
      });
    }
  });
  return answers.map(({ membersByParent }) => membersByParent);
}
