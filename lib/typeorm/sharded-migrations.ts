import type { QueryRunner } from 'typeorm';
import type { Ddl } from '../dialect/ddl';
import { SchemaChangeError } from '../errors';
import { distinct } from '../model/collections';
import { overrideUntilReleased, queryOn } from './schema-adapter';

/**
 * Where tables can have shards, prepares each transaction of a migration for them, and refuses to commit one that has
 * spread a table so that an object of ours no longer holds. It goes by the database's records and not by the model,
 * which may be several migrations ahead.
 */
export function watchShards(runner: QueryRunner, ddl: Ddl): void {
  const { shards } = ddl;
  if (!shards) return;
  const query = queryOn(runner);
  const faults = async (): Promise<string[]> => {
    const { objects } = await ddl.read(query, []);
    const present = objects.flatMap(({ state, definition }) => (state === 'missing' ? [] : definition));
    return distinct((await shards.unfit(query, present)).map(({ message, remedy }) => `${message} ${remedy}`));
  };
  const start = runner.startTransaction.bind(runner);
  const commit = runner.commitTransaction.bind(runner);
  const rollback = runner.rollbackTransaction.bind(runner);
  // Of each open transaction, what was wrong before it. A savepoint has nothing.
  const open: (string[] | undefined)[] = [];
  overrideUntilReleased(runner, {
    async startTransaction(level) {
      const isNested = runner.isTransactionActive;
      await start(level);
      open.push(undefined);
      if (isNested) return;
      for (const setting of shards.settings) await query(setting);
      open[0] = await faults();
    },
    async commitTransaction() {
      const known = open.at(-1);
      // An earlier fault does not keep a migration from mending another.
      const caused = known ? (await faults()).filter((fault) => !known.includes(fault)) : [];
      if (caused.length > 0) throw new SchemaChangeError(caused.join('\n'));
      await commit();
      open.pop();
    },
    rollbackTransaction() {
      open.pop();
      return rollback();
    },
  });
}
