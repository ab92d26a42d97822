import type { Model } from '../../model/model';
import type { Level } from '../../model/subtypes/level';
import { listOf } from '../../model/wording';
import type { Invariant } from '../associations/invariants';
import { inWords } from '../rules/origins';
import { allOf } from '../schema-sql';
import { LevelSql } from './level-sql';

/** Without a discriminator: a row is in the table of one of the level's subtypes at most, and of one if it is abstract. */
export function presenceInvariants(model: Model, level: Level): Invariant[] {
  const { entity, children, abstract, overlapping, discriminator } = level;
  if (overlapping || discriminator) return [];
  const sql = new LevelSql(model, level);
  const present = children.map((child) => sql.exists(child, 'r', level));
  const names = listOf(
    children.map((child) => inWords(child.entity.name)),
    'or',
  );
  const invariant = (rule: string, message: string, condition: string): Invariant => ({
    origin: { entity, properties: [], rule, message },
    violations: sql.keysWhere(entity, 'r', condition),
  });
  const row = `The ${inWords(entity.name)}`;
  return [
    ...(present.length > 1
      ? [invariant('several-subtypes', `${row} can be only one of ${names}.`, severalOf(present))]
      : []),
    ...(abstract
      ? [
          invariant(
            'missing-subtype',
            `${row} must be one of ${names}.`,
            allOf(...present.map((each) => `NOT ${each}`)),
          ),
        ]
      : []),
  ];
}

/** More than one of the conditions holds. */
export function severalOf(conditions: readonly string[]): string {
  return `${conditions.map((each) => `CASE WHEN ${each} THEN 1 ELSE 0 END`).join(' + ')} > 1`;
}
