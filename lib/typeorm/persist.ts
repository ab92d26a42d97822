import type { EntityMetadata, QueryRunner, SaveOptions } from 'typeorm';
import type { Subject } from 'typeorm/persistence/Subject';
import { CascadesSubjectBuilder } from 'typeorm/persistence/subject-builder/CascadesSubjectBuilder';
import { ManyToManySubjectBuilder } from 'typeorm/persistence/subject-builder/ManyToManySubjectBuilder';
import { OneToManySubjectBuilder } from 'typeorm/persistence/subject-builder/OneToManySubjectBuilder';
import { OneToOneInverseSideSubjectBuilder } from 'typeorm/persistence/subject-builder/OneToOneInverseSideSubjectBuilder';
import { chunks } from '../model/collections';
import type { Model } from '../model/model';
import type { Row } from '../model/types';
import { cascade } from '../persist/cascade';
import { spareFormerOwners } from '../persist/former-owners';
import { RowMap } from '../entity/identity';
import { eventsOfRemoval } from '../persist/member-events';
import { completeKeys } from '../persist/owner-keys';
import { assignmentsUndo, retryPastSnapshot } from '../persist/past-snapshot';
import { broadcast } from '../persist/row-events';
import { SavePlan } from '../persist/save-plan';
import { adoptStoredKinds, fallBackToClasses } from '../persist/stored-kind';
import { hasEntity, type Mode, type Subject as OurSubject } from '../persist/subject';
import { hideUnloadedRows } from '../persist/unloaded-rows';
import { PolytypeSubject } from './entity-subject';
import { lookUpStoredRows } from './stored-rows';
import { PolytypeSubjectExecutor } from './subject-executor';

export interface Root {
  readonly metadata: EntityMetadata;
  readonly entity: Row;
}

/**
 * One `save`, `remove`, `softRemove` or `recover`. It takes the steps of TypeORM's own with TypeORM's own parts, which
 * offer no seam between the steps, and adds ours.
 */
export async function persist(
  model: Model,
  given: QueryRunner | undefined,
  mode: Mode,
  roots: readonly Root[],
  options: SaveOptions = {},
): Promise<void> {
  // Lets a promise that was just assigned to a lazy relation of TypeORM's settle.
  await Promise.resolve();
  const runner = given ?? model.dataSource.createQueryRunner();
  const { data } = runner;
  runner.data = (options.data as Row | undefined) ?? data;
  try {
    const atomically = (work: () => Promise<void>) =>
      options.transaction === false ? work() : runner.manager.transaction(work);
    const plans: SavePlan[] = [];
    const undos: (() => void)[] = [];
    const { subtypes: dialect } = model.dialect;
    const retries = dialect.pastSnapshot && !runner.isTransactionActive && options.transaction !== false;
    const write = async (some: readonly Root[]) => {
      const { plan, executor, events, subjects } = await prepare(model, runner, mode, some, options);
      if (plan) plans.push(plan);
      if (!executor.hasExecutableOperations) return;
      for (const { entity, metadata } of retries ? subjects : []) {
        if (entity) undos.push(assignmentsUndo(entity, metadata));
      }
      const execute = async () => {
        const told = options.listeners === false ? [] : await events();
        await broadcast(runner, 'Before', told);
        await executor.execute();
        await broadcast(runner, 'After', told);
      };
      await (runner.isTransactionActive ? execute() : atomically(execute));
    };
    const all = chunks(roots, options.chunk && options.chunk > 0 ? options.chunk : roots.length);
    // A chunk may need keys from the ones before it, so it is checked only when those are written.
    const writeAll = async () => {
      for (const some of all) await write(some);
    };
    const attempt = () => {
      plans.length = 0;
      for (const undo of undos.splice(0).reverse()) undo();
      return all.length > 1 ? atomically(writeAll) : writeAll();
    };
    await (retries ? retryPastSnapshot(dialect, runner, attempt) : attempt());
    for (const plan of plans) plan.remember();
  } finally {
    runner.data = data;
    if (!given) await runner.release();
  }
}

async function prepare(model: Model, runner: QueryRunner, mode: Mode, roots: readonly Root[], options: SaveOptions) {
  const subjects = roots.map(
    ({ metadata, entity }) =>
      new PolytypeSubject({
        metadata,
        entity,
        canBeInserted: mode === 'save',
        canBeUpdated: mode === 'save',
        mustBeRemoved: mode === 'remove',
        canBeSoftRemoved: mode === 'soft-remove',
        canBeRecovered: mode === 'recover',
      }),
  );
  const given = [...subjects];
  const subjectsByRow = await gather(model, runner, mode, subjects, given);
  const session = { model, runner };
  await spareFormerOwners(session, mode, given, subjects, subjectsByRow);
  const plan = mode === 'save' ? await SavePlan.of(session, subjects, subjectsByRow, options) : undefined;
  if (mode === 'remove') {
    for (const subject of subjects)
      if (subject.mustBeRemoved) new ManyToManySubjectBuilder(subjects).buildForAllRemoval(subject);
  } else {
    for (const subject of (subjects as OurSubject[]).filter(hasEntity)) hideUnloadedRows(model, subject);
    new OneToManySubjectBuilder(subjects).build();
    new OneToOneInverseSideSubjectBuilder(subjects).build();
    new ManyToManySubjectBuilder(subjects).build();
  }
  const events = () => plan?.events() ?? eventsOfRemoval(session, subjects);
  return { plan, events, subjects, executor: new PolytypeSubjectExecutor(model, runner, subjects, options, plan) };
}

/** Adds to `subjects` all that those in `from` cascade to, and looks up the stored row of each. */
async function gather(
  model: Model,
  runner: QueryRunner,
  mode: Mode,
  subjects: Subject[],
  from: readonly OurSubject[],
): Promise<RowMap<OurSubject>> {
  const ordinary = new CascadesSubjectBuilder(subjects);
  const cascadeOrdinary = (subject: OurSubject) => ordinary.build(subject as Subject, mode);
  from.forEach(cascadeOrdinary);
  let subjectsByRow = await cascade(model, subjects, mode, {
    add(metadata, entity, parent) {
      const subject = new PolytypeSubject({ metadata, entity, parentSubject: parent as Subject });
      subjects.push(subject);
      return subject;
    },
    cascadeOrdinary,
  });
  if (completeKeys(model, subjects, mode)) {
    subjectsByRow = new RowMap(model);
    for (const subject of (subjects as OurSubject[]).filter(hasEntity)) {
      subjectsByRow.set(subject.metadata, subject.entity, subject, subject.identifier !== undefined);
    }
  }
  const lookUp = (some: readonly OurSubject[]) => lookUpStoredRows(runner, mode, some as Subject[]);
  await lookUp(subjects);
  await fallBackToClasses(model, subjects, lookUp);
  const adopted = adoptStoredKinds(model, subjects);
  return adopted.length > 0 ? gather(model, runner, mode, subjects, adopted) : subjectsByRow;
}
