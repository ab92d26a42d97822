import type { Definition } from '../../dialect/definitions';
import { type Direction, followsOwners } from './direction';
import { aliasFill, guardsToFill } from './guard-steps';
import { unfinished } from './object-changes';

type Trigger = Definition<'trigger'>;

/** The triggers whose counters or touched columns have to be brought up to date, as they say in `onCreate`. */
export function triggersToBackfill(plan: Direction): Trigger[] {
  const [coming, guards] = [plan.coming('trigger'), guardsToFill(plan)];
  return plan
    .wanted('trigger')
    .filter(({ onCreate }) => onCreate)
    .filter((each) => coming.includes(each) || plan.isBuiltOn(each, [...coming, ...guards]));
}

/** The triggers that a fill would fire, whether they are the old ones or, on a second run, the new. */
export function triggersToSpare(plan: Direction): Trigger[] {
  const { context, online, changes, moves } = plan;
  const filled = [...guardsToFill(plan), ...moves.filter((move) => aliasFill(plan, move))];
  return changes
    .flatMap(({ old, now }) => now ?? old ?? [])
    .filter((each): each is Trigger => each.kind === 'trigger' && online.followsAnyUpdate(each))
    .filter((trigger) => filled.some(({ table }) => context.same(table, trigger.table)));
}

/** The triggers come first. Each writer then adds to a count that is either right already or still to be corrected. */
export function startUpkeep(plan: Direction): void {
  const [coming, going] = [plan.coming('trigger').filter(followsOwners), plan.going('trigger').filter(followsOwners)];
  const backfilled = triggersToBackfill(plan);
  for (const table of plan.tablesOf([...coming, ...going])) {
    const create = plan.on(table, coming);
    plan.alter(
      `${create.length > 0 ? 'Keep' : 'Stop keeping'} counters and touched columns for ${table.name}`,
      { table, drop: plan.on(table, going), create },
      (each) => (backfilled.includes(each as Trigger) ? unfinished(each) : each),
    );
  }
  // Several associations may share a counter.
  const fills = backfilled.flatMap(({ onCreate = [] }) => onCreate.flatMap((step) => plan.online.asFill(step) ?? []));
  for (const fill of new Map(fills.map((each) => [JSON.stringify(each), each])).values()) {
    const column = fill.set.slice(0, fill.set.indexOf(' = '));
    plan.add(`Fill ${fill.table}.${column}`.replaceAll('"', ''), { fill });
  }
}
