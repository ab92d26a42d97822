import type { EntityMetadata } from 'typeorm';
import { DeclarationError } from '../../errors';
import { distinct } from '../collections';
import { keyKindOf, storedTypeOf } from '../key-kind';
import { declaredColumn, type Site } from '../site';
import type { Column } from '../types';
import { show } from '../wording';
import type { AssociationDeclaration } from './declarations';
import type { Reference } from './link';

type AssociationSite = Site<AssociationDeclaration>;

/** A column of `sharedKey`, and its counterpart in one target. */
export interface SharedColumn {
  readonly own: Column;
  readonly theirs: Column;
}

/** The owner's columns that `sharedKey` names. A relation stands for its join columns. */
export function sharedColumnsOf({ declaration, entity, label }: AssociationSite): Column[] {
  const paths: unknown = declaration.options.sharedKey ?? [];
  if (!Array.isArray(paths) || paths.some((path) => typeof path !== 'string')) {
    throw new DeclarationError(`${label} has sharedKey: ${show(paths)}. List properties: sharedKey: ['tenantId']`);
  }
  return distinct(
    (paths as string[]).flatMap((path) => {
      const joinColumns = entity.findRelationWithPropertyPath(path)?.joinColumns ?? [];
      const own = joinColumns.filter((column) => entity.columns.includes(column));
      return own.length > 0 ? own : [byName(entity, path) ?? declaredColumn(entity, path, `The sharedKey of ${label}`)];
    }),
  );
}

/** A join column that has no property of its own is known by its name in the database. */
function byName(entity: EntityMetadata, name: string): Column | undefined {
  return entity.hasColumnWithPropertyPath(name) ? undefined : entity.findColumnWithDatabaseName(name);
}

/** Those of the shared columns that the target has too. All tenants share a target that has none. */
export function sharedWith(target: EntityMetadata, shared: readonly Column[], label: string): SharedColumn[] {
  const stored = target.columns.filter((column) => !column.isVirtualProperty);
  return shared.flatMap((own) => {
    const theirs =
      stored.find((column) => pathOf(column) === pathOf(own)) ??
      stored.find(({ databaseName }) => databaseName === own.databaseName);
    if (!theirs) return [];
    const kind = keyKindOf(own);
    if (kind === keyKindOf(theirs) && (kind !== 'other' || storedTypeOf(own) === storedTypeOf(theirs))) {
      return [{ own, theirs }];
    }
    throw new DeclarationError(
      `${label} shares ${own.propertyPath} (${storedTypeOf(own)}) with ${target.name}.${theirs.propertyPath} ` +
        `(${storedTypeOf(theirs)}), but a foreign key cannot compare them. Give both columns one type.`,
    );
  });
}

/** The join columns of one relation have the same property path. */
function pathOf({ propertyPath, isVirtual, referencedColumn }: Column): string {
  return isVirtual ? `${propertyPath}.${referencedColumn?.propertyPath}` : propertyPath;
}

/** Of a list with one item for each column of the reference, the items of the shared columns. */
export function sharedPart<T>({ shared = 0 }: Reference, items: readonly T[]): T[] {
  return items.slice(0, shared);
}

/** The other items: those of the columns that the association itself writes. */
export function ownPart<T>({ shared = 0 }: Reference, items: readonly T[]): T[] {
  return items.slice(shared);
}
