import { UnsavedTargetError } from '../errors';
import { KeyCodec } from '../entity/key-codec';
import type { Association, Reference } from '../model/associations/link';
import { storedValue } from '../entity/stored-value';
import type { Column, Row } from '../model/types';
import { allOf, columnSql, holderSide } from './hop-sql';
import { keyList } from './key-list';
import type { SqlHost } from './select';

/** The stored values of an entity's key, or an error that tells to save it first. */
export function savedKey(key: readonly Column[], row: Row, label: string): unknown[] {
  const values = key.map((column) => storedValue(column, row));
  const missing = key.find((_, at) => values[at] === undefined || values[at] === null);
  if (!missing) return values;
  throw new UnsavedTargetError(
    `${label} was given a ${missing.entityMetadata.name} without its ${missing.propertyPath}. ` +
      `Save it first, or load it with that column.`,
  );
}

/** The alias's row has one of these keys. */
export function hasKey(host: SqlHost, alias: string, key: readonly Column[], keys: readonly unknown[][]): string {
  const expressions = key.map((column) => columnSql(host, alias, column));
  return keyIn(host, expressions, key, key, keys);
}

/** The holder points at one of these keys over the reference. True or false, never null, so that it can be negated. */
export function pointsAt(host: SqlHost, reference: Reference, holder: string, keys: readonly unknown[][]): string {
  const side = holderSide(host, reference, holder);
  const type = side.condition && reference.type ? [columnSql(host, holder, reference.type.column)] : [];
  return allOf([
    ...[...type, ...side.expressions].map((expression) => `${expression} IS NOT NULL`),
    side.condition,
    keyIn(host, side.expressions, side.columns, reference.key, keys),
  ]);
}

/** The owner points at nothing. A row of an undeclared type that is kept points at something, even without an id. */
export function pointsAtNothing(host: SqlHost, association: Association, owner: string): string {
  const { pair, columns, keepsUnknownTypes } = association;
  const telling = pair && !keepsUnknownTypes ? [pair.id] : columns;
  return allOf(telling.map((column) => `${columnSql(host, owner, column)} IS NULL`));
}

function keyIn(
  host: SqlHost,
  expressions: readonly string[],
  columns: readonly Column[],
  key: readonly Column[],
  keys: readonly unknown[][],
): string {
  const { dialect } = host.model;
  const [asKey, asColumns] = [new KeyCodec(dialect, key), new KeyCodec(dialect, columns)];
  const possible = keys.flatMap((values) => {
    const normal = asKey.keyOf(values) ?? undefined;
    const held = normal === undefined ? undefined : (asColumns.keyOf(asKey.valuesOf(normal)) ?? undefined);
    return held === undefined ? [] : [asColumns.valuesOf(held)];
  });
  if (possible.length === 0) return '1 = 0';
  const list = keyList(host.model, columns, `${host.bind(null).slice(1)}_keys`);
  host.setParameters(list.parameters(possible));
  return list.sql(expressions);
}
