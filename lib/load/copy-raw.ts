import { isObject, isPlainObject } from '../model/types';

/** A raw row or value for a second entity, which must not share a date, a buffer or JSON with the first. */
export function copyRaw<T>(value: T): T {
  if (!isObject(value)) return value;
  if (Array.isArray(value)) return value.map(copyRaw) as T;
  if (value instanceof Date) return new Date(value.getTime()) as T;
  if (Buffer.isBuffer(value)) return Buffer.from(value) as T;
  if (value instanceof Uint8Array) return value.slice() as T;
  if (!isPlainObject(value)) return value;
  const copy: Record<string, unknown> = { ...value };
  for (const name of Object.keys(copy)) if (isObject(copy[name])) copy[name] = copyRaw(copy[name]);
  return copy as T;
}
