import { entryOf } from '../../model/collections';
import type { Rule, Value } from '../../model/rules/rule';
import type { Expressions } from './expressions';

/** A query over the rule's table, as r, that joins each parent which is read. */
export class Search {
  private readonly aliasesByJoin = new Map<string, string>();
  private readonly joins: string[] = [];

  constructor(
    readonly sql: Expressions,
    private readonly rule: Rule,
  ) {}

  /** The conditions under which the rule applies to r. */
  get covered(): string[] {
    return this.sql.covers(this.rule, 'r');
  }

  readonly read = (value: Value): string => {
    const { sql } = this;
    const reached = value.hops.reduce((from, { reference }) => {
      const join = (alias: string) =>
        `LEFT JOIN ${sql.table(reference.target)} ${alias} ON ${sql.pointsAt(reference, from, alias)}`;
      return entryOf(this.aliasesByJoin, join('p'), () => {
        const alias = `p${this.joins.length + 1}`;
        this.joins.push(join(alias));
        return alias;
      });
    }, 'r');
    return sql.value(value, reached);
  };

  where(conditions: readonly string[]): string {
    return `SELECT ${this.sql.selectKey(this.rule.table, 'r')} ${this.from(conditions)}`;
  }

  /** The rows that have all of `terms` in common with another. */
  sharing(terms: readonly string[], conditions: readonly string[], beside?: string): string {
    const count = `COUNT(*) OVER (${terms.length > 0 ? `PARTITION BY ${terms.join(', ')}` : ''})`;
    const counted = `SELECT ${this.sql.list(this.rule.table.primaryColumns, 'r')}, ${count} AS polytype_sharing ${this.from(conditions, beside)}`;
    return `SELECT DISTINCT ${this.sql.selectKey(this.rule.table, 'counted')} FROM (${counted}) counted WHERE polytype_sharing > 1`;
  }

  private from(conditions: readonly string[], beside?: string): string {
    const tables = [`${this.sql.table(this.rule.table)} r`, ...this.joins].join(' ');
    return `FROM ${tables}${beside ? `, ${beside}` : ''} WHERE ${conditions.join(' AND ')}`;
  }
}
