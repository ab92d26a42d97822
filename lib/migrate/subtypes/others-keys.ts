import type { EntityMetadata } from 'typeorm';
import { keyNamesOf } from '../../model/subtypes/key-columns';
import { alike } from '../../schema/objects';
import { tableOf } from '../../schema/tables';
import type { Context } from '../context';
import { formerKey } from './key-renames';

type ForeignKey = EntityMetadata['foreignKeys'][number];

/**
 * Where we add no constraints, the foreign key by which another framework ties a subtype's table to a supertype's has
 * no declaration, so TypeORM would drop it. This declares it, on the subtype as this one migration sees it.
 */
export function keepSupertypeKeys(context: Context): void {
  const { hierarchies, dataSource } = context.model;
  const pathOf = (target: Parameters<typeof dataSource.driver.parseTableName>[0]) =>
    dataSource.driver.parseTableName(target);
  for (const level of hierarchies.levels) {
    const existing = level.parent && !level.enforced && context.existing(tableOf(level.entity));
    if (!existing) continue;
    for (const key of existing.table.foreignKeys) {
      const above = level.chain.slice(0, -1).find(({ entity }) => alike(pathOf(key), pathOf(entity)));
      const own = formerKey(context, level);
      const parts = key.columnNames.map((name) => own.indexOf(name));
      if (!above || parts.length !== own.length) continue;
      const theirs = formerKey(context, above);
      if (!parts.every((part, at) => theirs[part] === key.referencedColumnNames[at])) continue;
      if (existing.entity.foreignKeys.some(({ name }) => name === key.name && name !== undefined)) continue;
      const { name, onDelete, onUpdate, deferrable } = key;
      existing.entity.foreignKeys.push({
        ...{ name, onDelete, onUpdate, deferrable },
        columns: parts.map((part) => existing.entity.primaryColumns[part]),
        columnNames: parts.map((part) => keyNamesOf(level.entity)[part]),
        referencedEntityMetadata: above.entity,
        referencedTablePath: above.entity.tablePath,
        referencedColumnNames: parts.map((part) => keyNamesOf(above.entity)[part]),
      } as ForeignKey);
    }
  }
}
