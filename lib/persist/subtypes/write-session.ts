import type { QueryResult, QueryRunner } from 'typeorm';
import type { SubtypeDialect } from '../../dialect/subtype-dialect';
import type { Model } from '../../model/model';
import type { Row } from '../../model/types';
import { retryPastSnapshot } from '../past-snapshot';
import { gateOf } from './exclusive';
import { positional, turns } from '../../load/session';

/** One write to a hierarchy: where its statements go, and what they all carry. */
export class WriteSession {
  readonly dialect: SubtypeDialect;
  private savepoints = 0;

  constructor(
    readonly model: Model,
    readonly runner: QueryRunner,
    /** The caller's named parameters, which its raw SQL may use. */
    readonly parameters: Row = {},
    private readonly comment = '',
  ) {
    this.dialect = model.dialect.subtypes;
  }

  quote(name: string): string {
    return this.model.dialect.quote(name);
  }

  /** Sends SQL with `:name` parameters. */
  async run(sql: string, parameters: Row = {}): Promise<QueryResult<Row>> {
    return this.send(...positional(this.model, sql, { ...this.parameters, ...parameters }));
  }

  /** Sends SQL with the driver's own placeholders. */
  async send(sql: string, values: unknown[]): Promise<QueryResult<Row>> {
    return (await this.runner.query(this.comment + sql, values, true)) as QueryResult<Row>;
  }

  /** Sends writes to several tables, which triggers and foreign keys are to see as one. */
  async runTogether(writes: readonly string[], parameters: Row, returning?: readonly string[]): Promise<Row[]> {
    const results: Row[][] = [];
    for (const sql of this.dialect.together(writes, returning)) results.push((await this.run(sql, parameters)).records);
    return results.flat();
  }

  /** Undoes all of `work` if it fails, and leaves the transaction usable. */
  async savepoint<T>(work: () => Promise<T>): Promise<T> {
    const name = `polytype_${this.savepoints++}`;
    await this.runner.query(`SAVEPOINT ${name}`);
    try {
      const result = await work();
      await this.runner.query(`RELEASE SAVEPOINT ${name}`);
      return result;
    } catch (error) {
      // If the connection is lost, the first error is the one to report.
      await this.runner
        .query(`ROLLBACK TO SAVEPOINT ${name}`)
        .then(() => this.runner.query(`RELEASE SAVEPOINT ${name}`), noop);
      throw error;
    }
  }

  /**
   * Runs `work` so that all of it happens or none. `refusesFirst` says that it raises no error of its own once it has
   * written, which spares a savepoint where the database's errors abort the transaction anyway.
   */
  atomically<T>(work: () => Promise<T>, { refusesFirst = false } = {}): Promise<T> {
    const { runner } = this;
    // There a savepoint outside a transaction is one, of which the other callers know nothing.
    if (this.dialect.sharesConnection) return gateOf(runner).alone(() => this.savepoint(work));
    if (!runner.isTransactionActive) return retryPastSnapshot(this.dialect, runner, () => this.inOwnTransaction(work));
    const guarded = refusesFirst && this.dialect.errorAbortsTransaction ? work : () => this.savepoint(work);
    // Callers that share a transaction take turns: their statements and savepoints must not interleave.
    return inTurn(runner, guarded);
  }

  /** The database has undone all of a transaction that lost a deadlock, and nothing else was in this one. */
  private async inOwnTransaction<T>(work: () => Promise<T>, attempt = 1): Promise<T> {
    try {
      return await this.runner.manager.transaction(work);
    } catch (error) {
      if (attempt === MOST_ATTEMPTS || !this.dialect.isDeadlock?.(error)) throw error;
      return this.inOwnTransaction(work, attempt + 1);
    }
  }
}

const MOST_ATTEMPTS = 10;

const inTurn = turns();

function noop(): void {}
