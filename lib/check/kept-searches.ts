import { groupBy } from '../model/collections';
import type { Model } from '../model/model';
import { isMaintained, isMiscounted, type Kept, keptColumns, placeOf } from '../schema/associations/kept-columns';
import type { StoredAssociation } from '../schema/associations/stored-association';
import { allOf, SchemaSql } from '../schema/schema-sql';
import type { Search } from './searches';

/** The targets whose counter differs from the number of their owners. */
export function counterSearches(model: Model, associations: readonly StoredAssociation[]): Search[] {
  const sql = new SchemaSql(model);
  return [...groupBy(keptColumns(model, associations, 'counter'), placeOf).values()].map((sharing) => {
    const [{ table, column, property, target }] = sharing as [Kept];
    const holder = model.hierarchies.storedIn(target.target, property);
    const { target: entity, association } = target;
    const message = `It must be the number of ${association.owner.name} rows that point at the ${entity.name}.`;
    const origin = { entity, properties: [property.propertyPath], rule: 'counter', message };
    const differs = (total: string): string => isMiscounted(sql, column, total);
    const from = `${sql.table(table)} t`;
    if (sharing.every(isMaintained)) {
      const total = model.dialect.ddl.upkeep.total(sharing.map(({ owners }) => owners));
      const needs = sharing.flatMap((each) => each.target.guard ?? []);
      return { origin, violations: sql.keysWhere(holder, 't', differs(total), from), needs };
    }
    const joins = sharing.map((kept, at) => `LEFT ${joinOfOwners(sql, kept, `c${at}`)}`);
    const total = sharing.map((_, at) => `COALESCE(c${at}.total, 0)`).join(' + ');
    return { origin, violations: sql.keysWhere(holder, 't', differs(total), [from, ...joins].join(' ')) };
  });
}

/** The targets that have owners and were never touched, where no migration has filled the column. */
export function touchSearches(model: Model, associations: readonly StoredAssociation[]): Search[] {
  const sql = new SchemaSql(model);
  return keptColumns(model, associations, 'touch')
    .filter((kept) => !isMaintained(kept))
    .map((kept) => {
      const { target: entity, association } = kept.target;
      const message = `It must be set once a ${association.owner.name} row points at the ${entity.name}.`;
      const empty = sql.noneSet([kept.property], 't');
      return {
        origin: { entity, properties: [kept.property.propertyPath], rule: 'touch', message },
        violations: sql.keysWhere(
          model.hierarchies.storedIn(entity, kept.property),
          't',
          empty,
          `${sql.table(kept.table)} t ${joinOfOwners(sql, kept, 'c')}`,
        ),
      };
    });
}

/** Joins the `total` of owners to the target `t`. It reads their table once, and needs no guard column or index. */
function joinOfOwners(sql: SchemaSql, { target, owners }: Kept, alias: string): string {
  const held = sql.idAsKey(target, 'r').map((id, at) => `${id} AS k${at}`);
  const where = allOf(sql.hasId(target, 'r'), owners.where('r'));
  const totals =
    `SELECT ${held.join(', ')}, COUNT(*) AS total FROM ${sql.table(owners.table)} r ` +
    `WHERE ${where} GROUP BY ${held.map((_, at) => at + 1).join(', ')}`;
  return `JOIN (${totals}) ${alias} ON ${allOf(...owners.key.map((each, at) => `${sql.column(each, 't')} = ${alias}.k${at}`))}`;
}
