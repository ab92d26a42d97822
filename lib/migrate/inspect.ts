import type { LiveObject, LiveSchema, ObjectState, RunQuery } from '../dialect/ddl';
import type { Definition } from '../dialect/definitions';
import type { Model } from '../model/model';
import { alike, type SchemaObject } from '../schema/objects';
import { withoutPrivileges } from '../schema/privileged';
import { objectKey } from '../schema/tables';
import { wantedObjects } from '../schema/wanted';
import { asGenerated } from './plain-columns';

export interface InspectedObject {
  readonly object: SchemaObject;
  readonly state: ObjectState;
  /** Absent if nothing of that name has a record. */
  readonly live?: LiveObject;
  /** It has changed only in how it runs, so it has kept its rows and can be altered in place. */
  readonly regranted?: boolean;
  /** A generated column that a trigger is to fill from now on. It has the right values already. */
  readonly becomesPlain?: boolean;
}

export interface Inspection {
  readonly schema: LiveSchema;
  /** Each wanted object. */
  readonly objects: readonly InspectedObject[];
}

/** Compares the wanted objects with the database. Only reads. */
export async function inspectSchema(
  model: Model,
  query: RunQuery = (sql, parameters) => model.dataSource.query(sql, parameters),
): Promise<Inspection> {
  const wanted = wantedObjects(model);
  const definitions = wanted.map(({ definition }) => definition);
  const schema = await model.dialect.ddl.read(query, definitions);
  const liveByKey = new Map(schema.objects.map((live) => [objectKey(live.definition, schema.currentSchema), live]));
  // One data source may spell out the schema that another leaves to the connection.
  const essence = ({ table, home, ...rest }: Definition) => ({
    ...rest,
    storage: undefined,
    places: [table, home].map(({ schema: given = schema.currentSchema, name }) => [given, name]),
  });
  const objects = wanted.map((object): InspectedObject => {
    const live = liveByKey.get(objectKey(object.definition, schema.currentSchema));
    if (!live) return { object, state: schema.has(object.definition) ? 'changed' : 'missing' };
    // Dropping every table leaves functions, which the next database will not have.
    if (!schema.hasTable(live.definition.home)) return { object, live, state: 'missing' };
    const same = live.state === 'missing' || alike(essence(live.definition), essence(object.definition));
    if (same) return { object, live, state: live.state };
    const convertible = live.state === 'sound' && !live.keepsExpression;
    if (convertible && alike(essence(live.definition), essence(asGenerated(object.definition))))
      return { object, live, state: 'changed', becomesPlain: true };
    const [was, is] = [live, object].map(({ definition }) => essence(withoutPrivileges(definition)));
    return { object, live, state: 'changed', regranted: live.state === 'sound' && alike(was, is) };
  });
  return { schema, objects };
}
