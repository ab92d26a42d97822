import { isDeepStrictEqual } from 'node:util';
import type { Column } from '../../model/types';
import type { KeyList } from '../queries';

/**
 * One array for each key column. A tenant that all keys have is also named by itself, because the planner carries an
 * equality across joins, and no `ANY`. Citus then finds every table's rows on one shard, as it must to lock them. For
 * keys of several tenants that parameter is null, and the planner drops its condition.
 */
export function postgresKeyList(columns: readonly Column[], name: string, tenants: readonly number[] = []): KeyList {
  const named = columns.length > 1 ? tenants : [];
  const sameTenant = (expressions: readonly string[]) =>
    named.map((at) => `(${expressions[at]} = :${name}_all_${at} OR :${name}_all_${at} IS NULL)`);
  return {
    sameTenant,
    sql(expressions) {
      const arrays = columns.map((_, at) => `:${name}_${at}`);
      const among = expressions.map((expression, at) => `${expression} = ANY(${arrays[at]})`);
      const each = [...among, ...sameTenant(expressions)].join(' AND ');
      if (columns.length === 1) return each;
      // The ANY conditions come first because they give the arrays their types.
      return `(${each} AND (${expressions.join(', ')}) IN (SELECT * FROM unnest(${arrays.join(', ')})))`;
    },
    parameters(keys) {
      const parameters: Record<string, unknown> = {};
      columns.forEach((_, at) => {
        const values = keys.map((key) => key[at]);
        parameters[`${name}_${at}`] = arrayOf(values);
        if (named.includes(at)) parameters[`${name}_all_${at}`] = soleValue(values);
      });
      return parameters;
    },
  };
}

/** Numbers go as the text of an array, since the driver would escape and quote them one by one. */
function arrayOf(values: unknown[]): unknown {
  return values.every((value) => typeof value === 'number') ? `{${values.join()}}` : values;
}

function soleValue(values: readonly unknown[]): unknown {
  const [first = null] = values;
  return values.every((value) => value === first || isDeepStrictEqual(value, first)) ? first : null;
}
