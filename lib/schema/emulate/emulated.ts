import { UnsupportedDriverError } from '../../errors';
import type { Model } from '../../model/model';
import { redefined, type SchemaObject } from '../objects';
import { checksAsTriggers } from './checks';
import { foreignKeysOf } from './foreign-keys';
import { storedIndexedColumns } from './indexed-columns';
import { plainIndexes } from './indexes';
import { withRelays } from './relays';
import { withServerLimits } from './server-limits';
import { forShards } from './shards';
import { withStampsKept } from './stamps';
import { oneEventEach } from './triggers';
import { truncationGuards } from './truncation';

/** Rewrites objects, as they would be made on PostgreSQL, into ones of the same effect that this database can have. */
export function emulated(model: Model, wanted: SchemaObject[]): SchemaObject[] {
  const { can, ddl } = model.dialect;
  if (!can.constrainsOtherSchemas) refuseAttached(wanted);
  const keys = foreignKeysOf(model, wanted);
  let objects = wanted;
  if (!can.cascadesFireTriggers) {
    objects = [
      ...withRelays(model, keys, checksAsTriggers(model, keys, objects)),
      ...truncationGuards(model, keys, objects),
    ];
  }
  if (!can.expressionIndexes) objects = storedIndexedColumns(model, keys, plainIndexes(model, keys, objects));
  if (ddl.serverLimits) objects = withServerLimits(model, ddl.serverLimits, keys, objects);
  if (ddl.shards) objects = forShards(model, ddl.shards, objects);
  objects = objects.map((object) => keepingStamps(model, object));
  return can.richTriggers ? objects : objects.flatMap(oneEventEach);
}

function keepingStamps(model: Model, object: SchemaObject): SchemaObject {
  const { definition } = object;
  if (!model.dialect.ddl.keepingStamps || definition.kind !== 'trigger') return object;
  return redefined(object, { ...definition, body: withStampsKept(model, definition.body) });
}

function refuseAttached(objects: readonly SchemaObject[]): void {
  const attached = objects.find(
    ({ definition }) => definition.table.schema ?? (definition.kind === 'foreignKey' && definition.references.schema),
  );
  if (!attached) return;
  throw new UnsupportedDriverError(
    `${attached.origin.entity.name} needs constraints in an attached SQLite database, which are not supported. ` +
      `Keep these entities in the main database.`,
  );
}
