import { randomBytes } from 'node:crypto';
import { Client } from 'pg';

/** Runs the statements on one node, and gives the rows of the last. */
export async function onNode<Row = Record<string, unknown>>(url: string, ...statements: string[]): Promise<Row[]> {
  const client = new Client({ connectionString: url });
  await client.connect();
  try {
    let rows: unknown[] = [];
    for (const sql of statements) ({ rows } = await client.query(sql));
    return rows as Row[];
  } finally {
    await client.end();
  }
}

const moved = (url: string, parts: object) => Object.assign(new URL(url), parts).href;

/** A throwaway database on the cluster of CITUS_URL. Citus is set up for each database, on every node. */
export async function createCitusDatabase(more: readonly string[] = []) {
  const given = process.env.CITUS_URL;
  if (!given) throw new Error('Set CITUS_URL to a database on a Citus coordinator with two workers.');
  const nodes = await onNode<{ nodename: string; nodeport: number }>(
    given,
    'SELECT nodename, nodeport FROM pg_dist_node WHERE groupid <> 0 ORDER BY nodeid',
  );
  const coordinator = new URL(given);
  const urls = [given, ...nodes.map((node) => moved(given, { hostname: node.nodename, port: node.nodeport }))];
  const name = `polytype_test_${randomBytes(6).toString('hex')}`;
  const own = (url: string) => moved(url, { pathname: `/${name}` });
  const settings = ['citus.shard_count = 4', ...more].map((each) => `ALTER DATABASE ${name} SET ${each}`);
  await Promise.all(
    urls.map(async (url) => {
      await onNode(url, `CREATE DATABASE ${name}`, ...settings);
      await onNode(own(url), 'CREATE EXTENSION citus');
    }),
  );
  await onNode(
    own(given),
    `SELECT citus_set_coordinator_host('${coordinator.hostname}', ${coordinator.port || 5432})`,
    ...nodes.map(({ nodename, nodeport }) => `SELECT citus_add_node('${nodename}', ${nodeport})`),
  );
  return {
    connection: { type: 'postgres', url: own(given) },
    remove: async () => {
      for (const url of urls) await onNode(url, `DROP DATABASE ${name} WITH (FORCE)`);
    },
  };
}

/** The recipe of docs/citus.md, as statements of one transaction. */
export function distribution(tables: { reference?: string[]; distributed?: string[] }, column = 'tenantId'): string[] {
  const list = (names: string[] = []) => `'{${names.join(', ')}}'`;
  return [
    `DO $$
DECLARE
  shared text[] := ${list(tables.reference)};
  by_tenant text[] := ${list(tables.distributed)};
  tables regclass[] := shared || by_tenant;
  restore text[] := '{}';
  step text;
  r record;
BEGIN
  SET LOCAL citus.multi_shard_modify_mode = sequential;
  SET LOCAL citus.enable_unsafe_triggers = on;
  FOR r IN SELECT conrelid::regclass AS tab, conname, pg_get_constraintdef(oid) AS def, obj_description(oid) AS note
    FROM pg_constraint WHERE contype = 'f' AND conparentid = 0 AND ARRAY[conrelid, confrelid]::regclass[] && tables
  LOOP
    restore := restore || format('ALTER TABLE %s ADD CONSTRAINT %I %s', r.tab, r.conname, r.def)
      || format('COMMENT ON CONSTRAINT %I ON %s IS %L', r.conname, r.tab, r.note);
    EXECUTE format('ALTER TABLE %s DROP CONSTRAINT %I', r.tab, r.conname);
  END LOOP;
  FOR r IN SELECT tgrelid::regclass AS tab, tgname FROM pg_trigger
    WHERE tgrelid = ANY(tables) AND NOT tgisinternal AND tgenabled = 'O'
  LOOP
    restore := restore || format('ALTER TABLE %s ENABLE TRIGGER %I', r.tab, r.tgname);
    EXECUTE format('ALTER TABLE %s DISABLE TRIGGER %I', r.tab, r.tgname);
  END LOOP;
  PERFORM create_reference_table(name) FROM unnest(shared) name;
  PERFORM create_distributed_table(name, '${column}') FROM unnest(by_tenant) name;
  FOREACH step IN ARRAY restore LOOP EXECUTE step; END LOOP;
END $$`,
  ];
}
