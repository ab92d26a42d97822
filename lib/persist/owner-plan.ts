import { UnsavedTargetError, UnsupportedOperationError } from '../errors';
import { append } from '../model/collections';
import type { Association } from '../model/associations/link';
import type { Model } from '../model/model';
import { storedValue } from '../entity/stored-value';
import type { Column, Row } from '../model/types';
import { markAssigned, type Claim, loadedColumns, resolveChange, wasAssigned } from './change';
import { followRelations, holdsUnsavedRelation } from './join-columns';
import { NewTargets } from './new-targets';
import { inWaves, ordinaryDependencies } from './ordering';
import { columnValues, missingShared, type Pointer, pointerInColumns, withoutShared } from './pointer';
import { syncOwner } from './sync-owner';
import type { ChangeMap, EntitySubject, Subject } from './subject';
import { completeShared, fillShared, sharedValuesOf } from './shared-values';

/** An owner whose target is inserted in the same save, and may get its key only then. */
interface Wait {
  readonly association: Association;
  readonly on: EntitySubject;
  pointer: Pointer;
  written?: boolean;
}

/** Has no column and no value, but makes TypeORM count the subject as changed. */
const PLACEHOLDER: ChangeMap = { value: undefined };

/** Gets the columns of every owner in one save right, also where the target is new. */
export class OwnerPlan {
  private readonly claimsBySubject = new Map<Subject, (Claim & { path: string })[]>();
  private waitsBySubject = new Map<EntitySubject, Wait[]>();
  /** The executor adds each subject that it has inserted. */
  readonly inserted = new Set<Subject>();

  constructor(
    private readonly model: Model,
    private readonly subjects: readonly EntitySubject[],
    private readonly reload: boolean,
  ) {}

  /** A parent's collection wants the subject's association `path` to point at it. */
  claim(subject: Subject, path: string, { by, pointer }: Claim): void {
    append(this.claimsBySubject, subject, { by, pointer, path });
  }

  /** Works out each association's change. Runs again after listeners, which may have made more. */
  resolve(): void {
    const newTargets = new NewTargets(this.model, this.subjects);
    const inserts = (row: Row): boolean => newTargets.has(row);
    this.waitsBySubject = new Map();
    for (const subject of this.subjects) {
      for (const association of this.model.links.associationsOf(subject.metadata)) {
        const pointer = this.resolveOne(subject, association, inserts);
        const on = pointer ? newTargets.find(pointer) : undefined;
        if (pointer && !pointer.key && !(on && this.reload)) throw unsaved(association, pointer, on !== undefined);
        if (pointer && on) append(this.waitsBySubject, subject, { association, on, pointer });
      }
      if (this.waitsBySubject.has(subject) && !subject.mustBeInserted && !subject.changeMaps.includes(PLACEHOLDER)) {
        subject.changeMaps.push(PLACEHOLDER);
        const waiting = this.waitsBySubject.get(subject)?.flatMap(({ association }) => association.columns) ?? [];
        subject.diffColumns.push(...waiting.filter((column) => !subject.diffColumns.includes(column)));
      }
    }
  }

  /** Whether the subject's association `path` is to point at a row that this save inserts. */
  waitsForKey(subject: EntitySubject, path: string): boolean {
    return this.waitsBySubject.get(subject)?.some(({ association }) => association.path === path) ?? false;
  }

  /** The subjects to insert, in groups that each need keys only from earlier ones. */
  waves(subjects: readonly Subject[]): (readonly Subject[])[] {
    const ours = [...this.waitsBySubject]
      .filter(([subject]) => subject.mustBeInserted)
      .flatMap(([subject, waits]) =>
        waits.map(({ on, association }) => ({ subject, on, breakable: association.nullable })),
      );
    // TypeORM orders by class, and puts every subtype wherever its supertype falls.
    if (ours.length === 0 && !subjects.some(({ metadata }) => this.model.hierarchies.includes(metadata)))
      return [subjects];
    const { waves, stuck } = inWaves(subjects, [...ours, ...ordinaryDependencies(subjects)]);
    const blocked = new Set(stuck);
    const keyless = stuck
      .flatMap((subject) => this.waitsBySubject.get(subject as EntitySubject) ?? [])
      .find(({ pointer, on, association }) => !pointer.key && !association.nullable && blocked.has(on));
    if (keyless) {
      throw new UnsupportedOperationError(
        `${keyless.association.label} is part of a cycle of new entities that each need the other's key. ` +
          `Make it nullable, or give the entities their keys and declare it deferrable.`,
      );
    }
    return stuck.length > 0 ? [...waves, stuck] : waves;
  }

  beforeInsert(wave: readonly Subject[]): void {
    for (const subject of wave) {
      for (const wait of this.waitsBySubject.get(subject as EntitySubject) ?? []) {
        if (this.inserted.has(wait.on)) this.write(subject as EntitySubject, wait);
        else if (wait.association.nullable) setColumns(subject, wait.association, null);
      }
    }
  }

  /** Gives the remaining owners the keys of their new targets. */
  beforeUpdate(): void {
    for (const [subject, waits] of this.waitsBySubject) {
      subject.changeMaps = subject.changeMaps.filter((change) => change !== PLACEHOLDER);
      for (const wait of waits) {
        if (wait.written || (subject.mustBeInserted && !wait.association.nullable)) continue;
        this.write(subject, wait);
        if (subject.mustBeInserted) Object.assign(subject, { canBeUpdated: true, databaseEntityLoaded: false });
      }
    }
    for (const subject of this.subjects) {
      if (!subject.mustBeInserted)
        for (const each of this.model.links.associationsOf(subject.metadata)) writeWhole(subject, each);
    }
  }

  /** Puts on the entities what was written. */
  afterWrite(): void {
    for (const [{ entity }, waits] of this.waitsBySubject) {
      for (const { association, pointer } of waits) syncOwner(this.model, association, entity, pointer);
    }
  }

  private resolveOne(
    subject: EntitySubject,
    association: Association,
    inserts: (row: Row) => boolean,
  ): Pointer | null | undefined {
    const { entity, databaseEntity } = subject;
    const claims = this.claimsBySubject.get(subject)?.filter(({ path }) => path === association.path);
    const stored = databaseEntity && ((column: Association['columns'][number]) => storedValue(column, databaseEntity));
    followRelations(association, entity, loadedColumns(entity, stored));
    const moved = completeShared(this.model, association, entity, stored);
    const pointer = resolveChange(this.model, association, entity, { stored, claims, inserts });
    fillShared(this.model, sharedValuesOf(pointer), entity);
    if (pointer && !pointer.key) return pointer;
    // An association that the program left alone follows the stored row, or a stale entity would undo a move. So do
    // absent columns, which TypeORM would set to null on the entity, for the next save to write.
    const untouched =
      pointer === undefined && databaseEntity !== undefined && !moved && !wasAssigned(association, entity);
    for (const column of databaseEntity ? association.columns : []) {
      if (untouched || storedValue(column, entity) === undefined) {
        column.setEntityValue(entity, column.getEntityValue(databaseEntity as Row));
      }
    }
    syncOwner(this.model, association, entity, pointer);
    markAssigned(association, entity, !untouched);
    return pointer ?? pointerInColumns(association, (column) => storedValue(column, entity));
  }

  private write(subject: EntitySubject, wait: Wait): void {
    const { on, association, pointer } = wait;
    const key = pointer.target.key.map(
      (column) =>
        storedValue(column, on.generatedMap ?? {}) ??
        storedValue(column, on.identifier ?? {}) ??
        storedValue(column, on.entity),
    );
    wait.pointer = { ...pointer, key };
    setColumns(subject, association, wait.pointer);
    // The target may have got its shared values only now. A new row behind a relation is left to the foreign key.
    const shared = sharedValuesOf(wait.pointer).filter(({ column }) => !holdsUnsavedRelation(column, subject.entity));
    const filled = fillShared(this.model, shared, subject.entity);
    setValues(subject, new Map(filled.map((column) => [column, column.getEntityValue(subject.entity)])));
    wait.written = true;
  }
}

function setColumns(subject: Subject, association: Association, pointer: Pointer | null): void {
  setValues(subject, columnValues(association, pointer));
}

function setValues(subject: Subject, values: ReadonlyMap<Column, unknown>): void {
  subject.changeMaps = subject.changeMaps.filter(({ column, relation }) =>
    column ? !values.has(column) : !relation?.joinColumns.every((each) => values.has(each)),
  );
  for (const [column, value] of values) subject.changeMaps.push({ column, value });
}

/** A type and an id are written together. Else a concurrent change of the other would leave a pair that nobody chose. */
function writeWhole({ changeMaps, entity }: EntitySubject, { columns }: Association): void {
  const missing = columns.filter((column) => !changeMaps.some((change) => change.column === column));
  if (missing.length === columns.length) return;
  for (const column of missing) {
    const value: unknown = column.getEntityValue(entity);
    if (value !== undefined) changeMaps.push({ column, value });
  }
}

function unsaved({ label }: Association, pointer: Pointer, inserted: boolean): UnsavedTargetError {
  const missing = inserted ? undefined : missingShared(pointer);
  if (missing) return withoutShared(pointer, missing);
  const { name } = pointer.target.target;
  return new UnsavedTargetError(
    inserted
      ? `${label} points at a new ${name}, whose key a save with reload: false never learns. Remove that option.`
      : `${label} points at a ${name} that has no key. Save the ${name} first, or let the association insert it:\n` +
          `  @Polymorphic(..., { cascade: ['insert'] })`,
  );
}
