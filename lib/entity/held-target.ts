import type { EntityMetadata } from 'typeorm';
import type { Association, AssociationTarget, Link } from '../model/associations/link';
import type { Model } from '../model/model';
import { type Column, isObject, type Row, sameValue, textOf } from '../model/types';
import { findBaseline } from './baseline';
import { KeyCodec } from './key-codec';
import { entityFor, entityOf, type Member, memberOf, namedKind, onlyBranch, targetOfStoredType } from './member';
import { storedValue } from './stored-value';
import { ownPart } from '../model/associations/shared-key';

type Reader = (column: Column) => unknown;

/** As `memberOf`, for a value that `owner` holds: the owner's columns may tell what a plain object is. */
export function heldMember<L extends Link>(model: Model, link: L, owner: Row, value: unknown): Member<L> {
  if (link.kind !== 'association' || !isUntyped(model, value)) return memberOf(model, link, value);
  const target = targetBeside(model, link, owner, value);
  const branch = link.branches.find(({ near }) => near.reference === target);
  if (branch) return { row: value, entity: namedKind(model, branch.target, value), branch };
  const { pair } = link.association;
  const type = pair && storedValue(pair.type, owner);
  if (type !== undefined && type !== null && !onlyBranch(link)) targetOfStoredType(link.association, type);
  return memberOf(model, link, value);
}

/** The entity of a value that `owner` holds, if anything tells it. */
export function heldEntity(model: Model, link: Link, owner: Row, value: Row): EntityMetadata | undefined {
  return entityFor(model, link, value) ?? (targetBeside(model, link, owner, value) ?? onlyBranch(link))?.target;
}

function isUntyped(model: Model, value: unknown): value is Row {
  return isObject(value) && !Array.isArray(value) && !(value instanceof Promise) && !entityOf(model, value);
}

/**
 * The target that the owner's columns name for a plain object. Columns that are as they were loaded, or that hold
 * another key, are those of the row that it replaces, and say nothing of it.
 */
function targetBeside(model: Model, link: Link, owner: Row, value: Row): AssociationTarget | undefined {
  if (link.kind !== 'association') return undefined;
  const { association } = link;
  const baseline = findBaseline(owner);
  const loaded: Reader = (column) => baseline?.[column.propertyPath];
  if (baseline?.[link.path] === value) return targetIn(association, loaded);

  const given: Reader = (column) => storedValue(column, owner);
  const isGiven = (column: Column) => (given(column) ?? null) !== null && !sameValue(given(column), loaded(column));
  const target = targetIn(association, given);
  if (!target || belongsElsewhere(model, link, target.target, value)) return undefined;
  const columns = ownPart(target, target.columns);
  if (!columns.some(isGiven)) return target.type && isGiven(target.type.column) ? target : undefined;
  const codec = new KeyCodec(model.dialect, ownPart(target, target.key));
  const key = codec.entityReader()(value);
  return key !== undefined && key === codec.keyOf(columns.map(given)) ? target : undefined;
}

function targetIn({ pair, targets, targetsByTypeValue }: Association, read: Reader): AssociationTarget | undefined {
  const isSet = (column: Column) => (read(column) ?? null) !== null;
  if (pair) return isSet(pair.type) ? targetsByTypeValue.get(textOf(read(pair.type))) : undefined;
  const [target, second] = targets.filter((each) => ownPart(each, each.columns).every(isSet));
  return second ? undefined : target;
}

/** Whether the object has a property that `entity` lacks and another of the link's classes has. */
function belongsElsewhere(model: Model, link: Link, entity: EntityMetadata, value: Row): boolean {
  return namesIn(value).some(
    (name) => !has(model, entity, name) && link.branches.some(({ target }) => has(model, target, name)),
  );
}

/**
 * Whether a plain object holds changes to `held`, a row of `entity`. With the same key it could as well be a row of
 * another of the link's classes, unless it has a property that they lack.
 */
export function isPatchOf(model: Model, link: Link, entity: EntityMetadata, held: Row, value: Row): boolean {
  if (belongsElsewhere(model, link, entity, value)) return false;
  const rivals = link.branches.map(({ target }) => target).filter((target) => !model.catalog.overlaps(target, entity));
  const keyed = ({ primaryColumns }: EntityMetadata) =>
    primaryColumns.some((column) => column.getEntityValue(value) !== undefined);
  if (![entity, ...rivals].some(keyed)) return true;
  const own = namesIn(value).filter((name) => has(model, entity, name));
  return entity.compareEntities(held, value) && rivals.every((rival) => own.some((name) => !has(model, rival, name)));
}

function namesIn(value: Row): string[] {
  return Object.keys(value).filter((name) => value[name] !== undefined);
}

function has({ catalog, links }: Model, entity: EntityMetadata, name: string): boolean {
  return catalog.kindsOf(entity).some((kind) => Object.hasOwn(kind.propertiesMap, name) || links.of(kind).has(name));
}
