import type { Reference } from '../../model/associations/link';
import type { Literal } from '../../model/rules/declarations';
import type { Operand, Rows, Value } from '../../model/rules/rule';
import type { Column, TypeValue } from '../../model/types';
import { SchemaSql } from '../schema-sql';

/** The further pieces of SQL that rules share. */
export class Expressions extends SchemaSql {
  readonly rules = this.model.dialect.rules;
  /** Whether rules are built from `rowTriggers`, and not from `mechanisms`. */
  readonly byRow = !this.model.dialect.can.richTriggers;

  /** A number is written as text, which suits an integer, a text and an enum column alike. */
  literal(value: Literal): string {
    return this.model.dialect.literal(typeof value === 'number' ? String(value) : value);
  }

  oneOf(column: Column, values: readonly TypeValue[], row?: string): string {
    return values.length === 0 ? '1 = 0' : this.isIn(column, values.map(String), row);
  }

  /** The conditions under which a row of the table is one of `rows`. */
  covers({ scope }: Rows, row?: string): string[] {
    return scope ? [this.oneOf(scope.column, scope.values, row)] : [];
  }

  /** A value, from the row that its hops lead to. Reads no guard column. */
  value({ column, narrowedTo, codes, open }: Value, row?: string): string {
    const stored = this.column(column, row);
    if (codes) {
      const cases = codes.map(
        ({ code, values }) => `WHEN ${this.oneOf(column, values, row)} THEN ${this.literal(code)}`,
      );
      if (open)
        cases.push(
          ...this.undeclaredCodes(
            column,
            codes.flatMap(({ values }) => values),
            row,
          ),
        );
      return cases.length > 0 ? `CASE ${cases.join(' ')} END` : stored;
    }
    if (!narrowedTo?.type) return stored;
    const { type, key } = narrowedTo;
    return `CASE WHEN ${this.oneOf(type.column, type.values, row)} THEN ${this.ddl.idAsKey(stored, column, key[0] as Column)} END`;
  }

  /** The cases that give each undeclared type value in quotes, as no code is. No index may cast an enum to text. */
  private undeclaredCodes(column: Column, declared: readonly TypeValue[], row?: string): string[] {
    const stored = this.column(column, row);
    if (!column.enum) return [`WHEN ${stored} IS NOT NULL THEN ${this.rules.tuple([stored])}`];
    const others = column.enum.map(String).filter((value) => !declared.map(String).includes(value));
    return others.sort().map((value) => `WHEN ${this.oneOf(column, [value], row)} THEN ${this.literal(`'${value}'`)}`);
  }

  /** The row `holder` points at the row `target`. Reads no guard column. */
  pointsAt({ columns, key, type }: Reference, holder: string, target: string): string {
    const matches = columns.map((column, at) => {
      const keyColumn = key[at] as Column;
      const held = this.column(column, holder);
      return `${type ? this.ddl.idAsKey(held, column, keyColumn) : held} = ${this.column(keyColumn, target)}`;
    });
    return [...(type ? [this.oneOf(type.column, type.values, holder)] : []), ...matches].join(' AND ');
  }
}

/** The SQL for a value of the rule's row. A constraint reads a parent's from a mirror column, a search from a join. */
export type Read = (value: Value) => string;

export function isSet({ values, sparse }: Operand, read: Read): string {
  const each = values.map((value) => `${read(value)} IS NOT NULL`);
  return sparse ? `(${each.join(' OR ')})` : each.join(' AND ');
}

export function onlyIf(premises: readonly string[], condition: string): string {
  return premises.length === 0 ? condition : `CASE WHEN ${premises.join(' AND ')} THEN ${condition} END`;
}
