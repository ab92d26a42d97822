import { digest } from '../../model/names';
import type { PolicySql } from '../rule-sql';
import { columnsOf, literal, regclass } from './postgres-text';
import { changed } from './rule-text';

/** Whether policies filter the table for the role that a trigger runs as. For its owner that takes FORCE. */
export function isFiltered(table: string): string {
  return `row_security_active(${regclass(table)})`;
}

/** The role that sent the statement, and not that of the trigger. */
export const WRITER = `CASE current_setting('role') WHEN 'none' THEN session_user ELSE current_setting('role') END`;

/** The writer may be unable to read some row of the tables. */
export function hiddenFromWriter(tables: readonly string[]): string {
  return `EXISTS (SELECT FROM pg_class c WHERE c.oid IN (${tables.map(regclass).join(', ')})
    AND (c.relrowsecurity OR NOT has_table_privilege(${WRITER}, c.oid, 'SELECT')))`;
}

export const REFUSE_HIDDEN = `RAISE insufficient_privilege USING
  MESSAGE = format('Row-level security may hide rows that the trigger %I needs for this write.', TG_NAME),
  HINT = 'Give its function an owner with BYPASSRLS, or use NO FORCE ROW LEVEL SECURITY on the tables that it reads.';`;

export function refuseIf(condition: string): string {
  // Without parentheses, the condition of an IF would end at the THEN of a CASE.
  return `IF (${condition}) THEN ${REFUSE_HIDDEN} END IF;`;
}

/** A lock takes only the rows that the policies let the role both see and update. */
export function canLock(rows: string, strength = 'NO KEY UPDATE'): string {
  return `EXISTS (SELECT FROM ${rows} FOR ${strength})`;
}

/** The name of a setting that lists, until the transaction ends, the keys that it has taken out of a table. */
function goneList(tableId: string, key: readonly string[]): string {
  return `${literal(`polytype.gone_${digest(key)}_`)} || CAST(${tableId} AS oid)`;
}

function entry(values: readonly string[]): string {
  return `left(md5(CAST(ROW(${values.join(', ')}) AS text)), 16) || ','`;
}

export function anyGone(table: string, key: readonly string[]): string {
  return `COALESCE(current_setting(${goneList(regclass(table), key)}, TRUE), '') <> ''`;
}

export const isGone: PolicySql['isGone'] = (table, key, values) =>
  `strpos(COALESCE(current_setting(${goneList(regclass(table), key)}, TRUE), ''), ${entry(values)}) > 0`;

const noteGone: PolicySql['noteGone'] = (key) => {
  const table = 'COALESCE(pg_partition_root(TG_RELID), TG_RELID)';
  const list = goneList(table, key);
  return {
    timing: 'AFTER',
    events: ['UPDATE', 'DELETE'],
    updateOf: key,
    early: true,
    body: `IF row_security_active(${table}) AND (TG_OP = 'DELETE' OR ${changed(key)}) THEN
             PERFORM set_config(${list}, concat(current_setting(${list}, TRUE), ${entry(columnsOf('OLD', key))}), TRUE);
           END IF;`,
  };
};

export const postgresPolicies: PolicySql = { isFiltered, refuseIf, canLock, isGone, noteGone };
