import type { EntityMetadata } from 'typeorm';
import { keyKindOf } from '../model/key-kind';
import { conditionSql } from '../model/associations/conditions';
import type { Hop, Reference } from '../model/associations/link';
import { sharedPart } from '../model/associations/shared-key';
import { digest } from '../model/names';
import type { Column } from '../model/types';
import type { Select, SqlHost } from './select';

export function columnSql({ model: { dialect } }: SqlHost, alias: string | undefined, column: Column | string): string {
  const name = dialect.quote(typeof column === 'string' ? column : column.databaseName);
  return alias === undefined ? name : `${dialect.quote(alias)}.${name}`;
}

export function allOf(conditions: readonly (string | undefined)[]): string {
  const present = conditions.filter((condition) => condition !== undefined && condition !== '');
  return present.length === 1 ? (present[0] as string) : `(${present.join(' AND ') || '1 = 1'})`;
}

export function anyOf(conditions: readonly string[]): string {
  return conditions.length === 1 ? (conditions[0] as string) : `(${conditions.join(' OR ') || '1 = 0'})`;
}

/** Placeholders named after their values, which therefore survive being merged into another query's parameters. */
function constants(host: SqlHost, column: Column, values: readonly unknown[]): string[] {
  return values.map((value) => {
    const name = `polytype_${digest(column.entityMetadata.tablePath, column.databaseName, value)}`;
    host.setParameters({ [name]: value });
    return `:${name}`;
  });
}

/** The holder's type column names the reference's target. Undefined where there is no type column. */
export function typeCondition(host: SqlHost, { type }: Reference, holder: string | undefined): string | undefined {
  if (!type) return undefined;
  const values = constants(host, type.column, type.values);
  return host.model.dialect.typeIn(columnSql(host, holder, type.column), values, type.column);
}

/** The row of a single table is of this child. Undefined for any other entity. */
export function childCondition(host: SqlHost, entity: EntityMetadata, alias: string): string | undefined {
  const column = entity.discriminatorColumn;
  if (entity.tableType !== 'entity-child' || !column) return undefined;
  const values = host.model.catalog.kindsOf(entity).map((kind) => kind.discriminatorValue);
  return `${columnSql(host, alias, column)} IN (${constants(host, column, values).join(', ')})`;
}

/** The holder's row meets the hop's conditions. Undefined where it has none. */
export function whereCondition(host: SqlHost, { where }: Hop, holder: string): string | undefined {
  const each = where?.map((condition) =>
    conditionSql(host.model.dialect, condition, columnSql(host, holder, condition.column), (value) =>
      constants(host, condition.column, [value]).join(),
    ),
  );
  return each && allOf(each);
}

/** The holder's side of a reference: what to compare with the key, its columns, and what must hold besides. */
export interface HolderSide {
  readonly expressions: readonly string[];
  readonly columns: readonly Column[];
  readonly condition?: string;
}

export function holderSide(host: SqlHost, reference: Reference, holder: string): HolderSide {
  if (reference.guard) {
    const columns = [...sharedPart(reference, reference.columns), reference.guard];
    return { expressions: columns.map((column) => columnSql(host, holder, column)), columns: reference.key };
  }
  return {
    expressions: reference.columns.map((column, at) => pathSql(host, holder, reference.via?.[at] ?? [], column)),
    columns: reference.columns,
    condition: typeCondition(host, reference, holder),
  };
}

/** Joins the row `to` to the row `from`. Any cast falls on `from`, so that an index finds `to`. */
export function hopCondition(host: SqlHost, hop: Hop, from: string, to: string): string {
  const [holder, target] = hop.forward ? [from, to] : [to, from];
  const { dialect } = host.model;
  const alternatives = hop.references.map((reference) => {
    const side = holderSide(host, reference, holder);
    const pairs = reference.key.map((key, at) => {
      const [own, column] = [side.expressions[at] as string, side.columns[at] as Column];
      const theirs = columnSql(host, target, key);
      if (keyKindOf(column) !== 'text' || !/integer|uuid/.test(keyKindOf(key))) return `${theirs} = ${own}`;
      return hop.forward
        ? `${theirs} = ${dialect.textAsKey(own, key)}`
        : `${own} = ${dialect.keyAsText(theirs, column)}`;
    });
    return allOf([side.condition, ...pairs]);
  });
  return allOf([anyOf(alternatives), whereCondition(host, hop, holder), childCondition(host, hop.to, to)]);
}

/** A subquery over an entity, under an alias that no enclosing query has. */
export function subQueryOver(host: SqlHost, entity: EntityMetadata): Select {
  const query = host.subQuery();
  query.from(entity.target, `polytype_${host.depth}`).setOption('disable-global-order');
  return host.withDeleted ? query.withDeleted() : query;
}

/** The text of a subquery. TypeORM gives the discriminator values of every query one name, so each gets its own. */
export function subQuerySql(host: SqlHost, query: Select): string {
  const sql = query.getQuery();
  const column = query.expressionMap.mainAlias?.metadata.discriminatorColumn;
  const values: unknown = query.getParameters().discriminatorColumnValues;
  if (!column || !Array.isArray(values)) return sql;
  return sql.replaceAll(':...discriminatorColumnValues', constants(host, column, values).join(', '));
}

/** The value of a column at the end of to-one hops. */
function pathSql(host: SqlHost, from: string, [hop, ...rest]: readonly Hop[], column: Column): string {
  if (!hop) return columnSql(host, from, column);
  const query = subQueryOver(host, hop.to);
  query.select(pathSql(query.sqlHost(), query.alias, rest, column), 'value');
  return subQuerySql(host, query.where(hopCondition(query.sqlHost(), hop, from, query.alias)));
}
