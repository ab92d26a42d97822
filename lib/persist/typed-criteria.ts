import { type EntityMetadata, Equal } from 'typeorm';
import { entityOf } from '../entity/member';
import type { Model } from '../model/model';
import { isPlainObject } from '../model/types';
import { subtypeLinks } from '../query/shared/subtype-links';

/**
 * TypeORM copies the plain objects in the criteria of a write, and a copy does not tell what its original was saved
 * as. It leaves an operator alone, so those that are given for our links go inside `Equal`.
 */
export function typedCriteria(model: Model, entity: EntityMetadata, criteria: unknown, prefix = ''): unknown {
  if (Array.isArray(criteria)) return criteria.map((each) => typedCriteria(model, entity, each, prefix));
  if (!isPlainObject(criteria) || !Object.values(criteria).some(isPlainObject)) return criteria;
  const typed = (path: string, value: unknown): unknown => {
    if (!isPlainObject(value)) return value;
    if (entity.hasEmbeddedWithPropertyPath(path)) return typedCriteria(model, entity, value, `${path}.`);
    const link =
      model.links.find(entity, path) ?? model.links.of(entity).get(path) ?? subtypeLinks(model, entity, path)[0];
    // A condition on several classes may hold such an object under a property of any of them. TypeORM would also
    // drop an empty one, and with it the demand that there be a target.
    if (link && !link.relation && (link.mixed || entityOf(model, value))) return Equal(value);
    const target = link?.branches[0]?.target;
    return target ? typedCriteria(model, target, value) : value;
  };
  return Object.fromEntries(Object.entries(criteria).map(([name, value]) => [name, typed(prefix + name, value)]));
}
