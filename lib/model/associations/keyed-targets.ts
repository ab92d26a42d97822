import type { EntityMetadata } from 'typeorm';
import { DeclarationError } from '../../errors';
import type { Catalog } from '../catalog';
import { uniqueKeysOf } from '../keys';
import { declaredColumn, type Site } from '../site';
import type { Column } from '../types';
import type { AssociationDeclaration } from './declarations';
import { type SharedColumn, sharedWith } from './shared-key';
import type { ListedTarget } from './target-list';

export interface KeyedTarget extends ListedTarget {
  readonly entity: EntityMetadata;
  /** Without the shared columns. */
  readonly key: readonly Column[];
  readonly shared: readonly SharedColumn[];
}

/** Finds the entity of each target, and the key that the association points at. */
export function keyedTargets(
  { declaration, label }: Site<AssociationDeclaration>,
  targets: readonly ListedTarget[],
  sharedColumns: readonly Column[],
  catalog: Catalog,
): KeyedTarget[] {
  const { referencedProperty, layout } = declaration.options;
  return targets.map((listed, at, all) => {
    const entity = catalog.declared(listed.target, label);
    if (all.slice(0, at).some((earlier) => catalog.find(earlier.target) === entity)) {
      throw new DeclarationError(
        `${label} lists ${entity.name} twice. List it once, and name further stored values in "aliases".`,
      );
    }
    const shared = sharedWith(entity, sharedColumns, label);
    const unshared = (columns: readonly Column[]) =>
      columns.filter(({ databaseName }) => !shared.some(({ theirs }) => theirs.databaseName === databaseName));
    const whole = referencedProperty
      ? [uniqueColumn(entity, referencedProperty, unshared, label)]
      : entity.primaryColumns;
    const key = unshared(whole);
    if (key.length === 0 && whole.length > 0) {
      throw new DeclarationError(
        `${label} has nothing but its sharedKey to tell which ${entity.name} it points at. Give ${entity.name} an ` +
          `id of its own, or reach it by an ordinary relation.${howToLeaveOut(declaration, entity.name)}`,
      );
    }
    if (key.length === 0 || (key.length > 1 && layout !== 'arc')) {
      throw new DeclarationError(
        `${label} has one id column, but the primary key of ${entity.name} has ${key.length}. ` +
          `Use layout: 'arc', name a tenant's column in sharedKey, or point at a unique column with ` +
          `referencedProperty.${howToLeaveOut(declaration, entity.name)}`,
      );
    }
    if (entity.tableType === 'view' && declaration.options.createForeignKeyConstraints !== false) {
      throw new DeclarationError(
        `${label} points at the view ${entity.name}, which no foreign key can. Add createForeignKeyConstraints: false.`,
      );
    }
    return { ...listed, entity, key, shared };
  });
}

function uniqueColumn(
  entity: EntityMetadata,
  path: string,
  unshared: (columns: readonly Column[]) => Column[],
  label: string,
): Column {
  const column = declaredColumn(entity, path, label);
  const keys = uniqueKeysOf(entity).map(unshared);
  if (keys.some((key) => key.length === 1 && key[0]?.databaseName === column.databaseName)) return column;
  if (entity.tableType === 'view') return column;
  throw new DeclarationError(
    `${label} points at ${entity.name}.${path}, which is not unique. Declare it with @Column({ unique: true }).`,
  );
}

/** For a fault of a target that a list function may have passed on unseen. */
export function howToLeaveOut({ targets }: AssociationDeclaration, name: string): string {
  if (!targets?.length) return '';
  return `\nOr leave it out:\n  @Polymorphic((entities) => entities.filter((entity) => entity !== ${name}))`;
}
