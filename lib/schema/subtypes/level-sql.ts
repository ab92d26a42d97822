import type { Model } from '../../model/model';
import { keyNamesOf } from '../../model/subtypes/key-columns';
import { type Level, valuesOf } from '../../model/subtypes/level';
import type { Column, TypeValue } from '../../model/types';
import { allOf, SchemaSql } from '../schema-sql';

/** The further pieces of SQL that the objects of one hierarchy share. */
export class LevelSql extends SchemaSql<Model> {
  readonly root: Level;
  /** The names of the key columns in the level's table. */
  readonly key: string[];
  readonly rootKey: string[];

  constructor(model: Model, level: Level) {
    super(model);
    [this.root] = level.chain;
    this.key = keyNamesOf(level.entity);
    this.rootKey = keyNamesOf(this.root.entity);
  }

  /** Whether the level's table has a row with the key of `row`, which is in that of `of`, and meets `also` as "s". */
  exists({ entity }: Level, row: string, of: Level, also?: string): string {
    return `EXISTS (SELECT 1 FROM ${this.table(entity)} s WHERE ${allOf(this.sameKey(entity, 's', of.entity, row), also)})`;
  }

  /** Whether a policy may be hiding the level's part of `row`, which is of the supertype `of`. Only a discriminator can tell. */
  mayHide(level: Level, row: string, of: Level): string {
    const calledFor = level.discriminator && this.isOneOf(valuesOf(level), row);
    return `(${allOf(this.mechanisms.policies.isFiltered(this.table(level.entity)), calledFor, `NOT ${this.exists(level, row, of)}`)})`;
  }

  /** Whether the discriminator holds one of the values. */
  isOneOf(values: readonly TypeValue[], row?: string): string {
    return this.isIn(this.root.discriminator as Column, values, row);
  }
}
