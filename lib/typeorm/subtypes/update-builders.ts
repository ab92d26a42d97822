import {
  EntityPropertyNotFoundError,
  type ObjectLiteral,
  UpdateQueryBuilder,
  UpdateResult,
  UpdateValuesMissingError,
} from 'typeorm';
import { SoftDeleteQueryBuilder } from 'typeorm/query-builder/SoftDeleteQueryBuilder';
import { UnsupportedOperationError } from '../../errors';
import { noteWrittenAs } from '../../entity/written-as';
import { findModel } from '../../model/model';
import { type Level, levelStoring } from '../../model/subtypes/level';
import { type Column, isObject, isPlainObject, type Row } from '../../model/types';
import { realKind } from '../../persist/stored-kind';
import { type Criteria, type KeyValues, readRows } from '../../persist/subtypes/keys';
import { stampedBeyond, stampsIn } from '../../persist/subtypes/stamps';
import type { WriteSession } from '../../persist/subtypes/write-session';
import { type Assignment, updateMatching } from '../../persist/subtypes/update-rows';
import { type Builder, generatedMapOf, levelWritten, writeAcross } from './spanning-write';
import { finishValues, refuseSingleStatement, returnedBy, rootReadingOthers, withColumnNames } from './spanning-write';

/** Updates the tables of a subtype as if they were one. */
export class SubtypeUpdateBuilder extends UpdateQueryBuilder<ObjectLiteral> {
  override getQuery(): string {
    const level = this.spanned();
    return level ? refuseSingleStatement(this, level) : super.getQuery();
  }

  override execute(): Promise<UpdateResult> {
    const level = this.spanned() ?? rootReadingOthers(this);
    this.noteValues();
    if (!level) return super.execute();
    return writeAcross(this, level, 'Update', (session, criteria) => {
      finishValues(this);
      return assign(this, session, level, criteria, this.assignments(level));
    });
  }

  /** Subscribers get the values as `event.entity`. Without a key they stand for no row. */
  private noteValues(): void {
    const { mainAlias, valuesSet, callListeners } = this.expressionMap;
    const model = callListeners ? findModel(this.connection) : undefined;
    const entity = mainAlias?.hasMetadata ? mainAlias.metadata : undefined;
    if (model && isObject(valuesSet) && entity?.hasId(valuesSet)) noteWrittenAs(model, entity, valuesSet);
  }

  /** A root's table takes a stock update, unless that would set what the other tables repeat, or leave their stamps. */
  private spanned(): Level | undefined {
    const level = levelWritten(this);
    if (!level || reachesOtherTables(level)) return level;
    const { valuesSet } = this.expressionMap;
    const repeated = [level.discriminator, ...(level.enforced ? [] : level.entity.primaryColumns)];
    return repeated.some((column) => column?.getEntityValue(valuesSet as Row) !== undefined) ? level : undefined;
  }

  private assignments(level: Level): Assignment[] {
    const { entity } = level;
    const { valuesSet } = this.expressionMap;
    if (!isObject(valuesSet)) throw new UpdateValuesMissingError();
    const values = Object.fromEntries(Object.entries(valuesSet).filter(([, value]) => value !== undefined));
    const columnsByName = new Map<string, Column>();
    for (const path of this.createPropertyPath(entity, values)) {
      const columns = entity.findColumnsWithPropertyPath(path);
      if (columns.length === 0) throw new EntityPropertyNotFoundError(path, entity);
      for (const column of columns) if (column.isUpdate) columnsByName.set(column.databaseName, column);
    }
    const stamped =
      Object.keys(values).length === 0 && (entity.versionColumn ?? entity.updateDateColumn ?? stampedBeyond(level)[0]);
    if (columnsByName.size === 0 && !stamped) throw new UpdateValuesMissingError();
    return [...columnsByName.values()].map((column) => {
      const value: unknown = column.getEntityValue(values);
      if (typeof value === 'function') return { column, sql: withColumnNames(this, (value as () => string)()) };
      // TypeORM writes null for an undefined property inside an embedded.
      return { column, value: value ?? null };
    });
  }
}

/** Soft-deletes and restores subtypes, by conditions on any of their columns. */
export class SubtypeSoftDeleteBuilder extends SoftDeleteQueryBuilder<ObjectLiteral> {
  override getQuery(): string {
    const level = levelWritten(this);
    return level && reachesOtherTables(level) ? refuseSingleStatement(this, level) : super.getQuery();
  }

  override execute(): Promise<UpdateResult> {
    const level = levelWritten(this);
    return level && (reachesOtherTables(level) || rootReadingOthers(this)) ? this.markAcross(level) : super.execute();
  }

  private async markAcross(level: Level): Promise<UpdateResult> {
    // This refuses an entity without the column, and adds any condition that the installed TypeORM has for it.
    this.createUpdateExpression();
    const { entity, overlapping } = level;
    const column = entity.deleteDateColumn as Column;
    const holder = levelStoring(level, column).entity;
    if (overlapping && holder !== entity) {
      throw new UnsupportedOperationError(
        `${entity.name}.${column.propertyPath} belongs to ${holder.name}, so this would change its other roles too. ` +
          `Use the repository of ${holder.name}, or delete to remove the one role.`,
      );
    }
    const removes = this.expressionMap.queryType === 'soft-delete';
    const assignment = { column, sql: removes ? 'CURRENT_TIMESTAMP' : 'NULL' };
    return writeAcross(this, level, removes ? 'SoftRemove' : 'Recover', (session, criteria) =>
      assign(this, session, level, criteria, [assignment], [column]),
    );
  }
}

function reachesOtherTables(level: Level): boolean {
  return level.parent !== undefined || stampedBeyond(level).length > 0;
}

/** Makes the assignments, and gives the entities of `whereEntity` what the database has computed. */
async function assign(
  builder: Builder,
  session: WriteSession,
  level: Level,
  criteria: Criteria,
  assignments: readonly Assignment[],
  alsoComputed: readonly Column[] = [],
): Promise<UpdateResult> {
  const { entity } = level;
  const { updateEntity, whereEntities } = builder.expressionMap;
  const refreshed = updateEntity ? whereEntities : [];
  const computed = entity.columns.filter((column) => column.asExpression ?? (column.isUpdateDate || column.isVersion));
  const wanted = refreshed.length > 0 ? [...computed, ...alsoComputed] : [];
  // Several entities are told apart by their keys, since rows come in no order of theirs.
  const selection = returnedBy(
    builder,
    refreshed.length > 1 && wanted.length > 0 ? [...wanted, ...entity.primaryColumns] : wanted,
  );
  const write = async () => {
    const keys = await updateMatching(session, level, criteria, assignments);
    const raw = await readRows(session, level, keys, selection);
    await refreshSubtypes(builder, session, level, keys, refreshed);
    return { affected: keys.length, raw };
  };
  const result = Object.assign(new UpdateResult(), await session.atomically(write, { refusesFirst: true }));
  const maps = (result.raw as Row[]).map((raw) => generatedMapOf(entity.columns, raw));
  for (const each of refreshed) {
    const map = refreshed.length === 1 ? maps[0] : maps.find((other) => entity.compareEntities(other, each));
    if (!map) continue;
    session.runner.manager.merge(entity.target, each, map);
    result.generatedMaps.push(map);
  }
  return result;
}

/** Gives those of the entities that are of a subtype of the level the stamps that the level lacks. */
async function refreshSubtypes(
  builder: Builder,
  session: WriteSession,
  level: Level,
  keys: readonly KeyValues[],
  entities: readonly Row[],
): Promise<void> {
  const { model } = session;
  for (const table of stampedBeyond(level)) {
    const { entity } = table;
    const instances = entities.filter(
      (each) =>
        model.catalog.isKindOf(realKind(model, level.entity, each), entity) ||
        (isPlainObject(each) && stampsIn(table).some((column) => column.getEntityValue(each) !== undefined)),
    );
    if (instances.length === 0) continue;
    const columns = [...entity.primaryColumns, ...stampsIn(table)];
    const selection = columns.map(({ databaseName }) => builder.escape(databaseName)).join(', ');
    for (const raw of await readRows(session, table, keys, selection)) {
      const map = generatedMapOf(columns, raw);
      const same = instances.filter((each) => entity.compareEntities(map, each));
      for (const each of same) session.runner.manager.merge(entity.target, each, map);
    }
  }
}
