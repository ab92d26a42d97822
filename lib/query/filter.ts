import { type EntityMetadata, FindOperator } from 'typeorm';
import { InvalidArgumentError, UndeclaredTargetError, UnsupportedOperationError } from '../errors';
import { append } from '../model/collections';
import type { Branch, Link, Reference } from '../model/associations/link';
import { entityFor, keyColumnsOf, memberOf, onlyBranch, ownEntity, undeclared, untyped } from '../entity/member';
import { storedValue } from '../entity/stored-value';
import { isObject, isPlainObject, type Row } from '../model/types';
import { show } from '../model/wording';
import { picksFirst, relatedCount, relatedRows } from './branch-sql';
import { allOf, anyOf, columnSql, holderSide, subQueryOver, subQuerySql } from './hop-sql';
import { hasKey, pointsAt, pointsAtNothing, savedKey } from './key-sql';
import { addedConditions, holdsOfType, isOfType, resolveOfType } from './of-type';
import type { Select, SqlHost } from './select';
import { sharedFilter } from './shared/shared-filter';

const COMPARISONS: Readonly<Record<string, string>> = {
  moreThan: '>',
  moreThanOrEqual: '>=',
  lessThan: '<',
  lessThanOrEqual: '<=',
};

/**
 * The SQL for a condition on a link of the row `alias`. It is true or false, never null,
 * so a filter and its negation together cover every row.
 */
export function linkFilter(host: SqlHost, link: Link, alias: string, condition: unknown): string {
  // Alternatives that are searched together can use the indexes of the owner too.
  if (
    Array.isArray(condition) &&
    condition.length > 0 &&
    condition.every((part) => namesSharedColumns(host, link, part))
  )
    return sharedFilter(host, link, alias, condition as Row[]);
  return combine(condition, (leaf) => new LinkFilter(host, link, alias).of(leaf));
}

/** The SQL for `OfType` given as the whole condition on an entity. */
export function kindFilter(host: SqlHost, entity: EntityMetadata, alias: string, condition: unknown): string {
  return combine(condition, (leaf) => {
    if (!isOfType(leaf)) return sameRow(host, entity, alias, leaf);
    const { kind, where } = resolveOfType(host.model, leaf as object);
    if (host.model.catalog.rootOf(kind) !== host.model.catalog.rootOf(entity)) {
      throw new UndeclaredTargetError(`No ${entity.name} is a ${kind.name}. Give OfType a subtype of ${entity.name}.`);
    }
    return sameRow(host, kind, alias, where);
  });
}

/** Whether a condition is on the columns of whichever class a link of several holds. */
function namesSharedColumns({ model }: SqlHost, link: Link, condition: unknown): boolean {
  return !onlyBranch(link) && isPlainObject(condition) && !isOfType(condition) && !entityFor(model, link, condition);
}

/** Takes apart lists, `Not`, `And`, `Or` and `Equal`. */
function combine(condition: unknown, leafSql: (leaf: unknown) => string): string {
  if (Array.isArray(condition)) return anyOf(condition.map((part) => combine(part, leafSql)));
  if (!(condition instanceof FindOperator) || isOfType(condition)) return leafSql(condition);
  const added = holdsOfType(condition) ? addedConditions(condition) : undefined;
  return allOf([combineOperator(condition, leafSql), added && leafSql(added)]);
}

function combineOperator(condition: FindOperator<unknown>, leafSql: (leaf: unknown) => string): string {
  const each = (parts: unknown) => (parts as unknown[]).map((part) => combine(part, leafSql));
  const inner: unknown = condition.child ?? condition.value;
  if (condition.type === 'not') return `NOT (${combine(inner, leafSql)})`;
  if (condition.type === 'equal') return combine(inner, leafSql);
  if (condition.type === 'and') return allOf(each(inner));
  if (condition.type === 'or') return anyOf(each(inner));
  return leafSql(condition);
}

class LinkFilter {
  constructor(
    private readonly host: SqlHost,
    private readonly link: Link,
    private readonly alias: string,
  ) {}

  of(leaf: unknown): string {
    if (isOfType(leaf)) return this.ofType(leaf as object);
    if (leaf instanceof FindOperator) return this.operator(leaf);
    if (leaf === null || leaf === undefined) {
      throw new InvalidArgumentError(`${this.link.label} is compared with ${show(leaf)}. Use IsNull() to mean none.`);
    }
    if (!isObject(leaf)) return this.oneOf([leaf]);
    if (namesSharedColumns(this.host, this.link, leaf)) return sharedFilter(this.host, this.link, this.alias, [leaf]);
    const { model } = this.host;
    const [entity, branch] = [entityFor(model, this.link, leaf), onlyBranch(this.link)];
    // Values that were written without getting their key are still conditions.
    const keyless = entity && branch && model.catalog.overlaps(entity, branch.target) && !entity.hasId(leaf);
    if (entity && (!keyless || ownEntity(model, leaf))) return this.oneOf([leaf]);
    if (!branch || (this.link.mixed && !isPlainObject(leaf))) throw untyped(this.link, leaf);
    return this.matching(branch, branch.target, leaf);
  }

  private operator(operator: FindOperator<unknown>): string {
    const { link, host, alias } = this;
    if (operator.type === 'in' || operator.type === 'any') return this.oneOf(operator.value as unknown[]);
    if (operator.type === 'isNull') {
      if (link.kind !== 'association') return `NOT (${anyOf(link.branches.map((branch) => this.any(branch)))})`;
      return pointsAtNothing(host, link.association, alias);
    }
    const comparison = COMPARISONS[operator.type];
    if (!comparison || !link.many || !Number.isInteger(Number(operator.value))) {
      throw new UnsupportedOperationError(
        `${link.label} cannot be filtered with ${operator.type}. Use an instance, In, Not, IsNull or OfType` +
          `${link.many ? ', or compare its size with MoreThan or LessThan' : ''}.`,
      );
    }
    const counts = link.branches.map((branch) => relatedCount(host, link, branch, alias));
    return `${counts.join(' + ') || '0'} ${comparison} ${host.bind(Number(operator.value))}`;
  }

  private oneOf(values: readonly unknown[]): string {
    const { host, link } = this;
    const keysByBranch = new Map<Branch, unknown[][]>();
    for (const value of values.filter((each) => !isOfType(each))) {
      const { entity, row, branch: own } = memberOf(host.model, link, value);
      // A row of a subtype may be stored under the type value of any of its supertypes.
      for (const branch of link.branches) {
        if (branch !== own && !host.model.catalog.isKindOf(entity, branch.target)) continue;
        append(keysByBranch, branch, savedKey(this.keyOf(branch), row, link.label));
      }
    }
    const typed = values.filter(isOfType).map((each) => this.of(each));
    return anyOf([...[...keysByBranch].map(([branch, keys]) => this.withKeys(branch, keys)), ...typed]);
  }

  private ofType(condition: object): string {
    const { catalog } = this.host.model;
    const { kind, where } = resolveOfType(this.host.model, condition);
    const branches = this.link.branches.filter(({ target }) => catalog.overlaps(kind, target));
    if (branches.length === 0) throw undeclared(this.link, kind.name);
    return anyOf(
      branches.map((branch) => {
        const whole = catalog.isKindOf(branch.target, kind);
        if (whole && where === undefined) return this.any(branch);
        return this.matching(branch, whole ? branch.target : kind, where);
      }),
    );
  }

  private matching(branch: Branch, kind: EntityMetadata, where: unknown): string {
    const key = this.keyOf(branch);
    if (kind === branch.target && this.reference(branch) && isJustKey(where, key)) {
      return this.withKeys(branch, [key.map((column) => storedValue(column, where))]);
    }
    const rows = this.rows(branch);
    if (kind === branch.target) return exists(this.host, rows, where);
    return exists(this.host, rows.andWhere(sameRow(rows.sqlHost(), kind, rows.alias, where)));
  }

  private any(branch: Branch): string {
    const reference = this.reference(branch);
    if (!reference) return exists(this.host, this.rows(branch));
    const side = holderSide(this.host, reference, this.alias);
    const type = side.condition && `COALESCE(${side.condition}, FALSE)`;
    return allOf([type, ...side.expressions.map((expression) => `${expression} IS NOT NULL`)]);
  }

  private withKeys(branch: Branch, keys: unknown[][]): string {
    const reference = this.reference(branch);
    if (reference) return pointsAt(this.host, reference, this.alias, keys);
    const rows = this.rows(branch);
    return exists(this.host, rows.andWhere(hasKey(rows.sqlHost(), rows.alias, this.keyOf(branch), keys)));
  }

  /** The reference, where the row's own columns tell which target it has. */
  private reference({ near: hop, far, target }: Branch): Reference | undefined {
    const { reference } = hop;
    const own = hop.forward && !far && this.link.kind !== 'related' && !picksFirst(this.link);
    return own && reference.target === target ? reference : undefined;
  }

  private keyOf(branch: Branch): ReturnType<typeof keyColumnsOf> {
    return this.link.kind === 'related' ? branch.target.primaryColumns : keyColumnsOf(branch);
  }

  private rows(branch: Branch): Select {
    return relatedRows(this.host, this.link, branch, this.alias);
  }
}

/** The row `alias` is a row of `kind`, and as such matches `where`. */
function sameRow(host: SqlHost, kind: EntityMetadata, alias: string, where: unknown): string {
  const query = subQueryOver(host, kind).withDeleted();
  const same = kind.primaryColumns.map(
    (key) => `${columnSql(host, query.alias, key)} = ${columnSql(host, alias, key)}`,
  );
  query.where(allOf(same));
  query.expressionMap.withDeleted = host.withDeleted;
  applyWhere(query, where);
  // Whether this row may be a deleted one is for the enclosing query to say.
  return exists(host, query.withDeleted());
}

function exists(host: SqlHost, query: Select, where?: unknown): string {
  applyWhere(query, where);
  return `EXISTS ${subQuerySql(host, query.select('1'))}`;
}

function applyWhere(query: Select, where: unknown): void {
  if (where !== undefined) query.setFindOptions({ where: where as Row & object, loadEagerRelations: false });
}

function isJustKey(where: unknown, key: ReturnType<typeof keyColumnsOf>): where is Row {
  if (!isObject(where) || Object.keys(where).length !== key.length) return false;
  return key.every(({ propertyPath }) => /^(string|number|bigint)$/.test(typeof where[propertyPath]));
}
