import { setTimeout } from 'node:timers/promises';
import type { DataSource, DataSourceOptions } from 'typeorm';

/** Sends SQL that is written with double-quoted names and `$1` parameters. */
export type Query = <Row>(sql: string, values?: unknown[]) => Promise<Row[]>;

/** What differs between databases in a stress run. */
export interface Server {
  readonly richTriggers: boolean;
  /** For the writers' data sources. */
  readonly options: DataSourceOptions;
  /** On a connection that is none of the writers'. */
  readonly query: Query;
  /** The SQL in this database's quotes and placeholders. */
  translate(sql: string): string;
  /** Changes the tables once they exist, and before they have rows. */
  prepare?(dataSource: DataSource): Promise<void>;
  /** What an operator does halfway through, beside the writers. Says what it did. */
  disturb?(): Promise<string>;
  /** Once the tables exist: further options for writers that may change no target, if the database has such roles. */
  restrict?(): Promise<object>;
  /** Ends a writer's connection that has written and not yet committed, and says whether there was one. */
  terminateOne(): Promise<boolean>;
  /** Describes the writers' connections: those that are within a transaction, or all. */
  connections(which: 'busy' | 'all'): Promise<unknown[]>;
  /** How many connections the pool has lent and not got back. */
  lent(dataSource: DataSource): number;
  /** Further faults, by kind. */
  audit?(options: DataSourceOptions): Promise<Record<string, string[]>>;
  close(): Promise<void>;
}

/** Destroys data sources whose work is done, and describes each connection that they had not given back. */
export async function closeAndFindLeaks(server: Server, dataSources: readonly DataSource[]): Promise<string[]> {
  const leaks = await lingering(server, 'busy');
  for (const dataSource of dataSources) {
    const lent = server.lent(dataSource);
    if (lent > 0) leaks.push(`${lent} taken from the pool`);
    await dataSource.destroy();
  }
  return [...leaks, ...(await lingering(server, 'all'))];
}

/** A connection takes a moment to end. */
async function lingering(server: Server, which: 'busy' | 'all'): Promise<string[]> {
  for (let tries = 1; ; tries++) {
    const rows = await server.connections(which);
    if (rows.length === 0 || tries === 40) return rows.map((row) => JSON.stringify(row));
    await setTimeout(125);
  }
}
