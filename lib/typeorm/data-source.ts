import { DataSource, type EntityManager, type EntityMetadata, type EntityTarget, InstanceChecker } from 'typeorm';
import type { DataSourceOptions, Migration, ObjectLiteral, QueryRunner, SelectQueryBuilder } from 'typeorm';
import { DriverUtils } from 'typeorm/driver/DriverUtils';
import { EntityMetadataValidator } from 'typeorm/metadata-builder/EntityMetadataValidator';
import { dialectFor } from '../dialect/dialects';
import type { BackReferenceOptions } from '../entity/back-reference';
import { doubtfulTwins } from '../model/associations/twin-slots';
import { buildModel } from '../model/build-model';
import { attachModel } from '../model/model';
import type { GapOptions } from '../schema/rules/gaps';
import { buildEntities } from './build-entities';
import { adopt } from './builders/adopt';
import { PolytypeSelectBuilder } from './builders/select-builder';
import { ADOPT, type AnyBuilder } from './builders/with-links';
import { createManager } from './entity-manager';
import { installLazyProperties } from './lazy-properties';
import { PolytypeRelationLoader } from './relation-loader';
import { revertsOnline, runPending } from './run-online';
import { installSchemaBuilder } from './schema-builder';
import { checkSeams } from './seams';
import { serverDialect } from './server-dialect';
import { installStandIns } from './stand-ins/install-stand-ins';
import { installRelationIds } from './stand-ins/relation-ids';
import { refuseUnionClass } from './stand-ins/union-entity';

/** TypeORM's options, `acceptedGaps` and `backReferences`. */
export type PolytypeDataSourceOptions = DataSourceOptions & GapOptions & BackReferenceOptions;

/**
 * A `DataSource` that understands the decorators of this package. It takes the same options, and its repositories,
 * entity managers and query builders are used as TypeORM's own.
 *
 * ```ts
 * const dataSource = await new PolytypeDataSource({ type: 'postgres', url, entities }).initialize();
 * ```
 */
export class PolytypeDataSource extends DataSource {
  constructor(options: PolytypeDataSourceOptions) {
    super(options);
    Object.assign(this, { relationLoader: new PolytypeRelationLoader(this) });
    // typeorm-transactional replaces createQueryBuilder with a function that calls the one of DataSource itself.
    let create = this.createQueryBuilder.bind(this) as (...args: unknown[]) => AnyBuilder;
    Object.defineProperties(this, {
      [ADOPT]: { value: adopt },
      createQueryBuilder: {
        configurable: true,
        get: () => create,
        set: (replacement: typeof create) => (create = (...args) => adopt(replacement.apply(this, args))),
      },
    });
  }

  override async initialize(): Promise<this> {
    checkSeams();
    dialectFor(this.options);
    return super.initialize();
  }

  override runMigrations(options?: Parameters<DataSource['runMigrations']>[0]): Promise<Migration[]> {
    return runPending(this, () => super.runMigrations(options));
  }

  override async undoLastMigration(options?: Parameters<DataSource['undoLastMigration']>[0]): Promise<void> {
    return super.undoLastMigration((await revertsOnline(this)) ? { ...options, transaction: 'none' } : options);
  }

  override createQueryBuilder<Entity extends ObjectLiteral>(
    entityClass: EntityTarget<Entity>,
    alias: string,
    queryRunner?: QueryRunner,
  ): SelectQueryBuilder<Entity>;
  override createQueryBuilder(queryRunner?: QueryRunner): ReturnType<DataSource['createQueryBuilder']>;
  override createQueryBuilder(entityOrRunner?: unknown, alias?: string, queryRunner?: QueryRunner): unknown {
    if (!alias) return new PolytypeSelectBuilder(this, entityOrRunner as QueryRunner | undefined);
    const name = DriverUtils.buildAlias(this.driver, undefined, alias);
    const { target } = this.getMetadata(entityOrRunner as string);
    return new PolytypeSelectBuilder(this, queryRunner).select(name).from(target, name);
  }

  override getMetadata(target: EntityTarget<ObjectLiteral>): EntityMetadata {
    refuseUnionClass(target);
    return super.getMetadata(target);
  }

  override createEntityManager(queryRunner?: QueryRunner): EntityManager {
    return createManager(this, () => super.createEntityManager(), queryRunner);
  }

  protected override async buildMetadatas(): Promise<void> {
    // TypeORM builds subscribers and migrations. Entities it would build from the storage that all data sources share.
    const { options } = this;
    Object.assign(this, { options: { ...options, entities: [] } });
    try {
      await super.buildMetadatas();
    } finally {
      Object.assign(this, { options });
    }
    const entityMetadatas = await buildEntities(this);
    const entityMetadatasMap = new Map(entityMetadatas.map((entity) => [entity.target, entity]));
    Object.assign(this, { entityMetadatas, entityMetadatasMap });

    const model = buildModel(this, await serverDialect(this));
    const tables = entityMetadatas.filter(({ tableType }) => tableType !== 'view');
    new EntityMetadataValidator().validateMany(tables, this.driver);
    attachModel(model);
    for (const { message } of doubtfulTwins(model)) process.emitWarning(message, 'PolytypeWarning');
    installSchemaBuilder(model);
    installLazyProperties(model);
    installStandIns(model);
    installRelationIds(model);
    for (const { target } of entityMetadatas) {
      if (InstanceChecker.isBaseEntityConstructor(target)) target.useDataSource(this);
    }
  }
}
