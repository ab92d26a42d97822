import { distinct } from '../../../model/collections';
import type { TableName } from '../../definitions';
import type { OnlineStep } from '../../online-step';
import { qualified } from '../postgres-text';

export const BLOCKS_ALL = 'ACCESS EXCLUSIVE';
export const BLOCKS_WRITES = 'SHARE ROW EXCLUSIVE';
/** Keeps out only VACUUM and other changes of the schema. */
export const BLOCKS_NOBODY = 'SHARE UPDATE EXCLUSIVE';

export function locksOn(tables: readonly (TableName | string)[], mode: string): NonNullable<OnlineStep['locks']> {
  const names = tables.map((table) => (typeof table === 'string' ? table : qualified(table)));
  return distinct(names).map((table) => ({ table, mode }));
}
