import type { Row } from '../model/types';

/** A statement that returns rows, as the driver takes it. */
export type Read = readonly [text: string, values: unknown[]];

/** The driver's own result and the milliseconds that it took, or the driver's error. */
export type Answer = { readonly result: { rows: Row[] }; readonly time: number } | { readonly error: unknown };

/**
 * Sends statements in one round trip. Those after one that fails may have no answer.
 * @param timed Whether each statement needs a time of its own, for which the server must answer each apart.
 */
export type Pipeline = (reads: readonly Read[], timed: boolean) => Promise<(Answer | undefined)[]>;
