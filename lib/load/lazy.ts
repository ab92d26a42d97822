import { QueryFailedError, type QueryRunner } from 'typeorm';
import { lazySlot } from '../model/accessor';
import { backReferenceSetter } from '../entity/back-reference';
import { findBaseline, findNotes, membersOf, notesOf } from '../entity/baseline';
import { entryOf, groupBy } from '../model/collections';
import { type Link, startColumns } from '../model/associations/link';
import { entityOf } from '../entity/member';
import { rememberLoaded } from '../entity/member-baseline';
import type { Model } from '../model/model';
import { storedValue } from '../entity/stored-value';
import { sameValue, type Column, type Row } from '../model/types';
import { Loader } from './loader';
import { type Session, turns, withSession } from './session';

/**
 * One awaited property. It is loaded onto a stand-in for the entity as it was then, so that the promise gives that
 * value, and the load undoes no assignment that was made while it ran.
 */
interface Read {
  readonly link: Link;
  readonly entity: Row;
  readonly standIn: Row;
  /** Rejects it apart from the others of its queue. */
  readonly fail: (error: unknown) => void;
}

interface Queue {
  readonly waiting: Read[];
  readonly done: Promise<void>;
}

const ANY_PATH = '';

/** Loads lazy properties when they are read. Those read in one tick, on one query runner, share their round trips. */
export class LazyLoader {
  private readonly queuesByPathByRunner = new Map<QueryRunner | undefined, Map<string, Queue>>();
  private readonly valuesByReadByEntity = new WeakMap<Row, Map<Read, Promise<unknown>>>();
  /** A connection runs one statement at a time. */
  private readonly inTurn = turns();

  constructor(private readonly model: Model) {}

  /** The property that loads the link, on the entity's prototype or on one instance. */
  define(holder: object, link: Link, runner?: QueryRunner): void {
    const slot = lazySlot(link.property);
    const load = (entity: Row) => this.load(link, entity, runner?.isReleased ? undefined : runner);
    Object.defineProperty(holder, link.property, {
      configurable: true,
      enumerable: false,
      get(this: Row): Promise<unknown> {
        return pendingValue(link, this) ?? (this[slot] === undefined ? load(this) : Promise.resolve(this[slot]));
      },
      set(this: Row, value: unknown) {
        const promise = value instanceof Promise ? (value as Promise<unknown>) : undefined;
        const pending = (notesOf(this).pending ??= {});
        pending[link.path] = promise;
        this[slot] = promise ? undefined : value;
        // A rejection stays pending, and reaches whoever reads or saves the property.
        promise?.then((result) => pending[link.path] === promise && (this[link.property] = result), ignore);
      },
    });
  }

  private async load(link: Link, entity: Row, runner: QueryRunner | undefined): Promise<unknown> {
    if (isUnsaved(link, entity)) {
      // Kept, so that what is pushed onto it is saved.
      if (link.many) link.set(entity, []);
      return link.get(entity) ?? null;
    }
    const valuesByRead = entryOf(this.valuesByReadByEntity, entity, () => new Map());
    for (const [other, value] of valuesByRead) if (other.link === link && isCurrent(other)) return value;

    // Where statements cannot travel together, properties of different names are sooner read side by side, from the pool.
    const queue = this.queueOf(runner || this.model.dialect.pipeline ? ANY_PATH : link.path, runner);
    const standIn = standInFor(link, entity);
    let read: Read;
    const value = new Promise((resolve, fail) => {
      queue.waiting.push((read = { link, entity, standIn, fail }));
      queue.done.then(() => resolve(link.get(standIn)), fail);
    }).finally(() => valuesByRead.delete(read));
    valuesByRead.set(read!, value);
    return value;
  }

  private queueOf(path: string, runner: QueryRunner | undefined): Queue {
    const queuesByPath = entryOf(this.queuesByPathByRunner, runner, () => new Map());
    return entryOf(queuesByPath, path, () => {
      const waiting: Read[] = [];
      const done = endOfTick().then(() => {
        queuesByPath.delete(path);
        if (queuesByPath.size === 0) this.queuesByPathByRunner.delete(runner);
        const run = () => withSession(this.model.dataSource, runner, (session) => this.run(session, waiting));
        return runner ? this.inTurn(runner, run) : run();
      });
      return { waiting, done };
    });
  }

  private async run(session: Session, reads: readonly Read[]): Promise<void> {
    for (const loader of await this.attempt(session, reads)) await loader.finish();
  }

  /** A property that cannot be loaded does not take those of other names with it, unless it ends their transaction. */
  private async attempt(session: Session, reads: readonly Read[]): Promise<Loader[]> {
    // A stand-in may hold part of an attempt that failed.
    const loader = new Loader(session, { reload: true });
    try {
      await loader.loadProperties(reads.map(({ link, standIn }) => ({ link, parent: standIn })));
    } catch (error) {
      const readsByPath = groupBy(reads, ({ link }) => link.path);
      const aborts = error instanceof QueryFailedError && session.runner.isTransactionActive;
      const loaders: Loader[] = [];
      if (readsByPath.size === 1 || aborts) for (const read of reads) read.fail(error);
      else for (const some of readsByPath.values()) loaders.push(...(await this.attempt(session, some)));
      return loaders;
    }
    for (const read of reads) this.handOver(read);
    return [loader];
  }

  private handOver(read: Read): void {
    const { link, entity, standIn } = read;
    const value = link.get(standIn);
    for (const owner of link.kind === 'inverse' ? membersOf(value) : []) {
      const kind = entityOf(this.model, owner);
      for (const ownerLink of kind ? this.model.links.declaredOn(kind) : []) {
        if (ownerLink.get(owner) === standIn) backReferenceSetter(ownerLink)(owner, entity);
      }
    }
    if (link.get(entity) !== undefined || pendingValue(link, entity) || !isCurrent(read)) return;
    link.set(entity, value);
    rememberLoaded(link, [entity], false);
  }
}

/** The columns that a load of the link may start from. */
function columnsRead({ entity, branches }: Link): Column[] {
  return [...entity.primaryColumns, ...branches.flatMap(({ near }) => startColumns(near))];
}

function standInFor(link: Link, entity: Row): Row {
  const standIn = { ...entity };
  // A column may be an accessor of the class.
  for (const { propertyName, embeddedMetadata, isVirtual } of columnsRead(link)) {
    if (!embeddedMetadata && !isVirtual) standIn[propertyName] = entity[propertyName];
  }
  return standIn;
}

/** Whether the entity would still load the same. */
function isCurrent({ link, entity, standIn }: Read): boolean {
  return columnsRead(link).every(
    (column) => column.isVirtual || sameValue(storedValue(column, entity), storedValue(column, standIn)),
  );
}

/** A promise that was assigned to a lazy property and has not given its value yet. */
export function pendingValue(link: Link, entity: Row): Promise<unknown> | undefined {
  return findNotes(entity)?.pending?.[link.path];
}

function isUnsaved({ entity, association }: Link, row: Row): boolean {
  const pointsSomewhere = association?.columns.some((column) => storedValue(column, row) !== undefined);
  return !pointsSomewhere && !entity.hasId(row) && !findBaseline(row) && !findNotes(row)?.keyless;
}

/** After all promise callbacks of this tick, which may ask for more. */
function endOfTick(): Promise<void> {
  return new Promise((resolve) => queueMicrotask(() => process.nextTick(resolve)));
}

function ignore(): void {}
