// An update by criteria has no owner in hand to compare with the target, so its values carry what the rows must have.
import { toPropertyValue } from '../entity/stored-value';
import type { Row } from '../model/types';
import { allOf, columnSql } from '../query/hop-sql';
import type { SqlHost } from '../query/select';
import type { SharedValue } from './shared-values';

const scopesByValues = new WeakMap<Row, readonly SharedValue[]>();

/** Limits an update with these values to the rows that have the shared values, or that have none and get them. */
export function withinScope(values: Row, scope: readonly SharedValue[]): Row {
  if (scope.length > 0) scopesByValues.set(values, scope);
  for (const { column, value } of scope) {
    if (column.isNullable) column.setEntityValue(values, toPropertyValue(column, value));
  }
  return values;
}

export function scopeOf(values: unknown): readonly SharedValue[] {
  return scopesByValues.get(values as Row) ?? [];
}

/** The row that is written has each value, or none. */
export function scopeCondition(host: SqlHost, scope: readonly SharedValue[]): string {
  return allOf(
    scope.map(({ column, value }) => {
      const name = columnSql(host, undefined, column);
      const equal = `${name} = ${host.bind(value)}`;
      return column.isNullable ? `(${equal} OR ${name} IS NULL)` : equal;
    }),
  );
}
