import type { EntityMetadata } from 'typeorm';
import type { Queries } from '../../dialect/queries';
import { DeclarationError } from '../../errors';
import { keyKindOf, storedTypeOf } from '../key-kind';
import { declaredColumn } from '../site';
import { type Column, isPlainObject, type Row, textOf } from '../types';
import { listOf, show } from '../wording';
import type { Condition, Hop, Reference } from './link';

/** The hop, limited to the holders that the `where` option describes. `ends` are the references that it must not name. */
export function conditioned<R extends Reference>(
  hop: Hop<R>,
  where: unknown,
  ends: readonly Reference[],
  label: string,
): Hop<R> {
  if (where === undefined) return hop;
  if (!isPlainObject(where)) {
    throw new DeclarationError(`${label} has where: ${show(where)}. Give one object, such as { name: 'avatar' }.`);
  }
  const taken = ends.flatMap(({ association, columns }) =>
    association ? [...association.shared, ...association.columns] : columns,
  );
  const conditions = valuesByPath(hop.to, where, '').map(([path, value]) => {
    const column = declaredColumn(hop.to, path, `The "where" of ${label}`);
    const fault = whyUnfit(hop.to, column, taken, ends.length === 1);
    if (!fault) return { column, value, stored: storedText(column, value, label) };
    throw new DeclarationError(`The "where" of ${label} names ${show(path)}, ${fault}.`);
  });
  // The order in which they are written must not reach the schema.
  conditions.sort((one, other) => (one.column.databaseName < other.column.databaseName ? -1 : 1));
  return conditions.length > 0 ? { ...hop, where: conditions } : hop;
}

/** A stored value as a condition holds it. Every database reads such a text as a value of the column's type. */
export function conditionText(stored: unknown): string | null {
  if (stored === null) return null;
  return typeof stored === 'boolean' ? String(Number(stored)) : textOf(stored);
}

/** The condition on `expression`, alike in a query and in an index. `write` gives the SQL for a value. */
export function conditionSql(
  dialect: Queries,
  { column, stored }: Condition,
  expression: string,
  write: (value: string) => string,
): string {
  if (stored === null) return `${expression} IS NULL`;
  const named = column.enum ?? /integer|text/.test(keyKindOf(column));
  return named ? dialect.typeIn(expression, [write(stored)], column) : `${expression} = ${write(stored)}`;
}

/** Equal for hops with the same conditions, and empty for one without. */
export function conditionsKey({ where = [] }: Hop): string {
  return where.map(({ column, stored }) => JSON.stringify([column.databaseName, stored])).join();
}

/** Whether every row that meets the conditions of `one` meets those of `other`. */
export function implies(one: Hop, other: Hop): boolean {
  return (other.where ?? []).every((wanted) => conditionOn(one, wanted.column)?.stored === wanted.stored);
}

/** Whether no row can meet the conditions of both. */
export function excludes(one: Hop, other: Hop): boolean {
  return (other.where ?? []).some(({ column, stored }) => (conditionOn(one, column) ?? { stored }).stored !== stored);
}

export function conditionOn({ where }: Hop, { databaseName }: Column): Condition | undefined {
  return where?.find(({ column }) => column.databaseName === databaseName);
}

function valuesByPath(entity: EntityMetadata, tree: Row, prefix: string): [string, unknown][] {
  return Object.entries(tree).flatMap(([name, value]): [string, unknown][] =>
    isPlainObject(value) && entity.hasEmbeddedWithPropertyPath(prefix + name)
      ? valuesByPath(entity, value, `${prefix}${name}.`)
      : [[prefix + name, value]],
  );
}

function whyUnfit(
  entity: EntityMetadata,
  column: Column,
  taken: readonly Column[],
  updated: boolean,
): string | undefined {
  if (taken.some(({ databaseName }) => databaseName === column.databaseName)) {
    return 'which stores the link itself. Name another column';
  }
  if (column === entity.discriminatorColumn)
    return `which tells a row's class. Name that class in place of ${entity.name}`;
  if (column.isVirtual) return 'which is a relation. Declare its join column with @Column, and name that';
  const kept =
    column.isGenerated || column.isCreateDate || column.isUpdateDate || column.isDeleteDate || column.isVersion;
  if (kept || column.asExpression || !column.isInsert || (updated && !column.isUpdate)) {
    return 'which cannot be written when a row is attached. Name a column that your program writes';
  }
  const structured = column.isArray || /json|simple-array|^set$/.test(String(column.type));
  return structured ? 'which holds several values. Name a column of one value' : undefined;
}

function storedText(column: Column, value: unknown, label: string): string | null {
  const operator = typeof value === 'object' && value !== null && '@instanceof' in value;
  const { driver } = column.entityMetadata.connection;
  // A transformer may turn null into undefined.
  const stored: unknown =
    value === undefined || operator ? undefined : (driver.preparePersistentValue(value, column) ?? null);
  const isBoolean = column.type === Boolean || column.type === 'boolean' || column.type === 'bool';
  // The drivers store whatever is not `true` as false.
  const mistyped = isBoolean && !column.transformer && value !== null && typeof value !== 'boolean';
  const plain = stored === null || /^(string|number|boolean|bigint)$/.test(typeof stored);
  if (plain && !mistyped && holds(column, conditionText(stored))) return conditionText(stored);
  const choices = column.enum ? listOf(column.enum.map(show), 'or') : `a value of the type ${storedTypeOf(column)}`;
  throw new DeclarationError(
    `The "where" of ${label} gives ${column.propertyPath} ${operator ? 'an operator' : show(value)}, which cannot be ` +
      `written to that column when a row is attached. Use ${choices}.`,
  );
}

function holds(column: Column, text: string | null): boolean {
  if (text === null) return column.isNullable;
  if (column.enum) return column.enum.some((each) => String(each) === text);
  if (keyKindOf(column) === 'integer') return /^-?\d+$/.test(text);
  return !text.includes('\0') && (!column.length || [...text].length <= Number(column.length));
}
