import type { EntityMetadata } from 'typeorm';
import type { Reference } from '../associations/link';
import type { Column, TypeValue } from '../types';
import type { RuleKind } from './rule-kinds';

// A rule says what must hold, in tables and columns. How a database enforces it is decided in lib/schema.

/** From a row to the one row that an enforced foreign key gives it: a parent, or its row in a supertype's table. */
export interface ParentHop {
  /** Its `holder` and `target` are the entities whose tables have its `columns` and its `key`. */
  readonly reference: Reference;
  /** The parent may be missing until commit. */
  readonly deferrable: boolean;
  readonly toSupertype?: boolean;
}

/** A column of the row, or of the row that `hops` lead to. Null if they lead nowhere. */
export interface Value {
  readonly hops: readonly ParentHop[];
  readonly column: Column;
  /** The column is the id of a type and id pair: read it as this target's key, null if the type is another. */
  readonly narrowedTo?: Reference;
  /** The column is the type of a pair: read it as the code that lists it, so that one target reads one way. */
  readonly codes?: readonly { readonly code: string; readonly values: readonly TypeValue[] }[];
  /** With `codes`: the column may hold values that none of them lists, and each reads as a code of its own. */
  readonly open?: boolean;
}

/** What one path of a declaration stands for. */
export interface Operand {
  readonly values: readonly [Value, ...Value[]];
  /** An arc, which is set while any of its values is. Any other operand is set while all are. */
  readonly sparse: boolean;
}

/** The rows of an entity: those of a table, or those among them that have one of some discriminator values. */
export interface Rows {
  readonly table: EntityMetadata;
  readonly scope?: { readonly column: Column; readonly values: readonly TypeValue[] };
}

/** What all rules have. Each kind adds its own in kinds/. */
export interface Rule extends Rows {
  readonly kind: RuleKind;
  readonly entity: EntityMetadata;
  /** `@SameParent on Trooper` */
  readonly label: string;
  readonly name?: string;
  /** The paths that the declaration names. */
  readonly properties: readonly string[];
  /** Every value of its rows that it reads. */
  readonly values: readonly Value[];
  /** It tests those for equality, which not every type allows. */
  readonly comparesValues?: boolean;
  /** Tables that need constraints for it, beside its own and those of the parents that it reads. */
  readonly otherTables?: readonly EntityMetadata[];
}

/** A key of a JSON object, or every element of a JSON array. */
export type JsonSegment = { readonly key: string } | 'each';

export function ownValue(column: Column): Value {
  return { hops: [], column };
}

/** The column whose type the value has, or undefined if it is text of our making. */
export function typedLike({ column, narrowedTo, codes }: Value): Column | undefined {
  return codes ? undefined : (narrowedTo?.key[0] ?? column);
}
