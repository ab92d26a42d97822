import { ConflictingChangeError } from '../errors';
import { RowMap } from '../entity/identity';
import type { Member } from '../entity/member';
import type { Session } from '../load/session';
import { excludes } from '../model/associations/conditions';
import type { Hop, InverseLink, Link } from '../model/associations/link';
import { isSlot } from '../model/associations/slots';
import { entryOf } from '../model/collections';
import type { Row } from '../model/types';
import type { Membership } from './membership-sql';
import { dropFromSiblings, instancesIn, siblingsOf } from './siblings';
import { type Move, type Step, stepsOf, unpark, vacate } from './slot-moves';
import { checkConditions, contradicted, writeConditions } from './slot-values';
import { type EntitySubject, hasEntity, isWritten, type Subject } from './subject';

type Owner = Member<InverseLink>;

interface Place {
  readonly link: Link;
  readonly hop: Hop;
  readonly parent: Row;
}

/** What one save does for the inverse properties that have a `where`. */
export class SlotPlan {
  private readonly placesByOwner: RowMap<readonly Place[]>;
  /** The instances that are to show the conditions of the property that their row joins. */
  private readonly marks: { hop: Hop; row: Row; isWritten: boolean }[] = [];
  private readonly moves: Move[] = [];
  /** Owners that go to another parent. */
  private readonly emigrants: Membership[] = [];
  private steps: readonly Step[] = [];

  constructor(
    private readonly session: Session,
    private readonly subjectsByRow: RowMap<Subject>,
  ) {
    this.placesByOwner = new RowMap(session.model);
  }

  /** Checks the owners that join a property. */
  join({ link, parent, members }: Membership<InverseLink>): void {
    const { model } = this.session;
    const findersByLink = new Map<Link, ReturnType<typeof instancesIn>>();
    for (const member of members) {
      const { entity, row, branch } = member;
      const hop = branch.near;
      const siblings = siblingsOf(model, link, branch);
      if (!hop.where && siblings.length === 0) continue;
      const written = this.written(member);
      if (written) checkConditions(link, hop, written);
      const instances = [row];
      for (const sibling of siblings) {
        const held = entryOf(findersByLink, sibling.link, () => instancesIn(model, sibling.link, parent))(member);
        if (held.length > 0 && excludes(hop, sibling.branch.near)) throw inBoth(member, link, sibling.link);
        instances.push(...held);
      }
      if (written) this.marks.push({ hop, row: written.entity, isWritten: true });
      for (const each of instances) this.marks.push({ hop, row: each, isWritten: false });
      this.placesByOwner.set(entity, row, [...(this.placesByOwner.get(entity, row) ?? []), { link, hop, parent }]);
    }
  }

  /** Whether the owner's own columns take it out of the property, so that it is no orphan. */
  leavesByColumns(member: Owner): boolean {
    const written = member.branch.near.where && this.written(member);
    return written !== undefined && contradicted(member.branch.near, written) !== undefined;
  }

  /** Takes note of an owner that leaves a property and is no orphan. `replaced` if another one joins it. */
  move(link: InverseLink, parent: Row, member: Owner, replaced: boolean): void {
    const hop = member.branch.near;
    const places = this.placesByOwner.get(member.entity, member.row) ?? [];
    const to = places.find((place) => excludes(place.hop, hop)) ?? places[0];
    if (
      to?.parent === parent &&
      (hop.where ?? to.hop.where) &&
      !excludes(to.hop, hop) &&
      !this.leavesByColumns(member)
    ) {
      throw new ConflictingChangeError(
        `One ${member.entity.name} was taken out of ${link.label} and added to ${to.link.label}, where it would still ` +
          `belong to ${link.label}. Leave it in both, or give it values that the "where" of ${link.label} does not match.`,
      );
    }
    if (to && to.parent !== parent) this.emigrants.push({ link, parent, members: [member] });
    if (replaced && hop.where && isSlot(link))
      this.moves.push({ link, parent, member, to, written: this.written(member)?.entity });
  }

  /** Ends the planning. Only now, when nothing is left to refuse, do the owners that the save writes get their values. */
  finish(): void {
    this.steps = stepsOf(this.session.model, this.moves);
    for (const { hop, row, isWritten } of this.marks) if (isWritten) writeConditions(hop, row);
  }

  vacate(): Promise<void> {
    return vacate(this.session, this.steps);
  }

  unpark(): Promise<void> {
    return unpark(this.session, this.steps);
  }

  remember(): void {
    for (const { hop, row, isWritten } of this.marks) if (!isWritten) writeConditions(hop, row);
    for (const each of this.emigrants) dropFromSiblings(this.session.model, each);
  }

  private written({ entity, row }: Owner): EntitySubject | undefined {
    const subject = this.subjectsByRow.get(entity, row);
    return subject && hasEntity(subject) && isWritten(subject) ? subject : undefined;
  }
}

function inBoth({ entity }: Owner, link: Link, other: Link): ConflictingChangeError {
  return new ConflictingChangeError(
    `One ${entity.name} stands in both ${link.label} and ${other.label}, but its row can be in only one of them. ` +
      `To move it, take it out of ${other.label} in the same save. To have both, save a second ${entity.name}.`,
  );
}
