// Usage: node scripts/stress.mjs <arguments of stress/run.ts>
//
// Runs the stress test with the servers that its --database needs.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { parseArgs } from 'node:util';
import { installDependencies, root } from './install.mjs';

const { database } = parseArgs({ options: { database: { type: 'string' } }, strict: false }).values;
const mariadb = process.env.MYSQL_URL ? [] : ['scripts/mariadb.mjs', '--replica', '--', process.execPath];
const servers = database === 'mariadb' ? mariadb : database === 'citus' ? [] : ['scripts/with-postgres.mjs'];

installDependencies();
const args = [...servers, '-r', 'ts-node/register', 'stress/run.ts', ...process.argv.slice(2)];
const child = spawn(process.execPath, args, { cwd: root, stdio: 'inherit' });
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => child.kill(signal));
process.exitCode = (await once(child, 'exit'))[0] ?? 1;
