import type { EntityMetadata } from 'typeorm';
import { lazySlot } from '../model/accessor';
import type { Link } from '../model/associations/link';
import { followedLink } from '../model/associations/rivals';
import type { Model } from '../model/model';
import { isObject, isPlainObject, type Row, toArray } from '../model/types';
import { holdsOfType } from './of-type';
import { subtypesWith } from './shared/holders';

export interface LinkCondition {
  readonly link: Link;
  readonly condition: unknown;
}

export interface SplitCriteria {
  readonly ours: readonly LinkCondition[];
  /** The conditions on properties that only subtypes of the entity have. */
  readonly below?: Row;
  /** What is left for TypeORM. */
  readonly rest: Row;
}

/**
 * Takes the conditions on our links and on subtypes out of one `where` object. Undefined if it has none.
 * With `deep`, an ordinary relation is taken too if its condition leads to one of ours.
 */
export function splitCriteria(
  model: Model,
  entity: EntityMetadata,
  where: Row,
  deep: boolean,
  prefix = '',
): SplitCriteria | undefined {
  if (prefix === '' && standsForItsRow(model, entity, where))
    return { ours: [], rest: withoutOurs(model, entity, where) };
  let split: { ours: LinkCondition[]; below?: Row; rest: Row } | undefined;
  for (const name in where) {
    const condition = where[name];
    if (prefix === '' && subtypesWith(model, entity, name).length > 0) {
      split ??= { ours: [], rest: { ...where } };
      split.below = { ...split.below, [name]: condition };
      delete split.rest[name];
      continue;
    }
    const own =
      condition === undefined ? model.links.find(entity, prefix + name) : followedLink(model, entity, prefix + name);
    const link = own ?? takenRelation(model, entity, prefix + name, condition, deep);
    const embedded = !link && isObject(condition) && entity.hasEmbeddedWithPropertyPath(prefix + name);
    const inner = embedded ? splitCriteria(model, entity, condition, deep, `${prefix}${name}.`) : undefined;
    if (!link && !inner) continue;
    split ??= { ours: [], rest: { ...where } };
    split.ours.push(...(link ? [{ link, condition }] : (inner?.ours ?? [])));
    if (inner && Object.keys(inner.rest).length > 0) split.rest[name] = inner.rest;
    else delete split.rest[name];
  }
  return split;
}

/** TypeORM compares every property of an entity that is given as a condition. Its key says all that ours could. */
function standsForItsRow({ links }: Model, entity: EntityMetadata, where: Row): boolean {
  return (
    links.declaredOn(entity).length > 0 &&
    typeof entity.target === 'function' &&
    where instanceof entity.target &&
    entity.hasId(where)
  );
}

function withoutOurs({ links }: Model, entity: EntityMetadata, where: Row): Row {
  // With class fields, every property that is not loaded is there, and undefined.
  const rest = Object.fromEntries(Object.entries(where).filter(([, value]) => value !== undefined));
  const columns = links
    .associationsOf(entity)
    .flatMap((association) => association.columns.filter((column) => !column.isPrimary));
  const paths = [
    ...links.declaredOn(entity).flatMap(({ path }) => [path, lazySlot(path)]),
    ...columns.map(({ propertyPath }) => propertyPath),
  ];
  // An embedded that holds one of them goes whole.
  for (const [name = '', inner] of paths.map((path) => path.split('.'))) {
    if (inner === undefined || !entity.primaryColumns.some(({ propertyPath }) => propertyPath.startsWith(`${name}.`)))
      delete rest[name];
  }
  return rest;
}

function takenRelation(
  model: Model,
  entity: EntityMetadata,
  path: string,
  condition: unknown,
  deep: boolean,
): Link | undefined {
  if (!isObject(condition) || !entity.hasRelationWithPropertyPath(path)) return undefined;
  const link = model.links.of(entity).get(path);
  const target = link?.branches[0]?.target;
  if (!target) return undefined;
  const leadsToOurs = (part: unknown) => isPlainObject(part) && splitCriteria(model, target, part, true) !== undefined;
  return holdsOfType(condition) || (deep && toArray(condition).some(leadsToOurs)) ? link : undefined;
}
