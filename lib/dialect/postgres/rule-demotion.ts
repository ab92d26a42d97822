import type { DemotionSpec, TriggerShape } from '../rule-sql';
import { allEqual } from '../shared/sql-text';
import { columnsOf, quote } from './postgres-text';
import { canLock, refuseIf } from './row-security';
import { anyDistinct, isNewRow, READ_COMMITTED } from './rule-text';

/** Each failed attempt means that another claim on the group has been committed. */
const MOST_ATTEMPTS = 1000;

/**
 * A new holder is first written outside the unique index. Only once it is really there, which ON CONFLICT may
 * prevent, does it demote the old holder and enter the index. The index makes rival claims wait for each other.
 */
export function demote(spec: DemotionSpec): Record<string, TriggerShape> {
  const { table, primaryKey, holds, group, flag } = spec;
  const pending = quote(spec.pending);
  const oldHolder = `${holds('r')} AND r.${pending} IS NULL AND ${allEqual(group('r'), group('NEW'))}`;
  const demotion = `SET ${quote(flag.column)} = ${flag.demoteTo}`;
  const keyOf = (row: string) => columnsOf(row, primaryKey).join(', ');
  const demoteOldHolder =
    flag.table === table
      ? `UPDATE ${table} r ${demotion} WHERE ${oldHolder}`
      : `UPDATE ${flag.table} f ${demotion}
         WHERE (${columnsOf('f', flag.key).join(', ')}) IN (SELECT ${keyOf('r')} FROM ${table} r WHERE ${oldHolder} FOR NO KEY UPDATE)`;
  const newHolder = `${isNewRow('r', primaryKey)} AND r.${pending}`;
  return {
    mark: {
      timing: 'BEFORE',
      events: ['INSERT', 'UPDATE'],
      updateOf: [...spec.columns, spec.pending],
      body: `NEW.${pending} := CASE WHEN ${holds('NEW')} AND OLD.${pending} IS NULL
               AND ((${holds('OLD')}) IS NOT TRUE OR ${anyDistinct(group('OLD'), group('NEW'))}) THEN TRUE END;`,
    },
    demote: {
      timing: 'AFTER',
      events: ['INSERT', 'UPDATE'],
      when: `NEW.${pending}`,
      // An old holder that is hidden stays in the index, which then refuses the new one.
      underPolicies: { body: refuseIf(`NOT ${canLock(`${table} r WHERE ${isNewRow('r', primaryKey)}`)}`) },
      body: `IF NOT EXISTS (SELECT FROM ${table} r WHERE ${newHolder}) THEN RETURN NULL; END IF;
             FOR polytype_attempt IN 1 .. ${MOST_ATTEMPTS} LOOP
               ${demoteOldHolder};
               BEGIN
                 UPDATE ${table} r SET ${pending} = NULL WHERE ${newHolder};
                 EXIT;
               EXCEPTION WHEN unique_violation THEN
                 IF polytype_attempt = ${MOST_ATTEMPTS} THEN RAISE; END IF;
                 IF NOT ${READ_COMMITTED} THEN
                   RAISE serialization_failure USING MESSAGE = 'could not serialize access due to concurrent update';
                 END IF;
               END;
             END LOOP;`,
    },
  };
}
