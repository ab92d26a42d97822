import { SchemaChangeError } from '../../errors';
import { listOf, show } from '../../model/wording';
import { storedAssociations } from '../../schema/associations/stored-association';
import { isSynchronized, namesOf, tableHolding } from '../../schema/tables';
import type { Context } from '../context';

/** Where a column is declared NOT NULL, no check of ours says that the association is required, or needs both its parts. */
export function refuseNullablePairs(context: Context): void {
  const { model } = context;
  for (const { association } of storedAssociations(model)) {
    const { owner, pair, enforced, label } = association;
    if (!pair || !enforced || !isSynchronized(owner)) continue;
    const open = [pair.type, pair.id].filter((column) => {
      const old = context.existing(tableHolding(model, owner, column))?.old(column.databaseName);
      return !column.isNullable && old?.isNullable;
    });
    if (open.length === 0) continue;
    throw new SchemaChangeError(
      `${label} relies on NOT NULL for ${listOf(namesOf(open).map(show))}, which the database lacks, and this command ` +
        `alters no column. Declare ${pair.type.propertyPath} and ${pair.id.propertyPath} with ` +
        `@Column({ nullable: true }): checks then take the place of NOT NULL. Or add NOT NULL first, by hand or with ` +
        `"typeorm migration:generate".`,
    );
  }
}
