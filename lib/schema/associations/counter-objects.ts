import type { Counter } from '../../dialect/upkeep';
import { groupBy } from '../../model/collections';
import type { Model } from '../../model/model';
import type { Column } from '../../model/types';
import { filledLast, objectMaker, type ObjectMaker, type SchemaObject } from '../objects';
import { SchemaSql } from '../schema-sql';
import { tableOf } from '../tables';
import { isMiscounted, type Kept, placeOf } from './kept-columns';
import { originOf, type StoredAssociation } from './stored-association';
import { effectOn, goneTargets, ownerTriggers } from './upkeep-triggers';

/** The triggers of the `counter` option. */
export function counterObjects(model: Model, counted: readonly Kept[]): SchemaObject[] {
  const countedByPlace = groupBy(counted, placeOf);
  const counters = counted.map((kept): Kept & Counter => {
    const sharing = countedByPlace.get(placeOf(kept)) ?? [];
    const recounts = sharing.some(
      ({ softDeletedIn, target }) =>
        softDeletedIn ?? (target.association.onUpdate === 'CASCADE' && model.dialect.can.cascadesFireTriggers),
    );
    const dependsOn = sharing.flatMap(({ softDeletedIn }) => (softDeletedIn ? [tableOf(softDeletedIn)] : []));
    return { ...kept, allOwners: sharing.map(({ owners }) => owners), recounts, dependsOn };
  });
  return [...groupBy(counters, ({ stored }) => stored)].flatMap(([stored, each]) => triggersOf(model, stored, each));
}

function triggersOf(model: Model, stored: StoredAssociation, counters: readonly (Kept & Counter)[]): SchemaObject[] {
  const { ddl } = model.dialect;
  const { association, table } = stored;
  const make = objectMaker(originOf(association, 'counter', `Counts the rows of each ${association.path}.`));
  const stem = `${association.path}_count`;
  const sql = new SchemaSql(model);
  const triggers = [
    ...ownerTriggers(model, make, stem, counters, (event) => ddl.upkeep.count(event, counters)),
    ...counters.flatMap((counter) => indirectChanges(model, make, counter)),
  ];
  const backfill = counters.map(({ table: place, column, allOwners }) => {
    const total = ddl.upkeep.total(allOwners);
    const stale = isMiscounted(sql, column, total);
    return { run: `UPDATE ${sql.table(place)} AS t SET ${sql.column(column)} = ${total} WHERE ${stale}` };
  });
  if (!model.dialect.can.richTriggers) return filledLast(triggers, backfill);
  const emptied = (counter: Counter): string =>
    ddl.upkeep.truncated?.(counter) ?? ddl.upkeep.recount(counter, `${sql.column(counter.column, 't')} <> 0`);
  // It is created last, when the others already keep writers out, and again whenever one of them is.
  const last = make.trigger(table, `${stem}_truncate`, {
    timing: 'AFTER',
    events: ['TRUNCATE'],
    body: counters.map(emptied).join(' '),
    renewedWith: triggers.map(({ name }) => name),
    onCreate: backfill,
  });
  return [...goneTargets(model, make, counters), ...triggers, last];
}

/** Counting anew needs every owner in sight, and the one target. */
function softDeleteUnderPolicies(sql: SchemaSql, counter: Counter, isOwner: string): { body: string } | undefined {
  if (!sql.model.dialect.can.richTriggers) return undefined;
  const { table, owners, allOwners, dependsOn } = counter;
  const { refuseIf, canLock, isFiltered } = sql.mechanisms.policies;
  const filtered = [...allOwners.map((each) => each.table), ...dependsOn].map((each) => isFiltered(sql.table(each)));
  const target = `${sql.table(table)} t WHERE (${sql.list(owners.key, 't')}) = (${sql.list(owners.columns, 'r')})`;
  const pointing = `${isOwner} AND ${sql.allSet(owners.columns, 'r')}`;
  const missed = `EXISTS (SELECT FROM ${sql.table(owners.table)} r WHERE ${pointing} AND NOT ${canLock(target)})`;
  return { body: refuseIf([...filtered, missed].join(' OR ')) };
}

/** The key has cleared every owner, hidden or not. Those of other associations may have followed it. */
function keyChangeUnderPolicies(sql: SchemaSql, { table, owners, allOwners }: Counter): { body: string } | undefined {
  if (!sql.model.dialect.can.richTriggers || allOwners.length > 1) return undefined;
  const { refuseIf, canLock } = sql.mechanisms.policies;
  return { body: refuseIf(`NOT ${canLock(`${sql.table(table)} t WHERE ${sql.same(owners.key, 't', 'NEW')}`)}`) };
}

/** Changes of a count that no write to the owners' table shows. */
function indirectChanges(model: Model, make: ObjectMaker, counter: Kept & Counter): SchemaObject[] {
  const { ddl } = model.dialect;
  const { owners, softDeletedIn: supertype } = counter;
  const sql = new SchemaSql(model);
  const stem = `${owners.columns.join('_')}_count`;
  const objects: SchemaObject[] = [];
  const effects = [effectOn(counter.table)];
  if (supertype) {
    const deletedAt = supertype.deleteDateColumn as Column;
    const isOwner = sql.sameKey(counter.stored.association.owner, 'r', supertype, 'NEW');
    const pointedAt = `SELECT ${sql.list(owners.columns, 'r')} FROM ${sql.table(owners.table)} r WHERE ${isOwner}`;
    objects.push(
      make.trigger(tableOf(supertype), `${stem}_soft_delete`, {
        timing: 'AFTER',
        events: ['UPDATE'],
        updateOf: [deletedAt.databaseName],
        when: `(${sql.noneSet([deletedAt], 'OLD')}) <> (${sql.noneSet([deletedAt], 'NEW')})`,
        body: ddl.upkeep.recount(counter, `(${sql.list(owners.key, 't')}) IN (${pointedAt})`),
        underPolicies: softDeleteUnderPolicies(sql, counter, isOwner),
        effects,
      }),
    );
  }
  if (counter.target.association.onUpdate === 'SET NULL') {
    objects.push(
      make.trigger(counter.table, `${stem}_key`, {
        timing: 'AFTER',
        events: ['UPDATE'],
        updateOf: owners.key,
        when: `(${sql.list(owners.key, 'OLD')}) <> (${sql.list(owners.key, 'NEW')})`,
        body: ddl.upkeep.recount(counter, `(${sql.list(owners.key, 't')}) = (${sql.list(owners.key, 'NEW')})`),
        underPolicies: keyChangeUnderPolicies(sql, counter),
        effects,
      }),
    );
  }
  return objects;
}
