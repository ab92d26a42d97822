// A property with `where` writes those values to each owner that joins it.
import { ConflictingChangeError } from '../errors';
import { storedValue, toStored } from '../entity/stored-value';
import { conditionText } from '../model/associations/conditions';
import type { Condition, Hop, Link } from '../model/associations/link';
import type { Column, Row } from '../model/types';
import { show } from '../model/wording';
import { unloadStaleRelations, valueSet } from './join-columns';
import type { EntitySubject } from './subject';

/** The property values of a row that meets the hop's conditions. */
export function conditionValues({ where = [] }: Hop): [Column, unknown][] {
  return where.map(({ column, value }) => [column, value]);
}

export function writeConditions(hop: Hop, row: Row): void {
  valueSet(conditionValues(hop), row);
  unloadStaleRelations({ columns: (hop.where ?? []).map(({ column }) => column) }, row);
}

/** A condition that the program has set the subject's column against. A stored or a default value is no such choice. */
export function contradicted({ where = [] }: Hop, subject: EntitySubject): Condition | undefined {
  const { entity, databaseEntity, metadata } = subject;
  return where.find(({ column, stored }) => {
    const value = storedValue(column, entity);
    if (value === undefined || conditionText(value) === stored) return false;
    const before = databaseEntity
      ? [storedValue(column, databaseEntity) ?? (column.isSelect ? null : value)]
      : [storedValue(column, metadata.create() as Row), null, defaultOf(column)];
    return !before.some((each) => each !== undefined && conditionText(each) === conditionText(value));
  });
}

export function checkConditions(link: Link, hop: Hop, subject: EntitySubject): void {
  const condition = contradicted(hop, subject);
  if (!condition) return;
  const { column, value } = condition;
  throw new ConflictingChangeError(
    `${link.label} holds only rows whose ${column.propertyPath} is ${show(value)}, but was given a ` +
      `${subject.metadata.name} in which it was set to ${show(column.getEntityValue(subject.entity))}. ` +
      `Leave ${column.propertyPath} unset, and it is filled in.`,
  );
}

function defaultOf(column: Column): unknown {
  if (column.default === undefined || typeof column.default === 'function') return undefined;
  return column.transformer ? column.default : toStored(column, column.default);
}
