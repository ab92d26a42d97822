import { createCitusDatabase, distribution } from './citus-cluster';
import { openPostgres } from './postgres';
import type { Server } from './server';

/** The shard of tenant 1, its node, and another worker. */
const MOVE = `SELECT shardid, source.nodeid AS source, other.nodeid AS other FROM pg_dist_placement
  JOIN pg_dist_node source USING (groupid)
  JOIN pg_dist_node other ON other.groupid NOT IN (0, source.groupid) AND other.noderole = 'primary'
  WHERE shardid = get_shard_id_for_distribution_column('comment', 1) LIMIT 1`;

/** A new database on the cluster whose coordinator CITUS_URL names. */
export async function openCitus(): Promise<Server> {
  // Deadlocks are expected, and by default each waits for a second.
  const { connection, remove } = await createCitusDatabase([`deadlock_timeout = '50ms'`]);
  // A write to a shard gives the coordinator no transaction id.
  const writing = `state = 'idle in transaction' AND query ~ '^(INSERT|UPDATE|DELETE|WITH)'`;
  const server = await openPostgres(connection.url, writing).catch(async (error: unknown) => {
    await remove();
    throw error;
  });
  const placement = async () => (await server.query<{ shardid: string; source: number; other: number }>(MOVE))[0];

  return {
    ...server,
    restrict: undefined,
    prepare: (dataSource) =>
      dataSource.transaction(async (manager) => {
        const distributed = dataSource.entityMetadatas.map(({ tableName }) => tableName);
        for (const sql of distribution({ distributed })) await manager.query(sql);
      }),
    async disturb() {
      const before = await placement();
      if (!before) throw new Error('A shard move takes two workers.');
      const { shardid, source, other } = before;
      // Logical replication lets the writers go on while the rows are copied.
      const move = `SELECT citus_move_shard_placement($1::bigint, $2::int, $3::int, 'force_logical')`;
      await server.query(move, [shardid, source, other]);
      if ((await placement())?.source !== other) throw new Error(`Shard ${shardid} has not moved.`);
      return `shard ${shardid} and its colocated ones moved from node ${source} to node ${other}`;
    },
    close: () => server.close().finally(remove),
  };
}
