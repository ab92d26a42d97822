import type { Storage } from '../../dialect/definitions';
import { type Level, valuesOf } from '../../model/subtypes/level';
import type { Column } from '../../model/types';
import { keyNamesOf } from '../../model/subtypes/key-columns';
import { listOf, show } from '../../model/wording';
import { makerFor, type ObjectMaker, type SchemaObject, withStorage } from '../objects';
import { inWords } from '../rules/origins';
import { namesOf, tableOf } from '../tables';
import { discriminatorStorage } from './discriminator-storage';
import type { LevelSql } from './level-sql';
import { wholenessObjects } from './wholeness-objects';

/** What makes the rows of one level, and those that its discriminator calls for, one entity. */
export function disjointObjects(sql: LevelSql, level: Level): SchemaObject[] {
  const { entity, parent, children } = level;
  const { databaseName, propertyPath } = level.discriminator as Column;
  const values = valuesOf(level);
  const message = `The ${inWords(propertyPath)} of the ${inWords(entity.name)} must be ${listOf(values.map(show), 'or')}.`;
  const make = makerFor(sql.model, {
    entity,
    properties: [propertyPath],
    rule: parent ? 'wrong-subtype' : 'unknown-subtype',
    message,
  });
  const table = tableOf(entity);
  const unknown = sql.keysWhere(level.entity, 'r', `NOT (${sql.isOneOf(values, 'r')})`);
  // In a subtype's table the foreign key's query finds the rows of another subtype.
  const check = make.check(table, 'subtypes', {
    expression: sql.isOneOf(values),
    violations: parent ? undefined : unknown,
  });
  return [
    parent ? check : withStorage(check, discriminatorStorage(level) as Storage),
    ...(children.length > 0 ? [make.unique(table, 'subtype_key', { columns: [...sql.key, databaseName] })] : []),
    ...(parent
      ? [
          ...supertypeObjects(sql, level, parent),
          ...wholenessObjects(sql, level),
          ...cascadeCheck(sql, level, make, message),
        ]
      : []),
  ];
}

function supertypeObjects(sql: LevelSql, level: Level, parent: Level): SchemaObject[] {
  const { entity, value } = level;
  const { root, ddl, model } = sql;
  const column = level.discriminator as Column;
  const name = column.databaseName;
  const make = missingSupertypeMaker(sql, level, parent);
  const own = sql.table(level.entity);
  const others = valuesOf(level).filter((each) => each !== value);
  const stored = `(SELECT ${sql.column(name, 's')} FROM ${sql.table(root.entity)} s WHERE ${sql.sameKey(root.entity, 's', entity, own)})`;
  const fill = `UPDATE ${own} SET ${sql.column(name)} = ${stored} WHERE ${sql.exists(root, own, level, sql.isOneOf(others, 's'))}`;
  const tied = [
    sql.exists(root, 'r', level, sql.isOneOf(valuesOf(level), 's')),
    ...(parent === root ? [] : [sql.exists(parent, 'r', level)]),
  ];
  return [
    make.column(tableOf(entity), name, {
      name,
      type: ddl.columnType(column, tableOf(root.entity)),
      default: value === undefined ? undefined : model.dialect.literal(value),
      notNull: true,
      // The default has filled in the level's own value.
      onCreate: others.length === 0 ? [] : [{ run: fill }],
    }),
    supertypeKey(sql, level, parent, `NOT (${tied.join(' AND ')})`),
  ];
}

/** Where a cascade meets no check, a trigger on the root refuses a discriminator that the subtype's row contradicts. */
function cascadeCheck(sql: LevelSql, level: Level, make: ObjectMaker, message: string): SchemaObject[] {
  const { ddl, root, model } = sql;
  if (model.dialect.can.cascadesFireTriggers || !ddl.rowTriggers) return [];
  const values = valuesOf(level);
  return [
    make.trigger(tableOf(root.entity), `stays_${level.entity.tableName}`, {
      timing: 'AFTER',
      events: ['UPDATE'],
      when: `${sql.isOneOf(values, 'OLD')} AND NOT (${sql.isOneOf(values, 'NEW')})`,
      body: ddl.rowTriggers.failIf(sql.exists(level, 'NEW', root), message),
    }),
  ];
}

function missingSupertypeMaker({ model }: LevelSql, { entity, discriminator }: Level, parent: Level): ObjectMaker {
  const message = `The ${inWords(entity.name)} has no matching ${inWords(parent.entity.name)}.`;
  const properties = discriminator ? [discriminator.propertyPath] : [];
  return makerFor(model, { entity, properties, rule: 'missing-supertype', message });
}

/** The foreign key to the supertype, over the discriminator too if there is one. Rows `r` that are `untied` break it. */
export function supertypeKey(sql: LevelSql, level: Level, parent: Level, untied: string): SchemaObject {
  const kind = namesOf(level.discriminator ? [level.discriminator] : []);
  return missingSupertypeMaker(sql, level, parent).foreignKey(tableOf(level.entity), 'supertype', {
    columns: [...sql.key, ...kind],
    references: tableOf(parent.entity),
    key: [...keyNamesOf(parent.entity), ...kind],
    onDelete: 'CASCADE',
    onUpdate: 'CASCADE',
    violations: sql.keysWhere(level.entity, 'r', untied),
  });
}
