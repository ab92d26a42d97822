import type { EntityMetadata, ObjectLiteral } from 'typeorm';
import { DriverUtils } from 'typeorm/driver/DriverUtils';
import { UnknownRelationError, UnsupportedOperationError } from '../../errors';
import type { Branch, Link } from '../../model/associations/link';
import { linkBehind } from '../../model/associations/stand-in';
import { followedLink } from '../../model/associations/rivals';
import { findModel } from '../../model/model';
import { firstOnly } from '../../query/branch-sql';
import { allOf, anyOf, columnSql, hopCondition } from '../../query/hop-sql';
import { conditionFor } from '../../query/shared/join-condition';
import { severalTables } from '../../query/shared/mentioned-sources';
import { includingDeleted, sameEntity } from '../../query/shared/semi-join';
import { joinableLinks } from '../../query/shared/subtype-links';
import { type Direction, type JoinTarget, MarkedJoinBuilder } from './marked-join-builder';

export type { Join } from './marked-join-builder';

/** A link, the alias of the row that has it, and the alias that its last hop starts from. */
type Start = { link: Link; from: string; last: string };
type Placement = { parentAlias: string; alias: string; condition?: string; union?: string };

/** Joins our links: on type and id, over a junction, and with one alias for each target. */
export class JoinBuilder extends MarkedJoinBuilder {
  protected override join(
    direction: Direction,
    target: unknown,
    alias: string,
    condition?: string,
    parameters?: ObjectLiteral,
    ...mapping: [mapToProperty?: string, many?: boolean, asEntity?: never]
  ): void {
    const dot = typeof target === 'string' ? target.indexOf('.') : -1;
    const parentAlias = dot > 0 ? (target as string).slice(0, dot) : '';
    const starts = dot > 0 ? this.joinStarts(direction, parentAlias, (target as string).slice(dot + 1), alias) : [];
    const link = starts[0]?.link;
    if (!link) return super.join(direction, target as JoinTarget, alias, condition, parameters, ...mapping);
    if (parameters) this.setParameters(parameters);
    if (!link.mixed) return this.joinBranch(direction, starts, 0, { parentAlias, alias, condition }, mapping);
    if (mapping[0] !== undefined) {
      throw new UnsupportedOperationError(
        `${link.label} has several classes, which cannot be mapped to ${mapping[0]}. Use leftJoinAndSelect, or map a narrowed property.`,
      );
    }
    if (link.branches.length === 0) return this.joinNothing(direction, link, parentAlias, alias);
    const host = this.sqlHost();
    const tables = link.branches.map((branch) => {
      return { alias: this.aliasBeside(alias, branch.target.name), entity: branch.target, branch };
    });
    const found = tables.map((table, at) => {
      const own = condition && conditionFor(host, { name: alias, tables }, table, condition);
      this.joinBranch('LEFT', starts, at, { parentAlias, alias: table.alias, condition: own, union: alias }, []);
      const key = table.entity.primaryColumns[0] ?? table.branch.near.reference.key[0];
      return `${columnSql(host, table.alias, key ?? '')} IS NOT NULL`;
    });
    // A join rather than a condition, which a later where() would replace.
    if (direction === 'INNER')
      this.joinMarked('INNER', '(SELECT 1 AS found)', this.aliasBeside(alias, 'found'), anyOf(found), {
        after: parentAlias,
        single: true,
      });
  }

  private aliasBeside(alias: string, suffix: string): string {
    return DriverUtils.buildAlias(this.connection.driver, undefined, alias, suffix);
  }

  protected linkAt(parentAlias: string, path: string): Link | undefined {
    const parent = this.expressionMap.aliases.find(({ name }) => name === parentAlias);
    if (parent) return parent.hasMetadata ? this.linkOf(parent.metadata, path) : undefined;
    const union = this.unions().find(({ name }) => name === parentAlias);
    if (union) throw severalTables(union, path, 'Join from');
    return undefined;
  }

  private linkOf(entity: EntityMetadata, path: string): Link | undefined {
    const model = findModel(this.connection);
    const link = model && followedLink(model, entity, path);
    // TypeORM would go on to the root of a single table, and join the stand-in of another child's link.
    const other =
      !link &&
      !entity.hasRelationWithPropertyPath(path) &&
      linkBehind(entity.parentEntityMetadata?.findRelationWithPropertyPath(path));
    if (other)
      throw new UnknownRelationError(
        `${entity.name} has no relation "${path}" to join. Only ${other.entity.name} has it.`,
      );
    return link;
  }

  /** Joins what lies before the last hop of a link: the subtypes that declare it, and their junctions. */
  private joinStarts(direction: Direction, parentAlias: string, path: string, alias: string): Start[] {
    const own = this.linkAt(parentAlias, path);
    const parent = this.expressionMap.aliases.find(({ name, hasMetadata }) => name === parentAlias && hasMetadata);
    const model = findModel(this.connection);
    if (!model || !parent) return [];
    const host = this.sqlHost();
    const links = own ? [own] : joinableLinks(model, parent.metadata, path);
    return links.map((link) => {
      const from = own ? parentAlias : this.aliasBeside(alias, `of_${link.entity.name}`);
      if (!own) {
        const on = sameEntity(host, link.entity, from, parent.metadata, parentAlias);
        const mark = { after: parentAlias, single: true };
        includingDeleted(this, () => this.joinMarked('LEFT', link.entity.target, from, on, mark));
      }
      const [branch] = link.branches;
      if (!branch?.far) return { link, from, last: from };
      const { near } = branch;
      const last = this.aliasBeside(links.length > 1 ? from : alias, 'via');
      const on = hopCondition(host, near, from, last);
      this.joinMarked(links.length > 1 ? 'LEFT' : direction, near.to.target, last, on, { after: parentAlias });
      return { link, from, last };
    });
  }

  private joinBranch(
    direction: Direction,
    starts: readonly Start[],
    at: number,
    { parentAlias, alias, condition, union }: Placement,
    [mapToProperty, many]: [string?, boolean?, never?],
  ): void {
    const host = this.sqlHost();
    const ways = starts.map(({ link, from, last }) => {
      const branch = link.branches[at] as Branch;
      return [hopCondition(host, branch.far ?? branch.near, last, alias), firstOnly(host, link, branch, from, alias)];
    });
    const on = allOf([...(ways.length > 1 ? [anyOf(ways.map(allOf))] : ways.flat()), condition && `(${condition})`]);
    const [{ link, last }] = starts as [Start];
    const branch = link.branches[at] as Branch;
    const slot = `polytype:${this.allJoins.length}`;
    const own = mapToProperty === undefined || (mapToProperty === `${parentAlias}.${link.path}` && many === link.many);
    const mark = {
      after: branch.far && starts.length === 1 ? last : parentAlias,
      union,
      branch,
      single: starts.length === 1 && link.association !== undefined,
      fills: own ? { link, parentAlias, slot } : undefined,
    };
    this.joinMarked(
      direction,
      branch.target.target,
      alias,
      on,
      mark,
      own ? `${parentAlias}.${slot}` : mapToProperty,
      own ? link.many : many,
    );
  }

  /** A link without targets has no table. Its parent's, joined on nothing, fills it as an empty one would. */
  private joinNothing(direction: Direction, link: Link, parentAlias: string, alias: string): void {
    const slot = `polytype:${this.allJoins.length}`;
    const mark = { after: parentAlias, single: true, fills: { link, parentAlias, slot } };
    this.joinMarked(direction, link.entity.target, alias, anyOf([]), mark, `${parentAlias}.${slot}`, link.many);
  }
}
