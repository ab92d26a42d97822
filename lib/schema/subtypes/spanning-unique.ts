import type { Deferrable } from '../../dialect/definitions';
import { discriminatorIn } from '../../model/rules/tables';
import { isInTable, type Level, levelStoring, valuesOf } from '../../model/subtypes/level';
import type { SpanningUnique } from '../../model/subtypes/own-constraints';
import { columnIn, keyNamesOf, storedName } from '../../model/subtypes/key-columns';
import type { Column } from '../../model/types';
import { joinedSelect } from '../../query/subtypes/from-sql';
import { rowMirror } from '../emulate/row-mirror';
import { makerFor, type ObjectMaker, type SchemaObject } from '../objects';
import { inWords, repeatedMessage } from '../rules/origins';
import { namesOf, tableOf } from '../tables';
import type { LevelSql } from './level-sql';
import { rulesPausedColumn } from './rules-paused-column';

/** A partial index where one table has all the columns and the discriminator; otherwise a key over mirror columns. */
export function spanningUniqueObjects(sql: LevelSql, level: Level, unique: SpanningUnique): SchemaObject[] {
  const { entity } = level;
  const { columns, givenName: name } = unique;
  const properties = columns.map(({ propertyPath }) => propertyPath);
  const message = repeatedMessage(inWords(entity.name), properties.map(inWords));
  const make = makerFor(sql.model, { entity, properties, name, rule: 'unique', message });
  const violations = duplicates(sql, level, columns);
  const holder = level.chain.find((each) =>
    columns.every((column) => isInTable(each, column) && hasColumn(each, column)),
  );
  if (holder && discriminatorIn(sql.model, holder) && !unique.deferrable) {
    const options = {
      name,
      columns: namesOf(columns.map((column) => columnIn(holder.entity, column))),
      unique: true,
      where: sql.isOneOf(valuesOf(level)),
      violations,
    };
    return [make.index(tableOf(holder.entity), `unique_${entity.tableName}`, options)];
  }
  const mirrors = new Map(
    columns
      .filter((column) => !isInTable(level, column))
      .map((column) => [column, mirrorOf(sql, make, level, column, columns)]),
  );
  const names = columns.map((column) => mirrors.get(column)?.[0].name ?? storedName(column));
  if (sql.ddl.rowTriggers && mirrors.size > 0) {
    const paused = rulesPausedColumn(sql.model, level);
    const options = { name, columns: names, unique: true, where: `${sql.column(paused.name)} IS NULL`, violations };
    return [paused, ...[...mirrors.values()].flat(), make.index(tableOf(entity), 'unique', options)];
  }
  const deferrable = unique.deferrable as Deferrable | undefined;
  return [
    ...[...mirrors.values()].flat(),
    make.unique(tableOf(entity), 'unique', { name, columns: names, deferrable, violations }),
  ];
}

function hasColumn({ entity }: Level, { databaseName }: Column): boolean {
  return entity.findColumnWithDatabaseName(databaseName) !== undefined;
}

/** Triggers keep it, since a foreign key would not follow a null. Each side locks the inherited row first. */
function mirrorOf(
  sql: LevelSql,
  make: ObjectMaker,
  level: Level,
  column: Column,
  constrained: readonly Column[],
): [SchemaObject, ...SchemaObject[]] {
  const holder = levelStoring(level, column);
  const name = column.databaseName;
  const [table, own, above] = [tableOf(level.entity), sql.table(level.entity), sql.table(holder.entity)];
  const original = `SELECT ${sql.column(name, 's')} FROM ${above} s WHERE ${sql.sameKey(holder.entity, 's', level.entity, own)}`;
  const mirror = make.column(table, name, {
    type: sql.ddl.columnType(column, tableOf(holder.entity)),
    onCreate: (created) => [{ run: `UPDATE ${own} SET ${sql.column(created)} = (${original})` }],
  });
  if (sql.ddl.rowTriggers) {
    const { key } = sql;
    const { onTable, onParent } = rowMirror(sql.ddl.rowTriggers, {
      ...{ table: own, parent: above, key: keyNamesOf(holder.entity), primaryKey: key, pointer: key, indexedKey: key },
      parentKey: (row) => key.map((each) => sql.column(each, row)),
      copies: [{ name: mirror.name, of: (row) => sql.column(name, row) }],
      ready: () => [],
    });
    const stem = `${name}_to_${level.entity.tableName}`;
    return [mirror, ...make.triggers(table, name, onTable), ...make.triggers(tableOf(holder.entity), stem, onParent)];
  }
  const copy = {
    table: above,
    where: sql.sameKey(holder.entity, above, level.entity, 'NEW'),
    from: sql.column(name),
    into: sql.column(mirror.name, 'NEW'),
    // A disjoint subtype's row is only ever inserted along with a write to its root.
    claim: !level.discriminator,
  };
  const beside = namesOf(constrained.filter((each) => isInTable(level, each)));
  const { refuseIf, canLock, isFiltered } = sql.mechanisms.policies;
  const isOwnRow = sql.sameKey(level.entity, own, holder.entity, 'NEW');
  const ownRow = `${own} WHERE ${isOwnRow}`;
  return [
    mirror,
    make.trigger(table, `copy_${name}`, {
      timing: 'BEFORE',
      events: ['INSERT', 'UPDATE'],
      // With the own columns too, so that an update of both tables does not pass through a mix of old and new values.
      updateOf: [...new Set([...sql.key, mirror.name, ...beside])],
      body: sql.mechanisms.copyFromParent(copy),
      underPolicies: {
        body: refuseIf(`${isFiltered(above)} AND NOT ${canLock(`${above} WHERE ${copy.where}`, 'SHARE')}`),
      },
    }),
    make.trigger(tableOf(holder.entity), `${name}_to_${level.entity.tableName}`, {
      timing: 'AFTER',
      events: ['UPDATE'],
      when: `${sql.column(name, 'OLD')} IS DISTINCT FROM ${sql.column(name, 'NEW')}`,
      body: `UPDATE ${own} SET ${sql.column(mirror.name)} = ${sql.column(name, 'NEW')} WHERE ${isOwnRow};`,
      underPolicies: {
        body: refuseIf(
          `${sql.mayHide(level, 'NEW', holder)} OR (${sql.exists(level, 'NEW', holder)} AND NOT ${canLock(ownRow)})`,
        ),
      },
    }),
  ];
}

function duplicates(sql: LevelSql, level: Level, columns: readonly Column[]): string {
  const names = columns.map(({ databaseName }) => databaseName);
  const wanted = new Set([...sql.rootKey, ...names]);
  const rows = `(${joinedSelect(sql.model, level.chain, (each) => namesOf(each.columns).filter((name) => wanted.has(name)))})`;
  const list = sql.list(names);
  const repeated = `SELECT ${list} FROM ${rows} d GROUP BY ${list} HAVING COUNT(*) > 1`;
  return sql.keysWhere(sql.root.entity, 'r', `(${list}) IN (${repeated})`, `${rows} r`);
}
