import { DeclarationError } from '../errors';
import { PENDING_TYPE } from './associations/added-columns';
import { INTEGER_BITS, keyKindOf, storedTypeOf } from './key-kind';
import type { Column, TypeValue } from './types';
import { listOf, show } from './wording';

/** Gives an added type column its type, and checks that a declared one can hold every value. */
export function assignTypeColumnType(column: Column, values: readonly TypeValue[], label: string): void {
  if (column.type === PENDING_TYPE) column.type = typeof values[0] === 'number' ? Number : String;
  const holds = (value: TypeValue): boolean => {
    if (column.enum) return column.enum.some((each) => String(each) === String(value));
    if (keyKindOf(column) === 'integer') return /^-?\d+$/.test(String(value));
    return !column.length || [...String(value)].length <= Number(column.length);
  };
  const misfits = values.filter((value) => !holds(value));
  if (misfits.length > 0) {
    throw new DeclarationError(
      `${label} stores its type in ${column.propertyPath}, which cannot hold ${listOf(misfits.map(show))}. ` +
        `Widen that column, or change the type values.`,
    );
  }
}

/** Gives an added id column the narrowest type that holds all the keys, and checks that a declared one can. */
export function assignKeyColumnType(
  column: Column,
  keys: readonly Column[],
  label: string,
  otherwise?: (entity: string) => string,
): void {
  if (column.type === PENDING_TYPE) Object.assign(column, keys.length > 0 ? typeHolding(keys) : { type: String });
  const kind = keyKindOf(column);
  const misfit = keys.find((key) => {
    const keyKind = keyKindOf(key);
    if (keyKind === 'other' || kind === 'other') return storedTypeOf(key) !== storedTypeOf(column) && !isText(key);
    return keyKind !== kind && kind !== 'text';
  });
  if (misfit && !(isText(column) && isText(misfit))) {
    throw new DeclarationError(
      `${label} stores its key in ${column.propertyPath} (${storedTypeOf(column)}), which cannot hold ` +
        `${misfit.entityMetadata.name}.${misfit.propertyPath} (${storedTypeOf(misfit)}). Only integer, uuid and text ` +
        `keys mix, in a varchar column. Change the column's type, or use layout: 'arc'.` +
        (otherwise?.(misfit.entityMetadata.name) ?? ''),
    );
  }
}

function isText(column: Column): boolean {
  return storedTypeOf(column) === 'citext' || keyKindOf(column) === 'text';
}

function typeHolding(keys: readonly Column[]): Partial<Column> {
  const sameAs = (key: Column): Partial<Column> => ({
    type: key.type,
    // MySQL keeps a generated uuid in a varchar(36), and knows that length only from the generation strategy.
    length: key.length || (keyKindOf(key) === 'uuid' && storedTypeOf(key) === 'varchar' ? '36' : ''),
    precision: key.precision,
    scale: key.scale,
    unsigned: keys.every((each) => each.unsigned),
    charset: key.charset,
    collation: key.collation,
    enum: key.enum,
    enumName: key.enumName,
    transformer: keys.every((each) => each.transformer === key.transformer) ? key.transformer : undefined,
  });
  const [first] = keys as [Column];
  if (keys.every((key) => keyKindOf(key) === 'integer')) {
    const bits = (key: Column): number => INTEGER_BITS[storedTypeOf(key)] ?? 0;
    const widest = sameAs(keys.reduce((best, key) => (bits(key) > bits(best) ? key : best)));
    return keys.every((key) => key.unsigned === first.unsigned) ? widest : { ...widest, type: 'bigint' };
  }
  const alike = keys.every((key) => key.type === first.type && key.length === first.length);
  return alike || keys.every((key) => keyKindOf(key) === 'uuid') ? sameAs(first) : { type: String };
}

/** Makes the column the database's: a save of a stale entity leaves it alone. */
export function markCounterColumn(column: Column, label: string): Column {
  if (keyKindOf(column) !== 'integer' || column.isPrimary || column.isVersion) {
    throw wrongKind(column, label, 'counts in', "@Column({ type: 'int', default: 0 })");
  }
  column.default ??= 0;
  return Object.assign(column, { isInsert: false, isUpdate: false });
}

export function markTouchColumn(column: Column, label: string): Column {
  if (!/^(timestamp|datetime)/.test(storedTypeOf(column))) {
    throw wrongKind(column, label, 'touches', '@Column({ type: Date, nullable: true })');
  }
  return Object.assign(column, { isUpdate: false });
}

function wrongKind(column: Column, label: string, verb: string, decorator: string): DeclarationError {
  return new DeclarationError(
    `${label} ${verb} ${column.entityMetadata.name}.${column.propertyPath}, which does not suit. Use a column such as:\n` +
      `  ${decorator}`,
  );
}
