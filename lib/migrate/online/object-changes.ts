import type { ObjectState } from '../../dialect/ddl';
import type { Definition } from '../../dialect/definitions';
import type { RowSearch } from '../../dialect/online';
import { alike, type SchemaObject } from '../../schema/objects';
import type { Context } from '../context';
import { ownObjects } from '../plan';
import { repairsBySearch } from './repairs';

/** One object, before and after a migration. */
export interface ObjectChange {
  /** Absent if it is new. */
  readonly old?: Definition;
  /** Absent if it goes. */
  readonly now?: Definition;
  /** How `old` compares with `now`, or what is left of it if it goes. */
  readonly state: ObjectState;
  /** The rows that would break it. */
  readonly search?: RowSearch;
}

/**
 * The record of a guard that is not filled yet, or of a counter's trigger while the counts may be wrong. It equals no
 * wanted definition, so `check` and every generator take the object for a changed one.
 */
export function unfinished<D extends Definition>(definition: D): D {
  return { ...definition, unfinished: true };
}

export function labelOfObject({ origin: { entity, properties } }: SchemaObject): string {
  return [entity.name, properties.join(' and ')].filter(Boolean).join('.');
}

/** Every object of this data source, whether it changes or not. */
export function objectChanges(context: Context): ObjectChange[] {
  const repairs = repairsBySearch(context.model);
  const wanted = context.objects.map(({ object, state, live }): ObjectChange => {
    const { definition: now, violations: rows, origin } = object;
    const message = `${labelOfObject(object)}: ${origin.message}`;
    const search = rows === undefined ? undefined : { rows, message, repair: repairs.get(rows) };
    return { old: state === 'missing' ? undefined : (live?.definition ?? now), now, state, search };
  });
  const staying = new Set(context.objects.map(({ live }) => live));
  const obsolete = ownObjects(context).filter((live) => !staying.has(live));
  return [...wanted, ...obsolete.map(({ definition, state }) => ({ old: definition, state }))];
}

/** The way back. What was only damaged or unfinished stays whole. */
export function reversed(changes: readonly ObjectChange[]): ObjectChange[] {
  const essence = (each: Definition) => ({
    ...unfinished(each),
    table: undefined,
    home: undefined,
    storage: undefined,
  });
  return changes.flatMap(({ old, now, state }): ObjectChange[] => {
    if (!now) return state === 'missing' ? [] : [{ now: old, state: 'missing' }];
    if (!old) return [{ old: now, state: 'sound' }];
    const stays = state === 'sound' || alike(essence(old), essence(now));
    return [{ old: now, now: old, state: stays ? 'sound' : 'changed' }];
  });
}
