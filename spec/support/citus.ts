import { createCitusDatabase, distribution } from '../../stress/citus-cluster';
import { createDatabase } from './database';
import { server } from './servers';

export { distribution, onNode } from '../../stress/citus-cluster';

/** CITUS_URL names a database on a coordinator that has the extension and its workers. Without it these are skipped. */
export const describeOnCitus = process.env.CITUS_URL ? describe : describe.skip;

const create = () => createCitusDatabase(['synchronous_commit = off']);

/** As `createDatabase`, on the cluster. Its tables are local until they are distributed. */
export const createCluster = () => createDatabase({ ...server, create });

/** Distributes the tables of an open data source. */
export function distribute({ dataSource }, tables: Parameters<typeof distribution>[0], column?: string): Promise<void> {
  return dataSource.transaction(async (manager) => {
    for (const sql of distribution(tables, column)) await manager.query(sql);
  });
}
