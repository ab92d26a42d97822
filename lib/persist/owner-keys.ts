import { membersOf } from '../entity/baseline';
import { append } from '../model/collections';
import type { Association, Branch, InverseLink, Link } from '../model/associations/link';
import { findMemberBaseline } from '../entity/member-baseline';
import type { Model } from '../model/model';
import type { Row } from '../model/types';
import { type Claim, resolveChange } from './change';
import { pointerTo, referenceTo } from './pointer';
import { writeConditions } from './slot-values';
import { syncOwner } from './sync-owner';
import { type EntitySubject, hasEntity, type Mode, type Subject } from './subject';
import { fillShared, sharedValue, sharedValuesOf } from './shared-values';

type ParentClaim = Claim & { readonly association: Association; readonly link: Link };

/**
 * Completes the keys of owners whose association is part of their primary key, before their rows are looked up.
 * As in TypeORM, a member of a parent's collection takes that part from the parent. Tells whether there were any.
 */
export function completeKeys(model: Model, all: readonly Subject[], mode: Mode): boolean {
  const keyedBy = (subject: Subject): Association[] =>
    model.links.associationsOf(subject.metadata).filter((each) => isInKey(each) || lacksSharedKey(each, subject));
  const slotted = mode === 'save' && completeSlotKeys(model, all);
  if (!all.some((subject) => keyedBy(subject).length > 0)) return slotted;

  const subjects = all.filter(hasEntity);
  const subjectsByInstance = new Map(subjects.map((subject) => [subject.entity, subject]));
  const claimsBySubject = new Map<Subject, ParentClaim[]>();
  const inserts = (row: Row): boolean => {
    const subject = subjectsByInstance.get(row);
    return subject !== undefined && subject.canBeInserted && !subject.identifier;
  };

  // A parent comes before the subjects that it cascades to, so its own key is complete by then.
  for (const subject of subjects) {
    let keyless = false;
    for (const association of keyedBy(subject)) {
      const claims = claimsBySubject.get(subject)?.filter((claim) => claim.association === association);
      const pointer = resolveChange(model, association, subject.entity, { claims, inserts });
      fillShared(model, sharedValuesOf(pointer), subject.entity);
      if (!isInKey(association)) continue;
      if (pointer?.key) syncOwner(model, association, subject.entity, pointer);
      keyless ||= Boolean(pointer && !pointer.key);
    }
    subject.recompute();
    // Its columns still name the row that it was copied from.
    if (keyless) subject.identifier = undefined;
    if (mode === 'remove' && claimsBySubject.get(subject)?.some(({ link }) => link.cascade.has(mode))) {
      subject.mustBeRemoved = subject.identifier !== undefined;
    }

    for (const [link, row] of newMembers(model, subject)) {
      const member = subjectsByInstance.get(row);
      if (!member || (mode !== 'save' && member.identifier)) continue;
      const path = link.branches[0]?.near.reference.association.path;
      const association = keyedBy(member).find((each) => each.path === path);
      if (!association) continue;
      const pointer = pointerTo(referenceTo(model, association.targets, link.entity, link.label), subject.entity, true);
      append(claimsBySubject, member, { by: link.label, pointer, association, link });
    }
  }
  return true;
}

function isInKey({ columns }: Association): boolean {
  return columns.some((column) => column.isPrimary);
}

/** A shared column is part of the owner's key, and only the target can tell it. */
function lacksSharedKey({ shared }: Association, { entity = {} }: Subject): boolean {
  return shared.some((column) => column.isPrimary && (sharedValue(column, entity) ?? null) === null);
}

/** Likewise for a key with a column that a `where` names. */
function completeSlotKeys(model: Model, all: readonly Subject[]): boolean {
  const isKeyed = ({ near }: Branch) => near.where?.some(({ column }) => column.isPrimary);
  if (!model.links.declared.some(({ branches }) => branches.some(isKeyed))) return false;
  const subjects = all.filter(hasEntity);
  const subjectsByInstance = new Map(subjects.map((subject) => [subject.entity, subject]));
  for (const [link, row] of subjects.flatMap((subject) => newMembers(model, subject))) {
    const member = subjectsByInstance.get(row);
    const branch = member && link.branches.find(({ target }) => model.catalog.isKindOf(member.metadata, target));
    if (!branch) continue;
    writeConditions({ ...branch.near, where: branch.near.where?.filter(({ column }) => column.isPrimary) }, row);
    member.recompute();
  }
  return true;
}

/** The owners in a parent's properties that were not loaded into them. */
function newMembers({ links }: Model, { metadata, entity }: EntitySubject): [InverseLink, Row][] {
  return links.declaredOn(metadata).flatMap((link) => {
    if (link.kind !== 'inverse') return [];
    const loaded = new Set(findMemberBaseline(link, entity)?.loaded);
    return membersOf(link.get(entity)).flatMap((row): [InverseLink, Row][] => (loaded.has(row) ? [] : [[link, row]]));
  });
}
