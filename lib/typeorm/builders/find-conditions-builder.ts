import type { EntityMetadata } from 'typeorm';
import { entityFor, ownEntity } from '../../entity/member';
import { UnsupportedOperationError } from '../../errors';
import type { Link } from '../../model/associations/link';
import { followedLink } from '../../model/associations/rivals';
import { findModel, type Model } from '../../model/model';
import { isPlainObject, type Row, toArray } from '../../model/types';
import { checkedCondition } from '../../query/blank-conditions';
import { type LinkCondition, splitCriteria } from '../../query/criteria';
import { kindFilter, linkFilter } from '../../query/filter';
import { holdsOfType, isOfType } from '../../query/of-type';
import { subtypesWith } from '../../query/shared/holders';
import { sortingsOf } from '../../query/shared/shared-order';
import { JoinedWhere, subtypeFilter } from '../../query/shared/subtype-filter';
import { divergent, joinableLinks, subtypeLinks } from '../../query/shared/subtype-links';
import { FindOptionsBuilder, pathOf, targetOf, without } from './find-options-builder';

/** Takes our links, and the properties of subtypes, out of the `where` and `order` of find options. */
export class FindConditionsBuilder extends FindOptionsBuilder {
  protected override buildOrder(order: Row, entity: EntityMetadata, alias: string, embedded?: string): void {
    const model = findModel(this.connection);
    if (!model) return super.buildOrder(order as object, entity, alias, embedded);
    for (const name in order) {
      const [path, value] = [pathOf(embedded, name), order[name]];
      const link = followedLink(model, entity, path) ?? (value ? joinableLinks(model, entity, path)[0] : undefined);
      if (link) this.orderByLink(model, link, alias, value);
      else if (subtypesWith(model, entity, path).length > 0)
        this.orderByWide(model, [entity], alias, { [path]: value });
      else super.buildOrder({ [name]: value } as object, entity, alias, embedded);
    }
  }

  private orderByLink(model: Model, link: Link, alias: string, order: unknown): void {
    if (order === undefined) return;
    if (!isPlainObject(order)) {
      throw new UnsupportedOperationError(
        `Cannot order by ${link.label} as a whole. Order by its type and id columns, or by a column of its rows:\n` +
          `  order: { ${link.property}: { id: 'ASC' } }`,
      );
    }
    const targets = link.branches.map(({ target }) => target);
    if (link.mixed) this.orderByWide(model, targets, this.joinAliasOf(link, alias), order);
    else this.buildOrder(order, targetOf(link), this.joinAliasOf(link, alias));
  }

  private orderByWide(model: Model, entities: readonly EntityMetadata[], alias: string, order: Row): void {
    for (const [path, sorting] of sortingsOf(model, entities, order))
      this.addOrderBy(`${alias}.${path}`, sorting.order, sorting.nulls);
  }

  protected override buildWhere(where: Row | Row[], entity: EntityMetadata, alias: string, embedded?: string): string {
    const model = findModel(this.connection);
    if (!model || Array.isArray(where)) return super.buildWhere(where as object, entity, alias, embedded);
    if (where instanceof JoinedWhere) return this.buildWhere(where.where, where.entity, where.alias);
    if (holdsOfType(where)) return `(${kindFilter(this.sqlHost(), entity, alias, where)})`;
    const split = splitCriteria(model, entity, where, false, pathOf(embedded, ''));
    if (!split) return super.buildWhere(where as object, entity, alias, embedded);
    const conditions = [
      super.buildWhere(split.rest as object, entity, alias, embedded),
      ...split.ours.map((part) => this.buildLinkWhere(model, part, alias)),
      ...(split.below ? this.buildSubtypeWhere(model, split.below, entity, alias) : []),
    ].filter(Boolean);
    return conditions.length > 0 ? `(${conditions.join(' AND ')})` : '';
  }

  /** A collection of subtypes goes through a join where it can, so that the condition filters what is loaded. */
  private buildSubtypeWhere(model: Model, where: Row, entity: EntityMetadata, alias: string): string[] {
    const joined: string[] = [];
    const rest = without(where, (path, condition) => {
      const links = subtypeLinks(model, entity, path);
      const [link] = links;
      if (!link?.many || divergent(links) || !isJoinable(model, link, condition)) return false;
      joined.push(this.buildLinkWhere(model, { link, condition }, alias));
      return true;
    });
    return [...joined, subtypeFilter(this.sqlHost(), entity, alias, rest) ?? ''];
  }

  /** An object of conditions goes through a join, as on an ordinary relation, and so also filters what is loaded. */
  private buildLinkWhere(model: Model, part: LinkCondition, alias: string): string {
    const { link } = part;
    const condition = checkedCondition(model, part, false);
    if (condition === undefined) return '';
    if (!isJoinable(model, link, condition)) return linkFilter(this.sqlHost(), link, alias, condition);
    const target = targetOf(link);
    // What `save` returned stands for its row. Its nulls and its rounded dates would match nothing.
    const keyed = (each: Row) =>
      (entityFor(model, link, each) && target.hasId(each) && target.getEntityIdMap(each)) || each;
    const where = Array.isArray(condition) ? (condition as Row[]).map(keyed) : keyed(condition as Row);
    return this.buildWhere(where, target, this.joinAliasOf(link, alias));
  }
}

function isJoinable(model: Model, link: Link, condition: unknown): boolean {
  const parts = toArray(condition);
  const mayJoin = (each: Row) =>
    !ownEntity(model, each) && model.catalog.overlaps(entityFor(model, link, each) ?? targetOf(link), targetOf(link));
  return (
    !link.mixed && parts.length > 0 && parts.every((each) => isPlainObject(each) && !isOfType(each) && mayJoin(each))
  );
}
