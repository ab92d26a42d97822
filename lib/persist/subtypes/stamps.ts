import { familyOf, type Level } from '../../model/subtypes/level';
import type { Column } from '../../model/types';

/** The version and update date columns in the level's own table. */
export function stampsIn({ entity, columns }: Level): Column[] {
  return columns.filter((column) => column === entity.versionColumn || column === entity.updateDateColumn);
}

/**
 * The tables outside the level's chain whose stamps must move when it writes to the tables of `written`: those of its
 * subtypes, and those of the other roles that inherit what is written.
 */
export function stampedBeyond(level: Level, written: readonly Level[] = []): Level[] {
  const top = level.overlapping ? (level.chain.find((table) => written.includes(table)) ?? level) : level;
  return familyOf(top).filter((table) => !level.chain.includes(table) && stampsIn(table).length > 0);
}
