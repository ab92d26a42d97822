import type { EntityMetadata, QueryRunner } from 'typeorm';
import { DriverUtils } from 'typeorm/driver/DriverUtils';
import type { SelectQuery } from 'typeorm/query-builder/SelectQuery';
import { UnsupportedOperationError } from '../../errors';
import { linkBehind } from '../../model/associations/stand-in';
import { distinct } from '../../model/collections';
import { rivalOf } from '../../model/associations/rivals';
import { findModel, modelOf } from '../../model/model';
import { type Relation, type Row, textOf } from '../../model/types';
import { expandKeys, keysIn, mentionsKey, rawKeyValue } from '../../query/stand-in-keys';
import { WideOrderBuilder } from './wide-order-builder';

/** Puts the join columns of stand-ins into raw rows, where relation ids and other libraries read a foreign key. */
export class RelationIdBuilder extends WideOrderBuilder {
  /** TypeORM finds a page of entities with a builder of its own class, around the text of a clone of ours. */
  private clonedForPage = false;

  override clone(): this {
    return Object.assign(super.clone(), { clonedForPage: this.expressionMap.queryEntity });
  }

  override getQuery(): string {
    const sql = super.getQuery();
    return this.clonedForPage && mentionsKey(sql) ? expandKeys(modelOf(this.connection), sql) : sql;
  }

  /** Our links count only when they are named. */
  override loadAllRelationIds(options?: { relations?: string[]; disableMixedMap?: boolean }): this {
    const native = this.expressionMap.mainAlias?.metadata.relations.filter((relation) => !linkBehind(relation));
    const relations = options?.relations ?? native?.map(({ propertyPath }) => propertyPath);
    return super.loadAllRelationIds({ ...options, relations });
  }

  override loadRelationIdAndMap(mapToProperty: string, relationName: string, ...rest: unknown[]): this {
    const dot = relationName.indexOf('.');
    const link = dot > 0 ? this.linkAt(relationName.slice(0, dot), relationName.slice(dot + 1)) : undefined;
    const parent = link && this.expressionMap.findAliasByName(relationName.slice(0, dot)).metadata;
    const rival = parent && rivalOf(modelOf(this.connection), parent, link);
    if (rival) {
      throw new UnsupportedOperationError(
        `Relation ids cannot be loaded through ${parent.name}, since ${link.label} and ${rival.label} lead to ` +
          `different rows. Query ${link.entity.name} or ${rival.entity.name}.`,
      );
    }
    if (!link?.mixed) return super.loadRelationIdAndMap(mapToProperty, relationName, ...(rest as []));
    throw new UnsupportedOperationError(
      `Relation ids cannot be loaded for ${link.label}: an id without its type names no row. Read the type and id ` +
        `columns, or load the keys alone:\n  relations: { ${link.property}: scoped({ select: { id: true } }) }`,
    );
  }

  protected override buildEscapedEntityColumnSelects(alias: string, entity: EntityMetadata): SelectQuery[] {
    const selects = super.buildEscapedEntityColumnSelects(alias, entity);
    const keys = selects.length > 0 ? this.impliedKeys(alias, entity) : [];
    return keys.length > 0 ? [...selects, ...keys] : selects;
  }

  protected override async loadRawResults(runner: QueryRunner): Promise<unknown> {
    this.refuseRelationCounts();
    return this.linksOnce(this.withKeyValues((await super.loadRawResults(runner)) as Row[]));
  }

  /** Relation ids over a junction are read as the keys of its two ends alone. A link that it repeats gives one id. */
  private linksOnce(rows: readonly Row[]): readonly Row[] {
    const { selects } = this.expressionMap;
    if (selects.length < 2 || !selects.every(({ selection }) => mentionsKey(selection))) return rows;
    const keys = selects.flatMap(({ selection }) => keysIn(modelOf(this.connection), selection));
    if (!keys.every(({ key }) => key.link.kind === 'through')) return rows;
    return [...new Map(rows.map((row) => [JSON.stringify(Object.values(row).map(textOf)), row])).values()];
  }

  /** The relation ids that the query loads over our links. */
  protected idsOfLinks(): this['expressionMap']['relationIdAttributes'] {
    return this.expressionMap.relationIdAttributes.filter(({ relation }) => linkBehind(relation));
  }

  protected withKeyValues(rows: readonly Row[]): readonly Row[] {
    const model = findModel(this.connection);
    if (!model) return rows;
    const { selects, aliases } = this.expressionMap;
    const implied = aliases.flatMap((alias) => (alias.hasMetadata ? this.impliedKeys(alias.name, alias.metadata) : []));
    for (const { selection, aliasName } of [...selects, ...implied]) {
      if (!aliasName || !mentionsKey(selection)) continue;
      for (const { alias, key } of keysIn(model, selection)) {
        if (selection !== `${alias}.${key.name}`) continue;
        for (const row of rows) if (aliasName in row) row[aliasName] = rawKeyValue(key, row[aliasName]);
      }
    }
    return rows;
  }

  /** The keys that TypeORM would select with the entity, were they columns of it: those that the query has a use for. */
  private impliedKeys(alias: string, entity: EntityMetadata): SelectQuery[] {
    const relationIdAttributes = this.idsOfLinks();
    const { wheres, selects, queryEntity, extraAppendedAndWhereCondition } = this.expressionMap;
    const compared = wheres.flatMap(({ condition }) => (mentionsKey(condition) ? (condition as string) : []));
    if (entity.relationIds.length + relationIdAttributes.length + compared.length === 0) return [];
    const model = findModel(this.connection);
    const whole = selects.some(({ selection }) => selection === alias);
    const forEntities = queryEntity || Boolean(extraAppendedAndWhereCondition);
    if (!model || !(whole || forEntities)) return [];
    const relations = [
      ...entity.relationIds.map(({ relation }) => relation),
      ...relationIdAttributes.filter(({ parentAlias }) => parentAlias === alias).map(({ relation }) => relation),
    ];
    // A foreign key that `select` leaves out gives no id. Without the values to match, a list would be wrongly empty.
    const wanted = whole ? relations : relations.filter(({ isOwning }) => !isOwning);
    const names = wanted.flatMap(ownJoinColumnNames).filter(mentionsKey);
    for (const text of whole && forEntities ? compared : []) {
      names.push(...keysIn(model, text).flatMap((each) => (each.alias === alias ? each.key.name : [])));
    }
    return distinct(names).map((name) => ({
      selection: `${alias}.${name}`,
      aliasName: DriverUtils.buildAlias(this.connection.driver, undefined, alias, name),
    }));
  }

  /** TypeORM 0.3 counts over the first two columns of a junction, whatever they hold. */
  private refuseRelationCounts(): void {
    const { relationCountAttributes } = this.expressionMap as { relationCountAttributes?: { relation: Relation }[] };
    const link = relationCountAttributes?.map(({ relation }) => linkBehind(relation)).find(Boolean);
    if (!link) return;
    throw new UnsupportedOperationError(
      `loadRelationCountAndMap cannot count ${link.label}. Use:\n  countRelated(manager, entities, '${link.path}')`,
    );
  }
}

function ownJoinColumnNames({ isOwning, joinColumns, inverseRelation }: Relation): string[] {
  const columns = isOwning ? joinColumns : inverseRelation?.joinColumns.map(({ referencedColumn }) => referencedColumn);
  return columns?.flatMap((column) => column?.databaseName ?? []) ?? [];
}
