import { accessorOf } from '../model/accessor';
import { findBaseline, notesOf, rememberColumns } from '../entity/baseline';
import { entryOf, groupBy } from '../model/collections';
import { type Link } from '../model/associations/link';
import type { Model } from '../model/model';
import type { Column, Row } from '../model/types';
import { fireAfterLoad } from './after-load';
import { completeSubtypes, type Hydrated } from './complete-subtypes';
import { fetchBatches, type Fetched, type Wanted } from './fetch';
import { Fill, type Task } from './fill';
import { byKind, type Group } from './group';
import { HiddenKeys } from './hidden-keys';
import { columnsNeeded, readsEveryColumn } from './needed-columns';
import type { Batch } from './parents';
import { requestFor, linkRequestsOf } from './plan';
import { NOTHING, type Request } from './request';
import type { Session } from './session';
import { readWhole } from './read-whole';

export interface LoaderOptions {
  readonly withDeleted?: boolean;
  readonly reload?: boolean;
  /** Both are on unless `false`. */
  readonly eager?: boolean;
  readonly listeners?: boolean;
}

/** What to load on some entities. */
export interface Demand {
  readonly groups: readonly Group[];
  readonly request: Request;
  /** The eager links that led here. Meeting one again would never end. */
  readonly eagerChain?: readonly Link[];
}

/** One load, level by level over the whole request. The statements of a level travel together. */
export class Loader {
  private readonly model: Model;
  private readonly hydrated: Group[] = [];
  private readonly loans: { entity: Group['entity']; rows: readonly Row[]; columns: readonly Column[] }[] = [];

  constructor(
    private readonly session: Session,
    private readonly options: LoaderOptions = {},
  ) {
    this.model = session.model;
  }

  /** Takes in what a statement has hydrated. `borrowed` columns are taken off the entities again at the end. */
  async adopt(parts: readonly (Hydrated & { borrowed: readonly Column[] })[]): Promise<Group[][]> {
    if (this.model.hierarchies.levels.length > 0) await completeSubtypes(this.model, this.session.runner, parts);
    return parts.map(({ entity: read, rows: all, partial, borrowed }) => {
      if (borrowed.length > 0) this.loans.push({ entity: read, rows: all, columns: borrowed });
      return byKind(this.model, read, all).map(([entity, rows]) => {
        for (const association of this.model.links.associationsOf(entity)) rememberColumns(association, rows);
        for (const link of this.model.links.initializedOn(entity)) {
          for (const row of rows) if (findBaseline(row)?.[link.path] === undefined) link.set(row, undefined);
        }
        if (typeof entity.target !== 'function') for (const row of rows) notesOf(row).entity = entity;
        const group = { entity, rows, fresh: true, partial };
        this.hydrated.push(group);
        return group;
      });
    });
  }

  async load(demands: readonly Demand[]): Promise<void> {
    let hidden: HiddenKeys | undefined;
    for (let fills = this.fillsOf(demands); fills.length > 0;) {
      const plans = this.plan(fills, hidden);
      const wanted = plans.flatMap(({ fill, batches }) => batches.map((batch) => this.wanted(batch, fill.request)));
      const { fetched, groups } = await readWhole(() => this.fetch(wanted));

      // Only now, so that a failed statement leaves no property looking loaded.
      let at = 0;
      const reached = plans.map(({ fill, batches }) => {
        const own = groups.slice(at, at + batches.length).flat();
        fill.assign(new Map(batches.map((batch) => [batch, fetched[at++] as Fetched])));
        return { fill, own };
      });
      for (const { fill } of plans) await fill.sort(this.session, this.options.withDeleted ?? false);
      hidden = new HiddenKeys(fetched);
      fills = this.fillsOf(
        reached.map(({ fill, own }) => ({
          groups: [...fill.held(), ...own],
          request: fill.request,
          eagerChain: fill.eagerChain,
        })),
      );
    }
  }

  /** Loads one property onto each of these entities in hand. */
  loadProperties(parents: readonly { link: Link; parent: Row }[]): Promise<void> {
    const demands = [...groupBy(parents, ({ link }) => link.path)].map(([path, named]) => ({
      groups: [...groupBy(named, ({ link }) => link.entity)].map(([entity, some]) => ({
        entity,
        rows: some.map(({ parent }) => parent),
        fresh: false,
      })),
      request: { ...NOTHING, childrenByName: new Map([[path, NOTHING]]) },
    }));
    return this.load(demands);
  }

  /** Fires listeners, on the innermost entities first, now that every entity is complete. */
  async finish(): Promise<void> {
    for (const { entity, rows, columns } of this.loans) {
      const blank = entity.create(undefined, { fromDeserializer: true }) as Row;
      if (columns.some(({ isPrimary }) => isPrimary)) for (const row of rows) notesOf(row).keyless = true;
      for (const { embeddedMetadata, propertyName } of columns.filter((column) => !column.isVirtual)) {
        const accessor = accessorOf(embeddedMetadata, propertyName, false);
        // A class field is there also where its column is not selected.
        const isField = Object.hasOwn(accessor.holderOf(blank) ?? {}, propertyName);
        for (const holder of rows.map((row) => accessor.holderOf(row) ?? {})) {
          if (isField) holder[propertyName] = undefined;
          else delete holder[propertyName];
        }
      }
    }
    if (this.options.listeners === false) return;
    const pending: unknown[] = [];
    for (const { entity, rows } of this.hydrated.toReversed()) fireAfterLoad(this.session, entity, rows, pending);
    if (pending.length > 0) await Promise.all(pending);
  }

  private fillsOf(demands: readonly Demand[]): Fill[] {
    const fills: Fill[] = [];
    for (const { groups, request, eagerChain = [] } of demands) {
      const tasks = groups.flatMap((group) => this.tasksOf(group, request, eagerChain));
      for (const sameRequest of groupBy(tasks, (task) => task.request).values()) {
        for (const same of groupBy(sameRequest, ({ link, implied }) => `${implied} ${link.path}`).values()) {
          fills.push(
            new Fill(this.model, same, same[0]?.implied ? [...eagerChain, ...same.map(({ link }) => link)] : []),
          );
        }
      }
    }
    return fills;
  }

  private tasksOf(group: Group, request: Request, eagerChain: readonly Link[]): Task[] {
    const named = linkRequestsOf(this.model, group.entity, requestFor(this.model, request, group.entity));
    const tasks = named.map((each) => ({ ...each, group, implied: false }));
    if (this.options.eager === false || !group.fresh) return tasks;
    for (const link of this.model.links.of(group.entity).values()) {
      if (!link.eager || eagerChain.includes(link) || named.some((each) => each.link === link)) continue;
      if (link.relation && group.eagerDone?.hasRelationWithPropertyPath(link.path)) continue;
      tasks.push({ link, request: NOTHING, group, implied: true });
    }
    return tasks;
  }

  /** Two parts of a request may lead to one entity in hand. The first loads its property, and both descend through it. */
  private plan(fills: readonly Fill[], hidden: HiddenKeys | undefined): { fill: Fill; batches: Batch[] }[] {
    const mayMeet = fills.length > 1 && fills.some(({ tasks }) => tasks.some(({ group }) => !group.fresh));
    const takenByPath = mayMeet ? new Map<string, Set<Row>>() : undefined;
    return fills.map((fill) => {
      const taken = takenByPath && entryOf(takenByPath, fill.path, () => new Set());
      return { fill, batches: fill.plan(this.options.reload ?? false, hidden, taken) };
    });
  }

  private wanted(batch: Batch, request: Request): Wanted {
    const { target } = batch.route.branch;
    const { scope } = requestFor(this.model, request, target);
    const withDeleted = scope?.withDeleted ?? this.options.withDeleted ?? false;
    const readsAll = !scope?.select && readsEveryColumn(target);
    const needed = readsAll ? [] : columnsNeeded(this.model, target, request, this.options.eager !== false);
    return { batch, options: { scope, withDeleted, needed, currentOwner: true } };
  }

  private async fetch(wanted: readonly Wanted[]): Promise<{ fetched: Fetched[]; groups: Group[][] }> {
    const fetched = await fetchBatches(this.session, wanted);
    const parts = wanted.map(({ batch, options }, at) => {
      const { entities: rows, borrowed } = fetched[at] as Fetched;
      return { entity: batch.route.branch.target, rows, borrowed, partial: options.scope?.select !== undefined };
    });
    return { fetched, groups: await this.adopt(parts) };
  }
}
