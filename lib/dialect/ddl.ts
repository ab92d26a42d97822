import type { Column } from '../model/types';
import type { Definition, Kind, Step, TableName } from './definitions';
import type { OnlineDdl } from './online';
import type { RowTriggers } from './shared/row-triggers';
import type { Upkeep } from './upkeep';

export type ObjectState = 'sound' | 'missing' | 'changed' | 'disabled' | 'invalid';

export type RunQuery = (sql: string, parameters?: unknown[]) => Promise<unknown>;

/** An object of ours in the database. */
export interface LiveObject {
  /** As recorded when it was created. */
  readonly definition: Definition;
  /** 'missing' if only a part is left, such as the function of a trigger whose table was dropped. */
  readonly state: ObjectState;
  /** What others have built on it, and would lose if it were dropped. */
  readonly dependents: readonly string[];
  /** A generated column that the database cannot turn into a plain one. */
  readonly keepsExpression?: boolean;
}

export interface LiveSchema {
  readonly currentSchema: string;
  /** Of all data sources, oldest first. */
  readonly objects: readonly LiveObject[];
  /** Whether an object of this kind and name exists, whoever made it. Knows the objects that `read` was given. */
  has(object: { kind: Kind; table: TableName; name: string }): boolean;
  /** Knows the tables that the recorded objects name. */
  hasTable(table: TableName): boolean;
}

/** A column that changes its type and keeps its values. */
export interface Conversion {
  readonly table: TableName;
  readonly column: string;
  readonly from: ColumnType;
  readonly to: ColumnType;
  /** The new value as text, from the old value as text. */
  readonly rewrite?: (text: string) => string;
}

export interface ColumnType {
  /** The driver's full type, or 'enum'. */
  readonly type: string;
  readonly enum?: readonly string[];
  readonly enumName?: string;
  /** Other columns keep the enum, so it is neither created nor dropped. */
  readonly shared?: boolean;
  readonly array?: boolean;
  readonly collation?: string;
  readonly default?: string;
  /** Its values come from a sequence. */
  readonly serial?: boolean;
}

/** Where the servers of one dialect differ. Each text is a SELECT that gives a row on such a server. */
export interface ServerLimits {
  readonly isMysql: string;
  /** It logs rows, and whatever replays them can crash on an indexed virtual column. */
  readonly crashesReplicas: string;
  /** Whether an index can hold whole values of these types. */
  fitsIndex(types: readonly string[]): boolean;
}

/** Writes the statements for objects and their records. It takes objects in the order in which they come, or go. */
export interface Editor {
  create(definitions: readonly Definition[]): string[];
  drop(definitions: readonly Definition[]): string[];
  /** Removes what is left of objects that are missing. */
  forget(definitions: readonly Definition[]): string[];
  /** Where triggers have privileges: changes those of one that stays, and runs none of its steps. */
  regrant?(from: Definition, to: Definition): string[];
  /** Turns a generated column into this plain one. It keeps its values, and no row is read. */
  dropExpression?(to: Definition<'column'>): string[];
}

/** A table that is set up so that an object of ours does harm, or does not hold. No migration changes that. */
export interface Hazard {
  readonly object: Definition;
  readonly table: TableName;
  readonly message: string;
  readonly remedy: string;
}

export interface Hazards {
  /** Statements that fail if the database that runs them has a hazard for the objects, in a table that `exists`. */
  refusals(objects: readonly Definition[], exists: (table: TableName) => boolean): string[];
  /** Only reads. */
  find(query: RunQuery, objects: readonly Definition[]): Promise<Hazard[]>;
}

/** Of a database whose tables a migration of the user's may spread over several servers, at any time. */
export interface Shards {
  /** Come first in a transaction that changes the schema. */
  readonly settings: readonly string[];
  /** Its statements each go to one shard. */
  readonly upkeep: Upkeep;
  /** The body of a TRUNCATE trigger, made to run once, and only when the rows do go. */
  whenTruncated(trigger: string, body: string): string;
  /** The objects that do not hold on the tables as they are spread now. Only reads. */
  unfit(query: RunQuery, objects: readonly Definition[]): Promise<Hazard[]>;
}

/** The lock of a migration, as a transaction on a second connection holds it. */
export interface LockApart {
  /** Selects the `id` of the server's process. */
  readonly processId: string;
  readonly begin: string;
  /** Selects whether the lock was `taken`, without waiting. */
  readonly attempt: string;
  readonly end: string;
}

/**
 * What differs between databases in a migration. An object is ours if it has a record: its definition, written
 * when it is created and removed with it. PostgreSQL keeps the record in the object's comment. The others keep
 * it in a row.
 */
export interface Ddl {
  /** The quoted name, behind its schema. */
  table(table: TableName): string;
  /** The type of a hidden column that holds the values of this one. */
  columnType(column: Column, table: TableName): string;
  /** The value of `expression`, from the column `id`, as a value of `key`; null if it is none. Never an error. */
  idAsKey(expression: string, id: Column, key: Column): string;
  asText(expression: string): string;
  /** Only where a trigger can fill a guard: the column, of this type, holds the value, or both are null. */
  holdsValue?(this: void, column: string, type: string, value: string): string;
  /** A value of any type as one of the column's, by way of its text. Never cut short. */
  cast(expression: string, table: TableName, column: string, type: ColumnType): string;

  /** For the schema as it will be after the `planned` statements, and then after each that the editor gives. */
  editor(query: RunQuery, planned: readonly string[]): Promise<Editor>;
  /** Fails if the database that runs it has something of others that would go with the column. */
  refuseDependents?(this: void, column: Definition<'column'>): string;
  /** Replaces the record of an object that stays. */
  record(definition: Definition): string[];
  steps(steps: readonly Step[]): string[];
  /** Absent where a column converts its values as it is given another type. */
  convert?(this: void, conversions: readonly Conversion[]): string[];
  /** Runs the checks that wait for commit, where those keep a table from being altered. */
  readonly runDeferredChecks?: readonly string[];
  /** TypeORM would drop a column in order to give it another type, so we alter it ourselves. */
  readonly dropsToRetype?: boolean;
  /** Where an update sets some columns by itself: the SQL, with each update of the table leaving `stamps` as they are. */
  keepingStamps?(this: void, sql: string, table: TableName, stamps: readonly string[]): string;
  /** Where checks and indexes have to be rewritten: the expression, with each column in it replaced. */
  mapColumns?(this: void, expression: string, replace: (name: string) => string): string;
  readonly serverLimits?: ServerLimits;
  /** Where a server may require a primary key: creates TypeORM's metadata table with one. */
  createMetadataTable?(this: void, name: string): string;
  readonly upkeep: Upkeep;
  /** Of a database without rich triggers. */
  readonly rowTriggers?: RowTriggers;
  readonly hazards?: Hazards;
  readonly shards?: Shards;
  /** Where objects can be changed while the application goes on writing. */
  readonly online?: OnlineDdl;
  /** The level at which a transaction that has waited for a lock sees what the one before it did. */
  readonly isolation?: 'READ COMMITTED';

  /** Only reads. */
  read(query: RunQuery, wanted: readonly Definition[]): Promise<LiveSchema>;
  /** Keeps other processes from changing the schema. `release` is needed only outside a transaction. */
  lock(inTransaction: boolean): { acquire: string; release?: string; apart?: LockApart } | undefined;
}
