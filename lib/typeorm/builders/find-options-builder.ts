import type { EntityMetadata, FindManyOptions, ObjectLiteral } from 'typeorm';
import { DriverUtils } from 'typeorm/driver/DriverUtils';
import { UnsupportedOperationError } from '../../errors';
import { checkRequest } from '../../load/plan';
import { checkDepth, NOTHING, parseRequest, type Request } from '../../load/request';
import { isMarker } from '../../load/request-markers';
import { isLoadedByUs } from '../../load/loaded-by-us';
import { boundedMemo, distinct } from '../../model/collections';
import type { Branch, Link } from '../../model/associations/link';
import { followedLink } from '../../model/associations/rivals';
import { findModel, type Model, modelOf } from '../../model/model';
import { isPlainObject, type Relation, type Row, toArray, valueAt } from '../../model/types';
import { checkedCondition } from '../../query/blank-conditions';
import { type LinkCondition, splitCriteria } from '../../query/criteria';
import { kindFilter, linkFilter } from '../../query/filter';
import { entityFor, ownEntity } from '../../entity/member';
import { holdsOfType, isOfType } from '../../query/of-type';
import { subtypesWith } from '../../query/shared/holders';
import { sortingsOf } from '../../query/shared/shared-order';
import { JoinedWhere, subtypeFilter } from '../../query/shared/subtype-filter';
import { divergent, joinableLinks, subtypeLinks } from '../../query/shared/subtype-links';
import { RelationIdBuilder } from './relation-id-builder';

/** A part of `relations` that is loaded after the main statement, onto the entities of an alias. */
export interface PendingLoad {
  readonly alias: string;
  readonly path: string;
  readonly request: Request;
  /** As given, for when a `where` or an `order` turns the load into a join. */
  readonly relations: unknown;
  readonly select: unknown;
}

const rememberedRequest = boundedMemo<EntityMetadata, Request>();

/** Takes our links out of find options, at whatever depth TypeORM meets them. */
export class FindOptionsBuilder extends RelationIdBuilder {
  protected pendingLoads: readonly PendingLoad[] = [];
  protected loadsEager = false;
  /** Selected only so that a joined row becomes an entity. */
  protected impliedSelections: readonly string[] = [];

  override setFindOptions(options: FindManyOptions<ObjectLiteral>): this {
    checkDepth(options.relations);
    this.loadsEager = options.loadEagerRelations !== false;
    return super.setFindOptions(options);
  }

  withEagerLinks(): this {
    this.loadsEager = true;
    return this;
  }

  override clone(): this {
    return Object.assign(super.clone(), { pendingLoads: this.pendingLoads, loadsEager: this.loadsEager });
  }

  protected override buildSelect(select: Row, entity: EntityMetadata, alias: string, embedded?: string): void {
    const model = findModel(this.connection);
    const stock = without(select, (name, value) => {
      const path = pathOf(embedded, name);
      const kinds = model ? subtypesWith(model, entity, path) : [];
      const paths = kinds.flatMap((kind) => selectedPaths(kind, path, value));
      this.selects.push(...distinct(paths).map((each) => `${alias}.${each}`));
      return kinds.length > 0 || model?.links.find(entity, path) !== undefined;
    });
    super.buildSelect(stock as object, entity, alias, embedded);
  }

  protected override buildRelations(
    relations: Row,
    select: Row | undefined,
    entity: EntityMetadata,
    alias: string,
    embedded?: string,
    joinType?: 'inner' | 'left',
  ): void {
    const stock = without(relations, (name, value) => {
      const path = pathOf(embedded, name);
      if (!this.isOurs(entity, path, value)) return false;
      if (value) this.loadLater(entity, { alias, path, relations: value, select: select?.[name] });
      return true;
    });
    super.buildRelations(stock as object, select as object, entity, alias, embedded, joinType);
  }

  protected override buildEagerRelations(
    relations: Row,
    select: Row | undefined,
    entity: EntityMetadata,
    alias: string,
    embedded?: string,
  ): void {
    const stock = without(relations, (name, value) => this.isOurs(entity, pathOf(embedded, name), value));
    super.buildEagerRelations(stock as object, select as object, entity, alias, embedded);
  }

  protected override buildOrder(order: Row, entity: EntityMetadata, alias: string, embedded?: string): void {
    const model = findModel(this.connection);
    if (!model) return super.buildOrder(order as object, entity, alias, embedded);
    for (const name in order) {
      const [path, value] = [pathOf(embedded, name), order[name]];
      const link = followedLink(model, entity, path) ?? (value ? joinableLinks(model, entity, path)[0] : undefined);
      if (link) this.orderByLink(model, link, alias, value);
      else if (subtypesWith(model, entity, path).length > 0)
        this.orderByWide(model, [entity], alias, { [path]: value });
      else super.buildOrder({ [name]: value } as object, entity, alias, embedded);
    }
  }

  private orderByLink(model: Model, link: Link, alias: string, order: unknown): void {
    if (order === undefined) return;
    if (!isPlainObject(order) || (link.mixed && link.many)) throw unordered(link);
    const targets = link.branches.map(({ target }) => target);
    if (link.mixed) this.orderByWide(model, targets, this.joinAliasOf(link, alias), order);
    else this.buildOrder(order, targetOf(link), this.joinAliasOf(link, alias));
  }

  private orderByWide(model: Model, entities: readonly EntityMetadata[], alias: string, order: Row): void {
    for (const [path, sorting] of sortingsOf(model, entities, order))
      this.addOrderBy(`${alias}.${path}`, sorting.order, sorting.nulls);
  }

  protected override buildWhere(where: Row | Row[], entity: EntityMetadata, alias: string, embedded?: string): string {
    const model = findModel(this.connection);
    if (!model || Array.isArray(where)) return super.buildWhere(where as object, entity, alias, embedded);
    if (where instanceof JoinedWhere) return this.buildWhere(where.where, where.entity, where.alias);
    if (holdsOfType(where)) return `(${kindFilter(this.sqlHost(), entity, alias, where)})`;
    const split = splitCriteria(model, entity, where, false, pathOf(embedded, ''));
    if (!split) return super.buildWhere(where as object, entity, alias, embedded);
    const conditions = [
      super.buildWhere(split.rest as object, entity, alias, embedded),
      ...split.ours.map((part) => this.buildLinkWhere(model, part, alias)),
      ...(split.below ? this.buildSubtypeWhere(model, split.below, entity, alias) : []),
    ].filter(Boolean);
    return conditions.length > 0 ? `(${conditions.join(' AND ')})` : '';
  }

  /** A collection of subtypes goes through a join where it can, so that the condition filters what is loaded. */
  private buildSubtypeWhere(model: Model, where: Row, entity: EntityMetadata, alias: string): string[] {
    const joined: string[] = [];
    const rest = without(where, (path, condition) => {
      const links = subtypeLinks(model, entity, path);
      const [link] = links;
      if (!link?.many || divergent(links) || !isJoinable(model, link, condition)) return false;
      joined.push(this.buildLinkWhere(model, { link, condition }, alias));
      return true;
    });
    return [...joined, subtypeFilter(this.sqlHost(), entity, alias, rest) ?? ''];
  }

  /** An object of conditions goes through a join, as on an ordinary relation, and so also filters what is loaded. */
  private buildLinkWhere(model: Model, part: LinkCondition, alias: string): string {
    const { link } = part;
    const condition = checkedCondition(model, part, false);
    if (condition === undefined) return '';
    if (!isJoinable(model, link, condition)) return linkFilter(this.sqlHost(), link, alias, condition);
    const target = targetOf(link);
    // What `save` returned stands for its row. Its nulls and its rounded dates would match nothing.
    const keyed = (each: Row) =>
      (entityFor(model, link, each) && target.hasId(each) && target.getEntityIdMap(each)) || each;
    const where = Array.isArray(condition) ? (condition as Row[]).map(keyed) : keyed(condition as Row);
    return this.buildWhere(where, target, this.joinAliasOf(link, alias));
  }

  /** Joins a link for `where` or `order`. If it has one class and was to be loaded too, the join now loads it. */
  private joinAliasOf(link: Link, parentAlias: string): string {
    const alias = DriverUtils.buildAlias(
      this.connection.driver,
      { joiner: '__' },
      parentAlias,
      link.path.replaceAll('.', '_'),
    );
    if (this.joins.some((join) => join.alias === alias)) return alias;
    const load = this.pendingLoads.find((each) => each.alias === parentAlias && each.path === link.path);
    const loads = this.expressionMap.relationLoadStrategy === 'join' && !isMarker(load?.relations) && !link.mixed;
    const joined = loads ? load : undefined;
    const select = isPlainObject(joined?.select) && Object.keys(joined.select).length > 0 ? joined.select : undefined;
    const relationMetadata = { propertyPath: link.path } as Relation;
    this.joins.push({
      type: 'left',
      select: joined !== undefined,
      selection: select as object,
      alias,
      parentAlias,
      relationMetadata,
    });
    if (!joined) return alias;

    this.pendingLoads = this.pendingLoads.filter((each) => each !== joined);
    this.selects = [];
    if (select) this.buildSelect(select, targetOf(link), alias);
    // Without a selected column TypeORM would make no entity of the row.
    if (select && this.selects.length === 0) {
      this.selects = targetOf(link).primaryColumns.map(({ propertyPath }) => `${alias}.${propertyPath}`);
      this.impliedSelections = [...this.impliedSelections, ...this.selects];
    }
    if (isPlainObject(joined.relations))
      this.buildRelations(joined.relations, select, targetOf(link), alias, undefined, 'left');
    this.addSelect(this.selects);
    return alias;
  }

  private isOurs(entity: EntityMetadata, path: string, value: unknown): boolean {
    const model = findModel(this.connection);
    return model !== undefined && isLoadedByUs(model, entity, path, value, this.expressionMap.relationLoadStrategy);
  }

  private loadLater(entity: EntityMetadata, load: Omit<PendingLoad, 'request'>): void {
    // Under the join strategy, an order turns any other load into a join.
    const stays = this.expressionMap.relationLoadStrategy === 'query' || isMarker(load.relations);
    const model = modelOf(this.connection);
    // An order by a link of several classes sorts only its parents.
    const mixed = (model.links.find(entity, load.path) ?? subtypeLinks(model, entity, load.path)[0])?.mixed;
    const order = stays && !mixed ? valueAt(this.findOptions.order, this.pathTo(load.alias) + load.path) : undefined;
    const child = parseRequest(load.relations, { select: load.select, order });
    const checked = (): Request => {
      const request = { ...NOTHING, childrenByName: new Map([[load.path, child]]) };
      checkRequest(model, [entity], request);
      return request;
    };
    const request = child === NOTHING ? rememberedRequest(entity, load.path, checked) : checked();
    this.pendingLoads = [...this.pendingLoads, { ...load, request }];
  }

  /** The relations that lead to an alias of the find options, each followed by a dot. */
  private pathTo(alias: string): string {
    const join = this.joins.find((each) => each.alias === alias);
    return join ? `${this.pathTo(join.parentAlias)}${join.relationMetadata.propertyPath}.` : '';
  }
}

function targetOf(link: Link): EntityMetadata {
  return (link.branches[0] as Branch).target;
}

function isJoinable(model: Model, link: Link, condition: unknown): boolean {
  const parts = toArray(condition);
  const mayJoin = (each: Row) =>
    !ownEntity(model, each) && model.catalog.overlaps(entityFor(model, link, each) ?? targetOf(link), targetOf(link));
  return (
    !link.mixed && parts.length > 0 && parts.every((each) => isPlainObject(each) && !isOfType(each) && mayJoin(each))
  );
}

function unordered({ label, property, mixed, many }: Link): Error {
  if (mixed && many) {
    return new UnsupportedOperationError(
      `Cannot order by ${label}, whose rows are of several classes and load class by class. Order by a property of ` +
        `one class, or sort each class with byType.`,
    );
  }
  return new UnsupportedOperationError(
    `Cannot order by ${label} as a whole. Order by its type and id columns, or by a column of its rows:\n` +
      `  order: { ${property}: { id: 'ASC' } }`,
  );
}

/** The columns that one entry of `select` names. */
function selectedPaths(entity: EntityMetadata, path: string, value: unknown): string[] {
  if (!value) return [];
  if (!entity.hasEmbeddedWithPropertyPath(path)) return entity.findColumnWithPropertyPathStrict(path) ? [path] : [];
  return Object.entries(value).flatMap(([name, inner]) => selectedPaths(entity, `${path}.${name}`, inner));
}

function pathOf(embedded: string | undefined, name: string): string {
  return embedded ? `${embedded}.${name}` : name;
}

/** The tree without the names that `take` takes. The same object if it takes none. */
function without(tree: Row, take: (name: string, value: unknown) => boolean): Row {
  let rest = tree;
  for (const name in tree) {
    if (!take(name, tree[name])) continue;
    if (rest === tree) rest = { ...tree };
    delete rest[name];
  }
  return rest;
}
