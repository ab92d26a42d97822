import type { Column } from '../model/types';
import type { Capabilities } from './capabilities';
import type { ValueSql } from './value-sql';

/** Given to `orIgnore`, it skips duplicates and nothing else, on every database. */
export const ONLY_DUPLICATES = 'only duplicates';

/** A condition that a row's key is one of a list. Its text does not depend on the list, so it can be kept. */
export interface KeyList {
  /** The condition over one SQL expression for each key column. */
  sql(expressions: readonly string[]): string;
  /** Parts of that condition which name only the keys' tenant, for a subquery that the planner would not limit to it. */
  sameTenant?(expressions: readonly string[]): string[];
  /** The named parameters for that text. Each key has one stored value for each key column. */
  parameters(keys: readonly (readonly unknown[])[]): Record<string, unknown>;
}

/**
 * What differs between databases in queries. TypeORM rewrites `:name` and bare property names in this text,
 * so it holds no `::` cast and no unqualified type name.
 */
export interface Queries {
  readonly can: Capabilities;
  /** The drivers bind and read every number as a float, a 64-bit integer too. */
  readonly floatNumbers: boolean;
  /** A value outside a key's type is an error rather than a miss, and a uuid reads the same however it was spelt. */
  readonly strictKeyTypes: boolean;
  readonly values: ValueSql;
  quote(identifier: string): string;
  /** A value as SQL text, for DDL, which takes no parameters. */
  literal(value: string | number | boolean | null): string;
  /**
   * Takes any number of keys without reaching a limit on parameters. `name` starts each parameter's name. `tenants` are
   * the places of the columns in which the keys of one list mostly agree.
   */
  keyList(columns: readonly Column[], name: string, tenants?: readonly number[]): KeyList;
  /** The type column holds exactly one of the values, whatever its collation. `values` are SQL text. */
  typeIn(expression: string, values: readonly string[], column: Column): string;
  /** The text in an id column as a value of the key's type; null if it is none. Never an error. */
  textAsKey(expression: string, key: Column): string;
  /** An integer or uuid key as text: as it is written in the text column `id`, if one is given. */
  keyAsText(expression: string, id?: Column): string;
  /** Whether two stored values are equal only if they read as the same text. False for a case-blind collation. */
  comparesExactly(column: Column): boolean;
}
