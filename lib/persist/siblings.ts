// With `where`, several properties of one parent show rows of one table: a slot, another slot, and all of them together.
import { membersOf } from '../entity/baseline';
import { memberTest, RowMap } from '../entity/identity';
import type { Member } from '../entity/member';
import { findMemberBaseline, rememberMembers } from '../entity/member-baseline';
import { implies } from '../model/associations/conditions';
import type { Branch, Link } from '../model/associations/link';
import { shareRows } from '../model/associations/slots';
import { append, distinct, entryOf } from '../model/collections';
import type { Model } from '../model/model';
import type { Row } from '../model/types';
import { heldEntity } from '../entity/held-target';
import type { Membership } from './membership-sql';

export interface Sibling {
  readonly link: Link;
  readonly branch: Branch;
}

const siblingsByBranch = new WeakMap<Branch, readonly Sibling[]>();

/** The parent's other properties over the same rows, where one of the two has conditions. */
export function siblingsOf({ links, catalog }: Model, own: Link, of: Branch): readonly Sibling[] {
  return entryOf(siblingsByBranch, of, () =>
    links
      .declaredOn(own.entity)
      .filter((link) => link !== own && link.kind === own.kind)
      .flatMap((link) => link.branches.map((branch: Branch) => ({ link, branch })))
      .filter(({ branch }) => branch.near.where ?? of.near.where)
      .filter(({ branch }) => shareRows(catalog, branch, of) && catalog.overlaps(branch.target, of.target)),
  );
}

/** Finds the instances of a row that a parent's property holds. */
export function instancesIn(model: Model, link: Link, parent: Row): (member: Member) => readonly Row[] {
  const instancesByRow = new RowMap<Row[]>(model);
  for (const row of membersOf(link.get(parent))) {
    const entity = heldEntity(model, link, parent, row);
    if (entity) instancesByRow.set(entity, row, [...(instancesByRow.get(entity, row) ?? []), row]);
  }
  return ({ entity, row }) => instancesByRow.get(entity, row) ?? [];
}

/** Without the members that the property has never held and that the program has put into one of its siblings. */
export function sparingUnseen(
  model: Model,
  { link, parent, members }: Membership,
  isKnown: (member: Member) => boolean,
): Membership['members'] {
  if (!link.many || members.length === 0) return members;
  const tests = link.branches.flatMap((branch) =>
    siblingsOf(model, link, branch)
      .filter((sibling) => implies(sibling.branch.near, branch.near))
      .map((sibling) => {
        const loaded = new Set(findMemberBaseline(sibling.link, parent)?.loaded);
        const held = instancesIn(model, sibling.link, parent);
        return (member: Member) => held(member).some((row) => !loaded.has(row));
      }),
  );
  return members.filter((member) => !tests.some((isPutThere) => isPutThere(member)) || isKnown(member));
}

/** Makes the siblings forget that these new members once left them. The next save would detach them for it again. */
export function forgiveInSiblings(model: Model, { link, parent, members }: Membership): void {
  const siblings = distinct(members.flatMap(({ branch }) => siblingsOf(model, link, branch).map((each) => each.link)));
  if (siblings.length === 0) return;
  const isNew = memberTest(model, members);
  for (const sibling of siblings) {
    const baseline = findMemberBaseline(sibling, parent);
    if (!baseline) continue;
    const held = new Set(membersOf(sibling.get(parent)));
    const known = baseline.known.filter((row) => {
      const entity = heldEntity(model, sibling, parent, row);
      return held.has(row) || !entity || !isNew({ entity, row });
    });
    rememberMembers(sibling, parent, { partial: baseline.partial, loaded: baseline.loaded, known });
  }
}

/** Takes detached members out of the siblings too. Left there, the next save would attach or even insert them again. */
export function dropFromSiblings(model: Model, { link, parent, members }: Membership): void {
  const goneByLink = new Map<Link, Member[]>();
  for (const member of members) {
    for (const sibling of siblingsOf(model, link, member.branch)) {
      // An owner is detached as a whole. Of a junction, only the rows that meet the conditions are deleted.
      if (link.kind === 'inverse' || implies(sibling.branch.near, member.branch.near))
        append(goneByLink, sibling.link, member);
    }
  }
  for (const [sibling, some] of goneByLink) {
    const gone = new Set(some.flatMap(instancesIn(model, sibling, parent)));
    if (gone.size === 0) continue;
    const stay = (rows: readonly Row[]) => rows.filter((row) => !gone.has(row));
    const baseline = findMemberBaseline(sibling, parent);
    sibling.set(parent, sibling.many ? stay(membersOf(sibling.get(parent))) : null);
    if (!baseline) continue;
    rememberMembers(sibling, parent, {
      partial: baseline.partial,
      loaded: stay(baseline.loaded),
      known: stay(baseline.known),
    });
  }
}
