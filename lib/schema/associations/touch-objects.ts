import type { EntityMetadata } from 'typeorm';
import type { OwnerColumns } from '../../dialect/upkeep';
import { distinct, groupBy } from '../../model/collections';
import type { Model } from '../../model/model';
import type { Level } from '../../model/subtypes/level';
import { filledLast, objectMaker, type SchemaObject, type TableName } from '../objects';
import { allOf, SchemaSql } from '../schema-sql';
import { LevelSql } from '../subtypes/level-sql';
import { namesOf, sameTable, tableOf } from '../tables';
import type { Kept } from './kept-columns';
import { originOf, type StoredAssociation } from './stored-association';
import { effectOn, goneTargets, ownerTriggers } from './upkeep-triggers';

/** The triggers of the `touch` option. */
export function touchObjects(model: Model, touched: readonly Kept[], counted: readonly Kept[]): SchemaObject[] {
  // A change to a counter or a touched column touches nothing, or rows that point at each other would loop for ever.
  const ignoredIn = (table: TableName): string[] =>
    distinct([...counted, ...touched].flatMap((kept) => (sameTable(kept.table, table) ? kept.column : [])));
  return [...groupBy(touched, ({ stored }) => stored)].flatMap(([stored, each]) =>
    triggersOf(model, stored, each, ignoredIn),
  );
}

function triggersOf(
  model: Model,
  stored: StoredAssociation,
  columns: readonly Kept[],
  ignoredIn: (table: TableName) => string[],
): SchemaObject[] {
  const { ddl } = model.dialect;
  const { association, table } = stored;
  const make = objectMaker(originOf(association, 'touch', `Notes in each ${association.path} when its rows change.`));
  const stem = `${association.path}_touch`;
  const { richTriggers } = model.dialect.can;
  const sql = new SchemaSql(model);
  // In a trigger, SQLite gives the table of an UPDATE no alias.
  const targetOf = (kept: Kept): string => (richTriggers ? 't' : sql.table(kept.table));
  const columnsOf = (entity: EntityMetadata): OwnerColumns => {
    const ignored = ignoredIn(tableOf(entity));
    const { columns: all } = model.hierarchies.levelOf(entity) ?? model.catalog.rootOf(entity);
    const written = all.filter(({ isVirtualProperty, asExpression }) => !isVirtualProperty && !asExpression);
    return { ignored, others: distinct(namesOf(written)).filter((name) => !ignored.includes(name)) };
  };
  const ownersOf = (kept: Kept, only?: string): string => {
    const { owners } = kept;
    const matches = owners.key.map(
      (key, at) => `${sql.column(owners.columns[at] as string, 'r')} = ${sql.column(key, targetOf(kept))}`,
    );
    return `FROM ${sql.table(table)} r WHERE ${allOf(...matches, owners.where('r'), only)}`;
  };
  const update = (kept: Kept, value: string, condition?: string, only?: string): string =>
    `UPDATE ${sql.table(kept.table)}${richTriggers ? ' AS t' : ''} SET ${sql.column(kept.column)} = ${value} ` +
    `WHERE ${allOf(condition, `EXISTS (SELECT 1 ${ownersOf(kept, only)})`)}`;

  const { updateDateColumn, createDateColumn } = association.owner;
  const changedAt = updateDateColumn ?? createDateColumn;
  const known = changedAt && model.hierarchies.storedIn(association.owner, changedAt) === association.owner;
  const backfill = columns.map((kept) => {
    const latest = known ? `(SELECT max(${sql.column(changedAt, 'r')}) ${ownersOf(kept)})` : ddl.upkeep.now;
    return { run: update(kept, latest, sql.noneSet([kept.property], targetOf(kept))) };
  });
  // A subtype also changes when its supertypes' rows do.
  const level = model.hierarchies.levelOf(association.owner);
  const supertypes = level?.chain.slice(0, -1) ?? [];
  const verify = (own: Level, above: Level, changed: string): string => {
    const { refuseIf, canLock } = sql.mechanisms.policies;
    const missed = columns.map(({ table: target, owners }) => {
      const rows = `${sql.table(target)} t WHERE (${sql.list(owners.key, 't')}) = (${sql.list(owners.columns, 'r')})`;
      const pointing = allOf(changed, sql.allSet(owners.columns, 'r'), owners.where('r'));
      return `EXISTS (SELECT FROM ${sql.table(table)} r WHERE ${pointing} AND NOT ${canLock(rows)})`;
    });
    return refuseIf([new LevelSql(model, own).mayHide(own, 'NEW', above), ...missed].join(' OR '));
  };
  const inherited = supertypes.map((above) => {
    const { entity } = above;
    const changed = sql.sameKey(association.owner, 'r', entity, 'NEW');
    return make.trigger(tableOf(entity), stem, {
      timing: 'AFTER',
      events: ['UPDATE'],
      when: ddl.upkeep.changed(columnsOf(entity)),
      effects: columns.map((kept) => effectOn(kept.table)),
      underPolicies: richTriggers && level ? { body: verify(level, above, changed) } : undefined,
      body: columns.map((kept) => `${update(kept, ddl.upkeep.now, undefined, changed)};`).join(' '),
    });
  });
  const triggers = [
    ...inherited,
    ...ownerTriggers(model, make, stem, columns, (event) =>
      ddl.upkeep.touch(event, columns, columnsOf(association.owner)),
    ),
  ];
  if (!richTriggers) return filledLast(triggers, backfill);
  return [
    ...goneTargets(model, make, columns),
    ...triggers,
    make.trigger(table, `${stem}_truncate`, {
      timing: 'BEFORE',
      events: ['TRUNCATE'],
      body: columns.map((kept) => `${update(kept, ddl.upkeep.now)};`).join(' '),
      onCreate: backfill,
    }),
  ];
}
