import type { EntityMetadata } from 'typeorm';
import type { Editor } from '../dialect/ddl';
import type { Definition, TableName } from '../dialect/definitions';
import { isSynchronized, tableOf } from '../schema/tables';
import type { Context } from './context';
import { type Plan, planObjects, refuseTypeBlindKeys } from './plan';
import { preflight } from './preflight';
import { StoredValues } from './stored-values';
import { retireFormerJunctions } from './subtypes/former-junctions';
import { dropMovedColumns, movedColumns, planSplit, type Split } from './subtypes/moved-columns';
import { dropViewsOn } from './views';

/**
 * The phases of one `synchronize` or generated migration, in the order in which they run. TypeORM's own phases come in
 * between. Our objects are dropped before it changes tables, and created after it has. Its views enclose both.
 */
export class Migration {
  private readonly split: Split;
  private readonly values: StoredValues;
  private readonly plan: Plan;

  /** 1. Plans everything and changes nothing. Throws for a change that would lose data. */
  constructor(private readonly context: Context) {
    this.split = planSplit(context);
    refuseTypeBlindKeys(context);
    this.values = new StoredValues(context);
    this.plan = planObjects(context, this.values.disturbances);
  }

  /** 2. Fails on the tables and rows that do not suit the new schema. Then TypeORM drops its outdated views. */
  async refuseRows(): Promise<void> {
    const { context, values, plan } = this;
    await context.execute({ up: this.hazardRefusals(plan.untried.map(({ definition }) => definition)), down: [] });
    await context.apply(this.split.refusals);
    await context.apply(values.upRefusals);
    if (!context.model.dialect.can.transactionalDdl)
      await context.apply(await preflight(context, plan.untried, values));
  }

  /** 3. Drops our objects that are outdated or in the way. Then TypeORM drops its outdated keys and indexes. */
  async dropObjects(): Promise<void> {
    await dropViewsOn(this.context.adapter, this.remadeOnRevert);
    await this.context.execute(this.plan.before(await this.editor()));
  }

  /**
   * 4. Takes stored types, ids and discriminators to their new columns. Then TypeORM renames columns, except of the
   * entities that this returns: it would take a column that moves to another table, and a new one, for a rename.
   */
  async carryValues(): Promise<EntityMetadata[]> {
    await this.values.carry();
    return movedColumns(this.context).map(({ from }) => from.entity);
  }

  /** 5. TypeORM has created the new tables. Those of subtypes get their rows from the root's table. */
  async fillNewTables(): Promise<void> {
    this.createKeyTypesOnce();
    await this.context.apply(this.split.up, this.split.down);
  }

  /** 6. Then TypeORM drops, adds and changes the other columns, and creates its keys and indexes. */
  dropMovedColumns(): Promise<void> {
    return dropMovedColumns(this.context);
  }

  /** 7. The tables are as they should be. Creates our objects, and then TypeORM creates its views. */
  async createObjects(): Promise<void> {
    await this.context.execute(this.plan.after(await this.editor()));
    await retireFormerJunctions(this.context);
  }

  /** 8. Comes last, so that a down migration starts by failing on what does not suit the old schema. */
  async refuseRowsOnRevert(): Promise<void> {
    const { refuseDependents } = this.context.ddl;
    await this.context.execute({ up: [], down: this.plan.plain.flatMap(({ to }) => refuseDependents?.(to) ?? []) });
    await this.context.apply([], this.values.downRefusals);
    await this.context.execute({ up: [], down: this.hazardRefusals(this.remadeOnRevert) });
  }

  get prelude(): readonly string[] {
    return preludeOf(this.context);
  }

  /** The objects that a down migration creates. */
  private get remadeOnRevert(): Definition[] {
    return [...this.plan.dropped, ...this.plan.plain.map(({ from }) => from)];
  }

  /** A table that this migration creates is as TypeORM makes it. Another may differ from one database to the next. */
  private hazardRefusals(objects: readonly Definition[]): string[] {
    const { context } = this;
    const unsynchronized = context.model.dataSource.entityMetadatas.filter((entity) => !isSynchronized(entity));
    const isOld = (table: TableName): boolean =>
      !!context.existing(table) || unsynchronized.some((entity) => context.same(tableOf(entity), table));
    return context.ddl.hazards?.refusals(objects, isOld) ?? [];
  }

  private editor(): Promise<Editor> {
    const { ddl, runner, adapter } = this.context;
    return ddl.editor((sql, parameters) => runner.query(sql, parameters), adapter.planned());
  }

  /** The tables of a hierarchy share the type of an enum key, which a generated migration would create for each. */
  private createKeyTypesOnce(): void {
    const { model, runner } = this.context;
    if (!model.hierarchies.levels.some(({ entity }) => entity.primaryColumns.some((column) => column.enum))) return;
    const memory = runner.getMemorySql();
    for (const list of ['upQueries', 'downQueries'] as const) {
      const texts = memory[list].map(({ query }) => query);
      memory[list] = memory[list].filter(
        ({ query }, at) => !/^(CREATE|DROP) TYPE/.test(query) || texts.indexOf(query) === at,
      );
    }
  }
}

/** Starts a generated migration. Pending ones share a transaction, so checks of ours may be waiting for commit. */
export function preludeOf({ schema, objects, ddl }: Context): readonly string[] {
  const all = [...schema.objects, ...objects.map(({ object }) => object)];
  const defers = all.some(({ definition }) => definition.kind === 'trigger' && definition.deferrable);
  return [...(ddl.shards?.settings ?? []), ...((defers && ddl.runDeferredChecks) || [])];
}
