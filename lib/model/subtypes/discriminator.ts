import type { EntityMetadata } from 'typeorm';
import { DeclarationError, InvalidArgumentError, UnknownTypeError, UnsupportedOperationError } from '../../errors';
import { groupBy } from '../collections';
import { assignTypeColumnType } from '../column-types';
import { keyKindOf, storedTypeOf } from '../key-kind';
import { type Column, isObject, type Row, type TypeValue } from '../types';
import { listOf, show, suggestion } from '../wording';
import { familyOf, type Level, levelWithValue, valuesOf } from './level';
import { installPresence } from './presence';
import { dialectFor } from '../../dialect/dialects';

/** Checks the values of a hierarchy, and has TypeORM choose the class of each row that it loads or saves. */
export function installDiscriminator(root: Level): void {
  const family = familyOf(root);
  for (const level of family) {
    level.entity.findInheritanceMetadata = (value: unknown): EntityMetadata =>
      (isObject(value) ? levelToSave(level, value) : level).entity;
  }
  const column = root.discriminator;
  if (root.overlapping) return;
  if (!column) return installPresence(root);
  checkValues(root);
  if (column.transformer || column.isPrimary || column.isVirtualProperty || column.asExpression) {
    throw new DeclarationError(
      `The discriminator ${root.entity.name}.${column.propertyPath} must be a plain column outside the ` +
        `primary key, without a transformer. Declare it so, or name another in @Supertype({ discriminator }).`,
    );
  }
  if (column.isNullable && root.enforced) {
    throw new DeclarationError(
      `The discriminator ${root.entity.name}.${column.propertyPath} must be a plain NOT NULL column, as a null would ` +
        `pass the constraints. Remove "nullable", or add createForeignKeyConstraints: false to its @Supertype.`,
    );
  }
  assignTypeColumnType(column, valuesOf(root), `@Supertype on ${root.entity.name}`);
  // So that the column can be added to a table that has rows.
  if (column.isVirtual) column.default = root.value;
  for (const { entity, value } of family) {
    // Not `isDiscriminator`: `save` would then ignore a change that must be refused.
    entity.discriminatorColumn = entity.findColumnWithDatabaseName(column.databaseName);
    if (entity.discriminatorColumn) entity.discriminatorColumn.isSelect = true;
    // NaN equals no stored value, so an abstract class is never chosen.
    Object.assign(entity, { discriminatorValue: value ?? NaN });
  }
}

/** The value as the driver returns it, which TypeORM compares strictly: text for an enum and for a 64-bit integer. */
export function asStored(value: TypeValue, column: Column): TypeValue {
  const { floatNumbers } = dialectFor(column.entityMetadata.connection.options);
  const readsAsNumber =
    keyKindOf(column) === 'integer' && (floatNumbers || !/^(bigint|int8)$/.test(storedTypeOf(column)));
  return readsAsNumber && /^-?\d+$/.test(String(value)) ? Number(value) : String(value);
}

function checkValues(root: Level): void {
  const concrete = familyOf(root).filter(({ value }) => value !== undefined);
  if (new Set(concrete.map(({ value }) => typeof value)).size > 1) {
    throw new DeclarationError(
      `The hierarchy of ${root.entity.name} mixes numbers and strings as discriminator values. ` +
        `Give every @SubtypeOf a value of one kind.`,
    );
  }
  for (const [value, levels] of groupBy(concrete, (level) => level.value)) {
    if (levels.length === 1) continue;
    throw new DeclarationError(
      `${listOf(levels.map(({ entity }) => entity.name))} share the discriminator value ${show(value)}. ` +
        `Give each a value of its own:\n  @SubtypeOf(() => ${root.entity.name}, value)`,
    );
  }
}

/** What a value given to the repository of `level` is stored as: its class, or the subtype of that which its discriminator names. */
export function levelToSave(level: Level, values: Row): Level {
  const own = levelOfClass(level.chain[0], values.constructor);
  const given = discriminatorGiven(level, values);
  if (own?.chain.includes(level)) {
    const named = given === undefined ? own : levelWithValue(own, given);
    if (named) return named;
    throw discriminatorSetByHand(own);
  }
  if (level.overlapping) return level;
  if (own && !level.chain.includes(own)) {
    throw new InvalidArgumentError(
      `This ${own.entity.name} cannot be stored as ${level.entity.name}. To convert it, use:\n` +
        `  await changeSubtype(manager, entity, ${level.entity.name}, values)`,
    );
  }
  if (given === undefined) return level;
  const named = levelWithValue(level, given);
  if (named) return named;
  if (levelWithValue(level.chain[0], given)) throw discriminatorSetByHand(level);
  throw new UnknownTypeError(
    `${level.entity.name} has no subtype ${show(given)}.${suggestion(show(given), valuesOf(level).map(String))}`,
  );
}

/** Where the discriminator may be null, a null names no subtype: the class decides. */
export function discriminatorGiven({ discriminator }: Level, values: Row): unknown {
  const given = discriminator && values[discriminator.propertyName];
  return given === null && discriminator?.isNullable ? undefined : given;
}

function levelOfClass(level: Level, type: unknown): Level | undefined {
  const { target } = level.entity;
  if (type === target) return level;
  if (!Object.prototype.isPrototypeOf.call(target, type as object)) return undefined;
  for (const child of level.children) {
    const found = levelOfClass(child, type);
    if (found) return found;
  }
  return level;
}

export function discriminatorSetByHand({ entity, discriminator }: Level): Error {
  return new UnsupportedOperationError(
    `${entity.name}.${discriminator?.propertyPath} is the discriminator, which follows the class. To change it, use:\n` +
      `  await changeSubtype(manager, entity, NewSubtype, values)`,
  );
}
