import { keyKindOf, storedTypeOf } from '../../model/key-kind';
import type { Queries } from '../queries';
import { doubleQuoted, UUID_PATTERN } from '../shared/sql-text';
import { postgresKeyList } from './postgres-key-list';
import { postgresValues } from './postgres-values';

export const postgresQueries: Queries = {
  can: {
    transactionalDdl: true,
    deferredKeys: true,
    richTriggers: true,
    triggersSetRow: true,
    triggersWriteAnyTable: true,
    cascadesFireTriggers: true,
    expressionIndexes: true,
    readsGeneratedKeys: true,
    keylessTables: true,
    arrays: true,
    namesForeignKeys: true,
    schemas: true,
    constrainsOtherSchemas: true,
    enumTypes: true,
    unsignedTypes: false,
    uniqueConstraints: true,
    caseSensitiveColumns: true,
    comparesAnyType: false,
  },
  floatNumbers: false,
  strictKeyTypes: true,
  values: postgresValues,

  quote: doubleQuoted,

  literal(value) {
    if (typeof value !== 'string') return String(value).toUpperCase();
    const quoted = `'${value.replaceAll("'", "''")}'`;
    // The E form reads the same whatever standard_conforming_strings says.
    return value.includes('\\') ? `E${quoted.replaceAll('\\', '\\\\')}` : quoted;
  },

  keyList: postgresKeyList,

  typeIn: (expression, values) =>
    values.length === 1 ? `${expression} = ${values[0]}` : `${expression} IN (${values.join(', ')})`,

  textAsKey(expression, key) {
    if (keyKindOf(key) === 'uuid') {
      return `CASE WHEN ${expression} ~ '${UUID_PATTERN}' THEN CAST(${expression} AS pg_catalog.uuid) END`;
    }
    const inRange = `CAST(${expression} AS pg_catalog.numeric) BETWEEN -9223372036854775808 AND 9223372036854775807`;
    const cast = `CAST(${expression} AS pg_catalog.int8)`;
    return `CASE WHEN ${expression} ~ '^-?[0-9]{1,19}$' THEN CASE WHEN ${inRange} THEN ${cast} END END`;
  },

  keyAsText: (expression) => `CAST(${expression} AS pg_catalog.text)`,

  comparesExactly(column) {
    const kind = keyKindOf(column);
    if (kind === 'text') return !column.collation && storedTypeOf(column) !== 'character';
    return kind !== 'other' || storedTypeOf(column) === 'enum';
  },
};
