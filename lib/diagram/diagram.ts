import type { DataSource, EntityMetadata } from 'typeorm';
import { distinct } from '../model/collections';
import { storedTypeOf } from '../model/key-kind';
import type { Model } from '../model/model';
import { storedName } from '../model/subtypes/key-columns';
import type { Column } from '../model/types';
import { offlineModel } from '../typeorm/reading-data-source';
import { edgesOf, parentOf } from './edges';
import { quoted, word } from './mermaid';

/**
 * A Mermaid ER diagram of the entities, with their associations, subtypes and rules. It needs no database, and leaves a
 * data source that is not initialized so.
 *
 * ```ts
 * await writeFile('model.mmd', await diagram(dataSource));
 * ```
 */
export async function diagram(dataSource: DataSource): Promise<string> {
  const model = await offlineModel(dataSource);
  const all = model.dataSource.entityMetadatas.filter(({ tableType }) => !tableType.endsWith('junction'));
  const nameOf = (entity: EntityMetadata): string => {
    const ambiguous = all.some((other) => other !== entity && other.name === entity.name);
    return quoted(ambiguous ? `${entity.name} (${entity.tablePath})` : entity.name);
  };
  // By name, so that the text does not depend on the order of imports.
  const entities = all.toSorted((one, other) => (nameOf(one) < nameOf(other) ? -1 : 1));
  const boxes = entities.flatMap((entity) => [
    `${nameOf(entity)} {`,
    ...attributesOf(model, entity).map((attribute) => `  ${attribute}`),
    '}',
  ]);
  const lines = entities.flatMap((entity) =>
    edgesOf(model, entity).map(({ line, to, label }) => `${nameOf(entity)} ${line} ${nameOf(to)} : ${quoted(label)}`),
  );
  return ['erDiagram', ...boxes, ...lines].join('\n  ');
}

function attributesOf(model: Model, entity: EntityMetadata): string[] {
  const inherited = new Set(ownColumns(parentOf(model, entity)).map(({ databaseName }) => databaseName));
  const pointing = model.links.associationsOf(entity).flatMap(({ columns }) => columns);
  const columns = ownColumns(entity)
    .filter(({ isPrimary, databaseName }) => isPrimary || !inherited.has(databaseName))
    .map((column) => {
      const keys = [column.isPrimary && 'PK', (column.referencedColumn ?? pointing.includes(column)) && 'FK'];
      const type = storedTypeOf(column).replace('character varying', 'varchar');
      return `${word(type)} ${word(storedName(column))} ${keys.filter(Boolean).join(', ')}`.trimEnd();
    });
  const rules = model.rules
    .filter((rule) => rule.entity === entity)
    .map(({ kind, properties }) => `rule ${kind} ${quoted(properties.join(', '))}`);
  return distinct([...columns, ...rules]);
}

/** The root of a single table lists the columns of its children too. */
function ownColumns(entity: EntityMetadata | undefined): Column[] {
  const children = new Set<unknown>(entity?.childEntityMetadatas.map(({ target }) => target));
  return entity?.columns.filter(({ target, isVirtualProperty }) => !isVirtualProperty && !children.has(target)) ?? [];
}
