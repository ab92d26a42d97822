import { type EntityMetadata, QueryFailedError, type QueryRunner } from 'typeorm';
import type { Step } from '../dialect/definitions';
import { groupBy } from '../model/collections';
import { keyKindOf } from '../model/key-kind';
import { variantOf, type Column } from '../model/types';
import { refusalOf, type SchemaObject } from '../schema/objects';
import { isSynchronized, tableOf } from '../schema/tables';
import type { Context } from './context';
import type { KeptColumn } from './conversions';
import type { ExistingTable } from './existing-table';
import type { StoredValues } from './stored-values';

/**
 * Where a schema change cannot be undone, this looks for the rows that would stop it before it starts. The queries are
 * written for the new schema, so each runs over stand-ins for the tables and columns that are still to come.
 */
export async function preflight(
  context: Context,
  objects: readonly SchemaObject[],
  values: Pick<StoredValues, 'kept' | 'rewrites'>,
): Promise<Step[]> {
  const { model, ddl, runner, tables } = context;
  const entities = model.dataSource.entityMetadatas.filter(
    (entity) => isSynchronized(entity) && entity.tableType !== 'entity-child',
  );
  const existingOf = ({ tablePath }: EntityMetadata) => tables.find(({ entity }) => entity.tablePath === tablePath);
  // A new table of a hierarchy is filled from the others, and a column that goes may be renamed to one that comes.
  const isForeseeable = (entity: EntityMetadata): boolean => {
    const existing = existingOf(entity);
    if (!existing) return !model.hierarchies.levelOf(entity)?.chain.some((level) => existingOf(level.entity));
    const goes = existing.table.columns.filter(({ name }) => !existing.declared(name));
    return !values.rewrites(existing) && !(goes.length === 1 && comingColumns(existing).length === 1);
  };

  const steps = objects.flatMap(({ origin: { entity, properties }, unfitFor = [] }): Step[] =>
    unfitFor.map(({ select, message, remedy }) => ({
      refuse: select,
      message: `${[entity.name, properties.join()].filter(Boolean).join('.')}: ${message} ${remedy}`,
    })),
  );
  steps.push(...values.kept.flatMap((kept) => misfits(context, kept)));
  for (const [violations, [object]] of groupBy(objects, (each) => each.violations)) {
    if (violations === undefined || !object) continue;
    const read = entities.filter((entity) => violations.includes(` ${ddl.table(tableOf(entity))} `));
    if (!read.some(existingOf) || !read.every(isForeseeable)) continue;
    const standIns = read.flatMap((entity) => standIn(context, entity, existingOf(entity)));
    const refuse = standIns.length > 0 ? `SELECT 1 FROM (WITH ${standIns.join(', ')} ${violations}) v` : violations;
    if (await isValid(runner, refuse)) steps.push(refusalOf(object.origin, refuse));
  }
  return steps;
}

/** The values that a column could not hold once it is converted, or required. */
function misfits({ model: { dialect }, ddl, adapter }: Context, { existing, name, move }: KeptColumn): Step[] {
  const [old, column] = [existing.old(name), existing.declared(name)];
  if (!old || !column) return [];
  const stored = ddl.asText(dialect.quote(name));
  const text = move?.rewrite(stored) ?? stored;
  const { length, enum: labels } = adapter.wanted(column);
  const asNumber = ddl.idAsKey(text, variantOf(column, { type: 'text' }), column);
  const converted = existing.changesType(name);
  const faults = [
    [old.isNullable && !column.isNullable && `${text} IS NULL`, 'null'],
    [converted && length && `CHAR_LENGTH(${text}) > ${length}`, 'too long for it'],
    [
      converted && labels && `${text} NOT IN (${labels.map((each) => dialect.literal(String(each))).join(', ')})`,
      'not in its enum',
    ],
    [converted && keyKindOf(column) === 'integer' && `${text} IS NOT NULL AND ${asNumber} IS NULL`, 'no such number'],
  ] as const;
  const table = existing.name;
  return faults.flatMap(([condition, fault]) => {
    const message = `${table.name}.${name} changes, but rows hold a value that is ${fault}. Correct those rows first.`;
    return condition ? [{ refuse: `SELECT 1 FROM ${ddl.table(table)} WHERE ${condition}`, message }] : [];
  });
}

function comingColumns({ entity, table }: ExistingTable): Column[] {
  return entity.columns.filter((column) => !column.isVirtualProperty && !table.findColumnByName(column.databaseName));
}

function standIn(
  { model: { dialect }, adapter }: Context,
  entity: EntityMetadata,
  existing: ExistingTable | undefined,
): string[] {
  const name = dialect.quote(entity.tableName);
  const initial = (column: Column): string => {
    const implicit = keyKindOf(column) === 'integer' ? '0' : `''`;
    const value = column.asExpression ?? (adapter.wanted(column).default as string | undefined);
    return `${value ?? (column.isNullable ? 'NULL' : implicit)} AS ${dialect.quote(column.databaseName)}`;
  };
  if (!existing) {
    const columns = entity.columns.map(({ databaseName }) => `NULL AS ${dialect.quote(databaseName)}`);
    return [`${name} AS (SELECT ${columns.join(', ')} FROM DUAL WHERE FALSE)`];
  }
  const coming = comingColumns(existing);
  return coming.length > 0 ? [`${name} AS (SELECT t.*, ${coming.map(initial).join(', ')} FROM ${name} t)`] : [];
}

/** A query may still not suit the old tables, as when it compares a column whose collation is about to change. */
async function isValid(runner: QueryRunner, select: string): Promise<boolean> {
  try {
    await runner.query(`SELECT 1 FROM (${select}) p LIMIT 0`);
    return true;
  } catch (error) {
    if (error instanceof QueryFailedError) return false;
    throw error;
  }
}
