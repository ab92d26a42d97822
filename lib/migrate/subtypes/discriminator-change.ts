import type { TableColumn } from 'typeorm';
import type { Step, Storage, StoredTarget } from '../../dialect/definitions';
import { SchemaChangeError } from '../../errors';
import { distinct } from '../../model/collections';
import { familyOf, type Level } from '../../model/subtypes/level';
import { listOf, show } from '../../model/wording';
import { discriminatorStorage } from '../../schema/subtypes/discriminator-storage';
import { severalOf } from '../../schema/subtypes/presence-invariants';
import { namesOf, tableKey, tableOf } from '../../schema/tables';
import type { Context } from '../context';
import type { ExistingTable } from '../existing-table';
import { Move } from '../move';
import { formerKey } from './key-renames';
import { allOf, SchemaSql } from '../../schema/schema-sql';

/** Keeps the discriminator of one table right as it comes, goes, is renamed, or gets other values. */
export class DiscriminatorChange {
  /** The name that the column has afterwards, if it keeps its values. */
  readonly kept?: string;
  readonly move?: Move;
  private readonly before?: Storage;
  private readonly after?: Storage;
  private readonly old?: TableColumn;

  constructor(
    private readonly context: Context,
    readonly existing: ExistingTable,
  ) {
    const { model, schema } = context;
    const level = model.hierarchies.levelOf(existing.entity);
    this.after = level && !level.parent ? discriminatorStorage(level) : undefined;
    this.before = schema.objects
      .map(({ definition }) => definition)
      .find(({ storage, table }) => storage?.discriminator && context.same(table, existing.name))?.storage;
    const name = this.after?.discriminator;
    this.old = existing.old(this.before?.discriminator ?? name ?? '') ?? this.lookalike(level?.enforced);
    this.refuseSingleTable();
    if (!this.old || !this.after || name === undefined) return;
    if (this.old.name !== name && (existing.old(name) ?? existing.declared(this.old.name))) return;
    this.kept = name;
    this.move = this.before && this.moveBetween(this.before, this.after);
  }

  /** The column whose name or values change. */
  get disturbed(): string | undefined {
    const same = this.kept === this.old?.name && !this.move?.renamedValues().length;
    return same || !(this.before ?? this.after) ? undefined : this.old?.name;
  }

  /** Its values change, or the column is new and is filled from the tables of the subtypes. */
  get rewrites(): boolean {
    return this.disturbed !== undefined || (this.after !== undefined && this.kept === undefined);
  }

  /** A new discriminator is filled from the tables of the subtypes, and cannot name two of them. */
  get refusals(): Step[] {
    const { context, existing } = this;
    const root = context.model.hierarchies.levelOf(existing.entity);
    if (!root || !this.after || this.kept !== undefined) return [];
    const sql = new SchemaSql(context.model);
    const rootKey = existing.table.primaryColumns.map(({ name }) => name);
    if (!namesOf(root.entity.primaryColumns).every((name) => rootKey.includes(name))) return [];
    const has = (level: Level): string => {
      const theirs = formerKey(context, root);
      const same = formerKey(context, level).map(
        (name, at) => `${sql.column(name, 's')} = ${sql.column(theirs[at] ?? '', 'r')}`,
      );
      return `EXISTS (SELECT 1 FROM ${sql.table(level.entity)} s WHERE ${allOf(...same)})`;
    };
    return familyOf(root).flatMap(({ children }) => {
      const stored = children.filter(({ entity }) => context.existing(tableOf(entity)));
      if (stored.length < 2) return [];
      const tables = listOf(stored.map(({ entity }) => entity.tableName));
      return {
        refuse: `SELECT 1 FROM ${sql.table(root.entity)} r WHERE ${severalOf(stored.map(has))}`,
        message: `${root.entity.name} gets a discriminator, but some of its rows are in more than one of the tables ${tables}. Keep one of each.`,
      };
    });
  }

  async run(): Promise<void> {
    const { existing, old, kept, move, after } = this;
    if (old && kept !== undefined) {
      if (old.name !== kept) await existing.rename(old.name, kept);
      if (move) await existing.renameValues(kept, move);
      return;
    }
    if (old && !existing.declared(old.name)) await this.remove(old);
    if (after) await this.add(after);
  }

  private async add({ discriminator: name = '', targets }: Storage): Promise<void> {
    const { context, existing } = this;
    const known = targets.filter(({ table }) => context.existing(table));
    if (known.every(({ table }) => context.same(table, existing.name))) return;
    if (!existing.old(name)) await existing.add(name, true);
    await context.apply(this.fill(name, known));
  }

  private async remove(old: TableColumn): Promise<void> {
    const { context, existing } = this;
    await existing.allowNull(old);
    await context.apply([], this.fill(old.name, this.before?.targets ?? []));
    await existing.drop(old.name);
  }

  /** Takes the value of each table that stays to its new one. Any other is left, for the checks to refuse. */
  private moveBetween(before: Storage, after: Storage): Move {
    const carried = before.targets.flatMap((old) =>
      after.targets.filter(({ table }) => tableKey(table) === tableKey(old.table)).map((now) => [old, now] as const),
    );
    return new Move(this.context.model, this.existing.name.name, this.existing.name, before, after, carried);
  }

  /** Gives each root row the value of the lowest of these tables that has a row for it. */
  private fill(column: string, targets: readonly StoredTarget[]): Step[] {
    const { model, ddl } = this.context;
    const root = this.existing.name;
    const sql = new SchemaSql(model);
    return targets.map(({ table, key, values: [value = ''] }) => {
      const update = `UPDATE ${ddl.table(root)} SET ${model.dialect.quote(column)} = ${model.dialect.literal(value)}`;
      if (tableKey(table) === tableKey(root)) return { run: update };
      // Keys are renamed before this runs.
      const own = this.context.model.hierarchies.levelAt(this.context.existing(table)?.entity.tablePath ?? '');
      const names = own ? namesOf(own.entity.primaryColumns) : key;
      const rootKey = namesOf(this.existing.entity.primaryColumns);
      const sameKey = allOf(
        ...names.map((name, at) => `${sql.column(name, 's')} = ${sql.column(rootKey[at] ?? name, ddl.table(root))}`),
      );
      return { run: `${update} WHERE EXISTS (SELECT 1 FROM ${ddl.table(table)} s WHERE ${sameKey})` };
    });
  }

  /** Without constraints the old discriminator is not recorded. It is the one column that goes and is like the new one. */
  private lookalike(enforced?: boolean): TableColumn | undefined {
    const { context, existing } = this;
    const column = existing.declared(this.after?.discriminator ?? '');
    if (!column || enforced !== false) return undefined;
    const [only, other] = existing.table.columns.filter(
      (old) =>
        !existing.declared(old.name) &&
        old.isNullable === column.isNullable &&
        !context.changesType(old, column) &&
        String(old.default) === String(context.adapter.wanted(column).default),
    );
    return other ? undefined : only;
  }

  /** TypeORM would add the children's columns empty, and leave their values in tables that nothing reads. */
  private refuseSingleTable(): void {
    const { entity, table } = this.existing;
    if (!this.before || entity.inheritancePattern !== 'STI') return;
    const own = entity.childEntityMetadatas.flatMap(({ columns }) => columns.filter((each) => !each.isVirtualProperty));
    const coming = distinct(namesOf(own)).filter((name) => !table.findColumnByName(name));
    if (coming.length === 0) return;
    throw new SchemaChangeError(
      `${entity.name} becomes a single table, and ${listOf(coming.map(show))} would be added to it empty. ` +
        `In a migration of your own, add those columns to ${show(table.name)} and copy the values from the tables ` +
        `of its subtypes. Then generate the rest.`,
    );
  }
}
