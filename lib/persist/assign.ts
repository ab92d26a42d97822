import type { EntityMetadata } from 'typeorm';
import { PolytypeError } from '../errors';
import { isBackReference } from '../entity/back-reference';
import { pendingValue } from '../load/lazy';
import type { Link } from '../model/associations/link';
import { heldEntity, isPatchOf } from '../entity/held-target';
import { entityFor, onlyBranch } from '../entity/member';
import { findMemberBaseline, rememberMembers } from '../entity/member-baseline';
import { noteWrittenAs } from '../entity/written-as';
import type { Model } from '../model/model';
import { storedValue } from '../entity/stored-value';
import { isObject, isPlainObject, type Row, sameValue } from '../model/types';
import { resolveChange } from './change';
import { RowMap } from '../entity/identity';
import { syncOwner } from './sync-owner';
import { sharedValuesOf, unsetAmong } from './shared-values';

/** Copies `source` onto `entity` as `create` and `merge` do, nested values included. */
export type Merge = (entity: Row, source: Row, metadata: EntityMetadata) => void;

/**
 * The part of `create` and `merge` that concerns our properties. It never throws: what cannot be saved is left
 * as given, for `save` to refuse.
 *
 * @param stock Copies columns and ordinary relations.
 */
export function assignLinks(
  model: Model,
  metadata: EntityMetadata,
  entity: Row,
  source: Row,
  stock: () => void,
  merge: Merge,
): void {
  const given = model.links.declaredOn(metadata).filter((link) => valueIn(link, source) !== undefined);
  if (given.length === 0) {
    stock();
    return copyMemberBaselines(model, metadata, entity, source);
  }
  const associations = model.links
    .associationsOf(metadata)
    .filter((each) => given.some((link) => link.association === each));
  const before = new Map(
    associations.flatMap(({ columns }) => columns.map((column) => [column, storedValue(column, entity) ?? null])),
  );
  stock();
  for (const link of given) {
    const value = valueIn(link, source);
    if (link.lazy && value instanceof Promise) entity[link.property] = value;
    else if (link.many) link.set(entity, mergedMembers(model, link, entity, value, merge));
    else {
      const held = link.get(entity);
      const moved = link.association?.columns.some(
        (column) => !sameValue(storedValue(column, entity) ?? null, before.get(column)),
      );
      const kind = isObject(value)
        ? (heldEntity(model, link, source, value) ?? patched(model, link, moved ? undefined : held, value))
        : undefined;
      const merged = instanceOf(model, link, kind, value, held, merge);
      // A back-reference that took a patch stays one.
      if (merged !== held || value === held) link.set(entity, merged);
    }
  }
  copyMemberBaselines(model, metadata, entity, source);
  for (const association of associations) {
    try {
      const pointer = resolveChange(model, association, entity, { stored: (column) => before.get(column) });
      // Null on a narrowed property, or where the row may be of a kept type, means something only against the stored row.
      const open = pointer === undefined || (pointer === null && association.keepsUnknownTypes);
      const columns = [...association.shared, ...association.columns];
      const undecided = open && !columns.every((column) => storedValue(column, entity) !== undefined);
      // So does an unset tenant, where the entity may stand for a stored row.
      const unset = unsetAmong(model, sharedValuesOf(pointer), entity).length > 0 && metadata.hasId(entity);
      if (!undecided && !unset && (!pointer || pointer.key)) syncOwner(model, association, entity, pointer);
    } catch (error) {
      if (!(error instanceof PolytypeError)) throw error;
    }
  }
}

/** A copy has seen what its source has seen, and no more. */
function copyMemberBaselines(model: Model, metadata: EntityMetadata, entity: Row, source: Row): void {
  for (const link of model.links.of(metadata).values()) {
    if (link.association || link.kind === 'related' || link.get(source) === undefined) continue;
    const seen = findMemberBaseline(link, source);
    if (seen && !findMemberBaseline(link, entity)?.partial && metadata.compareEntities(entity, source))
      rememberMembers(link, entity, seen);
  }
}

function valueIn(link: Link, source: Row): unknown {
  return isBackReference(link, source)
    ? undefined
    : ((link.lazy ? pendingValue(link, source) : undefined) ?? link.get(source));
}

/** The entity of the row in hand, if the plain object holds changes to it. */
function patched(model: Model, link: Link, held: unknown, value: Row): EntityMetadata | undefined {
  const kind = isObject(held) ? entityFor(model, link, held) : undefined;
  return kind && isPatchOf(model, link, kind, held as Row, value) ? kind : undefined;
}

/** An instance stays itself. A plain object that is known to be a `kind` becomes one, or is merged into the one held. */
function instanceOf(
  model: Model,
  link: Link,
  kind: EntityMetadata | undefined,
  value: unknown,
  held: unknown,
  merge: Merge,
): unknown {
  const { catalog } = model;
  if (!kind || !isObject(value) || Array.isArray(value) || value instanceof Promise) return value;
  const typed = entityFor(model, link, value) !== undefined;
  if (typed && (typeof kind.target !== 'function' || catalog.ofInstance(value))) return value;
  // An instance of a class that is no entity here is left for `save` to judge.
  if (!typed && link.mixed && onlyBranch(link) && !isPlainObject(value)) return value;
  const metadata = kind.findInheritanceMetadata(value);
  const heldKind = isObject(held) ? (entityFor(model, link, held) ?? onlyBranch(link)?.target) : undefined;
  const same =
    heldKind !== undefined &&
    catalog.overlaps(heldKind, kind) &&
    (!kind.hasAllPrimaryKeys(value) || kind.compareEntities(held as Row, value));
  const instance = (same ? held : metadata.create(undefined, { fromDeserializer: true })) as Row;
  noteWrittenAs(model, metadata, instance);
  merge(instance, value, metadata);
  return instance;
}

/** As for an ordinary collection, merging adds members and updates those with the same key. */
function mergedMembers(model: Model, link: Link, entity: Row, value: unknown, merge: Merge): unknown {
  if (!Array.isArray(value)) return value;
  const held = link.get(entity);
  const members: unknown[] = Array.isArray(held) ? held : [];
  const kindOf = (row: Row) => entityFor(model, link, row) ?? onlyBranch(link)?.target;
  const positions = new RowMap<number>(model);
  members.forEach((row, at) => {
    const kind = isObject(row) ? kindOf(row) : undefined;
    if (kind) positions.set(kind, row as Row, at);
  });
  for (const each of [...(value as unknown[])]) {
    const kind = isObject(each) ? kindOf(each) : undefined;
    const at = (kind && positions.get(kind, each as Row)) ?? members.length;
    members[at] = instanceOf(model, link, kind, each, members[at], merge);
  }
  return members;
}
