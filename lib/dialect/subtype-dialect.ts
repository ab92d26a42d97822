import type { Column } from '../model/types';

/** Names what is set while an entity leaves subtype tables: a variable on MySQL, a column of the root on SQLite. */
export const LEAVING = 'polytype_leaving';

/** A column of a subtype's table. It is set while the tables of an entity are written one by one. */
export const RULES_PAUSED = 'polytype_held';

/** What differs between databases in writes that span the tables of a hierarchy. */
export interface SubtypeDialect {
  /** Whether a failed statement dooms its transaction, so that earlier ones need no savepoint to be undone. */
  readonly errorAbortsTransaction: boolean;
  /** Whether all callers have one connection, on which their statements interleave. */
  readonly sharesConnection: boolean;
  /** Whether the lock of a SELECT also takes the rows that it reads through a derived table. */
  readonly locksDerivedTables: boolean;
  /** Ends a SELECT that sees all that is committed, where a transaction's snapshot would hide some of it. */
  readonly latestClause: string;
  /** Ends a SELECT that locks the rows that are about to be changed. */
  lockClause(purpose: 'update' | 'delete'): string;
  /** A key column in a form that reaches JavaScript and returns as a parameter without loss. */
  exactKey(expression: string, column: Column): string;
  /** The statements to send so that triggers and foreign keys see only the outcome of all these writes. `returning` has a list for each. */
  together(writes: readonly string[], returning?: readonly string[]): string[];
  /** Texts, none of them null, as one. */
  concat(texts: readonly string[]): string;
  /** Where that cannot be: the statements between which deleting its subtype rows leaves an entity's root row. */
  leaving?(root: string, condition: string): readonly [start: string, end: string];
  /** The INSERT, allowed to give a value to a key that the database always generates. */
  withGivenKeys(insert: string): string;
  /** Present where locking a row that is not there keeps others from inserting it, so that such writers deadlock. */
  isDeadlock?(error: unknown): boolean;
  /**
   * If the error undid a transaction for writing to a row that is newer than its snapshot: the statements that let a
   * connection write to such rows, and that take that back.
   */
  pastSnapshot?(error: unknown): readonly [allow: string, restore: string] | undefined;
  isUniqueViolation(error: unknown): boolean;
}
