import type { EntityMetadata } from 'typeorm';
import { InvalidArgumentError } from '../errors';
import { distinct, groupBy } from '../model/collections';
import { entityOf } from '../entity/member';
import { type Model, modelOf } from '../model/model';
import { isObject, isPlainObject, type Row, toArray } from '../model/types';
import { show } from '../model/wording';
import type { Group } from './group';
import { Loader } from './loader';
import { checkRequest } from './plan';
import { checkDepth, checkedOptions, parseRequest, type Request } from './request';
import type { ByType, Checked, Loaded, PreloadTree } from './request-types';
import { managerOf, repositoryEntity, type Source, withSession } from './session';

export interface PreloadOptions {
  /** Load properties that already have a value, too. */
  reload?: boolean;
  /** Include soft-deleted rows. */
  withDeleted?: boolean;
}

/**
 * Loads associations and ordinary relations onto entities already in hand, which may be of mixed classes, in one
 * statement for each type and level. It fills only properties that are `undefined`, and descends through the others.
 * Given a transaction's manager or repository, it reads within that transaction.
 *
 * ```ts
 * await preload(manager, comments, { author: true, commentable: byType([Post, { tags: true }]) });
 * ```
 */
export function preload<Entity extends object, const Tree extends PreloadTree<Entity> | ByType>(
  source: Source,
  entities: readonly Entity[],
  relations: Tree & NoInfer<Checked<Tree, Entity>>,
  options?: PreloadOptions,
): Promise<Loaded<Entity, Tree>[]>;
export function preload<Entity extends object | null, const Tree extends PreloadTree<Entity> | ByType>(
  source: Source,
  entity: Entity,
  relations: Tree & NoInfer<Checked<Tree, Entity>>,
  options?: PreloadOptions,
): Promise<Loaded<NonNullable<Entity>, Tree> | Extract<Entity, null>>;
export async function preload(source: Source, entities: unknown, relations: unknown, options = {}): Promise<unknown> {
  const { connection, queryRunner } = managerOf(source);
  const model = modelOf(connection);
  const checked = checkedOptions('preload', options, ['reload', 'withDeleted']);
  checkDepth(relations);
  const request = parseRequest(relations);
  if (request.scope) {
    throw new InvalidArgumentError('scoped goes on a property: preload(manager, posts, { comments: scoped(...) }).');
  }
  const groups = groupsInHand(model, source, entities);
  const candidates = candidatesOf(model, groups, repositoryEntity(source), request);
  if (candidates.length > 0) checkRequest(model, candidates, request);
  await withSession(connection, queryRunner, async (session) => {
    const loader = new Loader(session, checked);
    await loader.load([{ groups, request }]);
    await loader.finish();
  });
  return entities;
}

/**
 * The classes whose relations a request may name. A mixed list need not hold each of its classes every time, so those
 * that `byType` names count too, as do those that share an association's targets with a class in hand.
 */
function candidatesOf(
  model: Model,
  groups: readonly Group[],
  own: EntityMetadata | undefined,
  request: Request,
): EntityMetadata[] {
  const { catalog, links } = model;
  const inHand = groups.map(({ entity }) => catalog.rootOf(entity));
  const named = request.cases.flatMap(({ target }) => catalog.find(target) ?? []);
  const lists = own
    ? [[own]]
    : links.declared.filter(({ mixed }) => mixed).map(({ branches }) => branches.map(({ target }) => target));
  const fellows = lists.filter((list) => own ?? list.some((target) => inHand.includes(catalog.rootOf(target))));
  return distinct([...inHand, ...named, ...fellows.flat()]);
}

/** Sorts what a caller gave by class. Nulls are passed over. */
export function groupsInHand(model: Model, source: Source, entities: unknown): Group[] {
  const given = distinct(toArray(entities)).filter((each) => each !== null && each !== undefined);
  const named = repositoryEntity(source);
  const rowsByEntity = groupBy(given, (each) => {
    const entity = isObject(each) ? entityOf(model, each, named) : undefined;
    const assumed = entity ?? (isPlainObject(each) ? named : undefined);
    if (assumed) return assumed;
    const what = isObject(each) && !isPlainObject(each) ? `a ${(each as object).constructor.name}` : show(each);
    throw new InvalidArgumentError(
      `Cannot load relations on ${what}, which is not an entity of this data source. ` +
        `Give entity instances, or give plain objects together with their repository.`,
    );
  });
  return [...rowsByEntity].map(([entity, rows]) => ({ entity, rows: rows as Row[], fresh: false }));
}
