import { type EntityMetadata, SelectQueryBuilder } from 'typeorm';
import { entryOf } from '../../model/collections';
import { storedName } from '../../model/subtypes/key-columns';
import { isDiscriminator, type Level } from '../../model/subtypes/level';
import { variantOf, type Column, type Row } from '../../model/types';
import type { KeyValues } from './keys';
import type { WriteSession } from './write-session';

const tablesByLevel = new WeakMap<Level, { fresh: EntityMetadata; keyed: EntityMetadata }>();
const columnsByNameByLevel = new WeakMap<Level, Map<string, Column>>();

/**
 * A stock builder for the level's table alone, so that TypeORM converts and binds each value. Its value sets are keyed
 * by database name, the root's for the key. In a `keyed` one the key is written just as the database gave it.
 */
export function tableBuilder(session: WriteSession, level: Level, form: 'fresh' | 'keyed'): SelectQueryBuilder<Row> {
  const tables = entryOf(tablesByLevel, level, () => ({
    fresh: flatTable(level, false),
    keyed: flatTable(level, true),
  }));
  const builder = new SelectQueryBuilder<Row>(session.model.dataSource, session.runner);
  const { expressionMap } = builder;
  const metadata = tables[form];
  expressionMap.setMainAlias(expressionMap.createAlias({ type: 'from', metadata, tablePath: metadata.tablePath }));
  // The names that TypeORM makes up must not hide the caller's.
  return builder.setParameters(session.parameters).callListeners(false);
}

/** One entity to insert. */
export interface Entry {
  readonly level: Level;
  readonly values: Row;
  /** The property paths to write, if not all. An auto-increment key is written only if it is listed. */
  readonly only?: readonly string[];
}

/** Read as the entry's own class reads it: a subtype may make an inherited column the join column of a relation. */
export function valueIn({ level, values }: Entry, column: Column): unknown {
  const columnsByName = entryOf(
    columnsByNameByLevel,
    level,
    () => new Map(level.entity.columns.toReversed().map((each) => [each.databaseName, each])),
  );
  return (columnsByName.get(column.databaseName) ?? column).getEntityValue(values);
}

/** The part of an entry that belongs in the level's table. */
export function tableRow(level: Level, entry: Entry, key?: KeyValues): Row {
  const { level: stored, only } = entry;
  const row: Row = {};
  for (const column of level.columns) {
    if (!only || only.includes(column.propertyPath)) row[column.databaseName] = valueIn(entry, column);
  }
  if (key) level.entity.primaryColumns.forEach(({ databaseName }, at) => (row[databaseName] = key[at]));
  if (level.discriminator) row[level.discriminator.databaseName] = stored.value;
  return row;
}

function flatTable(level: Level, keyed: boolean): EntityMetadata {
  const { entity, parent, discriminator, enforced } = level;
  const flat = (column: Column): Column =>
    variantOf(column, {
      databaseName: storedName(column),
      propertyName: column.databaseName,
      propertyPath: column.databaseName,
      embeddedMetadata: undefined,
      relationMetadata: undefined,
      referencedColumn: undefined,
      isVirtual: false,
      ...(isDiscriminator(level, column) && { isInsert: true, isUpdate: true }),
      ...(keyed && column.isPrimary && { type: 'text', transformer: undefined, isGenerated: false, isInsert: true }),
    });
  const shared = parent ? [...entity.primaryColumns, ...(discriminator && enforced ? [discriminator] : [])] : [];
  const columns = [...shared, ...level.columns].map(flat);
  return variantOf(entity, {
    columns,
    primaryColumns: columns.filter(({ isPrimary }) => isPrimary),
    generatedColumns: columns.filter(({ isGenerated }) => isGenerated),
    relations: [],
    allEmbeddeds: [],
    versionColumn: columns.find(({ isVersion }) => isVersion),
    updateDateColumn: columns.find(({ isUpdateDate }) => isUpdateDate),
  });
}
