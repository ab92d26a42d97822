import type { EntityMetadata } from 'typeorm';
import { DeclarationError } from '../../errors';
import { declaredColumn } from '../site';
import { familyOfType } from '../type-family';
import { type Column, isPlainObject, type Row } from '../types';
import { show } from '../wording';
import type { Branch, CollectionOrder, OrderTerm } from './link';

/** The columns that an `order` names, most significant first. */
export function orderTerms(entity: EntityMetadata, order: unknown, label: string, prefix = ''): OrderTerm[] {
  if (!isPlainObject(order)) {
    throw new DeclarationError(`${label} has order: ${show(order)}. Give an object, such as { id: 'ASC' }.`);
  }
  return Object.entries(order).flatMap(([name, value]) => {
    if (value === undefined) return [];
    const path = prefix + name;
    const relation = entity.findRelationWithPropertyPath(path);
    if (isPlainObject(value) && relation) return orderTerms(relation.inverseEntityMetadata, value, label);
    if (isPlainObject(value) && entity.hasEmbeddedWithPropertyPath(path)) {
      return orderTerms(entity, value, label, `${path}.`);
    }
    return { column: declaredColumn(entity, path, `The order of ${label}`), ...directionOf(value, path, label) };
  });
}

/** Resolves the `order` option of a collection. */
export function collectionOrder(
  branches: readonly Branch[],
  order: unknown,
  label: string,
): CollectionOrder | undefined {
  if (order === undefined || !branches[0]) return undefined;
  const { near, far, target } = branches[0];
  const entries = isPlainObject(order) ? Object.entries(order) : [];
  // A member may have a column of that name itself.
  const at = entries.findIndex(([name, value]) => far && name === 'via' && isPlainObject(value) && !isDirection(value));
  const members = at < 0 ? order : Object.fromEntries(entries.toSpliced(at, 1));
  const via = at < 0 ? [] : junctionTerms(near.to, entries[at]?.[1] as Row, label);
  const [first = [], ...others] = branches.map((branch) => orderTerms(branch.target, members, label));
  for (const terms of others) terms.forEach(({ column }, index) => checkAlike(first[index]?.column, column, label));
  if (first.length + via.length === 0) return undefined;
  const viaAt = orderTerms(target, Object.fromEntries(entries.slice(0, Math.max(at, 0))), label).length;
  return { declared: order as Row, members: members as Row, via, viaAt };
}

function junctionTerms(junction: EntityMetadata, order: Row, label: string): OrderTerm[] {
  const relation = Object.keys(order).find((name) => junction.hasRelationWithPropertyPath(name));
  if (relation === undefined) return orderTerms(junction, order, label);
  throw new DeclarationError(
    `The order of ${label} names the relation ${show(relation)} in "via". Name a column of ${junction.name} itself.`,
  );
}

function isDirection(value: Row): boolean {
  return Object.keys(value).every((name) => name === 'direction' || name === 'nulls') && 'nulls' in value;
}

function directionOf(value: unknown, path: string, label: string): Omit<OrderTerm, 'column'> {
  const { direction = 'ASC', nulls } = isPlainObject(value) ? value : { direction: value, nulls: undefined };
  const [way, place] = [direction, nulls].map((each) => String(each).toUpperCase());
  if (!/^(ASC|DESC|-?1)$/.test(way ?? '') || (nulls !== undefined && place !== 'FIRST' && place !== 'LAST')) {
    throw new DeclarationError(`The order of ${label} gives ${path} ${show(value)}. Use 'ASC' or 'DESC'.`);
  }
  const order = way === 'DESC' || way === '-1' ? 'DESC' : 'ASC';
  return nulls === undefined ? { order } : { order, nulls: place === 'FIRST' ? 'NULLS FIRST' : 'NULLS LAST' };
}

function checkAlike(one: Column | undefined, other: Column, label: string): void {
  if (!one || one === other || (!one.enum && !other.enum && familyOfType(one) === familyOfType(other))) return;
  const [first, second] = [one, other].map(
    ({ entityMetadata, propertyPath }) => `${entityMetadata.name}.${propertyPath}`,
  );
  throw new DeclarationError(
    `The order of ${label} cannot compare ${first} with ${second}. Order by columns of one type, other than enums.`,
  );
}
