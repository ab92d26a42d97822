import type { TableColumn } from 'typeorm';
import type { Step } from '../../dialect/definitions';
import { SchemaChangeError } from '../../errors';
import { familyOf, type Level, valuesOf } from '../../model/subtypes/level';
import type { Column } from '../../model/types';
import { listOf, show } from '../../model/wording';
import { namesOf, tableOf } from '../../schema/tables';
import { LevelSql } from '../../schema/subtypes/level-sql';
import type { Context } from '../context';
import type { ExistingTable } from '../existing-table';
import { formerKey } from './key-renames';

/** The steps that fill new subtype tables from the root's table. */
export interface Split {
  readonly refusals: readonly Step[];
  readonly up: readonly Step[];
  readonly down: readonly Step[];
}

/** A column that one table of a hierarchy has, and that the entities now keep in another. */
interface MovedColumn {
  readonly from: Level;
  readonly to: Level;
  readonly old: TableColumn;
  readonly column: Column;
}

function tableOfLevel(context: Context, { entity }: Level): ExistingTable | undefined {
  return context.existing(tableOf(entity));
}

export function movedColumns(context: Context): MovedColumn[] {
  return context.model.hierarchies.levels.flatMap((from) => {
    const kept = (name: string) =>
      namesOf([...from.columns, ...from.entity.primaryColumns]).includes(name) ||
      formerKey(context, from).includes(name) ||
      (name === from.discriminator?.databaseName && tableOfLevel(context, from.chain[0])?.old(name));
    const others = [...from.chain, ...familyOf(from)].filter((level) => level !== from);
    return (tableOfLevel(context, from)?.table.columns ?? [])
      .filter(({ name }) => !kept(name))
      .flatMap((old) =>
        others.flatMap((to) =>
          to.columns
            .filter(({ databaseName }) => databaseName === old.name)
            .map((column) => ({ from, to, old, column })),
        ),
      );
  });
}

/**
 * Fills the subtype tables that are about to be created from the tables above, as when a single table is split.
 * Refuses any other move: TypeORM would drop the old column. It reads no rows, as the migration runs elsewhere.
 */
export function planSplit(context: Context): Split {
  const { model } = context;
  // A generated column is computed anew in its new table.
  const moved = movedColumns(context).filter(({ old, column }) => !(old.generatedType && column.asExpression));
  const fillable = (level: Level): boolean => {
    const discriminator = level.discriminator?.databaseName ?? '';
    return (
      !!level.parent &&
      level.entity.synchronize &&
      !tableOfLevel(context, level) &&
      !!tableOfLevel(context, level.chain[0])?.old(discriminator)
    );
  };
  const refused = moved.filter(
    ({ from, to, old, column }) => from.parent ?? (!fillable(to) || (!old.enum && context.changesType(old, column))),
  );
  if (refused[0]) throw refusal(context, refused, refused[0]);

  const refusals = onePerColumn(moved).map((each) => strayValues(context, each, moved));
  const [up, down]: [Step[], Step[]] = [[], []];
  for (const level of model.hierarchies.levels.filter(fillable)) {
    const sql = new LevelSql(model, level);
    const { ddl, root } = sql;
    const base = sql.table(root.entity);
    const incoming = moved.filter(({ to }) => to === level);
    // Where a change cannot be undone, what the INSERT would refuse is refused first.
    // MariaDB wants every required column named, even if no row is inserted.
    const required = model.dialect.can.transactionalDdl ? [] : level.columns.filter(isRequired);
    const lacking = required.filter((column) => !incoming.some((each) => each.column === column));
    refusals.push(...required.map((column) => missingValues(sql, level, column, !lacking.includes(column))));
    const names = sql.list([...sql.key, ...incoming.map(({ old }) => old.name), ...lacking]);
    const recast = (old: TableColumn): boolean => !!old.enum && model.dialect.can.enumTypes;
    const values = incoming.map(({ old, column }) =>
      recast(old)
        ? `CAST(${ddl.asText(sql.column(old.name, base))} AS ${ddl.columnType(column, tableOf(level.entity))})`
        : sql.column(old.name, base),
    );
    const select = `SELECT ${[sql.list(sql.rootKey, base), ...values, ...lacking.map(() => 'NULL')].join(', ')} FROM ${base} WHERE ${isOf(sql, [level])}`;
    up.push({ run: `INSERT INTO ${sql.table(level.entity)} (${names}) ${select}` });
    for (const { old } of incoming) {
      const value = recast(old)
        ? ddl.cast(sql.column(old.name, 's'), tableOf(root.entity), old.name, { ...old, default: undefined })
        : sql.column(old.name, 's');
      const own = `SELECT ${value} FROM ${sql.table(level.entity)} s WHERE ${sql.sameKey(level.entity, 's', root.entity, base)}`;
      down.push({ run: `UPDATE ${base} SET ${sql.column(old.name)} = (${own}) WHERE ${isOf(sql, [level])}` });
    }
  }
  return { refusals, up, down };
}

/** TypeORM would drop a moved column before those that are generated from it, or together with an enum still in use. */
export async function dropMovedColumns(context: Context): Promise<void> {
  const { model, ddl, adapter } = context;
  const moved = onePerColumn(movedColumns(context));
  for (const { from, old } of moved) if (old.generatedType) await tableOfLevel(context, from)?.drop(old.name);
  for (const { from, old, column } of moved) {
    if (old.enumName === undefined || old.enumName !== column.enumName || old.generatedType) continue;
    const { table, name } = tableOfLevel(context, from) as ExistingTable;
    const alter = `ALTER TABLE ${ddl.table(name)}`;
    const up = [`${alter} DROP COLUMN ${model.dialect.quote(old.name)}`];
    await context.execute({ up, down: [`${alter} ADD ${adapter.addColumnSql(table, old)}`] });
    table.removeColumn(old);
  }
}

/** A column may move to several subtypes. */
function onePerColumn(moved: readonly MovedColumn[]): MovedColumn[] {
  return [...new Map(moved.map((each) => [each.old, each])).values()];
}

function isRequired(column: Column): boolean {
  const filled = column.default !== undefined || column.asExpression !== undefined || column.isVirtualProperty;
  return !column.isNullable && !filled;
}

function missingValues(sql: LevelSql, level: Level, { databaseName }: Column, isMoved: boolean): Step {
  const empty = isMoved ? ` AND ${sql.column(databaseName)} IS NULL` : '';
  return {
    refuse: `SELECT 1 FROM ${sql.table(sql.root.entity)} WHERE ${isOf(sql, [level])}${empty}`,
    message: `${level.entity.tableName}.${databaseName} is required, but stored rows of ${level.entity.name} have no value for it.`,
  };
}

/** As text, since an enum does not have the value of a new subtype yet. */
function isOf({ model: { dialect }, ddl, root }: LevelSql, levels: readonly Level[]): string {
  const values = levels.flatMap(valuesOf).map((value) => dialect.literal(String(value)));
  return `${ddl.asText(dialect.quote(root.discriminator?.databaseName ?? ''))} IN (${values.join(', ')})`;
}

/** Fails on values in the rows of subtypes that lose the column. Its default is no loss: every row was given that. */
function strayValues(context: Context, { from, old }: MovedColumn, moved: readonly MovedColumn[]): Step {
  const sql = new LevelSql(context.model, from);
  const takers = moved.filter((each) => each.old === old).map(({ to }) => to);
  const name = sql.column(old.name);
  const isDefault = typeof old.default === 'string' ? ` AND ${differs(context, sql.root, old, old.default)}` : '';
  return {
    refuse: `SELECT 1 FROM ${sql.table(from.entity)} WHERE ${name} IS NOT NULL${isDefault} AND NOT (${isOf(sql, takers)})`,
    message:
      `${from.entity.tableName}.${old.name} moves to ${listOf(takers.map(({ entity }) => entity.name))}, but rows of ` +
      `other subtypes have values in it. Correct their discriminator, set those values to null, ` +
      `or declare the property on ${from.entity.name}.`,
  };
}

/** By the column's type, in which 0 is 0.00. Texts are compared whatever their collation. */
function differs(context: Context, root: Level, old: TableColumn, value: string): string {
  const { ddl, model } = context;
  const column = model.dialect.quote(old.name);
  if (!model.dialect.can.comparesAnyType) {
    return `${ddl.asText(column)} <> ${ddl.asText(ddl.cast(value, tableOf(root.entity), old.name, context.typeOf(old)))}`;
  }
  return /char|text|enum|json/.test(old.type)
    ? `${ddl.asText(column)} <> ${ddl.asText(value)}`
    : `${column} <> ${value}`;
}

function refusal(context: Context, refused: readonly MovedColumn[], { from, to }: MovedColumn): Error {
  const sql = new LevelSql(context.model, from);
  const names = refused.filter((each) => each.from === from && each.to === to).map(({ old }) => old.name);
  const [source, target] = [sql.table(from.entity), sql.table(to.entity)];
  const drops = names.map((name) => `ALTER TABLE ${source} DROP COLUMN ${sql.column(name)};`);
  const update = (name: string): string => {
    const value = `SELECT ${sql.column(name, 's')} FROM ${source} s WHERE ${sql.sameKey(from.entity, 's', to.entity, target)}`;
    return `UPDATE ${target} SET ${sql.column(name)} = (${value}) WHERE ${sql.exists(from, target, to)};`;
  };
  const listIn = ({ entity }: Level): string =>
    sql.list([...entity.primaryColumns, ...names.filter((name) => !sql.rootKey.includes(name))]);
  const [into, values] =
    from.discriminator && from.chain.includes(to) && !to.parent && from.value !== undefined
      ? [
          `${listIn(to)}, ${sql.column(from.discriminator)}`,
          `${listIn(from)}, ${context.model.dialect.literal(from.value)}`,
        ]
      : [listIn(to), listIn(from)];
  const remedy = tableOfLevel(context, to)
    ? [[`Add those columns to ${target}.`], names.map(update), drops]
    : [
        [`Create ${target}. Rows of different tables need different keys: renumber them, and what refers to them.`],
        [`INSERT INTO ${target} (${into}) SELECT ${values} FROM ${source};`],
        drops,
        [`Do the same for the other subtypes, and move any key sequence of ${target} past the highest key.`],
      ];
  return new SchemaChangeError(
    `This change would drop ${listOf(names.map(show))} from ${source}, with the data: the entities now keep that in ` +
      `${target}. Move it in a migration of your own, then generate the rest:\n` +
      remedy.map((lines, at) => `  ${at + 1}. ${lines.join('\n     ')}`).join('\n'),
  );
}
