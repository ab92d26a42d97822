import { type DataSource, InstanceChecker, type ObjectLiteral, type QueryBuilder } from 'typeorm';
import type { WhereClause, WhereClauseCondition } from 'typeorm/query-builder/WhereClause';
import { UnsupportedOperationError } from '../../errors';
import { findModel, modelOf } from '../../model/model';
import { isObject, type Row, toArray } from '../../model/types';
import { checkedCondition, refuseBlanks } from '../../query/blank-conditions';
import { splitCriteria } from '../../query/criteria';
import { kindFilter, linkFilter } from '../../query/filter';
import { holdsOfType } from '../../query/of-type';
import type { Select, SqlHost } from '../../query/select';
import { subtypeFilter } from '../../query/shared/subtype-filter';
import { checkKeys, expandKeys, mentionsKey } from '../../query/stand-in-keys';
import { withoutStandIns } from '../stand-ins/install-stand-ins';

export type AnyBuilder = QueryBuilder<ObjectLiteral>;

/** The key of the data source's method that gives our builder for one of TypeORM's own. */
export const ADOPT = Symbol('adopt');

export interface Adopting extends DataSource {
  [ADOPT](builder: AnyBuilder): AnyBuilder;
}

/** The members that all of TypeORM's builders have, protected ones included. */
interface BuilderInternals extends Pick<AnyBuilder, 'connection' | 'expressionMap' | 'setParameters'> {
  parentQueryBuilder?: BuilderInternals;
  createParameter(value: unknown): string;
  getWhereCondition(where: unknown): WhereClauseCondition;
  replacePropertyNamesForTheWholeQuery(sql: string): string;
  getQueryAndParameters(): [string, unknown[]];
}

/** The methods that may give another kind of builder, which TypeORM makes of its own class. */
const CONVERSIONS = ['select', 'insert', 'update', 'delete', 'softDelete', 'restore', 'relation'];

/** Gives a builder class conditions on our links, and keeps it ours when it turns into another kind of builder. */
export function withLinks<T extends abstract new (...args: never[]) => AnyBuilder>(Base: T): T & HostClass {
  class Linked extends (Base as unknown as new () => BuilderInternals) {
    sqlHost(): SqlHost {
      const enclosing: BuilderInternals[] = [this];
      for (const { parentQueryBuilder } of enclosing) if (parentQueryBuilder) enclosing.push(parentQueryBuilder);
      // Brackets are a builder of their own, which shares only the alias with the one that they are for.
      const { mainAlias } = this.expressionMap;
      return {
        model: modelOf(this.connection),
        writes: !this.expressionMap.aliasNamePrefixingEnabled,
        depth: enclosing.length,
        withDeleted: enclosing.some(({ expressionMap: map }) => map.mainAlias === mainAlias && map.withDeleted),
        bind: (value) => this.createParameter(value),
        setParameters: (parameters) => void this.setParameters(parameters),
        subQuery: () =>
          Object.assign(this.connection.createQueryBuilder().subQuery(), {
            parentQueryBuilder: this,
          }) as unknown as Select,
      };
    }

    override getWhereCondition(where: unknown): WhereClauseCondition {
      const { mainAlias, aliasNamePrefixingEnabled, queryType } = this.expressionMap;
      const model = findModel(this.connection);
      if (!isObject(where) || InstanceChecker.isBrackets(where) || !model || !mainAlias?.hasMetadata) {
        return super.getWhereCondition(where);
      }
      const entity = mainAlias.metadata;
      const alternatives = toArray<Row>(where);
      const splits = alternatives.map((each) => holdsOfType(each) || splitCriteria(model, entity, each, true));
      if (!splits.some(Boolean)) return super.getWhereCondition(where);

      const host = this.sqlHost();
      const alias = aliasNamePrefixingEnabled && queryType === 'select' ? mainAlias.name : entity.tableName;
      const clausesOf = (each: Row, split: (typeof splits)[number]): WhereClauseCondition[] => {
        if (split === true && !aliasNamePrefixingEnabled) refuseBlanks(model, each, entity.name);
        if (split === true) return [kindFilter(host, entity, alias, each)];
        if (!split) return [super.getWhereCondition(each)];
        const ours = split.ours.flatMap((part) => {
          const condition = checkedCondition(model, part, !aliasNamePrefixingEnabled);
          return condition === undefined ? [] : [linkFilter(host, part.link, alias, condition)];
        });
        const below = split.below && subtypeFilter(host, entity, alias, split.below);
        if (below) ours.push(below);
        return Object.keys(split.rest).length > 0 ? [...ours, super.getWhereCondition(split.rest)] : ours;
      };
      return alternatives.map((each, at): WhereClause => ({
        type: 'or',
        condition: clausesOf(each, splits[at]).map((condition) => ({ type: 'and', condition })),
      }));
    }

    /** TypeORM lets a relation stand for its foreign key in SQL text. One of ours has no single column to stand for. */
    override replacePropertyNamesForTheWholeQuery(statement: string): string {
      const model = findModel(this.connection);
      const aliases = this.expressionMap.aliases.filter((alias) => alias.hasMetadata);
      const sql = withoutStandIns(
        aliases.map(({ metadata }) => metadata),
        () => super.replacePropertyNamesForTheWholeQuery(statement),
      );
      if (!model) return sql;
      for (const alias of this.expressionMap.aliasNamePrefixingEnabled ? aliases : []) {
        const named = model.links.declaredOn(alias.metadata).find(({ path }) => mentions(sql, `${alias.name}.${path}`));
        if (!named) continue;
        throw new UnsupportedOperationError(
          `${alias.name}.${named.path} is no column, so SQL text cannot use it. Join it, or give a condition object:\n` +
            `  .where({ ${named.property}: entity })`,
        );
      }
      if (mentionsKey(sql)) checkKeys(model, sql, (name) => aliases.find((alias) => alias.name === name)?.metadata);
      return sql;
    }

    override getQueryAndParameters(): [string, unknown[]] {
      const [sql, parameters] = super.getQueryAndParameters();
      return [mentionsKey(sql) ? expandKeys(modelOf(this.connection), sql) : sql, parameters];
    }
  }
  for (const name of CONVERSIONS) {
    const stock = Reflect.get(Base.prototype as object, name) as (...args: unknown[]) => AnyBuilder;
    Reflect.set(Linked.prototype, name, function (this: AnyBuilder, ...args: unknown[]) {
      const builder = stock.apply(this, args);
      return builder === this ? builder : (this.connection as Adopting)[ADOPT](builder);
    });
  }
  return Linked as unknown as T & HostClass;
}

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- TypeScript takes only this form for a mixin
type HostClass = new (...args: any[]) => { sqlHost(): SqlHost };

function mentions(sql: string, name: string): boolean {
  if (!sql.includes(name)) return false;
  return wordsOf(sql).some((word) => word === name || word.startsWith(`${name}.`));
}

/** The names and keywords of SQL text, outside its strings and comments. */
export function wordsOf(sql: string): string[] {
  return sql.replace(/'[^']*'|\/\*.*?\*\//gs, ' ').split(/[\s=(),<>!]+/);
}
