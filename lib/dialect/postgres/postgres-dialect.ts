import type { Dialect } from '../dialect';
import type { SnapshotSql } from '../snapshot-sql';
import { postgresDdl } from './postgres-ddl';
import { postgresPipeline } from './postgres-pipeline';
import { postgresQueries } from './postgres-queries';
import { postgresRuleSql } from './rule-sql';
import { postgresSubtypes } from './postgres-subtypes';

/** A row that a policy hides would pass for a deleted one. */
const UNFILTERED = 'SET LOCAL row_security = off';

const snapshot: SnapshotSql = {
  isolation: 'REPEATABLE READ',
  begin: ['START TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY', UNFILTERED, 'SAVEPOINT polytype_snapshot'],
  end: 'ROLLBACK',
  unfiltered: UNFILTERED,
  recover: 'ROLLBACK TO SAVEPOINT polytype_snapshot',
  columns: ({ schema, name }) => [
    `SELECT attname AS name FROM pg_attribute WHERE attnum > 0 AND NOT attisdropped
     AND attrelid = to_regclass(concat_ws('.', quote_ident($1), quote_ident($2)))`,
    [schema ?? null, name],
  ],
  misfit({ code }) {
    if (code === '42P01' || code === '42703') return 'absent';
    // Classes 22 and 42 are faults of data and of the statement, but 42501 is a missing privilege.
    return /^(22|42(?!501))/.test(String(code)) ? 'other' : undefined;
  },
};

export const postgresDialect: Dialect = {
  ...postgresQueries,
  title: 'PostgreSQL',
  drivers: ['postgres'],
  ddl: postgresDdl,
  rules: postgresRuleSql,
  subtypes: postgresSubtypes,
  snapshot,
  pipeline: postgresPipeline,
};
