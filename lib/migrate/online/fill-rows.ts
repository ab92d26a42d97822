import type { Batches, KeyRange, OnlineSession, RowKey } from '../../dialect/online';
import type { Progress } from './progress';
import { untilFree } from './retry';

const [SMALLEST, FIRST, LARGEST] = [8, 1000, 10_000];
/** How long a batch should take. A writer of one of its rows waits for that long. */
const BATCH_MS = 100;

/** Rows that could not be filled. `cause` is the last error that one of them raised. */
export interface Unfilled {
  readonly cause?: unknown;
}

/** Goes through the table once. It leaves the rows that a constraint refuses, and says if there were any. */
export async function fillRows(
  session: OnlineSession,
  batches: Batches,
  progress: Progress,
): Promise<Unfilled | undefined> {
  let [size, done] = [FIRST, 0];
  let unfilled: Unfilled | undefined;
  const waiting = (): void => progress.tell('waiting for a transaction that holds a row');
  for (let after: RowKey | undefined; ;) {
    const { seen, due, last } = await untilFree(session, () => batches.page(after, size));
    if (!last) return unfilled;
    const started = Date.now();
    const filled = due === 0 ? 0 : await attempt(session, batches, { after, last });
    // Halving closes in on the row that is in the way.
    if (filled === undefined && seen > SMALLEST) {
      size = Math.ceil(seen / 2);
      continue;
    }
    const [asked, elapsed] = [size, Math.max(Date.now() - started, 1)];
    size = Math.round(Math.max(SMALLEST, Math.min(size * 2, LARGEST, (seen * BATCH_MS) / elapsed)));
    const left = (filled ?? 0) < due ? await untilFree(session, () => batches.due({ after, last })) : [];
    for (const { key, fit } of left) {
      try {
        if (fit) await untilFree(session, () => batches.fillOne(key), waiting);
        else unfilled ??= {};
      } catch (cause) {
        if (session.faultOf(cause) !== 'rows') throw cause;
        unfilled = { cause };
      }
    }
    progress.tellRows((done += seen), batches.estimate);
    if (seen < asked) return unfilled;
    after = last;
  }
}

/** The number of rows filled, or undefined if the batch took too long or a row was refused. */
async function attempt(session: OnlineSession, batches: Batches, range: KeyRange): Promise<number | undefined> {
  try {
    return await batches.fill(range);
  } catch (error) {
    if (session.faultOf(error) === undefined) throw error;
    return undefined;
  }
}
