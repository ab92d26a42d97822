import type { DataSource } from 'typeorm';
import type { RdbmsSchemaBuilder } from 'typeorm/schema-builder/RdbmsSchemaBuilder';
import { UnsupportedOperationError } from '../errors';
import type { Change } from '../migrate/adapter';
import { Context } from '../migrate/context';
import { hideObjects } from '../migrate/hide-objects';
import { inspectSchema } from '../migrate/inspect';
import { preludeOf } from '../migrate/migration';
import { type OnlineChange, onlineChange } from '../migrate/online/online-change';
import { changeAtOnce } from '../migrate/own/at-once';
import { type OwnChange, ownChange } from '../migrate/own/own-change';
import type { Model } from '../model/model';
import { withConnectedModel } from './reading-data-source';
import { adapterOf, queriesOf, queryOn, tolerateMissingMetadataTable } from './schema-adapter';
import { withKeysOff } from './sqlite/adapt-sqlite';

/** The statements that bring our objects up to date, and change nothing else. Only reads. */
export function ownStatements(dataSource: DataSource): Promise<Change> {
  return withConnectedModel(dataSource, (model) =>
    withOwnChange(model, async (change) => {
      await changeAtOnce(change);
      const sql = change.context.runner.getMemorySql();
      const prelude = sql.upQueries.length > 0 ? queriesOf(preludeOf(change.context)) : [];
      const { upQueries, downQueries } = withKeysOff({
        upQueries: [...prelude, ...sql.upQueries],
        downQueries: [...sql.downQueries, ...prelude.toReversed()],
      });
      return { up: upQueries.map(({ query }) => query), down: downQueries.map(({ query }) => query).reverse() };
    }),
  );
}

/** The same as the steps of an `OnlineMigration`. */
export function ownOnlineSteps(dataSource: DataSource): Promise<OnlineChange> {
  return withConnectedModel(dataSource, (model) => {
    const { ddl, title } = model.dialect;
    const { online } = ddl;
    if (ddl.shards) throw new UnsupportedOperationError(`${title} cannot be migrated online. Leave out --online.`);
    if (!online) {
      throw new UnsupportedOperationError(
        `Only PostgreSQL can be migrated online, and this is ${title}. Leave out --online.`,
      );
    }
    return withOwnChange(model, (change) => onlineChange(change, online));
  });
}

/** Statements that `work` gives to the runner are collected, and not run. */
async function withOwnChange<T>(model: Model, work: (change: OwnChange) => Promise<T>): Promise<T> {
  const { driver } = model.dataSource;
  const runner = model.dataSource.createQueryRunner();
  try {
    const adapter = adapterOf(driver.createSchemaBuilder() as RdbmsSchemaBuilder, runner);
    const inspection = await inspectSchema(model, queryOn(runner));
    await tolerateMissingMetadataTable(runner);
    hideObjects(model, await runner.getTables(adapter.entities().map(({ tablePath }) => tablePath)), inspection);
    runner.enableSqlMemory();
    return await work(await ownChange(new Context(model, adapter, inspection)));
  } finally {
    runner.disableSqlMemory();
    await runner.release();
  }
}
