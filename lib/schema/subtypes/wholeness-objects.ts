import { LEAVING } from '../../dialect/subtype-dialect';
import { type Level, valuesOf } from '../../model/subtypes/level';
import type { Column } from '../../model/types';
import { makerFor, type ObjectMaker, type SchemaObject } from '../objects';
import { goneKeys } from '../privileged';
import { inWords } from '../rules/origins';
import { tableOf } from '../tables';
import type { LevelSql } from './level-sql';

interface Part {
  readonly sql: LevelSql;
  readonly level: Level;
  readonly make: ObjectMaker;
  readonly message: string;
  /** The name of the discriminator. */
  readonly kind: string;
  /** Absent for an abstract level. The foreign keys of the lowest row call for all those above it. */
  readonly violations?: string;
}

/** A root row cannot be left without the subtype row that it calls for. */
export function wholenessObjects(sql: LevelSql, level: Level): SchemaObject[] {
  const { entity, value } = level;
  const { root, model } = sql;
  const { databaseName: kind, propertyPath } = level.discriminator as Column;
  const message = `The ${inWords(root.entity.name)} lacks its ${inWords(entity.name)} part.`;
  const make = makerFor(sql.model, { entity, properties: [propertyPath], rule: 'missing-subtype', message });
  const violations =
    value === undefined
      ? undefined
      : sql.keysWhere(root.entity, 'r', `${sql.isOneOf([value], 'r')} AND NOT ${sql.exists(level, 'r', root)}`);
  const { richTriggers, deferredKeys } = model.dialect.can;
  const objectsOf = richTriggers ? byDeferredTriggers : deferredKeys ? byDeferredKey : onDeleteOnly;
  return objectsOf({ sql, level, make, message, kind, violations });
}

function rootOfOld({ sql, level, kind }: Part): string {
  const base = sql.table(sql.root.entity);
  return `${sql.sameKey(sql.root.entity, base, level.entity, 'OLD')} AND ${sql.column(kind, base)} = ${sql.column(kind, 'OLD')}`;
}

function byDeferredTriggers(part: Part): SchemaObject[] {
  const { sql, level, make, message, kind, violations } = part;
  const { root, rootKey: key } = sql;
  const { entity, value } = level;
  const [table, base] = [tableOf(entity), sql.table(root.entity)];
  const { refuseIf, isFiltered, isGone, noteGone } = sql.mechanisms.policies;
  const rootIsHidden = (row: string, of: Level) =>
    `${isFiltered(base)} AND NOT ${sql.exists(root, row, of)} AND NOT ${isGone(base, key, [sql.list(of.entity.primaryColumns, row)])}`;
  const deleteRoot = `DELETE FROM ${base} WHERE ${rootOfOld(part)};`;
  const rootStays = `EXISTS (SELECT FROM ${base} WHERE ${rootOfOld(part)}) OR ${rootIsHidden('OLD', level)}`;
  const objects = [
    goneKeys(sql, make, tableOf(root.entity), key),
    // Where one statement deletes a subtype's row and then its root, the trigger below fires before the one above.
    make.trigger(tableOf(root.entity), 'leaving', {
      ...noteGone(key),
      ...({ timing: 'BEFORE', events: ['DELETE'], updateOf: undefined, early: undefined } as const),
    }),
    make.trigger(table, 'delete_whole', {
      timing: 'AFTER',
      events: ['DELETE'],
      body: deleteRoot,
      underPolicies: { body: `${deleteRoot} ${refuseIf(rootStays)}` },
    }),
    make.trigger(table, 'truncate_whole', {
      timing: 'AFTER',
      events: ['TRUNCATE'],
      body: `DELETE FROM ${base} WHERE ${sql.isOneOf(valuesOf(level))};`,
    }),
  ];
  if (value === undefined) return objects;
  const { raise } = sql.mechanisms;
  const demand = (row: string, of: Level) =>
    `IF NOT ${sql.exists(level, row, of)} THEN IF ${sql.exists(root, row, of, sql.isOneOf([value], 's'))} ` +
    `THEN ${raise(message, 'foreignKey')} END IF; END IF;`;
  const verify = (row: string, of: Level) => ({
    body: refuseIf(`NOT ${sql.exists(level, row, of)} AND ${rootIsHidden(row, of)}`),
  });
  const deferred = { timing: 'AFTER', deferrable: 'INITIALLY DEFERRED' } as const;
  return [
    ...objects,
    make.trigger(tableOf(root.entity), `has_${entity.tableName}`, {
      ...deferred,
      events: ['INSERT', 'UPDATE'],
      updateOf: [...key, kind],
      when: sql.isOneOf([value], 'NEW'),
      body: demand('NEW', root),
      underPolicies: verify('NEW', root),
      violations,
      validate: true,
    }),
    make.trigger(table, 'keeps_key', {
      ...deferred,
      events: ['UPDATE'],
      when: `NOT (${sql.same(sql.key, 'OLD', 'NEW')})`,
      body: demand('OLD', level),
      underPolicies: verify('OLD', level),
    }),
  ];
}

/**
 * The root refers back to the subtype row, over a column that has the key only for that subtype. While an entity
 * changes its subtype the column matches no row, so nothing cascades, and nothing can be committed either.
 */
function byDeferredKey({ sql, level, make, violations }: Part): SchemaObject[] {
  const { root, ddl, key } = sql;
  const { entity, value } = level;
  if (value === undefined) return [];
  const base = tableOf(root.entity);
  const [first, ...rest] = sql.rootKey as [string, ...string[]];
  const held = `CASE WHEN ${sql.column(LEAVING)} IS NULL THEN ${sql.column(first)} ELSE zeroblob(0) END`;
  const pointer = make.column(base, `${entity.tableName}_row`, {
    type: ddl.columnType(entity.primaryColumns[0] as Column, base),
    generated: `CASE WHEN ${sql.isOneOf([value])} THEN ${held} END`,
    virtual: true,
  });
  const columns = [pointer.name, ...rest];
  return [
    make.column(base, LEAVING, { name: LEAVING, type: 'boolean' }),
    pointer,
    make.index(base, `has_${entity.tableName}_idx`, { columns, where: `${sql.column(pointer.name)} IS NOT NULL` }),
    make.foreignKey(base, `has_${entity.tableName}`, {
      ...{ columns, references: tableOf(entity), key },
      ...({ onDelete: 'CASCADE', deferrable: 'INITIALLY DEFERRED' } as const),
      violations,
    }),
  ];
}

/** Where nothing can wait for commit, a root row can be inserted alone. Deleting a subtype's row still deletes its root. */
function onDeleteOnly(part: Part): SchemaObject[] {
  const { sql, level, make, kind, violations } = part;
  const { write, stays } = sql.rowTriggers;
  const table = tableOf(level.entity);
  const premises = [`@${LEAVING} IS NULL`, ...stays(table.name, [...sql.key, kind])];
  const remedy = `Or declare that relation on ${sql.root.entity.name}.`;
  return [
    make.trigger(table, 'delete_whole', {
      timing: 'AFTER',
      events: ['DELETE'],
      body: write(`DELETE FROM ${sql.table(sql.root.entity)}`, rootOfOld(part), premises),
      effects: [{ table: tableOf(sql.root.entity), exempt: [kind], remedy }],
      violations,
      validate: true,
    }),
  ];
}
