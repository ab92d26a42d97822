import type { JsonSegment } from '../model/rules/rule';
import type { Column, Row } from '../model/types';
import type { Definition, IndexedValue, Shapes, Step } from './definitions';

/** SQL over the columns of one row, given its alias. */
export type OverRow<T = string> = (row: string) => T;

/** A trigger, less its table and name. */
export type TriggerShape = Shapes['trigger'] & { readonly onCreate?: readonly Step[] };

/** What a database needs in order to find the rows that break a rule, and to tell which one refused a write. */
export interface RuleSql {
  /** `objects` gives ours, for a database whose errors alter their names. */
  readViolation(driverError: Row, objects: () => readonly Definition[]): ReportedViolation | undefined;
  /** One value that is equal for equal lists of integers, uuids, texts and nulls. */
  tuple(expressions: readonly string[]): string;
  /** The type of that, and of other short texts of our making. */
  readonly textType: string;
  /** What a unique index holds of a value of this type, so that null equals null. */
  nullSafe(expression: string, type: string): IndexedValue[];
  /** What follows a table and a comma in FROM to give a row for each element, and a value that is equal for equal ones. */
  elements(
    expression: string,
    column: Column,
    jsonPath: readonly JsonSegment[] | undefined,
    alias: string,
  ): { from: string; element: string };
  elementType(column: Column, columnType: string): string;
  /** A condition in the form that a check takes, where not every expression will do. */
  asCheck?(condition: string): string;
  /** Of a database with rich triggers. */
  readonly mechanisms?: RuleMechanisms;
}

// Tables are quoted, and column names bare, in all the specifications below.

/** A table with mirror columns, and the way to the parent that they copy from. */
export interface MirrorLink {
  readonly table: string;
  readonly primaryKey: readonly string[];
  /** The columns that say which parent the row has. */
  readonly pointer: readonly string[];
  /** The parent's key as the row holds it: all null unless it is complete. */
  readonly parentKey: OverRow<readonly string[]>;
  readonly parent: string;
}

export interface MirrorSpec extends MirrorLink {
  /** Further columns whose change refreshes the copies. */
  readonly beside: readonly string[];
  /** Each mirror column and the parent's column that it follows. Those of the key come first. */
  readonly copies: readonly { readonly name: string; readonly of: string }[];
  readonly deferrable: boolean;
  readonly missingParent: string;
}

/** One column of a supertype's row, which a BEFORE trigger locks and copies into the new row. */
export interface ParentCopy {
  readonly table: string;
  readonly where: string;
  readonly from: string;
  readonly into: string;
  /** An insert also writes to that row, so that a transaction whose snapshot lacks the new row cannot change it. */
  readonly claim: boolean;
}

export interface ElementsSpec {
  readonly table: string;
  /** The helper table, with one column: element. */
  readonly claims: string;
  readonly column: Column;
  readonly jsonPath?: readonly JsonSegment[];
  /** Null for a row that the rule does not cover. */
  readonly value: OverRow;
}

export interface DemotionSpec {
  readonly table: string;
  readonly primaryKey: readonly string[];
  /** The hidden column that keeps a new holder out of the unique index until the old one is demoted. */
  readonly pending: string;
  /** The columns that `holds` and `group` read. */
  readonly columns: readonly string[];
  readonly holds: OverRow;
  /** The expressions of the unique index. */
  readonly group: OverRow<readonly string[]>;
  /** The table that has the flag: `table`, or that of a supertype. */
  readonly flag: {
    readonly table: string;
    readonly key: readonly string[];
    readonly column: string;
    readonly demoteTo: string;
  };
}

export interface RequiresSpec {
  readonly table: string;
  readonly primaryKey: readonly string[];
  /** The columns on which it depends whether a row is covered, and which rows are related to it. */
  readonly columns: readonly string[];
  readonly covers: OverRow<string[]>;
  readonly required: readonly RequiredSpec[];
  readonly message: string;
}

export interface RequiredSpec {
  readonly table: string;
  readonly columns: readonly string[];
  readonly satisfies: (rows: string, row: string) => string;
  /** The columns of the rule's table that a row refers to, its values for them, and whether it counts for any row. */
  readonly key: readonly string[];
  readonly held: OverRow<readonly string[]>;
  readonly counts: OverRow;
}

/** The parts of a trigger's `underPolicies`. */
export interface PolicySql {
  /** Policies filter the table for the trigger. */
  isFiltered(this: void, table: string): string;
  refuseIf(this: void, condition: string): string;
  /** The trigger may update one of the rows, which are given as what follows FROM. */
  canLock(this: void, rows: string, strength?: 'SHARE' | 'KEY SHARE'): string;
  /** Tells a row that this transaction has deleted, or given another key, from a hidden one. Needs `noteGone`. */
  isGone(this: void, table: string, key: readonly string[], values: readonly string[]): string;
  noteGone(this: void, key: readonly string[]): TriggerShape;
}

/** The parts from which a database with rich triggers builds the enforcement of rules. Triggers are keyed by the stem of their name. */
export interface RuleMechanisms {
  /** An array with its elements in order. */
  sortedArray(expression: string): string;
  /** A form of a value that is never null, so that null equals null in an index and a foreign key follows it. */
  readonly box: { type(type: string): string; wrap(expression: string): string; unwrap(expression: string): string };
  /** A function that an index can use to sort a list, and the list of some values. */
  readonly sort: { readonly shape: Shapes['function']; list(expressions: readonly string[]): string };
  /** A statement for a trigger's body: it fails with an error that names the trigger as its constraint. */
  raise(this: void, message: string, kind?: 'check' | 'foreignKey'): string;
  /** Statements of a row trigger that run the given ones only if the update moves its row to another partition. */
  ifLeavesPartition(this: void, statements: string): Pick<TriggerShape, 'declare' | 'body'>;
  readonly policies: PolicySql;
  copyFromParent(copy: ParentCopy): string;
  mirror(spec: MirrorSpec): {
    backfill: string;
    triggers: Record<string, TriggerShape>;
    onParent: Record<string, TriggerShape>;
  };
  claimElements(spec: ElementsSpec): Record<string, TriggerShape>;
  demote(spec: DemotionSpec): Record<string, TriggerShape>;
  /** For the table of the rule. */
  requireOnArrival(spec: RequiresSpec): Record<'insert' | 'update', TriggerShape>;
  /** For one of the tables that hold the required rows. */
  requireOnDeparture(spec: RequiresSpec, rows: RequiredSpec): Record<string, TriggerShape>;
}

/** What a database error says about the constraint that refused a write. */
export interface ReportedViolation {
  /** Of a foreign key that the error does not name: the table that the statement writes to. */
  readonly writtenTable?: string;
  /** 'duplicate': another row has the value. 'referenced': other rows point at this one. 'null': `column` is empty. */
  readonly cause: 'duplicate' | 'referenced' | 'null' | 'other';
  readonly constraint?: string;
  readonly schema?: string;
  readonly table?: string;
  readonly column?: string;
  /** Those of a unique index that is not named. */
  readonly columns?: readonly string[];
}
