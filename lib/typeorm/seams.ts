import { DataSource, InsertQueryBuilder, QueryBuilder } from 'typeorm';
import { SelectQueryBuilder, UpdateQueryBuilder } from 'typeorm';
import { DriverUtils } from 'typeorm/driver/DriverUtils';
import { MysqlQueryRunner } from 'typeorm/driver/mysql/MysqlQueryRunner';
import { PostgresQueryRunner } from 'typeorm/driver/postgres/PostgresQueryRunner';
import { Query } from 'typeorm/driver/Query';
import { AbstractSqliteQueryRunner } from 'typeorm/driver/sqlite-abstract/AbstractSqliteQueryRunner';
import { EntitySchemaTransformer } from 'typeorm/entity-schema/EntitySchemaTransformer';
import { EntityMetadataBuilder } from 'typeorm/metadata-builder/EntityMetadataBuilder';
import { EntityMetadataValidator } from 'typeorm/metadata-builder/EntityMetadataValidator';
import { RelationIdMetadata } from 'typeorm/metadata/RelationIdMetadata';
import { RelationMetadata } from 'typeorm/metadata/RelationMetadata';
import { Subject } from 'typeorm/persistence/Subject';
import { CascadesSubjectBuilder } from 'typeorm/persistence/subject-builder/CascadesSubjectBuilder';
import { ManyToManySubjectBuilder } from 'typeorm/persistence/subject-builder/ManyToManySubjectBuilder';
import { OneToManySubjectBuilder } from 'typeorm/persistence/subject-builder/OneToManySubjectBuilder';
import { OneToOneInverseSideSubjectBuilder } from 'typeorm/persistence/subject-builder/OneToOneInverseSideSubjectBuilder';
import { SubjectExecutor } from 'typeorm/persistence/SubjectExecutor';
import { JoinAttribute } from 'typeorm/query-builder/JoinAttribute';
import { RelationLoader } from 'typeorm/query-builder/RelationLoader';
import { SoftDeleteQueryBuilder } from 'typeorm/query-builder/SoftDeleteQueryBuilder';
import { PlainObjectToNewEntityTransformer } from 'typeorm/query-builder/transformer/PlainObjectToNewEntityTransformer';
import { BaseQueryRunner } from 'typeorm/query-runner/BaseQueryRunner';
import { RdbmsSchemaBuilder } from 'typeorm/schema-builder/RdbmsSchemaBuilder';
import { TableUtils } from 'typeorm/schema-builder/util/TableUtils';
import { importClassesFromDirectories } from 'typeorm/util/DirectoryExportedClassesLoader';
import { OrmUtils } from 'typeorm/util/OrmUtils';
import { UnsupportedDriverError } from '../errors';
import { listOf } from '../model/wording';

/** The peer range in package.json. */
export const SUPPORTED_TYPEORM = '^0.3.20 || ^1.1.4';

/** What we take from TypeORM beyond its public API: each class or function, then the methods we override or call. */
export const seams: Readonly<Record<string, readonly [exported: unknown, ...methods: string[]]>> = {
  DataSource: [DataSource, 'buildMetadatas'],
  EntitySchemaTransformer: [EntitySchemaTransformer, 'transform'],
  EntityMetadataBuilder: [EntityMetadataBuilder, 'build'],
  EntityMetadataValidator: [EntityMetadataValidator, 'validateMany'],
  RelationMetadata: [RelationMetadata],
  RelationIdMetadata: [RelationIdMetadata],
  importClassesFromDirectories: [importClassesFromDirectories],

  QueryBuilder: [
    QueryBuilder,
    ...['createComment', 'createCteExpression', 'createParameter', 'createWhereExpression', 'getReturningColumns'],
    ...['getWhereCondition', 'replacePropertyNamesForTheWholeQuery', 'getTableName', 'createPropertyPath'],
  ],
  SelectQueryBuilder: [
    SelectQueryBuilder,
    ...['buildSelect', 'buildRelations', 'buildEagerRelations', 'buildOrder', 'buildWhere'],
    ...[
      'join',
      'createJoinExpression',
      'createLockExpression',
      'createGroupByExpression',
      'buildEscapedEntityColumnSelects',
    ],
    ...['createOrderByExpression', 'createSelectExpression', 'loadRawResults', 'executeEntitiesAndRawResults'],
  ],
  InsertQueryBuilder: [InsertQueryBuilder, 'createInsertExpression', 'getValueSets', 'createColumnValueExpression'],
  UpdateQueryBuilder: [UpdateQueryBuilder, 'createOrderByExpression', 'createLimitExpression'],
  SoftDeleteQueryBuilder: [
    SoftDeleteQueryBuilder,
    'createUpdateExpression',
    'createOrderByExpression',
    'createLimitExpression',
  ],
  JoinAttribute: [JoinAttribute],
  RelationLoader: [RelationLoader, 'load'],
  DriverUtils: [DriverUtils, 'buildAlias'],

  PlainObjectToNewEntityTransformer: [PlainObjectToNewEntityTransformer, 'groupAndTransform'],
  Subject: [Subject, 'createValueSetAndPopChangeMap'],
  OrmUtils: [OrmUtils, 'compareIds'],
  CascadesSubjectBuilder: [CascadesSubjectBuilder, 'build'],
  OneToManySubjectBuilder: [OneToManySubjectBuilder, 'build'],
  OneToOneInverseSideSubjectBuilder: [OneToOneInverseSideSubjectBuilder, 'build'],
  ManyToManySubjectBuilder: [ManyToManySubjectBuilder, 'build', 'buildForAllRemoval'],
  SubjectExecutor: [
    SubjectExecutor,
    ...['execute', 'recompute', 'executeInsertOperations', 'executeRemoveOperations'],
    ...['executeUpdateOperations', 'executeSoftRemoveOperations', 'executeRecoverOperations'],
    ...['updateSpecialColumnsInPersistedEntities', 'broadcastAfterEventsForAll'],
  ],

  RdbmsSchemaBuilder: [
    RdbmsSchemaBuilder,
    ...['entityToSyncMetadatas', 'viewEntityToSyncMetadatas', 'createMetadataTableIfNecessary'],
    ...['hasGeneratedColumns', 'dropOldViews', 'renameColumns', 'createNewTables', 'createViews'],
    ...[
      'executeSchemaSyncOperationsInProperOrder',
      'dropColumnReferencedForeignKeys',
      'dropRemovedColumns',
      'getTablePath',
    ],
  ],
  BaseQueryRunner: [BaseQueryRunner, 'executeQueries', 'getTypeormMetadataTableName', 'selectTypeormMetadataSql'],
  AbstractSqliteQueryRunner: [AbstractSqliteQueryRunner, 'loadTables', 'loadPragmaRecords'],
  MysqlQueryRunner: [MysqlQueryRunner, 'loadTables', 'buildCreateColumnSql'],
  PostgresQueryRunner: [PostgresQueryRunner, 'loadTables', 'buildCreateColumnSql'],
  TableUtils: [TableUtils, 'createTableColumnOptions'],
  Query: [Query],
};

/** Overrides that only save time, and that older releases in the range never call. */
export const optionalSeams: readonly string[] = ['InsertQueryBuilder.createColumnValueExpression'];

/** Throws if the installed TypeORM lacks a seam: an override that nothing calls would give wrong rows, not an error. */
export function checkSeams(): void {
  const missing = Object.entries(seams).flatMap(([name, [exported, ...methods]]) => {
    if (typeof exported !== 'function') return [name];
    const has = (method: string) => Object.hasOwn(exported, method) || method in exported.prototype;
    return methods
      .filter((method) => !has(method))
      .map((method) => `${name}.${method}`)
      .filter((seam) => !optionalSeams.includes(seam));
  });
  if (missing.length === 0) return;
  throw new UnsupportedDriverError(
    `The installed TypeORM lacks ${listOf(missing)}, which typeorm-polytype relies on.\n` +
      `Install a release in the supported range: npm install "typeorm@${SUPPORTED_TYPEORM}"`,
  );
}
