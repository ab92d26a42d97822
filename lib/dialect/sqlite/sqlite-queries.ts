import { keyKindOf, storedTypeOf } from '../../model/key-kind';
import { textOf, type Column } from '../../model/types';
import type { Queries } from '../queries';
import { doubleQuoted } from '../shared/sql-text';
import { sqliteValues } from './sqlite-values';

/** `migration:generate --pretty` indents the lines of a string, and takes a backslash before a quote for an escape. */
const UNFORMATTABLE = /[\n\r]|(?<=(?<!\\)(?:\\\\)*)\\(?='|$)/g;

export const sqliteQueries: Queries = {
  can: {
    transactionalDdl: true,
    deferredKeys: true,
    richTriggers: false,
    triggersSetRow: false,
    triggersWriteAnyTable: true,
    cascadesFireTriggers: true,
    expressionIndexes: true,
    readsGeneratedKeys: true,
    keylessTables: true,
    arrays: false,
    namesForeignKeys: false,
    schemas: false,
    constrainsOtherSchemas: false,
    enumTypes: false,
    unsignedTypes: false,
    uniqueConstraints: false,
    caseSensitiveColumns: false,
    comparesAnyType: true,
  },
  floatNumbers: true,
  strictKeyTypes: false,
  values: sqliteValues,

  quote: doubleQuoted,

  literal(value) {
    if (typeof value !== 'string') return String(value).toUpperCase();
    const text = value.replaceAll("'", "''");
    const spelt = text.replace(UNFORMATTABLE, (character) => `' || char(${character.charCodeAt(0)}) || '`);
    return spelt === text ? `'${text}'` : `('${spelt}')`;
  },

  // The keys travel as one JSON text.
  keyList: (columns, name) => ({
    sql(expressions) {
      const item = '"polytype_list"."value"';
      const values = columns.map((column, at) => {
        const value = columns.length === 1 ? item : `json_extract(${item}, '$[${at}]')`;
        return isBinary(column) ? `unhex(${value})` : value;
      });
      return `(${expressions.join(', ')}) IN (SELECT ${values.join(', ')} FROM json_each(:${name}) "polytype_list")`;
    },
    parameters(keys) {
      const writers = columns.map(jsonWriterOf);
      const rows = keys.map((key) => writers.map((write, at) => (key[at] === null ? 'null' : write(key[at]))).join());
      return { [name]: `[${(columns.length === 1 ? rows : rows.map((row) => `[${row}]`)).join()}]` };
    },
  }),

  // In a trigger a column does not convert what it is compared with, so each literal is written in the column's type.
  typeIn(expression, values, column) {
    const [pattern, typed] = keyKindOf(column) === 'integer' ? [/^'(-?\d+)'$/, '$1'] : [/^(-?\d+)$/, "'$1'"];
    const list = values.map((value) => value.replace(pattern, typed)).join(', ');
    return `${expression}${column.collation ? ' COLLATE BINARY' : ''} IN (${list})`;
  },

  textAsKey(expression, key) {
    if (keyKindOf(key) !== 'integer') return expression;
    const number = `CAST(${expression} AS INTEGER)`;
    return `CASE WHEN CAST(${number} AS TEXT) = ${expression} COLLATE BINARY THEN ${number} END`;
  },

  keyAsText: (expression) => `CAST(${expression} AS TEXT)`,

  comparesExactly: (column) => isBinary(column) || (keyKindOf(column) !== 'other' && !column.collation),
};

function isBinary(column: Column): boolean {
  return storedTypeOf(column) === 'blob';
}

function jsonWriterOf(column: Column): (value: unknown) => string {
  const kind = keyKindOf(column);
  if (kind === 'other' && !isBinary(column)) return (value) => JSON.stringify(value);
  if (kind !== 'integer') return (value) => JSON.stringify(textOf(value));
  return (value) => {
    if (typeof value === 'number') return JSON.stringify(value);
    return /^-?\d+$/.test(textOf(value)) ? String(BigInt(textOf(value))) : 'null';
  };
}
