import type { Editor, LiveObject, LiveSchema } from '../dialect/ddl';
import { type Definition, KINDS } from '../dialect/definitions';
import { isTieOf } from '../schema/associations/trigger-guards';
import type { Change } from './adapter';
import { Dependencies } from './dependencies';
import type { InspectedObject } from './inspect';

/** A generated column that becomes a plain one, and keeps its values. */
export interface PlainColumn {
  readonly from: Definition<'column'>;
  readonly to: Definition<'column'>;
}

/** The definition, with the expression that a trigger fills it from as that of a generated column. */
export function asGenerated(definition: Definition): Definition {
  return definition.kind === 'column' && definition.filled
    ? { ...definition, generated: definition.filled, filled: undefined }
    : definition;
}

/** The trigger guards whose check is gone or was never validated. Their values may be wrong, so they are filled anew. */
export function untiedColumns(objects: readonly InspectedObject[]): LiveObject[] {
  const unsound = objects.filter(({ state, object }) => state !== 'sound' && object.definition.kind === 'check');
  return objects.flatMap(({ live, object: { definition: column } }) => {
    if (live?.definition.kind !== 'column' || !live.definition.filled) return [];
    return unsound.some(({ object }) => isTieOf(object.definition, column)) ? [live] : [];
  });
}

/**
 * The way up reads no row. No column can be given an expression in place, so the way down makes the columns anew, and
 * with them those of the `staying` objects that are built on them.
 */
export function makePlain(
  editor: Editor,
  { currentSchema }: LiveSchema,
  columns: readonly PlainColumn[],
  staying: readonly LiveObject[],
): Change {
  if (columns.length === 0) return { up: [], down: [] };
  const dependencies = new Dependencies(currentSchema);
  const rebuilt = new Set<Definition>(columns.map(({ from }) => from));
  for (const base of rebuilt) {
    for (const { definition } of staying) if (dependencies.onObject(definition, base)) rebuilt.add(definition);
  }
  const inOrder = staying
    .map(({ definition }) => definition)
    .filter((definition) => rebuilt.has(definition))
    .sort((one, other) => KINDS.indexOf(one.kind) - KINDS.indexOf(other.kind));
  return {
    up: columns.flatMap(({ to }) => editor.dropExpression?.(to) ?? []),
    down: [...editor.drop(inOrder.toReversed()), ...editor.create(inOrder)],
  };
}
