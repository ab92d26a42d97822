import type { Ddl, Editor, Hazards, Shards } from '../ddl';
import type { Definition } from '../definitions';
import type { Dialect } from '../dialect';
import { postgresDdl } from '../postgres/postgres-ddl';
import { postgresDialect } from '../postgres/postgres-dialect';
import { postgresHazards } from '../postgres/postgres-hazards';
import { dropStatements } from '../postgres/postgres-statements';
import { formatterProof, literal } from '../postgres/postgres-text';
import { setExecute } from '../postgres/postgres-triggers';
import { findUnfit, refuseUnfit } from './citus-hazards';
import { citusUpkeep } from './citus-upkeep';
import { readShardViolation } from './citus-violation';

const shards: Shards = {
  // A server without Citus takes them too, and ignores them.
  settings: ['SET LOCAL citus.multi_shard_modify_mode = sequential', 'SET LOCAL citus.enable_unsafe_triggers = on'],
  upkeep: citusUpkeep,
  // Each shard has a copy of the trigger, under a longer name. truncate_local_data_after_distributing_table fires it
  // too, with propagation off, and leaves the shards as they are.
  whenTruncated: (trigger, body) =>
    `IF TG_NAME = ${literal(trigger)} AND (current_setting('citus.enable_ddl_propagation', TRUE) IS DISTINCT FROM 'off'
       OR NOT EXISTS (SELECT FROM pg_trigger WHERE tgrelid = TG_RELID AND starts_with(tgname, 'truncate_trigger_')))
     THEN ${body} END IF;`,
  unfit: findUnfit,
};

const hazards: Hazards = {
  ...postgresHazards,
  find: async (query, objects) => [
    ...(await postgresHazards.find(query, objects)),
    ...(await findUnfit(query, objects)),
  ],
};

/**
 * Citus 13 does not quote a function's name when it sends its privileges to a worker, also to one that is added later.
 * So ours keep the default ones.
 */
function withoutGrants(definitions: readonly Definition[], statements: readonly string[]): string[] {
  const grants = definitions.flatMap((each) =>
    each.kind === 'function' || (each.kind === 'trigger' && each.ungranted) ? formatterProof(setExecute(each)) : [],
  );
  return statements.filter((statement) => !grants.includes(statement));
}

/** Citus copies a TRUNCATE trigger to each shard that it makes, and drops none of the copies. They go with the function. */
function dropped(editor: Editor, object: Definition): string[] {
  if (object.kind !== 'trigger' || !object.events.includes('TRUNCATE')) return editor.drop([object]);
  const [trigger, routine] = dropStatements(object) as [string, string];
  return [trigger, `${routine} CASCADE`].map(formatterProof);
}

const ddl: Ddl = {
  ...postgresDdl,
  shards,
  hazards,
  online: undefined,
  async editor(query, planned) {
    const editor = await postgresDdl.editor(query, planned);
    // Not at the start of the migration: the user may have added a line that distributes a new table.
    return {
      ...editor,
      drop: (definitions) => definitions.flatMap((each) => dropped(editor, each)),
      forget: (definitions) => definitions.flatMap((each) => dropped(editor, each)),
      create: (definitions) => [...refuseUnfit(definitions), ...withoutGrants(definitions, editor.create(definitions))],
      regrant: (from, to) => withoutGrants([to], editor.regrant?.(from, to) ?? []),
    };
  },
  async read(query, wanted) {
    const schema = await postgresDdl.read(query, wanted);
    // Citus has no DROP EXPRESSION.
    return { ...schema, objects: schema.objects.map((each) => ({ ...each, keepsExpression: true })) };
  },
};

/** PostgreSQL with the Citus extension. Any migration may distribute a table, so nothing here depends on which are. */
export const citusDialect: Dialect = {
  ...postgresDialect,
  title: 'Citus',
  ddl,
  rules: { ...postgresDialect.rules, readViolation: readShardViolation },
  snapshot: {
    ...postgresDialect.snapshot,
    // Citus has no plan for the query.
    misfit: (error) => (error.code === '0A000' ? 'other' : postgresDialect.snapshot.misfit(error)),
  },
};

export const HAS_CITUS = `SELECT FROM pg_catalog.pg_extension WHERE extname = 'citus'`;
