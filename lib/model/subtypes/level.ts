import type { EntityMetadata } from 'typeorm';
import type { Column, TypeValue } from '../types';
import type { FormerJunction } from './share-inherited';

/** One entity of a hierarchy, and the table that holds what it adds to its supertype. */
export interface Level {
  readonly entity: EntityMetadata;
  readonly parent?: Level;
  readonly children: readonly Level[];
  /** The root, then each level down to this one. */
  readonly chain: readonly [Level, ...Level[]];
  /** The entity's columns that this table holds. Every table has the key too, but only the root lists it here. */
  readonly columns: readonly Column[];
  /** The root's column. Absent where subtypes overlap, and with `discriminator: false`. */
  readonly discriminator?: Column;
  /** What the discriminator holds for a row of just this entity. Absent if it is abstract, or there is none. */
  readonly value?: TypeValue;
  readonly abstract: boolean;
  /** Whether a row may be of several subtypes at once. */
  readonly overlapping: boolean;
  /** Whether constraints tie the tables together. Each subtype table then repeats the discriminator. */
  readonly enforced: boolean;
  readonly view?: string;
  readonly formerJunctions: readonly FormerJunction[];
}

export function isSubtype(level: Level | undefined): level is Level & { readonly parent: Level } {
  return level?.parent !== undefined;
}

/** The level and all below it, each before its own subtypes. */
export function familyOf(level: Level): Level[] {
  return [level, ...level.children.flatMap(familyOf)];
}

/** The discriminator values of the rows that have a row in the level's table. */
export function valuesOf(level: Level): TypeValue[] {
  return familyOf(level).flatMap(({ value }) => value ?? []);
}

/** The level in the family that a discriminator value stands for. Null, where it is allowed, stands for the root. */
export function levelWithValue(level: Level, value: unknown): Level | undefined {
  const text = String(value);
  if (value === null) return level.discriminator?.isNullable && !level.parent && !level.abstract ? level : undefined;
  return familyOf(level).find((each) => each.value !== undefined && String(each.value) === text);
}

/** The level of the chain whose table holds the column; the root for the key. */
export function levelStoring(level: Level, { databaseName }: Pick<Column, 'databaseName'>): Level {
  return level.chain.find(({ columns }) => columns.some((column) => column.databaseName === databaseName)) ?? level;
}

/** Whether the column can be read from the level's table alone. */
export function isInTable(level: Level, column: Column): boolean {
  return column.isPrimary || levelStoring(level, column).entity === level.entity;
}

export function isDiscriminator(level: Level, column: Column): boolean {
  return column.databaseName === level.discriminator?.databaseName;
}
