/**
 * One step of an `OnlineMigration`. Migration files hold these, so a field never changes its meaning. Each step can be
 * run twice. Tables are written as in SQL, with their quotes.
 */
export interface OnlineStep {
  /** What the log calls it. */
  readonly name: string;
  /** A SQL condition that holds once the step is done. */
  readonly skipIf?: string;
  /** Repeats the step for each partition of this table, whose `{partition}`, `{schema}` and `{oid}` it may name. */
  readonly eachPartitionOf?: string;
  /** Makes `run` one transaction, which takes these locks first. If they are not granted at once, it tries again later. */
  readonly locks?: readonly { readonly table: string; readonly mode: string }[];
  /** Statements. Without `locks` each runs by itself, outside any transaction. */
  readonly run?: readonly string[];
  /** `UPDATE table AS t SET set WHERE where`, in batches. A row that does not meet `only` is left, and fails the step. */
  readonly fill?: {
    readonly table: string;
    readonly set: string;
    readonly where: string;
    readonly only?: string;
    /** The one column of `set`, if it is a count that triggers keep. A large count is then made before its row is locked. */
    readonly counter?: string;
  };
  /** Searches for rows that stop the migration. Beside `run` or `fill`, they are made only if rows have failed that. */
  readonly refuse?: readonly {
    readonly rows: string;
    readonly message: string;
    /** A statement that does to those rows what `onDelete` would have done. It is shown, and never run. */
    readonly repair?: string;
  }[];
}
