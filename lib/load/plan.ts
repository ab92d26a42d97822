import type { EntityMetadata } from 'typeorm';
import { InvalidArgumentError, UndeclaredTargetError, UnknownRelationError } from '../errors';
import { distinct } from '../model/collections';
import type { Link } from '../model/associations/link';
import type { Model } from '../model/model';
import { isPlainObject, toArray } from '../model/types';
import { listOf, show, suggestion } from '../model/wording';
import { isOfType } from '../query/of-type';
import { mergeRequests, NOTHING, type Request, type Scope } from './request';

export interface LinkRequest {
  readonly link: Link;
  readonly request: Request;
}

/** The request, joined with those of its `byType` cases that hold for the entity. */
export function requestFor({ catalog }: Model, request: Request, entity: EntityMetadata): Request {
  let merged = request;
  for (const each of request.cases) {
    const target = catalog.find(each.target);
    if (target && catalog.isKindOf(entity, target)) merged = mergeRequests(merged, each.request);
  }
  return merged;
}

/** The links that a request names on one entity. Names that only other classes have are left out. */
export function linkRequestsOf(model: Model, entity: EntityMetadata, request: Request, prefix = ''): LinkRequest[] {
  const named: LinkRequest[] = [];
  for (const [name, child] of request.childrenByName) {
    const link = model.links.of(entity).get(prefix + name);
    if (link) named.push({ link, request: child });
    else if (entity.hasEmbeddedWithPropertyPath(prefix + name)) {
      named.push(...linkRequestsOf(model, entity, child, `${prefix}${name}.`));
    }
  }
  return named;
}

/** Checks a whole request against the model, so that a fault shows whether or not any row leads to it. */
export function checkRequest(model: Model, entities: readonly EntityMetadata[], request: Request, prefix = ''): void {
  if (request === NOTHING) return;
  const kinds = distinct(entities.flatMap((entity) => model.catalog.kindsOf(entity)));
  for (const [name, child] of request.childrenByName) {
    const path = prefix + name;
    const links = kinds.flatMap((kind) => model.links.of(kind).get(path) ?? []);
    const embedding = kinds.filter((kind) => kind.hasEmbeddedWithPropertyPath(path));
    if (links.length === 0 && embedding.length === 0) {
      const known = distinct(kinds.flatMap((kind) => [...model.links.of(kind).keys()]));
      throw new UnknownRelationError(`${noneOf(entities)} relation ${show(path)}.${suggestion(path, known)}`);
    }
    if (embedding.length > 0) checkRequest(model, embedding, child, `${path}.`);
    if (links.length > 0) checkLinks(model, links, child);
  }
  for (const each of request.cases) {
    const target = model.catalog.find(each.target);
    if (!target || !entities.some((entity) => model.catalog.overlaps(entity, target))) {
      throw new UndeclaredTargetError(
        `byType names ${target?.name ?? show(each.target)}, but the rows here are ${namesOf(entities, 'or')}. Name only those.`,
      );
    }
    if (each.request.scope && !entities.some((entity) => model.catalog.isKindOf(entity, target))) {
      throw new InvalidArgumentError(
        `byType cannot scope ${target.name} apart, since one statement reads it with the other kinds of ` +
          `${namesOf(entities, 'or')}. Scope the whole property, with where: OfType(${target.name}, ...).`,
      );
    }
    checkScope(model, [target], each.request.scope);
    checkRequest(model, [target], each.request);
  }
}

function checkLinks(model: Model, links: readonly Link[], request: Request): void {
  const targets = distinct(links.flatMap(({ branches }) => branches.map(({ target }) => target)));
  const paged = request.scope?.take !== undefined || request.scope?.skip !== undefined;
  const mixed = links.find(({ many, branches }) => many && branches.length > 1);
  if (paged && mixed) {
    throw new InvalidArgumentError(
      `${mixed.label} holds several classes, whose rows have no common order to take or skip by. Scope each class:\n` +
        `  byType([${mixed.branches[0]?.target.name}, scoped({ take })], ...)`,
    );
  }
  // An enclosing order by a to-one link sorts its parents, and may name what only some of its classes have.
  const sorts = links.some(({ many }) => many);
  checkScope(model, targets, sorts ? request.scope : request.scope && { ...request.scope, sorting: undefined });
  checkRequest(model, targets, request);
}

/** `select` may name what only some of the classes have. `where` and `order` apply to each of them. */
function checkScope(model: Model, targets: readonly EntityMetadata[], scope: Scope | undefined): void {
  if (!scope) return;
  checkNames(model, targets, distinct(targets.flatMap((target) => model.catalog.kindsOf(target))), scope.select);
  for (const tree of [...toArray(scope.where), scope.order, scope.sorting]) {
    for (const target of targets) checkNames(model, [target], model.catalog.kindsOf(target), tree);
  }
}

function checkNames(
  model: Model,
  targets: readonly EntityMetadata[],
  kinds: readonly EntityMetadata[],
  tree: unknown,
  prefix = '',
): void {
  if (!isPlainObject(tree) || isOfType(tree)) return;
  const known = distinct(
    kinds.flatMap((kind) => [...kind.columns.map(({ propertyPath }) => propertyPath), ...model.links.of(kind).keys()]),
  );
  for (const [name, value] of Object.entries(tree)) {
    const path = prefix + name;
    if (known.includes(path)) continue;
    if (!kinds.some((kind) => kind.hasEmbeddedWithPropertyPath(path))) {
      throw new UnknownRelationError(`${noneOf(targets)} property ${show(path)}.${suggestion(path, known)}`);
    }
    checkNames(model, targets, kinds, value, `${path}.`);
  }
}

function namesOf(entities: readonly EntityMetadata[], conjunction: string): string {
  return listOf(distinct(entities.map(({ name }) => name)), conjunction);
}

function noneOf(entities: readonly EntityMetadata[]): string {
  if (entities.length === 0) return 'An association without targets has no';
  return `${namesOf(entities, 'and')} ${entities.length > 1 ? 'have' : 'has'} no`;
}
