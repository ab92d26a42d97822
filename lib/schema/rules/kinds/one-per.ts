import type { IndexedValue } from '../../../dialect/definitions';
import { distinct } from '../../../model/collections';
import { digest, withSuffix } from '../../../model/names';
import type { OnePerRule } from '../../../model/rules/kinds/one-per';
import { listOf } from '../../../model/wording';
import { demotionObjects } from '../../emulate/demotion-objects';
import { namesOf } from '../../tables';
import { type RuleSchema, uniqueIndex } from '../enforcement';
import type { Read, Expressions } from '../expressions';
import { allFilled } from '../locals';

export const onePer: RuleSchema<OnePerRule> = {
  message({ value }, row, names) {
    const per = names.length > 1 ? ` per ${listOf(names.slice(0, -1))}` : '';
    return `Only one ${row}${per} can have "${names.at(-1)}" set${value === true ? '' : ` to ${value}`}.`;
  },

  violations: (rule, search) =>
    search.sharing(rule.group.map(search.read), [isHolder(search.sql, rule, search.read, 'r')]),

  objects(rule, enforcement) {
    const { sql, make, table, stem, local } = enforcement;
    const { flag, demoteTo } = rule;
    const grouped = rule.group.map(local);
    // A row whose mirror is still to be filled is not in the null group.
    const holds = (row?: string) =>
      [
        isHolder(sql, rule, (value) => local(value).sql(row), row),
        ...allFilled(sql.byRow ? [...grouped, local(flag)] : grouped, row),
      ].join(' AND ');
    const keys = (row?: string): IndexedValue[] =>
      grouped.length === 0
        ? [{ expression: sql.byRow ? '1 + 0' : 'TRUE' }]
        : grouped.flatMap(({ notNull, sql: value, type }) =>
            notNull ? [{ expression: value(row), type }] : sql.rules.nullSafe(value(row), type),
          );
    const group = (row?: string) => keys(row).map(({ expression }) => expression);
    if (demoteTo === undefined) return [uniqueIndex(enforcement, keys(), [holds()])];

    const columns = distinct([
      ...[...grouped, local(flag)].flatMap((each) => each.columns),
      ...namesOf(rule.scope ? [rule.scope.column] : []),
    ]);
    if (sql.byRow) return demotionObjects(rule, enforcement, holds, columns);
    const name = withSuffix(`${flag.column.databaseName}_pending`, digest(holds(), group()));
    const flagged = flag.hops.at(-1)?.reference.target ?? rule.table;
    const triggers = sql.mechanisms.demote({
      table: sql.table(table),
      primaryKey: namesOf(rule.table.primaryColumns),
      pending: name,
      columns,
      holds,
      group,
      flag: {
        table: sql.table(flagged),
        key: namesOf(flagged.primaryColumns),
        column: flag.column.databaseName,
        demoteTo: sql.literal(demoteTo),
      },
    });
    return [
      make.column(table, stem, { name, type: 'boolean' }),
      uniqueIndex(enforcement, keys(), [holds(), `${sql.column(name)} IS NULL`]),
      ...make.triggers(table, stem, triggers),
    ];
  },

  gap: ({ demoteTo }, { dialect }) =>
    demoteTo !== undefined && !dialect.can.triggersWriteAnyTable
      ? 'a trigger cannot demote a row of its own table. Without "demoteTo" it refuses a second holder'
      : undefined,

  keyActions: () => ({ breaksOnNull: true }),
};

function isHolder(sql: Expressions, rule: OnePerRule, read: Read, row?: string): string {
  return [...sql.covers(rule, row), `${read(rule.flag)} = ${sql.literal(rule.value)}`].join(' AND ');
}
