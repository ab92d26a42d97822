// Usage: npm run stress -- [--database=postgres] [--operations=100000] [--connections=16] [--seconds=3600] [--seed=1]
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import type { DataSource, DataSourceOptions } from 'typeorm';
import { check, PolytypeDataSource } from 'typeorm-polytype';
import { openCitus } from './citus';
import { filmWorkload } from './films';
import { Ledger } from './ledger';
import { openMariadb } from './mariadb';
import { openPostgres } from './postgres';
import { closeAndFindLeaks, type Server } from './server';
import { tenantWorkload } from './tenants/workload';
import type { Workload } from './workload';
import { type World, Writer } from './writer';

const SERVERS = new Map<string, () => Promise<Server>>([
  ['postgres', openPostgres],
  ['mariadb', openMariadb],
  ['citus', openCitus],
]);
const SIZES = { operations: 100_000, connections: 16, seconds: 3600, seed: 1 };
const WRITES_PER_TERMINATION = 100;

type Sizes = typeof SIZES;

function readSettings(): { database: string; open: () => Promise<Server>; sizes: Sizes } {
  const names = ['database', ...Object.keys(SIZES)];
  const options = Object.fromEntries(names.map((name) => [name, { type: 'string' as const }]));
  const { database = 'postgres', ...values } = parseArgs({ options }).values;
  const open = SERVERS.get(String(database));
  if (!open) throw new Error(`--database must be ${[...SERVERS.keys()].join(' or ')}.`);
  const given = Object.entries(values).map(([name, text]) => {
    if (!/^[1-9]\d{0,8}$/.test(String(text))) throw new Error(`--${name} must be a positive integer.`);
    return [name, Number(text)] as const;
  });
  return { database: String(database), open, sizes: { ...SIZES, ...Object.fromEntries(given) } };
}

/** Every fourth writer is restricted, where the database has such roles. */
async function createWriters<E>(
  world: World<E>,
  workload: Workload<E>,
  options: DataSourceOptions,
  { connections, seed }: Sizes,
) {
  const open = (more: object): Promise<DataSource> => new PolytypeDataSource({ ...options, ...more }).initialize();
  const isRestricted = (at: number): boolean => world.server.restrict !== undefined && at % 4 === 3;
  const places = Array.from({ length: connections }, (_, at) => at);
  const poolSize = places.filter(isRestricted).length;
  const full = await open({ poolSize: connections - poolSize, synchronize: true });
  await world.server.prepare?.(full);
  await workload.seed(full.manager);
  const restricted = poolSize > 0 ? await open({ poolSize, ...(await world.server.restrict?.()) }) : full;
  return places.map((at) => ({
    writer: new Writer(world, isRestricted(at) ? restricted : full, `w${at}`, Math.imul(seed * 1000 + at, 2654435761)),
    choices: isRestricted(at) ? (workload.ownerOperations ?? []) : workload.operations,
  }));
}

async function stress<E extends object>(server: Server, workload: Workload<E>, sizes: Sizes): Promise<boolean> {
  const { entities } = workload;
  const options = { ...server.options, entities: Object.values(entities) as (new () => object)[] };
  const outcomes = { acknowledged: 0, refused: 0, unknown: 0 };
  const records = { ledger: new Ledger(), targets: [], outcomes, refusalsByCause: new Map(), surprises: [] };
  const world: World<E> = { server, entities, ...records };
  const writers = await createWriters(world, workload, options, sizes);
  const started = Date.now();
  const done = () => outcomes.acknowledged + outcomes.refused + outcomes.unknown;
  let goal = sizes.operations;
  const running = () => done() < goal && Date.now() - started < sizes.seconds * 1000;

  let terminated = 0;
  const terminate = async () => {
    while (running()) {
      if (terminated < done() / WRITES_PER_TERMINATION && (await server.terminateOne())) terminated++;
      await sleep(10);
    }
  };
  // Writes beside the disturbance are extra, so that half of the run comes after it however long it takes.
  const disturb = async () => {
    if (!server.disturb) return;
    while (running() && done() < sizes.operations / 2) await sleep(10);
    const [before, since] = [done(), Date.now()];
    goal = Infinity;
    const what = await server.disturb().catch((error: Error) => {
      world.surprises.push(error.message);
      return 'failed';
    });
    goal = sizes.operations + done() - before;
    console.log(
      `Halfway: ${what}, in ${Math.round((Date.now() - since) / 1000)} s beside ${done() - before} operations`,
    );
  };
  const work = writers.map(async ({ writer, choices }) => {
    while (running()) {
      // A writer that finds nothing to write to must let the others' answers in.
      if (world.targets.length === 0) await sleep(1);
      await writer.pick(choices)?.(writer);
    }
  });
  await Promise.all([...work, terminate(), disturb()]);
  const seconds = Math.round((Date.now() - started) / 1000);

  const leaks = await closeAndFindLeaks(server, [...new Set(writers.map(({ writer }) => writer.dataSource))]);
  const rows = await workload.storedRows(server.query);
  const storedByKey = new Map(rows.map(({ key, value }) => [key, value]));
  const faults = {
    ...(await workload.findFaults(server.query)),
    'rows stored twice': Array<string>(rows.length - storedByKey.size).fill('a repeated key'),
    'rows unlike the acknowledged writes': world.ledger.differences(storedByKey),
    'unexpected errors': world.surprises,
    'leaked connections': leaks,
    'findings of check': (await check(new PolytypeDataSource(options))).findings.map((each) => JSON.stringify(each)),
    ...(await server.audit?.(options)),
  };
  const refusals = [...world.refusalsByCause].map(([cause, count]) => `${cause} ${count}`).sort();
  const restricted = writers.filter(({ choices }) => choices === workload.ownerOperations);
  const theirs = restricted.reduce((sum, { writer }) => sum + writer.acknowledged, 0);
  console.log(`${done()} operations on ${sizes.connections} connections in ${seconds} s, seed ${sizes.seed}`);
  console.log(`${terminated} backends terminated, ${rows.length} rows left`);
  console.log(`${outcomes.acknowledged} acknowledged, ${theirs} of them to a restricted role`);
  console.log(`${outcomes.unknown} lost their connection`);
  console.log(`${outcomes.refused} refused: ${refusals.join(', ')}`);
  for (const [name, found] of Object.entries(faults)) {
    console.log([`${found.length} ${name}`, ...[...new Set(found)].slice(0, 5)].join('\n  '));
  }
  if (done() < goal) console.log(`Out of time after ${sizes.seconds} s.`);
  return done() >= goal && Object.values(faults).every((found) => found.length === 0);
}

async function main(): Promise<boolean> {
  const { database, open, sizes } = readSettings();
  setTimeout(() => fail(new Error('The run hangs.')), Math.min((sizes.seconds + 300) * 1000, 2 ** 31 - 1)).unref();
  const server = await open();
  const run =
    database === 'citus'
      ? stress(server, tenantWorkload, sizes)
      : stress(server, filmWorkload(server.richTriggers), sizes);
  return run.finally(() => server.close());
}

function fail(error: Error): never {
  console.error(error.message);
  process.exit(1);
}

main().then((sound) => (process.exitCode = sound ? 0 : 1), fail);
