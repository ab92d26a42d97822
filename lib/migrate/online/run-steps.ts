import type { OnlineSession, RowSearch } from '../../dialect/online';
import type { OnlineStep } from '../../dialect/online-step';
import { SchemaChangeError } from '../../errors';
import { show } from '../../model/wording';
import { fillRows } from './fill-rows';
import type { Progress } from './progress';
import { untilFree } from './retry';

/** Runs the steps of one migration on one connection, which is in no transaction. */
export class StepRunner {
  constructor(
    private readonly migration: string,
    private readonly session: OnlineSession,
    private readonly progress: Progress,
  ) {}

  async runAll(steps: readonly OnlineStep[]): Promise<void> {
    const { session, progress } = this;
    for (const [at, whole] of steps.entries()) {
      for (const step of await this.patiently(() => session.expand(whole))) {
        const { name, skipIf } = step;
        progress.start(`[${at + 1}/${steps.length}] ${name}`);
        try {
          const isDone = skipIf !== undefined && (await this.patiently(() => session.holds(skipIf)));
          if (!isDone) await this.run(step);
          progress.end(isDone ? 'done before' : undefined);
        } catch (error) {
          progress.end('failed');
          throw error;
        }
      }
    }
  }

  private async run(step: OnlineStep): Promise<void> {
    const { session, progress } = this;
    const { run, fill, refuse = [] } = step;
    if (!run && !fill) return this.refuseRows(step, refuse);
    try {
      if (run)
        await untilFree(
          session,
          () => session.run(step),
          () => this.tellBlocker(step),
        );
    } catch (error) {
      if (session.faultOf(error) === 'rows') await this.refuseRows(step, refuse);
      throw error;
    }
    if (!fill) return;
    const batches = await this.patiently(() => session.batches(fill));
    const unfilled = await fillRows(session, batches, progress);
    if (!unfilled) return;
    await this.refuseRows(step, refuse);
    // The application may have removed or corrected those rows since, as when it deletes a target and then its owners.
    const again = await fillRows(session, batches, progress);
    if (!again) return;
    const cause =
      again.cause instanceof Error ? `The database said: ${again.cause.message}` : 'Their target is missing.';
    await this.refuseRows(step, [
      { rows: batches.unfilled, message: `Rows of ${fill.table} cannot be filled. ${cause}` },
    ]);
  }

  private async tellBlocker(step: OnlineStep): Promise<void> {
    const id = await this.patiently(() => this.session.blocker(step));
    this.progress.tell(`waiting for ${id === undefined ? 'a lock' : `the transaction of process ${id}`}`);
  }

  private async refuseRows({ name, run, fill }: OnlineStep, searches: readonly RowSearch[]): Promise<void> {
    const lines: string[] = [];
    for (const { rows, message } of searches) {
      const { count, columns, samples } = await this.patiently(() => this.session.search(rows));
      if (count === 0) continue;
      const keys = samples.map((key) => tuple(key.map((part) => (/^\d+$/.test(part) ? part : show(part)))));
      const more = count > keys.length ? ` and ${count - keys.length} more` : '';
      lines.push(
        `${message} (${count} row${count === 1 ? '' : 's'})`,
        `  ${tuple(columns)}: ${keys.join(', ')}${more}`,
      );
      lines.push(`  ${rows};`);
    }
    if (lines.length === 0) return;
    const wayOn =
      'Correct or delete those rows, and run the migration again. It skips what is done, and what the earlier steps ' +
      'have added stays in force until then.';
    const stopped = `${this.migration} stopped at the step ${JSON.stringify(name)}.`;
    throw new SchemaChangeError([stopped, ...lines, ...((run ?? fill) ? [wayOn] : [])].join('\n'));
  }

  private patiently<T>(work: () => Promise<T>): Promise<T> {
    return untilFree(this.session, work);
  }
}

function tuple(parts: readonly string[]): string {
  return parts.length > 1 ? `(${parts.join(', ')})` : parts.join('');
}
