import type { SaveOptions } from 'typeorm';
import { ConflictingChangeError, UnsavedTargetError } from '../errors';
import type { Session } from '../load/session';
import { notesOf } from '../entity/baseline';
import { entryOf } from '../model/collections';
import type { AssociationTarget, InverseLink } from '../model/associations/link';
import { keyColumnsOf, type Member } from '../entity/member';
import { storedValue } from '../entity/stored-value';
import type { Row } from '../model/types';
import { type CollectionChange, collectionChanges } from './collection-changes';
import { RowMap } from '../entity/identity';
import { eventsOfSave } from './member-events';
import { attach, checkSameScope, detach, orphanAction, type Told } from './membership';
import { isInverse, type Membership } from './membership-sql';
import { OwnerPlan } from './owner-plan';
import { pointerInColumns, pointerTo, referenceTo, samePointer } from './pointer';
import type { RowEvent } from './row-events';
import { dropFromSiblings, forgiveInSiblings } from './siblings';
import { SlotPlan } from './slot-plan';
import { followMovedOwners } from './stale-slots';
import { type EntitySubject, hasEntity, isWritten, type Subject } from './subject';
import { mergeTwins } from './twins';

/** All that one `save` does beyond TypeORM's own inserts and updates. Making it checks everything and writes nothing. */
export class SavePlan {
  private readonly joining: Membership[] = [];
  private readonly leaving = new Map<CollectionChange, Membership>();
  private readonly parentsByMemberByPath = new Map<string | undefined, RowMap<Row>>();

  private constructor(
    private readonly session: Session,
    private readonly subjects: readonly EntitySubject[],
    private readonly subjectsByRow: RowMap<Subject>,
    private readonly changes: readonly CollectionChange[],
    readonly owners: OwnerPlan,
    private readonly slots: SlotPlan,
    private readonly reload: boolean,
    private readonly told: Told,
  ) {}

  static async of(
    session: Session,
    all: readonly Subject[],
    subjectsByRow: RowMap<Subject>,
    options: SaveOptions,
  ): Promise<SavePlan> {
    const reload = options.reload !== false;
    const told = options.listeners === false ? 'nothing' : 'rows';
    const subjects = all.filter(hasEntity).filter(isWritten);
    // As in TypeORM, a stored entity that a cascade may only insert still has its collections saved.
    const parents = all.filter(hasEntity).filter((subject) => isWritten(subject) || subject.databaseEntity);
    mergeTwins(session.model, parents, subjectsByRow);
    followMovedOwners(session.model, parents, subjectsByRow);
    const changes = await collectionChanges(session, parents);
    const owners = new OwnerPlan(session.model, subjects, reload);
    const slots = new SlotPlan(session, subjectsByRow);
    const plan = new SavePlan(session, subjects, subjectsByRow, changes, owners, slots, reload, told);
    for (const change of changes) plan.planJoining(change);
    owners.resolve();
    for (const change of changes) plan.planLeaving(change);
    slots.finish();
    return plan;
  }

  get hasWork(): boolean {
    return this.joining.length > 0 || this.leaving.size > 0;
  }

  /** Goes first, so that a replaced to-one owner has made way for the new one. */
  async detach(): Promise<void> {
    await detach(this.session, [...this.leaving.values()], orphanAction, this.told);
    await this.slots.vacate();
  }

  /** Goes last, when every entity has its key. */
  async attach(): Promise<void> {
    await attach(this.session, this.joining, this.told);
    await this.slots.unpark();
  }

  events(): Promise<RowEvent[]> {
    return eventsOfSave(this.session, this.joining, [...this.leaving.values()]);
  }

  remember(): void {
    for (const change of this.changes) change.remember(this.leaving.get(change)?.members ?? []);
    this.slots.remember();
    const { model } = this.session;
    for (const { link, parent, added } of this.changes) forgiveInSiblings(model, { link, parent, members: added });
    for (const { link, parent, members } of this.leaving.values()) {
      const stays = ({ branch: { near, far } }: Member) =>
        !far && near.reference.association?.orphanedRowAction === 'disable';
      dropFromSiblings(model, { link, parent, members: members.filter((member) => !stays(member)) });
    }
    for (const { metadata, entity } of this.subjects) {
      if (typeof metadata.target !== 'function') notesOf(entity).entity = metadata;
    }
  }

  private planJoining({ link, parent, added }: CollectionChange): void {
    const joining = { link, parent, members: added };
    checkSameScope(this.session.model, joining);
    if (isInverse(joining)) this.slots.join(joining);
    const members = isInverse(joining) ? joining.members.filter((member) => !this.claim(joining, member)) : added;
    for (const member of members) this.checkKeys(joining, member);
    if (members.length > 0) this.joining.push({ link, parent, members });
  }

  /** Has the owner's own insert or update point it at the parent. False if this save writes no such thing. */
  private claim({ link, parent }: Membership<InverseLink>, member: Member<InverseLink>): boolean {
    const near = referenceTo(this.session.model, member.branch.near.references, link.entity, link.label);
    this.checkOneParent(member, parent, near);
    const subject = this.subjectsByRow.get(member.entity, member.row);
    if (!subject || !isWritten(subject)) return false;
    const { path } = near.association;
    const association = this.session.model.links.associationsOf(subject.metadata).find((each) => each.path === path);
    const target = referenceTo(this.session.model, association?.targets ?? [], link.entity, link.label);
    this.owners.claim(subject, path, { by: link.label, pointer: pointerTo(target, parent, true) });
    return true;
  }

  private checkKeys({ link, parent }: Membership, { entity, row, branch }: Member): void {
    const near = referenceTo(this.session.model, branch.near.references, link.entity, link.label);
    const keyed = (each: Row, key: typeof near.key) =>
      key.every((column) => (storedValue(column, each) ?? null) !== null);
    const inserted = this.reload && this.subjectsByRow.get(entity, row)?.mustBeInserted;
    if ((this.reload || keyed(parent, near.key)) && (inserted || keyed(row, keyColumnsOf(branch)))) return;
    throw new UnsavedTargetError(
      `${link.label} needs the keys of both the ${link.entity.name} and the ${entity.name}. ` +
        (this.reload ? `Save the ${entity.name} first, or add cascade: ['insert'].` : `Remove reload: false.`),
    );
  }

  private checkOneParent(member: Member, parent: Row, { association }: AssociationTarget): void {
    const parentsByMember = entryOf(this.parentsByMemberByPath, association.path, () => new RowMap(this.session.model));
    if ((parentsByMember.get(member.entity, member.row) ?? parent) !== parent) {
      throw new ConflictingChangeError(
        `One ${member.entity.name} was added to two parents, but ${association.label} points at only one. Add it to one.`,
      );
    }
    parentsByMember.set(member.entity, member.row, parent);
  }

  private planLeaving(change: CollectionChange): void {
    const { link, parent, added, removed } = change;
    const leaving = { link, parent, members: removed };
    const orphans = isInverse(leaving) ? this.orphansAmong(leaving, added.length > 0) : undefined;
    for (const { branch } of orphans ?? []) orphanAction(link, branch.near.reference.association);
    const members = orphans ?? removed;
    if (members.length > 0) this.leaving.set(change, { link, parent, members });
  }

  private orphansAmong({ link, parent, members }: Membership<InverseLink>, replaced: boolean): Member<InverseLink>[] {
    const moving = new Set(
      members.filter((each) => this.slots.leavesByColumns(each) || this.movesElsewhere(each, parent)),
    );
    for (const member of moving) this.slots.move(link, parent, member, replaced);
    return members.filter((member) => !moving.has(member));
  }

  /** Whether this same save gives the owner another target, so that it is no orphan. */
  private movesElsewhere({ entity, row, branch }: Member<InverseLink>, parent: Row): boolean {
    const near = branch.near.reference;
    if (this.parentsByMemberByPath.get(near.association.path)?.get(entity, row)) return true;
    const subject = this.subjectsByRow.get(entity, row);
    if (!subject || !hasEntity(subject) || !isWritten(subject)) return false;
    const now = pointerInColumns(near.association, (column) => storedValue(column, subject.entity));
    const stays = branch.near.references.some((each) => samePointer(this.session.model, now, pointerTo(each, parent)));
    return !stays || this.owners.waitsForKey(subject, near.association.path);
  }
}
