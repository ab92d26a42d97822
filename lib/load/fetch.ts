import { isDeepStrictEqual } from 'node:util';
import { entryOf } from '../model/collections';
import { propertyNamed } from '../model/compiled';
import { type MapKey, KeyCodec } from '../entity/key-codec';
import type { Column, Row } from '../model/types';
import { Buckets } from './buckets';
import { copyRaw } from './copy-raw';
import type { RawRows } from './hidden-keys';
import { type Batch, keysOf } from './parents';
import { queryAll } from './query-all';
import { positional, type Session } from './session';
import { type Statement, statementOf, type StatementOptions } from './statement';

export interface Wanted {
  readonly batch: Batch;
  readonly options: StatementOptions;
}

export interface Fetched extends RawRows {
  /** Each once, even if several parents have it. */
  readonly entities: Row[];
  /** By the place of their parent's key in the batch. */
  readonly byPlace: Buckets;
  readonly borrowed: readonly Column[];
}

interface Reader {
  /** Its place among what was wanted. */
  readonly at: number;
  readonly batch: Batch;
  readonly statement: Statement;
}

/** Batches whose statements differ in their keys alone, and so run as one. */
type Merged = [Reader, ...Reader[]];

/** Runs the statements of these batches together. Each batch gets entities of its own, even of the same row. */
export async function fetchBatches(session: Session, wanted: readonly Wanted[]): Promise<Fetched[]> {
  const { model, runner, callerRunner } = session;
  const merged: Merged[] = [];
  for (const [at, { batch, options }] of wanted.entries()) {
    const reader = { at, batch, statement: statementOf(model, batch.route, options) };
    const same = merged.find(([first]) => readAlike(first, reader));
    if (same) same.push(reader);
    else merged.push([reader]);
  }
  const results = await queryAll(
    session,
    merged.map((readers) => {
      const [{ statement }] = readers;
      return positional(model, statement.sql, statement.parameters(keysOfAll(readers)));
    }),
  );

  const fetched = new Array<Fetched>(wanted.length);
  for (const [index, readers] of merged.entries()) {
    const all = results[index] as Row[];
    const shares = readers.length > 1 ? shareOut(readers, all) : [all];
    for (const [nth, reader] of readers.entries()) {
      const { query, borrowed } = reader.statement;
      const { raw, sort } = readRows(session, reader, shares[nth] as Row[]);
      const entities = await query.hydrateRows(raw, runner, callerRunner);
      fetched[reader.at] = { entities, raw, query, byPlace: sort(entities), borrowed };
    }
  }
  return fetched;
}

function readAlike({ batch, statement: one }: Reader, { batch: { route }, statement: other }: Reader): boolean {
  if (batch.route !== route) return false;
  return one === other || (one.sql === other.sql && isDeepStrictEqual(one.parameters([]), other.parameters([])));
}

function keysOfAll(readers: Merged): (readonly unknown[])[] {
  if (readers.length === 1) return keysOf(readers[0].batch);
  const valuesByKey = new Map<MapKey, readonly unknown[]>();
  for (const { batch } of readers) {
    for (const key of batch.placesByKey.keys()) valuesByKey.set(key, batch.codec.valuesOf(key));
  }
  return [...valuesByKey.values()];
}

/** The rows that each batch's own statement would have given. */
function shareOut(readers: Merged, rows: readonly Row[]): Row[][] {
  const [first] = readers;
  const keys = rows.map(first.batch.codec.rawReader(first.statement.keyNames));
  const taken = new Uint8Array(rows.length);
  return readers.map(({ batch: { placesByKey } }) => {
    const own: Row[] = [];
    for (let at = 0; at < rows.length; at++) {
      if (!placesByKey.has(keys[at] as MapKey)) continue;
      own.push((taken[at] ? copyRaw(rows[at]) : rows[at]) as Row);
      taken[at] = 1;
    }
    return own;
  });
}

/** One row for each entity, and what sorts the entities that are made of those by parent. */
function readRows(
  { model }: Session,
  { batch, statement: { keyNames, idNames, implied } }: Reader,
  rows: Row[],
): { raw: Row[]; sort: (entities: Row[]) => Buckets } {
  if (implied) {
    const { get, set } = propertyNamed(implied.name);
    for (const row of rows) if (get(row) === null) set(row, implied.value);
  }
  const parentKeyOf = batch.codec.rawReader(keyNames);
  const { size } = batch.placesByKey;
  const places = rows.map((row) => batch.placesByKey.get(parentKeyOf(row) as MapKey));
  if (!idNames) return { raw: rows, sort: (entities) => new Buckets(size, entities, places) };

  const idOf = new KeyCodec(model.dialect, batch.route.branch.target.primaryColumns).rawReader(idNames);
  const ids = rows.map(idOf);
  const rowsById = new Map(rows.map((row, at) => [ids[at], row]));
  const sort = (entities: Row[]) => {
    const entitiesById = new Map(Array.from(rowsById.keys(), (id, at) => [id, entities[at] as Row]));
    const repeated = ids.map((id) => entitiesById.get(id) as Row);
    const seenByPlace = new Map<number | undefined, Set<Row>>();
    const firstPlaces = repeated.map((entity, at) => {
      const seen = entryOf(seenByPlace, places[at], () => new Set());
      return !seen.has(entity) && seen.add(entity) ? places[at] : undefined;
    });
    return new Buckets(size, repeated, firstPlaces);
  };
  return { raw: [...rowsById.values()], sort };
}
