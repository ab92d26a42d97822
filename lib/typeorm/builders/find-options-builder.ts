import type { EntityMetadata, FindManyOptions, ObjectLiteral } from 'typeorm';
import { DriverUtils } from 'typeorm/driver/DriverUtils';
import { UnsupportedOperationError } from '../../errors';
import { checkRequest } from '../../load/plan';
import { checkDepth, NOTHING, parseRequest, type Request } from '../../load/request';
import { isMarker } from '../../load/request-markers';
import { isLoadedByUs } from '../../load/loaded-by-us';
import { boundedMemo, distinct } from '../../model/collections';
import type { Branch, Link } from '../../model/associations/link';
import { findModel, modelOf } from '../../model/model';
import { isPlainObject, type Relation, type Row, valueAt } from '../../model/types';
import { subtypesWith } from '../../query/shared/holders';
import { subtypeLinks } from '../../query/shared/subtype-links';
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

  /** Joins a link for `where` or `order`. If it was to be loaded too, the join now loads it, where it can. */
  protected joinAliasOf(link: Link, parentAlias: string): string {
    const alias = DriverUtils.buildAlias(
      this.connection.driver,
      { joiner: '__' },
      parentAlias,
      link.path.replaceAll('.', '_'),
    );
    if (this.joins.some((join) => join.alias === alias)) return alias;
    const load = this.pendingLoads.find((each) => each.alias === parentAlias && each.path === link.path);
    const loads = this.expressionMap.relationLoadStrategy === 'join' && !isMarker(load?.relations) && !link.mixed;
    const joined = loads || this.sortsClasses(link, parentAlias, load) ? load : undefined;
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

  /** Only a join can sort the rows of several classes together, and it loads them whole. */
  private sortsClasses(link: Link, parentAlias: string, load: PendingLoad | undefined): boolean {
    if (!link.mixed || !link.many || !valueAt(this.findOptions.relations, this.pathTo(parentAlias) + link.path))
      return false;
    if (load?.relations === true && load.select === undefined) return true;
    throw new UnsupportedOperationError(
      `${link.label} holds several classes, which one order can sort only if a join loads them whole. Give ` +
        `relations: { ${link.property}: true } without a select, under the join strategy, and preload the rest.`,
    );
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

export function targetOf(link: Link): EntityMetadata {
  return (link.branches[0] as Branch).target;
}

/** The columns that one entry of `select` names. */
function selectedPaths(entity: EntityMetadata, path: string, value: unknown): string[] {
  if (!value) return [];
  if (!entity.hasEmbeddedWithPropertyPath(path)) return entity.findColumnWithPropertyPathStrict(path) ? [path] : [];
  return Object.entries(value).flatMap(([name, inner]) => selectedPaths(entity, `${path}.${name}`, inner));
}

export function pathOf(embedded: string | undefined, name: string): string {
  return embedded ? `${embedded}.${name}` : name;
}

/** The tree without the names that `take` takes. The same object if it takes none. */
export function without(tree: Row, take: (name: string, value: unknown) => boolean): Row {
  let rest = tree;
  for (const name in tree) {
    if (!take(name, tree[name])) continue;
    if (rest === tree) rest = { ...tree };
    delete rest[name];
  }
  return rest;
}
