import type { TableColumn } from 'typeorm';
import type { Step } from '../../dialect/definitions';
import { SchemaChangeError } from '../../errors';
import { show } from '../../model/wording';
import { columnsIn } from './match-storage';
import type { Context } from '../context';
import type { ExistingTable } from '../existing-table';
import type { Move } from '../move';

/**
 * Adds, renames and drops the columns of one association. TypeORM would drop a column whose values are still needed,
 * or take one target's column for the renamed column of another.
 */
export class Relayout {
  /** From a type and an id to an arc, or back. */
  private readonly crosses: boolean;
  private readonly renames: [string, string][];
  private readonly added: string[];
  private readonly dropped: string[];

  constructor(
    private readonly context: Context,
    readonly existing: ExistingTable,
    readonly move: Move,
  ) {
    const { from, to, carried, label } = move;
    this.crosses = !from.pair !== !to.pair;
    const [before, after] = from.pair
      ? [columnsIn(from), columnsIn(to)]
      : [carried.flatMap(([old]) => old.columns), carried.flatMap(([, now]) => now.columns)];
    const pairs = this.crosses ? [] : before.map((name, at): [string, string] => [name, after[at] as string]);
    // A column that the entity still declares for another purpose keeps its name and its values.
    const leaves = (name: string): boolean => !existing.declared(name) || columnsIn(to).includes(name);
    this.renames = pairs.filter(([old, now]) => old !== now && leaves(old));
    const renamed = this.renames.flat();
    this.added = columnsIn(to).filter((name) => !existing.old(name) && !renamed.includes(name));
    this.dropped = columnsIn(from).filter((name) => !existing.declared(name) && !renamed.includes(name));

    const taken = this.renames.find(([, now]) => existing.old(now));
    if (taken) {
      throw new SchemaChangeError(
        `${label} moves from the column ${show(taken[0])} to ${show(taken[1])}, which exists and may hold other values. ` +
          `Take two migrations: first move it to a name that is free, and remove ${show(taken[1])}; then move it there.`,
      );
    }
    const inKey =
      this.dropped.some((name) => existing.old(name)?.isPrimary) ||
      this.added.some((name) => existing.declared(name)?.isPrimary);
    if (this.crosses && inKey) {
      throw new SchemaChangeError(
        `${label} changes its layout, but its columns are part of the primary key. Take these steps, a migration each:\n` +
          `  1. Give the entity a primary key of other columns.\n  2. Change the layout.\n  3. Set the primary key that you want.`,
      );
    }
  }

  get rewrites(): boolean {
    return this.crosses || this.renames.length > 0 || (!!this.move.to.pair && this.move.renamedValues().length > 0);
  }

  /** Between two type-id layouts, the restored check fails on such rows. That is enough where a failure is undone. */
  get downRefusals(): Step[] {
    const undoable = this.context.model.dialect.can.transactionalDdl;
    const checked = [this.move.from, this.move.to].every(({ pair, keepsUnknownTypes }) => pair && !keepsUnknownTypes);
    if (undoable && checked) return [];
    const back = this.move.reversed();
    return [...back.refusals(), ...(this.wasEnforced ? back.keptRowRefusals() : [])];
  }

  /** Without constraints, an index is all that can hold the record of a storage. */
  private get wasEnforced(): boolean {
    const { objects } = this.context.schema;
    return objects.some(({ definition: { storage, kind } }) => storage === this.move.from && kind !== 'index');
  }

  async run(): Promise<void> {
    const { context, existing, move } = this;
    for (const [old, now] of this.renames) await existing.rename(old, now);
    for (const name of this.added) await existing.add(name, this.crosses);
    if (this.crosses) {
      const required = this.dropped.flatMap((name) => existing.old(name) ?? []).filter(({ isNullable }) => !isNullable);
      for (const old of required) await existing.allowNull(old);
      await context.applyMove(move, (each) => each.copy((name) => context.typeOf(existing.old(name) as TableColumn)));
    } else if (move.to.pair) {
      await existing.renameValues(move.to.pair.type, move);
    }
    for (const name of this.dropped) await existing.drop(name);
  }
}
