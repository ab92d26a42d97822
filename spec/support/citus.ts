import { randomBytes } from 'node:crypto';
import { Client } from 'pg';
import { createDatabase } from './database';
import { server } from './servers';

/** CITUS_URL names a database on a coordinator that has the extension and its workers. Without it these are skipped. */
export const describeOnCitus = process.env.CITUS_URL ? describe : describe.skip;

/** Runs the statements on one node, and gives the rows of the last. */
export async function onNode(url: string, ...statements: string[]): Promise<any[]> {
  const client = new Client({ connectionString: url });
  await client.connect();
  try {
    let rows = [];
    for (const sql of statements) ({ rows } = await client.query(sql));
    return rows;
  } finally {
    await client.end();
  }
}

/** Citus is set up for each database, on every node. */
async function create() {
  const given = process.env.CITUS_URL;
  const nodes = await onNode(given, 'SELECT nodename, nodeport FROM pg_dist_node WHERE groupid <> 0 ORDER BY nodeid');
  const coordinator = new URL(given);
  const urls = [given, ...nodes.map((node) => moved(given, { hostname: node.nodename, port: node.nodeport }))];
  const name = `polytype_test_${randomBytes(6).toString('hex')}`;
  const own = (url: string) => moved(url, { pathname: `/${name}` });
  await Promise.all(
    urls.map(async (url) => {
      const settings = ['synchronous_commit = off', 'citus.shard_count = 4'];
      await onNode(url, `CREATE DATABASE ${name}`, ...settings.map((each) => `ALTER DATABASE ${name} SET ${each}`));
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
    async remove() {
      for (const url of urls) await onNode(url, `DROP DATABASE ${name} WITH (FORCE)`);
    },
  };
}

const moved = (url: string, parts: object) => Object.assign(new URL(url), parts).href;

/** As `createDatabase`, on the cluster. Its tables are local until they are distributed. */
export const createCluster = () => createDatabase({ ...server, create });

/** The recipe of docs/citus.md. Send it in one transaction. */
export function distribution(tables: { reference?: string[]; distributed?: string[] }, column = 'tenantId'): string[] {
  const { reference = [], distributed = [] } = tables;
  return [
    `SET LOCAL citus.multi_shard_modify_mode = sequential`,
    `SET LOCAL citus.enable_unsafe_triggers = on`,
    `CREATE TEMP TABLE kept AS
     SELECT conrelid::regclass::text AS tab, conname, contype, pg_get_constraintdef(oid) AS def,
       obj_description(oid, 'pg_constraint') AS note
     FROM pg_constraint WHERE connamespace = current_schema()::regnamespace AND contype IN ('c', 'f', 'u') AND conrelid <> 0 AND conparentid = 0`,
    `DO $$ DECLARE k record; BEGIN
       FOR k IN SELECT * FROM kept WHERE contype = 'f' LOOP
         EXECUTE format('ALTER TABLE %s DROP CONSTRAINT %I', k.tab, k.conname);
       END LOOP;
     END $$`,
    ...reference.map((table) => `SELECT create_reference_table('"${table}"')`),
    ...distributed.map((table) => `SELECT create_distributed_table('"${table}"', '${column}')`),
    `DO $$ DECLARE k record; BEGIN
       FOR k IN SELECT * FROM kept LOOP
         IF k.contype = 'f' THEN EXECUTE format('ALTER TABLE %s ADD CONSTRAINT %I %s', k.tab, k.conname, k.def); END IF;
         EXECUTE format('COMMENT ON CONSTRAINT %I ON %s IS %L', k.conname, k.tab, k.note);
       END LOOP;
     END $$`,
    `DROP TABLE kept`,
  ];
}

/** Distributes the tables of an open data source. */
export function distribute({ dataSource }, tables: Parameters<typeof distribution>[0], column?: string): Promise<void> {
  return dataSource.transaction(async (manager) => {
    for (const sql of distribution(tables, column)) await manager.query(sql);
  });
}
