import type { AssociationTarget } from '../../model/associations/link';
import { keyKindOf } from '../../model/key-kind';
import type { Model } from '../../model/model';
import type { Column } from '../../model/types';
import { objectMaker, type SchemaObject } from '../objects';
import { SchemaSql } from '../schema-sql';
import { isSynchronized, namesOf } from '../tables';
import { targetExists, variantCondition } from './invariants';
import { pointers, type StoredAssociation, targetTable } from './stored-association';
import { guardColumn } from './trigger-guards';
import { sharedPart } from '../../model/associations/shared-key';
import { clearingObjects, isClearedByTrigger } from './clearing-objects';
import { inKeyOrder, scopedPointers, sharedTargetKey } from './shared-key-objects';

/** What makes owners point at existing rows of one target. */
export function targetObjects(model: Model, stored: StoredAssociation, target: AssociationTarget): SchemaObject[] {
  const { association, table } = stored;
  const { onDelete, onUpdate, deferrable } = association;
  const { origin, violations } = targetExists(model, stored, target);
  const variant = variantKey(model, stored, target);
  const foreignKey = objectMaker(origin).foreignKey(table, `${stemOf(target)}_fk`, {
    columns: variant?.columns ?? inKeyOrder(model, target, scopedPointers(target)),
    references: targetTable(model, target),
    key: variant?.key ?? inKeyOrder(model, target, namesOf(target.key)),
    onDelete: isClearedByTrigger(target) ? 'NO ACTION' : onDelete,
    onUpdate,
    deferrable,
    violations,
  });
  return [
    ...guardObjects(model, stored, target),
    ...clearingObjects(model, stored, target),
    ...(variant?.objects ?? sharedTargetKey(model, target)),
    foreignKey,
  ];
}

export function stemOf(target: AssociationTarget): string {
  return pointers(target).join('_');
}

function guardObjects(model: Model, stored: StoredAssociation, target: AssociationTarget): SchemaObject[] {
  const { guard, type } = target;
  if (guard === undefined || !type) return [];
  const { ddl } = model.dialect;
  const sql = new SchemaSql(model);
  const make = objectMaker(targetExists(model, stored, target).origin);
  const id = target.columns.at(-1) as Column;
  const key = target.key.at(-1) as Column;
  const references = targetTable(model, target);
  const matches = sql.holds(type.column, type.values);
  const value = ddl.idAsKey(sql.column(id), id, key);
  const objects = guardColumn(model, stored, target, { name: guard, type: ddl.columnType(key, references) });

  // An id that is no value of the key leaves the guard null, or cut short, and would slip past the foreign key.
  const shortened = keyKindOf(key) === 'text' && key.length !== '' && key.length !== id.length;
  if (value !== sql.column(id) || shortened) {
    const whole = shortened ? `${sql.column(guard)} = ${sql.column(id)}` : sql.allSet([guard]);
    // On MySQL no check reads a column that a foreign key acts on.
    const fits = model.dialect.can.cascadesFireTriggers ? whole : `${value} IS NOT NULL`;
    const expression = `NOT (${matches}) OR ${sql.noneSet([id])} OR ${fits}`;
    objects.push(make.check(stored.table, `${guard}_fits`, { expression }));
  }
  return objects;
}

interface VariantKey {
  readonly objects: readonly SchemaObject[];
  /** Those of the foreign key, and those that it refers to. */
  readonly columns: readonly string[];
  readonly key: readonly string[];
}

/** Why the foreign key to a single-table child takes the rows of its siblings too, if it does. */
export function whySiblingsPass(
  { dialect }: Model,
  { association, target, key, shared = 0 }: AssociationTarget,
): string | undefined {
  const { pair, onDelete, onUpdate } = association;
  if (key.length - shared > 1) return 'its key is composite';
  // A cascade from the variant's key would empty the owners of a row that changes its class.
  if (onUpdate === 'CASCADE') return "the association has onUpdate: 'CASCADE'";
  if (!isSynchronized(target)) return 'its table has synchronize: false';
  // No key can set the constant beside the pointer to null.
  const clears = !dialect.can.readsGeneratedKeys && !pair && !shared && [onDelete, onUpdate].includes('SET NULL');
  return clears ? `the association is an arc with 'SET NULL' on ${dialect.title}` : undefined;
}

/** A unique column that has the key only for rows of a single-table child, so that a sibling's id is refused. */
function variantKey(model: Model, stored: StoredAssociation, target: AssociationTarget): VariantKey | undefined {
  const sql = new SchemaSql(model);
  const isVariant = variantCondition(sql, target);
  if (!isVariant || whySiblingsPass(model, target)) return undefined;
  const key = target.key.at(-1) as Column;
  const keyOver = (name: string) => inKeyOrder(model, target, [...namesOf(sharedPart(target, target.key)), name]);
  const columns = inKeyOrder(model, target, scopedPointers(target));
  const table = targetTable(model, target);
  const make = objectMaker(targetExists(model, stored, target).origin);
  const stem = stemOf(target);
  if (model.dialect.can.readsGeneratedKeys) {
    const type = model.dialect.ddl.columnType(key, table);
    const column = make.column(table, stem, { type, generated: `CASE WHEN ${isVariant} THEN ${sql.column(key)} END` });
    const objects = [column, make.unique(table, `${stem}_key`, { columns: keyOver(column.name) })];
    return { objects, columns, key: keyOver(column.name) };
  }
  // In its place a flag stands beside the key, and a constant beside the pointer.
  const flag = make.column(table, stem, { type: 'tinyint', generated: `CASE WHEN ${isVariant} THEN 1 END` });
  const constant = make.column(stored.table, `${stem}_kind`, { type: 'tinyint', generated: '1' });
  const flagged = [...keyOver(key.databaseName), flag.name];
  const objects = [flag, constant, make.unique(table, `${stem}_key`, { columns: flagged })];
  return { objects, columns: [...columns, constant.name], key: flagged };
}
