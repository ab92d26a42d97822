import { randomBytes } from 'node:crypto';
import { Client, type Pool } from 'pg';
import type { Query, Server } from './server';

const OWNERS = '"comment", "image", "note", "like"';

/** An empty database. `writing` tells, in pg_stat_activity, a connection that has written and not yet committed. */
export async function openPostgres(
  url = process.env.DATABASE_URL,
  writing = 'backend_xid IS NOT NULL',
): Promise<Server> {
  if (!url) throw new Error('Start the stress run with "npm run stress".');
  const client = new Client({ connectionString: url });
  await client.connect();
  const query: Query = async (sql, values) => (await client.query(sql, values)).rows;
  if ((await query(`SELECT FROM pg_tables WHERE schemaname !~ '^(pg_|information_schema)'`)).length > 0) {
    throw new Error('The stress run needs an empty database. Start it with "npm run stress".');
  }
  // It names the writers' connections, and their restricted role.
  const name = `polytype_stress_${randomBytes(6).toString('hex')}`;
  const own = `FROM pg_stat_activity WHERE datname = current_database() AND application_name = '${name}'`;
  const isSuperuser = (await query(`SELECT WHERE current_setting('is_superuser')::boolean`)).length > 0;
  // Deadlocks are expected, and by default each waits for a second.
  const settings = isSuperuser ? '-c deadlock_timeout=50ms' : '';
  let hasRole = false;

  async function restrict(): Promise<object> {
    const hidden = ['film', 'review', 'actor', 'likeable'].map(
      (table) => `ALTER TABLE ${table} ENABLE ROW LEVEL SECURITY;
        CREATE POLICY seen ON ${table} FOR SELECT USING (true); CREATE POLICY kept ON ${table} FOR UPDATE USING (false);`,
    );
    // A policy keeps it from updating a film, and the lack of a grant from updating the other targets.
    await query(`CREATE ROLE ${name}; GRANT SELECT ON ALL TABLES IN SCHEMA public TO ${name};
      GRANT USAGE ON ALL SEQUENCES IN SCHEMA public TO ${name}; GRANT INSERT, UPDATE, DELETE ON ${OWNERS} TO ${name};
      GRANT UPDATE ON film TO ${name}; ${hidden.join(' ')}`);
    hasRole = true;
    return { extra: { options: `${settings} -c role=${name}` } };
  }

  return {
    richTriggers: true,
    options: { type: 'postgres', url, applicationName: name, poolErrorHandler() {}, extra: { options: settings } },
    query,
    translate: (sql) => sql,
    restrict: isSuperuser ? restrict : undefined,
    async terminateOne() {
      const [row] = await query<{ done: boolean }>(
        `WITH one AS MATERIALIZED (SELECT pid ${own} AND ${writing} ORDER BY random() LIMIT 1)
         SELECT pg_terminate_backend(pid) AS done FROM one`,
      );
      return row?.done ?? false;
    },
    connections: (which) => query(`SELECT pid, state, query ${own}${which === 'busy' ? ` AND state <> 'idle'` : ''}`),
    lent({ driver }) {
      const { master, connectedQueryRunners } = driver as unknown as { master: Pool; connectedQueryRunners: unknown[] };
      return Math.max(master.totalCount - master.idleCount, connectedQueryRunners.length);
    },
    async close() {
      if (hasRole) await query(`DROP OWNED BY ${name}; DROP ROLE ${name}`);
      await client.end();
    },
  };
}
