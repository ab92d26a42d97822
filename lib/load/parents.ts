import { InvalidArgumentError } from '../errors';
import { append, entryOf } from '../model/collections';
import { type MapKey, KeyCodec, type KeyReader } from '../entity/key-codec';
import { type Branch, type Link, startColumns } from '../model/associations/link';
import { targetOfStoredType } from '../entity/member';
import type { Model } from '../model/model';
import { storedReader } from '../entity/stored-value';
import { textOf, type Column, type Row } from '../model/types';
import type { HiddenKeys } from './hidden-keys';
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
  /** By the route that they would take without those keys, whose parents they keep apart from others. */
  private readonly hiddenByRoute = new Map<Route, Batch>();

  constructor(
    private readonly model: Model,
    private readonly hidden?: HiddenKeys,
  ) {}

  all(): Batch[] {
    return [...this.batchesByRoute.values(), ...this.hiddenByRoute.values()].filter(
      ({ placesByKey }) => placesByKey.size > 0,
    );
  }

  add(link: Link, parents: readonly Row[]): void {
    if (parents.length === 0) return;
    const type = link.association?.pair?.type;
    const parentsByBranch = type
      ? sortByType(link, type, parents)
      : new Map(link.branches.map((each) => [each, parents]));
    for (const [branch, some] of parentsByBranch) {
      const unmatched = this.matchesInMemory(branch) ? this.addByValue(link, branch, some) : some;
      if (unmatched.length > 0 && !this.addByHiddenKey(link, branch, unmatched))
        this.addByOwnRow(link, branch, unmatched);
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

  /** Takes all the parents or none, so that those with the same key share an entity. */
  private addByHiddenKey(link: Link, branch: Branch, parents: readonly Row[]): boolean {
    const { forward, reference } = branch.near;
    if (!this.hidden || !link.relation || !forward || branch.far || !this.comparesInMemory(branch)) return false;
    const route = routeOf(this.model, link, branch, false);
    const batch = entryOf(this.hiddenByRoute, routeOf(this.model, link, branch, true), () => this.emptyBatch(route));
    const read = this.hidden.reader(batch.codec, reference.columns);
    if (parents.map(read).includes(undefined)) return false;
    distribute(batch, link, parents, read);
    return true;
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

  private matchesInMemory(branch: Branch): boolean {
    const { forward, reference } = branch.near;
    const hidden = forward && reference.columns.some((column) => column.isVirtual && !column.isPrimary);
    return !hidden && this.comparesInMemory(branch);
  }

  private comparesInMemory({ near: { reference } }: Branch): boolean {
    return !reference.via && reference.key.every((column) => this.model.dialect.comparesExactly(column));
  }

  private batch(link: Link, branch: Branch, fromOwnRow: boolean): Batch {
    const route = routeOf(this.model, link, branch, fromOwnRow);
    return entryOf(this.batchesByRoute, route, () => this.emptyBatch(route));
  }

  private emptyBatch(route: Route): Batch {
    return { route, codec: new KeyCodec(this.model.dialect, route.key), placesByKey: new Map(), parts: [] };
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
