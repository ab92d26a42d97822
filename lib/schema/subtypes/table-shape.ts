import type { EntityMetadata } from 'typeorm';
import { keyKindOf, storedTypeOf } from '../../model/key-kind';
import type { Level } from '../../model/subtypes/level';
import { ownConstraints } from '../../model/subtypes/own-constraints';
import { storedName } from '../../model/subtypes/key-columns';
import { type Column, variantOf } from '../../model/types';

/** The subtype as its own table has it: the key, which the root generates, and what the subtype itself declares. */
export function tableShape(level: Level, parent: Level): EntityMetadata {
  const primaryColumns = level.entity.primaryColumns.map((column) =>
    variantOf(column, {
      databaseName: storedName(column),
      isGenerated: false,
      generationStrategy: undefined,
      generatedIdentity: undefined,
      default: undefined,
      primaryKeyConstraintName: undefined,
      // An enum key has the root's type, and MySQL knows the length of a uuid only from its generation strategy.
      ...(column.enum && {
        enumName: column.enumName ?? `${level.chain[0].entity.tableName}_${column.databaseName.toLowerCase()}_enum`,
      }),
      ...(keyKindOf(column) === 'uuid' &&
        storedTypeOf(column) === 'varchar' && {
          length: column.entityMetadata.connection.driver.getColumnLength(column),
        }),
    }),
  );
  const { indices, uniques, checks, exclusions, foreignKeys } = ownConstraints(level, parent);
  const columns = [...primaryColumns, ...level.columns];
  const stored = (column: Column): Column => primaryColumns[level.entity.primaryColumns.indexOf(column)] ?? column;
  const overStored = <T extends { columns: Column[] }>(each: T): T =>
    variantOf(each, { columns: each.columns.map(stored) } as Partial<T>);
  return variantOf(level.entity, {
    ...{ columns, primaryColumns, checks, exclusions },
    indices: indices.map(overStored),
    uniques: uniques.map(overStored),
    foreignKeys: foreignKeys.map((key) => variantOf(overStored(key), { columnNames: key.columns.map(storedName) })),
  });
}
