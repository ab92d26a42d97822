import type { EntityMetadata } from 'typeorm';
import { UnsupportedOperationError } from '../../errors';
import type { Catalog } from '../catalog';
import type { Column } from '../types';
import { conditionsKey } from './conditions';
import type { Link } from './link';
import type { Links } from './links';

interface Model {
  readonly catalog: Catalog;
  readonly links: Links;
}

/** The link that a condition, an order or a join on the entity's rows follows. It refuses a name with two meanings. */
export function followedLink(model: Model, entity: EntityMetadata, path: string): Link | undefined {
  const link = model.links.find(entity, path);
  const rival = link && link.entity !== entity && rivalOf(model, entity, link);
  if (!rival) return link;
  throw new UnsupportedOperationError(
    `"${path}" cannot be followed from ${entity.name}, since ${link.label} and ${rival.label} lead to different ` +
      `rows. Query ${link.entity.name} or ${rival.entity.name}, or give the two properties different names.`,
  );
}

/** Another single-table child's link of the same name that leads elsewhere. One join from `entity` cannot serve both. */
export function rivalOf({ catalog, links }: Model, entity: EntityMetadata, link: Link): Link | undefined {
  if (!entity.inheritancePattern) return undefined;
  const targets = ({ branches }: Link) => branches.map(({ target }) => target.name).join();
  return catalog
    .kindsOf(entity)
    .flatMap((kind) => links.declaredOn(kind))
    .filter(({ path }) => path === link.path)
    .find((other) =>
      catalog.isKindOf(other.entity, link.entity) ? targets(other) !== targets(link) : routeOf(other) !== routeOf(link),
    );
}

function routeOf({ branches, many, order, sorting }: Link): string {
  const names = (columns: readonly Column[]) => columns.map(({ databaseName }) => databaseName);
  const hops = branches.flatMap(({ near, far }) => (far ? [near, far] : near));
  const steps = hops.map(({ to, references }) => [
    to.name,
    references.map(({ columns, key, type }) => [names(columns), names(key), type?.values]),
  ]);
  return JSON.stringify([steps, hops.map(conditionsKey), many, order, sorting?.declared]);
}
