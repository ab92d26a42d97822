import { SchemaChangeError } from '../../errors';
import { show } from '../../model/wording';
import { alike } from '../../schema/objects';
import type { Relayout } from '../associations/relayout';
import { Context } from '../context';
import { type Plan, planObjects, refuseTypeBlindKeys } from '../plan';
import { StoredValues } from '../stored-values';
import { refuseNullablePairs } from './nullable-pairs';
import { type MissingColumns, missingColumns, refuseOtherTypes } from './prerequisites';

/** A migration of our objects alone. Whatever else differs between the entities and their tables stays as it is. */
export interface OwnChange {
  readonly context: Context;
  readonly values: StoredValues;
  /** The columns that hold an association, a counter or a touch, and that the tables lack. */
  readonly columns: readonly MissingColumns[];
  /** Throws if others have built on an object that it drops. */
  plan(): Plan;
}

/** Changes nothing. Throws if our objects need a change that only TypeORM's generator makes. */
export async function ownChange(context: Context): Promise<OwnChange> {
  const { model, adapter } = context;
  refuseTypeBlindKeys(context);
  const values = new StoredValues(context);
  refuseMovedValues(context, values);
  refuseTakenColumns(context);
  refuseOtherTypes(context);
  refuseNullablePairs(context);
  const columns = await missingColumns(context);
  // No column of an entity changes, so none of our objects is in the way of that.
  const undisturbed = new Context(model, { ...adapter, tables: () => [] }, context);
  return { context, values, columns, plan: () => planObjects(undisturbed, []) };
}

function movesColumns({ move: { from, to, carried } }: Relayout): boolean {
  return !alike(from.pair, to.pair) || carried.some(([old, now]) => !alike(old.columns, now.columns));
}

function refuseMovedValues({ tables }: Context, values: StoredValues): void {
  const remedy = `Make that change by itself, with "typeorm migration:generate", which carries the values over.`;
  const moved = values.relayouts.find(movesColumns);
  if (moved) throw new SchemaChangeError(`${moved.move.label} moves to other columns. ${remedy}`);
  const root = tables.find((each) =>
    values.discriminators.some((change) => change.existing === each && change.rewrites),
  );
  if (root) throw new SchemaChangeError(`The discriminator of ${root.entity.name} changes. ${remedy}`);
}

/** TypeORM's generator would drop such a column, which may hold anything. */
function refuseTakenColumns({ objects }: Context): void {
  for (const { object, state, live } of objects) {
    const { kind, name, table } = object.definition;
    if (kind !== 'column' || live || state === 'missing') continue;
    throw new SchemaChangeError(
      `${object.origin.entity.name} needs the column ${show(name)}, but ${show(table.name)} has one of that name ` +
        `without a record of this package. Rename it, or drop it if it is a guard column that has lost its comment.`,
    );
  }
}
