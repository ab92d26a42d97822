import { groupBy } from '../../model/collections';
import { storedName } from '../../model/subtypes/key-columns';
import type { Model } from '../../model/model';
import { makerFor, nameOf, type SchemaObject } from '../objects';
import { entitiesIn, namesOf, sameTable, tableKey } from '../tables';
import type { ForeignKey } from './foreign-keys';

/**
 * TRUNCATE fires no trigger, but is refused for a table that another refers to. So where deleting rows has effects, and
 * nothing refers to the table, an empty helper table does.
 */
export function truncationGuards(model: Model, keys: readonly ForeignKey[], objects: SchemaObject[]): SchemaObject[] {
  const { ddl } = model.dialect;
  const onDelete = objects.filter(
    ({ definition, effects }) => effects && definition.kind === 'trigger' && definition.events.includes('DELETE'),
  );
  return [...groupBy(onDelete, ({ definition }) => tableKey(definition.table)).values()].flatMap(([first]) => {
    const { origin, definition } = first as SchemaObject;
    const { table } = definition;
    const [entity] = entitiesIn(model, table);
    if (!entity || keys.some((key) => sameTable(key.references, table) && !sameTable(key.table, table))) return [];
    const make = makerFor(model, origin);
    const key = namesOf(entity.primaryColumns);
    const columns = entity.primaryColumns.map((column) => ({
      name: storedName(column),
      type: ddl.columnType(column, table),
    }));
    const guard = make.table(table, 'use_delete_not_truncate', { columns, primaryKey: key });
    return [guard, make.foreignKey(nameOf(guard), 'fk', { columns: key, references: table, key })];
  });
}
