import type { EntityMetadata } from 'typeorm';
import type { MirrorLink } from '../../dialect/rule-sql';
import type { Reference } from '../../model/associations/link';
import { distinct } from '../../model/collections';
import { typedLike, type Value } from '../../model/rules/rule';
import { namesOf, tableOf } from '../tables';
import type { Expressions } from './expressions';

/** A value, as the columns of one table give it. */
export interface Local {
  readonly sql: (row?: string) => string;
  /** The columns to which a write can change it. */
  readonly columns: readonly string[];
  readonly type: string;
  /** It is a column as it stands, and one that is never null. */
  readonly notNull: boolean;
  /** Of a mirrored value: false while the row points at a parent that has not been copied yet. */
  readonly filled?: (row?: string) => string;
}

export type Locals = (value: Value) => Local;

/** A value that the row itself has. */
export function ownLocal(sql: Expressions, table: EntityMetadata, value: Value): Local {
  const { column, narrowedTo } = value;
  const like = typedLike(value);
  const typeOwner = like ? sql.model.hierarchies.storedIn(narrowedTo?.target ?? table, like) : table;
  const stored = table.findColumnWithDatabaseName(column.databaseName) ?? column;
  return {
    sql: (row) => sql.value(value, row),
    columns: narrowedTo ? pointerOf(narrowedTo) : namesOf([column]),
    type: like ? sql.ddl.columnType(like, tableOf(typeOwner)) : sql.rules.textType,
    notNull: like === column && !narrowedTo && !stored.isNullable,
  };
}

/** The columns that say which row a reference points at. */
export function pointerOf({ type, columns }: Reference): string[] {
  return namesOf(type ? [type.column, ...columns] : columns);
}

/** The key that a row holds under a reference: all null unless it is complete. */
export function heldKey(sql: Expressions, reference: Reference, row?: string): string[] {
  const held = reference.columns.map((column) => sql.value({ hops: [], column, narrowedTo: reference }, row));
  const complete = held.map((each) => `${each} IS NOT NULL`).join(' AND ');
  if (held.length > 1) return held.map((each) => `(CASE WHEN ${complete} THEN ${each} END)`);
  return reference.type ? held.map((each) => `(${each})`) : held;
}

export function mirrorLink(sql: Expressions, reference: Reference): MirrorLink {
  return {
    table: sql.table(reference.holder),
    primaryKey: namesOf(reference.holder.primaryColumns),
    pointer: pointerOf(reference),
    parentKey: (row) => heldKey(sql, reference, row),
    parent: sql.table(reference.target),
  };
}

/** What the objects that follow a reference are named after. */
export function stemOf({ columns, target }: Reference): string {
  return columns[0]?.relationMetadata?.propertyName ?? target.tableName;
}

/** The conditions under which all the values have been copied. */
export function allFilled(locals: readonly Local[], row?: string): string[] {
  return distinct(locals.flatMap(({ filled }) => filled?.(row) ?? []));
}
