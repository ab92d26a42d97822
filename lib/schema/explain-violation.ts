import type { DataSource } from 'typeorm';
import { type Model, modelOf } from '../model/model';
import { withSuffix } from '../model/names';
import { isObject } from '../model/types';
import type { SchemaObject, Origin, TableName } from './objects';
import { inWords } from './rules/origins';
import { tableHolding } from './tables';
import { originOfUnnamedKey } from './unnamed-key';
import { wantedObjects } from './wanted';
import { ReportedViolation } from '../dialect/rule-sql';

/** Why the database refused a write. It holds no stored value, so it can be sent to a client as it is. */
export interface Violation {
  /** The name of the entity that has the declaration. */
  readonly entity: string;
  readonly properties: readonly string[];
  /** The kind of rule, such as `'unique-unordered'` or `'missing-target'`. */
  readonly kind: string;
  /** The `name` that the rule was declared with. */
  readonly name?: string;
  /** A sentence fit for an end user. */
  readonly message: string;
  /** 409 if the write collides with other rows, and 422 otherwise. */
  readonly status: 409 | 422;
}

/**
 * Explains an error that a constraint of this package raised, and gives `undefined` for any other.
 *
 * ```ts
 * try {
 *   await friendships.save({ from, to });
 * } catch (error) {
 *   const violation = explainViolation(dataSource, error);
 *   if (!violation) throw error;
 *   response.status(violation.status).json(violation);
 * }
 * ```
 */
export function explainViolation(dataSource: DataSource, error: unknown): Violation | undefined {
  const model = modelOf(dataSource);
  const driverError = isObject(error) ? (error.driverError ?? error) : undefined;
  const objects = () => wantedObjects(model).map(({ definition }) => definition);
  const reported = isObject(driverError) ? model.dialect.rules.readViolation(driverError, objects) : undefined;
  const origin = reported && originOf(model, reported);
  if (!origin) return undefined;
  const { entity, properties, rule, name, message } = origin;
  const explained = { entity: entity.name, properties: [...properties], kind: rule, ...(name && { name }), message };
  const collides = reported.cause === 'duplicate' || origin.collides;
  if (reported.cause !== 'referenced') return { ...explained, status: collides ? 409 : 422 };
  return {
    ...explained,
    kind: 'still-referenced',
    message: `This cannot be removed or changed while any ${inWords(entity.name)} refers to it.`,
    status: 409,
  };
}

function originOf(model: Model, reported: ReportedViolation): Origin | undefined {
  if (reported.cause === 'null') return mandatoryAssociation(model, reported);
  const objects = wantedObjects(model);
  if (reported.writtenTable !== undefined) return originOfUnnamedKey(model, objects, reported);
  const named = objects.filter((object) => object.name === reported.constraint || isIndexOver(model, object, reported));
  const isHelperTable = ({ name, definition: { kind, table } }: SchemaObject) =>
    kind === 'table' && reported.table !== undefined && isIn({ ...table, name }, reported);
  // A partition reports its own name as the table. A digest makes the constraint's name ours all the same.
  const generated = /_[0-9a-f]{8}$/.test(reported.constraint ?? '') ? named[0] : undefined;
  const own = named.find(({ definition }) => isIn(definition.table, reported)) ?? objects.find(isHelperTable);
  return (own ?? generated ?? keyToPartition(objects, reported))?.origin;
}

/** PostgreSQL copies a foreign key for each partition that it refers to, and reports the name of the copy. */
function keyToPartition(objects: readonly SchemaObject[], reported: ReportedViolation): SchemaObject | undefined {
  const { cause, constraint = '' } = reported;
  if (cause !== 'referenced') return undefined;
  const [only, ...others] = objects.filter(({ name, definition }) => {
    if (definition.kind !== 'foreignKey' || !isIn(definition.table, reported)) return false;
    // Version 18 numbers the key's own name, cut to fit. Earlier ones number the name that it would have by default.
    const number = /_\d+$/.exec(constraint)?.[0];
    if (number !== undefined) return constraint === withSuffix(name, number.slice(1));
    return constraint.replace(/\d+$/, '') === [definition.table.name, ...definition.columns, 'fkey'].join('_');
  });
  return others.length === 0 ? only : undefined;
}

function mandatoryAssociation(model: Model, reported: ReportedViolation): Origin | undefined {
  const association = model.links.associations.find(({ owner, columns }) =>
    columns.some(
      (column) => column.databaseName === reported.column && isIn(tableHolding(model, owner, column), reported),
    ),
  );
  if (!association) return undefined;
  const { owner, path } = association;
  const message = `The ${inWords(owner.name)} cannot be without its ${inWords(path)}.`;
  return { entity: owner, properties: [path], rule: 'required', message };
}

function isIndexOver({ dialect }: Model, { definition }: SchemaObject, { columns }: ReportedViolation): boolean {
  if (!columns || !(definition.kind === 'unique' || (definition.kind === 'index' && definition.unique))) return false;
  const held = definition.columns.map((each) => (typeof each === 'string' ? dialect.quote(each) : each.expression));
  return held.join() === columns.map((name) => dialect.quote(name)).join();
}

/** Not every database says where. */
function isIn({ schema, name }: TableName, reported: ReportedViolation): boolean {
  return name === (reported.table ?? name) && (schema === undefined || schema === (reported.schema ?? schema));
}
