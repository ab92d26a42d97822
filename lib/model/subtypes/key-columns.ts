import type { EntityMetadata } from 'typeorm';
import type { Column } from '../types';
import { subtypeDeclarations } from './declarations';

/*
 * A key column has two names. Its `databaseName` is the root's on every level: queries use it, as they read a subtype
 * from a derived table. SQL that names a subtype's own table uses the stored name, which `keyColumn` may change.
 */

/** The name of the column in the table of the entity that lists it. */
export function storedName(column: Column): string {
  const given = column.isPrimary && subtypeDeclarations.own(column.entityMetadata.target)[0]?.options.keyColumn;
  if (!given) return column.databaseName;
  return typeof given === 'string' ? given : (given[column.propertyPath] ?? column.databaseName);
}

/** The names of the primary key's columns in the entity's own table, in the same order on every level. */
export function keyNamesOf({ primaryColumns }: EntityMetadata): string[] {
  return primaryColumns.map(storedName);
}

/** A key column of any level of a hierarchy, as the table of `entity` has it. Any other column stays as it is. */
export function columnIn(entity: EntityMetadata, column: Column): Column {
  const own = column.isPrimary && entity.primaryColumns.find((each) => each.databaseName === column.databaseName);
  return own && storedName(own) !== storedName(column) ? own : column;
}

/** Points TypeORM's foreign keys at the stored names. Only its schema builder reads these. */
export function referToStoredNames({ foreignKeys }: EntityMetadata): void {
  for (const key of foreignKeys) {
    key.referencedColumnNames = key.referencedColumns.map((each) =>
      storedName(columnIn(key.referencedEntityMetadata, each)),
    );
  }
}
