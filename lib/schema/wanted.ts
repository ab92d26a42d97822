import { DeclarationError } from '../errors';
import type { Association } from '../model/associations/link';
import { entryOf } from '../model/collections';
import type { Model } from '../model/model';
import { show } from '../model/wording';
import { associationObjects } from './associations/association-objects';
import { emulated } from './emulate/emulated';
import { alike, type SchemaObject } from './objects';
import { privileged } from './privileged';
import { ruleObjects } from './rules/rule-objects';
import { subtypeObjects } from './subtypes/subtype-objects';
import { isSynchronized, objectKey, tableKey, tableOf } from './tables';

const objectsByModel = new WeakMap<Model, readonly SchemaObject[]>();

/** Every object that the model's declarations need, once each. */
export function wantedObjects(model: Model): readonly SchemaObject[] {
  return entryOf(objectsByModel, model, () => {
    const objectsByKey = new Map<string, SchemaObject>();
    for (const object of declaredObjects(model).filter(isCreatedBy(model))) {
      const { definition } = object;
      const first = entryOf(objectsByKey, objectKey(definition), () => object);
      if (first !== object && !alike(first.definition, definition)) {
        throw new DeclarationError(
          `Declarations on ${first.origin.entity.name} and ${object.origin.entity.name} both need the name ` +
            `${show(object.name)}, for different things. Rename one of them.`,
        );
      }
    }
    return Object.freeze(privileged(model, emulated(model, [...objectsByKey.values()])));
  });
}

/** The objects that are left out of the wanted ones, because a table of theirs is not synchronized. */
export function omittedObjects(model: Model): SchemaObject[] {
  const isCreated = isCreatedBy(model);
  return declaredObjects(model).filter((object) => !isCreated(object));
}

function declaredObjects(model: Model): SchemaObject[] {
  return [...associationObjects(model), ...subtypeObjects(model), ...ruleObjects(model)];
}

function isCreatedBy({ dataSource }: Model): (object: SchemaObject) => boolean {
  const tables = (synchronized: boolean): string[] =>
    dataSource.entityMetadatas
      .filter((entity) => isSynchronized(entity) === synchronized)
      .map((entity) => tableKey(tableOf(entity)));
  const untouched = new Set(tables(false));
  for (const table of tables(true)) untouched.delete(table);
  return ({ definition: { table, home } }) => !untouched.has(tableKey(table)) && !untouched.has(tableKey(home));
}

/** Throws for declarations that no schema can hold. Plain associations always fit, so they are spared the work. */
export function checkWantedObjects(model: Model): void {
  const { rules, hierarchies, links, dialect } = model;
  const plain = ({ onDelete, shared, targets }: Association) =>
    onDelete !== 'SET NULL' && shared.length === 0 && targets.every(({ counter, touch }) => !counter && !touch);
  const fits =
    dialect.can.richTriggers && rules.length + hierarchies.levels.length === 0 && links.associations.every(plain);
  if (!fits) wantedObjects(model);
}
