import { QueryFailedError } from 'typeorm';

type Row = Record<string, unknown>;

export interface Result {
  readonly rows: Row[];
  readonly rowCount: number | null;
  readonly command: string;
}

/** What we use of a client of `pg`. */
export interface Client {
  query(sql: string): Promise<Result | Result[]>;
}

/** Whatever the role's defaults. A row that a policy hid would be left unfilled, or pass for a deleted one. */
export const BEGIN = [
  'START TRANSACTION ISOLATION LEVEL READ COMMITTED',
  'SET LOCAL row_security = off',
  'SET LOCAL jit = off',
  ...limits(5000, 0),
];

export function limits(lockMs: number, statementMs: number): string[] {
  return [`SET LOCAL lock_timeout = ${lockMs}`, `SET LOCAL statement_timeout = ${statementMs}`];
}

/** Speaks to the driver itself: TypeORM's command line would log every batch, and every retry as a failure. */
export class Connection {
  /** The errors that say that a time limit of ours has run out. */
  readonly timeouts = new WeakSet<object>();

  constructor(private readonly client: Client) {}

  /** In one message, so that no lock is held while the server waits for this process. */
  async send(...statements: string[]): Promise<Result[]> {
    const sql = statements.join(';\n');
    try {
      return [await this.client.query(sql)].flat();
    } catch (error) {
      throw new QueryFailedError(sql, undefined, error as Error);
    }
  }

  async rows<T = Row>(select: string): Promise<T[]> {
    const results = await this.transaction(() => this.send(...BEGIN, select, 'COMMIT'));
    return results.at(-2)?.rows as T[];
  }

  /** The statements have a `statement_timeout`, which fails with the same code as a cancelled query. */
  async sendLimited(...statements: string[]): Promise<Result[]> {
    try {
      return await this.send(...statements);
    } catch (error) {
      if (codeOf(error) === '57014') this.timeouts.add(error as object);
      throw error;
    }
  }

  /** `work` starts and commits it. */
  async transaction<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      // It fails only on a lost connection, which has ended the transaction.
      await this.send('ROLLBACK').catch(() => undefined);
      throw error;
    }
  }
}

export function codeOf(error: unknown): string {
  return error instanceof QueryFailedError ? String((error.driverError as { code?: string }).code) : '';
}
