// Starts the servers that the arguments name, and sends their URLs to the parent. Removes them when that disconnects.
import { once } from 'node:events';
import { startPostgres, startReplicatedPostgres } from '../../scripts/embedded-postgres.mjs';
import { startPgBouncer } from '../../scripts/pgbouncer.mjs';

const starters = {
  single: async (defer, options) => ({ direct: await startPostgres(defer, options) }),
  replicated: startReplicatedPostgres,
  pooler: async (defer, options) => ({ pooled: await startPgBouncer(defer, options) }),
  async pooled(defer, { binary }) {
    const direct = await startPostgres(defer);
    return { direct, pooled: await startPgBouncer(defer, { binary, url: direct }) };
  },
};

const [kind, options] = process.argv.slice(2);
const cleanups = [];
const ended = Promise.race(['disconnect', 'SIGINT', 'SIGTERM', 'SIGHUP'].map((event) => once(process, event)));
try {
  process.send(await starters[kind]((cleanup) => cleanups.unshift(cleanup), JSON.parse(options)), () => {});
  await ended;
} finally {
  for (const cleanup of cleanups) cleanup();
  if (process.connected) process.disconnect();
}
