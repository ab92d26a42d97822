import type { Definition, TableName } from '../../dialect/definitions';
import type { Fill } from '../../dialect/online';
import type { Move } from '../move';
import { type Direction, fillsGuards } from './direction';
import { unfinished } from './object-changes';
import { dropKeys, validateConstraints } from './key-steps';

type Guard = Definition<'column'>;

/** The trigger guards that may be wrong in the rows that exist. One that was generated alike is right already. */
export function guardsToFill(plan: Direction): Guard[] {
  const checks = plan.coming('check');
  return plan.wanted('column').filter((guard) => {
    const { old, state } = plan.changeOf(guard);
    if (guard.filled === undefined || (old?.kind === 'column' && old.generated === guard.filled)) return false;
    return state !== 'sound' || checks.some((check) => plan.isBuiltOn(check, [guard]));
  });
}

/** The update that gives the rows of a removed alias the main value. */
export function aliasFill({ context, online }: Direction, move: Move): Fill | undefined {
  const type = move.to.pair && context.existing(move.table)?.old(move.to.pair.type);
  const [update] = type ? move.rewriteInPlace(type.name, context.typeOf(type)) : [];
  return update && online.asFill(update);
}

/** The checks that read a guard. They come after the fill, so that no row fails one for being unfilled. */
export function guardChecks(plan: Direction): Definition<'check'>[] {
  const guards = plan.wanted('column');
  return plan.coming('check').filter((check) => plan.isBuiltOn(check, guards));
}

/** Adds the guard columns, their trigger and the checks that read no guard. From here on every write fills its guards. */
export function startGuarding(plan: Direction): void {
  const later = guardChecks(plan);
  const checks = plan.coming('check').filter((check) => !later.includes(check));
  const triggers = plan.coming('trigger').filter(fillsGuards);
  const columns = plan.coming('column');
  const rewritten = plan.moves.filter((move) => aliasFill(plan, move));
  for (const table of plan.tablesOf([...columns, ...triggers, ...checks])) {
    const swaps = plan.on(table, triggers).length > 0;
    const leaving = swaps ? plan.on(table, plan.going('column')) : [];
    const aliases = rewritten.filter((move) => plan.context.same(move.table, table));
    const narrows = leaving.length + aliases.length > 0;
    if (narrows) retireValues(plan, table, plan.on(table, checks), aliases, leaving);
    // The checks of a guard whose value changes would refuse what the new trigger writes.
    const outdated = plan.going('check').filter((check) => plan.isBuiltOn(check, [...leaving, ...columns]));
    const drop = swaps ? [...plan.going('trigger').filter(fillsGuards), ...outdated] : [];
    const create = [...columns, ...triggers, ...(narrows ? [] : checks)];
    const what = plan.on(table, [...columns, ...triggers]).length > 0 ? 'Guard' : 'Check';
    plan.alter(
      `${what} new writes to ${table.name}`,
      { table, drop: plan.on(table, drop), create: plan.on(table, create) },
      (each) => (each.kind === 'column' ? unfinished(each) : each),
    );
  }
}

/**
 * The new trigger does not know a target or an alias that goes. So first no row may have it, and no key may act on a
 * guard that nothing keeps any more: its cascade would delete a row that has moved on.
 */
function retireValues(
  plan: Direction,
  table: TableName,
  checks: readonly Definition<'check'>[],
  aliases: readonly Move[],
  leaving: readonly Guard[],
): void {
  const rewrite = (which: string): void => {
    for (const move of aliases) plan.add(`Replace ${which} of ${move.label}`, { fill: aliasFill(plan, move) });
  };
  rewrite('the removed aliases');
  plan.alter(`Check new writes to ${table.name}`, { table, create: checks });
  rewrite('the aliases written meanwhile');
  validateConstraints(plan, checks);
  dropKeys(
    plan,
    plan.going('foreignKey').filter((key) => plan.isBuiltOn(key, leaving)),
  );
}

/** One pass over each table. A row that breaks a constraint is left for the end, so that all the others are guarded. */
export function fillGuardColumns(plan: Direction): void {
  const all = guardsToFill(plan);
  const tables = plan.tablesOf(all);
  // Whatever else would stop the next run is listed with the rows that stop this one.
  const rest = plan.coming('check', 'foreignKey').filter((each) => !plan.isBuiltOn(each, all));
  for (const table of tables) {
    const guards = plan.on(table, all);
    const builtOn = <D extends Definition>(objects: D[]): D[] =>
      plan.on(table, objects).filter((each) => plan.isBuiltOn(each, guards));
    const [keys, ties] = [builtOn(plan.wanted('foreignKey')), builtOn(plan.wanted('check'))];
    plan.add(`Fill the guards of ${table.name}`, {
      skipIf: ties.map((check) => plan.online.isValid(check)).join(' AND '),
      fill: plan.online.fillGuards(guards, keys),
      refuse: plan.searchesFor([...keys, ...builtOn(plan.wanted('index')), ...rest]),
    });
  }
}
