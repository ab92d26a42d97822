import { backReferenceSetter, isBackReference, setsBackReferences } from '../entity/back-reference';
import { baselineOf, rememberColumns } from '../entity/baseline';
import type { Association, AssociationTarget, OwnerLink } from '../model/associations/link';
import { heldEntity } from '../entity/held-target';
import { entityOf, isKeptType, type Member } from '../entity/member';
import type { Model } from '../model/model';
import { storedValue } from '../entity/stored-value';
import { isObject, type Row } from '../model/types';
import { markAssigned, loadedColumns } from './change';
import { followRelations, unloadStaleRelations } from './join-columns';
import { columnValues, type Pointer, pointerInColumns, pointerTo, samePointer } from './pointer';
import { fillShared, sharedValuesOf, withShared } from './shared-values';

/**
 * Makes an owner's columns and loaded properties agree, and takes that as its new baseline.
 * Without a pointer the columns stand, and a property that shows another row is unloaded.
 */
export function syncOwner(model: Model, association: Association, entity: Row, pointer?: Pointer | null): void {
  if (pointer === undefined) followRelations(association, entity, loadedColumns(entity));
  fillShared(model, sharedValuesOf(pointer), entity);
  const inColumns = pointerInColumns(
    association,
    withShared(association, entity, (column) => storedValue(column, entity)),
  );
  const half = pointer === null && association.columns.some((column) => storedValue(column, entity) !== null);
  // Columns that already point there keep their spelling, such as an alias.
  if (pointer !== undefined && (half || !samePointer(model, inColumns, pointer))) {
    for (const [column, value] of columnValues(association, pointer)) column.setEntityValue(entity, value);
  }
  unloadStaleRelations(association, entity);
  const baseline = baselineOf(entity);
  const kept = association.pair && isKeptType(association, storedValue(association.pair.type, entity));
  const now = pointer !== undefined ? pointer : kept ? null : inColumns;
  const moved = association.columns.some((column) => baseline[column.propertyPath] !== storedValue(column, entity));
  for (const link of model.links.ownerLinksOf(association)) {
    const value = link.get(entity);
    const shown = value === undefined || now === undefined ? value : shownBy(model, link, entity, now, moved);
    if (shown !== value && isObject(shown) && pointer?.isParent) {
      link.set(entity, undefined);
      if (setsBackReferences(model)) backReferenceSetter(link)(entity, shown);
    }
    // A parent that the owner no longer points at is simply forgotten.
    else if (shown !== value) link.set(entity, isBackReference(link, entity) && !shown ? undefined : shown);
    baseline[link.path] = link.get(entity);
  }
  rememberColumns(association, [entity]);
  markAssigned(association, entity, true);
}

function shownBy(model: Model, link: OwnerLink, owner: Row, pointer: Pointer | null, moved: boolean): unknown {
  const value = link.get(owner);
  const branch = link.branches.find(({ near }) => near.reference === pointer?.target);
  if (!pointer || !branch) return null;
  if (value === pointer.row && branch.target === pointer.target.target) return value;
  const kind = (row: Row) => heldEntity(model, link, owner, row);
  const fits = (row: Row) => [kind(row)].some((entity) => entity && model.catalog.isKindOf(entity, branch.target));
  const target = branch.near.reference;
  if (isObject(value) && fits(value) && samePointer(model, pointerTo(target, value), pointer)) return value;
  if (pointer.row && entityOf(model, pointer.row, target.target)) return fits(pointer.row) ? pointer.row : null;
  // Null with unchanged columns is a target that is soft-deleted or gone.
  return value === null && !moved ? null : undefined;
}

/** Brings an owner in hand in line with what was written for it. */
export function syncMember(model: Model, { entity, row }: Member, like: AssociationTarget, parent: Row | null): void {
  const association = model.links.associationsOf(entity).find(({ path }) => path === like.association.path);
  const target = association?.targets.find((each) => each.target === like.target);
  if (association && target) syncOwner(model, association, row, parent && pointerTo(target, parent, true));
}
