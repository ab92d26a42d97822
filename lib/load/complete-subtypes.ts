import type { EntityMetadata, QueryRunner } from 'typeorm';
import type { Read } from '../dialect/pipeline';
import { IncompleteEntityError, UnknownTypeError } from '../errors';
import { entryOf, groupBy } from '../model/collections';
import { type MapKey, KeyCodec } from '../entity/key-codec';
import type { Model } from '../model/model';
import { type Level, valuesOf } from '../model/subtypes/level';
import type { Column, Row } from '../model/types';
import { listOf, show } from '../model/wording';
import { keyList } from '../query/key-list';
import { createSelect, type Select } from '../query/select';
import { joinedSelect } from '../query/subtypes/from-sql';
import { copyRaw } from './copy-raw';
import { compileFiller, type Filler } from './filler';
import { queryAll } from './query-all';
import { positional } from './session';

/** Entities that one alias of a query has just hydrated. */
export interface Hydrated {
  readonly entity: EntityMetadata;
  readonly rows: readonly Row[];
  /** Only some columns were selected. */
  readonly partial: boolean;
}

/** Entities of one class, by the level that they were read through. */
type RowsByLevelRead = Map<Level, Row[]>;

const ALIAS = 's';
const fillersByReadByLevel = new WeakMap<Level, Map<Level, Filler>>();

/** Loads the own columns of entities that were read through a supertype. Runs before links load and listeners fire. */
export async function completeSubtypes(
  model: Model,
  runner: QueryRunner,
  hydrated: readonly Hydrated[],
): Promise<void> {
  const { hierarchies, catalog } = model;
  const incomplete = new Map<Level, RowsByLevelRead>();
  for (const { entity, rows, partial } of hydrated) {
    const read = hierarchies.levelOf(entity);
    if (!read || read.overlapping || read.children.length === 0) continue;
    for (const [type, ofType] of groupBy(rows, (row) => row.constructor)) {
      const real = catalog.find(type);
      const level = real && hierarchies.levelOf(real);
      if (level?.abstract) throw unknownSubtype(level);
      if (!level || level === read || partial) continue;
      const rowsByLevelRead = entryOf(incomplete, level, () => new Map());
      rowsByLevelRead.set(read, rowsByLevelRead.get(read)?.concat(ofType) ?? ofType);
    }
  }
  const completions = [...incomplete].flatMap(([level, rows]) => completionOf(model, level, rows) ?? []);
  const results = await queryAll(
    { model, runner },
    completions.map(({ read }) => read),
  );
  for (const [at, { withIds, complete }] of completions.entries()) {
    const raw = results[at] as Row[];
    complete(raw, withIds ? await withIds.hydrateRows(raw, runner, undefined) : []);
  }
}

/** The statement for the entities of one class, and what fills them from its rows. */
interface Completion {
  readonly read: Read;
  /** The query, if relation ids are to be loaded for its rows. */
  readonly withIds?: Select;
  readonly complete: (raw: readonly Row[], withIds: readonly Row[]) => void;
}

function completionOf(model: Model, level: Level, rowsByLevelRead: RowsByLevelRead): Completion | undefined {
  const { entity } = level;
  const top = level.chain.find((each) => rowsByLevelRead.has(each)) ?? level;
  const columns = columnsBelow(level, top);
  const relationIds = entity.relationIds.filter(
    ({ propertyName }) => !top.entity.relationIds.some((each) => each.propertyName === propertyName),
  );
  if (columns.length === 0 && relationIds.length === 0) return undefined;

  const codec = new KeyCodec(model.dialect, entity.primaryColumns);
  const keyOf = codec.entityReader();
  const rawByKey = new Map<unknown, Row | undefined>();
  for (const rows of rowsByLevelRead.values()) for (const row of rows) rawByKey.set(keyOf(row), undefined);
  const values = [...rawByKey.keys()].map((key) => codec.valuesOf(key as MapKey));
  const query = ownColumnsQuery(model, level, top, [...entity.primaryColumns, ...columns], values);
  // Several entities may stand for one row, and must not share its values.
  const repeats = [...rowsByLevelRead.values()].reduce((count, rows) => count + rows.length, 0) > rawByKey.size;

  const complete: Completion['complete'] = (raw, withIds) => {
    const rawKeyOf = codec.rawReader(entity.primaryColumns.map((column) => query.rawName(ALIAS, column)));
    for (const each of raw) rawByKey.set(rawKeyOf(each), each);
    const withIdsByKey = new Map(withIds.map((each) => [keyOf(each), each]));
    for (const [read, rows] of rowsByLevelRead) {
      const fill = fillerOf(level, read, query);
      for (const row of rows) {
        const key = keyOf(row);
        const own = rawByKey.get(key);
        if (!own) throw missingRow(level);
        fill(row, repeats ? copyRaw(own) : own);
        for (const { propertyName } of relationIds) {
          const value: unknown = withIdsByKey.get(key)?.[propertyName];
          if (value !== undefined) row[propertyName] = repeats ? copyRaw(value) : value;
        }
      }
    }
  };
  const read = positional(model, query.getQuery(), query.getParameters());
  return { read, withIds: relationIds.length > 0 ? query : undefined, complete };
}

function fillerOf(level: Level, read: Level, query: Select): Filler {
  return entryOf(
    entryOf(fillersByReadByLevel, level, () => new Map()),
    read,
    () => compileFiller(columnsBelow(level, read).map((column) => ({ column, name: query.rawName(ALIAS, column) }))),
  );
}

function columnsBelow({ entity }: Level, read: Level): Column[] {
  return entity.nonVirtualColumns.filter(
    (column) => column.isSelect && !read.entity.findColumnWithDatabaseName(column.databaseName),
  );
}

function ownColumnsQuery(
  model: Model,
  level: Level,
  read: Level,
  columns: readonly Column[],
  keys: readonly (readonly unknown[])[],
): Select {
  const { dialect } = model;
  const { target, primaryColumns, relationIds } = level.entity;
  const list = keyList(model, primaryColumns, 'polytype_keys');
  const key = primaryColumns.map(({ databaseName }) => `${dialect.quote(ALIAS)}.${dialect.quote(databaseName)}`);
  const query = createSelect(model);
  query
    .select(columns.map(({ propertyPath }) => `${ALIAS}.${propertyPath}`))
    .from<Row>(target, ALIAS)
    .where(list.sql(key), list.parameters(keys));
  if (relationIds.length > 0) query.select(ALIAS);
  // The tables that were read already are left out, unless a computed property may need their columns.
  if (relationIds.length === 0 && !columns.some(({ isVirtualProperty }) => isVirtualProperty)) {
    const below = level.chain.slice(read.chain.length);
    const namesOf = (each: Level) =>
      [...(each === below[0] ? primaryColumns : []), ...each.columns].map(({ databaseName }) => databaseName);
    Object.assign(query.expressionMap.mainAlias ?? {}, { subQuery: `(${joinedSelect(model, below, namesOf)})` });
  }
  return query.withDeleted().setOption('disable-global-order');
}

function unknownSubtype(level: Level): Error {
  if (!level.discriminator) {
    return new UnknownTypeError(
      `${level.entity.name} is abstract, but one of its rows is in the table of none of its subtypes. ` +
        `Add its subtype to the data source's "entities", or correct the row.`,
    );
  }
  return new UnknownTypeError(
    `A row of ${level.entity.name} has a discriminator that is not ` +
      `${listOf(valuesOf(level).map(show), 'or')}. Add its subtype to the data source's "entities", or correct the row.`,
  );
}

function missingRow({ entity, chain: [root] }: Level): Error {
  return new IncompleteEntityError(
    `A row of ${root.entity.name} is marked as ${entity.name}, but that table has no row for it. If another ` +
      `transaction has just deleted or converted it, read again, or under REPEATABLE READ. Otherwise repair the row.`,
  );
}
