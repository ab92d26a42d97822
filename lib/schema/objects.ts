import type { EntityMetadata } from 'typeorm';
import { type Definition, type Kind, KINDS } from '../dialect/definitions';
import type { Shapes, Step, Storage, TableName } from '../dialect/definitions';
import type { TriggerShape } from '../dialect/rule-sql';
import type { EntityModel } from '../model/model';
import { digest, withSuffix } from '../model/names';
import { tableOf } from './tables';

export type { Definition, Step, TableName } from '../dialect/definitions';

/** The declaration that an object enforces. */
export interface Origin {
  /** Its table is the object's home: only a data source that synchronizes that table removes the object. */
  readonly entity: EntityMetadata;
  readonly properties: readonly string[];
  /** The kind of rule, such as 'missing-target' or 'unique-unordered'. */
  readonly rule: string;
  /** The `name` that a rule was declared with. */
  readonly name?: string;
  /** A sentence fit for an end user. */
  readonly message: string;
  /** A refused write collides with other rows, whatever kind of error the database reports. */
  readonly collides?: boolean;
}

/** A table that a trigger writes to. Some databases limit that, and fire no trigger for a cascade. */
export interface Effect {
  readonly table: TableName;
  /** It has nothing to do for a row that is deleted by a foreign key over these columns. */
  readonly exempt?: readonly string[];
  /** If the trigger does not fire, a constraint refuses the statement. */
  readonly backed?: boolean;
  /** What to declare instead, where the trigger cannot work. */
  readonly remedy: string;
}

/** Servers that cannot have an object. There a migration stops before it has changed anything, and `check` reports it. */
export interface UnfitServers {
  /** A SELECT that gives a row on such a server. */
  readonly select: string;
  readonly message: string;
  readonly remedy: string;
}

/** An object that the model wants in the database. */
export interface SchemaObject<K extends Kind = Kind> {
  readonly name: string;
  readonly definition: Definition<K>;
  readonly origin: Origin;
  /** A SELECT of the keys of the rows that break it. It names no hidden column and no other object of ours. */
  readonly violations?: string;
  readonly effects?: readonly Effect[];
  readonly unfitFor?: readonly UnfitServers[];
}

export type ObjectOptions<K extends Kind> = Shapes[K] & {
  /** The whole name, in place of a generated one. */
  readonly name?: string;
  readonly onCreate?: readonly Step[] | ((name: string) => readonly Step[]);
  readonly violations?: string;
  readonly effects?: readonly Effect[];
  /** Fails the migration that creates the object if `violations` finds a row. Constraints do that by themselves. */
  readonly validate?: boolean;
};

export type ObjectMaker = {
  readonly [K in Kind]: (table: TableName, stem: string, options: ObjectOptions<K>) => SchemaObject<K>;
} & {
  /** Several triggers, by the word that each adds to the stem. */
  triggers(table: TableName, stem: string, shapes: Record<string, TriggerShape>): SchemaObject[];
};

/**
 * Makes the objects of one origin. A contributor is a function from the model to a list of them (see wanted.ts).
 * The files in rules/kinds are short examples.
 *
 * - dialect/definitions.ts lists what each kind takes. Every object that is made must be returned.
 * - A name is `<table>_<stem>_<digest of the definition>`, and `<stem>_<digest>` for a column. `onCreate` is left out
 *   of the digest, and may be a function of the name. With `name`, an edit is still seen and the object replaced.
 * - Kinds are created in the order of `KINDS`, and objects of one kind in the order of the list. `onCreate` runs right
 *   after its object is created. Equal objects count once. Those on unsynchronized entities are left out.
 * - A helper table, a view and a function go in the schema of `table`. `nameOf(object)` gives their name as a
 *   `TableName`, for `ddl.table` and for the indexes and keys of a helper table.
 * - An object is dropped and recreated around any change to a column or an object that its text names. So a hidden
 *   column or a helper table holds nothing that its `onCreate` steps or its default cannot restore.
 * - On PostgreSQL a trigger runs as its owner. One that names a table says in `underPolicies` what it must be able to see.
 * - A trigger has a function of its own name. Triggers fire in the order of their names, and a BEFORE trigger sees no
 *   generated column. `raise` or `failIf` fails with the trigger's name as the constraint, which leads back to the origin.
 */
export function objectMaker(origin: Origin, homeEntity = origin.entity): ObjectMaker {
  const maker =
    <K extends Kind>(kind: K) =>
    (table: TableName, stem: string, options: ObjectOptions<K>): SchemaObject<K> => {
      const { name: given, onCreate, violations, effects, validate, ...shape } = options;
      const home = tableOf(homeEntity);
      const start = kind === 'column' ? '' : `${firingPrefix(shape)}${table.name}_`;
      const digested = canonical({ ...shape, underPolicies: undefined });
      const name = given ?? withSuffix(start + asWord(stem), digest(kind, table.name, home.name, stem, digested));
      const steps = [...((typeof onCreate === 'function' ? onCreate(name) : onCreate) ?? [])];
      if (validate && violations) steps.push(refusalOf({ ...origin, entity: homeEntity }, violations));
      const whole = { ...shape, kind, name, table, home, onCreate: steps.length > 0 ? steps : undefined };
      return Object.freeze({ name, definition: canonical(whole) as Definition<K>, origin, violations, effects });
    };
  const triggers: ObjectMaker['triggers'] = (table, stem, shapes) =>
    Object.entries(shapes).map(([role, shape]) => maker('trigger')(table, `${stem}_${role}`, shape));
  return { ...Object.fromEntries(KINDS.map((kind) => [kind, maker(kind)])), triggers } as ObjectMaker;
}

/** A subtype's objects have the root's table as their home, so that they are removed when the subtype is. */
export function makerFor({ hierarchies }: EntityModel, origin: Origin): ObjectMaker {
  return objectMaker(origin, hierarchies.levelOf(origin.entity)?.chain[0].entity);
}

/** PostgreSQL fires triggers by the bytes of their names. Those of foreign keys are named RI_..., and ~ is last in ASCII. */
function firingPrefix(shape: object): string {
  const { early, late } = shape as Partial<Shapes['trigger']>;
  return early ? '0_' : late ? '~' : '';
}

function asWord(stem: string): string {
  return stem.replace(/[^\p{L}\p{N}_]+/gu, '_');
}

/** Whether the name of a constraint or a trigger was made from this stem, whatever its digest. */
export function hasStem({ name, table }: Definition, stem: string): boolean {
  return name === withSuffix(`${table.name}_${asWord(stem)}`, name.slice(name.lastIndexOf('_') + 1));
}

/** Fails a migration if the query finds a row. */
export function refusalOf({ entity, message }: Origin, refuse: string): Step {
  return { refuse, message: `Rows of ${entity.name} break a rule: ${message}` };
}

export function nameOf({ definition: { table, name } }: SchemaObject<'table' | 'view' | 'function'>): TableName {
  return { ...table, name };
}

/** The object with another definition. */
export function redefined(object: SchemaObject, definition: Definition): SchemaObject {
  return Object.freeze({ ...object, name: definition.name, definition: canonical(definition) as Definition });
}

/** The last trigger fills the columns that they keep, and is created anew whenever one of the others is. */
export function filledLast(triggers: readonly SchemaObject[], onCreate: readonly Step[]): SchemaObject[] {
  const [others, last] = [triggers.slice(0, -1), triggers.at(-1) as SchemaObject<'trigger'>];
  return [...others, redefined(last, { ...last.definition, renewedWith: others.map(({ name }) => name), onCreate })];
}

/** The object, with a record of how its association is stored. */
export function withStorage(object: SchemaObject, storage: Storage): SchemaObject {
  return redefined(object, { ...object.definition, storage });
}

/** A frozen copy with sorted keys and nothing undefined, so that equal values have equal JSON. */
export function canonical(value: unknown): unknown {
  if (Array.isArray(value)) return Object.freeze(value.map(canonical));
  if (typeof value !== 'object' || value === null) return value;
  const entries = Object.entries(value).filter(([, each]) => each !== undefined);
  entries.sort(([one], [other]) => (one < other ? -1 : 1));
  return Object.freeze(Object.fromEntries(entries.map(([key, each]) => [key, canonical(each)])));
}

export function alike(one: unknown, other: unknown): boolean {
  return JSON.stringify(canonical(one)) === JSON.stringify(canonical(other));
}
