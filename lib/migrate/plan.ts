import type { Editor, LiveObject } from '../dialect/ddl';
import { type Definition, KINDS } from '../dialect/definitions';
import { SchemaChangeError } from '../errors';
import { listOf, show } from '../model/wording';
import { Dependencies, type Disturbance } from './dependencies';
import type { InspectedObject } from './inspect';
import { alike, type SchemaObject } from '../schema/objects';
import { tableOf } from '../schema/tables';
import { unguarded } from '../schema/associations/unguarded';
import type { Change } from './adapter';
import type { Context } from './context';
import { disturbancesOf } from './disturbances';
import { makePlain, type PlainColumn, untiedColumns } from './plain-columns';

/** What runs before and after TypeORM's own changes to tables. */
export interface Plan {
  before(editor: Editor): Change;
  after(editor: Editor): Change;
  /** The wanted objects that the database has not enforced so far. */
  readonly untried: readonly SchemaObject[];
  /** What `before` drops. */
  readonly dropped: readonly Definition[];
  /** The generated columns that `after` makes plain, and that its way down makes anew. */
  readonly plain: readonly PlainColumn[];
}

/** `rewritten` are the columns whose values we change. TypeORM's changes to columns are found here. */
export function planObjects(context: Context, rewritten: readonly Disturbance[]): Plan {
  const { ddl, schema, objects } = context;
  const disturbances = [...context.tables.flatMap((each) => disturbancesOf(context, each)), ...rewritten];
  const wanted = new Set(objects.map(({ live }) => live));
  const obsolete = new Set(ownObjects(context).filter((live) => !wanted.has(live)));
  const dependencies = new Dependencies(schema.currentSchema);
  const disturbed = schema.objects.filter(({ definition }) =>
    disturbances.some((each) => dependencies.onColumn(definition, each)),
  );
  const isUnsound = ({ state, regranted, becomesPlain }: InspectedObject): boolean =>
    state !== 'sound' && !regranted && !becomesPlain;
  const unsound = objects.filter(isUnsound);
  const dropped = new Set([...obsolete, ...disturbed, ...unsound.flatMap((each) => occupant(each) ?? [])]);
  for (const column of untiedColumns(objects)) dropped.add(column);
  const dropDependents = (base: Definition): void => {
    for (const each of schema.objects) if (dependencies.onObject(each.definition, base)) dropped.add(each);
  };
  for (const { object } of unsound) dropDependents(object.definition);
  // A set visits what is added while it is read, so this reaches dependents of any depth.
  for (const base of dropped) {
    refuseDependents(base);
    dropDependents(base.definition);
  }

  const renewed = (each: InspectedObject): boolean => isUnsound(each) || (!!each.live && dropped.has(each.live));
  // Those of other data sources, which were only in the way.
  const borrowed = schema.objects.filter(
    (live) => dropped.has(live) && !wanted.has(live) && !obsolete.has(live) && !live.definition.superseded,
  );
  const created = inOrder([...objects.filter(renewed).map(({ object }) => object), ...whole(borrowed)]);
  const oldestFirst = [...new Set([...schema.objects.filter((live) => dropped.has(live)), ...dropped])];
  const restated = objects.flatMap((each) =>
    each.live && !renewed(each) && !alike(each.live.definition.storage, each.object.definition.storage)
      ? [{ from: each.live.definition, to: each.object.definition }]
      : [],
  );
  const regranted = objects.flatMap((each) =>
    each.live && each.regranted && !renewed(each) ? [{ from: each.live.definition, to: each.object.definition }] : [],
  );
  const plain = objects.flatMap((each) =>
    each.live && each.becomesPlain && !renewed(each)
      ? [{ from: each.live.definition, to: each.object.definition } as PlainColumn]
      : [],
  );
  const staying = whole(schema.objects.filter((live) => !dropped.has(live)));
  return {
    plain,
    dropped: inOrder(oldestFirst),
    untried: unsound.map(({ object }) => object),
    before: (editor) => ({
      up: [
        ...editor.forget(inOrder(oldestFirst.filter(({ state }) => state === 'missing')).reverse()),
        ...editor.drop(inOrder(whole(oldestFirst)).reverse()),
      ],
      down: editor.create(inOrder(whole(oldestFirst))),
    }),
    after: (editor) => ({
      up: [
        ...regranted.flatMap(({ from, to }) => editor.regrant?.(from, to) ?? []),
        ...makePlain(editor, schema, plain, staying).up,
        ...editor.create(created),
        ...restated.flatMap(({ to }) => ddl.record(to)),
      ],
      down: [
        ...restated.flatMap(({ from }) => ddl.record(from)),
        ...editor.drop(created.toReversed()),
        ...regranted.flatMap(({ from, to }) => editor.regrant?.(to, from) ?? []),
        ...makePlain(editor, schema, plain, staying).down,
      ],
    }),
  };
}

/** Those that this data source may remove: it synchronizes their home table, or that table is gone. */
export function ownObjects(context: Context): LiveObject[] {
  const { schema } = context;
  const tables = context.adapter.entities().map(tableOf);
  const ownTables = new Set(tables.map((table) => context.keyOf(table)));
  const ownSchemas = new Set(tables.map((table) => table.schema ?? schema.currentSchema));
  return schema.objects.filter(
    ({ definition: { home, superseded } }) =>
      (ownTables.has(context.keyOf(home)) && !superseded) ||
      (!schema.hasTable(home) && ownSchemas.has(home.schema ?? schema.currentSchema)),
  );
}

/** What has to go before the wanted object can take its name. */
function occupant({ object: { definition, origin }, state, live }: InspectedObject): LiveObject | undefined {
  // TypeORM drops a column that is neither ours nor an entity's.
  if (live || state === 'missing' || definition.kind === 'column') return live;
  // A name that ends in our digest is ours even without its record, which a dump may have left out.
  if (/_[0-9a-f]{8}$/.test(definition.name)) return { definition, state, dependents: [] };
  throw new SchemaChangeError(
    `${origin.entity.name} needs the name ${show(definition.name)}, but the database has an object of that name ` +
      `that this package did not make. Drop or rename it, or declare another name.`,
  );
}

/** With foreign keys that ignore the type, deleting a target would cascade to the owners of every target with its id. */
export function refuseTypeBlindKeys({ model, objects }: Context): void {
  const coming = objects.filter(({ object, state }) => object.definition.kind === 'foreignKey' && state !== 'sound');
  for (const { stored, message, remedy } of unguarded(model)) {
    const { owner, path, label, targets, keepsUnknownTypes } = stored.association;
    const comes = coming.some(({ object: { origin } }) => origin.entity === owner && origin.properties[0] === path);
    if (comes && (targets.length > 1 || keepsUnknownTypes))
      throw new SchemaChangeError(`${label} cannot be enforced. ${message}\n${remedy}`);
  }
}

export function refuseDependents({ definition: { kind, name, table }, dependents }: LiveObject): void {
  if (dependents.length === 0) return;
  throw new SchemaChangeError(
    `This change drops the ${kind} ${show(name)} of ${show(table.name)}, and ${listOf(dependents)} would go with it. ` +
      `Drop that first, make the change, then create it again.`,
  );
}

function whole(objects: readonly LiveObject[]): LiveObject[] {
  return objects.filter(({ state }) => state !== 'missing');
}

function inOrder(objects: readonly { definition: Definition }[]): Definition[] {
  const definitions = objects.map(({ definition }) => definition);
  return definitions.sort((one, other) => KINDS.indexOf(one.kind) - KINDS.indexOf(other.kind));
}
