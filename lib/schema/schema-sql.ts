import type { EntityMetadata } from 'typeorm';
import type { Ddl } from '../dialect/ddl';
import type { TableName } from '../dialect/definitions';
import type { RuleMechanisms } from '../dialect/rule-sql';
import type { RowTriggers } from '../dialect/shared/row-triggers';
import type { Reference } from '../model/associations/link';
import { distinct } from '../model/collections';
import { keyKindOf } from '../model/key-kind';
import type { EntityModel } from '../model/model';
import { tableEntityOf } from '../model/rules/tables';
import { keyNamesOf, storedName } from '../model/subtypes/key-columns';
import type { Column, TypeValue } from '../model/types';
import { sameTable, tableHolding, tableOf } from './tables';

type Columns = readonly (Column | string)[];

/**
 * The pieces of SQL that objects and searches are written from. `row` is an alias, a quoted table, NEW or OLD.
 * Without it columns are bare, as a check, an index or a generated column needs them.
 */
export class SchemaSql<M extends EntityModel = EntityModel> {
  readonly ddl: Ddl;

  constructor(readonly model: M) {
    this.ddl = model.dialect.ddl;
  }

  /** Only where the database has rich triggers. */
  get mechanisms(): RuleMechanisms {
    return this.model.dialect.rules.mechanisms as RuleMechanisms;
  }

  /** Only where it has not. */
  get rowTriggers(): RowTriggers {
    return this.ddl.rowTriggers as RowTriggers;
  }

  table(table: EntityMetadata | TableName): string {
    return this.ddl.table('tablePath' in table ? tableOf(table) : table);
  }

  column(column: Column | string, row?: string): string {
    const name = this.model.dialect.quote(typeof column === 'string' ? column : storedName(column));
    return row === undefined ? name : `${row}.${name}`;
  }

  list(columns: Columns, row?: string): string {
    return columns.map((column) => this.column(column, row)).join(', ');
  }

  allSet(columns: Columns, row?: string): string {
    return allOf(...columns.map((column) => `${this.column(column, row)} IS NOT NULL`));
  }

  noneSet(columns: Columns, row?: string): string {
    return allOf(...columns.map((column) => `${this.column(column, row)} IS NULL`));
  }

  /** Two rows are equal in these columns. */
  same(columns: Columns, one: string, other: string): string {
    return allOf(...columns.map((column) => `${this.column(column, one)} = ${this.column(column, other)}`));
  }

  /** Rows in the tables of two levels of a hierarchy have the same key. */
  sameKey(one: EntityMetadata, oneRow: string, other: EntityMetadata, otherRow: string): string {
    const theirs = keyNamesOf(other).map((name) => this.column(name, otherRow));
    return allOf(...keyNamesOf(one).map((name, at) => `${this.column(name, oneRow)} = ${theirs[at]}`));
  }

  /** A select list of the primary key of a row in the entity's table, under the names that its root has for it. */
  selectKey({ primaryColumns }: EntityMetadata, row: string): string {
    const renamed = (key: Column) =>
      storedName(key) === key.databaseName ? '' : ` AS ${this.column(key.databaseName)}`;
    return primaryColumns.map((key) => this.column(key, row) + renamed(key)).join(', ');
  }

  /** The column holds one of the values, which are written as they are given. */
  isIn(column: Column, values: readonly TypeValue[], row?: string): string {
    const { dialect } = this.model;
    // As an empty list would be: false for any value, and null for none.
    if (values.length === 0) return `${this.column(column, row)} <> ${this.column(column, row)}`;
    const literals = values.map((value) => dialect.literal(value));
    return dialect.typeIn(this.column(column, row), literals, column);
  }

  /** The same in one spelling, whatever the order and the types of the values. */
  holds(column: Column, values: readonly TypeValue[], row?: string): string {
    const sorted = distinct(values.map(String)).sort();
    return this.isIn(column, keyKindOf(column) === 'integer' ? sorted.map(Number) : sorted, row);
  }

  /** The row has the reference's type, if it has one, and a whole id. */
  hasId({ type, columns }: Reference, row?: string): string {
    return allOf(type && this.holds(type.column, type.values, row), this.allSet(columns, row));
  }

  /** That id, as values of the target's key. */
  idAsKey({ columns, key }: Reference, row?: string): string[] {
    return columns.map((column, at) => this.ddl.idAsKey(this.column(column, row), column, key[at] as Column));
  }

  /** The row, in the table of `holder`, is of one of the entities. Undefined if every row is. */
  isOfKind(entities: readonly EntityMetadata[], holder: EntityMetadata, row?: string): string | undefined {
    const top = tableEntityOf(holder);
    const { discriminatorColumn } = top;
    if (entities.includes(top) || !discriminatorColumn || discriminatorColumn.isVirtualProperty) return undefined;
    if (!sameTable(tableHolding(this.model, top, discriminatorColumn), tableOf(holder))) return undefined;
    const values = entities.flatMap(({ discriminatorValue }) => discriminatorValue ?? []);
    return this.holds(discriminatorColumn, values, row);
  }

  /** The row, in the table of `holder`, is not soft-deleted. Undefined if that table cannot tell. */
  isLive(holder: EntityMetadata, row?: string): string | undefined {
    const column = holder.deleteDateColumn;
    const here = column && this.model.hierarchies.storedIn(holder, column).tablePath === holder.tablePath;
    return here ? this.noneSet([column], row) : undefined;
  }

  /** A SELECT of the primary keys of the rows that meet the condition. `from` may add joins to the entity's table. */
  keysWhere(entity: EntityMetadata, row: string, condition: string, from = `${this.table(entity)} ${row}`): string {
    return `SELECT ${this.selectKey(entity, row)} FROM ${from} WHERE ${condition}`;
  }
}

export function allOf(...conditions: (string | undefined)[]): string {
  return conditions.filter(Boolean).join(' AND ');
}
