import { type EntityMetadata, type ObjectLiteral, QueryRunner, RelationQueryBuilder } from 'typeorm';
import { withSession } from '../../load/session';
import type { Link } from '../../model/associations/link';
import { followedLink } from '../../model/associations/rivals';
import { findModel, type Model, modelOf } from '../../model/model';
import { RelationEdits } from '../../persist/relation-edits';
import { withLinks } from './with-links';

interface Addressed {
  readonly of: unknown;
  readonly mainAlias: { readonly metadata: EntityMetadata };
}

class StockRelationBuilder extends RelationQueryBuilder<ObjectLiteral> {}

/** `relation()` for our links. A change that takes several statements is one transaction. */
export class PolytypeRelationBuilder extends withLinks(StockRelationBuilder) {
  override set(value: unknown): Promise<void> {
    return this.write((edits) => edits.set(value)) ?? super.set(value);
  }

  override add(value: unknown): Promise<void> {
    return this.write((edits) => edits.addAndRemove(value, [])) ?? super.add(value);
  }

  override remove(value: unknown): Promise<void> {
    return this.write((edits) => edits.addAndRemove([], value)) ?? super.remove(value);
  }

  override addAndRemove(added: unknown, removed: unknown): Promise<void> {
    return this.write((edits) => edits.addAndRemove(added, removed)) ?? super.addAndRemove(added, removed);
  }

  override async loadMany<T>(): Promise<T[]> {
    const [link, ...others] = this.links();
    if (!link) return super.loadMany();
    const { of, mainAlias } = this.expressionMap as Addressed;
    const whole = others.length > 0 ? { ...link, entity: mainAlias.metadata } : link;
    return (await withSession(this.connection, this.queryRunner, (session) =>
      new RelationEdits(session, whole, of).load(),
    )) as T[];
  }

  /** The link of that name, or that of each single-table child that declares one. */
  private links(): Link[] {
    const { mainAlias, relationPropertyPath: path } = this.expressionMap;
    const model = findModel(this.connection);
    const link = mainAlias?.hasMetadata ? model?.links.find(mainAlias.metadata, path) : undefined;
    if (!model || !mainAlias || !link) return [];
    const all = model.catalog
      .kindsOf(mainAlias.metadata)
      .flatMap((kind) => model.links.declaredOn(kind).filter((each) => each.path === path));
    return all.filter(
      (each) => !all.some((other) => other !== each && model.catalog.isKindOf(each.entity, other.entity)),
    );
  }

  private write(work: (edits: RelationEdits) => Promise<void>): Promise<void> | undefined {
    const links = this.links();
    if (links.length === 0) return undefined;
    const model = modelOf(this.connection);
    const { of, mainAlias } = this.expressionMap as Addressed;
    const run = async (runner?: QueryRunner) => {
      for (const link of writtenThrough(model, mainAlias.metadata, links)) {
        await work(new RelationEdits({ model, runner: runner as QueryRunner }, link, of));
      }
    };
    if (this.queryRunner?.isTransactionActive) return run(this.queryRunner);
    return (this.queryRunner ?? this.connection).manager.transaction(({ queryRunner }) => run(queryRunner));
  }
}

/**
 * An association is set by one update for each class that has it. For a collection the parents are read as `entity`,
 * and each then uses the link of its own class.
 */
function writtenThrough(model: Model, entity: EntityMetadata, links: readonly Link[]): readonly Link[] {
  const [link] = links as [Link];
  if (links.length === 1 || links.every(({ association }) => association)) return links;
  const alike = links.every(
    ({ kind, many, order }) => kind === link.kind && many === link.many && !order === !link.order,
  );
  if (!alike) followedLink(model, entity, link.path);
  return [{ ...link, entity }];
}
