import type { Definition, Storage } from '../../dialect/definitions';
import { ROW_EVENTS } from '../../dialect/upkeep';
import { distinct } from '../../model/collections';
import { show } from '../../model/wording';
import { associationObjects } from '../../schema/associations/association-objects';
import { hasStem } from '../../schema/objects';
import { inWords } from '../../schema/rules/origins';
import { objectKey } from '../../schema/tables';
import type { OwnChange } from '../own/own-change';
import { type Direction, fillsGuards, followsOwners } from './direction';
import { aliasFill, guardsToFill } from './guard-steps';
import { labelOfObject } from './object-changes';

const AT_ONCE = 'Make that change by itself without --online, at a time when its tables may be locked.';

/** Each change that cannot be made online, with what to do instead. */
export function obstacles(change: OwnChange, plan: Direction): string[] {
  return distinct([...amongComing(plan), ...amongGoing(plan), ...amongValues(plan), ...amongColumns(change)]);
}

function amongComing(plan: Direction): string[] {
  const { model, objects } = plan.context;
  const ofAssociations = new Set(associationObjects(model).map(({ definition }) => objectKey(definition)));
  return objects.flatMap(({ object, state, live }) => {
    if (state === 'sound') return [];
    const { definition: now, origin } = object;
    const [label, table] = [labelOfObject(object), show(now.table.name)];
    if (!ofAssociations.has(objectKey(now)))
      return `${label} changes a rule or a subtype (${origin.rule}), and only associations are migrated online. ${AT_ONCE}`;
    const { hasRows, partitioned } = plan.factsOf(now.table);
    if (now.kind === 'unique' && partitioned)
      return `${label} needs a unique constraint on ${table}, which is partitioned. ${AT_ONCE}`;
    if (now.kind !== 'column') return [];
    if (live?.definition.kind === 'column' && live.definition.type !== now.type)
      return `${label} gives its guard column ${show(now.name)} another type, which rewrites ${table}. ${AT_ONCE}`;
    if (live?.keepsExpression && live.definition.kind === 'column' && live.definition.generated && now.filled)
      return `${label} cannot lose its generated guards in place, since ${table} has nested partitions. ${AT_ONCE}`;
    if (!now.generated || !(hasRows || live)) return [];
    const isGuard = model.links.associations.some(({ targets }) => targets.some(({ guard }) => guard === now.name));
    return isGuard
      ? `${label} needs generated guard columns, which rewrite ${table}. Add guards: 'trigger' to its options.`
      : `${label} has a single-table child as a target, which takes a generated column that rewrites ${table}. ${AT_ONCE}`;
  });
}

/** The objects of a rule or a subtype depend on each other, and cannot go one by one. A record does not say whose it is. */
function amongGoing(plan: Direction): string[] {
  const records = plan.changes.flatMap(({ old, now }) => [old, now].flatMap((each) => each ?? []));
  const storages = records.flatMap(({ storage }) => (storage && !storage.discriminator ? storage : []));
  const guards = records.filter((each) => storages.some((storage) => isGuardOf(plan, storage, each)));
  const pointers = [...guards.map(({ name }) => name), ...storages.flatMap(arcColumns)];
  const stems = [
    'absent',
    ...storages.flatMap(({ path }) => [`${path}_touch`, ...ROW_EVENTS.map((event) => `${path}_${event}`)]),
    ...pointers.flatMap((name) => [`clear_${name}`, `keep_${name}`, `${name}_count_key`, `${name}_count_soft_delete`]),
  ];
  const isOfAssociation = (object: Definition): boolean => {
    if (object.kind === 'column') return guards.includes(object);
    if (object.kind === 'foreignKey') return object.columns.some((name) => pointers.includes(name));
    if (object.kind !== 'trigger') return ['check', 'index', 'unique'].includes(object.kind);
    if (fillsGuards(object) || (followsOwners(object) && /_(count|touch)_|^.{63}$/.test(object.name))) return true;
    const named = { ...object, table: { name: `${object.early ? '0_' : ''}${object.table.name}` } };
    return stems.some((stem) => hasStem(named, stem));
  };
  const [other] = plan.changes.flatMap(({ old, now }) => (old && !now && !isOfAssociation(old) ? old : []));
  if (!other) return [];
  return [
    `The ${inWords(other.kind)} ${show(other.name)} of ${show(other.table.name)} goes with a rule, a subtype or a ` +
      `single-table target, and only associations are migrated online. ${AT_ONCE}`,
  ];
}

function arcColumns({ pair, targets }: Storage): string[] {
  return pair ? [] : targets.flatMap(({ columns }) => [...columns, columns.join('_')]);
}

function isGuardOf({ sql }: Direction, { pair }: Storage, object: Definition): boolean {
  const expression = object.kind === 'column' ? (object.generated ?? object.filled) : undefined;
  return !!pair && !!expression && [pair.type, pair.id].every((name) => expression.includes(sql.column(name)));
}

/** The old program would go on writing a value that was renamed, and would not know the new one. */
export function renamedTypes({ moves }: Direction): string[] {
  return moves.flatMap((move) => {
    const known = move.carried.flatMap(([before]) => before.values.map(String));
    const renamed = move.to.pair ? move.renamedValues().filter(([, now]) => !known.includes(now)) : [];
    return renamed.map(
      ([old, now]) =>
        `${move.label} renames the type value ${show(old)} to ${show(now)}, which the running program does not know. ` +
        `Keep ${show(old)} in "aliases" for now, and remove it in a later migration.`,
    );
  });
}

function amongValues(plan: Direction): string[] {
  const filled = [...guardsToFill(plan), ...plan.moves.filter((move) => aliasFill(plan, move))];
  const keyless = filled.filter(({ table }) => plan.factsOf(table).key.length === 0);
  return [
    ...renamedTypes(plan),
    ...keyless.map(({ table }) => `${show(table.name)} is filled by its primary key, and has none. Add one first.`),
  ];
}

/** A column is added without reading a row if every row gets the same value. */
function amongColumns({ context, columns }: OwnChange): string[] {
  return columns.flatMap(({ existing, names }) =>
    names.flatMap((name) => {
      const column = existing.declared(name);
      if (!column) return [];
      const wanted = context.adapter.wanted(column);
      const initial = wanted.default as string | undefined | null;
      const isConstant =
        !column.isGenerated && !column.asExpression && !/\w\(/.test(initial?.replace('now()', '') ?? '');
      if (isConstant && !wanted.isUnique && (column.isNullable || initial != null)) return [];
      const label = `${existing.entity.name}.${column.propertyPath}`;
      return `${label} is a new column that cannot be added without reading every row. Make it nullable or give it a constant default, and not unique.`;
    }),
  );
}
