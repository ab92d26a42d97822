import type { EntityMetadata } from 'typeorm';
import { DeclarationError } from '../../errors';
import type { AssociationTarget } from '../../model/associations/link';
import { ownPart, sharedPart } from '../../model/associations/shared-key';
import { uniqueKeysOf } from '../../model/keys';
import type { Model } from '../../model/model';
import type { Column } from '../../model/types';
import { makerFor, type SchemaObject } from '../objects';
import { isSynchronized, namesOf } from '../tables';
import { pointers, targetTable } from './stored-association';

/** What an owner is found by: the shared columns, then those that are set only while it points at this target. */
export function scopedPointers(target: AssociationTarget): string[] {
  return [...namesOf(sharedPart(target, target.columns)), ...pointers(target)];
}

/**
 * Puts a list that starts with the shared columns in the order of the foreign key. MySQL would give an index that starts
 * with a relation's join column to that relation's key, and never let it go. There the shared columns come last.
 */
export function inKeyOrder<T>({ dialect }: Model, target: AssociationTarget, items: readonly T[]): T[] {
  const leadsKey = ({ foreignKeys }: EntityMetadata, [first]: readonly Column[]) =>
    foreignKeys.some(({ columns }) => columns[0]?.databaseName === first?.databaseName);
  const turned =
    !dialect.can.expressionIndexes && (leadsKey(target.holder, target.columns) || leadsKey(target.target, target.key));
  return turned ? [...ownPart(target, items), ...sharedPart(target, items)] : [...items];
}

/** The unique key that a foreign key with shared columns refers to, unless the target declares it. */
export function sharedTargetKey(model: Model, target: AssociationTarget): SchemaObject[] {
  if (!target.shared) return [];
  const { target: entity, association } = target;
  const key = inKeyOrder(model, target, target.key);
  const columns = namesOf(key);
  // MySQL needs them in the same order.
  const spelled = (names: string[]) => (model.dialect.can.expressionIndexes ? names.toSorted() : names).join();
  if (uniqueKeysOf(entity).some((each) => spelled(namesOf(each)) === spelled(columns))) return [];
  const properties = key.map(({ propertyPath }) => propertyPath);
  if (!isSynchronized(entity)) {
    throw new DeclarationError(
      `${association.label} has a sharedKey, which needs a unique key on ${entity.name}, but that entity has ` +
        `synchronize: false. Create the key in its table, and declare it:\n  @Unique(['${properties.join("', '")}'])`,
    );
  }
  // It is the target's, so that all associations that point there have one between them.
  const make = makerFor(model, { entity, properties, rule: 'index', message: `That ${entity.name} already exists.` });
  return [make.unique(targetTable(model, target), `${columns.join('_')}_key`, { columns })];
}
