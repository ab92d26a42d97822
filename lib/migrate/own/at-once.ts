import { preflight } from '../preflight';
import type { OwnChange } from './own-change';

/** Adds the change to the migration that is being generated, in the phases of a `Migration` that concern it. */
export async function changeAtOnce(change: OwnChange): Promise<void> {
  const { context, values, columns } = change;
  const { model, ddl, runner, adapter } = context;
  const plan = change.plan();
  const editor = () => ddl.editor((sql, parameters) => runner.query(sql, parameters), adapter.planned());
  const coming = plan.untried.map(({ definition }) => definition);
  const restored = [...plan.dropped, ...plan.plain.map(({ from }) => from)];

  await context.execute({ up: ddl.hazards?.refusals(coming, () => true) ?? [], down: [] });
  await context.apply(values.upRefusals);
  if (!model.dialect.can.transactionalDdl)
    await context.apply(
      await preflight(context, plan.untried, { kept: [], rewrites: (each) => values.rewrites(each) }),
    );
  await context.execute(plan.before(await editor()));
  for (const { existing, names } of columns) for (const name of names) await existing.add(name, false);
  for (const { existing, move } of values.relayouts) {
    const type = move.to.pair && existing.old(move.to.pair.type);
    if (type) await context.applyMove(move, (each) => each.rewriteInPlace(type.name, context.typeOf(type)));
  }
  await context.execute(plan.after(await editor()));
  await context.execute({ up: [], down: plan.plain.flatMap(({ to }) => ddl.refuseDependents?.(to) ?? []) });
  await context.apply([], values.downRefusals);
  await context.execute({ up: [], down: ddl.hazards?.refusals(restored, () => true) ?? [] });
}
