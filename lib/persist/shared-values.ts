// The columns of `sharedKey` are the owner's own. A write fills them where they are unset, and never changes them.
import { ConflictingChangeError } from '../errors';
import { KeyCodec } from '../entity/key-codec';
import { storedValue, toPropertyValue } from '../entity/stored-value';
import type { Association, Reference } from '../model/associations/link';
import { sharedPart } from '../model/associations/shared-key';
import type { Model } from '../model/model';
import type { Column, Row } from '../model/types';
import { show } from '../model/wording';
import { holdsUnsavedRelation, unloadStaleRelations, valueInRelation } from './join-columns';
import type { ColumnReader, Pointer } from './pointer';

/** The stored value that a target asks of one shared column of its owner. */
export interface SharedValue {
  readonly column: Column;
  readonly value: unknown;
  readonly reference: Reference;
}

/** What a row has in a shared column. As in TypeORM's writes, a relation over the column goes first. */
export function sharedValue(column: Column, row: Row): unknown {
  return valueInRelation(column, row) ?? storedValue(column, row);
}

/** `read`, but with the shared columns as they are now. They have no baseline: the target must fit them as they stand. */
export function withShared({ shared }: Association, row: Row, read: ColumnReader, stored?: ColumnReader): ColumnReader {
  if (shared.length === 0) return read;
  return (column) => (shared.includes(column) ? (sharedValue(column, row) ?? stored?.(column)) : read(column));
}

/** Those that the target's row tells, which a new one may do before it has its key. */
export function sharedValuesIn(reference: Reference, row: Row | undefined, key?: readonly unknown[]): SharedValue[] {
  return sharedPart(reference, reference.columns).flatMap((column, at) => {
    const value = key?.[at] ?? (row && sharedValue(reference.key[at] as Column, row)) ?? null;
    return value === null ? [] : [{ column, value, reference }];
  });
}

export function sharedValuesOf(pointer: Pointer | null | undefined): SharedValue[] {
  return pointer?.target.shared ? sharedValuesIn(pointer.target, pointer.row, pointer.key) : [];
}

/** Gives those of the values that the owner lacks, and throws if it has another. */
export function unsetAmong(
  model: Model,
  wanted: readonly SharedValue[],
  owner: Row,
  stored?: ColumnReader,
): SharedValue[] {
  return wanted.filter((each) => {
    const { column, value } = each;
    if (holdsUnsavedRelation(column, owner)) throw crossing(each, `a new ${column.relationMetadata?.propertyName}`);
    const own = sharedValue(column, owner) ?? stored?.(column) ?? null;
    if (own !== null && !sameKeyValue(model, column, own, value))
      throw crossing(each, `${column.propertyPath} ${show(own)}`);
    return own === null;
  });
}

/** Fills the owner's unset shared columns, and gives them. */
export function fillShared(model: Model, wanted: readonly SharedValue[], owner: Row): Column[] {
  return unsetAmong(model, wanted, owner).map(({ column, value }) => {
    column.setEntityValue(owner, toPropertyValue(column, value));
    unloadStaleRelations({ columns: [column] }, owner);
    return column;
  });
}

/** Puts into the shared columns what the row will have after a save. Tells whether that differs from the stored row. */
export function completeShared(model: Model, { shared }: Association, owner: Row, stored?: ColumnReader): boolean {
  const moved = shared.filter((column) => {
    const [own, before] = [sharedValue(column, owner), stored?.(column)];
    const value = own === undefined && !holdsUnsavedRelation(column, owner) ? before : own;
    if (value === undefined || typeof value === 'function') return true;
    if (value !== storedValue(column, owner)) column.setEntityValue(owner, toPropertyValue(column, value));
    return !sameKeyValue(model, column, value, before);
  });
  return moved.length > 0;
}

/** The two ends of a junction's row may share a column, as a tenant's. */
export function checkEndsAgree(model: Model, label: string, ends: readonly (readonly [Reference, Row])[]): void {
  if (!ends.some(([{ shared }]) => shared)) return;
  const held = ends.flatMap(([{ columns, key, target }, row]) =>
    columns.map((column, at) => ({ column, target, value: sharedValue(key[at] as Column, row) ?? null })),
  );
  for (const { column, target, value } of held.filter((each) => each.value !== null)) {
    const rivals = held.filter((each) => each.column.databaseName === column.databaseName && each.value !== null);
    const other = rivals.find((each) => !sameKeyValue(model, column, value, each.value));
    if (!other) continue;
    throw new ConflictingChangeError(
      `${label} cannot link a ${target.name} with ${column.propertyPath} ${show(value)} to a ${other.target.name} ` +
        `with ${show(other.value)}. Link rows that have the same ${column.propertyPath}.`,
    );
  }
}

export function crossing({ column, value, reference }: SharedValue, found: string): ConflictingChangeError {
  const { association, holder, target } = reference;
  return new ConflictingChangeError(
    `${association?.label} cannot point at a ${target.name} with ${column.propertyPath} ${show(value)} from a ` +
      `${holder.name} with ${found}. Give a ${target.name} that has the same ${column.propertyPath}.`,
  );
}

function sameKeyValue({ dialect }: Model, column: Column, one: unknown, other: unknown): boolean {
  const codec = new KeyCodec(dialect, [column]);
  return codec.keyOf([one]) === codec.keyOf([other]);
}
