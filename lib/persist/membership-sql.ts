import type { EntityMetadata } from 'typeorm';
import { distinct, groupBy } from '../model/collections';
import type { Branch, BranchOf, InverseLink, ThroughLink } from '../model/associations/link';
import type { Member } from '../entity/member';
import type { Row } from '../model/types';
import { allOf, anyOf, whereCondition } from '../query/hop-sql';
import { hasKey, pointsAt, savedKey } from '../query/key-sql';
import type { SqlHost } from '../query/select';

export const PARENTS_PER_STATEMENT = 200;

/** A link whose rows a parent holds: its owners, or the far ends of its junction rows. */
export type HoldingLink = InverseLink | ThroughLink;

/** Members that join or leave the collection of one parent. */
export interface Membership<L extends HoldingLink = HoldingLink> {
  readonly link: L;
  readonly parent: Row;
  readonly members: readonly Member<L>[];
}

/** Those of one class. */
export interface Part<L extends HoldingLink = HoldingLink> extends Membership<L> {
  readonly branch: BranchOf<L>;
}

export function isInverse(membership: Membership): membership is Membership<InverseLink> {
  return membership.link.kind === 'inverse';
}

export function isThrough(membership: Membership): membership is Membership<ThroughLink> {
  return membership.link.kind === 'through';
}

export function partsOf<L extends HoldingLink>(memberships: readonly Membership<L>[]): Part<L>[] {
  return memberships.flatMap((each) =>
    [...groupBy(each.members, ({ branch }) => branch)].map(([branch, members]) => ({ ...each, branch, members })),
  );
}

/** The entity whose rows record the membership: the owner, or the junction. */
export function holderOf({ branch }: Part): EntityMetadata {
  return branch.near.to;
}

export function isMember(query: object, part: Part): string {
  const { link, branch, members } = part;
  const far = branch.far?.reference;
  const key = far?.key ?? branch.target.primaryColumns;
  const keys = members.map(({ row }) => savedKey(key, row, link.label));
  const table = holderOf(part).tableName;
  return far ? pointsAt(hostOf(query), far, table, keys) : hasKey(hostOf(query), table, key, keys);
}

/** The holder's row points at one of these parents. */
export function isOf(
  query: object,
  label: string,
  { near: { references, to } }: Branch,
  parents: readonly Row[],
): string {
  const near = references.map((reference) => {
    const keys = parents.map((parent) => savedKey(reference.key, parent, label));
    return pointsAt(hostOf(query), reference, to.tableName, keys);
  });
  return anyOf(distinct(near));
}

export function isAttached(query: object, parts: readonly Part[]): string {
  return anyOf(
    parts.map((part) =>
      allOf([
        isOf(query, part.link.label, part.branch, [part.parent]),
        whereCondition(hostOf(query), part.branch.near, holderOf(part).tableName),
        isMember(query, part),
      ]),
    ),
  );
}

function hostOf(query: object): SqlHost {
  return (query as { sqlHost(): SqlHost }).sqlHost();
}
