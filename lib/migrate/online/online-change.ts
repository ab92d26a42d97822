import type { TableName } from '../../dialect/definitions';
import type { OnlineDdl, TableFacts } from '../../dialect/online';
import type { OnlineStep } from '../../dialect/online-step';
import { SchemaChangeError } from '../../errors';
import { listOf } from '../../model/wording';
import type { Context } from '../context';
import type { OwnChange } from '../own/own-change';
import { refuseDependents } from '../plan';
import { Direction, fillsGuards } from './direction';
import { type ObjectChange, objectChanges, reversed } from './object-changes';
import { obstacles, renamedTypes } from './obstacles';
import { emptiness, planSteps, refuseLostRows, type Surroundings } from './plan-steps';
import { triggersToSpare } from './upkeep-steps';

export interface OnlineChange {
  readonly up: readonly OnlineStep[];
  readonly down: readonly OnlineStep[];
}

/** The change as steps that block no writer for long. Throws if there are none such. */
export async function onlineChange(change: OwnChange, online: OnlineDdl): Promise<OnlineChange> {
  const { context, values } = change;
  const changes = objectChanges(context);
  const moves = values.relayouts.map(({ move }) => move);
  const factsOf = await readFacts(context, online, changes);
  const up = new Direction(context, online, factsOf, changes, moves);
  const down = new Direction(
    context,
    online,
    factsOf,
    reversed(changes),
    moves.map((move) => move.reversed()),
  );

  const [first, ...others] = obstacles(change, up);
  if (first !== undefined) {
    const more = others.length > 0 ? ` ${others.length} more changes cannot either.` : '';
    throw new SchemaChangeError(`No migration was written, since a change cannot be made online. ${first}${more}`);
  }
  for (const live of context.schema.objects) {
    if (changes.some(({ old, now }) => old === live.definition && !now)) refuseDependents(live);
  }
  const columns = await columnSteps(change, online);
  const regenerated = down.coming('column').filter((column) => column.generated && down.changeOf(column).old);
  const isOnline = regenerated.length + renamedTypes(down).length === 0;
  return {
    up: planSteps(up, { first: columns.first, last: await leftoverSteps(context, changes) }),
    down: isOnline
      ? planSteps(down, { ...columns, first: [], spared: triggersToSpare(up).filter((each) => up.changeOf(each)?.old) })
      : await blockingSteps(change, down, columns),
  };
}

async function readFacts(
  context: Context,
  online: OnlineDdl,
  changes: readonly ObjectChange[],
): Promise<Direction['factsOf']> {
  const factsByTable = new Map<string, TableFacts>();
  for (const { old, now, state } of changes) {
    const table = (now ?? (state === 'missing' ? undefined : old))?.table;
    if (!table || factsByTable.has(context.keyOf(table))) continue;
    factsByTable.set(context.keyOf(table), await online.facts((sql) => context.runner.query(sql), table));
  }
  return (table) => factsByTable.get(context.keyOf(table)) ?? { partitioned: false, hasRows: false, key: [] };
}

/** Adds the missing columns as TypeORM would, and drops them on the way down. */
async function columnSteps({ context: { runner }, columns }: OwnChange, online: OnlineDdl): Promise<Surroundings> {
  const [first, last]: [OnlineStep[], OnlineStep[]] = [[], []];
  const hasColumns = ({ existing, names }: (typeof columns)[number]): string =>
    online.exists({ kind: 'column', table: existing.name, name: names[0] as string });
  for (const each of columns) {
    const { existing, names } = each;
    runner.clearSqlMemory();
    for (const name of names) await existing.add(name, false);
    const { upQueries, downQueries } = runner.getMemorySql();
    const step = (name: string, skipIf: string, queries: typeof upQueries): OnlineStep => ({
      name,
      skipIf,
      ...online.exclusively(
        [existing.name],
        queries.map(({ query }) => query),
      ),
    });
    first.push(step(`Add ${listOf(names)} to ${existing.name.name}`, hasColumns(each), upQueries));
    last.push(
      step(`Drop ${listOf(names)} from ${existing.name.name}`, `NOT ${hasColumns(each)}`, downQueries.toReversed()),
    );
  }
  const isOver = (table: TableName): string | undefined =>
    columns
      .filter(({ existing }) => existing.name.name === table.name && existing.name.schema === table.schema)
      .map((each) => `NOT ${hasColumns(each)}`)[0];
  return { first, last, isOver };
}

/** The functions of triggers whose table was dropped. */
async function leftoverSteps({ ddl, runner }: Context, changes: readonly ObjectChange[]): Promise<OnlineStep[]> {
  const editor = await ddl.editor((sql) => runner.query(sql), []);
  const run = editor.forget(changes.flatMap(({ old, now, state }) => (old && !now && state === 'missing' ? old : [])));
  return run.length > 0 ? [{ name: 'Drop what is left of former objects', run }] : [];
}

/** No column can be made a generated one in place. So this way down is the ordinary one, behind a step that says so. */
async function blockingSteps(change: OwnChange, plan: Direction, columns: Surroundings): Promise<OnlineStep[]> {
  const { context, online } = plan;
  const editor = await context.ddl.editor((sql) => context.runner.query(sql), []);
  const changed = plan.changes.filter(({ old, now, state }) => !old || !now || state !== 'sound');
  const objects = changed.flatMap(({ old, now }) => now ?? old ?? []);
  const rewritten = plan.tablesOf(plan.coming('column'));
  const targets = [...plan.wanted('foreignKey'), ...plan.going('foreignKey')]
    .filter((key) => objects.some(({ table }) => context.same(table, key.table)))
    .map(({ references }) => references);
  const [trigger] = plan.going('trigger').filter(fillsGuards);
  const skipIf = trigger && `NOT ${online.exists(trigger)}`;
  const aliases = plan.moves.flatMap((move) => {
    const type = move.to.pair && context.existing(move.table)?.old(move.to.pair.type);
    return type ? context.ddl.steps(move.rewriteInPlace(type.name, context.typeOf(type))) : [];
  });
  try {
    const ordinary = change.plan();
    const lost = ordinary.plain.flatMap(({ to }) => context.ddl.refuseDependents?.(to) ?? []);
    const run = [...lost, ...ordinary.after(editor).down, ...aliases, ...ordinary.before(editor).down];
    for (const table of rewritten) plan.steps.push({ ...emptiness(plan, table), skipIf });
    refuseLostRows(plan, columns.isOver);
    plan.add('Restore the former objects, which blocks their tables', {
      skipIf,
      ...online.exclusively([...plan.tablesOf(objects), ...targets], run),
    });
    return [...plan.steps, ...(columns.last ?? [])];
  } catch (error) {
    if (!(error instanceof SchemaChangeError)) throw error;
    return [{ name: 'Refuse to revert', refuse: [{ rows: 'SELECT 1', message: error.message }] }];
  }
}
