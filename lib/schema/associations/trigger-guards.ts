import { DeclarationError } from '../../errors';
import type { AssociationTarget } from '../../model/associations/link';
import type { Model } from '../../model/model';
import { type Definition, hasStem, objectMaker, type SchemaObject } from '../objects';
import { SchemaSql } from '../schema-sql';
import { sameTable } from '../tables';
import { targetExists } from './invariants';
import { originOf, pointerValues, type StoredAssociation } from './stored-association';

/** Whether the guards are plain columns that a trigger fills. Single-table children share them, so one child's option counts. */
export function hasTriggerGuards({ dialect }: Model, { sharers, targets }: StoredAssociation): boolean {
  return (
    dialect.ddl.holdsValue !== undefined &&
    sharers.some(({ guards }) => guards === 'trigger') &&
    targets.some(({ guard }) => guard !== undefined)
  );
}

/** The guard column of one target. Where a trigger fills it, a check refuses any other value than the trigger's. */
export function guardColumn(
  model: Model,
  stored: StoredAssociation,
  target: AssociationTarget,
  { name, type }: { name: string; type: string },
): SchemaObject[] {
  const sql = new SchemaSql(model);
  const make = objectMaker(targetExists(model, stored, target).origin);
  const [value] = pointerValues(sql, target) as [string];
  const tie = hasTriggerGuards(model, stored) && sql.ddl.holdsValue?.(sql.column(name), type, value);
  if (!tie) return [make.column(stored.table, name, { name, type, generated: value })];
  return [
    make.column(stored.table, name, { name, type, filled: value }),
    make.check(stored.table, `${name}_tie`, { expression: tie }),
  ];
}

/** Whether this is the check that holds the guard to the type and id. */
export function isTieOf(check: Definition, guard: Definition): boolean {
  return check.kind === 'check' && sameTable(check.table, guard.table) && hasStem(check, `${guard.name}_tie`);
}

/**
 * The trigger that fills every guard of the association. It fires on any update: UPDATE OF would miss a type or an id
 * that an earlier trigger has changed, and a row that is not filled yet.
 */
export function guardTrigger(model: Model, stored: StoredAssociation): SchemaObject[] {
  if (!hasTriggerGuards(model, stored)) return [];
  const { association, table, targets } = stored;
  const { path, label } = association;
  const computed = association.columns.find(({ asExpression }) => asExpression);
  if (computed) {
    throw new DeclarationError(
      `${label} is stored in the generated column ${computed.propertyPath}, which the trigger that fills its guards ` +
        `cannot read. Make it an ordinary column, or add createForeignKeyConstraints: false.`,
    );
  }
  const sql = new SchemaSql(model);
  const assignments = targets.flatMap((target) =>
    target.guard === undefined ? [] : `${sql.column(target.guard, 'NEW')} := ${pointerValues(sql, target, 'NEW')[0]};`,
  );
  const make = objectMaker(originOf(association, 'guard', `Fills the guard columns of the ${path}.`));
  return [
    make.trigger(table, `${path}_guards`, {
      timing: 'BEFORE',
      events: ['INSERT', 'UPDATE'],
      late: true,
      always: true,
      body: assignments.join(' '),
    }),
  ];
}
