import { QueryFailedError, type QueryRunner, QueryRunnerAlreadyReleasedError } from 'typeorm';
import type { Answer, Pipeline, Read } from '../dialect/pipeline';
import { entryOf } from '../model/collections';
import type { Row } from '../model/types';
import type { Session } from './session';

/** TypeORM 0.3.20 declares the events of a query without their arguments. */
interface QueryEvents {
  broadcast(event: 'BeforeQuery' | 'AfterQuery', ...details: unknown[]): Promise<void>;
}

const stockByMethod = new WeakMap<object, boolean>();

/** The rows of statements that do not depend on each other: in one round trip if the driver can, or else in turn. */
export async function queryAll(session: Session, reads: readonly Read[]): Promise<Row[][]> {
  const { model, runner } = session;
  // A single one too: the promise that pg makes for TypeORM keeps its rows alive until a full collection.
  if (reads.length > 0 && model.dialect.pipeline && !runner.isReleased && queriesAsTypeorm(runner)) {
    const pipeline = model.dialect.pipeline((await runner.connect()) as object);
    if (pipeline) return queryTogether(session, pipeline, reads);
  }
  const results: Row[][] = [];
  for (const [text, values] of reads) results.push((await runner.query(text, values, true)).records as Row[]);
  return results;
}

/**
 * A library may replace `query`, say to set a tenant around each statement, and must not be passed by. It may have
 * patched the prototype before we were loaded, so TypeORM's own method is known by what it calls.
 */
function queriesAsTypeorm({ query }: { query: object }): boolean {
  return entryOf(stockByMethod, query, () => Function.prototype.toString.call(query).includes('.logQuerySlow('));
}

/** Tells the logger and the subscribers of each statement what the runner's `query` would. */
async function queryTogether({ model, runner }: Session, pipeline: Pipeline, reads: readonly Read[]): Promise<Row[][]> {
  const { logger, subscribers, driver } = model.dataSource;
  const slow = driver.options.maxQueryExecutionTime;
  const heard = subscribers.some((each) => 'beforeQuery' in each || 'afterQuery' in each);
  const events = heard ? (runner.broadcaster as QueryEvents) : undefined;

  for (const [at, read] of reads.entries()) {
    try {
      logger.logQuery(...read, runner);
      if (events) await events.broadcast('BeforeQuery', ...read);
    } catch (error) {
      for (const begun of reads.slice(0, at)) await tellFailed(events, begun, error);
      throw error;
    }
  }

  // The client of a runner that was released meanwhile may serve somebody else.
  if (runner.isReleased) throw new QueryRunnerAlreadyReleasedError();
  const answers = await pipeline(reads, heard || Boolean(slow));
  const results: Row[][] = [];
  let failure: QueryFailedError | undefined;
  for (const [at, read] of reads.entries()) {
    const answer = answers[at];
    if (answer && 'result' in answer) {
      const time = timeOf(runner, answer);
      if (slow && time > slow) logger.logQuerySlow(time, ...read, runner);
      if (events) await events.broadcast('AfterQuery', ...read, true, time, answer.result, undefined);
      results.push(answer.result.rows);
      continue;
    }
    if (answer) logger.logQueryError(answer.error as Error, ...read, runner);
    failure ??= new QueryFailedError(...read, answer?.error as Error);
    await tellFailed(events, read, answer?.error ?? failure.driverError);
  }
  if (failure) throw failure;
  return results;
}

/** Each `beforeQuery` gets its `afterQuery`, also that of a statement which another one's failure has kept from running. */
function tellFailed(events: QueryEvents | undefined, read: Read, error: unknown): Promise<void> | undefined {
  return events?.broadcast('AfterQuery', ...read, false, undefined, undefined, error);
}

/** TypeORM 0.3, whose runners have no `dataSource`, counts whole milliseconds. */
function timeOf(runner: QueryRunner, { time }: Extract<Answer, { time: number }>): number {
  return 'dataSource' in runner ? time : Math.round(time);
}
