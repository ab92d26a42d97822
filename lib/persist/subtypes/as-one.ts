import { RULES_PAUSED } from '../../dialect/subtype-dialect';
import type { Model } from '../../model/model';
import type { Level } from '../../model/subtypes/level';
import { tableSql } from '../../query/subtypes/from-sql';
import { tableKey, tableOf } from '../../schema/tables';
import { wantedObjects } from '../../schema/wanted';
import type { KeyedRows } from './keys';
import type { WriteSession } from './write-session';

/**
 * Runs writes to these tables of some entities so that rules see only their outcome. Where one statement cannot make
 * them all, the rows are held: the rules over their inherited values wait until they are let go, root first.
 */
export async function asOne<T>(
  session: WriteSession,
  tables: readonly Level[],
  { where, parameters }: KeyedRows,
  write: () => Promise<T>,
): Promise<T> {
  const paused = tables.length > 1 ? tables.filter((table) => pausesRules(session.model, table)) : [];
  paused.sort((one, other) => one.chain.length - other.chain.length);
  const mark = async (value: string): Promise<void> => {
    for (const table of paused) {
      const update = `UPDATE ${tableSql(session.model, table)} SET ${session.quote(RULES_PAUSED)} = ${value}`;
      await session.run(`${update} WHERE ${where(table)}`, parameters);
    }
  };
  await mark('TRUE');
  const result = await write();
  await mark('NULL');
  return result;
}

function pausesRules(model: Model, { entity }: Level): boolean {
  if (model.dialect.can.richTriggers) return false;
  const table = tableKey(tableOf(entity));
  return wantedObjects(model).some(
    ({ name, definition }) => name === RULES_PAUSED && tableKey(definition.table) === table,
  );
}
