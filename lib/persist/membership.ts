import { UnsupportedOperationError } from '../errors';
import type { Session } from '../load/session';
import { chunks, groupBy } from '../model/collections';
import type { Association, Link } from '../model/associations/link';
import { isTypeorm1 } from '../model/types';
import { savedKey } from '../query/key-sql';
import { addLinks } from './junction-rows';
import {
  holderOf,
  isAttached,
  isMember,
  type Membership,
  isInverse,
  isThrough,
  PARENTS_PER_STATEMENT,
  partsOf,
} from './membership-sql';
import { columnValues, referenceTo } from './pointer';
import { conditionValues, writeConditions } from './slot-values';
import { syncMember } from './sync-owner';
import { valueSet } from './join-columns';
import type { Model } from '../model/model';
import { withinScope } from './shared-scope';
import { checkEndsAgree, sharedValuesIn, sharedValuesOf, unsetAmong } from './shared-values';

export type OrphanAction = Association['orphanedRowAction'];

/** What subscribers hear of: each statement, as from TypeORM's builders, or each row, as from its `save`. */
export type Told = 'statements' | 'rows' | 'nothing';

/** Points owners at their parent, or adds junction rows. A link that exists is left as it is. */
export async function attach(session: Session, memberships: readonly Membership[], told: Told): Promise<void> {
  const { model, runner } = session;
  // A new entity may have got its shared values only in this save.
  for (const membership of memberships) checkSameScope(model, membership);
  for (const part of partsOf(memberships.filter(isInverse))) {
    const { link, parent, branch, members } = part;
    const target = referenceTo(model, branch.near.references, link.entity, link.label);
    const pointer = { target, key: savedKey(target.key, parent, link.label) };
    const values = valueSet([...columnValues(target.association, pointer), ...conditionValues(branch.near)]);
    const query = runner.manager
      .createQueryBuilder()
      .update(branch.target.target)
      .set(withinScope(values, sharedValuesOf(pointer)));
    await query
      .where(isMember(query, part))
      .callListeners(told === 'statements')
      .execute();
    for (const member of members) {
      syncMember(model, member, target, parent);
      writeConditions(branch.near, member.row);
    }
  }
  for (const [junction, parts] of groupBy(partsOf(memberships.filter(isThrough)), holderOf)) {
    await addLinks(session, junction, parts, told !== 'nothing');
  }
}

/** Throws if a member in hand is of another tenant than the parent. */
export function checkSameScope(model: Model, { link, parent, members }: Membership): void {
  for (const { branch, row } of members) {
    const near = referenceTo(model, branch.near.references, link.entity, link.label);
    if (!branch.far) unsetAmong(model, sharedValuesIn(near, parent), row);
    else
      checkEndsAgree(model, link.label, [
        [near, parent],
        [branch.far.reference, row],
      ]);
  }
}

/** Deletes junction rows, or does `actionOf` to owners. It touches only rows that are still attached to their parent. */
export async function detach(
  { runner: { manager } }: Session,
  memberships: readonly Membership[],
  actionOf: (link: Link, association: Association) => OrphanAction,
  told: Told,
): Promise<void> {
  for (const [{ near, far }, some] of groupBy(partsOf(memberships), ({ branch }) => branch)) {
    const association = far ? undefined : near.reference.association;
    const action = association && some[0] ? actionOf(some[0].link, association) : 'delete';
    if (action === 'disable') continue;
    for (const chunk of chunks(some, PARENTS_PER_STATEMENT)) {
      const builder = manager.createQueryBuilder();
      const query =
        action === 'nullify' && association
          ? builder.update(near.to.target).set(valueSet(columnValues(association, null)))
          : (action === 'delete' ? builder.delete() : builder.softDelete()).from(near.to.target);
      await query
        .where(isAttached(query, chunk))
        .callListeners(told === 'statements')
        .execute();
    }
  }
}

/** What saving a parent does with an owner that left its collection. */
export function orphanAction(link: Link, association: Association): OrphanAction {
  if (association.orphanedRowAction !== 'nullify' || association.nullable) return association.orphanedRowAction;
  // As TypeORM 1 does for an ordinary one-to-many. In the other cases it lets the database refuse.
  if (link.many && isTypeorm1(link.entity)) return 'delete';
  throw cannotDetach(link, association);
}

export function cannotDetach(link: Link, association: Association): UnsupportedOperationError {
  return new UnsupportedOperationError(
    `A ${association.owner.name} cannot leave ${link.label}, because ${association.label} cannot be null. ` +
      `Remove it or point it elsewhere first, or let save delete it with orphanedRowAction: 'delete'.`,
  );
}
