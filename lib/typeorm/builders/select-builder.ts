import type { EntityMetadata, ObjectLiteral, QueryRunner } from 'typeorm';
import { DriverUtils } from 'typeorm/driver/DriverUtils';
import type { SelectQuery } from 'typeorm/query-builder/SelectQuery';
import { baselineOf } from '../../entity/baseline';
import { type Hydrator, hydratorOf } from '../../load/hydrator';
import { Loader } from '../../load/loader';
import { columnsNeeded, columnsToBorrow, readsEveryColumn } from '../../load/needed-columns';
import { mergeRequests, NOTHING, type Request } from '../../load/request';
import { findModel, involves, type Model } from '../../model/model';
import { type Column, isPlainObject, type Row } from '../../model/types';
import { FlatBuilder } from './flat-builder';
import { interleave } from './interleave';
import { orderedJoins, sortJoined } from './joined-order';
import { type AliasRows, collectJoined } from './joined-rows';

interface Results {
  entities: ObjectLiteral[];
  raw: unknown[];
}

/** Runs a query, then completes its entities: subtypes, links, and last their listeners. */
export class PolytypeSelectBuilder extends FlatBuilder {
  /** Rows that stand in for the result of the statement. */
  private givenRows?: readonly Row[];
  private blankName?: string;

  rawName(alias: string, column: Column): string {
    return DriverUtils.buildAlias(this.connection.driver, undefined, alias, column.databaseName);
  }

  blank(rawName: string, value: string): void {
    this.blankName = rawName;
    this.setParameter('polytype_blank', value);
  }

  async hydrateRows(rows: readonly Row[], runner: QueryRunner, callerRunner: QueryRunner | undefined): Promise<Row[]> {
    const hydrate = this.hydrator();
    if (hydrate) return hydrate(rows, callerRunner);
    const copy = this.clone().callListeners(false);
    copy.givenRows = rows;
    copy.queryRunner = callerRunner;
    return (await copy.executeAsTypeorm(runner)).entities;
  }

  protected override buildEscapedEntityColumnSelects(alias: string, entity: EntityMetadata): SelectQuery[] {
    const selects = super.buildEscapedEntityColumnSelects(alias, entity);
    if (this.blankName === undefined) return selects;
    return selects.map((select) =>
      select.aliasName === this.blankName
        ? { ...select, selection: `NULLIF(${select.selection}, :polytype_blank)` }
        : select,
    );
  }

  protected override loadRawResults(runner: QueryRunner): Promise<unknown> {
    return this.givenRows ? Promise.resolve(this.withKeyValues(this.givenRows)) : super.loadRawResults(runner);
  }

  protected override executeEntitiesAndRawResults(runner: QueryRunner): Promise<Results> {
    const model = findModel(this.connection);
    const { mainAlias, aliases, options } = this.expressionMap;
    const ours =
      model &&
      mainAlias?.hasMetadata &&
      !options.includes('create-pojo') &&
      (this.pendingLoads.length > 0 || aliases.some((alias) => alias.hasMetadata && involves(model, alias.metadata)));
    return ours ? this.executeAndComplete(model, runner, mainAlias.metadata) : this.executeAsTypeorm(runner);
  }

  private executeAsTypeorm(runner: QueryRunner): Promise<Results> {
    return super.executeEntitiesAndRawResults(runner);
  }

  private async executeAndComplete(model: Model, runner: QueryRunner, entity: EntityMetadata): Promise<Results> {
    this.expandUnions();
    const map = this.expressionMap;
    const { selects, callListeners, withDeleted } = map;
    const chosen = [...selects];
    const isWhole = (alias: string) => chosen.some(({ selection }) => selection === alias);
    const borrowedByAlias = this.borrowColumns(model);
    let results: Results;
    try {
      map.callListeners = false;
      results = await this.executeMain(runner);
    } finally {
      map.callListeners = callListeners;
      selects.splice(0, selects.length, ...chosen);
    }

    const found = collectJoined(
      model,
      { alias: this.alias, entity, rows: results.entities, linked: false },
      this.allJoins,
    );
    for (const union of this.orderedUnions())
      interleave(model, union, found, results.raw as Row[], this.rawName.bind(this));
    const session = { model, runner, callerRunner: this.queryRunner };
    const loader = new Loader(session, { withDeleted, eager: this.loadsEager, listeners: callListeners });
    const restoreIds = this.mappedIds(model, found);
    const groups = await loader.adopt(
      found.map((each) => ({
        ...each,
        partial: !isWhole(each.alias),
        borrowed: borrowedByAlias.get(each.alias) ?? [],
      })),
    );
    await sortJoined(session, map, (alias) => groups[found.findIndex((each) => each.alias === alias)] ?? []);
    restoreIds();
    await loader.load(
      found.map(({ alias, entity: read, linked }, at) => ({
        groups: (groups[at] ?? []).map((group) => ({ ...group, eagerDone: linked ? undefined : read })),
        request: this.requestAt(alias),
      })),
    );
    await loader.finish();
    return results;
  }

  private async executeMain(runner: QueryRunner): Promise<Results> {
    const plain =
      this.flatEntity() && this.expressionMap.relationIdAttributes.length === 0 && this.relationMetadatas.length === 0;
    const hydrate = plain ? this.hydrator() : undefined;
    if (!hydrate) return this.executeAsTypeorm(runner);
    const raw = (await this.loadRawResults(runner)) as Row[];
    return { raw, entities: hydrate(raw, this.queryRunner) };
  }

  /** The loader clears what a constructor put into a link. Gives what puts back the ids that were mapped there. */
  private mappedIds({ links }: Model, found: readonly AliasRows[]): () => void {
    const mapped = this.idsOfLinks().flatMap((attribute) => {
      const parents = found.find(({ alias }) => alias === attribute.parentAlias);
      const link = parents && links.find(parents.entity, attribute.mapToPropertyPropertyPath);
      return link ? parents.rows.map((row) => ({ link, row, ids: link.get(row) })) : [];
    });
    return () => {
      for (const { link, row, ids } of mapped) {
        if (link.get(row) !== ids) link.set(row, ids);
        // TypeORM shows the key of no row as an object of nulls, which a save must not take for a new target.
        const none = link.association && isPlainObject(ids) && Object.values(ids).every((part) => part === null);
        if (none) baselineOf(row)[link.path] = ids;
      }
    };
  }

  private hydrator(): Hydrator | undefined {
    const { mainAlias, selects } = this.expressionMap;
    if (!mainAlias || !selects.some(({ selection }) => selection === mainAlias.name)) return undefined;
    return hydratorOf(mainAlias.metadata, mainAlias.name, (column) => this.rawName(mainAlias.name, column));
  }

  private requestAt(alias: string): Request {
    return this.pendingLoads.reduce(
      (all, load) => (load.alias === alias ? mergeRequests(all, load.request) : all),
      NOTHING,
    );
  }

  /** Selects the columns that the caller left out but that later loads, or paging in this order, cannot do without. */
  private borrowColumns(model: Model): Map<string, Column[]> {
    const { selects, aliases, take, skip } = this.expressionMap;
    const selections = new Set(selects.map(({ selection }) => selection));
    const paged = Boolean(take ?? skip) && this.allJoins.length > 0;
    const sorted = orderedJoins(this.expressionMap).flatMap((join) => join.aliases);
    for (const { tables, union } of this.orderedUnions())
      sorted.push(...[...tables, ...(union ? [union.parent] : [])].map(({ alias }) => alias));
    const borrowedByAlias = new Map<string, Column[]>();
    for (const { name, metadata } of aliases.filter((alias) => alias.hasMetadata)) {
      const whole = selections.has(name);
      if (whole && readsEveryColumn(metadata)) continue;
      const isRead = (column: Column) => (whole && column.isSelect) || selections.has(`${name}.${column.propertyPath}`);
      const ofSubtype = ({ selection, aliasName }: SelectQuery) =>
        !aliasName && selection.startsWith(`${name}.`) && this.wideColumn(selection) !== undefined;
      const selected = whole || metadata.columns.some(isRead) || selects.some(ofSubtype);
      const needed = selected ? columnsNeeded(model, metadata, this.requestAt(name), this.loadsEager) : [];
      const keyed =
        selected &&
        (needed.length > 0 ||
          sorted.includes(name) ||
          model.hierarchies.includes(metadata) ||
          (paged && name === this.alias));
      const borrowed = keyed ? columnsToBorrow(metadata, needed, isRead) : [];
      borrowedByAlias.set(name, borrowed);
      selects.push(...borrowed.map(({ propertyPath }) => ({ selection: `${name}.${propertyPath}` })));
      for (const column of paged ? metadata.columns : []) {
        const ordered = `${name}.${column.propertyPath}` in this.expressionMap.allOrderBys;
        if (!ordered || isRead(column) || borrowed.includes(column) || column.isVirtualProperty) continue;
        // Quoted, so that TypeORM does not take it for a property to hydrate.
        selects.push({
          selection: `${this.escape(name)}.${this.escape(column.databaseName)}`,
          aliasName: this.rawName(name, column),
        });
      }
    }
    return borrowedByAlias;
  }
}
