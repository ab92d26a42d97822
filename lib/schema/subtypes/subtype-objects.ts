import type { Model } from '../../model/model';
import { isSubtype, type Level } from '../../model/subtypes/level';
import { ownConstraints } from '../../model/subtypes/own-constraints';
import { joinedSelect } from '../../query/subtypes/from-sql';
import { makerFor, type SchemaObject } from '../objects';
import { namesOf, tableOf } from '../tables';
import { disjointObjects, supertypeKey } from './disjoint-objects';
import { LevelSql } from './level-sql';
import { spanningUniqueObjects } from './spanning-unique';

export function subtypeObjects(model: Model): SchemaObject[] {
  return model.hierarchies.levels.flatMap((level) => {
    const sql = new LevelSql(model, level);
    const ties = level.discriminator ? disjointObjects : overlappingObjects;
    const uniques = isSubtype(level) ? ownConstraints(level, level.parent).spanning : [];
    return [
      ...(level.enforced ? ties(sql, level) : []),
      ...uniques.flatMap((unique) => spanningUniqueObjects(sql, level, unique)),
      ...viewObjects(sql, level),
    ];
  });
}

function overlappingObjects(sql: LevelSql, level: Level): SchemaObject[] {
  return level.parent ? [supertypeKey(sql, level, level.parent, `NOT ${sql.exists(level.parent, 'r', level)}`)] : [];
}

function viewObjects(sql: LevelSql, { entity, view, chain }: Level): SchemaObject[] {
  if (view === undefined) return [];
  const make = makerFor(sql.model, {
    entity,
    properties: [],
    rule: 'subtype-view',
    message: `${view} shows each ${entity.name} whole.`,
  });
  const select = joinedSelect(sql.model, chain, ({ columns }) => namesOf(columns));
  return [make.view(tableOf(entity), 'view', { name: view, select })];
}
