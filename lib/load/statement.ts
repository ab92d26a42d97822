import type { EntityMetadata } from 'typeorm';
import { entryOf } from '../model/collections';
import { keyKindOf } from '../model/key-kind';
import type { Model } from '../model/model';
import { type Column, type Row, valueAt } from '../model/types';
import { keepsFormerOwners, orderLiveFirst, picksFirst } from '../query/branch-sql';
import { completeOrder } from '../query/order-sql';
import { createSelect, type Select } from '../query/select';
import { columnsToBorrow } from './needed-columns';
import { pagedSql } from './paged-sql';
import type { Scope } from './request';
import { followRoute, type Route } from './route';

const ALIAS = 't';

/** The statement of a route, ready to run for any list of parents. */
export interface Statement {
  readonly query: Select;
  readonly sql: string;
  parameters(keys: readonly (readonly unknown[])[]): Row;
  /** The names under which a result row holds its parent's key. */
  readonly keyNames: readonly string[];
  /** Those of its own primary key, where joins may repeat a row. */
  readonly idNames?: readonly string[];
  /** Selected only because the load needs them. */
  readonly borrowed: readonly Column[];
  /** A field in which NULL stands for this value. */
  readonly implied?: { readonly name: string; readonly value: string };
}

export interface StatementOptions {
  readonly scope: Scope | undefined;
  readonly withDeleted: boolean;
  /** Of a to-one property's live and soft-deleted owners, only the one that it holds. */
  readonly currentOwner?: boolean;
  /** Columns that further loads start from. */
  readonly needed: readonly Column[];
}

const plainStatements = [new WeakMap<Route, Statement>(), new WeakMap<Route, Statement>()] as const;

export function statementOf(model: Model, route: Route, options: StatementOptions): Statement {
  // A virtual column's SQL comes from a function, which may give another text each time.
  const varies = route.branch.target.columns.some((column) => column.isVirtualProperty);
  const plain = !options.scope && options.currentOwner && !varies;
  if (!plain || options.needed.some((column) => !column.isSelect)) return build(model, route, options);
  return entryOf(plainStatements[options.withDeleted ? 1 : 0], route, () => build(model, route, options));
}

function build(model: Model, route: Route, options: StatementOptions): Statement {
  const { scope = {}, withDeleted, currentOwner, needed } = options;
  const { target } = route.branch;
  const query = createSelect(model);
  query.from(target.target, ALIAS);
  const liveFirst = currentOwner && withDeleted && keepsFormerOwners(route.link);
  const picks = liveFirst || picksFirst(route.link);
  const enclosing = route.link.many ? scope.sorting : undefined;
  const order = scope.order ?? (picks ? route.link.order : (enclosing ?? route.link.sorting?.members));
  const sorting = (scope.order ?? scope.sorting) ? undefined : route.link.sorting;
  query.setFindOptions({ where: scope.where, order, withDeleted, loadEagerRelations: false } as object);
  if (sorting) completeOrder(query, route.branch, sorting);
  if (picks) query.setOption('disable-global-order');
  if (liveFirst && Object.keys(query.expressionMap.orderBys).length === 0) orderLiveFirst(query);

  const chosen = scope.select && chosenColumns(target, scope.select);
  const isRead = (column: Column) => chosen?.includes(column) ?? column.isSelect;

  const borrowed = columnsToBorrow(target, needed, isRead);
  const named = [...(chosen ?? []), ...borrowed].map(({ propertyPath }) => `${ALIAS}.${propertyPath}`);
  query.select(chosen ? named : [ALIAS, ...named]);
  // The rows become entities, so those with few columns still need the keys that relation ids start from.
  if (chosen) query.expressionMap.queryEntity = true;

  const type = impliedType(model, route);
  const implied =
    type && isRead(type.column) ? { name: query.rawName(ALIAS, type.column), value: type.value } : undefined;
  if (implied) query.blank(implied.name, implied.value);

  const path = followRoute(query, route, 'polytype_keys');
  const keyNames = path.key.map((expression, at) => {
    const own = path.ownKey?.[at];
    if (own && isRead(own)) return query.rawName(ALIAS, own);
    query.addSelect(expression, `polytype_key_${at}`);
    return `polytype_key_${at}`;
  });
  const take = picks ? Math.min(scope.take ?? 1, 1) : scope.take;
  const joined = query.expressionMap.joinAttributes.length > 0 && target.primaryColumns.length > 0;
  const idNames = joined ? target.primaryColumns.map((column) => query.rawName(ALIAS, column)) : undefined;
  const repeats = sorting?.via.length && idNames ? { keyNames, idNames } : undefined;
  const paged = take !== undefined || scope.skip;
  const sql = paged ? pagedSql(query, path.key, scope.skip ?? 0, take, repeats) : query.getQuery();
  const fixed = query.getParameters();
  return {
    query,
    sql,
    parameters: (keys) => ({ ...fixed, ...path.parameters(keys) }),
    keyNames,
    idNames,
    borrowed,
    implied,
  };
}

/**
 * The type of the owners that a guard column finds, if it has one spelling. The driver need not parse it for each.
 * The database still compares it: during a deployment, the guard may know an alias that this program does not.
 */
function impliedType({ dialect }: Model, { branch }: Route): { column: Column; value: string } | undefined {
  const { forward, reference, references } = branch.near;
  const { guard, type } = reference;
  if (forward || branch.far || references.length > 1 || !guard || !type) return undefined;
  const { column, values } = type;
  const [value] = values;
  const exact = values.length === 1 && keyKindOf(column) === 'text' && dialect.comparesExactly(column);
  return exact && typeof value === 'string' ? { column, value } : undefined;
}

/** The entity's columns that a `select` names. It may also name those of other classes. */
function chosenColumns(entity: EntityMetadata, select: Row): Column[] | undefined {
  if (Object.keys(select).length === 0) return undefined;
  return entity.columns.filter(({ propertyPath, isVirtual, embeddedMetadata }) => {
    const whole = embeddedMetadata?.embeddedMetadataTree.some((each) => valueAt(select, each.propertyPath) === true);
    return !isVirtual && (whole || valueAt(select, propertyPath));
  });
}
