import type { EntityMetadata } from 'typeorm';
import { DeclarationError } from '../../errors';
import type { Reference } from '../associations/link';
import { distinct } from '../collections';
import type { EntityModel } from '../model';
import { type Level, valuesOf } from '../subtypes/level';
import { columnIn } from '../subtypes/key-columns';
import type { Column, TypeValue } from '../types';
import type { Operand, Rows, ParentHop, Value } from './rule';
import type { RuleSite } from './rule-site';

/** The entity that defines the table in which `entity` has its own columns. */
export function tableEntityOf(entity: EntityMetadata): EntityMetadata {
  return entity.tableType === 'entity-child' ? entity.parentEntityMetadata : entity;
}

/** The table that holds a column of the entity. Each table of a hierarchy has the primary key. */
export function entityStoring(model: EntityModel, entity: EntityMetadata, column: Column): EntityMetadata {
  return tableEntityOf(column.isPrimary ? entity : model.hierarchies.storedIn(entity, column));
}

/** The reference as it leads from the table of `holder` to that of `target`, which may be other levels than its own. */
export function inTables(reference: Reference, holder: EntityMetadata, target: EntityMetadata): Reference {
  const columns = reference.columns.map((column) => columnIn(holder, column));
  return { ...reference, holder, columns, target, key: reference.key.map((column) => columnIn(target, column)) };
}

/** The way, level by level, from a row of a subtype's table to the same row in the table of a supertype. */
export function hopsUp(model: EntityModel, from: EntityMetadata, to: EntityMetadata): ParentHop[] {
  const target = model.hierarchies.levelOf(from)?.parent?.entity;
  if (from === to || !target) return [];
  const key = target.primaryColumns;
  const columns = key.flatMap(({ databaseName }) => from.findColumnWithDatabaseName(databaseName) ?? []);
  const hop = { reference: { holder: from, columns, target, key }, deferrable: false, toSupertype: true };
  return [hop, ...hopsUp(model, target, to)];
}

/** The discriminator, if a constraint on the level's table can rely on it. */
export function discriminatorIn(
  { dialect }: EntityModel,
  { parent, enforced, discriminator }: Level,
): Column | undefined {
  // It reaches a subtype's table by a cascade, which meets no check on MySQL and comes too early on SQLite.
  return !parent || (enforced && dialect.can.richTriggers) ? discriminator : undefined;
}

/** The entity's rows in its own table or that of a supertype. Undefined if that table cannot tell them from others. */
export function rowsIn(model: EntityModel, entity: EntityMetadata, table: EntityMetadata): Rows | undefined {
  if (table === entity) return { table };
  const level = model.hierarchies.levelOf(entity);
  if (level) {
    const column = discriminatorIn(model, model.hierarchies.levelOf(table) ?? level);
    return column && { table, scope: { column, values: valuesOf(level) } };
  }
  const column = table.discriminatorColumn;
  const values = model.catalog.kindsOf(entity).flatMap((kind): TypeValue | [] => kind.discriminatorValue ?? []);
  return column && { table, scope: { column, values: distinct(values).sort() } };
}

/**
 * Where a rule over these values lives, and how to read each from there. That is the entity's own table, unless
 * everything is inherited: the table of a supertype then needs fewer copies.
 */
export function place(
  { model, entity }: RuleSite,
  values: readonly Value[],
): { rows: Rows; locate: (value: Value) => Value } {
  const unshared = values.filter(({ hops, column }) => hops.length > 0 || !column.isPrimary);
  const hops = unshared[0]?.hops ?? [];
  for (let levels = hops.length; levels > 0; levels--) {
    if (
      !unshared.every(
        (value) => value.hops[levels - 1] && value.hops.slice(0, levels).every(({ toSupertype }) => toSupertype),
      )
    )
      continue;
    const rows = rowsIn(model, entity, (hops[levels - 1] as ParentHop).reference.target);
    if (rows)
      return {
        rows,
        locate: (value) => ({
          ...value,
          hops: value.hops.slice(levels),
          column: value.hops[0] ? value.column : columnIn(rows.table, value.column),
        }),
      };
  }
  const table = tableEntityOf(entity);
  return { rows: rowsIn(model, entity, table) ?? { table }, locate: (value) => value };
}

export function placeOperands(
  site: RuleSite,
  operands: readonly Operand[],
): Rows & { operands: Operand[]; values: Value[] } {
  const { rows, locate } = place(
    site,
    operands.flatMap(({ values }) => values),
  );
  const located = ({ values: [first, ...rest], sparse }: Operand): Operand => ({
    values: [locate(first), ...rest.map(locate)],
    sparse,
  });
  const placed = operands.map(located);
  return { ...rows, operands: placed, values: placed.flatMap(({ values }) => values) };
}

/** Refuses a table on which migrations create nothing. */
export function checkManaged(table: EntityMetadata, label: string): void {
  if (table.tableType !== 'view' && table.synchronize) return;
  const reason = table.tableType === 'view' ? 'is a view' : 'has synchronize: false';
  throw new DeclarationError(
    `${label} needs constraints on ${table.name}, which ${reason}. Use a table that TypeORM synchronizes, ` +
      `or remove the rule.`,
  );
}
