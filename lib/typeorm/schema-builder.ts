import type { EntityMetadata, QueryRunner, Table } from 'typeorm';
import { RdbmsSchemaBuilder } from 'typeorm/schema-builder/RdbmsSchemaBuilder';
import { Context } from '../migrate/context';
import { hideObjects } from '../migrate/hide-objects';
import { type Inspection, inspectSchema } from '../migrate/inspect';
import { Migration } from '../migrate/migration';
import { entryOf } from '../model/collections';
import type { Model } from '../model/model';
import { isSubtype, type Level } from '../model/subtypes/level';
import { tableShape } from '../schema/subtypes/table-shape';
import { checkWantedObjects, wantedObjects } from '../schema/wanted';
import { escapeForOldGenerator, isCalledByOldGenerator } from './migration-text';
import { inTurn, loadTablesInTurn } from './one-query-at-a-time';
import { adapterOf, overrideUntilReleased, queriesOf, queryOn } from './schema-adapter';
import { tolerateMissingMetadataTable } from './schema-adapter';
import { holdLock } from './schema-lock';
import { watchShards } from './sharded-migrations';
import { adaptSqlite, withKeysOff } from './sqlite/adapt-sqlite';

/** Makes `synchronize`, `schema:log` and `migration:generate` of this data source include our objects. */
export function installSchemaBuilder(model: Model): void {
  // Declarations that no schema can hold fail here, at initialize.
  checkWantedObjects(model);
  model.dataSource.driver.createSchemaBuilder = () => new PolytypeSchemaBuilder(model);
  adaptSqlite(model.dataSource);
  loadTablesInTurn(model.dataSource.driver);
}

/** Calls the phases of a `Migration` between TypeORM's own. */
class PolytypeSchemaBuilder extends RdbmsSchemaBuilder {
  private readonly shapesByLevel = new Map<Level, EntityMetadata>();
  private leftOut: readonly EntityMetadata[] = [];
  private inspection!: Inspection;
  private migration!: Migration;

  constructor(private readonly model: Model) {
    super(model.dataSource);
    // TypeORM makes its runner and loads the tables in one method, with no other place to step in between.
    let runner: QueryRunner | undefined;
    Object.defineProperty(this, 'queryRunner', {
      get: () => runner,
      set: (created?: QueryRunner) => (runner = created && this.isolated(this.hidingOurObjects(created))),
    });
  }

  override async log(): ReturnType<RdbmsSchemaBuilder['log']> {
    const needsEscaping = isCalledByOldGenerator();
    const sql = await super.log();
    const prelude = sql.upQueries.length > 0 ? queriesOf(this.migration.prelude) : [];
    sql.upQueries.unshift(...prelude);
    sql.downQueries.push(...prelude.toReversed());
    if (needsEscaping && wantedObjects(this.model).length + this.inspection.schema.objects.length > 0) {
      [sql.upQueries, sql.downQueries].forEach(escapeForOldGenerator);
    }
    return withKeysOff(sql);
  }

  /** The first thing that `synchronize` does. The migration executor calls it too, with a runner of its own. */
  override async createMetadataTableIfNecessary(runner: QueryRunner): Promise<void> {
    if (runner === this.queryRunner) await holdLock(runner, this.model.dialect.ddl);
    else if (wantedObjects(this.model).length > 0) this.isolated(runner);
    const { createMetadataTable } = this.model.dialect.ddl;
    const name = this.model.dataSource.metadataTableName;
    if (createMetadataTable && this.generatesColumns() && !(await runner.hasTable(name))) {
      await runner.query(createMetadataTable(name));
    }
    await super.createMetadataTableIfNecessary(runner);
  }

  /** Shows TypeORM each subtype as its own table. */
  protected override get entityToSyncMetadatas(): EntityMetadata[] {
    return super.entityToSyncMetadatas
      .filter((entity) => !this.leftOut.includes(entity))
      .map((entity) => {
        const level = this.model.hierarchies.levelOf(entity);
        return isSubtype(level) ? entryOf(this.shapesByLevel, level, () => tableShape(level, level.parent)) : entity;
      });
  }

  /** `queryRunner.getTable`, in a user's migration, needs TypeORM's metadata table once it meets a guard column. */
  protected override hasGeneratedColumns(): boolean {
    return super.hasGeneratedColumns() || this.generatesColumns();
  }

  /** Trigger guards count, so that a publisher and its subscriber have the same tables under either kind. */
  private generatesColumns(): boolean {
    const ours = wantedObjects(this.model).map(({ definition }) => definition);
    return ours.some((each) => each.kind === 'column' && (each.generated ?? each.filled) !== undefined);
  }

  /** TypeORM drops the outdated indexes of a table all at once. */
  protected override executeSchemaSyncOperationsInProperOrder(): Promise<void> {
    return inTurn(this.queryRunner, () => super.executeSchemaSyncOperationsInProperOrder());
  }

  protected override async dropOldViews(): Promise<void> {
    this.migration = new Migration(new Context(this.model, adapterOf(this, this.queryRunner), this.inspection));
    await this.migration.refuseRows();
    await super.dropOldViews();
    await this.migration.dropObjects();
  }

  protected override async renameColumns(): Promise<void> {
    this.leftOut = await this.migration.carryValues();
    await super.renameColumns();
    this.leftOut = [];
  }

  protected override async createNewTables(): Promise<void> {
    await super.createNewTables();
    await this.migration.fillNewTables();
  }

  protected override async dropRemovedColumns(): Promise<void> {
    await this.migration.dropMovedColumns();
    await super.dropRemovedColumns();
  }

  protected override async createViews(): Promise<void> {
    await this.migration.createObjects();
    await super.createViews();
    await this.migration.refuseRowsOnRevert();
  }

  /** Replaces the default level. From an older snapshot, a counter would be filled without the latest rows. */
  private isolated(runner: QueryRunner): QueryRunner {
    const { isolation } = this.model.dialect.ddl;
    const start = runner.startTransaction.bind(runner);
    if (isolation) overrideUntilReleased(runner, { startTransaction: (level = isolation) => start(level) });
    watchShards(runner, this.model.dialect.ddl);
    return runner;
  }

  private hidingOurObjects(runner: QueryRunner): QueryRunner {
    const getTables = runner.getTables.bind(runner);
    const getOwnTables = async (paths?: string[]): Promise<Table[]> => {
      const { schema, objects } = (this.inspection = await inspectSchema(this.model, queryOn(runner)));
      if (objects.length > 0 || schema.objects.length > 0) await tolerateMissingMetadataTable(runner);
      return hideObjects(this.model, await getTables(paths), this.inspection);
    };
    overrideUntilReleased(runner, { getTables: getOwnTables });
    return runner;
  }
}
