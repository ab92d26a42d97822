import type { Action, TableName } from '../../dialect/definitions';
import type { EntityModel } from '../../model/model';
import { isSubtype } from '../../model/subtypes/level';
import { ownConstraints } from '../../model/subtypes/own-constraints';
import type { SchemaObject } from '../objects';
import { namesOf, tableEntities, tableOf } from '../tables';

export interface ForeignKey {
  readonly table: TableName;
  readonly columns: readonly string[];
  readonly references: TableName;
  readonly key: readonly string[];
  readonly onDelete?: Action | 'DEFAULT';
  readonly onUpdate?: Action | 'DEFAULT';
  readonly ours: boolean;
  /** Of one of ours. */
  readonly name?: string;
}

/** Whether an action of the key changes its columns. */
export function writesColumns({ onDelete, onUpdate }: ForeignKey): boolean {
  return onDelete === 'SET NULL' || onUpdate === 'SET NULL' || onUpdate === 'CASCADE';
}

/** Those that TypeORM makes, and those among the objects. */
export function foreignKeysOf(model: EntityModel, objects: readonly SchemaObject[]): ForeignKey[] {
  const theirs = tableEntities(model).flatMap((entity) => {
    const level = model.hierarchies.levelOf(entity);
    const { foreignKeys } = isSubtype(level) ? ownConstraints(level, level.parent) : entity;
    return foreignKeys.map(({ columns, referencedEntityMetadata, referencedColumnNames, onDelete, onUpdate }) => ({
      ...{ table: tableOf(entity), columns: namesOf(columns), onDelete, onUpdate, ours: false },
      ...{ references: tableOf(referencedEntityMetadata), key: referencedColumnNames },
    }));
  });
  const ours = objects.flatMap(({ definition }) => (definition.kind === 'foreignKey' ? [definition] : []));
  return [...theirs, ...ours.map((key) => ({ ...key, ours: true }))];
}
