// Usage: npm run bench [-- <suite>... --no-peers --rows=<number>]
const { cpus, totalmem } = require('node:os');
const { withDatabase } = require('./support/database');

const SUITES = [
  'loads',
  'latency',
  'saves',
  'subtypes',
  'shared-columns',
  'overhead',
  'scaling',
  'growth',
  'startup',
  'integrity',
];
/** These take long, and run only by name. */
const ALL = [...SUITES, 'online'];

async function main(args) {
  const named = args.filter((arg) => !arg.startsWith('--'));
  const unknown = named.find((name) => !ALL.includes(name));
  if (unknown) throw new Error(`There is no suite "${unknown}". Use ${ALL.join(', ')}.`);
  const rows = args.find((arg) => arg.startsWith('--rows='))?.slice('--rows='.length);
  if (rows !== undefined && !(/^\d+$/.test(rows) && Number(rows) >= 10_000))
    throw new Error('--rows takes a number from 10000.');
  const options = { peers: !args.includes('--no-peers'), rows: rows && Number(rows) };
  await withDatabase(async ({ pool }) => {
    const { rows } = await pool.query('SHOW server_version');
    const hardware = `${cpus().length} x ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB`;
    console.log(`Node ${process.versions.node}, PostgreSQL ${rows[0].server_version}, ${hardware}`);
  });
  for (const name of named.length > 0 ? named : SUITES) {
    await withDatabase((database) => require(`./suites/${name}`)(database, options));
  }
}

main(process.argv.slice(2)).catch((error) => {
  console.error(error);
  process.exit(1);
});
