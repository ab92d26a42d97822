import type { EntityMetadata, ObjectLiteral, SelectQueryBuilder } from 'typeorm';
import { JoinAttribute } from 'typeorm/query-builder/JoinAttribute';
import type { Branch, Link } from '../../model/associations/link';
import { groupBy } from '../../model/collections';
import { modelOf } from '../../model/model';
import { topmost } from '../../query/shared/holders';
import type { WideAlias } from '../../query/shared/shared-column';
import { SubtypeSelectBuilder } from '../subtypes/select-builder';
import { withLinks, wordsOf } from './with-links';

/** Marks a join that was made for a link. Clones of a builder keep it. */
export interface LinkJoin {
  /** The alias that the join hangs from in TypeORM's join tree. */
  readonly after: string;
  /** Set on a join whose rows fill the link's property. TypeORM puts them in `slot`, from where we take them. */
  readonly fills?: { readonly link: Link; readonly parentAlias: string; readonly slot: string };
  /** The alias that the caller gave, where it stands for one alias per target. */
  readonly union?: string;
  /** The branch of the link that it joins. */
  readonly branch?: Branch;
  /** It finds one row at most. */
  readonly single?: boolean;
}

export type Join = JoinAttribute & { polytype?: LinkJoin };

export type Direction = 'INNER' | 'LEFT';
export type JoinTarget = Parameters<SelectQueryBuilder<ObjectLiteral>['leftJoin']>[0];

/** Keeps track of the joins that were made for our links, and of the aliases that stand for several of them. */
export class MarkedJoinBuilder extends withLinks(SubtypeSelectBuilder) {
  protected get allJoins(): Join[] {
    return this.expressionMap.joinAttributes;
  }

  override getQuery(): string {
    this.expandUnions();
    return super.getQuery();
  }

  override clone(): this {
    const copy = super.clone();
    copy.allJoins.forEach(hangFromParent);
    return copy;
  }

  protected override createJoinExpression(): string {
    this.allJoins.forEach(hangFromParent);
    return super.createJoinExpression();
  }

  /** Replaces a selection of `t` or `t.title` by those of `t_Post`, `t_Photo` and so on. */
  protected expandUnions(): void {
    const unionJoins = this.allJoins.filter((join) => join.polytype?.union);
    if (unionJoins.length === 0) return;
    const model = modelOf(this.connection);
    // In place, since joins hold on to the list of the builder that they were cloned from.
    const { selects } = this.expressionMap;
    const expanded = selects.flatMap((select) => {
      const [alias, ...path] = select.selection.split('.');
      const has = (kind: EntityMetadata) => path.length === 0 || kind.hasColumnWithPropertyPath(path.join('.'));
      const joins = unionJoins.filter(
        ({ polytype, metadata }) => polytype?.union === alias && metadata && topmost(model, metadata, has).length > 0,
      );
      // A group has one value of the column that it is grouped by.
      if (joins.length === 0 || select.aliasName || this.groupsBy(select.selection)) return [select];
      return joins.map((join) => ({ selection: [join.alias.name, ...path].join('.') }));
    });
    selects.splice(0, selects.length, ...expanded);
  }

  protected groupsBy(text: string): boolean {
    return this.expressionMap.groupBys.some((terms) => terms.split(',').some((term) => term.trim() === text));
  }

  /** The aliases that the caller gave to links of several classes. */
  protected unions(): WideAlias[] {
    const joins = this.allJoins.filter((join) => join.polytype?.union);
    return [...groupBy(joins, (join) => join.polytype?.union as string)].map(([name, own]) => {
      const { link, parentAlias } = own[0]?.polytype?.fills as NonNullable<LinkJoin['fills']>;
      const parent = { alias: parentAlias, entity: this.expressionMap.findAliasByName(parentAlias).metadata };
      const tables = own.map(({ alias, polytype }) => ({
        alias: alias.name,
        entity: alias.metadata,
        branch: polytype?.branch,
      }));
      return { name, tables, union: { link, parent } };
    });
  }

  /** Those of collections that the query orders by. */
  protected orderedUnions(): WideAlias[] {
    const unions = this.unions().filter(({ union }) => union?.link.many);
    if (unions.length === 0) return [];
    const isOrderedBy = orderTest(this.expressionMap);
    return unions.filter(({ name }) => isOrderedBy(name));
  }

  protected joinMarked(
    direction: Direction,
    target: unknown,
    alias: string,
    on: string,
    polytype: LinkJoin,
    ...mapping: [string?, boolean?]
  ): void {
    super.join(direction, target as JoinTarget, alias, on, undefined, ...mapping);
    hangFromParent(Object.assign(this.allJoins.at(-1) as Join, { polytype }));
  }
}

/**
 * TypeORM knows what a join hangs from only for relations. Version 1 nests an inner join within that left join, and a
 * library that drops the joins that it does not need keeps that one.
 */
class HangingJoin extends JoinAttribute {
  override get parentAlias(): string | undefined {
    return (this as Join).polytype?.after;
  }
}

/** A copy of a join is of TypeORM's class again. */
function hangFromParent(join: Join): void {
  if (join.polytype) Object.setPrototypeOf(join, HangingJoin.prototype);
}

/** Tells whether the query's ORDER BY names a column of an alias, directly or by the name of a selection. */
export function orderTest({
  orderBys,
  selects,
}: SelectQueryBuilder<ObjectLiteral>['expressionMap']): (alias: string) => boolean {
  const terms = Object.keys(orderBys).map(
    (term) => selects.find(({ aliasName }) => aliasName === term)?.selection ?? term,
  );
  const words = wordsOf(terms.join(' ').replace(/["`]/g, ''));
  return (alias) => words.some((word) => word.startsWith(`${alias}.`));
}
