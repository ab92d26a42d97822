import type { Ddl, Editor, LockApart } from '../ddl';
import { postgresOnline } from './online/postgres-online';
import { readCatalog } from './postgres-catalog';
import { dropExpression } from './postgres-columns';
import { refuseDependents } from './postgres-dependents';
import { postgresHazards } from './postgres-hazards';
import { createStatements, dropStatements, recordStatements, regrantStatements } from './postgres-statements';
import { formatterProof, qualified, RUN_DEFERRED_CHECKS, stepStatements } from './postgres-text';
import { asText, cast, columnType, convert, holdsValue, idAsKey } from './postgres-types';
import { postgresUpkeep } from './postgres-upkeep';

/** The bytes of "polytype". */
const LOCK_KEY = '8101813523563769957';

const apart: LockApart = {
  processId: 'SELECT pg_backend_pid() AS id',
  // At a higher level its snapshot would hold up CREATE INDEX CONCURRENTLY.
  begin: 'START TRANSACTION ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = 0',
  attempt: `SELECT pg_try_advisory_xact_lock(${LOCK_KEY}) AS taken`,
  end: 'ROLLBACK',
};

const drop: Editor['drop'] = (definitions) => definitions.flatMap(dropStatements).map(formatterProof);

const editor: Editor = {
  create: (definitions) => createStatements(definitions).map(formatterProof),
  drop,
  forget: drop,
  regrant: (from, to) => regrantStatements(from, to).map(formatterProof),
  dropExpression: (to) => [dropExpression(to), ...recordStatements(to)].map(formatterProof),
};

export const postgresDdl: Ddl = {
  table: qualified,
  columnType,
  idAsKey,
  asText,
  holdsValue,
  cast,

  editor: () => Promise.resolve(editor),
  refuseDependents,
  record: (definition) => recordStatements(definition).map(formatterProof),
  steps: (steps) => stepStatements(steps).map(formatterProof),
  convert: (conversions) => convert(conversions).map(formatterProof),
  runDeferredChecks: [formatterProof(RUN_DEFERRED_CHECKS)],
  upkeep: postgresUpkeep,
  hazards: postgresHazards,
  online: postgresOnline(apart),
  isolation: 'READ COMMITTED',

  read: readCatalog,
  lock: (inTransaction) =>
    inTransaction
      ? { acquire: `SELECT pg_advisory_xact_lock(${LOCK_KEY})` }
      : { acquire: `SELECT pg_advisory_lock(${LOCK_KEY})`, release: `SELECT pg_advisory_unlock(${LOCK_KEY})`, apart },
};
