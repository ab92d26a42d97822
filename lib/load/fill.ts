import type { EntityMetadata } from 'typeorm';
import { isBackReference } from '../entity/back-reference';
import { findBaseline, membersOf } from '../entity/baseline';
import { heldEntity } from '../entity/held-target';
import { forgetLoaded, rememberLoaded } from '../entity/member-baseline';
import { partlyLoaded } from '../entity/partly-loaded';
import type { Link } from '../model/associations/link';
import { append, distinct } from '../model/collections';
import type { Model } from '../model/model';
import type { Row } from '../model/types';
import type { Fetched } from './fetch';
import type { Group } from './group';
import type { HiddenKeys } from './hidden-keys';
import { sortMembers } from './member-order';
import { type Batch, Batches } from './parents';
import type { LinkRequest } from './plan';
import type { Request } from './request';
import type { Session } from './session';
import { pointBack, stitch } from './stitch';

export interface Task extends LinkRequest {
  readonly group: Group;
  /** Wanted only because it is eager. */
  readonly implied: boolean;
}

/** Fills one property on the parents of a level, for one request. Parents that reach the same row share its entity. */
export class Fill {
  readonly request: Request;
  readonly path: string;
  private readonly parentsByLink = new Map<Link, readonly Row[]>();
  /** The parents that it does not load, but whose value it descends through. */
  private readonly kept: { readonly link: Link; readonly rows: readonly Row[] }[] = [];

  /** @param eagerChain The eager links that lead to what it loads. */
  constructor(
    private readonly model: Model,
    readonly tasks: readonly Task[],
    readonly eagerChain: readonly Link[],
  ) {
    const [{ request, link }] = tasks as [Task];
    this.request = request;
    this.path = link.path;
  }

  /** @param taken The parents whose property another fill of this level loads. It adds its own. */
  plan(reload: boolean, hidden: HiddenKeys | undefined, taken: Set<Row> | undefined): Batch[] {
    for (const task of this.tasks) {
      const parents: Row[] = [];
      const rows: Row[] = [];
      for (const row of task.group.rows) (taken?.has(row) || isLoaded(task, row, reload) ? rows : parents).push(row);
      if (rows.length > 0) this.kept.push({ link: task.link, rows });
      const link = sharedLink(this.model, task.link);
      this.parentsByLink.set(link, this.parentsByLink.get(link)?.concat(parents) ?? parents);
    }
    const batches = new Batches(this.model, hidden);
    for (const [link, parents] of this.parentsByLink) {
      batches.add(link, parents);
      if (taken) for (const parent of parents) taken.add(parent);
    }
    return batches.all();
  }

  assign(results: ReadonlyMap<Batch, Fetched>): void {
    const { model, request, parentsByLink } = this;
    const partlyRead = new Set(this.tasks.filter(({ group }) => group.partial).map(({ link }) => link));
    for (const [batch, fetched] of results) pointBack(model, batch, fetched, partlyRead);
    stitch(parentsByLink, results);
    const scoped = request.scope !== undefined || request.cases.some((each) => each.request.scope);
    for (const [link, parents] of parentsByLink) {
      if (link.relation && scoped) for (const kind of model.catalog.kindsOf(link.entity)) partlyLoaded.add(kind);
      if (link.relation && !scoped) forgetLoaded(link, parents);
      else rememberLoaded(link, parents, scoped);
    }
  }

  /** Gives the members of several classes their common order, unless the request has an order of its own. */
  async sort(session: Session, withDeleted: boolean): Promise<void> {
    const { request } = this;
    for (const [link, parents] of this.parentsByLink) {
      if (!link.sorting || link.branches.length < 2) continue;
      const scopes = [request, ...request.cases.map((each) => each.request)].map(({ scope }) => scope);
      if (scopes.some((scope) => scope?.order ?? scope?.sorting)) continue;
      await sortMembers(session, link, parents, request.scope?.withDeleted ?? withDeleted);
    }
  }

  /** What the property holds on the parents that it left as they are. */
  held(): Group[] {
    const held = new Map<EntityMetadata, Row[]>();
    for (const { link, rows } of this.kept) {
      for (const row of rows) {
        for (const member of membersOf(link.get(row))) {
          const entity = heldEntity(this.model, link, row, member);
          if (entity) append(held, entity, member);
        }
      }
    }
    return [...held].map(([entity, rows]) => ({ entity, rows: distinct(rows), fresh: false }));
  }
}

/** Whether the property is to be left as it is. */
function isLoaded({ link, group, implied }: Task, row: Row, reload: boolean): boolean {
  if (group.fresh ? findBaseline(row)?.[link.path] === undefined : reload) return false;
  // A property that the caller names is loaded apart from the parent, so that it shows in JSON without a cycle.
  return link.get(row) !== undefined && (implied || !isBackReference(link, row));
}

/** An inherited ordinary relation as the root has it, so that one statement serves all kinds. */
function sharedLink({ catalog, links }: Model, link: Link): Link {
  const root = link.relation && links.of(catalog.rootOf(link.entity)).get(link.path);
  return root && root.branches[0]?.target === link.branches[0]?.target ? root : link;
}
