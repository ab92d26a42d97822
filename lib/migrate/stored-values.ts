import type { EntityMetadata } from 'typeorm';
import type { Step } from '../dialect/definitions';
import type { AssociationTarget } from '../model/associations/link';
import { groupBy } from '../model/collections';
import type { Column } from '../model/types';
import { storageOf, type StoredAssociation, storedAssociations } from '../schema/associations/stored-association';
import { namesOf } from '../schema/tables';
import { carriedTargets, earlierStorage } from './associations/match-storage';
import { Relayout } from './associations/relayout';
import type { Context } from './context';
import { convertColumns, keepsValues, type KeptColumn } from './conversions';
import { Dependencies, type Disturbance } from './dependencies';
import type { ExistingTable } from './existing-table';
import { Move } from './move';
import { DiscriminatorChange } from './subtypes/discriminator-change';
import { type KeyRename, planKeyRenames, renameKeys } from './subtypes/key-renames';
import { keepSupertypeKeys } from './subtypes/others-keys';

/** Takes stored types and ids through a schema change. Making it changes nothing, and throws if they cannot be kept. */
export class StoredValues {
  readonly relayouts: Relayout[] = [];
  readonly discriminators: DiscriminatorChange[];
  private readonly keyRenames: KeyRename[];
  readonly kept: KeptColumn[] = [];

  constructor(private readonly context: Context) {
    this.keyRenames = planKeyRenames(context);
    keepSupertypeKeys(context);
    const all = storedAssociations(context.model);
    for (const [existing, associations] of groupBy(all, ({ table }) => context.existing(table))) {
      if (existing) this.planAssociations(existing, associations);
    }
    this.discriminators = context.tables.map((each) => new DiscriminatorChange(context, each));
    for (const { existing, kept, move } of this.discriminators) if (kept) this.keep(existing, kept, move);
    this.planKeys(all.flatMap(({ targets }) => targets));
    for (const existing of context.tables) this.planEnums(existing);
  }

  /** Columns whose values are rewritten under the objects that name them. */
  get disturbances(): Disturbance[] {
    return this.discriminators.flatMap(({ existing, disturbed }) =>
      disturbed === undefined ? [] : [{ table: existing.name, column: disturbed }],
    );
  }

  get upRefusals(): Step[] {
    return [
      ...this.relayouts.flatMap(({ move }) => move.refusals()),
      ...this.discriminators.flatMap((each) => each.refusals),
    ];
  }

  get downRefusals(): Step[] {
    return this.relayouts.flatMap((each) => each.downRefusals);
  }

  /** Whether the values of this table's key, associations or discriminator are moved or rewritten. */
  rewrites(existing: ExistingTable): boolean {
    if (this.keyRenames.some((each) => each.existing === existing)) return true;
    return [...this.relayouts, ...this.discriminators].some((each) => each.existing === existing && each.rewrites);
  }

  async carry(): Promise<void> {
    await renameKeys(this.context, this.keyRenames);
    for (const change of [...this.relayouts, ...this.discriminators]) await change.run();
    if (this.kept.length > 0) await convertColumns(this.context, this.kept);
  }

  private keep(existing: ExistingTable, name: string, move?: Move): void {
    const known = this.kept.find((each) => each.existing === existing && each.name === name);
    if (known) known.move ??= move;
    else this.kept.push({ existing, name, move });
  }

  private planAssociations(existing: ExistingTable, associations: readonly StoredAssociation[]): void {
    const { context } = this;
    const earlier = earlierStorage(context, existing, associations);
    for (const stored of associations) {
      const { label, columns, shared } = stored.association;
      for (const name of namesOf([...shared, ...columns])) this.keep(existing, name);
      const [before, after] = [earlier.get(stored), storageOf(context.model, stored)];
      if (!before) continue;
      const carried = carriedTargets(context, stored, before, after);
      const move = new Move(context.model, label, stored.table, before, after, carried);
      this.relayouts.push(new Relayout(context, existing, move));
      if (before.pair && after.pair) this.keep(existing, after.pair.type, move);
    }
  }

  /** The keys of targets and of hierarchies, in every table that holds one or refers to one. */
  private planKeys(targets: readonly AssociationTarget[]): void {
    const { catalog, hierarchies } = this.context.model;
    const idOf = (entity: EntityMetadata, key: Column): string =>
      `${catalog.rootOf(entity).tablePath} ${key.databaseName}`;
    const keys = new Set([
      ...targets.flatMap(({ target, key }) => key.map((column) => idOf(target, column))),
      ...hierarchies.levels.flatMap(({ entity }) => entity.primaryColumns.map((column) => idOf(entity, column))),
    ]);
    if (keys.size === 0) return;
    for (const existing of this.context.tables) {
      for (const column of existing.entity.columns) {
        const { referencedColumn: referenced, databaseName: name } = column;
        // A subtype's table may have a name of its own for the key.
        const holdsKey =
          (column.isPrimary && hierarchies.includes(column.entityMetadata)) ||
          [column, referenced].some((each) => each && keys.has(idOf(each.entityMetadata, each)));
        if (holdsKey && keepsValues(this.context, existing.old(name), column)) this.keep(existing, name);
      }
    }
  }

  /** TypeORM adds a value to an enum in place, and our objects could not name it in the same transaction. */
  private planEnums(existing: ExistingTable): void {
    const { schema, objects } = this.context;
    const dependencies = new Dependencies(schema.currentSchema);
    for (const { type, name } of existing.table.columns) {
      if (type !== 'enum' || !existing.declared(name)?.enum || !existing.changesType(name)) continue;
      const disturbance = { table: existing.name, column: name };
      if (objects.some(({ object }) => dependencies.onColumn(object.definition, disturbance)))
        this.keep(existing, name);
    }
  }
}
