import type { EntityMetadata } from 'typeorm';
import { UnsupportedOperationError } from '../../errors';
import { isMarker } from '../../load/request-markers';
import { modelOf } from '../../model/model';
import { isPlainObject, isTypeorm1, type Row, valueAt } from '../../model/types';
import { FindConditionsBuilder } from './find-conditions-builder';

/**
 * TypeORM 1 counts the distinct values of the columns that `select` names, those of joined relations included. What
 * we would load after the main statement must therefore be joined for a count.
 */
export class CountBuilder extends FindConditionsBuilder {
  override async getCount(): Promise<number> {
    const { mainAlias, relationLoadStrategy, selects } = this.expressionMap;
    const loads = this.pendingLoads.filter(({ select }) => isPlainObject(select));
    const joins = relationLoadStrategy === 'join' && loads.length + this.impliedSelections.length > 0;
    if (!joins || !mainAlias || !isTypeorm1(mainAlias.metadata)) return super.getCount();

    const query = this.clone();
    query.findOptions = this.findOptions;
    query.pendingLoads = [];
    const own = query.expressionMap.selects;
    own.splice(0, own.length, ...selects.filter(({ selection }) => !this.impliedSelections.includes(selection)));
    for (const { alias, path, relations, select } of loads) {
      query.joinSelected(alias, this.expressionMap.findAliasByName(alias).metadata, path, relations, select as Row);
    }
    return query.getCount();
  }

  private joinSelected(parent: string, entity: EntityMetadata, path: string, relations: unknown, select: Row): void {
    if (!namesAnything(select)) return;
    const link = modelOf(this.connection).links.of(entity).get(path);
    const target = link?.branches[0]?.target;
    if (!target || link.mixed || isMarker(relations)) return this.leaveOut(`${entity.name}.${path}`);
    const alias = `polytype_counted_${this.allJoins.length}`;
    this.leftJoin(`${parent}.${path}`, alias);
    const visit = (tree: Row, prefix: string): void => {
      for (const [name, value] of Object.entries(tree)) {
        const inner = prefix + name;
        if (!value) continue;
        if (target.findColumnWithPropertyPathStrict(inner)) this.addSelect(`${alias}.${inner}`);
        else if (target.hasEmbeddedWithPropertyPath(inner)) visit(isPlainObject(value) ? value : {}, `${inner}.`);
        else if (isPlainObject(value)) {
          const loaded = valueAt(relations, inner);
          if (loaded) this.joinSelected(alias, target, inner, loaded, value);
        } else if (!modelOf(this.connection).links.of(target).has(inner)) this.leaveOut(`${link.label}.${inner}`);
      }
    };
    visit(select, '');
  }

  /** Columns that no one join gives. With the primary key selected, the count is that of the entities. */
  private leaveOut(label: string): void {
    const key = this.expressionMap.mainAlias?.metadata.primaryColumns ?? [];
    if (key.every(({ propertyPath }) => valueAt(this.findOptions.select, propertyPath))) return;
    throw new UnsupportedOperationError(
      `count cannot tell rows apart by ${label}, which no single join gives. Select a narrowed property without ` +
        `scoped or byType, or select the primary key too, which counts the entities.`,
    );
  }
}

function namesAnything(select: unknown): boolean {
  return isPlainObject(select) ? Object.values(select).some(namesAnything) : Boolean(select);
}
