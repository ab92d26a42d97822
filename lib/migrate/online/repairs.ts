import type { Model } from '../../model/model';
import { targetExists } from '../../schema/associations/invariants';
import { storedAssociations } from '../../schema/associations/stored-association';
import { SchemaSql } from '../../schema/schema-sql';

/**
 * For each search for owners without their target, the statement that `onDelete` stands for. A migration runs none of
 * them: it cannot tell the owners of a target that was deleted meanwhile from rows that had a wrong id all along.
 */
export function repairsBySearch(model: Model): Map<string, string> {
  const sql = new SchemaSql(model);
  const repairs = new Map<string, string>();
  for (const stored of storedAssociations(model)) {
    const { owner, pair, onDelete } = stored.association;
    const table = `${sql.table(owner)} o`;
    for (const target of stored.targets) {
      const { violations } = targetExists(model, stored, target);
      const where = `WHERE ${violations.slice(sql.keysWhere(owner, 'o', '').length)}`;
      const columns = pair ? [pair.type, pair.id] : target.columns.slice(target.shared);
      const cleared = columns.map((column) => `${sql.column(column)} = NULL`).join(', ');
      if (onDelete === 'CASCADE') repairs.set(violations, `DELETE FROM ${table} ${where}`);
      if (onDelete === 'SET NULL') repairs.set(violations, `UPDATE ${table} SET ${cleared} ${where}`);
    }
  }
  return repairs;
}
