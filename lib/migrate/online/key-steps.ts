import type { Definition } from '../../dialect/definitions';
import { type Direction, fillsGuards, followsOwners } from './direction';

/** Before the keys: without its index, a key makes each delete of a target read every owner. */
export function buildIndexes(plan: Direction): void {
  for (const index of plan.coming('unique', 'index')) {
    const { table, name } = index;
    const { partitioned } = plan.factsOf(table);
    if (partitioned && plan.changeOf(index).old) plan.alter(`Drop the damaged index ${name}`, { table, drop: [index] });
    const [build, attach] = plan.online.buildIndex(index, partitioned);
    plan.add(`Build the index ${name}`, { ...build, refuse: plan.searchesFor([index]) });
    if (attach) plan.add(`Attach the index ${name}`, attach);
  }
}

function actsForKeys(trigger: Definition<'trigger'>): boolean {
  return !fillsGuards(trigger) && !followsOwners(trigger);
}

/** The keys hold for new writes at once. The triggers of the targets come first, since SET NULL is one of them. */
export function addKeys(plan: Direction): void {
  const triggers = plan.coming('trigger').filter(actsForKeys);
  for (const table of plan.tablesOf(triggers))
    plan.alter(`Add the triggers of ${table.name}`, { table, create: plan.on(table, triggers) });
  for (const key of plan.coming('foreignKey')) {
    const { table, name } = key;
    const { old, state } = plan.changeOf(key);
    const { partitioned } = plan.factsOf(table);
    if (partitioned && old) plan.alter(`Drop the damaged foreign key ${name}`, { table, drop: [key] });
    plan.add(`Add the foreign key ${name}`, plan.online.addKey(key, partitioned, !!old && state !== 'invalid'));
  }
}

export function validateConstraints(plan: Direction, constraints: readonly Definition<'check' | 'foreignKey'>[]): void {
  for (const constraint of constraints) {
    const name = `Validate ${constraint.name}`;
    if (plan.steps.some((step) => step.name === name)) continue;
    const [scan, attach] = plan.online.validate(constraint, plan.factsOf(constraint.table).partitioned);
    plan.add(name, { ...scan, refuse: plan.searchesFor([constraint]) });
    if (attach) plan.add(`Attach the foreign key ${constraint.name}`, attach);
  }
}

/** A step for each key, so that none locks more than two tables. The trigger that clears its owners follows it. */
export function dropKeys(plan: Direction, keys: readonly Definition<'foreignKey'>[]): void {
  for (const key of keys) {
    const guards = plan.on(key.table, plan.going('column')).filter(({ name }) => key.columns.includes(name));
    const triggers = plan.on(key.references, plan.going('trigger')).filter(actsForKeys);
    const drop = [...triggers.filter((trigger) => plan.isBuiltOn(trigger, guards)), key];
    plan.alter(`Drop the foreign key ${key.name}`, { table: key.table, drop });
  }
}

/** Last, so that what an object guaranteed holds until its successor is valid. */
export function dropObsolete(plan: Direction): void {
  dropKeys(plan, plan.going('foreignKey'));
  const triggers = plan.going('trigger').filter(actsForKeys);
  for (const table of plan.tablesOf(triggers))
    plan.alter(`Drop the former triggers of ${table.name}`, { table, drop: plan.on(table, triggers) });
  const rest = (['trigger', 'check', 'index', 'unique', 'column'] as const).flatMap((kind): Definition[] =>
    plan.going(kind),
  );
  for (const table of plan.tablesOf(rest))
    plan.alter(`Drop what ${table.name} no longer needs`, { table, drop: plan.on(table, rest) });
}
