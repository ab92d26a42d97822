import { InvalidArgumentError } from '../errors';
import { append, entryOf } from '../model/collections';
import { type MapKey, KeyCodec, type KeyReader } from '../entity/key-codec';
import { type Branch, type Link, startColumns } from '../model/associations/link';
import { targetOfStoredType } from '../entity/member';
import type { Model } from '../model/model';
import { storedReader } from '../entity/stored-value';
import { textOf, type Column, type Row } from '../model/types';
import { type Route, routeOf } from './route';

/** The parents that one statement serves. */
export interface Batch {
  readonly route: Route;
  readonly codec: KeyCodec;
  /** Numbers the distinct keys of the parents, from zero. */
  readonly placesByKey: Map<MapKey, number>;
  /** Parents may reach one route over several links, as a Post and a Photo reach their authors. */
  readonly parts: Part[];
}

export interface Part {
  readonly link: Link;
  readonly parents: readonly Row[];
  /** The place of each parent's key. Undefined for a parent that joins no row. */
  readonly places: readonly (number | undefined)[];
}

/** Sorts parents into batches. A parent whose key is null needs no row, and joins none. */
export class Batches {
  private readonly batchesByRoute = new Map<Route, Batch>();

  constructor(private readonly model: Model) {}

  all(): Batch[] {
    return [...this.batchesByRoute.values()].filter(({ placesByKey }) => placesByKey.size > 0);
  }

  add(link: Link, parents: readonly Row[]): void {
    if (parents.length === 0) return;
    const type = link.association?.pair?.type;
    const parentsByBranch = type
      ? sortByType(link, type, parents)
      : new Map(link.branches.map((each) => [each, parents]));
    for (const [branch, some] of parentsByBranch) {
      const unmatched = this.matchesInMemory(branch) ? this.addByValue(link, branch, some) : some;
      if (unmatched.length > 0) this.addByOwnRow(link, branch, unmatched);
    }
  }

  /** Gives back the parents that lack a value to match. */
  private addByValue(link: Link, branch: Branch, parents: readonly Row[]): readonly Row[] {
    const { forward, reference } = branch.near;
    const { type, columns, key } = reference;
    const batch = this.batch(link, branch, false);
    const read = batch.codec.entityReader(forward ? columns : key);
    const readType = forward && type ? storedReader(type.column) : undefined;
    return distribute(
      batch,
      link,
      parents,
      readType ? (row) => (readType(row) === undefined ? undefined : read(row)) : read,
    );
  }

  private addByOwnRow(link: Link, branch: Branch, parents: readonly Row[]): void {
    const batch = this.batch(link, branch, true);
    const keyless =
      batch.route.key.length === 0 || distribute(batch, link, parents, batch.codec.entityReader()).length > 0;
    if (!keyless) return;
    const needed = startColumns(branch.near).some((column) => column.isVirtual) ? [] : startColumns(branch.near);
    const names = (needed.length > 0 ? needed : batch.route.key).map(({ propertyPath }) => propertyPath);
    throw new InvalidArgumentError(
      `${link.label} cannot be loaded for a ${link.entity.name} without ${names.join(' and ')}. ` +
        `Save the entity first, or select those columns.`,
    );
  }

  private matchesInMemory({ near: hop }: Branch): boolean {
    const { via, key, columns } = hop.reference;
    const hidden = hop.forward && columns.some((column) => column.isVirtual && !column.isPrimary);
    return !via && !hidden && key.every((column) => this.model.dialect.comparesExactly(column));
  }

  private batch(link: Link, branch: Branch, fromOwnRow: boolean): Batch {
    const route = routeOf(this.model, link, branch, fromOwnRow);
    return entryOf(this.batchesByRoute, route, () => ({
      route,
      codec: new KeyCodec(this.model.dialect, route.key),
      placesByKey: new Map(),
      parts: [],
    }));
  }
}

export function keysOf({ placesByKey, codec }: Batch): (readonly unknown[])[] {
  return [...placesByKey.keys()].map((key) => codec.valuesOf(key));
}

/** Visits each parent that has a key, with the place of that key. */
export function forEachParent({ parents, places }: Part, visit: (parent: Row, place: number) => void): void {
  places.forEach((place, at) => place !== undefined && visit(parents[at] as Row, place));
}

function distribute({ placesByKey, parts }: Batch, link: Link, parents: readonly Row[], read: KeyReader): Row[] {
  const unread: Row[] = [];
  const places = parents.map((parent) => {
    const key = read(parent);
    if (key === undefined) unread.push(parent);
    if (key === undefined || key === null) return undefined;
    let place = placesByKey.get(key);
    if (place === undefined) placesByKey.set(key, (place = placesByKey.size));
    return place;
  });
  parts.push({ link, parents, places });
  return unread;
}

/** An owner whose type is not loaded may be on any branch. */
function sortByType(link: Link, type: Column, owners: readonly Row[]): Map<Branch, readonly Row[]> {
  const read = storedReader(type);
  const ownersByValue = new Map<unknown, Row[]>();
  for (const owner of owners) append(ownersByValue, read(owner), owner);
  const ownersByBranch = new Map<Branch, readonly Row[]>();
  for (const [value, some] of ownersByValue) {
    if (value === null || !link.association) continue;
    // To a narrowed property, a row of an unknown type is one more row that points elsewhere.
    const target =
      link.mixed && value !== undefined
        ? targetOfStoredType(link.association, value)
        : link.association.targetsByTypeValue.get(textOf(value));
    for (const branch of link.branches) {
      if (value !== undefined && branch.near.reference !== target) continue;
      ownersByBranch.set(branch, ownersByBranch.get(branch)?.concat(some) ?? some);
    }
  }
  return ownersByBranch;
}
