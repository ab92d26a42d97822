import { ConflictingChangeError } from '../errors';
import { findBaseline, findNotes, notesOf } from '../entity/baseline';
import type { Association, AssociationTarget, OwnerLink } from '../model/associations/link';
import { heldMember } from '../entity/held-target';
import { isKeptType, targetOfStoredType } from '../entity/member';
import type { Model } from '../model/model';
import { storedValue } from '../entity/stored-value';
import { type Column, isObject, type Row, sameValue, textOf } from '../model/types';
import { assignedByRelation } from './join-columns';
import { type ColumnReader, describePointer, type Pointer, pointerInColumns, pointerTo, samePointer } from './pointer';
import { sharedValuesOf, unsetAmong, withShared } from './shared-values';

/** A property, or a parent's collection, that says where an owner is to point. */
export interface Claim {
  readonly by: string;
  readonly pointer: Pointer | null;
}

export interface ChangeContext {
  /** What the columns held before, where the entity's own baseline does not tell. */
  readonly stored?: ColumnReader;
  readonly claims?: readonly Claim[];
  /** Whether this write inserts a row for the instance: for the owner, or for what it points at. */
  readonly inserts?: (row: Row) => boolean;
}

/**
 * Where the program has pointed an association, by whichever property it changed since loading.
 * Undefined if the columns are to be written as they stand. Throws if the changes contradict each other.
 */
export function resolveChange(
  model: Model,
  association: Association,
  entity: Row,
  context: ChangeContext = {},
): Pointer | null | undefined {
  const pointer = claimedPointer(model, association, entity, context);
  unsetAmong(model, sharedValuesOf(pointer), entity, context.stored);
  return pointer;
}

function claimedPointer(
  model: Model,
  association: Association,
  entity: Row,
  context: ChangeContext,
): Pointer | null | undefined {
  const baseline = findBaseline(entity);
  const loaded = withShared(association, entity, loadedColumns(entity, context.stored), context.stored);
  const current: ColumnReader = (column) => {
    if (association.shared.includes(column)) return loaded(column);
    const related = assignedByRelation(column, entity, loaded);
    const value = related === undefined ? storedValue(column, entity) : related;
    return value === undefined ? loaded(column) : value;
  };
  // Columns that equal the stored row are no change, however they came to: `reload()` copies them from it.
  const { stored } = context;
  const refreshed = stored && association.columns.every((column) => sameValue(current(column), stored(column)));
  // Nor are those of a new row that was copied from another, and then put in a parent's collection.
  const adopted = !stored && !baseline && Boolean(context.claims?.length);
  const earlier = refreshed || adopted ? current : loaded;
  const changed = association.columns.filter((column) => !sameValue(current(column), earlier(column)));
  const type = association.pair && changed.includes(association.pair.type) ? current(association.pair.type) : null;
  if (type !== null && typeof type !== 'function') targetOfStoredType(association, type);

  // A row of an undeclared type loads as null, and a copy of it comes back so. That null is no wish to clear it.
  const kept = association.pair && isKeptType(association, current(association.pair.type));
  const claims = [...(context.claims ?? [])];
  const emptied: OwnerLink[] = [];
  for (const link of model.links.ownerLinksOf(association)) {
    const value = link.get(entity);
    if (value === undefined || (value === null && kept)) continue;
    const asLoaded = value === baseline?.[link.path] && !wasRekeyed(model, link, entity, value, loaded);
    if (asLoaded && !(isObject(value) && isCopied(model, link, entity, value, context))) continue;
    if (value !== null) claims.push({ by: link.label, pointer: pointerOfValue(model, link, entity, value) });
    else if (link.mixed) claims.push({ by: link.label, pointer: null });
    else emptied.push(link);
  }
  if (claims.length === 0 && emptied.length === 0) return undefined;

  const before = pointerInColumns(association, earlier);
  const cleared = emptied.find((link) => before && heldTarget(link, entity, before.target));
  const [winner, ...others] = claims.filter(({ pointer }) => !samePointer(model, pointer, before));
  if (!winner) {
    if (changed.length > 0) return undefined;
    return cleared && !context.claims?.length
      ? null
      : claims[0] && (before ? { ...before, row: claims[0].pointer?.row } : null);
  }
  const rival = others.find(({ pointer }) => !samePointer(model, pointer, winner.pointer));
  if (rival) throw conflict(winner, `${rival.by} points at ${describePointer(rival.pointer)}`);
  if (cleared && winner.pointer?.target === before?.target) throw conflict(winner, `${cleared.label} was set to null`);
  if (!columnsAgree(model, association, winner.pointer, changed, current)) {
    throw conflict(
      winner,
      `${changed.map(({ propertyPath }) => propertyPath).join(' and ')} changed to something else`,
    );
  }
  return winner.pointer;
}

/** What an owner's columns held when it was loaded or last saved. */
export function loadedColumns(entity: Row, stored?: ColumnReader): ColumnReader {
  const baseline = findBaseline(entity);
  return (column) => {
    const value = baseline?.[column.propertyPath];
    return value !== undefined ? value : stored ? stored(column) : null;
  };
}

/** Whether a loaded target, or its owner, is saved as a new row, so that the columns no longer tell where it points. */
function isCopied(model: Model, link: OwnerLink, owner: Row, target: Row, { inserts }: ChangeContext): boolean {
  if (inserts?.(target)) return true;
  if (!inserts?.(owner) || findNotes(target)?.keyless) return false;
  const { shared, columns } = link.association;
  const cleared = [...shared, ...columns].some((column) => storedValue(column, owner) === undefined);
  return Boolean(cleared) || !heldMember(model, link, owner, target).entity.hasId(target);
}

function pointerOfValue(model: Model, link: OwnerLink, owner: Row, value: unknown): Pointer {
  const { branch, row } = heldMember(model, link, owner, value);
  return pointerTo(branch.near.reference, row);
}

/** Whether the program has given a loaded target another key. */
function wasRekeyed(model: Model, link: OwnerLink, owner: Row, value: unknown, loaded: ColumnReader): boolean {
  const pointer = value === null ? undefined : pointerOfValue(model, link, owner, value);
  if (!pointer?.key) return false;
  const before = pointerInColumns(pointer.target.association, loaded);
  if (before === undefined || samePointer(model, pointer, before)) return false;
  const { key, target } = pointer;
  if (target.key.every((column) => model.dialect.comparesExactly(column))) return true;
  // Under a collation, the owner may spell the same key in another way.
  return key.some((value, at) => !spelledAlike(textOf(value), textOf(before?.key?.[at])));
}

function spelledAlike(one: string, other: string): boolean {
  return (
    Number(one) === Number(other) || one.trimEnd().localeCompare(other.trimEnd(), 'en', { sensitivity: 'base' }) === 0
  );
}

/** Whether the program has set the association in any way since its columns were read from the database. */
export function wasAssigned(association: Association, entity: Row): boolean {
  const baseline = findBaseline(entity);
  const differs = (column: Column, value: unknown) =>
    value !== undefined && !sameValue(value, baseline?.[column.propertyPath]);
  return (
    findNotes(entity)?.assigned?.[association.path] === true ||
    association.columns.some((column) => differs(column, storedValue(column, entity)))
  );
}

export function markAssigned({ path }: Association, entity: Row, assigned: boolean): void {
  (notesOf(entity).assigned ??= {})[path] = assigned;
}

/** Whether a narrowed property that is now null stood for the row that the owner pointed at. */
function heldTarget(link: OwnerLink, entity: Row, target: AssociationTarget): boolean {
  const [branch] = link.branches;
  if (branch?.near.reference !== target) return false;
  // Narrowed to a subtype, it is also null for the other kinds of that target.
  return branch.target === target.target || Boolean(findBaseline(entity)?.[link.path]);
}

function columnsAgree(
  model: Model,
  association: Association,
  pointer: Pointer | null,
  changed: readonly Column[],
  current: ColumnReader,
): boolean {
  if (changed.length === 0) return true;
  if (!pointer?.key)
    return changed.every(
      (column) =>
        current(column) === null ||
        (column === association.pair?.type &&
          association.targetsByTypeValue.get(textOf(current(column))) === pointer?.target),
    );
  const { target, key } = pointer;
  const wanted: ColumnReader = (column) =>
    column === target.type?.column ? target.typeValue : (key[target.columns.indexOf(column)] ?? null);
  const stray = changed.some((column) => wanted(column) === null && current(column) !== null);
  const blend = pointerInColumns(association, (column) =>
    changed.includes(column) ? current(column) : wanted(column),
  );
  return !stray && samePointer(model, blend, pointer);
}

function conflict(winner: Claim, other: string): ConflictingChangeError {
  return new ConflictingChangeError(
    `${winner.by} points at ${describePointer(winner.pointer)}, but ${other}. Change only one of them. In a copy of another row, leave out the type and id.`,
  );
}
