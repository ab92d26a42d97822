import type { Storage, StoredTarget } from '../../dialect/definitions';
import type { AssociationTarget } from '../../model/associations/link';
import { storedName } from '../../model/subtypes/key-columns';
import type { Model } from '../../model/model';
import { alike } from '../../schema/objects';
import { namesOf, tableOf } from '../../schema/tables';
import { storageOf, type StoredAssociation, targetTable } from '../../schema/associations/stored-association';
import type { Context } from '../context';
import type { ExistingTable } from '../existing-table';
import { keepsValues } from '../conversions';
import { ownPart } from '../../model/associations/shared-key';

export type TargetPair = readonly [before: StoredTarget, after: StoredTarget];

/** Pairs items off by each test in turn, where exactly one of those left over on each side passes it. */
function pairOff<A, B>(ones: readonly A[], others: readonly B[], tests: ((one: A, other: B) => boolean)[]): [A, B][] {
  const pairs: [A, B][] = [];
  const [leftOnes, leftOthers] = [new Set(ones), new Set(others)];
  for (const test of tests) {
    for (const one of leftOnes) {
      const [other, rival] = [...leftOthers].filter((each) => test(one, each));
      if (!other || rival || [...leftOnes].some((each) => each !== one && test(each, other))) continue;
      pairs.push([one, other]);
      leftOnes.delete(one);
      leftOthers.delete(other);
    }
  }
  return pairs;
}

export function columnsIn({ pair, targets }: Storage): string[] {
  return pair ? [pair.type, pair.id] : targets.flatMap(({ columns }) => columns);
}

/** How the associations of one table were stored until now. */
export function earlierStorage(
  context: Context,
  existing: ExistingTable,
  associations: readonly StoredAssociation[],
): Map<StoredAssociation, Storage> {
  const { model, schema } = context;
  const [{ table, association }] = associations as [StoredAssociation];
  const declared = new Set(
    namesOf(model.catalog.kindsOf(model.catalog.rootOf(association.owner)).flatMap((each) => each.columns)),
  );
  const recorded = schema.objects.flatMap(({ definition: { storage, table: place } }) =>
    storage &&
    !storage.discriminator &&
    context.same(place, table) &&
    columnsIn(storage).every((name) => existing.old(name))
      ? [storage]
      : [],
  );
  const tablesOf = ({ targets }: Storage): string[] => targets.map((each) => context.keyOf(each.table)).sort();
  const pairs = pairOff(associations, recorded, [
    (stored, old) => columnsIn(old).some((name) => namesOf(stored.association.columns).includes(name)),
    (stored, old) => stored.association.path === old.path,
    // A renamed property: its columns go, new ones come, and the targets stay.
    (stored, old) =>
      columnsIn(old).every((name) => !declared.has(name)) &&
      namesOf(stored.association.columns).every((name) => !existing.old(name)) &&
      alike(tablesOf(storageOf(model, stored)), tablesOf(old)),
  ]);
  const storageByAssociation = new Map(pairs);
  for (const stored of associations.filter((each) => !storageByAssociation.has(each))) {
    const assumed = unrecordedPair(model, stored);
    const leaving = assumed && columnsIn(assumed).every((name) => existing.old(name) && !declared.has(name));
    if (leaving) storageByAssociation.set(stored, assumed);
  }
  return storageByAssociation;
}

/** The type and id columns that an arc would have had, as in a table that is new to this package. */
function unrecordedPair(model: Model, stored: StoredAssociation): Storage | undefined {
  const { pair, path, columns } = stored.association;
  if (pair) return undefined;
  const prefixes = columns[0]?.embeddedMetadata?.parentPrefixes ?? [];
  const name = (end: string): string =>
    model.dataSource.namingStrategy.columnName(`${path.split('.').at(-1)}${end}`, '', prefixes);
  const targets = storageOf(model, stored).targets.filter(({ key }) => key.length === 1);
  return {
    path,
    pair: { type: name('Type'), id: name('Id') },
    targets: targets.map((each) => ({ ...each, columns: [name('Id')] })),
  };
}

/** The targets whose stored ids still name the same rows. */
export function carriedTargets(
  context: Context,
  stored: StoredAssociation,
  before: Storage,
  after: Storage,
): TargetPair[] {
  const { model, schema } = context;
  const targetOf = (now: StoredTarget) => stored.targets[after.targets.indexOf(now)] as AssociationTarget;
  const sameValue = (old: StoredTarget, now: StoredTarget): boolean =>
    now.values.some((value) => String(value) === String(old.values[0]));
  const pairs = pairOff(before.targets, after.targets, [
    (old, now) => context.same(old.table, now.table) && old.variant === now.variant,
    // The table was renamed by hand, or the target became a subtype. The foreign key will check every id.
    (old, now) =>
      sameValue(old, now) &&
      (!schema.hasTable(old.table) || context.same(old.table, tableOf(model.catalog.rootOf(targetOf(now).target)))),
    (old, now) => context.same(old.table, now.table),
  ]);
  return pairs.filter(([old, now]) => {
    const target = targetOf(now);
    const remaining = namesOf(target.target.columns);
    const renamedOnly = old.key.every((name, at) => name === now.key[at] || !remaining.includes(name));
    const existing = context.existing(targetTable(model, target));
    const sameValues = ownPart(target, target.key).every((key) =>
      keepsValues(context, existing?.old(storedName(key)), key),
    );
    return old.key.length === now.key.length && renamedOnly && sameValues;
  });
}
