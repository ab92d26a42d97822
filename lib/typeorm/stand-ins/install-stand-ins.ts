import type { EntityMetadata } from 'typeorm';
import type { Link } from '../../model/associations/link';
import type { Model } from '../../model/model';
import type { Column, Relation } from '../../model/types';
import { mentionsKey } from '../../query/stand-in-keys';
import { standInFor } from './stand-in-relation';

const nativeRelationsByEntity = new WeakMap<EntityMetadata, Relation[]>();

/**
 * Adds our links to `metadata.relations`, where other libraries look a property up. The lists from which TypeORM
 * builds a schema and saves, such as `manyToOneRelations`, stay as they are.
 */
export function installStandIns(model: Model): void {
  for (const entity of model.dataSource.entityMetadatas) {
    const links = linksShownOn(model, entity);
    if (links.length === 0) continue;
    const standIns = links.map((link) => standInFor(model, entity, link));
    nativeRelationsByEntity.set(entity, entity.relations);
    entity.relations = [...entity.relations, ...standIns];
    for (const embedded of entity.allEmbeddeds) {
      const own = standIns.filter((each) => each.propertyPath === `${embedded.propertyPath}.${each.propertyName}`);
      for (const standIn of own) standIn.embeddedMetadata = embedded;
      embedded.relations = [...embedded.relations, ...own];
    }
    hideJoinColumns(entity);
  }
}

/** Runs synchronous work that must find only TypeORM's own relations on these entities. */
export function withoutStandIns<T>(entities: readonly EntityMetadata[], work: () => T): T {
  const shown = entities.map(({ relations }) => relations);
  for (const entity of entities) entity.relations = nativeRelationsByEntity.get(entity) ?? entity.relations;
  try {
    return work();
  } finally {
    entities.forEach((entity, at) => (entity.relations = shown[at] as Relation[]));
  }
}

/** The root of a single table lists its children's too, as it does their relations. No relation is like one without targets. */
function linksShownOn({ catalog, links }: Model, entity: EntityMetadata): Link[] {
  const kinds = entity.inheritancePattern ? catalog.kindsOf(entity) : [entity];
  const paths = new Set(kinds.flatMap((kind) => links.declaredOn(kind)).map(({ path }) => path));
  return [...paths]
    .filter((path) => !entity.hasRelationWithPropertyPath(path))
    .flatMap((path) => links.find(entity, path) ?? [])
    .filter(({ branches }) => branches.length > 0);
}

/** TypeORM takes the name of a relation for its join column, to write to it or to sort by it. */
function hideJoinColumns(entity: EntityMetadata): void {
  const stock = Object.getPrototypeOf(entity) as EntityMetadata;
  const isReal = (column: Column) => !mentionsKey(column.databaseName);
  Object.assign(entity, {
    findColumnWithPropertyPath(this: EntityMetadata, path: string) {
      const column = stock.findColumnWithPropertyPath.call(this, path);
      return column && isReal(column) ? column : undefined;
    },
    findColumnsWithPropertyPath(this: EntityMetadata, path: string) {
      return stock.findColumnsWithPropertyPath.call(this, path).filter(isReal);
    },
  });
}
