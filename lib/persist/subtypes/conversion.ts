import { InvalidArgumentError, UnknownRelationError, UnsupportedOperationError } from '../../errors';
import { entityOf } from '../../entity/member';
import type { Model } from '../../model/model';
import type { Level } from '../../model/subtypes/level';
import { isObject, type Row } from '../../model/types';
import { show, suggestion } from '../../model/wording';

/** The arguments of `changeSubtype`, checked. */
export interface Conversion {
  readonly from: Level;
  readonly to: Level;
  readonly id: Row;
}

export function conversionOf(model: Model, instance: Row, target: unknown): Conversion {
  const { catalog, hierarchies } = model;
  const [from, to] = [isObject(instance) ? entityOf(model, instance) : undefined, catalog.find(target)].map(
    (entity) => entity && hierarchies.levelOf(entity),
  );
  if (!from) {
    throw new InvalidArgumentError(
      `changeSubtype needs an instance of a supertype or a subtype, not ${show(instance)}.`,
    );
  }
  const [{ entity: root }] = from.chain;
  if (from.overlapping) {
    throw new UnsupportedOperationError(
      `The subtypes of ${root.name} overlap, so there is none to change. Save a role with the key of the ` +
        `${root.name} to add it, and delete the role to take it away.`,
    );
  }
  if (to?.chain[0].entity !== root || to.abstract) {
    throw new InvalidArgumentError(
      `This ${from.entity.name} cannot become ${show(target)}. Name a subtype of ${root.name} that is not abstract.`,
    );
  }
  const id = root.hasAllPrimaryKeys(instance) ? root.getEntityIdMap(instance) : undefined;
  if (!id)
    throw new InvalidArgumentError(`changeSubtype needs a stored ${from.entity.name}, with its key. Save it first.`);
  return { from, to, id };
}

/** The value set for the new subtype: the given values, the key, and the class's own initial values where it enters. */
export function valuesAfter({ links }: Model, { to, id }: Conversion, kept: Level, given: Row): Row {
  const { entity } = to;
  const held = [...links.of(entity).values()].filter(
    ({ relation, association }) => association ?? relation?.isWithJoinColumn,
  );
  const known = [...entity.nonVirtualColumns.map(({ propertyPath }) => propertyPath), ...held.map(({ path }) => path)];
  const properties = [...new Set(known.map((path) => path.split('.')[0] as string))];
  const values = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
  for (const property of Object.keys(values)) {
    if (properties.includes(property)) continue;
    throw new UnknownRelationError(
      `changeSubtype sets what the tables of ${entity.name} hold, and ${show(property)} is not in them.` +
        suggestion(property, properties),
    );
  }
  if (!entity.compareEntities({ ...id, ...values }, id)) {
    throw new InvalidArgumentError(`changeSubtype keeps the key of the ${entity.name}. Leave it out of the values.`);
  }
  const keptPaths = [...kept.entity.columns.map(({ propertyPath }) => propertyPath), ...links.of(kept.entity).keys()];
  const inherited = (property: string) => keptPaths.some((path) => path.split('.')[0] === property);
  const initial = Object.entries(entity.create(undefined, { fromDeserializer: true }) as Row).filter(
    ([name, value]) => value !== undefined && properties.includes(name) && !inherited(name),
  );
  const row = { ...Object.fromEntries(initial), ...id, ...values };
  if (to.discriminator) row[to.discriminator.propertyName] ??= to.value;
  return row;
}
