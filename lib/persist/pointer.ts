import type { EntityMetadata } from 'typeorm';
import { InvalidArgumentError, UndeclaredTargetError, UnsavedTargetError } from '../errors';
import { KeyCodec } from '../entity/key-codec';
import type { Association, AssociationTarget, Reference } from '../model/associations/link';
import { nearest } from '../entity/member';
import type { Model } from '../model/model';
import { storedValue, toPropertyValue } from '../entity/stored-value';
import { textOf, type Column, type Row } from '../model/types';
import { listOf, show } from '../model/wording';
import { ownPart, sharedPart } from '../model/associations/shared-key';
import { sharedValue } from './shared-values';

/** The row that an association points at. Null stands for none. */
export interface Pointer {
  readonly target: AssociationTarget;
  /** The stored values of its key. Undefined while it is unsaved. */
  readonly key: readonly unknown[] | undefined;
  /** The entity, where one was given. */
  readonly row?: Row;
  /** That entity holds the owner in a collection. */
  readonly isParent?: boolean;
}

export type ColumnReader = (column: Column) => unknown;

export function pointerTo(target: AssociationTarget, row: Row, isParent = false): Pointer {
  const key = target.key.map((column, at) => (at < (target.shared ?? 0) ? sharedValue : storedValue)(column, row));
  return { target, row, isParent, key: key.some((value) => value === undefined || value === null) ? undefined : key };
}

/** What the stored values of the columns point at. Undefined if they do not tell. */
export function pointerInColumns(
  { pair, targets, targetsByTypeValue }: Association,
  read: ColumnReader,
): Pointer | null | undefined {
  const type = pair && read(pair.type);
  if (pair && (type === undefined || type === null)) return type;
  const candidates = pair ? [targetsByTypeValue.get(textOf(type))] : targets;
  let complete = true;
  for (const target of candidates) {
    const key = target?.columns.map(read);
    const own = target && key && ownPart(target, key);
    if (!target || !key || !own || own.includes(undefined)) complete = false;
    else if (own.includes(null)) continue;
    else if (key.includes(undefined) || key.includes(null)) complete = false;
    else return { target, key };
  }
  return complete ? null : undefined;
}

export function samePointer(model: Model, one: Pointer | null | undefined, other: Pointer | null | undefined): boolean {
  if (!one || !other) return one === null && other === null;
  if (one.row && one.row === other.row) return true;
  if (!one.key || !other.key || !model.catalog.overlaps(one.target.target, other.target.target)) return false;
  const codec = new KeyCodec(model.dialect, one.target.key);
  const key = codec.keyOf(one.key);
  return key !== null && key === codec.keyOf(other.key);
}

/** The property values that make an association's columns hold a pointer. The shared columns are not among them. */
export function columnValues(association: Association, pointer: Pointer | null): Map<Column, unknown> {
  const values = new Map<Column, unknown>(association.columns.map((column) => [column, null]));
  if (!pointer?.key) return values;
  const { target, key } = pointer;
  const own = { ...target, columns: ownPart(target, target.columns) };
  for (const [column, value] of referenceValues(own, ownPart(target, key))) values.set(column, value);
  return values;
}

/** The property values that make a reference point at a key. */
export function referenceValues(
  { type, columns, association, holder }: Reference,
  key: readonly unknown[],
): [Column, unknown][] {
  const values = columns.map((column, at): [Column, unknown] => {
    // TypeORM writes an ordinary foreign key from the referenced property's value.
    const value = toPropertyValue(column.isVirtual ? (column.referencedColumn ?? column) : column, key[at]);
    if (!Number.isNaN(value)) return [column, value];
    throw new InvalidArgumentError(
      `${association?.label ?? holder.name} cannot store the key ${show(key[at])} in ${column.propertyPath}. Give an integer.`,
    );
  });
  return type ? [[type.column, toPropertyValue(type.column, type.values[0])], ...values] : values;
}

/** Of the references that a link has back to its own entity, the one that stores this parent. */
export function referenceTo<T extends Reference>(
  model: Model,
  references: readonly T[],
  entity: EntityMetadata,
  label: string,
): T {
  const reference = nearest(model, references, entity);
  if (reference) return reference;
  throw new UndeclaredTargetError(
    `${label} cannot be written for a ${entity.name}: only a ` +
      `${listOf(
        references.map(({ target }) => target.name),
        'or',
      )} can be pointed at. Use an instance of that class.`,
  );
}

/** The shared column that a target lacks although it has its id, as a partly selected one does. */
export function missingShared({ target, row = {} }: Pointer): Column | undefined {
  const isUnset = (column: Column) => (sharedValue(column, row) ?? null) === null;
  return ownPart(target, target.key).some(isUnset) ? undefined : sharedPart(target, target.key).find(isUnset);
}

export function withoutShared({ target: { association, target } }: Pointer, column: Column): UnsavedTargetError {
  return new UnsavedTargetError(
    `${association.label} was given a ${target.name} without its ${column.propertyPath}. Give or load it with that column.`,
  );
}

export function describePointer(pointer: Pointer | null): string {
  if (!pointer) return 'nothing';
  const { name } = pointer.target.target;
  return pointer.key ? `${name} ${pointer.key.map(show).join(', ')}` : `a new ${name}`;
}
