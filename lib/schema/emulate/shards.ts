import type { Shards } from '../../dialect/ddl';
import type { Definition } from '../../dialect/definitions';
import type { Model } from '../../model/model';
import { associationObjects } from '../associations/association-objects';
import { objectMaker, redefined, type SchemaObject } from '../objects';
import { SchemaSql } from '../schema-sql';
import { objectKey } from '../tables';

/** The rules whose triggers stay within one tenant. A trigger of any other that reads a table is refused on shards. */
const WITHIN_TENANT = ['counter', 'touch', 'missing-target', 'missing-subtype'];

/** Rewrites objects so that they hold whether or not their tables have shards. None changes its name. */
export function forShards(model: Model, shards: Shards, objects: readonly SchemaObject[]): SchemaObject[] {
  const twins = twinsOf(model, shards);
  return objects.flatMap((object) => {
    const { definition, origin } = object;
    if (definition.kind === 'foreignKey' && origin.rule === 'missing-supertype')
      return withoutCascade(model, object, definition);
    if (definition.kind !== 'trigger') return object;
    if (!WITHIN_TENANT.includes(origin.rule)) return redefined(object, { ...definition, ungranted: true });
    const twin = (twins.get(objectKey(definition)) ?? definition) as Definition<'trigger'>;
    const body = definition.events.includes('TRUNCATE') ? shards.whenTruncated(definition.name, twin.body) : twin.body;
    const onShards = body === definition.body ? {} : { body, statementBody: twin.statementBody };
    return redefined(object, { ...definition, ungranted: true, onShards, onCreate: twin.onCreate });
  });
}

/** By the key of each object of an association, the same object as the upkeep of shards writes it. */
function twinsOf(model: Model, { upkeep }: Shards): Map<string, Definition | undefined> {
  const { dialect } = model;
  const twins = associationObjects({ ...model, dialect: { ...dialect, ddl: { ...dialect.ddl, upkeep } } });
  return new Map(associationObjects(model).map(({ definition }, at) => [objectKey(definition), twins[at]?.definition]));
}

/**
 * No key that has the tenant can cascade an update. So a composite key of a subtype cannot change, and a trigger takes a
 * new discriminator to the subtype's table, before the foreign key is checked.
 */
function withoutCascade(model: Model, object: SchemaObject, key: Definition<'foreignKey'>): SchemaObject[] {
  const level = model.hierarchies.levelOf(object.origin.entity);
  if (!level || level.entity.primaryColumns.length === 1) return [object];
  const plain = redefined(object, { ...key, onUpdate: undefined });
  if (!level.discriminator) return [plain];
  const sql = new SchemaSql(model);
  const kind = level.discriminator.databaseName;
  const [before, after] = [sql.column(kind, 'OLD'), sql.column(kind, 'NEW')];
  const row = key.columns.map((name, at) => `${sql.column(name)} = ${sql.column(key.key[at] as string, 'OLD')}`);
  const make = objectMaker(object.origin, level.chain[0].entity);
  const carry = make.trigger(key.references, `${kind}_to_${key.table.name}`, {
    timing: 'AFTER',
    events: ['UPDATE'],
    early: true,
    when: `${before} <> ${after}`,
    body: `UPDATE ${sql.table(key.table)} SET ${sql.column(kind)} = ${after} WHERE ${row.join(' AND ')};`,
    // The foreign key refuses the change if the row is missed.
    underPolicies: { body: '' },
    ungranted: true,
    onShards: {},
  });
  return [plain, carry];
}
