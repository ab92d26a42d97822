import type { OnlineSession, RowSearch } from '../../dialect/online';
import type { OnlineStep } from '../../dialect/online-step';
import { fillRows } from './fill-rows';
import type { Progress } from './progress';
import { untilFree } from './retry';
import { describeRows, searchesAhead, type Stop, stopped } from './stops';

/** Runs the steps of one migration on one connection, which is in no transaction. */
export class StepRunner {
  constructor(
    private readonly migration: string,
    private readonly session: OnlineSession,
    private readonly progress: Progress,
  ) {}

  async runAll(steps: readonly OnlineStep[]): Promise<void> {
    const stops: Stop[] = [];
    for (const [at, whole] of steps.entries()) {
      // Until its guards are filled, a table gains an orphan with each target that is deleted.
      const [first] = stops;
      if (first && !(first.step.fill && whole.fill && whole.refuse)) break;
      for (const step of await this.patiently(() => this.session.expand(whole))) {
        const findings = await this.report(`[${at + 1}/${steps.length}] ${step.name}`, step, steps.slice(at + 1));
        if (findings.length === 0) continue;
        stops.push({ step, findings });
        break;
      }
    }
    if (stops.length > 0) throw stopped(this.migration, stops);
  }

  private async report(title: string, step: OnlineStep, later: readonly OnlineStep[]): Promise<string[]> {
    const { session, progress } = this;
    const { skipIf } = step;
    progress.start(title);
    try {
      const isDone = skipIf !== undefined && (await this.patiently(() => session.holds(skipIf)));
      const findings = isDone ? [] : await this.run(step, later);
      progress.end(isDone ? 'done before' : findings.length > 0 ? 'failed' : undefined);
      return findings;
    } catch (error) {
      progress.end('failed');
      throw error;
    }
  }

  /** Describes the rows that keep the step from being done, if there are any. */
  private async run(step: OnlineStep, later: readonly OnlineStep[]): Promise<string[]> {
    const { session, progress } = this;
    const { run, fill, refuse = [] } = step;
    if (!run && !fill) return this.find(refuse);
    try {
      if (run)
        await untilFree(
          session,
          () => session.run(step),
          () => this.tellBlocker(step),
        );
    } catch (error) {
      const findings = session.faultOf(error) === 'rows' ? await this.find(refuse) : [];
      if (findings.length === 0) throw error;
      return [...findings, ...(await this.find(searchesAhead(step, later)))];
    }
    if (!fill) return [];
    const batches = await this.patiently(() => session.batches(fill));
    if (!(await fillRows(session, batches, progress))) return [];
    const findings = await this.find(refuse);
    if (findings.length > 0) return findings;
    // The application may have removed or corrected those rows since, as when it deletes a target and then its owners.
    const again = await fillRows(session, batches, progress);
    if (!again) return [];
    const cause =
      again.cause instanceof Error ? `The database said: ${again.cause.message}` : 'Their target is missing.';
    return this.find([{ rows: batches.unfilled, message: `Rows of ${fill.table} cannot be filled. ${cause}` }]);
  }

  private async tellBlocker(step: OnlineStep): Promise<void> {
    const id = await this.patiently(() => this.session.blocker(step));
    this.progress.tell(`waiting for ${id === undefined ? 'a lock' : `the transaction of process ${id}`}`);
  }

  private async find(searches: readonly RowSearch[]): Promise<string[]> {
    const findings: string[] = [];
    for (const search of searches) {
      const found = await this.patiently(() => this.session.search(search.rows));
      if (found.count > 0) findings.push(describeRows(search, found));
    }
    return findings;
  }

  private patiently<T>(work: () => Promise<T>): Promise<T> {
    return untilFree(this.session, work);
  }
}
