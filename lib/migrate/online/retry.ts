import { setTimeout } from 'node:timers/promises';
import type { OnlineSession } from '../../dialect/online';

const [FIRST_PAUSE_MS, LONGEST_PAUSE_MS] = [100, 3000];

/** Tries for as long as others are in the way. The pauses let the writers that queued behind an attempt catch up. */
export async function untilFree<T>(
  session: OnlineSession,
  attempt: () => Promise<T>,
  onBusy: () => Promise<void> | void = () => {},
): Promise<T> {
  for (let pause = FIRST_PAUSE_MS; ; pause = Math.min(pause * 2, LONGEST_PAUSE_MS)) {
    try {
      return await attempt();
    } catch (error) {
      if (session.faultOf(error) !== 'busy') throw error;
    }
    await onBusy();
    // At random, so as not to keep time with a job that runs at intervals.
    await setTimeout(pause * (1 + Math.random() / 2));
  }
}
