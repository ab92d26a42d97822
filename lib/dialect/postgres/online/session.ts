import type { Batches, Fill, OnlineSession } from '../../online';
import type { OnlineStep } from '../../online-step';
import { literal, regclass } from '../postgres-text';
import { batchesOf } from './batches';
import { BEGIN, type Client, codeOf, Connection, limits } from './connection';
import { BLOCKS_NOBODY } from './locks';

/** Not that of `synchronize`, which waits for its lock inside a statement, and so would stall every index build. */
export const TURN_KEY = '8101813523563769958';

/** For all the locks of one attempt. It is less than `deadlock_timeout`, so that we give way before a writer must. */
const LOCKS_MS = 300;
/** For a lock that a statement takes beyond those of its step. */
const UNFORESEEN_MS = 50;

/** An autovacuum gives way only to one who has waited for `deadlock_timeout`, which busy servers raise. */
const OUTLAST_AUTOVACUUM = `SELECT set_config('lock_timeout', CAST(least(CAST(setting AS int8) + 4000, 2147483647) AS text), TRUE)
  FROM pg_settings WHERE name = 'deadlock_timeout'`;

const LIMITS = ['statement_timeout', 'lock_timeout', 'transaction_timeout', 'idle_session_timeout'];

/** A lock that was not granted in time, a deadlock, and a row that moved to another partition. */
const BUSY = ['55P03', '40P01', '40001'];

export class PostgresSession implements OnlineSession {
  private readonly connection: Connection;
  private attempts = 0;

  constructor(client: Client) {
    this.connection = new Connection(client);
  }

  tryLock(): Promise<boolean> {
    return this.holds(`pg_try_advisory_lock(${TURN_KEY})`);
  }

  async unlock(): Promise<void> {
    await this.holds(`pg_advisory_unlock(${TURN_KEY})`);
  }

  async liftLimits(): Promise<() => Promise<void>> {
    const [result] = await this.connection.send(
      `SELECT name, setting, reset_val FROM pg_settings WHERE name IN (${LIMITS.map(literal).join(', ')}) AND setting <> '0'`,
    );
    const settings = result?.rows as { name: string; setting: string; reset_val: string }[];
    const apply = async (write: (each: (typeof settings)[number]) => string): Promise<void> => {
      if (settings.length > 0) await this.connection.send(...settings.map(write));
    };
    await apply(({ name }) => `SET ${name} = 0`);
    return () =>
      apply(({ name, setting, reset_val }) => `SET ${name} = ${setting === reset_val ? 'DEFAULT' : literal(setting)}`);
  }

  async holds(condition: string): Promise<boolean> {
    return (await this.connection.rows(`SELECT 1 WHERE ${condition}`)).length > 0;
  }

  async expand(step: OnlineStep): Promise<OnlineStep[]> {
    if (step.eachPartitionOf === undefined) return [step];
    const partitions = await this.connection.rows<Record<string, string>>(
      `SELECT format('%I.%I', nspname, relname) AS partition, quote_ident(nspname) AS schema, CAST(c.oid AS text) AS oid
       FROM pg_partition_tree(${regclass(step.eachPartitionOf)}) JOIN pg_class c ON c.oid = relid
         JOIN pg_namespace n ON n.oid = relnamespace WHERE relkind = 'r' ORDER BY nspname, relname`,
    );
    return partitions.map((values) => {
      const fillIn = (text: string): string =>
        text.replace(/\{(partition|schema|oid)\}/g, (_, name: string) => values[name] as string);
      return {
        ...step,
        name: `${step.name}, in ${values.partition}`,
        skipIf: step.skipIf && fillIn(step.skipIf),
        locks: step.locks?.map(({ table, mode }) => ({ table: fillIn(table), mode })),
        run: step.run?.map(fillIn),
      };
    });
  }

  async run({ locks, run = [] }: OnlineStep): Promise<void> {
    const { connection } = this;
    if (!locks) {
      for (const statement of run) await connection.send(statement);
      return;
    }
    const strong = locks.filter(({ mode }) => mode !== BLOCKS_NOBODY);
    // Writers may take the tables in either order, and an attempt in the other one fails.
    if (this.attempts++ % 2 === 1) strong.reverse();
    const each = Math.ceil(LOCKS_MS / Math.max(strong.length, 1));
    const work = [...limits(UNFORESEEN_MS, 0), ...run, 'COMMIT'];
    await connection.transaction(async () => {
      // This wait holds up no reader or writer.
      const waiting = locks.map(({ table }) => `LOCK TABLE ${table} IN ${BLOCKS_NOBODY} MODE`);
      await connection.send(...BEGIN, OUTLAST_AUTOVACUUM, ...waiting);
      if (strong.length === 0) return connection.send(...work);
      // The limit on the statement covers all the partitions of a table, each of which has a `lock_timeout` of its own.
      const taking = strong.map(({ table, mode }) => `LOCK TABLE ${table} IN ${mode} MODE`);
      return connection.sendLimited(...limits(each, each), ...taking, ...work);
    });
  }

  async blocker({ locks = [] }: OnlineStep): Promise<string | undefined> {
    if (locks.length === 0) return undefined;
    const tables = locks.map(({ table }) => `to_regclass(${literal(table)})`).join(', ');
    const [oldest] = await this.connection.rows<{ pid: number }>(
      `SELECT pid FROM pg_locks l JOIN pg_stat_activity a USING (pid)
       WHERE granted AND l.database = a.datid AND datname = current_database() AND relation IN (${tables})
       ORDER BY xact_start NULLS FIRST LIMIT 1`,
    );
    return oldest && String(oldest.pid);
  }

  async search(rows: string): ReturnType<OnlineSession['search']> {
    const found = await this.connection.rows<{ count: unknown; columns: string[]; parts: string[] }>(
      `WITH found AS (${rows}) SELECT (SELECT count(*) FROM found) AS count,
         ARRAY(SELECT key FROM json_each_text(to_json(f))) AS columns, ARRAY(SELECT value FROM json_each_text(to_json(f))) AS parts
       FROM (SELECT * FROM found ORDER BY 1 LIMIT 5) f`,
    );
    const [first] = found;
    return {
      count: Number(first?.count ?? 0),
      columns: first?.columns ?? [],
      samples: found.map(({ parts }) => parts),
    };
  }

  batches(fill: Fill): Promise<Batches> {
    return batchesOf(this.connection, fill);
  }

  faultOf(error: unknown): 'busy' | 'rows' | undefined {
    const code = codeOf(error);
    if (BUSY.includes(code) || this.connection.timeouts.has(error as object)) return 'busy';
    // Classes 22 and 23 are a value that does not fit, and a broken constraint.
    return /^2[23]/.test(code) ? 'rows' : undefined;
  }
}
