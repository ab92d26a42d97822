import { DeclarationError } from '../../errors';
import { conditionSql } from '../../model/associations/conditions';
import { columnsOfEnd, hasOneSpelling, junctionKeyOf } from '../../model/associations/junction-keys';
import type { Condition, Link, Reference } from '../../model/associations/link';
import { isSlot } from '../../model/associations/slots';
import { distinct } from '../../model/collections';
import type { Model } from '../../model/model';
import type { Column } from '../../model/types';
import { objectMaker, type SchemaObject, type Origin } from '../objects';
import { allOf, SchemaSql } from '../schema-sql';
import { namesOf, tableOf } from '../tables';
import { ownPart, sharedPart } from '../../model/associations/shared-key';

/** One way in which a row names what it points at. */
interface End {
  /** What an index holds, and the rows for which it does. */
  readonly indexed: readonly string[];
  readonly where?: string;
  /** The same without guard columns, for a row under an alias. */
  values(row: string): string[];
  applies(row?: string): string;
}

/** One owner for each `@PolymorphicOne`, and one junction row for each link of a `@PolymorphicThrough`. */
export function uniqueLinks(model: Model): SchemaObject<'index'>[] {
  const sql = new SchemaSql(model);
  return model.links.declared.flatMap((link) =>
    link.branches.flatMap(({ near, far }) => {
      const { holder: entity } = near.reference;
      if (entity.tableType === 'view') return [];
      if (isSlot(link)) {
        return near.references.map((reference) => {
          const path = pathOf(reference);
          const message = `That ${reference.target.name} already has its ${link.property}.`;
          const origin = { entity, properties: [path], rule: 'one-owner', message };
          return uniqueIndex(sql, link, origin, [reference], [targetEnd(sql, reference)], {
            columns: [],
            where: near.where,
          });
        });
      }
      if (link.kind !== 'through' || !far) return [];
      // Both ends of a junction may declare the link, and must arrive at the same index.
      const references = [near.reference, far.reference].sort((a, b) => (pathOf(a) < pathOf(b) ? -1 : 1));
      const key = junctionKeyOf(model, { target: far.to, near, far });
      if (!key.ours) return [];
      const origin = repeatedLinkOrigin(references);
      const [ones, others] = references.map((reference) => endsOf(sql, reference)) as [End[], End[]];
      return ones.flatMap((one) =>
        others.map((other) => uniqueIndex(sql, link, origin, references, [one, other], key)),
      );
    }),
  );
}

export function repeatedLinkOrigin(references: readonly Reference[]): Origin {
  const [{ holder: entity }] = references as [Reference];
  const properties = references.map(pathOf).sort();
  return { entity, properties, rule: 'repeated-link', message: 'These two are already linked.' };
}

function pathOf({ association, columns: [column] }: Reference): string {
  return association?.path ?? column?.relationMetadata?.propertyPath ?? column?.propertyPath ?? '';
}

function endsOf(sql: SchemaSql, reference: Reference): End[] {
  // Rows of an undeclared type are no links, and may repeat.
  const { association } = reference;
  // A link to a target that all tenants share is one link, whichever tenant's row stores it.
  const partlyShared = association?.targets.some(({ shared }) => shared !== association.shared.length);
  if (!hasOneSpelling(reference) || association?.keepsUnknownTypes || partlyShared)
    return (association?.targets ?? []).map((each) => targetEnd(sql, each));
  const columns = columnsOfEnd(reference);
  const values = (row?: string): string[] => columns.map((column) => sql.column(column, row));
  return [{ indexed: namesOf(columns), values, applies: (row) => sql.allSet(columns, row) }];
}

function targetEnd(sql: SchemaSql, reference: Reference): End {
  const { guard, columns } = reference;
  const applies = (row?: string): string => sql.hasId(reference, row);
  const values = (row: string): string[] => sql.idAsKey(reference, row);
  if (guard === undefined)
    return {
      indexed: namesOf(columns),
      where: sql.hasId({ ...reference, columns: ownPart(reference, columns) }),
      values,
      applies,
    };
  return { indexed: [...namesOf(sharedPart(reference, columns)), guard], where: sql.allSet([guard]), values, applies };
}

function uniqueIndex(
  sql: SchemaSql,
  link: Link,
  origin: Origin,
  references: readonly Reference[],
  ends: readonly End[],
  { columns: further, where = [] }: { columns: readonly Column[]; where?: readonly Condition[] },
): SchemaObject<'index'> {
  const { entity } = origin;
  const { hierarchies, catalog, dialect } = sql.model;
  const columns = [...references.flatMap(columnsOfEnd), ...further, ...where.map(({ column }) => column)];
  const holders = distinct(columns.map((column) => hierarchies.storedIn(entity, column)));
  // Each table of a subtype has the primary key, so the lowest one that holds a column may hold them all.
  const holder = holders.reduce((low, each) => (catalog.isKindOf(each, low) ? each : low));
  const kinds = catalog.kindsOf(entity);
  const apart = columns.some((each) => !each.isPrimary && hierarchies.storedIn(entity, each) !== holder);
  const named = [...further, ...where.map(({ column }) => column)].map(({ propertyPath }) => propertyPath);
  if (apart || (holder.tablePath !== entity.tablePath && !sql.isOfKind(kinds, holder))) {
    throw new DeclarationError(
      `${link.label} needs a unique index on ${entity.name}, which inherits its columns from another table. ` +
        `Declare ${[...origin.properties, ...named].join(' and ')} on ${entity.name} itself.`,
    );
  }

  // Only the rows that load count.
  const meets = (row?: string) =>
    where.map((each) => conditionSql(dialect, each, sql.column(each.column, row), (value) => dialect.literal(value)));
  const counts = (row?: string): string =>
    allOf(sql.isOfKind(kinds, holder, row), sql.isLive(holder, row), ...meets(row));
  const values = (row: string): string =>
    [...ends.flatMap((end) => end.values(row)), ...further.map((column) => sql.column(column, row))].join(', ');
  const applies = (row: string): string => allOf(...ends.map((end) => end.applies(row)), counts(row));
  const repeated = `SELECT ${values('t')} FROM ${sql.table(holder)} t WHERE ${applies('t')} GROUP BY ${values('t')} HAVING count(*) > 1`;
  const indexed = distinct([...ends.flatMap((end) => end.indexed), ...namesOf(further)]);
  // Where an error gives the columns of a plain index and not its name, it would not tell one slot from another.
  const nameless = where.length > 0 && !dialect.can.namesForeignKeys;
  return objectMaker(origin).index(tableOf(holder), `${indexed.join('_')}_one`, {
    unique: true,
    columns: nameless ? [...indexed, { expression: '1 + 0' }] : indexed,
    where: allOf(...ends.map((end) => end.where), counts()) || undefined,
    violations: sql.keysWhere(holder, 'o', `${applies('o')} AND (${values('o')}) IN (${repeated})`),
  });
}
