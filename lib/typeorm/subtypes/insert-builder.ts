import { InsertQueryBuilder, InsertResult, type ObjectLiteral } from 'typeorm';
import { ONLY_DUPLICATES } from '../../dialect/queries';
import { UnsupportedOperationError } from '../../errors';
import { groupBy } from '../../model/collections';
import { noteAllWrittenAs } from '../../entity/written-as';
import { findModel } from '../../model/model';
import { levelToSave } from '../../model/subtypes/discriminator';
import type { Level } from '../../model/subtypes/level';
import { isObject, type Row, toArray } from '../../model/types';
import type { Entry } from '../../persist/subtypes/flat-table';
import { entryFor, insertRows } from '../../persist/subtypes/insert-rows';
import type { KeysByEntry } from '../../persist/subtypes/insert-table';
import { type KeyValues, readRows } from '../../persist/subtypes/keys';
import type { Parting } from '../../persist/subtypes/lock-for-conversion';
import { stampedBeyond, stampsIn } from '../../persist/subtypes/stamps';
import type { WriteSession } from '../../persist/subtypes/write-session';
import { insertIgnoring, upsertRows } from '../../persist/subtypes/upsert-rows';
import { broadcast, RowEvent } from '../../persist/row-events';
import {
  finishValues,
  generatedMapOf,
  inSession,
  levelWritten,
  refuseSingleStatement,
  returnedBy,
} from './spanning-write';

const IGNORE = /^INSERT\s+IGNORE/;

/** Inserts each value set in the tables of its class. */
export class SubtypeInsertBuilder extends InsertQueryBuilder<ObjectLiteral> {
  private parting?: Parting;
  private skipsOnlyDuplicates = false;

  /** Says that the values are those of a stored entity that changes its subtype: its kept rows are updated. */
  converting(parting: Parting): this {
    this.parting = parting;
    return this;
  }

  override orIgnore(statement: string | boolean = true): this {
    this.skipsOnlyDuplicates = statement === ONLY_DUPLICATES;
    return super.orIgnore(statement);
  }

  /** MySQL's IGNORE also passes over a row that breaks a foreign key or a check. */
  protected override createInsertExpression(): string {
    const sql = super.createInsertExpression();
    if (!this.skipsOnlyDuplicates || !IGNORE.test(sql)) return sql;
    const column = this.escape(this.expressionMap.mainAlias?.metadata.primaryColumns[0]?.databaseName as string);
    return `${sql.replace(IGNORE, 'INSERT')} ON DUPLICATE KEY UPDATE ${column} = ${column}`;
  }

  override getQuery(): string {
    const level = this.spanned();
    return level ? refuseSingleStatement(this, level) : super.getQuery();
  }

  override execute(): Promise<InsertResult> {
    const level = this.spanned();
    const { mainAlias, valuesSet } = this.expressionMap;
    const model = findModel(this.connection);
    if (model && mainAlias?.hasMetadata) noteAllWrittenAs(model, mainAlias.metadata, toArray<unknown>(valuesSet));
    return level ? this.insertAcross(level) : super.execute();
  }

  private spanned(): Level | undefined {
    const level = levelWritten(this);
    if (!level || level.parent || !level.overlapping) return level;
    const { onUpdate } = this.expressionMap as Partial<Clauses>;
    if (onUpdate && stampedBeyond(level).some((table) => stampsIn(table).some(({ isUpdateDate }) => isUpdateDate)))
      return level;
    const valueSets = toArray<unknown>(this.expressionMap.valuesSet).filter(isObject);
    return valueSets.some((values) => levelToSave(level, values) !== level) ? level : undefined;
  }

  private async insertAcross(into: Level): Promise<InsertResult> {
    this.refuseClauses(into);
    const valueSets = this.getValueSets();
    if (valueSets.length === 0) return new InsertResult();
    const heard = this.expressionMap.callListeners ? valueSets : [];
    const events = (): RowEvent[] =>
      heard.map((row) => ({ operation: 'Insert', entity: levelToSave(into, row).entity, row }));
    return inSession(this, async (session) => {
      await broadcast(session.runner, 'Before', events());
      finishValues(this);
      const entries = valueSets.map((values) => this.narrowed(entryFor(into, values)));
      const rawByEntry = new Map<Entry, Row>();
      await session.atomically(async () =>
        this.readBack(session, await this.write(session, into, entries, rawByEntry), rawByEntry),
      );
      const result = Object.assign(new InsertResult(), {
        raw: entries.flatMap<Row>((entry) => rawByEntry.get(entry) ?? []),
      });
      if (this.expressionMap.updateEntity) {
        entries.forEach((entry, at) =>
          this.report(session, result, entry.level, valueSets[at] as Row, rawByEntry.get(entry)),
        );
      }
      await broadcast(session.runner, 'After', events());
      return result;
    });
  }

  private write(
    session: WriteSession,
    into: Level,
    entries: readonly Entry[],
    rawByEntry: Map<Entry, Row>,
  ): Promise<KeysByEntry> {
    const { parting } = this;
    const { onIgnore, onUpdate, updateEntity, returning } = this.expressionMap as Partial<Clauses>;
    if (parting)
      return insertRows(session, entries, { levels: () => [parting.kept], leaving: parting.leaving, expected: true });
    if (onIgnore) return insertIgnoring(session, entries);
    if (!onUpdate) return insertRows(session, entries, undefined, updateEntity && !returning ? rawByEntry : undefined);
    const { conflict, overwrite = [], skipUpdateIfNoValuesChanged: skipUnchanged = false } = onUpdate;
    const columns =
      (conflict as string[] | undefined) ?? into.entity.primaryColumns.map(({ databaseName }) => databaseName);
    return upsertRows(session, into, entries, { conflict: columns, overwrite, skipUnchanged });
  }

  /** `into(entity, columns)` leaves the other columns to their defaults. */
  private narrowed(entry: Entry): Entry {
    const { insertColumns } = this.expressionMap;
    return insertColumns.length > 0 ? { ...entry, only: insertColumns } : entry;
  }

  /** Reads what the caller wants of the entries, where the inserts have not returned it. */
  private async readBack(session: WriteSession, keys: KeysByEntry, rawByEntry: Map<Entry, Row>): Promise<void> {
    const unread = [...keys.keys()].filter((entry) => !rawByEntry.has(entry));
    for (const [level, entries] of groupBy(unread, (entry) => entry.level)) {
      const made = this.expressionMap.updateEntity ? level.entity.getInsertionReturningColumns() : [];
      const columns = made.filter((column) => column !== level.entity.discriminatorColumn);
      const ofLevel = entries.map((entry) => keys.get(entry) as KeyValues);
      const rows = await readRows(session, level, ofLevel, returnedBy(this, columns));
      entries.forEach((entry, at) => rows[at] && rawByEntry.set(entry, rows[at]));
    }
  }

  private report(
    session: WriteSession,
    result: InsertResult,
    { entity, discriminator, value }: Level,
    values: Row,
    raw?: Row,
  ): void {
    const map = raw ? generatedMapOf(entity.nonVirtualColumns, raw) : {};
    if (discriminator && !discriminator.isVirtual) map[discriminator.propertyName] = value;
    session.runner.manager.merge(entity.target, values, map);
    result.identifiers.push(entity.getEntityIdMap(values) as ObjectLiteral);
    result.generatedMaps.push(map);
  }

  private refuseClauses({ entity }: Level): void {
    // TypeORM 0.3 has the raw `onConflict`, and 1.x has `valuesFromSelect`.
    const { onUpdate, onConflict, insertFromSelect, commonTableExpressions } = this.expressionMap as Clauses;
    const clauses = {
      valuesFromSelect: insertFromSelect,
      onConflict,
      addCommonTableExpression: commonTableExpressions.length > 0,
      indexPredicate: onUpdate?.indexPredicate,
      overwriteCondition: onUpdate?.overwriteCondition,
      'a constraint name as conflict target': typeof onUpdate?.conflict === 'string',
      'the object form of orUpdate': onUpdate?.columns,
    };
    const [clause] = Object.entries(clauses).find(([, given]) => given) ?? [];
    if (clause === undefined) return;
    throw new UnsupportedOperationError(
      `An insert of ${entity.name} is made table by table, so it cannot take ${clause}. ` +
        `Pass the rows to values(), and use orIgnore() or orUpdate(columns, conflictColumns).`,
    );
  }
}

type Clauses = InsertQueryBuilder<ObjectLiteral>['expressionMap'] & { onConflict?: string; insertFromSelect?: unknown };
