import { isDeepStrictEqual } from 'node:util';
import { ConflictingChangeError } from '../errors';
import { membersOf } from '../entity/baseline';
import { heldEntity } from '../entity/held-target';
import type { RowMap } from '../entity/identity';
import type { Link } from '../model/associations/link';
import type { Model } from '../model/model';
import type { Column, Row } from '../model/types';
import { siblingsOf } from './siblings';
import { type EntitySubject, hasEntity, type Subject } from './subject';

/**
 * A slot and the collection of all owners each load an instance of their own for one row, and a save writes only the
 * first that it meets. So each instance gets the changes that were made to the other.
 */
export function mergeTwins(model: Model, parents: readonly EntitySubject[], subjectsByRow: RowMap<Subject>): void {
  for (const { metadata, entity: parent } of parents) {
    for (const link of model.links.declaredOn(metadata)) {
      if (!link.cascade.has('update') || (link.kind !== 'inverse' && link.kind !== 'through')) continue;
      if (!link.branches.some((branch) => siblingsOf(model, link, branch).length > 0)) continue;
      for (const row of membersOf(link.get(parent))) {
        const entity = heldEntity(model, link, parent, row);
        const subject = entity && subjectsByRow.get(entity, row);
        if (subject && hasEntity(subject) && subject.entity !== row) merge(model, link, subject, row);
      }
    }
  }
}

function merge({ links }: Model, link: Link, { metadata, entity, databaseEntity }: EntitySubject, twin: Row): void {
  if (!databaseEntity) return;
  // An association has a baseline of its own, and follows the stored row unless it was assigned.
  const pointers = links.associationsOf(metadata).flatMap(({ columns }) => columns);
  for (const column of metadata.columns.filter((each) => isEdited(each) && !pointers.includes(each))) {
    const [own, theirs, stored] = [entity, twin, databaseEntity].map((row): unknown => column.getEntityValue(row));
    if (theirs === undefined || isDeepStrictEqual(own, theirs)) continue;
    if (own === undefined || isDeepStrictEqual(own, stored)) column.setEntityValue(entity, theirs);
    else if (isDeepStrictEqual(theirs, stored)) column.setEntityValue(twin, own);
    else {
      throw new ConflictingChangeError(
        `${link.label} and another property each hold an instance of one ${metadata.name}, and their ` +
          `${column.propertyPath} was changed to two different values. Change one of them, or load both again.`,
      );
    }
  }
}

function isEdited(column: Column): boolean {
  const kept = column.isCreateDate || column.isUpdateDate || column.isDeleteDate || column.isVersion;
  const derived = Boolean(column.asExpression) || column.isVirtualProperty || column.isVirtual;
  return column.isUpdate && !column.isPrimary && !column.relationMetadata && !kept && !derived;
}
