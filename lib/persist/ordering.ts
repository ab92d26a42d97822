import type { EntityMetadata } from 'typeorm';
import { membersOf } from '../entity/baseline';
import { append, groupBy } from '../model/collections';
import { entityFor } from '../entity/member';
import type { Model } from '../model/model';
import { RowMap } from '../entity/identity';
import { hasEntity, type Subject } from './subject';

/** `subject` is to be written after `on`. */
export interface Dependency {
  readonly subject: Subject;
  readonly on: Subject;
  /** The subject can be inserted first, and get the key in an update afterwards. */
  readonly breakable: boolean;
}

/**
 * Orders subjects into waves, each of which depends only on earlier ones. A cycle is opened at a breakable
 * dependency. Subjects in a cycle that has none are `stuck`.
 */
export function inWaves(
  subjects: readonly Subject[],
  dependencies: readonly Dependency[],
): { waves: Subject[][]; stuck: Subject[] } {
  if (dependencies.length === 0) return { waves: subjects.length > 0 ? [[...subjects]] : [], stuck: [] };
  const position = new Map(subjects.map((subject, at) => [subject, at]));
  const waitsBySubject = new Map(subjects.map((subject) => [subject, new Set<Dependency>()]));
  const dependantsByTarget = new Map<Subject, Dependency[]>();
  for (const dependency of dependencies) {
    waitsBySubject.get(dependency.subject)?.add(dependency);
    append(dependantsByTarget, dependency.on, dependency);
  }
  const leftByEntity = new Map(
    [...groupBy(subjects, ({ metadata }) => metadata)].map(([entity, all]) => [entity, all.length]),
  );
  const waves: Subject[][] = [];
  let ready = subjects.filter((subject) => waitsBySubject.get(subject)?.size === 0);
  while (waitsBySubject.size > 0) {
    if (ready.length === 0)
      ready = [...waitsBySubject].flatMap(([subject, waits]) =>
        [...waits].every((each) => each.breakable) ? [subject] : [],
      );
    if (ready.length === 0) break;
    // The rows of an entity go in together if they can: in one statement, and with ids in the order given.
    const whole = [...groupBy(ready, ({ metadata }) => metadata)].filter(
      ([entity, some]) => some.length === leftByEntity.get(entity),
    );
    const wave = whole.length > 0 ? whole.flatMap(([, some]) => some) : ready;
    waves.push(wave.sort((one, other) => (position.get(one) ?? 0) - (position.get(other) ?? 0)));
    for (const subject of wave) {
      waitsBySubject.delete(subject);
      leftByEntity.set(subject.metadata, (leftByEntity.get(subject.metadata) ?? 0) - 1);
    }
    ready = ready.filter((subject) => waitsBySubject.has(subject));
    for (const dependency of wave.flatMap((done) => dependantsByTarget.get(done) ?? [])) {
      const waits = waitsBySubject.get(dependency.subject);
      if (waits?.delete(dependency) && waits.size === 0) ready.push(dependency.subject);
    }
  }
  return { waves, stuck: [...waitsBySubject.keys()] };
}

/** The dependencies that ordinary relations make among subjects to insert. */
export function ordinaryDependencies(subjects: readonly Subject[]): Dependency[] {
  const inserted = new Set<unknown>(subjects);
  const dependencies: Dependency[] = [];
  for (const subject of subjects) {
    for (const { relation, column, value } of subject.changeMaps) {
      if (typeof value !== 'object' || !inserted.has(value) || value === subject) continue;
      // A relation is nullable by default, even where its join column is declared as a key or as NOT NULL.
      const breakable = !column && relation?.joinColumns.every(({ isNullable }) => isNullable) === true;
      dependencies.push({ subject, on: value as Subject, breakable });
    }
  }
  return dependencies;
}

/** The subjects to delete, in groups that nothing in a later group points at. */
export function deleteWaves(model: Model, subjects: readonly Subject[]): Subject[][] {
  const ordered = deleteOrder(model, subjects);
  if (!ordered.some(({ metadata }) => model.hierarchies.includes(metadata))) return [ordered];
  // The subtypes of a recursive type point at one another, so only their rows have an order.
  const subjectsByRow = new RowMap<Subject>(model);
  for (const subject of ordered.filter(hasEntity)) subjectsByRow.set(subject.metadata, subject.entity, subject);
  const dependencies = ordered.filter(hasEntity).flatMap((holder) =>
    [...model.links.of(holder.metadata).values()].flatMap((link) =>
      membersOf(link.get(holder.entity)).flatMap((row) => {
        const { near: hop, far } = link.branches[0] ?? {};
        const other =
          hop && !far && link.kind !== 'related'
            ? subjectsByRow.get(entityFor(model, link, row) ?? hop.to, row)
            : undefined;
        if (!other || other === holder) return [];
        return [
          hop?.forward
            ? { subject: other, on: holder, breakable: true }
            : { subject: holder, on: other, breakable: true },
        ];
      }),
    ),
  );
  return inWaves(ordered, dependencies).waves;
}

/** Orders deletes so that owners go before their targets, as TypeORM does for ordinary relations alone. */
function deleteOrder({ links, catalog }: Model, subjects: readonly Subject[]): Subject[] {
  const subjectsByEntity = groupBy(subjects, ({ metadata }) => metadata);
  const pointsAt = (holder: EntityMetadata, entity: EntityMetadata) =>
    [
      ...links.associationsOf(holder).flatMap(({ targets }) => targets.map(({ target }) => target)),
      ...holder.relationsWithJoinColumns.map((relation) => relation.inverseEntityMetadata),
      ...holder.foreignKeys.map((key) => key.referencedEntityMetadata),
    ].some((target) => catalog.overlaps(target, entity));
  const ordered: Subject[][] = [];
  const visit = (entity: EntityMetadata): void => {
    const own = subjectsByEntity.get(entity);
    if (!own) return;
    subjectsByEntity.delete(entity);
    for (const holder of [...subjectsByEntity.keys()]) if (pointsAt(holder, entity)) visit(holder);
    ordered.push(own);
  };
  // From the last of TypeORM's order, so that within a cycle its order stands.
  for (const entity of [...subjectsByEntity.keys()].reverse()) visit(entity);
  return ordered.flat();
}
