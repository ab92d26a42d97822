import type { OnePerRule } from '../../model/rules/kinds/one-per';
import type { SchemaObject } from '../objects';
import type { Enforcement } from '../rules/enforcement';
import type { Local } from '../rules/locals';
import { namesOf } from '../tables';

/** Where there is one writer at a time, a trigger alone keeps one holder: it demotes the others as one is written. */
export function demotionObjects(
  rule: OnePerRule,
  { sql, make, table, stem, main, message, local }: Enforcement,
  holds: (row?: string) => string,
  columns: readonly string[],
): SchemaObject[] {
  const { failIf } = sql.rowTriggers;
  const { flag, demoteTo = null } = rule;
  const grouped: Local[] = rule.group.map(local);
  const name = sql.table(table);
  const key = namesOf(rule.table.primaryColumns);
  const conditions = [
    ...[sql.same(key, 'n', 'NEW'), holds('n'), holds('r'), `NOT (${sql.same(key, 'r', 'n')})`],
    ...grouped.map((each) => `${each.sql('r')} IS ${each.sql('n')}`),
  ];
  const rivals = `SELECT ${sql.list(key, 'r')} FROM ${name} n, ${name} r WHERE ${conditions.join(' AND ')}`;
  const demote = (place: string, column: string, placeKey = key): string =>
    `UPDATE ${place} SET ${column} = ${sql.literal(demoteTo)} WHERE (${sql.list(placeKey)}) IN (${rivals});`;
  const holder = flag.hops.at(-1)?.reference.target;
  const statements = [
    // The trigger that would copy an inherited flag may be the one that has fired this, and does not run twice.
    ...(holder ? [demote(sql.table(holder), sql.column(flag.column), namesOf(holder.primaryColumns))] : []),
    demote(name, local(flag).sql()),
    failIf(`EXISTS (${rivals})`, message),
  ];
  const indexed = (grouped.length > 0 ? grouped : [local(flag)]).map((each) => ({ expression: each.sql() }));
  return [
    make.index(table, `${stem}_holders`, { columns: indexed, where: holds() }),
    make.trigger(table, `${stem}_demote`, {
      ...main,
      timing: 'AFTER',
      events: ['INSERT', 'UPDATE'],
      updateOf: columns,
      body: statements.join(' '),
      validate: true,
    }),
  ];
}
