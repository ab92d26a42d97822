import type { EntityMetadata } from 'typeorm';
import { classChain } from '../registry';
import type { Column, TypeValue } from '../types';
import { checkForeignKeys, checkLevel } from './check-levels';
import { discriminatorProperty, isInHierarchy, subtypeDeclarations, supertypeOptionsOf } from './declarations';
import { asStored, installDiscriminator } from './discriminator';
import { referToStoredNames } from './key-columns';
import { type Level, levelStoring } from './level';
import { PRESENCE } from './presence';
import { shareInherited } from './share-inherited';

/** The supertypes and subtypes of a data source. */
export interface Hierarchies {
  /** Every supertype and subtype, each before its own subtypes. */
  readonly levels: readonly Level[];
  levelOf(entity: EntityMetadata): Level | undefined;
  levelAt(tablePath: string): Level | undefined;
  /** The topmost supertype of a subtype; any other entity itself. */
  rootOf(entity: EntityMetadata): EntityMetadata;
  /** The entity whose table holds the column: a supertype for a column that a subtype inherits from it. */
  storedIn(entity: EntityMetadata, column: Column): EntityMetadata;
  /** Whether the entity is a supertype or a subtype. */
  includes(entity: EntityMetadata): boolean;
}

export function resolveHierarchies(entities: readonly EntityMetadata[]): Hierarchies {
  const inHierarchies = entities.filter(({ target }) => isInHierarchy(target));
  const levels: Level[] = [];
  const addLevel = (entity: EntityMetadata, parent?: Level): Level => {
    const formerJunctions = parent ? shareInherited(entity, parent.entity) : [];
    // No table has it.
    Object.assign(entity.findColumnWithPropertyPathStrict(PRESENCE) ?? {}, { isVirtualProperty: true });
    const children: Level[] = [];
    const level = levelFor(entity, parent, { children, formerJunctions });
    levels.push(level);
    const subtypes = inHierarchies.filter(
      ({ target }) => classChain(target).slice(1).find(isInHierarchy) === entity.target,
    );
    // By name, so that the schema does not depend on the order of imports.
    subtypes.sort((one, other) => (one.tablePath < other.tablePath ? -1 : 1));
    children.push(...subtypes.map((subtype) => addLevel(subtype, level)));
    return level;
  };
  const roots = inHierarchies
    .filter(({ target }) => subtypeDeclarations.own(target).length === 0)
    .map((root) => addLevel(root));
  levels.forEach(checkLevel);
  roots.forEach(installDiscriminator);

  const levelsByEntity = new Map(levels.map((level) => [level.entity, level]));
  const levelsByTable = new Map(levels.map((level) => [level.entity.tablePath, level]));
  const levelOf = (entity: EntityMetadata) => levelsByEntity.get(entity);
  for (const entity of entities) checkForeignKeys(entity, levelOf);
  if (levels.some(({ entity }) => subtypeDeclarations.own(entity.target)[0]?.options.keyColumn))
    entities.forEach(referToStoredNames);
  return {
    levels,
    levelOf,
    levelAt: (tablePath) => levelsByTable.get(tablePath),
    rootOf: (entity) => levelOf(entity)?.chain[0].entity ?? entity,
    storedIn(entity, column) {
      const level = levelOf(entity);
      return level ? levelStoring(level, column).entity : entity;
    },
    includes: (entity) => levelsByEntity.has(entity),
  };
}

function levelFor(
  entity: EntityMetadata,
  parent: Level | undefined,
  given: Pick<Level, 'children' | 'formerJunctions'>,
): Level {
  const root = parent?.chain[0].entity ?? entity;
  const { overlapping = false, createForeignKeyConstraints } = supertypeOptionsOf(root.target);
  const abstract = supertypeOptionsOf(entity.target).abstract === true;
  const property = discriminatorProperty(root.target);
  const discriminator = property === undefined ? undefined : root.findColumnWithPropertyPathStrict(property);
  const chain = [...(parent?.chain ?? [])] as [Level, ...Level[]];
  const level: Level = Object.freeze({
    entity,
    parent,
    ...given,
    chain,
    columns: entity.columns.filter(
      (column) => !column.isVirtualProperty && !parent?.entity.findColumnWithDatabaseName(column.databaseName),
    ),
    discriminator,
    value: abstract || !discriminator ? undefined : asStored(valueFor(entity, parent), discriminator),
    abstract,
    overlapping,
    // Nothing creates constraints on a table that TypeORM does not synchronize, so writes must not count on them.
    enforced:
      createForeignKeyConstraints !== false && [root, ...root.childEntityMetadatas].every((each) => each.synchronize),
    view: subtypeDeclarations.own(entity.target)[0]?.options.view,
  });
  chain.push(level);
  return level;
}

function valueFor({ target, targetName, childEntityMetadatas }: EntityMetadata, parent?: Level): TypeValue {
  const declared = (subtype: unknown) => subtypeDeclarations.own(subtype)[0]?.value;
  if (parent) return declared(target) ?? targetName;
  const numbered = childEntityMetadatas.some((child) => typeof declared(child.target) === 'number');
  return supertypeOptionsOf(target).value ?? (numbered ? 0 : targetName);
}
