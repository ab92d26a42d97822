import type { TypeValue } from '../model/types';

/** Without a schema, a table is in the connection's current one. */
export interface TableName {
  readonly schema?: string;
  readonly name: string;
}

/** SQL that runs once: a statement, or a SELECT whose first row fails the migration with the message. */
export type Step = { readonly run: string } | { readonly refuse: string; readonly message: string };

export type Action = 'CASCADE' | 'RESTRICT' | 'NO ACTION' | 'SET NULL';
export type Deferrable = 'INITIALLY IMMEDIATE' | 'INITIALLY DEFERRED';

/** How an association keeps its values. The next migration reads it to carry them over. */
export interface Storage {
  readonly path: string;
  /** Of a hierarchy in place of an association: the name of its discriminator. Its levels are the targets. */
  readonly discriminator?: string;
  readonly pair?: { readonly type: string; readonly id: string };
  /** The pair may hold type values that none of the targets has. */
  readonly keepsUnknownTypes?: true;
  readonly targets: readonly StoredTarget[];
}

export interface StoredTarget {
  readonly table: TableName;
  /** The discriminator value of a single-table child. */
  readonly variant?: string;
  readonly key: readonly string[];
  readonly columns: readonly string[];
  /** The main value first. */
  readonly values: readonly TypeValue[];
}

export interface IndexedValue {
  readonly expression: string;
  /** Where an index holds only columns, the type of the one that is made for the expression. */
  readonly type?: string;
}

/** The tables of a trigger that runs as its owner. */
export interface Privileged {
  /** All that its body names. */
  readonly reads: readonly TableName[];
  /** Those whose rows an error of its writes could show. */
  readonly writes: readonly TableName[];
  /** Those that may be in another schema than the trigger's table. */
  readonly elsewhere: readonly TableName[];
}

/** What each kind of object takes. Column names are bare; expressions, types and bodies are SQL text. */
export interface Shapes {
  function: {
    /** Such as `"items" jsonb`. */
    readonly parameters: string;
    readonly returns: string;
    readonly body: string;
    /** Default 'sql', whose body cannot name a hidden column or a helper table: those are created later. */
    readonly language?: 'sql' | 'plpgsql';
    readonly immutable?: boolean;
  };
  column: {
    readonly type: string;
    /** The expression of a stored generated column. */
    readonly generated?: string;
    /** Of a plain column that a trigger keeps: the expression that fills it for the rows that exist. */
    readonly filled?: string;
    /** Computed when it is read or indexed, and not stored. Not on PostgreSQL. 'on-mysql' is stored on MariaDB. */
    readonly virtual?: boolean | 'on-mysql';
    readonly default?: string;
    /** Set after the `onCreate` steps, so that they can fill the column. */
    readonly notNull?: boolean;
  };
  table: {
    readonly columns: readonly { readonly name: string; readonly type: string; readonly notNull?: boolean }[];
    readonly primaryKey?: readonly string[];
  };
  unique: { readonly columns: readonly string[]; readonly deferrable?: Deferrable };
  index: {
    readonly columns: readonly (string | IndexedValue)[];
    readonly unique?: boolean;
    readonly where?: string;
  };
  check: { readonly expression: string };
  foreignKey: {
    readonly columns: readonly string[];
    readonly references: TableName;
    readonly key: readonly string[];
    readonly onDelete?: Action;
    readonly onUpdate?: Action;
    /** The name of an index that it cannot be without. */
    readonly index?: string;
    readonly deferrable?: Deferrable;
  };
  trigger: {
    readonly timing: 'BEFORE' | 'AFTER';
    readonly events: readonly ('INSERT' | 'UPDATE' | 'DELETE' | 'TRUNCATE')[];
    readonly updateOf?: readonly string[];
    readonly when?: string;
    /** Makes it a constraint trigger. */
    readonly deferrable?: Deferrable;
    /** Statements, each ending in a semicolon. The row is returned after them. */
    readonly body: string;
    /** Variables of the body, such as `total bigint;`. */
    readonly declare?: string;
    /** Runs in place of `body`, once for a statement, over `old_rows` and `new_rows`, where the table allows it. */
    readonly statementBody?: string;
    /** Fires before the foreign keys of the table are checked. */
    readonly early?: boolean;
    /** Fires after the other triggers of the table, and sees the row as they leave it. */
    readonly late?: boolean;
    /** Also fires for the writes of a replica's session. */
    readonly always?: boolean;
    /** Names of other triggers. This one is created anew, with its `onCreate` steps, whenever one of them is. */
    readonly renewedWith?: readonly string[];
    /** On PostgreSQL, from format 2. Without it the trigger runs as the writer. No part of the name's digest. */
    readonly privileged?: Privileged;
    /**
     * Runs first where policies bind even the trigger's owner, and fails if the body would miss a row. Without it the
     * trigger always fails there. No part of the name's digest.
     */
    readonly underPolicies?: { readonly body: string; readonly statementBody?: string };
    /** Where EXECUTE cannot be revoked: its function refuses to run on a table of another owner. No part of the digest. */
    readonly ungranted?: true;
    /** Where tables can have shards: it works on them, with these bodies in place of its own. No part of the name's digest. */
    readonly onShards?: { readonly body?: string; readonly statementBody?: string };
  };
  view: { readonly select: string };
}

export type Kind = keyof Shapes;

/** The order of creation. Objects are dropped in the reverse. */
export const KINDS: readonly Kind[] = [
  'function',
  'column',
  'table',
  'unique',
  'index',
  'check',
  'foreignKey',
  'trigger',
  'view',
];

interface Placement<K extends Kind> {
  readonly kind: K;
  readonly name: string;
  /** The table that it is on. A function, a helper table or a view takes only its schema from it. */
  readonly table: TableName;
  /** The table of the entity that declares it. Only a data source that synchronizes this table removes the object. */
  readonly home: TableName;
  /** Run whenever the object has been created, also by a down migration. */
  readonly onCreate?: readonly Step[];
  readonly storage?: Storage;
  /** Of an index that an online migration has left for the program that was running. Only the user drops it. */
  readonly superseded?: true;
}

/** All that is needed to create an object. It is recorded in the database as JSON, so its form is a database format. */
export type Definition<K extends Kind = Kind> = { [Each in K]: Placement<Each> & Shapes[Each] }[K];
