import type { Definition, Privileged, TableName } from '../definitions';
import { words } from '../shared/sql-text';
import { literal, qualified, quote, regclass } from './postgres-text';
import { hiddenFromWriter, isFiltered, REFUSE_HIDDEN } from './row-security';

type Bodies = Pick<Definition<'trigger'>, 'body' | 'statementBody'>;

export function atEitherLevel({ body, statementBody }: Bodies): string {
  return statementBody ? `IF TG_LEVEL = 'ROW' THEN ${body}\nELSE ${statementBody}\nEND IF;` : body;
}

/** The work of a trigger that runs as its function's owner, behind what makes that safe. */
export function privilegedBody(trigger: Definition<'trigger'>, privileged: Privileged): string {
  const { reads, writes, elsewhere } = privileged;
  const work = atEitherLevel(trigger);
  return words(
    trigger.ungranted && reads.length > 0 && refuseOtherOwner(trigger.table),
    ...reads.map((table) => refuseStranger(table, elsewhere.map(qualified).includes(qualified(table)))),
    verifyUnderPolicies(trigger, reads),
    writes.length > 0 ? withoutDetails(work, writes) : work,
  );
}

/** Anyone who may execute the function could attach it to a table of their own. A shard has the owner of its table. */
function refuseOtherOwner(table: TableName): string {
  const ownerOf = (id: string): string => `(SELECT relowner FROM pg_class WHERE oid = ${id})`;
  const firing = ownerOf('COALESCE(pg_partition_root(TG_RELID), TG_RELID)');
  return `IF ${firing} <> ${ownerOf(regclass(qualified(table)))} THEN RAISE insufficient_privilege USING
    MESSAGE = format('The function of the trigger %I was made for another table than %I.', TG_NAME, TG_TABLE_NAME); END IF;`;
}

/** A name may have come to mean another table: that of a new schema under the old name, or one further down the path. */
function refuseStranger(table: TableName, isElsewhere: boolean): string {
  const found = regclass(qualified(table));
  const beside = `to_regclass(quote_ident(TG_TABLE_SCHEMA) || ${literal(`.${quote(table.name)}`)})`;
  const refuse = `RAISE object_not_in_prerequisite_state USING
    MESSAGE = format('The trigger %I on %I.%I was made for another table than the one now called %s.',
      TG_NAME, TG_TABLE_SCHEMA, TG_TABLE_NAME, ${literal(qualified(table))}),
    HINT = 'After renaming a schema, generate a migration against it and run that.';`;
  if (isElsewhere) {
    return `IF NOT EXISTS (SELECT FROM pg_trigger g JOIN pg_depend d ON d.classid = g.tableoid AND d.objid = g.oid
      WHERE g.tgrelid = TG_RELID AND g.tgname = TG_NAME AND d.refobjid = to_regclass(${literal(qualified(table))})) THEN ${refuse} END IF;`;
  }
  // A partition may be in another schema than its table. Only then is the catalog queried.
  return `IF ${beside} IS DISTINCT FROM ${found} THEN
    IF NOT EXISTS (SELECT FROM pg_partition_ancestors(TG_RELID) a JOIN pg_class c ON c.oid = a.relid
      JOIN pg_class t ON t.relnamespace = c.relnamespace WHERE t.oid = ${found}) THEN ${refuse} END IF; END IF;`;
}

function verifyUnderPolicies({ underPolicies, events }: Definition<'trigger'>, reads: readonly TableName[]): string {
  if (reads.length === 0 || underPolicies?.body === '') return '';
  const filtered = reads.map(qualified).map((table) => {
    if (!events.includes('TRUNCATE')) return isFiltered(table);
    // A table that was truncated by the same statement has nothing to hide.
    const size = `(SELECT sum(pg_relation_size(relid)) FROM pg_partition_tree(${regclass(table)}))`;
    return `${isFiltered(table)} AND COALESCE(${size}, pg_relation_size(${regclass(table)})) > 0`;
  });
  return `IF ${filtered.join(' OR ')} THEN ${underPolicies ? atEitherLevel(underPolicies) : REFUSE_HIDDEN} END IF;`;
}

const FIELDS = ['CONSTRAINT', 'COLUMN', 'TABLE', 'SCHEMA'];

/**
 * The detail of a violation prints the row as the function's owner may see it. Catching it takes a subtransaction, so
 * that is done only where the writer may not see every row.
 */
function withoutDetails(work: string, writes: readonly TableName[]): string {
  const variable = (field: string): string => `polytype_${field.toLowerCase()}`;
  const each = (write: (field: string) => string): string => FIELDS.map(write).join(', ');
  return `IF ${hiddenFromWriter(writes.map(qualified))} THEN
    DECLARE ${FIELDS.map((field) => `${variable(field)} text;`).join(' ')}
    BEGIN ${work}
    EXCEPTION WHEN integrity_constraint_violation THEN
      GET STACKED DIAGNOSTICS ${each((field) => `${variable(field)} = ${field}_NAME`)};
      RAISE USING ERRCODE = SQLSTATE, MESSAGE = SQLERRM, ${each((field) => `${field} = ${variable(field)}`)};
    END;
  ELSE ${work}
  END IF;`;
}
