import { hasIndexOver } from '../../model/keys';
import type { Model } from '../../model/model';
import { alike, objectMaker, type SchemaObject, withStorage } from '../objects';
import { SchemaSql } from '../schema-sql';
import { isSynchronized, namesOf } from '../tables';
import { counterObjects } from './counter-objects';
import { rowInvariants } from './invariants';
import { keptColumns } from './kept-columns';
import { originOf, pointers, storageOf, type StoredAssociation, storedAssociations } from './stored-association';
import { stemOf, targetObjects } from './target-objects';
import { touchObjects } from './touch-objects';
import { guardTrigger } from './trigger-guards';
import { uniqueLinks } from './unique-links';
import { scopedPointers } from './shared-key-objects';

export function associationObjects(model: Model): SchemaObject[] {
  const all = storedAssociations(model).filter(({ association }) => isSynchronized(association.owner));
  const uniques = uniqueLinks(model);
  const objects = all.flatMap((stored) => {
    const [first, ...rest] = [...constraints(model, stored), ...indexes(model, stored, uniques)];
    return first ? [withStorage(first, storageOf(model, stored)), ...rest] : [];
  });
  const [counted, touched] = [keptColumns(model, all, 'counter'), keptColumns(model, all, 'touch')];
  return [...objects, ...uniques, ...counterObjects(model, counted), ...touchObjects(model, touched, counted)];
}

function constraints(model: Model, stored: StoredAssociation): SchemaObject[] {
  if (!stored.association.enforced) return [];
  const checks = rowInvariants(model, stored).map(({ origin, stem, expression, violations }) =>
    objectMaker(origin).check(stored.table, stem, { expression, violations }),
  );
  return [
    ...checks,
    ...stored.targets.flatMap((target) => targetObjects(model, stored, target)),
    ...guardTrigger(model, stored),
  ];
}

/** What inverse loads and cascades search by. Where there are guards, no query reads the pair. */
function indexes(model: Model, stored: StoredAssociation, uniques: readonly SchemaObject<'index'>[]): SchemaObject[] {
  const { association, table, targets } = stored;
  const { owner, pair, path } = association;
  const make = objectMaker(originOf(association, 'index', `Finds rows by their ${path}.`));
  if (pair && targets.every(({ guard }) => guard === undefined)) {
    const { columns } = association;
    // The shared columns come last, since the owners of a target that lacks them are found without them.
    const whole = [...columns, ...association.shared];
    const covered = hasIndexOver(owner, columns) || hasIndexOver(owner, whole);
    return covered ? [] : [make.index(table, `${path}_idx`, { columns: namesOf(whole) })];
  }
  return targets.flatMap((target) => {
    const columns = scopedPointers(target);
    const where = new SchemaSql(model).allSet(pointers(target));
    const covered =
      (!pair && hasIndexOver(owner, target.columns)) ||
      uniques.some(({ definition: each }) => alike([each.table, each.columns, each.where], [table, columns, where]));
    return covered ? [] : [make.index(table, `${stemOf(target)}_idx`, { columns, where })];
  });
}
