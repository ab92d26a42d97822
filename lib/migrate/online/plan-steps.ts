import type { Definition, TableName } from '../../dialect/definitions';
import type { OnlineStep } from '../../dialect/online-step';
import { distinct } from '../../model/collections';
import { alike } from '../../schema/objects';
import type { Direction } from './direction';
import { fillGuardColumns, guardChecks, startGuarding } from './guard-steps';
import { addKeys, buildIndexes, dropObsolete, validateConstraints } from './key-steps';
import { unfinished } from './object-changes';
import { keepPairIndexes, pairIndexes } from './superseded';
import { startUpkeep, triggersToBackfill, triggersToSpare } from './upkeep-steps';

/** What a direction has beside the changes to our objects. */
export interface Surroundings {
  /** Add or drop the columns that the declarations ask for. */
  readonly first?: readonly OnlineStep[];
  readonly last?: readonly OnlineStep[];
  /** Holds once `last` has dropped a column of this table, which no search can read then. */
  readonly isOver?: (table: TableName) => string | undefined;
  /** Triggers that the other direction may have left passing over its fill. */
  readonly spared?: readonly Definition<'trigger'>[];
}

/** The steps of one direction, in the order that keeps every moment between two of them safe. */
export function planSteps(plan: Direction, { first = [], last = [], isOver, spared = [] }: Surroundings): OnlineStep[] {
  const { online } = plan;
  const [sparing, backfilled] = [triggersToSpare(plan), triggersToBackfill(plan)];
  const coming = plan.coming('trigger');

  refuseHazards(plan);
  refuseRewrites(plan);
  refuseLostRows(plan, isOver);
  plan.steps.push(...first);
  const staying = backfilled.filter((trigger) => !coming.includes(trigger));
  if (staying.length > 0) plan.add('Mark the counters as unfinished', online.record(staying.map(unfinished)));
  const fires = sparing.some((trigger) => plan.changeOf(trigger)?.state !== 'missing');
  if (fires) plan.add('Let counters and touches pass over the fill', online.spare(sparing, true));

  startGuarding(plan);
  buildIndexes(plan);
  addKeys(plan);
  fillGuardColumns(plan);
  const restored = [...(fires ? sparing : []), ...spared];
  if (restored.length > 0) plan.add('Restore counters and touches', online.spare(restored, false));
  const checks = guardChecks(plan);
  for (const table of plan.tablesOf(checks))
    plan.alter(`Check the guards of new writes to ${table.name}`, { table, create: plan.on(table, checks) });
  validateConstraints(plan, plan.coming('check', 'foreignKey'));
  // No check keeps rows from an arc's column that is no longer declared.
  if (plan.moves.some(({ to }) => !to.pair)) refuseLostRows(plan, isOver);
  startUpkeep(plan);
  keepPairIndexes(plan);
  dropObsolete(plan);
  plan.steps.push(...last);

  const restated = plan.changes.flatMap(({ old, now }) => (old && now && !alike(old.storage, now.storage) ? now : []));
  const records = distinct([
    ...plan.coming('column'),
    ...backfilled,
    ...restated,
    ...pairIndexes(plan.coming('index')),
  ]);
  if (records.length > 0) plan.add('Record the objects as finished', online.record(records));
  return plan.steps;
}

function refuseHazards(plan: Direction): void {
  const coming = plan.changes.flatMap(({ now, state }) => (now && state !== 'sound' ? now : []));
  const { hazards, refuseDependents } = plan.context.ddl;
  const lost = plan.going('column').flatMap((column) => refuseDependents?.(column) ?? []);
  const run = [...(hazards?.refusals(coming, () => true) ?? []), ...lost];
  if (run.length > 0) plan.add('Check how the tables are set up', { run });
}

/** The table was empty where the migration was generated, or it is the way down to generated guards. */
function refuseRewrites(plan: Direction): void {
  const columns = plan.coming('column').filter(({ generated }) => generated);
  for (const table of plan.tablesOf(columns)) {
    const skipIf = plan.on(table, columns).map((column) => plan.online.exists(column));
    plan.steps.push({ ...emptiness(plan, table), skipIf: skipIf.join(' AND ') });
  }
}

/** Stands before a step that blocks the table for as long as it takes to rewrite it. */
export function emptiness(plan: Direction, table: TableName): OnlineStep {
  const message =
    `A later step rewrites ${table.name}, which is not empty, and blocks all use of it meanwhile. Guards that a ` +
    `trigger fills need no rewrite. To accept it, delete this step from the migration.`;
  const rows = plan.withKeys(table, `SELECT 1 FROM ${plan.sql.table(table)} LIMIT 1`);
  return { name: `Check that ${table.name} is empty`, refuse: [{ rows, message }] };
}

export function refuseLostRows(plan: Direction, isOver?: Surroundings['isOver']): void {
  for (const move of plan.moves) {
    const refuse = move
      .refusals()
      .flatMap((step) =>
        'refuse' in step ? { rows: plan.withKeys(move.table, step.refuse), message: step.message } : [],
      );
    if (refuse.length > 0)
      plan.add(`Check that no row needs what ${move.label} loses`, { skipIf: isOver?.(move.table), refuse });
  }
}
