import { keyKindOf } from '../../model/key-kind';
import { isObject } from '../../model/types';
import type { SubtypeDialect } from '../subtype-dialect';

export const postgresSubtypes: SubtypeDialect = {
  errorAbortsTransaction: true,
  sharesConnection: false,
  locksDerivedTables: true,
  latestClause: '',

  // The weaker lock lets other transactions go on adding references to the row.
  lockClause: (purpose) => (purpose === 'update' ? ' FOR NO KEY UPDATE' : ' FOR UPDATE'),

  exactKey: (expression, column) =>
    keyKindOf(column) === 'other' ? `CAST(${expression} AS pg_catalog.text)` : expression,

  // The main statement runs first, then the others from the last. Those that it reads run as it reads them.
  together(writes, returning) {
    if (returning) {
      const parts = writes.map((write, at) => `"polytype_${at}" AS (${write} RETURNING ${returning[at]})`);
      return [`WITH ${parts.join(', ')} ${writes.map((_, at) => `TABLE "polytype_${at}"`).join(' UNION ALL ')}`];
    }
    const others = writes.slice(1).map((write, at) => `"polytype_${at}" AS (${write})`);
    return others.length > 0 ? [`WITH ${others.reverse().join(', ')} ${writes[0]}`] : [...writes];
  },

  concat: (texts) => texts.join(' || '),

  withGivenKeys: (insert) => insert.replace(') VALUES (', ') OVERRIDING SYSTEM VALUE VALUES ('),

  isUniqueViolation: (error) => isObject(error) && error.code === '23505',
};
