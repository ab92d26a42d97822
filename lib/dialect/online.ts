import type { LockApart, RunQuery } from './ddl';
import type { Definition, Step, TableName } from './definitions';
import type { OnlineStep } from './online-step';

export type Fill = NonNullable<OnlineStep['fill']>;
export type RowSearch = NonNullable<OnlineStep['refuse']>[number];
export type StepWork = Omit<OnlineStep, 'name'>;

/** What a migration must know of a table. All but `hasRows` is the same wherever it runs. */
export interface TableFacts {
  readonly partitioned: boolean;
  readonly hasRows: boolean;
  /** The columns of the primary key, in the order of its index. */
  readonly key: readonly string[];
}

/** Changes to the objects of one table that read no row. Keys and checks are added unvalidated. */
export interface Alteration {
  readonly table: TableName;
  readonly drop?: readonly Definition[];
  readonly create?: readonly Definition[];
  /** The names of columns in `create` that exist as generated ones. */
  readonly generated?: readonly string[];
  /** Something of the same name may be there, and is not what is wanted. */
  readonly replaces?: boolean;
}

/** The SQL of a migration that blocks no writer for long. */
export interface OnlineDdl {
  facts(query: RunQuery, table: TableName): Promise<TableFacts>;
  alter(alteration: Alteration): StepWork;
  /** Statements that keep everybody else from these tables. */
  exclusively(tables: readonly TableName[], run: readonly string[]): StepWork;
  /** One step, and a second if the index has yet to become its table's, or a constraint. */
  buildIndex(index: Definition<'index' | 'unique'>, partitioned: boolean): StepWork[];
  /** On a partitioned table the key is made for each partition. */
  addKey(key: Definition<'foreignKey'>, partitioned: boolean, replaces: boolean): StepWork;
  /** One step, and a second if the keys of the partitions have yet to become their table's. */
  validate(constraint: Definition<'check' | 'foreignKey'>, partitioned: boolean): StepWork[];
  record(definitions: readonly Definition[]): StepWork;
  /** Makes these triggers pass over the updates of a fill, or stop doing so. */
  spare(triggers: readonly Definition<'trigger'>[], sparing: boolean): StepWork;
  /** Whether the trigger keeps a counter or a touched column, and fires whichever column an update sets. */
  followsAnyUpdate(trigger: Definition<'trigger'>): boolean;
  /** Fills guards, but in no row that one of the keys would refuse. */
  fillGuards(guards: readonly Definition<'column'>[], keys: readonly Definition<'foreignKey'>[]): Fill;
  /** The step as a fill, if it is one UPDATE with a condition. */
  asFill(step: Step): Fill | undefined;
  /** Conditions, for `skipIf`. */
  exists(object: Pick<Definition, 'kind' | 'table' | 'name'>): string;
  isValid(constraint: Definition): string;

  /** `client` is what `QueryRunner.connect` gives. */
  session(client: unknown): OnlineSession;
  /** The lock that makes migrations take turns, for a connection that goes through a pooler. */
  readonly lockApart: LockApart;
}

/** The values of a primary key, as text. */
export type RowKey = readonly string[];

/** The rows after one key, up to and with another. */
export interface KeyRange {
  readonly after?: RowKey;
  readonly last: RowKey;
}

export interface Batches {
  /** Roughly how many rows the table has, or 0 if that is not known. */
  readonly estimate: number;
  /** Selects the keys of the rows that are still to be filled. */
  readonly unfilled: string;
  /** How many rows follow, up to `size`, and how many of them are due. It takes no lock. */
  page(after: RowKey | undefined, size: number): Promise<{ seen: number; due: number; last?: RowKey }>;
  /** Fills the due rows that nobody has locked, and counts them. It gives up rather than take long. */
  fill(range: KeyRange): Promise<number>;
  /** The due rows, and whether each meets `only`. */
  due(range: KeyRange): Promise<{ key: RowKey; fit: boolean }[]>;
  /** Waits for the row while it holds no other, so that it cannot deadlock with a writer. */
  fillOne(key: RowKey): Promise<void>;
}

/** One connection, as an online migration uses it. */
export interface OnlineSession {
  /** Takes the lock that makes migrations take turns, if it is free. */
  tryLock(): Promise<boolean>;
  unlock(): Promise<void>;
  /** Lifts the time limits of the role, and gives a function that restores them. */
  liftLimits(): Promise<() => Promise<void>>;
  holds(condition: string): Promise<boolean>;
  /** The step, once for each partition if it asks for that. */
  expand(step: OnlineStep): Promise<OnlineStep[]>;
  /** One attempt at the statements of a step. */
  run(step: OnlineStep): Promise<void>;
  /** The id of the process with the oldest transaction on the step's tables. */
  blocker(step: OnlineStep): Promise<string | undefined>;
  search(rows: string): Promise<{ count: number; columns: string[]; samples: string[][] }>;
  batches(fill: Fill): Promise<Batches>;
  /** 'busy': others were in the way, and nothing has changed. 'rows': a constraint has refused a row. */
  faultOf(error: unknown): 'busy' | 'rows' | undefined;
}
