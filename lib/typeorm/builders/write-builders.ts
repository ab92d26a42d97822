import type { EntityMetadata, InsertResult, UpdateResult } from 'typeorm';
import { entryOf } from '../../model/collections';
import { findModel, modelOf } from '../../model/model';
import { type Column, isObject, type Row, toArray } from '../../model/types';
import { checkOverwritten, insertedColumns, syncInserted, updatedColumns } from '../../persist/value-sets';
import { sparingOwnTable } from './own-table-condition';
import { type AnyBuilder, withLinks } from './with-links';
import { SubtypeDeleteBuilder } from '../subtypes/delete-builder';
import { SubtypeInsertBuilder } from '../subtypes/insert-builder';
import { SubtypeUpdateBuilder, SubtypeSoftDeleteBuilder } from '../subtypes/update-builders';
import { scopeOf } from '../../persist/shared-scope';
import { limitedToScope, refuseRowsOutOfScope } from './scoped-update';

export class PolytypeInsertBuilder extends withLinks(SubtypeInsertBuilder) {
  private typeExpressions = new Map<Column, Map<unknown, string>>();
  /** Executing, with no listener that could assign to the values. */
  private synced = false;

  override async execute(): Promise<InsertResult> {
    this.syncValues();
    this.synced = !this.expressionMap.callListeners;
    try {
      return await super.execute();
    } finally {
      this.synced = false;
    }
  }

  override getQuery(): string {
    if (!this.synced) this.syncValues();
    const entity = linkedEntity(this);
    const pairs = entity
      ? modelOf(this.connection)
          .links.associationsOf(entity)
          .flatMap(({ pair }) => pair ?? [])
      : [];
    this.typeExpressions = new Map(pairs.map(({ type }) => [type, new Map<unknown, string>()]));
    return super.getQuery();
  }

  /** A type column has few values, so rows share their parameters. */
  protected override createColumnValueExpression(valueSets: Row[], at: number, column: Column): string {
    const expressionsByValue = this.typeExpressions.get(column);
    const write = () => super.createColumnValueExpression(valueSets, at, column);
    const value: unknown = expressionsByValue && column.getEntityValue(valueSets[at] as Row);
    return expressionsByValue && typeof value !== 'function' ? entryOf(expressionsByValue, value, write) : write();
  }

  private syncValues(): void {
    const entity = linkedEntity(this);
    if (!entity) return;
    const model = modelOf(this.connection);
    const { valuesSet, onUpdate, insertColumns } = this.expressionMap;
    this.expressionMap.insertColumns = insertedColumns(model, entity, insertColumns);
    const rows = toArray<unknown>(valuesSet).filter(isObject);
    if (onUpdate) checkOverwritten(model, entity, onUpdate, rows);
    syncInserted(model, entity, rows, Boolean(onUpdate));
  }
}

export class PolytypeUpdateBuilder extends withLinks(SubtypeUpdateBuilder) {
  override async execute(): Promise<UpdateResult> {
    this.translateValues();
    const entity = linkedEntity(this);
    if (entity && scopeOf(this.expressionMap.valuesSet).length > 0) await refuseRowsOutOfScope(this, entity);
    return super.execute();
  }

  override getQuery(): string {
    this.translateValues();
    return super.getQuery();
  }

  protected override createWhereExpression(): string {
    return limitedToScope(this, sparingOwnTable(this, super.createWhereExpression()));
  }

  private translateValues(): void {
    const entity = linkedEntity(this);
    const { valuesSet } = this.expressionMap;
    if (entity && isObject(valuesSet)) this.expressionMap.valuesSet = updatedColumns(this.sqlHost(), entity, valuesSet);
  }
}

export class PolytypeDeleteBuilder extends withLinks(SubtypeDeleteBuilder) {
  protected override createWhereExpression(): string {
    return sparingOwnTable(this, super.createWhereExpression());
  }
}

export class PolytypeSoftDeleteBuilder extends withLinks(SubtypeSoftDeleteBuilder) {
  protected override createWhereExpression(): string {
    return sparingOwnTable(this, super.createWhereExpression());
  }
}

function linkedEntity({ connection, expressionMap: { mainAlias } }: AnyBuilder): EntityMetadata | undefined {
  return mainAlias?.hasMetadata && findModel(connection)?.links.involves(mainAlias.metadata)
    ? mainAlias.metadata
    : undefined;
}
