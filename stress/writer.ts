import { type DataSource, type EntityManager, EntityNotFoundError } from 'typeorm';
import { IncompleteEntityError, UnsupportedOperationError } from 'typeorm-polytype';
import type { Ledger, Outcome, State } from './ledger';
import type { Server } from './server';

export type Kind = 'film' | 'actor' | 'review';

/** A target that a writer has made. Its key is stored as its title, name or headline. */
export interface Target {
  readonly key: string;
  readonly id: number;
  readonly tenantId?: number;
  readonly writer: Writer<unknown>;
  kind: Kind;
}

/** What all writers share. */
export interface World<Entities> {
  readonly server: Server;
  readonly entities: Entities;
  readonly ledger: Ledger;
  /** The latest few, so that writers collide. */
  readonly targets: Target[];
  readonly outcomes: Record<Outcome, number>;
  readonly refusalsByCause: Map<string, number>;
  readonly surprises: string[];
}

const LOST_CODES = ['57P01', 'ECONNRESET', 'EPIPE', 'PROTOCOL_CONNECTION_LOST', 'ER_CONNECTION_KILLED'];
const LOST = /Connection (terminated|was killed)|connection error|not queryable|already released|in closed state/i;
const CAUSES: Record<string, string> = {
  '23503': 'foreign key',
  '40P01': 'deadlock',
  '40001': 'serialization',
  ER_NO_REFERENCED_ROW_2: 'foreign key',
  ER_ROW_IS_REFERENCED_2: 'foreign key',
  ER_LOCK_DEADLOCK: 'deadlock',
  ER_CHECKREAD: 'serialization',
};

export class Writer<Entities> {
  readonly comments: { key: string; id: number; tenantId?: number }[] = [];
  acknowledged = 0;
  private keys = 0;

  constructor(
    readonly world: World<Entities>,
    readonly dataSource: DataSource,
    private readonly name: string,
    private seed: number,
  ) {}

  /** From 0 to just below `limit`. */
  below(limit: number): number {
    this.seed = (Math.imul(this.seed, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.seed / 2 ** 32) * limit);
  }

  pick<T>(items: readonly T[]): T | undefined {
    return items[this.below(items.length)];
  }

  newKey(): string {
    return `${this.name}-${this.keys++}`;
  }

  /** Raw SQL, written with double-quoted names and `$1` parameters whatever the database. */
  sql(text: string, values: unknown[], manager: EntityManager = this.dataSource.manager): Promise<{ id: number }[]> {
    return manager.query(this.world.server.translate(text), values);
  }

  /** Runs one write, which is to leave these rows in these states, and records how it ended. */
  async write(changes: Record<string, State>, work: () => Promise<unknown>): Promise<Outcome> {
    const { ledger, outcomes } = this.world;
    const statesByKey = new Map(Object.entries(changes));
    ledger.begin(statesByKey);
    const outcome = await work().then(
      () => 'acknowledged' as const,
      (error: Error) => this.classify(error),
    );
    ledger.end(statesByKey, outcome);
    outcomes[outcome]++;
    if (outcome === 'acknowledged') this.acknowledged++;
    return outcome;
  }

  private classify(error: Error & { code?: string }): Outcome {
    const { code = '', message } = error;
    if (LOST_CODES.includes(code) || LOST.test(message)) return 'unknown';
    const cause = CAUSES[code] ?? causeOf(error);
    if (cause) this.world.refusalsByCause.set(cause, (this.world.refusalsByCause.get(cause) ?? 0) + 1);
    else this.world.surprises.push(error.stack ?? message);
    return 'refused';
  }
}

export class Rollback extends Error {}

function causeOf(error: Error): string | undefined {
  if (error instanceof Rollback) return 'rolled back';
  // A fault of MariaDB with any trigger, which the terminations provoke: see docs/databases.md.
  if (/^Trigger '\w+' has an error in its body/.test(error.message)) return 'trigger misread after a kill';
  if (/^Duplicate entry .* for key 'image_/.test(error.message)) return 'second cover';
  if (error instanceof EntityNotFoundError || error instanceof IncompleteEntityError) return 'gone';
  return error instanceof UnsupportedOperationError && error.message.includes('must stay')
    ? 'still referenced'
    : undefined;
}
