import type { EntityManager } from 'typeorm';
import type { Query } from './server';
import type { Writer } from './writer';

/** Makes one write, or none if it finds nothing to write to. */
export type Operation<Entities> = (writer: Writer<Entities>) => Promise<unknown>;

/** A model, what writers do to it, and the SQL that checks it afterwards. */
export interface Workload<Entities> {
  readonly entities: Entities;
  /** Stores the rows that every run starts with. */
  seed(manager: EntityManager): Promise<void>;
  readonly operations: readonly Operation<Entities>[];
  /** Those that write to no target, for restricted roles. */
  readonly ownerOperations?: readonly Operation<Entities>[];
  /** A description of each faulty row, by kind of fault. */
  findFaults(query: Query): Promise<Record<string, string[]>>;
  /** Every row as the ledger words it. */
  storedRows(query: Query): Promise<{ key: string; value: string }[]>;
}

/** Each as often as its weight. */
export const weighted = <T>(...weights: [T, number][]): T[] =>
  weights.flatMap(([operation, weight]) => Array<T>(weight).fill(operation));

/** One of several ways to make the same write. */
export const either = <T>(writer: Writer<unknown>, ...ways: (() => Promise<T>)[]) =>
  ways[writer.below(ways.length)] as () => Promise<T>;
