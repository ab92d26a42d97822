import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort, memoryCap, unprivilegedUser } from './embedded-postgres.mjs';

/**
 * Starts the machine's PgBouncer in transaction mode on a free loopback port, in front of the server at `url`, and
 * returns its URL. It has two connections for each database, and gives them out in turn.
 */
export async function startPgBouncer(defer, { binary, url }) {
  const server = new URL(url);
  const port = await freePort();
  const directory = mkdtempSync('/tmp/polytype-pgbouncer-');
  defer(() => rmSync(directory, { recursive: true, force: true }));
  chmodSync(directory, 0o755);
  const file = join(directory, 'pgbouncer.ini');
  const password = server.password && ` password=${server.password}`;
  const lines = [
    '[databases]',
    `* = host=${server.hostname} port=${server.port || 5432} user=${server.username}${password}`,
    '[pgbouncer]',
    ...['listen_addr = 127.0.0.1', `listen_port = ${port}`, 'unix_socket_dir =', 'auth_type = any'],
    ...['pool_mode = transaction', 'default_pool_size = 2', 'server_round_robin = 1'],
  ];
  writeFileSync(file, lines.join('\n'));

  const [command, ...args] = [...memoryCap, binary, file];
  const child = spawn(command, args, { ...unprivilegedUser(), cwd: directory, stdio: ['ignore', 'ignore', 'pipe'] });
  defer(() => child.kill('SIGKILL'));
  let log = '';
  const ready = new Promise((resolve) =>
    child.stderr.on('data', (text) => (log += text).includes('process up') && resolve(true)),
  );
  if ((await Promise.race([ready, once(child, 'close')])) !== true) throw new Error(`PgBouncer did not start:\n${log}`);
  return Object.assign(server, { port }).href;
}
