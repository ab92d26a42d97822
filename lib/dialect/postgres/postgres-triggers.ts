import type { Definition } from '../definitions';
import { words } from '../shared/sql-text';
import { block, literal, oneLine, plainLiteral, qualified, quote, quoteAll, regclass } from './postgres-text';
import { atEitherLevel, privilegedBody } from './privileged-body';

type Routine = Definition<'function' | 'trigger'>;

/** A trigger's function has the trigger's name. */
export function signature(routine: Routine): string {
  const name = qualified({ ...routine.table, name: routine.name });
  return `${name}(${routine.kind === 'function' ? routine.parameters : ''})`;
}

/** The function's text, as the catalog has it. */
export function functionSource(routine: Routine): string {
  if (routine.kind === 'function') return oneLine(routine.body);
  const { declare, privileged, timing } = routine;
  const trigger = { ...routine, ...routine.onShards };
  const work = privileged ? privilegedBody(trigger, privileged) : atEitherLevel(trigger);
  const result = timing === 'AFTER' ? 'RETURN NULL;' : `IF TG_OP = 'DELETE' THEN RETURN OLD; END IF; RETURN NEW;`;
  return oneLine(words(declare && `DECLARE ${declare}\n`, `BEGIN ${work}\n${result} END`));
}

/** Replaces, since dropping a schema's tables leaves functions. The search path is fixed: a writer's may differ. */
export function createFunction(routine: Routine): string {
  const traits =
    routine.kind === 'trigger'
      ? words('trigger LANGUAGE plpgsql', routine.privileged && 'SECURITY DEFINER')
      : words(routine.returns, `LANGUAGE ${routine.language ?? 'sql'}`, routine.immutable && 'IMMUTABLE PARALLEL SAFE');
  return `CREATE OR REPLACE FUNCTION ${signature(routine)} RETURNS ${traits}
    SET search_path FROM CURRENT AS ${plainLiteral(functionSource(routine))}`;
}

/** A trigger needs no EXECUTE to fire, and with it anyone could attach its function to a table of their own. */
export function setExecute(routine: Routine): string {
  const on = `EXECUTE ON FUNCTION ${signature(routine)}`;
  // A function that an index calls runs as the writer, whom default privileges may leave out.
  return routine.kind === 'trigger' && routine.privileged ? `REVOKE ${on} FROM PUBLIC` : `GRANT ${on} TO PUBLIC`;
}

/**
 * The schemas of the migration by their names, so that "$user" cannot come to mean another. Then those of the table's
 * types, without whose operators citext would compare as text. The trigger's comment keeps a copy to compare with.
 */
export function fixSearchPath(trigger: Definition<'trigger'>, mark: string): string {
  const [table, routine] = [qualified(trigger.table), signature(trigger)];
  return block(
    `SELECT string_agg(quote_ident(name), ', ' ORDER BY place, name) INTO path FROM (
       SELECT nspname AS name, array_position(current_schemas(FALSE), nspname) AS place FROM pg_namespace n
       WHERE n.oid <> pg_my_temp_schema() AND (nspname = ANY(current_schemas(FALSE)) OR nspname <> 'pg_catalog'
         AND n.oid IN (SELECT typnamespace FROM pg_attribute JOIN pg_type t ON t.oid = atttypid
           WHERE attrelid = ${regclass(table)}))) s;
     EXECUTE ${literal(`ALTER FUNCTION ${routine} SET search_path = `)} || concat_ws(', ', path, 'pg_temp');
     EXECUTE ${literal(`COMMENT ON TRIGGER ${quote(trigger.name)} ON ${table} IS `)} || quote_literal(${literal(mark)} ||
       (SELECT array_to_string(proconfig, ' ') FROM pg_proc WHERE oid = CAST(${literal(routine)} AS regprocedure)));`,
    'path text;',
  );
}

export function createTrigger(trigger: Definition<'trigger'>): string {
  const { name, table, timing, events, updateOf, deferrable, statementBody } = trigger;
  // Always true. It makes the catalog remember which tables the names meant, through renames and dumps.
  const ties = (trigger.privileged?.elsewhere ?? []).map((each) => `${regclass(qualified(each))} IS NOT NULL`);
  const when = (own?: string): string | undefined => {
    const conditions = [...(own ? [ties.length > 0 ? `(${own})` : own] : []), ...ties];
    return conditions.length > 0 ? `WHEN (${conditions.join(' AND ')})` : undefined;
  };
  const perStatement = words('FOR EACH STATEMENT', when());
  const on = events.map((event) => (event === 'UPDATE' && updateOf ? `UPDATE OF ${quoteAll(updateOf)}` : event));
  const head = words('CREATE', deferrable && 'CONSTRAINT', `TRIGGER ${quote(name)} ${timing} ${on.join(' OR ')}`);
  const create = (level: string): string =>
    `${head} ON ${qualified(table)} ${level} EXECUTE FUNCTION ${signature(trigger)}`;
  if (events.includes('TRUNCATE')) return create(perStatement);
  const perRow = create(words(deferrable && `DEFERRABLE ${deferrable}`, 'FOR EACH ROW', when(trigger.when)));
  if (trigger.always) return block(`${perRow}; ALTER TABLE ${qualified(table)} ENABLE ALWAYS TRIGGER ${quote(name)};`);
  if (!statementBody) return perRow;
  const rows = words(
    !events.includes('INSERT') && 'OLD TABLE AS old_rows',
    !events.includes('DELETE') && 'NEW TABLE AS new_rows',
  );
  // A statement that names a partition fires only the row triggers of the partitioned table.
  return block(
    `IF (SELECT relkind = 'p' OR relispartition FROM pg_class WHERE oid = to_regclass(${literal(qualified(table))}))
     THEN ${perRow}; ELSE ${create(`REFERENCING ${rows} ${perStatement}`)}; END IF;`,
  );
}
