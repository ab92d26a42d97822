import type { RequiresSpec, RequiredSpec } from '../../../dialect/rule-sql';
import { distinct } from '../../../model/collections';
import { hasIndexOver } from '../../../model/keys';
import type { RequiredRows, RequiresRule } from '../../../model/rules/kinds/requires';
import type { Rows } from '../../../model/rules/rule';
import type { Column } from '../../../model/types';
import { unmetRowObjects } from '../../emulate/unmet-row-objects';
import type { SchemaObject } from '../../objects';
import { goneKeys } from '../../privileged';
import { namesOf, tableOf } from '../../tables';
import type { RuleSchema } from '../enforcement';
import type { Expressions } from '../expressions';

export const requires: RuleSchema<RequiresRule> = {
  message: (_, row, [property]) => `The ${row} cannot be without its ${property}.`,

  violations({ required }, search) {
    const { sql } = search;
    const lacks = required.map((rows) => {
      const related = [sql.pointsAt(rows.reference, 's', 'r'), ...qualifies(sql, rows, 's')];
      return `NOT EXISTS (SELECT 1 FROM ${sql.table(rows.table)} s WHERE ${related.join(' AND ')})`;
    });
    return search.where([...search.covered, ...lacks]);
  },

  objects(rule, enforcement) {
    const { sql, make, table, stem, main, message } = enforcement;
    const key = rule.table.primaryColumns;
    const spec: RequiresSpec = {
      table: sql.table(table),
      primaryKey: namesOf(key),
      columns: watched(rule, [...key, ...rule.required.flatMap(({ reference }) => reference.key)]),
      covers: (row) => sql.covers(rule, row),
      required: rule.required.map((rows) => specOf(sql, rows)),
      message,
    };
    // An enforced association has indexes of its own. TypeORM gives a relation none, unless it is one-to-one.
    const indexOn = (rows: RequiredRows): SchemaObject[] =>
      rows.reference.association?.enforced || hasIndexOver(rows.table, rows.reference.columns)
        ? []
        : [make.index(tableOf(rows.table), `${stem}_index`, { columns: namesOf(rows.reference.columns) })];
    if (sql.byRow) return [...rule.required.flatMap(indexOn), ...unmetRowObjects(rule, enforcement, spec)];
    const onRequired = rule.required.flatMap((rows, at) => {
      const triggers = sql.mechanisms.requireOnDeparture(spec, spec.required[at] as RequiredSpec);
      return [...indexOn(rows), ...make.triggers(tableOf(rows.table), stem, triggers)];
    });
    // The trigger that looks at existing rows comes last: by then the others hold their tables locked.
    const { insert, ...others } = sql.mechanisms.requireOnArrival(spec);
    const last = make.trigger(table, stem, { ...insert, ...main, validate: true });
    const gone = [spec.primaryKey, ...spec.required.map((rows) => rows.key)].map((each) =>
      goneKeys(sql, make, table, each),
    );
    return [...gone, ...onRequired, ...make.triggers(table, stem, others), last];
  },

  gap: (_, { dialect }) => (dialect.can.deferredKeys ? undefined : 'no constraint can wait until commit'),
};

function specOf(sql: Expressions, rows: RequiredRows): RequiredSpec {
  const { reference, farEnd } = rows;
  const { guard, type, columns, key } = reference;
  const pointsAt = (holder: string, row: string) =>
    guard
      ? `${sql.column(guard, holder)} = ${sql.column(key[0] as Column, row)}`
      : sql.pointsAt(reference, holder, row);
  const far = farEnd?.values.flatMap(({ column, narrowedTo }) => [column, narrowedTo?.type?.column]) ?? [];
  return {
    table: sql.table(rows.table),
    columns: watched(rows, [type?.column, ...columns, ...far]),
    key: namesOf(key),
    held: (holder) => (guard ? [sql.column(guard, holder)] : sql.idAsKey(reference, holder)),
    counts: (holder) => [sql.hasId(reference, holder), ...qualifies(sql, rows, holder)].join(' AND '),
    satisfies: (holder, row) => [pointsAt(holder, row), ...qualifies(sql, rows, holder)].join(' AND '),
  };
}

function watched({ scope }: Rows, columns: readonly (Column | undefined)[]): string[] {
  return distinct(namesOf([...columns, scope?.column].filter((column) => column !== undefined)));
}

/** What a related row must meet, besides pointing at the rule's row. */
function qualifies(sql: Expressions, rows: RequiredRows, row: string): string[] {
  const farEnd = rows.farEnd?.values ?? [];
  return [...sql.covers(rows, row), ...farEnd.map((value) => `${sql.value(value, row)} IS NOT NULL`)];
}
