import type { Shapes, TableName } from './definitions';

/** The rows of one table that point at a target. */
export interface Owners {
  readonly table: TableName;
  /** One for each column of `key`. Null in rows that point elsewhere, but for the first `shared` of them. */
  readonly columns: readonly string[];
  readonly shared: number;
  /** `columns`, in the order of their foreign key. */
  readonly foreignKey: readonly string[];
  /** The values of `columns` in the row under this alias, read from no generated column. */
  held(alias: string): string[];
  /** The target's columns. */
  readonly key: readonly string[];
  /** A further condition on the row under this alias; empty for none. */
  where(alias: string): string;
}

/** A column of a target that triggers keep in step with its owners. */
export interface KeptColumn {
  readonly table: TableName;
  readonly column: string;
  /** Those that the trigger watches. */
  readonly owners: Owners;
}

export interface Counter extends KeptColumn {
  /** Those of every association that counts in the column. */
  readonly allOwners: readonly Owners[];
  /** The changed rows do not tell by how much the count changes, so their targets are counted anew. */
  readonly recounts: boolean;
  /** Other tables on which it depends whether an owner counts. */
  readonly dependsOn: readonly TableName[];
}

export const ROW_EVENTS = ['INSERT', 'UPDATE', 'DELETE'] as const;

export type RowEvent = (typeof ROW_EVENTS)[number];

/** The columns of an owner's table whose change touches nothing, and the rest that its entity has. */
export interface OwnerColumns {
  readonly ignored: readonly string[];
  readonly others: readonly string[];
}

export type TriggerBodies = Pick<Shapes['trigger'], 'body' | 'statementBody' | 'when' | 'underPolicies'>;

/** The SQL of the `counter` and `touch` options. Targets are locked in the order of the list, then of their keys. */
export interface Upkeep {
  count(event: RowEvent, counters: readonly Counter[]): TriggerBodies;
  /** A change to none but the `ignored` columns of an owner touches nothing. */
  touch(event: RowEvent, columns: readonly KeptColumn[], owner: OwnerColumns): TriggerBodies;
  /** The body of a BEFORE trigger, where writers would otherwise deadlock over the targets. */
  lock?(this: void, event: RowEvent, columns: readonly KeptColumn[]): string;
  /** The number of owners of the target under the alias `t`. */
  total(allOwners: readonly Owners[]): string;
  /** Statements of a trigger that count anew for the targets, under the alias `t`, that meet the condition. */
  recount(counter: Counter, condition: string): string;
  /** Where a TRUNCATE trigger may still see the owners that go: its statements, in place of a `recount`. */
  truncated?(counter: Counter): string;
  /** For a row trigger: the update has changed a column other than the `ignored`. */
  changed(owner: OwnerColumns): string;
  /** The time to write in a touched column. */
  readonly now: string;
}
