import { DeclarationError } from '../../errors';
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

/** What makes owners point at existing rows of one target. */
export function targetObjects(model: Model, stored: StoredAssociation, target: AssociationTarget): SchemaObject[] {
  const { association, table } = stored;
  const { onDelete, onUpdate, deferrable, pair } = association;
  const { origin, violations } = targetExists(model, stored, target);
  const variant = variantKey(model, stored, target);
  const foreignKey = objectMaker(origin).foreignKey(table, `${stemOf(target)}_fk`, {
    columns: variant?.columns ?? pointers(target),
    references: targetTable(model, target),
    key: variant?.key ?? namesOf(target.key),
    // A foreign key cannot write to a guard column. A trigger clears the pair before the key is checked.
    onDelete: pair && onDelete === 'SET NULL' ? 'NO ACTION' : onDelete,
    onUpdate,
    deferrable,
    violations,
  });
  return [...guardObjects(model, stored, target), ...(variant?.objects ?? []), foreignKey];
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
  const [id] = target.columns as [Column];
  const [key] = target.key as [Column];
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

  // The delete waits for every transaction that is adding an owner, so a trigger that runs after it clears them all.
  if (stored.association.onDelete === 'SET NULL') {
    if (!isSynchronized(target.target)) {
      throw new DeclarationError(
        `${stored.association.label} has onDelete: 'SET NULL', which needs a trigger on ${target.target.name}, ` +
          `but that entity has synchronize: false. Add layout: 'arc', or choose another onDelete.`,
      );
    }
    const cleared = [type.column, id].map((column) => `${sql.column(column)} = NULL`).join(', ');
    const pointing = `${sql.column(guard)} = ${sql.column(key, 'OLD')}`;
    const update = `UPDATE ${ddl.table(stored.table)} SET ${cleared} WHERE ${pointing};`;
    objects.push(
      make.trigger(references, `clear_${guard}`, {
        // MySQL checks a key at once. It has locked the row by then, and an update sees what others have committed.
        timing: model.dialect.can.deferredKeys ? 'AFTER' : 'BEFORE',
        events: ['DELETE'],
        early: true,
        // The foreign key refuses the delete if an owner is missed.
        underPolicies: model.dialect.can.richTriggers ? { body: '' } : undefined,
        body: ddl.rowTriggers?.whileDeleting(stored.table.name, [guard], update) ?? update,
        effects: [{ table: stored.table, backed: true, remedy: `Add layout: 'arc', or choose another onDelete.` }],
      }),
    );
    if (model.dialect.can.richTriggers) objects.push(keptInPartition(sql, stored, target, pointing));
  }
  return objects;
}

/**
 * A row that moves to another partition fires the triggers of a delete, which would clear its owners before the foreign
 * key could refuse the new key. This refuses it first.
 */
function keptInPartition(
  sql: SchemaSql<Model>,
  stored: StoredAssociation,
  target: AssociationTarget,
  pointing: string,
): SchemaObject {
  const { origin } = targetExists(sql.model, stored, target);
  const { ifLeavesPartition, raise } = sql.mechanisms;
  const table = targetTable(sql.model, target);
  // `explainViolation` knows the referenced end of a key by the three quoted names in its message.
  const message = `The key of "${table.name}" cannot change while "${stored.table.name}" points at it by "${stored.association.path}".`;
  const refusal = raise(message, 'foreignKey');
  return objectMaker(origin).trigger(table, `keep_${stemOf(target)}`, {
    timing: 'BEFORE',
    events: ['UPDATE'],
    updateOf: namesOf(target.key),
    ...ifLeavesPartition(
      `IF EXISTS (SELECT 1 FROM ${sql.table(stored.table)} WHERE ${pointing}) THEN ${refusal} END IF;`,
    ),
    // An owner that is hidden here is not cleared either, so the foreign key refuses the move.
    underPolicies: { body: '' },
  });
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
  { association, target, key }: AssociationTarget,
): string | undefined {
  const { pair, onDelete, onUpdate } = association;
  if (key.length > 1) return 'its key is composite';
  // A cascade from the variant's key would empty the owners of a row that changes its class.
  if (onUpdate === 'CASCADE') return "the association has onUpdate: 'CASCADE'";
  if (!isSynchronized(target)) return 'its table has synchronize: false';
  // No key can set the constant beside the pointer to null.
  const clears = !dialect.can.readsGeneratedKeys && !pair && [onDelete, onUpdate].includes('SET NULL');
  return clears ? `the association is an arc with 'SET NULL' on ${dialect.title}` : undefined;
}

/** A unique column that has the key only for rows of a single-table child, so that a sibling's id is refused. */
function variantKey(model: Model, stored: StoredAssociation, target: AssociationTarget): VariantKey | undefined {
  const sql = new SchemaSql(model);
  const isVariant = variantCondition(sql, target);
  if (!isVariant || whySiblingsPass(model, target)) return undefined;
  const [key] = target.key as [Column];
  const table = targetTable(model, target);
  const make = objectMaker(targetExists(model, stored, target).origin);
  const stem = stemOf(target);
  if (model.dialect.can.readsGeneratedKeys) {
    const type = model.dialect.ddl.columnType(key, table);
    const column = make.column(table, stem, { type, generated: `CASE WHEN ${isVariant} THEN ${sql.column(key)} END` });
    const objects = [column, make.unique(table, `${stem}_key`, { columns: [column.name] })];
    return { objects, columns: pointers(target), key: [column.name] };
  }
  // In its place a flag stands beside the key, and a constant beside the pointer.
  const flag = make.column(table, stem, { type: 'tinyint', generated: `CASE WHEN ${isVariant} THEN 1 END` });
  const constant = make.column(stored.table, `${stem}_kind`, { type: 'tinyint', generated: '1' });
  const flagged = [key.databaseName, flag.name];
  const objects = [flag, constant, make.unique(table, `${stem}_key`, { columns: flagged })];
  return { objects, columns: [...pointers(target), constant.name], key: flagged };
}
