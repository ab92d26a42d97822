import { entryOf } from '../../model/collections';
import type { EntityModel } from '../../model/model';
import { keyNamesOf, storedName } from '../../model/subtypes/key-columns';
import { type Level, valuesOf } from '../../model/subtypes/level';

const sqlByLevel = new WeakMap<Level, string>();

export function tableSql({ dialect }: EntityModel, { entity }: Pick<Level, 'entity'>): string {
  return entity.tablePath
    .split('.')
    .map((part) => dialect.quote(part))
    .join('.');
}

/** What follows FROM to read the level as one table: a table name for a root, a derived table for a subtype. */
export function fromSql(model: EntityModel, level: Level): string {
  if (!level.parent) return tableSql(model, level);
  return entryOf(sqlByLevel, level, () => `(${joinedSelect(model, level.chain, (each) => namesIn(model, each))})`);
}

/** The same for a SELECT that ends in `lock`, where that would not reach the rows behind a derived table. */
export function lockedFromSql(model: EntityModel, level: Level, lock: string): string {
  const from = fromSql(model, level);
  if (!level.parent || model.dialect.subtypes.locksDerivedTables) return from;
  return `${from.slice(0, -1)}${lock})`;
}

/** The names of the columns that `fromSql` gives, hidden guard columns included. */
export function levelColumns(model: EntityModel, level: Level): string[] {
  return level.chain.flatMap((each) => namesIn(model, each));
}

/**
 * A SELECT of the named columns over consecutive levels. The topmost comes first, and so is locked first. The key is
 * asked for, and given, under the root's names.
 */
export function joinedSelect(
  model: EntityModel,
  levels: readonly Level[],
  namesOf: (level: Level) => readonly string[],
): string {
  const { dialect } = model;
  const column = (at: number, name: string) => `${dialect.quote(`t${at}`)}.${dialect.quote(name)}`;
  const selected = levels.flatMap((level, at) =>
    namesOf(level).map((name) => {
      const key = level.entity.primaryColumns.find(({ databaseName }) => databaseName === name);
      const stored = key ? storedName(key) : name;
      return stored === name ? column(at, name) : `${column(at, stored)} AS ${dialect.quote(name)}`;
    }),
  );
  const [topKey = []] = levels.map(({ entity }) => keyNamesOf(entity));
  const tables = levels.map((level, at) => {
    const table = `${tableSql(model, level)} ${dialect.quote(`t${at}`)}`;
    const key = keyNamesOf(level.entity).map(
      (name, part) => `${column(at, name)} = ${column(0, topKey[part] ?? name)}`,
    );
    return at === 0 ? table : `INNER JOIN ${table} ON ${key.join(' AND ')}`;
  });
  const select = `SELECT ${selected.join(', ')} FROM ${tables.join(' ')}`;
  const last = levels.at(-1);
  if (!last?.discriminator || last.enforced || levels[0]?.parent) return select;
  // Without constraints, a subtype table may hold a row for an entity of another subtype.
  const values = valuesOf(last).map((value) => dialect.literal(value));
  return `${select} WHERE ${dialect.typeIn(column(0, last.discriminator.databaseName), values, last.discriminator)}`;
}

function namesIn({ links }: EntityModel, level: Level): string[] {
  const guardsOf = (each?: Level): string[] =>
    (each ? links.associationsOf(each.entity) : []).flatMap(({ targets }) =>
      targets.flatMap(({ guard }) => guard ?? []),
    );
  const inherited = guardsOf(level.parent);
  return [
    ...level.columns.map(({ databaseName }) => databaseName),
    ...guardsOf(level).filter((name) => !inherited.includes(name)),
  ];
}
