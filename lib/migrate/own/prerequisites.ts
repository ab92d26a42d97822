import type { EntityMetadata } from 'typeorm';
import type { Definition } from '../../dialect/definitions';
import { SchemaChangeError } from '../../errors';
import { distinct } from '../../model/collections';
import type { Column } from '../../model/types';
import { listOf, show } from '../../model/wording';
import { storedAssociations } from '../../schema/associations/stored-association';
import { namesOf, tableEntities, tableHolding, tableOf } from '../../schema/tables';
import type { Context } from '../context';
import { Dependencies } from '../dependencies';
import type { ExistingTable } from '../existing-table';

export interface MissingColumns {
  readonly existing: ExistingTable;
  readonly names: readonly string[];
}

function comingObjects({ objects }: Context): Definition[] {
  return objects.filter(({ state }) => state !== 'sound').map(({ object }) => object.definition);
}

function isNeeded(context: Context, dependencies: Dependencies, entity: EntityMetadata, column: string): boolean {
  return comingObjects(context).some((each) => dependencies.onColumn(each, { table: tableOf(entity), column }));
}

/** The columns that the coming objects need, and that a declaration of ours asks for. Throws for any other. */
export async function missingColumns(context: Context): Promise<MissingColumns[]> {
  const { model, runner, schema } = context;
  const dependencies = new Dependencies(schema.currentSchema);
  const missing: MissingColumns[] = [];
  for (const entity of tableEntities(model)) {
    const table = tableOf(entity);
    const columns = [...entity.primaryColumns, ...(model.hierarchies.levelOf(entity) ?? entity).columns];
    const needed = distinct(namesOf(columns.filter(({ isVirtualProperty }) => !isVirtualProperty))).filter((name) =>
      isNeeded(context, dependencies, entity, name),
    );
    if (needed.length === 0 && !comingObjects(context).some((each) => context.same(each.table, table))) continue;
    const present = (await runner.query(...model.dialect.snapshot.columns(table))) as { name: string }[];
    if (present.length === 0) refuseAbsent(entity, `the table ${show(table.name)}`);
    const fold = (name: string): string => (model.dialect.can.caseSensitiveColumns ? name : name.toLowerCase());
    const names = needed.filter((name) => !present.some((each) => fold(each.name) === fold(name)));
    if (names.length === 0) continue;
    const existing = context.existing(table);
    const theirs = names.filter((name) => !existing || !isAskedFor(context, existing, name));
    if (!existing || theirs.length > 0) refuseAbsent(entity, `${listOf(theirs.map(show))} in ${show(table.name)}`);
    missing.push({ existing, names });
  }
  return missing;
}

function isAskedFor(context: Context, existing: ExistingTable, name: string): boolean {
  const { model } = context;
  const is = (entity: EntityMetadata, column?: Column): boolean =>
    column?.databaseName === name &&
    !column.isPrimary &&
    context.same(tableHolding(model, entity, column), existing.name);
  return model.links.associations.some(
    ({ owner, columns, targets }) =>
      columns.some((column) => is(owner, column)) ||
      targets.some(({ target, counter, touch }) => is(target, counter) || is(target, touch)),
  );
}

function refuseAbsent({ name }: EntityMetadata, what: string): never {
  throw new SchemaChangeError(
    `The constraints need ${what}, which the database lacks and this command does not create. First migrate ${name} ` +
      `without the declaration that needs it (leave out the new target or rule, or give a new association ` +
      `createForeignKeyConstraints: false), by "typeorm migration:generate" or by hand. Then declare it, and run this again.`,
  );
}

/** Our objects are written for the declared types of the columns that they compare. The length of a text is no matter. */
export function refuseOtherTypes(context: Context): void {
  const { model, adapter, schema } = context;
  const dependencies = new Dependencies(schema.currentSchema);
  for (const { association, targets } of storedAssociations(model)) {
    const compared = [
      ...[...association.shared, ...association.columns].map((column) => [association.owner, column] as const),
      ...targets.flatMap(({ target, key }) => key.map((column) => [target, column] as const)),
    ];
    for (const [entity, column] of compared) {
      const existing = context.existing(tableHolding(model, entity, column));
      const [old, wanted] = [existing?.old(column.databaseName), adapter.wanted(column)];
      if (!existing || !old || !context.changesType(old, column)) continue;
      if (!isNeeded(context, dependencies, existing.entity, old.name)) continue;
      const place = `${association.label} needs ${show(old.name)} of ${show(existing.name.name)}`;
      const lacking = old.enum && wanted.enum?.map(String).filter((label) => !old.enum?.includes(label));
      if (lacking?.length) {
        throw new SchemaChangeError(
          `${place} to take ${listOf(lacking.map(show))}. Add that to the enum in a migration of your own first.`,
        );
      }
      if (old.type === wanted.type || [old, wanted].every(({ type }) => /char|text/.test(type))) continue;
      throw new SchemaChangeError(
        `${place} as ${wanted.type}, but it is ${old.type}, and this command converts no column. Declare the type ` +
          `that it has, or convert it first, by hand or with "typeorm migration:generate".`,
      );
    }
  }
}
