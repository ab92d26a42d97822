import type { EntityMetadata } from 'typeorm';
import type { Model } from '../../model/model';
import { columnIn } from '../../model/subtypes/key-columns';
import type { Column } from '../../model/types';
import type { Level } from '../../model/subtypes/level';
import type { FormerJunction } from '../../model/subtypes/share-inherited';
import type { Origin } from '../../schema/objects';
import type { Change } from '../adapter';
import type { Context } from '../context';
import { namesOf, tableOf } from '../../schema/tables';
import { LevelSql } from '../../schema/subtypes/level-sql';

/** The former junctions of a level, less those whose table an entity has. */
function formerJunctionsOf({ dataSource }: Model, level: Level): FormerJunction[] {
  return level.formerJunctions.filter(
    ({ former }) => !dataSource.entityMetadatas.some(({ tablePath }) => tablePath === former.tablePath),
  );
}

/**
 * Empties each former junction into the shared one. The table stays, since older code reads it, but loses its foreign
 * keys. Those tell that the move is due even where the table is empty, as a migration runs on other databases.
 */
export async function retireFormerJunctions(context: Context): Promise<void> {
  const { model, ddl, adapter, runner } = context;
  for (const level of model.hierarchies.levels) {
    for (const each of formerJunctionsOf(model, level)) {
      const { former, junction } = each;
      if (!former.synchronize || !junction.synchronize) continue;
      const table = await adapter.loadTable(former.tablePath);
      if (!table || !former.columns.every(({ databaseName }) => table.findColumnByName(databaseName))) continue;
      const anyRow = `SELECT 1 FROM ${ddl.table(tableOf(former))} LIMIT 1`;
      const keys = table.foreignKeys.toSorted((one, other) => (String(one.name) < String(other.name) ? -1 : 1));
      if (keys.length > 0) await runner.dropForeignKeys(table, keys);
      else if (((await runner.query(anyRow)) as unknown[]).length === 0) continue;
      await context.execute(moveLinks(model, level, each));
    }
  }
}

/** Moves the links into the junction that the hierarchy shares. `down` copies all of the subtype's links back. */
function moveLinks(model: Model, level: Level, { former, junction, relation }: FormerJunction): Change {
  const sql = new LevelSql(model, level);
  const columnsOf = (each: EntityMetadata): string[] => namesOf([...each.ownerColumns, ...each.inverseColumns]);
  const copy = (from: EntityMetadata, to: EntityMetadata, owner: EntityMetadata): string => {
    const [given, wanted] = [columnsOf(from), columnsOf(to)];
    const same = wanted.map((name, at) => `${sql.column(name, 's')} = ${sql.column(given[at] as string, 'j')}`);
    return (
      `INSERT INTO ${sql.table(to)} (${sql.list(wanted)}) ` +
      `SELECT ${sql.list(given, 'j')} FROM ${sql.table(from)} j ` +
      `WHERE EXISTS (SELECT 1 FROM ${sql.table(owner)} s WHERE ${joins(sql, from.ownerColumns, owner)}) ` +
      `AND EXISTS (SELECT 1 FROM ${sql.table(relation.inverseEntityMetadata)} s WHERE ${joins(sql, from.inverseColumns, relation.inverseEntityMetadata)}) ` +
      `AND NOT EXISTS (SELECT 1 FROM ${sql.table(to)} s WHERE ${same.join(' AND ')})`
    );
  };
  // Without foreign keys, the former junction may hold links of any class that has the relation.
  return {
    up: [copy(former, junction, relation.entityMetadata), `DELETE FROM ${sql.table(former)}`],
    down: [copy(junction, former, level.entity)],
  };
}

/** For each former junction, a query for the entities that still have links in it. It `needs` that table. */
export function strandedLinks(model: Model): { origin: Origin; violations: string; needs: string[] }[] {
  return model.hierarchies.levels.flatMap((level) =>
    formerJunctionsOf(model, level).map(({ former, junction, relation }) => {
      const sql = new LevelSql(model, level);
      const message = `Its links in ${former.tableName} are not read. Generate a migration, which moves them to ${junction.tableName}.`;
      const links = `SELECT 1 FROM ${sql.table(former)} j WHERE ${joins(sql, former.ownerColumns, relation.entityMetadata)}`;
      return {
        origin: {
          entity: relation.entityMetadata,
          properties: [relation.propertyPath],
          rule: 'stranded-link',
          message,
        },
        violations: `SELECT ${sql.selectKey(relation.entityMetadata, 's')} FROM ${sql.table(relation.entityMetadata)} s WHERE EXISTS (${links})`,
        needs: [former.tableName],
      };
    }),
  );
}

/** The junction row "j" points at the row "s" of `table` by these columns. */
function joins(sql: LevelSql, columns: EntityMetadata['ownerColumns'], table: EntityMetadata): string {
  return columns
    .map(
      ({ databaseName, referencedColumn }) =>
        `${sql.column(databaseName, 'j')} = ${sql.column(columnIn(table, referencedColumn as Column), 's')}`,
    )
    .join(' AND ');
}
