import type { EntityMetadata } from 'typeorm';
import { UnsupportedOperationError } from '../errors';
import type { Branch, Hop, Link, Reference } from '../model/associations/link';
import { entryOf } from '../model/collections';
import { keyKindOf } from '../model/key-kind';
import type { Model } from '../model/model';
import { digest } from '../model/names';
import type { Column, Row, TypeValue } from '../model/types';
import { listOf } from '../model/wording';
import { relatedRows } from './branch-sql';
import { allOf, childCondition, columnSql, holderSide, hopCondition, subQueryOver, subQuerySql } from './hop-sql';
import { whereCondition } from './hop-sql';
import { createSelect, type SqlHost } from './select';

const PREFIX = 'polytype_ref_';
const MENTION = /("[^"]+"|`[^`]+`|[^\s"'`=(),<>!+*/|:.]+)\.(["`]?)(polytype_ref_[0-9a-f]{8})\2(?!\w)/g;

/**
 * A join column of a stand-in. No table has it: our builders run it with its name replaced by an expression that is null for a row
 * of another type. SQL that is written around them therefore fails, where a bare id column would match the wrong rows.
 */
export interface StandInKey {
  readonly name: string;
  readonly link: Link;
  readonly holder: EntityMetadata;
  /** The column whose values it has. */
  readonly key: Column;
  sql(host: SqlHost, alias: string): string;
}

const keysByNameByModel = new WeakMap<Model, Map<string, StandInKey>>();

/** One for each key column. `end` tells the two ends of a link apart. */
export function defineKeys(
  model: Model,
  { link, end, holder }: { link: Link; end: 'near' | 'far'; holder: EntityMetadata },
  columns: readonly Column[],
  sql: (host: SqlHost, alias: string, at: number) => string,
): StandInKey[] {
  const keysByName = entryOf(keysByNameByModel, model, () => new Map<string, StandInKey>());
  return columns.map((key, at) => {
    const name = PREFIX + digest(link.entity.tablePath, link.label, end, at);
    return entryOf(keysByName, name, () => ({ name, link, holder, key, sql: (host, alias) => sql(host, alias, at) }));
  });
}

export function mentionsKey(sql: unknown): boolean {
  return typeof sql === 'string' && sql.includes(PREFIX);
}

/** The keys that SQL text names, each with its alias. */
export function keysIn(model: Model, sql: string): { alias: string; key: StandInKey }[] {
  return [...sql.matchAll(MENTION)].flatMap(([, alias = '', , name = '']) => {
    const key = keysByNameByModel.get(model)?.get(name);
    return key ? [{ alias: unquoted(alias), key }] : [];
  });
}

/** Refuses a key on an alias of another entity. `entityAt` knows the aliases of one query, not of those around it. */
export function checkKeys(model: Model, sql: string, entityAt: (alias: string) => EntityMetadata | undefined): void {
  for (const { alias, key } of keysIn(model, sql)) {
    const entity = entityAt(alias);
    if (!entity || model.catalog.rootOf(entity) === model.catalog.rootOf(key.holder)) continue;
    throw new UnsupportedOperationError(
      `A query looks for the join column of ${key.link.label} in ${entity.name}, but ${key.holder.name} holds it. ` +
        `Join the property by its name:\n  .innerJoin('<alias>.${key.link.path}', '${key.link.property}')`,
    );
  }
}

/**
 * Replaces each key by its expression, in a statement that is ready to send. Any earlier, a library that renames the
 * parameters of a subquery could take a part of a type value such as 'Blog::Post' for one.
 */
export function expandKeys(model: Model, sql: string): string {
  if (!mentionsKey(sql)) return sql;
  return sql.replace(MENTION, (mention, quoted: string, _, name: string) => {
    const key = keysByNameByModel.get(model)?.get(name);
    if (!key) return mention;
    // Type values and discriminators, all declared. They are inlined, since the parameters are bound already.
    const root = createSelect(model);
    const expression = key.sql(root.sqlHost(), unquoted(quoted));
    const values: Row = root.getParameters();
    return expression.replace(/:(polytype_\w+)/g, (_, each: string) =>
      model.dialect.literal(values[each] as TypeValue),
    );
  });
}

/** The value that a driver would have read from the key column itself. A cast from text gives a wider integer. */
export function rawKeyValue({ key }: StandInKey, value: unknown): unknown {
  const narrow = keyKindOf(key) === 'integer' && key.type !== 'bigint' && key.type !== 'int8';
  return narrow && typeof value === 'string' ? Number(value) : value;
}

/** The key of the row that a forward hop leads to. */
export function targetKeySql(host: SqlHost, hop: Hop, alias: string, at: number): string {
  if (hop.to === hop.reference.target) return referenceSql(host, hop.reference, alias, at);
  // Only the target's own row tells whether it is of the narrower class.
  const query = subQueryOver(host, hop.to).withDeleted();
  query.select(columnSql(host, query.alias, hop.reference.key[at] as Column));
  return subQuerySql(host, query.where(hopCondition(query.sqlHost(), hop, alias, query.alias)));
}

/** The key of the row from which a backward hop leads to the row `alias`. */
export function parentKeySql(host: SqlHost, link: Link, hop: Hop, alias: string, at: number): string {
  const values = hop.references.map((reference) => referenceSql(host, reference, alias, at));
  const deletedAt = link.kind === 'through' ? hop.to.deleteDateColumn : undefined;
  return when(
    [
      childCondition(host, hop.to, alias),
      whereCondition(host, hop, alias),
      deletedAt && `${columnSql(host, alias, deletedAt)} IS NULL`,
    ],
    values.length > 1 ? `COALESCE(${values.join(', ')})` : values.join(),
  );
}

/** The primary key of the one row that a to-one link picks. */
export function pickedKeySql(host: SqlHost, link: Link, alias: string, at: number): string {
  const branch = link.branches[0] as Branch;

  const rows = relatedRows(host, link, branch, alias);
  return subQuerySql(host, rows.select(columnSql(host, rows.alias, branch.target.primaryColumns[at] as Column)));
}

export function severalClasses(link: Link): UnsupportedOperationError {
  return new UnsupportedOperationError(
    `${link.label} may hold ${listOf(
      link.branches.map(({ target }) => target.name),
      'or',
    )}, so it has no single table or id to use here. Use a property of one class, such as one declared with ` +
      `${link.kind === 'association' ? '@PolymorphicAs' : link.kind === 'through' ? '"only"' : 'one owner class'}.`,
  );
}

export function referenceSql(host: SqlHost, reference: Reference, alias: string, at: number): string {
  const { expressions, columns, condition } = holderSide(host, reference, alias);
  const [own, column, key] = [expressions[at] as string, columns[at] as Column, reference.key[at] as Column];
  const cast = keyKindOf(column) === 'text' && /integer|uuid/.test(keyKindOf(key));
  // A shared column has its value also in the rows that point elsewhere.
  const pointing = at < (reference.shared ?? 0) ? `${expressions.at(-1)} IS NOT NULL` : undefined;
  return when([condition, pointing], cast ? host.model.dialect.textAsKey(own, key) : own);
}

function when(conditions: readonly (string | undefined)[], value: string): string {
  return conditions.some(Boolean) ? `(CASE WHEN ${allOf(conditions)} THEN ${value} END)` : value;
}

function unquoted(alias: string): string {
  return /^["`]/.test(alias) ? alias.slice(1, -1) : alias;
}
