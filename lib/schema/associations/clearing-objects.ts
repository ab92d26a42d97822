import { DeclarationError } from '../../errors';
import type { AssociationTarget } from '../../model/associations/link';
import { ownPart } from '../../model/associations/shared-key';
import type { Model } from '../../model/model';
import type { Column } from '../../model/types';
import { objectMaker, type SchemaObject } from '../objects';
import { allOf, SchemaSql } from '../schema-sql';
import { isSynchronized, namesOf } from '../tables';
import { targetExists } from './invariants';
import { inKeyOrder, scopedPointers } from './shared-key-objects';
import { pointers, type StoredAssociation, targetTable } from './stored-association';

/** A foreign key cannot write to a guard column, and would clear the shared columns too. */
export function isClearedByTrigger({ association, shared }: AssociationTarget): boolean {
  return association.onDelete === 'SET NULL' && Boolean(association.pair ?? shared);
}

/** The trigger that clears the owners of a deleted target before the foreign key is checked. */
export function clearingObjects(model: Model, stored: StoredAssociation, target: AssociationTarget): SchemaObject[] {
  const { guard, type, key, shared } = target;
  if (!isClearedByTrigger(target) || (type && guard === undefined)) return [];
  const remedy = shared ? 'Choose another onDelete.' : `Add layout: 'arc', or choose another onDelete.`;
  if (!isSynchronized(target.target)) {
    throw new DeclarationError(
      `${stored.association.label} has onDelete: 'SET NULL', which needs a trigger on ${target.target.name}, ` +
        `but that entity has synchronize: false. ${remedy}`,
    );
  }
  const { ddl, can } = model.dialect;
  const sql = new SchemaSql(model);
  const columns = scopedPointers(target);
  const written = [...(type ? [type.column] : []), ...ownPart(target, target.columns)];
  const cleared = written.map((column) => `${sql.column(column)} = NULL`).join(', ');
  const pointing = allOf(...columns.map((name, at) => `${sql.column(name)} = ${sql.column(key[at] as Column, 'OLD')}`));
  const update = `UPDATE ${ddl.table(stored.table)} SET ${cleared} WHERE ${pointing};`;
  const make = objectMaker(targetExists(model, stored, target).origin);
  // The delete waits for every transaction that is adding an owner, so a trigger that runs after it clears them all.
  const trigger = make.trigger(targetTable(model, target), `clear_${pointers(target).join('_')}`, {
    // MySQL checks a key at once. It has locked the row by then, and an update sees what others have committed.
    timing: can.deferredKeys ? 'AFTER' : 'BEFORE',
    events: ['DELETE'],
    early: true,
    // The foreign key refuses the delete if an owner is missed.
    underPolicies: can.richTriggers ? { body: '' } : undefined,
    body: ddl.rowTriggers?.whileDeleting(stored.table.name, inKeyOrder(model, target, columns), update) ?? update,
    effects: [{ table: stored.table, backed: true, remedy }],
  });
  return can.richTriggers ? [trigger, keptInPartition(sql, stored, target, pointing)] : [trigger];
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
  return objectMaker(origin).trigger(table, `keep_${pointers(target).join('_')}`, {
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
