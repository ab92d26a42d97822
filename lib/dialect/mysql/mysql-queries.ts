import { keyKindOf, storedTypeOf } from '../../model/key-kind';
import { textOf, type Column } from '../../model/types';
import type { Queries } from '../queries';
import { UUID_PATTERN } from '../shared/sql-text';
import { mysqlValues } from './mysql-values';

const ESCAPES: Readonly<Record<string, string>> = { '\\': '\\\\', "'": "''", '\n': '\\n', '\r': '\\r' };

export const mysqlQueries: Queries = {
  can: {
    transactionalDdl: false,
    deferredKeys: false,
    richTriggers: false,
    triggersSetRow: true,
    triggersWriteAnyTable: false,
    cascadesFireTriggers: false,
    expressionIndexes: false,
    readsGeneratedKeys: false,
    keylessTables: false,
    arrays: false,
    namesForeignKeys: true,
    schemas: false,
    constrainsOtherSchemas: true,
    enumTypes: false,
    unsignedTypes: true,
    uniqueConstraints: false,
    caseSensitiveColumns: false,
    comparesAnyType: true,
  },
  floatNumbers: false,
  strictKeyTypes: false,
  values: mysqlValues,

  quote: (identifier) => `\`${identifier.replaceAll('`', '``')}\``,

  // `migration:generate --pretty` would indent the lines of a string.
  literal: (value) =>
    typeof value === 'string'
      ? `'${value.replace(/[\\'\n\r]/g, (character) => ESCAPES[character] as string)}'`
      : String(value).toUpperCase(),

  // The driver writes an array into the statement as a list, and an array of arrays as a list of rows.
  keyList: (columns, name) => ({
    sql: (expressions) => `${columns.length === 1 ? expressions[0] : `(${expressions.join(', ')})`} IN (:${name})`,
    parameters(keys) {
      const binders = columns.map(binderOf);
      const rows = keys.map((key) => binders.map((bind, at) => (key[at] === null ? null : bind(key[at]))));
      if (rows.length === 0) rows.push(columns.map(() => null));
      return { [name]: columns.length === 1 ? rows.map(([value]) => value) : rows };
    },
  }),

  typeIn(expression, values, column) {
    if (keyKindOf(column) === 'integer') return `${expression} IN (${values.join(', ')})`;
    // A number would be compared with the position of an enum's value, and with the leading digits of a text.
    const texts = values.map((value) => (value.startsWith("'") ? value : `CONCAT(${value})`)).join(', ');
    if (column.enum) return `${expression} IN (${texts})`;
    // The first comparison can use an index. The second tells letter case and trailing spaces apart.
    const text = unpadded(expression, column);
    return `(${expression} IN (${texts}) AND CAST(CONVERT(${text} USING utf8mb4) AS BINARY) IN (${texts}))`;
  },

  textAsKey(expression, key) {
    if (keyKindOf(key) === 'integer') {
      return `CASE WHEN ${matches(expression, '^-{0,1}[0-9]{1,20}$')} THEN CAST(${expression} AS DECIMAL(20, 0)) END`;
    }
    if (storedTypeOf(key) !== 'uuid') return expression;
    return `CASE WHEN ${matches(expression, UUID_PATTERN)} THEN ${expression} END`;
  },

  // Unlike a CAST, this yields to the collation of the column that it is compared with.
  keyAsText: (expression) => `CONCAT(${expression})`,

  comparesExactly(column) {
    const kind = keyKindOf(column);
    if (kind === 'other') return /^(enum|binary|varbinary)$/.test(storedTypeOf(column));
    // Other binary collations still ignore trailing spaces.
    return kind === 'integer' || /_(nopad|0900)_bin$/.test(column.collation ?? '');
  },
};

/**
 * `$` also matches before a closing line break. The pattern must have no question mark: the driver takes each for a
 * parameter, even in a string.
 */
export function matches(expression: string, pattern: string): string {
  return `${expression} REGEXP '${pattern}' AND ${expression} NOT REGEXP '[[:space:]]'`;
}

/** MariaDB lets a generated column read a CHAR only in a way that does not depend on the SQL mode. */
export function unpadded(expression: string, column: Column): string {
  return storedTypeOf(column) === 'char' ? `RTRIM(${expression})` : expression;
}

/** A text compared with a number is read as a float, which loses digits and cannot use an index. */
function binderOf(column: Column): (value: unknown) => unknown {
  const kind = keyKindOf(column);
  if (kind === 'other') return (value) => value;
  if (kind !== 'integer') return textOf;
  return (value) => {
    if (typeof value === 'number') return value;
    const digits = textOf(value);
    return /^-?\d+$/.test(digits) ? { digits, toSqlString: () => digits } : null;
  };
}
