// Saving a stale owner never undoes someone else's move of it. If it still wrote the values of its former slot, the row
// would stay with its new parent under a name that nobody gave it there.
import { heldEntity } from '../entity/held-target';
import type { RowMap } from '../entity/identity';
import { findMemberBaseline } from '../entity/member-baseline';
import { storedValue } from '../entity/stored-value';
import { conditionText } from '../model/associations/conditions';
import type { InverseLink } from '../model/associations/link';
import type { Model } from '../model/model';
import { type Row, sameValue } from '../model/types';
import { wasAssigned } from './change';
import { unloadStaleRelations } from './join-columns';
import { instancesIn, siblingsOf } from './siblings';
import { type EntitySubject, hasEntity, isWritten, type Subject } from './subject';

/** Gives the owners that were loaded under a `where`, and have since gone to another parent, their stored values. */
export function followMovedOwners(
  model: Model,
  parents: readonly EntitySubject[],
  subjectsByRow: RowMap<Subject>,
): void {
  for (const { metadata, entity: parent } of parents) {
    for (const link of model.links.declaredOn(metadata)) {
      if (link.kind !== 'inverse' || !link.branches.some(({ near }) => near.where)) continue;
      for (const row of findMemberBaseline(link, parent)?.loaded ?? []) {
        const entity = heldEntity(model, link, parent, row);
        const subject = entity && subjectsByRow.get(entity, row);
        if (subject && hasEntity(subject) && isWritten(subject)) follow(model, link, parent, subject);
      }
    }
  }
}

function follow(model: Model, link: InverseLink, parent: Row, subject: EntitySubject): void {
  const { metadata, entity, databaseEntity } = subject;
  const branch = link.branches.find(({ target }) => model.catalog.isKindOf(metadata, target));
  const hop = branch?.near;
  if (!branch || !hop?.where || !databaseEntity || wasAssigned(hop.reference.association, entity)) return;
  const moved = hop.reference.association.columns.some((column) => {
    const value = storedValue(column, entity);
    return value !== undefined && !sameValue(value, storedValue(column, databaseEntity));
  });
  if (!moved) return;
  const columns = hop.where
    .filter(({ column, stored }) => isStill(storedValue(column, entity), stored))
    .map(({ column }) => column);
  // The next save would take an instance that is left as it was for a changed one.
  const twins = [link, ...siblingsOf(model, link, branch).map((each) => each.link)].flatMap((each) =>
    instancesIn(model, each, parent)({ entity: metadata, row: entity, branch }),
  );
  for (const row of [entity, ...twins]) {
    for (const column of columns) column.setEntityValue(row, column.getEntityValue(databaseEntity));
    unloadStaleRelations({ columns }, row);
  }
}

function isStill(value: unknown, stored: string | null): boolean {
  return value !== undefined && conditionText(value) === stored;
}
