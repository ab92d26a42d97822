import type { Definition } from '../../dialect/definitions';
import { alike } from '../../schema/objects';
import type { Direction } from './direction';

type Index = Definition<'index'>;

/** The indexes on a type and an id. Each is the first object of an association without constraints, and has its storage. */
export function pairIndexes(indexes: readonly Index[]): Index[] {
  return indexes.filter(({ storage, unique }) => storage?.pair && !unique);
}

/**
 * The program that is running knows no guards, and without this index would read the whole table for the owners of one
 * target. Only the user knows when it has stopped, so the index stays under a record that no generator acts on.
 */
export function keepPairIndexes(plan: Direction): void {
  const guarded = plan.changes.flatMap(({ now }) => (now?.storage && now.kind !== 'index' ? now : []));
  for (const index of pairIndexes(plan.going('index'))) {
    if (!plan.on(index.table, guarded).some(({ storage }) => alike(storage?.pair, index.storage?.pair))) continue;
    plan.keep(index);
    plan.add(`Keep the index ${index.name}, for you to drop once the old program has stopped`, {
      skipIf: `NOT ${plan.online.exists(index)}`,
      ...plan.online.record([{ ...index, storage: undefined, superseded: true }]),
    });
  }
}
