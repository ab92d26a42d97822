import type { EntityMetadata } from 'typeorm';
import { UnknownRelationError, UnsavedTargetError, UnsupportedOperationError } from '../errors';
import { accessorOf, lazySlot } from '../model/accessor';
import { findBaseline } from '../entity/baseline';
import { distinct } from '../model/collections';
import type { Association, Link } from '../model/associations/link';
import { keyColumnsOf } from '../entity/member';
import type { Model } from '../model/model';
import { storedValue } from '../entity/stored-value';
import { type Column, isObject, type Row, toArray } from '../model/types';
import { show, suggestion } from '../model/wording';
import { typeCondition } from '../query/hop-sql';
import type { SqlHost } from '../query/select';
import { loadedColumns, resolveChange } from './change';
import { followRelations, unloadStaleRelations } from './join-columns';
import { columnValues, missingShared, type Pointer, pointerInColumns, withoutShared } from './pointer';
import { syncOwner } from './sync-owner';
import { ownPart } from '../model/associations/shared-key';
import { uniqueKeysOf } from '../model/keys';
import { scopeOf, withinScope } from './shared-scope';
import { fillShared, sharedValue, sharedValuesOf, unsetAmong } from './shared-values';

/** Fills in the columns of rows to insert. As with TypeORM's generated ids, the given objects receive them. */
export function syncInserted(model: Model, entity: EntityMetadata, rows: readonly Row[], upsert: boolean): void {
  const changes = rows.flatMap((row) =>
    model.links.associationsOf(entity.findInheritanceMetadata(row)).flatMap((association) => {
      const pointer = savedPointer(model, association, row, (each) => each === row && !upsert);
      const emptied = pointer === undefined && upsert ? emptiedLinks(model, association, row)[0] : undefined;
      if (emptied) {
        throw new UnsupportedOperationError(
          `upsert cannot set ${emptied.label} to null, since an existing row may point elsewhere. ` +
            `Set ${association.label} to null, or use update.`,
        );
      }
      const [unset] = upsert ? unsetAmong(model, sharedValuesOf(pointer), row) : [];
      if (unset) {
        const { propertyPath } = unset.column;
        throw new UnsupportedOperationError(
          `upsert cannot take ${propertyPath} from ${association.label}, since an existing row may have another. ` +
            `Give ${propertyPath} too.`,
        );
      }
      return pointer === undefined ? [] : [{ association, row, pointer }];
    }),
  );
  for (const { association, row, pointer } of changes) syncOwner(model, association, row, pointer);
}

/** The column list of an insert, with each association replaced by its columns. */
export function insertedColumns(model: Model, entity: EntityMetadata, paths: readonly string[]): string[] {
  const columns = paths.flatMap((path) => {
    const association = linkNamed(model, entity, path)?.link.association;
    return association ? [...association.shared, ...association.columns].map(({ propertyPath }) => propertyPath) : path;
  });
  return distinct(columns);
}

/** An id that is written over a row of another tenant would name that tenant's target. */
export function checkOverwritten(
  model: Model,
  entity: EntityMetadata,
  { overwrite = [], conflict }: { overwrite?: string[]; conflict?: string | string[] },
  rows: readonly Row[],
): void {
  // MySQL conflicts on every unique key, whichever one is named. A generated key is new in each row that leaves it out.
  const anyKey = !model.dataSource.driver.supportedUpsertTypes.includes('on-conflict-do-update');
  const declared = uniqueKeysOf(entity).filter(
    (key) => !key.some((column) => column.isGenerated && !rows.some((row) => column.getEntityValue(row))),
  );
  const keys = anyKey ? declared.map((key) => key.map(({ databaseName }) => databaseName)) : [toArray(conflict ?? [])];
  for (const { label, columns, shared } of model.links.associationsOf(entity)) {
    if (!columns.some(({ databaseName }) => overwrite.includes(databaseName))) continue;
    const left = shared.find(
      ({ databaseName }) => !overwrite.includes(databaseName) && !keys.every((key) => key.includes(databaseName)),
    );
    if (!left) continue;
    throw new UnsupportedOperationError(
      `upsert cannot overwrite ${label} in a row that may have another ${left.propertyPath}. ` +
        `Conflict on a key with ${left.propertyPath}, or overwrite it too.`,
    );
  }
}

/** The conflict paths of an upsert, with each association replaced by its type and id, or by one key of an arc. */
export function conflictColumns(model: Model, entity: EntityMetadata, paths: readonly string[]): string[] {
  const columns = paths.flatMap((path) => {
    const named = linkNamed(model, entity, path);
    if (!named) {
      if (entity.findColumnWithPropertyPath(path)) return [path];
      const known = [...entity.columns.map((each) => each.propertyPath), ...model.links.of(entity).keys()];
      throw new UnknownRelationError(
        `${entity.name} has no column ${show(path)} for an upsert to conflict on.${suggestion(path, known)}`,
      );
    }
    const { link, key } = named;
    const { pair, shared = [] } = link.association ?? {};
    if (pair) return [...shared, pair.type, pair.id].map(({ propertyPath }) => propertyPath);
    const reference = link.kind === 'narrowed' ? link.branches[0]?.near.reference : undefined;
    if (!reference) {
      throw new UnsupportedOperationError(
        `${link.label} has no type and id columns for an upsert to conflict on. Name the columns of a unique constraint.`,
      );
    }
    return reference.columns
      .filter((_, at) => key === undefined || reference.key[at]?.propertyPath === key)
      .map(({ propertyPath }) => propertyPath);
  });
  return distinct(columns);
}

/** The link that a path names, as `post` or, like the join column of an ordinary relation, as `post.id`. */
function linkNamed(model: Model, entity: EntityMetadata, path: string): { link: Link; key?: string } | undefined {
  const names = path.split('.');
  for (let length = 1; length <= names.length; length++) {
    const link = model.links.find(entity, names.slice(0, length).join('.'));
    if (!link) continue;
    if (length === names.length) return { link };
    const key = names.slice(length).join('.');
    const keys = distinct(link.branches.flatMap(keyColumnsOf).map(({ propertyPath }) => propertyPath));
    if (keys.includes(key)) return { link, key };
    const fix = link.association ? `Name ${show(link.path)} itself.` : `Name columns of ${entity.name} itself.`;
    throw new UnknownRelationError(`${entity.name} has no column ${show(path)}: it is stored in other rows. ${fix}`);
  }
  return undefined;
}

/** The values of an update with our properties replaced by their columns. The given object is left alone. */
export function updatedColumns(host: SqlHost, entity: EntityMetadata, values: Row): Row {
  const { model } = host;
  let copy: Row | undefined;
  const writable = (): Row => (copy ??= copyOf(entity, values));
  for (const link of model.links.declaredOn(entity)) {
    const holder = link.holderOf(values);
    if (!holder || !(Object.hasOwn(holder, link.property) || link.get(values) !== undefined)) continue;
    if (!link.association && link.get(values) !== undefined) {
      throw new UnsupportedOperationError(
        `update cannot set ${link.label}, which is stored in other rows. Use save, or relation().add() and .remove().`,
      );
    }
    for (const name of [link.property, lazySlot(link.property)]) delete link.holderOf(writable())?.[name];
  }
  const scope = [...scopeOf(values)];
  for (const association of model.links.associationsOf(entity)) {
    const pointer = savedPointer(model, association, values);
    scope.push(...sharedValuesOf(pointer ?? shownPointer(model, association, values)));
    const assigned =
      pointer === undefined ? conditionalClears(host, association, values) : columnValues(association, pointer);
    for (const [column, value] of assigned) {
      accessorOf(column.embeddedMetadata, column.propertyName, false).set(writable(), value);
    }
    if (pointer !== undefined) unloadStaleRelations(association, writable());
    else if (association.columns.some(({ relationMetadata }) => relationMetadata)) {
      followRelations(association, writable(), loadedColumns(values));
    }
  }
  // An arc without targets has no column to write, and TypeORM refuses an update that sets none.
  const columnless = model.links
    .associationsOf(entity)
    .some((each) => each.columns.length === 0 && savedPointer(model, each, values) === null);
  if (columnless && entity.columns.every((column) => column.getEntityValue(writable()) === undefined)) {
    const { embeddedMetadata, propertyName, databaseName } = idleColumn(entity);
    accessorOf(embeddedMetadata, propertyName, false).set(writable(), () => model.dialect.quote(databaseName));
  }
  // Two associations may share a column, and must then agree on it.
  const agreed: Row = {};
  for (const each of scope) fillShared(model, [each], agreed);
  return copy ? withinScope(copy, scope) : values;
}

/** Where an entity, given as the values, points by a property that agrees with its columns already. */
function shownPointer(model: Model, association: Association, values: Row): Pointer | null | undefined {
  if (association.shared.length === 0) return undefined;
  if (!model.links.ownerLinksOf(association).some((link) => isObject(link.get(values)))) return undefined;
  return pointerInColumns(association, (column) => sharedValue(column, values));
}

/** A column that can be set to itself. */
function idleColumn({ columns, primaryColumns, updateDateColumn, versionColumn }: EntityMetadata): Column {
  const isPlain = (each: Column) =>
    each.isUpdate && !each.isPrimary && !each.isGenerated && !each.isVirtual && !each.isVirtualProperty;
  const isKept = (each: Column) =>
    Boolean(each.asExpression) || each.isDiscriminator || each === updateDateColumn || each === versionColumn;
  return columns.find((each) => isPlain(each) && !isKept(each)) ?? (primaryColumns[0] as Column);
}

function savedPointer(
  model: Model,
  association: Association,
  row: Row,
  inserts?: (row: Row) => boolean,
): Pointer | null | undefined {
  const pointer = resolveChange(model, association, row, { inserts });
  if (!pointer || pointer.key) return pointer;
  const missing = missingShared(pointer);
  if (missing) throw withoutShared(pointer, missing);
  throw new UnsavedTargetError(
    `${association.label} points at a ${pointer.target.target.name} that has no key yet, and only save cascades. ` +
      `Save the ${pointer.target.target.name} first.`,
  );
}

/** Narrowed properties set to null on a row whose columns are not given. */
function emptiedLinks(model: Model, association: Association, row: Row): Link[] {
  if (association.columns.some((column) => storedValue(column, row) !== undefined)) return [];
  return model.links
    .ownerLinksOf(association)
    .filter((ownerLink) => ownerLink.get(row) === null && findBaseline(row)?.[ownerLink.path] !== null);
}

/** Null on a narrowed property clears only the rows that point at its target. */
function conditionalClears(host: SqlHost, association: Association, values: Row): ReturnType<typeof columnValues> {
  const references = emptiedLinks(host.model, association, values).map(({ branches: [branch], label }) => {
    const reference = branch?.near.reference;
    if (reference && reference.target === branch.target) return reference;
    throw new UnsupportedOperationError(
      `update cannot set ${label} to null. Set ${association.label} to null, with OfType in the criteria.`,
    );
  });
  const { pair } = association;
  if (!pair) return new Map(references.flatMap((each) => ownPart(each, each.columns).map((column) => [column, null])));
  if (references.length === 0) return new Map();
  const matches = references.map((reference) => typeCondition(host, reference, undefined)).join(' OR ');
  // The id goes first: MySQL lets an assignment see the ones before it.
  return new Map(
    [pair.id, pair.type].map((column) => [
      column,
      () => `CASE WHEN ${matches} THEN NULL ELSE ${host.model.dialect.quote(column.databaseName)} END`,
    ]),
  );
}

/** A copy down to the embeddeds, which are all that we write to. */
function copyOf(entity: EntityMetadata, values: Row, prefix = ''): Row {
  const copy = { ...values };
  for (const [name, value] of Object.entries(copy)) {
    if (isObject(value) && entity.hasEmbeddedWithPropertyPath(prefix + name)) {
      copy[name] = copyOf(entity, value, `${prefix}${name}.`);
    }
  }
  return copy;
}
