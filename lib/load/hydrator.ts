import type { EntityMetadata, QueryRunner } from 'typeorm';
import { boundedMemo, entryOf } from '../model/collections';
import { checkPresence } from '../model/subtypes/presence';
import type { Column, Row } from '../model/types';
import { compileFiller } from './filler';

export type Hydrator = (rows: readonly Row[], runner: QueryRunner | undefined) => Row[];

type RowHydrator = (row: Row, runner: QueryRunner | undefined) => Row;
type RawName = (column: Column) => string;

const CREATE_OPTIONS = { fromDeserializer: true };
const rememberedHydrator = boundedMemo<EntityMetadata, Hydrator>();

/**
 * Makes entities of rows that each hold one whole entity, with the results of TypeORM's own transformer but without
 * its grouping. Undefined for an entity that needs that transformer.
 */
export function hydratorOf(entity: EntityMetadata, alias: string, rawName: RawName): Hydrator | undefined {
  const counted = (entity as { relationCounts?: unknown[] }).relationCounts?.length;
  const keyInRelation = entity.primaryColumns.some((column) => column.isVirtual);
  if (entity.relationIds.length > 0 || counted || keyInRelation) return undefined;
  return rememberedHydrator(entity, alias, () => compile(entity, rawName));
}

function compile(entity: EntityMetadata, rawName: RawName): Hydrator {
  const own = compileRow(entity, rawName);
  if (!entity.discriminatorColumn) return (rows, runner) => rows.map((row) => own(row, runner));
  const discriminator = rawName(entity.discriminatorColumn);
  const hydratorsByValue = new Map<unknown, RowHydrator>();
  for (const child of entity.childEntityMetadatas) {
    entryOf(hydratorsByValue, child.discriminatorValue, () => compileRow(child, rawName));
  }
  return (rows, runner) => {
    checkPresence(entity, rows, rawName);
    return rows.map((row) => (hydratorsByValue.get(row[discriminator]) ?? own)(row, runner));
  };
}

function compileRow(entity: EntityMetadata, rawName: RawName): RowHydrator {
  const children = new Set(entity.childEntityMetadatas.map(({ target }) => target));
  const columns = entity.columns.filter((column) => !column.isVirtual && !children.has(column.target));
  const fill = compileFiller(columns.map((column) => ({ column, name: rawName(column) })));
  return (row, runner) => {
    const instance = entity.create(runner, CREATE_OPTIONS) as Row;
    fill(instance, row);
    return instance;
  };
}
