import { type EntityMetadata, type ObjectLiteral, type QueryRunner, SelectQueryBuilder } from 'typeorm';
import type { SelectQuery } from 'typeorm/query-builder/SelectQuery';
import { DriverUtils } from 'typeorm/driver/DriverUtils';
import { findModel } from '../../model/model';
import { isSubtype } from '../../model/subtypes/level';
import { checkPresence } from '../../model/subtypes/presence';
import type { Row } from '../../model/types';
import { lockedFromSql, levelColumns } from '../../query/subtypes/from-sql';
import { readWhole } from '../../load/read-whole';
import { withSession } from '../../load/session';

/** Reads a subtype from the join of its tables, wherever TypeORM would name its table. */
export class SubtypeSelectBuilder extends SelectQueryBuilder<ObjectLiteral> {
  override getRawAndEntities<T>(): Promise<{ entities: ObjectLiteral[]; raw: T[] }> {
    return this.whole(() => super.getRawAndEntities<T>());
  }

  override getManyAndCount(): Promise<[ObjectLiteral[], number]> {
    return this.whole(() => super.getManyAndCount());
  }

  protected override async executeEntitiesAndRawResults(
    runner: QueryRunner,
  ): Promise<{ entities: ObjectLiteral[]; raw: unknown[] }> {
    const results = await super.executeEntitiesAndRawResults(runner);
    for (const { name, metadata } of this.expressionMap.aliases.filter((alias) => alias.hasMetadata)) {
      checkPresence(metadata, results.raw as Row[], ({ databaseName }) =>
        DriverUtils.buildAlias(this.connection.driver, undefined, name, databaseName),
      );
    }
    return results;
  }

  protected override getTableName(tablePath: string): string {
    const model = findModel(this.connection);
    const level = model?.hierarchies.levelAt(tablePath);
    if (!model || !isSubtype(level)) return super.getTableName(tablePath);
    return lockedFromSql(model, level, this.createLockExpression());
  }

  /** However few columns are selected, an entity needs its discriminator to be of the right class. */
  protected override buildEscapedEntityColumnSelects(aliasName: string, metadata: EntityMetadata): SelectQuery[] {
    const selects = super.buildEscapedEntityColumnSelects(aliasName, metadata);
    const column = metadata.discriminatorColumn;
    if (!column || metadata.inheritancePattern || metadata.childEntityMetadatas.length === 0) return selects;
    // The query for a page of entities is a clone, which has the page's condition but has lost `queryEntity`.
    const { queryEntity, extraAppendedAndWhereCondition } = this.expressionMap;
    if (selects.length === 0 || !(queryEntity || extraAppendedAndWhereCondition)) return selects;
    const name = DriverUtils.buildAlias(this.connection.driver, undefined, aliasName, column.databaseName);
    if (selects.some((select) => select.aliasName === name)) return selects;
    const alias = this.escape(aliasName);
    const selection = column.query ? `(${column.query(alias)})` : `${alias}.${this.escape(column.databaseName)}`;
    return [...selects, { selection, aliasName: name }];
  }

  /** A key determines the other columns of a table, but PostgreSQL does not see that through a derived table. */
  protected override createGroupByExpression(): string {
    const groupBy = super.createGroupByExpression();
    const model = groupBy ? findModel(this.connection) : undefined;
    if (!model) return groupBy;
    const implied = this.expressionMap.aliases.flatMap((alias) => {
      const level = alias.hasMetadata ? model.hierarchies.levelOf(alias.metadata) : undefined;
      if (!isSubtype(level)) return [];
      const qualified = (name: string) => `${this.escape(alias.name)}.${this.escape(name)}`;
      const terms = this.replacePropertyNamesForTheWholeQuery(this.expressionMap.groupBys.join(', ')).split(',');
      const grouped = (name: string) =>
        terms.some((term) =>
          [qualified(name), this.escape(`${alias.name}_${name}`), `${alias.name}_${name}`].includes(term.trim()),
        );
      if (!level.entity.primaryColumns.every(({ databaseName }) => grouped(databaseName))) return [];
      const rest = [
        this.createSelectExpression(),
        ...this.expressionMap.havings.map(({ condition }) => condition),
        this.createOrderByExpression(),
      ].join(' ');
      const used = this.replacePropertyNamesForTheWholeQuery(rest);
      const all = [alias.name, this.escape(alias.name)].some((name) => used.split(/[\s,]+/).includes(`${name}.*`));
      return levelColumns(model, level)
        .filter((name) => !grouped(name) && (all || used.includes(qualified(name))))
        .map(qualified);
    });
    return [groupBy, ...implied].join(', ');
  }

  private whole<T>(read: () => Promise<T>): Promise<T> {
    if (!findModel(this.connection)?.hierarchies.levels.length) return read();
    // In a snapshot of our own, a further attempt would see no more.
    return readWhole(read, () => this.readAgain(read), this.queryRunner?.isTransactionActive ? undefined : 1);
  }

  private readAgain<T>(read: () => Promise<T>): Promise<T> {
    const { queryRunner: given, expressionMap } = this as SubtypeSelectBuilder;
    const { cache } = expressionMap;
    return withSession(this.connection, given, async ({ model, runner }) => {
      // A cached base row would be as stale the second time.
      expressionMap.cache = false;
      this.queryRunner = runner;
      try {
        return await (runner.isTransactionActive
          ? read()
          : runner.manager.transaction(model.dialect.snapshot.isolation, read));
      } finally {
        expressionMap.cache = cache;
        this.queryRunner = given;
      }
    });
  }
}
