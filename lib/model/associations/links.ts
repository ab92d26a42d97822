import type { EntityMetadata } from 'typeorm';
import { DeclarationError } from '../../errors';
import { PENDING_TYPE } from './added-columns';
import type { Catalog } from '../catalog';
import { entryOf, groupBy } from '../collections';
import { initializedLinks } from './initializers';
import type { Association, Link, OwnerLink } from './link';
import { relationLink } from './relation-link';
import { resolveAssociation } from './resolve-association';
import { resolveLink } from './resolve-link';
import { checkSlots } from './slots';
import { linkBehind } from './stand-in';
import { TargetSets } from './target-sets';
import { sitesOf } from '../site';

/** Every association and link of a data source, by entity. */
export class Links {
  readonly associations: readonly Association[];
  readonly declared: readonly Link[];
  private readonly associationsByOwner: Map<EntityMetadata, Association[]>;
  private readonly declaredByEntity: Map<EntityMetadata, Link[]>;
  private readonly linksByPathByEntity = new Map<EntityMetadata, Map<string, Link>>();
  private readonly initializedByEntity: Map<EntityMetadata, Link[]>;
  private readonly involvedByEntity = new Map<EntityMetadata, boolean>();
  private readonly ownerLinksByAssociation: Map<Association, OwnerLink[]>;

  constructor(
    entities: readonly EntityMetadata[],
    private readonly catalog: Catalog,
  ) {
    const sites = entities.flatMap(sitesOf);
    const sets = new TargetSets(entities);
    sets.check();
    this.associations = sites.flatMap(({ declaration, ...site }) =>
      declaration.kind === 'association' ? [resolveAssociation({ ...site, declaration }, catalog, sets)] : [],
    );
    // What is left belongs to a single-table child that this data source does not list, or to an overridden property.
    for (const column of entities.flatMap(({ columns }) => columns)) {
      if (column.type === PENDING_TYPE) column.type = String;
    }
    this.associationsByOwner = groupBy(this.associations, ({ owner }) => owner);
    const context = { catalog, associationsOf: (entity: EntityMetadata) => this.associationsOf(entity) };
    this.declared = sites.map((site) => resolveLink(site, context));
    this.declaredByEntity = groupBy(this.declared, ({ entity }) => entity);
    this.initializedByEntity = new Map(
      [...this.declaredByEntity].map(([entity, own]) => [entity, initializedLinks(entity, own)]),
    );
    this.ownerLinksByAssociation = groupBy(
      this.declared.filter((link) => link.association !== undefined),
      ({ association }) => association,
    );
    checkSharedColumns(this.associations.filter(({ columns }) => columns.length > 0));
    this.checkBothEnds();
    for (const own of this.declaredByEntity.values()) checkSlots(catalog, own);
  }

  associationsOf(entity: EntityMetadata): readonly Association[] {
    return this.associationsByOwner.get(entity) ?? [];
  }

  /** The links that our decorators give the entity. */
  declaredOn(entity: EntityMetadata): readonly Link[] {
    return this.declaredByEntity.get(entity) ?? [];
  }

  /** Those of them that its constructor gives a value. */
  initializedOn(entity: EntityMetadata): readonly Link[] {
    return this.initializedByEntity.get(entity) ?? [];
  }

  /** Those, and its ordinary relations, by path. */
  of(entity: EntityMetadata): ReadonlyMap<string, Link> {
    return entryOf(this.linksByPathByEntity, entity, () => {
      // The root of a single table lists its children's relations too.
      const children = new Set(entity.childEntityMetadatas.map(({ target }) => target));
      const relations = entity.relations.filter((each) => !children.has(each.target) && !linkBehind(each));
      const links = [...relations.map((relation) => relationLink(entity, relation)), ...this.declaredOn(entity)];
      return new Map(links.map((link) => [link.path, link]));
    });
  }

  /** The link of ours that SQL on the entity's rows can follow: its own, or one of a single-table child. */
  find(entity: EntityMetadata, path: string): Link | undefined {
    const named = (kind: EntityMetadata) => this.declaredOn(kind).find((link) => link.path === path);
    if (!entity.inheritancePattern) return named(entity);
    return this.catalog.kindsOf(entity).map(named).find(Boolean);
  }

  /** Whether loading the entity takes more than TypeORM does by itself. */
  involves(entity: EntityMetadata): boolean {
    return entryOf(this.involvedByEntity, entity, () => {
      const kinds = this.catalog.kindsOf(entity);
      const classless = typeof entity.target !== 'function' && this.associations.length > 0 && !entity.isJunction;
      return classless || kinds.some((kind) => this.declaredByEntity.has(kind));
    });
  }

  /** The properties that show an association: itself, and each narrowed one. */
  ownerLinksOf(association: Association): readonly OwnerLink[] {
    return this.ownerLinksByAssociation.get(association) ?? [];
  }

  private checkBothEnds(): void {
    for (const inverse of this.declared.filter((link) => link.kind === 'inverse')) {
      for (const { near } of inverse.branches) {
        for (const ownerLink of this.ownerLinksOf(near.reference.association)) {
          if (!ownerLink.branches.some(({ target }) => this.catalog.overlaps(target, inverse.entity))) continue;
          const both = `${ownerLink.label} and ${inverse.label}`;
          if (ownerLink.eager && inverse.eager) {
            throw new DeclarationError(`${both} are both eager, so each would load the other. Keep "eager" on one.`);
          }
          if (ownerLink.cascade.has('remove') && inverse.cascade.has('remove')) {
            throw new DeclarationError(
              `${both} both cascade removal, so removing one owner would remove its target and all the others. ` +
                `On one of them use cascade: ['insert', 'update'].`,
            );
          }
        }
      }
    }
  }
}

/** Single-table children may share the columns of an association only if they mean the same by them. */
function checkSharedColumns(associations: readonly Association[]): void {
  const meaning = ({ path, targets, onDelete, onUpdate, deferrable, enforced }: Association): string =>
    JSON.stringify([
      [path, onDelete, onUpdate, deferrable, enforced],
      targets.map(({ type, target, key }) => [type?.values, target.name, key.map((column) => column.propertyPath)]),
    ]);
  const place = ({ owner, columns }: Association) =>
    `${owner.tablePath} ${columns.map((each) => each.databaseName).join()}`;
  for (const [first, ...rest] of groupBy(associations, place).values()) {
    const other = first && rest.find((each) => meaning(each) !== meaning(first));
    if (other) {
      throw new DeclarationError(
        `${first.label} and ${other.label} differ but are stored in the same columns. ` +
          `Declare them alike, or give one its own typeProperty and idProperty.`,
      );
    }
  }
}
