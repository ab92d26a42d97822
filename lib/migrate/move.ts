import type { ColumnType } from '../dialect/ddl';
import type { Step, Storage, StoredTarget, TableName } from '../dialect/definitions';
import { distinct } from '../model/collections';
import type { Model } from '../model/model';
import type { TypeValue } from '../model/types';
import { show } from '../model/wording';
import { SchemaSql } from '../schema/schema-sql';
import type { TargetPair } from './associations/match-storage';

/** The SQL that takes an association's values from one storage to another. A down migration is the reverse move. */
export class Move {
  private readonly sql: SchemaSql;

  constructor(
    private readonly model: Model,
    readonly label: string,
    readonly table: TableName,
    readonly from: Storage,
    readonly to: Storage,
    readonly carried: readonly TargetPair[],
  ) {
    this.sql = new SchemaSql(model);
  }

  reversed(): Move {
    const carried = this.carried.map(([before, after]): TargetPair => [after, before]);
    return new Move(this.model, this.label, this.table, this.to, this.from, carried);
  }

  /** Fails on the rows whose values the new storage has no place for. */
  refusals(): Step[] {
    const lost = this.from.targets.filter((target) => !this.carried.some(([before]) => before === target));
    const steps = lost
      .filter((target) => !this.leavesUnknown(target))
      .map((target) =>
        this.refuse(
          this.pointsAt(target),
          `still has rows that point at ${show(target.values[0])}, a target that this change removes or gives another key`,
        ),
      );
    const { pair } = this.from;
    if (!pair) return steps;
    if (this.to.pair) return [...steps, ...this.mergeRefusals(pair.type)];
    const known = valuesIn(this.from);
    const [typed, identified] = [this.sql.allSet([pair.type]), this.sql.allSet([pair.id])];
    const stray = `(${typed}) <> (${identified}) OR NOT (${this.isIn(pair.type, known)})`;
    return [...steps, this.refuse(stray, 'has rows with an unknown type or half a pair, which an arc cannot hold')];
  }

  /** Fails on the rows of undeclared types, where they were kept and the new storage's check will refuse them. */
  keptRowRefusals(): Step[] {
    const { from, to } = this;
    if (!from.pair || !from.keepsUnknownTypes || !to.pair || to.keepsUnknownTypes) return [];
    const unknown = `NOT (${this.isIn(from.pair.type, distinct([from, to].flatMap(valuesIn)))})`;
    return [this.refuse(unknown, "has rows with an unknown type, which only unknownTypes: 'keep' allows")];
  }

  /** Whether the rows of a target that goes can stay as they are, as rows of an undeclared type. */
  private leavesUnknown({ values }: StoredTarget): boolean {
    const declared = valuesIn(this.to);
    return !!this.from.pair && !!this.to.keepsUnknownTypes && !values.some((each) => declared.includes(String(each)));
  }

  /** A target that is renamed to the value of undeclared rows would take them for its own, and no revert could part them. */
  private mergeRefusals(column: string): Step[] {
    if (!this.from.keepsUnknownTypes) return [];
    const declared = valuesIn(this.from);
    const taken = distinct(this.renamedValues().map(([, now]) => now)).filter((now) => !declared.includes(now));
    return taken.map((value) =>
      this.refuse(
        this.isIn(column, [value]),
        `has rows of the undeclared type ${show(value)}, a value that this change gives to the rows of a target`,
      ),
    );
  }

  private refuse(condition: string, fault: string): Step {
    return {
      refuse: `SELECT 1 FROM ${this.sql.table(this.table)} WHERE ${condition}`,
      message: `${this.label} ${fault}. Delete those rows or point them elsewhere, then migrate again.`,
    };
  }

  /** Between two type-id layouts: each type value that no longer stands for its target, and the one that does. */
  renamedValues(): [string, string][] {
    return this.carried.flatMap(([before, after]) => {
      const kept = after.values.map(String);
      const gone = before.values.map(String).filter((value) => !kept.includes(value));
      return gone.map((value): [string, string] => [value, String(after.values[0])]);
    });
  }

  rewrite(text: string): string {
    const cases = this.renamedValues().map(([old, now]) => `WHEN ${this.literal(old)} THEN ${this.literal(now)}`);
    return cases.length === 0 ? text : `CASE ${text} ${cases.join(' ')} ELSE ${text} END`;
  }

  rewriteInPlace(column: string, type: ColumnType): Step[] {
    const values = this.renamedValues().map(([old]) => old);
    if (values.length === 0) return [];
    const update = this.update([[column, this.rewrite(this.text(column))]], () => type);
    return [{ run: `${update} WHERE ${this.isIn(column, values)}` }];
  }

  /** Between the layouts. Every carried key has one column, since a pair has one id. */
  copy(typeOf: (column: string) => ColumnType): Step[] {
    if (this.carried.length === 0) return [];
    const when = (before: StoredTarget, value: string): string => `WHEN ${this.pointsAt(before)} THEN ${value}`;
    const idOf = (before: StoredTarget): string => when(before, this.text(before.columns[0] as string));
    const { pair } = this.to;
    const values: [string, string][] = pair
      ? [
          [
            pair.type,
            `CASE ${this.carried.map(([old, now]) => when(old, this.literal(String(now.values[0])))).join(' ')} END`,
          ],
          [pair.id, `CASE ${this.carried.map(([old]) => idOf(old)).join(' ')} END`],
        ]
      : this.carried.map(([old, now]) => [now.columns[0] as string, `CASE ${idOf(old)} END`]);
    return [{ run: this.update(values, typeOf) }];
  }

  private update(values: readonly [string, string][], typeOf: (column: string) => ColumnType): string {
    const assignments = values.map(
      ([column, value]) =>
        `${this.sql.column(column)} = ${this.sql.ddl.cast(value, this.table, column, typeOf(column))}`,
    );
    return `UPDATE ${this.sql.table(this.table)} SET ${assignments.join(', ')}`;
  }

  private pointsAt({ columns, values }: StoredTarget): string {
    return this.from.pair ? this.isIn(this.from.pair.type, values) : this.sql.allSet(columns);
  }

  private isIn(column: string, values: readonly TypeValue[]): string {
    // As an empty list would be: false for any value, and null for none.
    if (values.length === 0) return `${this.text(column)} <> ${this.text(column)}`;
    return `${this.text(column)} IN (${values.map((value) => this.literal(String(value))).join(', ')})`;
  }

  private text(column: string): string {
    return this.sql.ddl.asText(this.sql.column(column));
  }

  private literal(value: string): string {
    return this.model.dialect.literal(value);
  }
}

function valuesIn({ targets }: Storage): string[] {
  return targets.flatMap(({ values }) => values.map(String));
}
