import { setTimeout } from 'node:timers/promises';
import type { QueryRunner } from 'typeorm';
import type { Ddl, LockApart } from '../dialect/ddl';
import { overrideUntilReleased } from './schema-adapter';

/** What we use of a client of `pg`. */
interface Client {
  /** As announced on connecting. A pooler makes one up. */
  readonly processID?: number;
  connect(): Promise<unknown>;
  query(sql: string): Promise<{ rows: { taken?: boolean }[] }>;
  on(event: 'error', listener: (error: Error) => void): unknown;
  end(): Promise<void>;
}

interface Pool {
  readonly Client: new (options: object) => Client;
  readonly options: object;
}

const RETRY_MS = 100;

/** Keeps other processes from changing the schema until TypeORM has finished with this runner. */
export async function holdLock(runner: QueryRunner, ddl: Ddl): Promise<void> {
  const { acquire, release, apart } = ddl.lock(runner.isTransactionActive) ?? {};
  if (apart && (buildsConcurrently(runner) || (await isPooled(runner, apart))))
    return lockApart(runner, apart, (release) => whenFinished(runner, release));
  if (acquire !== undefined) await runner.query(acquire);
  // It fails only on a lost connection, which has released the lock.
  if (release !== undefined) whenFinished(runner, () => runner.query(release).catch(() => undefined));
}

/** Such a build waits for every running statement, so it would deadlock with one that waits for the lock. */
function buildsConcurrently({ connection }: QueryRunner): boolean {
  return connection.entityMetadatas.some(({ indices }) => indices.some(({ isConcurrent }) => isConcurrent));
}

/** Behind a pooler each statement may reach another session, so none could release a lock that an earlier one took. */
export async function isPooled(runner: QueryRunner, { processId }: LockApart): Promise<boolean> {
  const [{ id }] = (await runner.query(processId)) as [{ id: unknown }];
  return Number(id) !== ((await runner.connect()) as Client).processID;
}

/**
 * Holds the lock in a transaction on a connection of its own, outside the data source's pool, which may have only one.
 * It waits between transactions, so that waiting processes leave the pooler's connections to the one that works.
 * `keep` is given the function that releases it.
 */
export async function lockApart(
  runner: QueryRunner,
  { begin, attempt, end }: LockApart,
  keep: (release: () => Promise<void>) => void,
  onWait?: () => void,
): Promise<void> {
  const pool = (runner.connection.driver as unknown as { master: Pool }).master;
  const client = new pool.Client(pool.options);
  client.on('error', (error) => {
    // The lock is gone, so the work must not go on.
    if (!runner.isReleased) overrideUntilReleased(runner, { query: () => Promise.reject(error) });
  });
  await client.connect();
  keep(async () => {
    await client.query(end).catch(() => undefined);
    await client.end();
  });
  for (;;) {
    await client.query(begin);
    if ((await client.query(attempt)).rows[0]?.taken) return;
    await client.query(end);
    onWait?.();
    await setTimeout(RETRY_MS);
  }
}

function whenFinished(runner: QueryRunner, release: () => Promise<unknown>): void {
  const afterMigration = runner.afterMigration.bind(runner);
  runner.afterMigration = async () => {
    await release();
    await afterMigration();
  };
}
