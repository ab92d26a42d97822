import { junctionKeyOf } from '../../model/associations/junction-keys';
import type { Model } from '../../model/model';
import { SchemaSql } from '../schema-sql';
import { namesOf } from '../tables';
import type { Invariant } from './invariants';
import { repeatedLinkOrigin } from './unique-links';

/**
 * The keys that junctions declare in place of an index of ours. A table that another framework made may lack them, as
 * Laravel's pivots do, and the migration that adds one fails on the rows that repeat it.
 */
export function declaredLinkKeys(model: Model): Invariant[] {
  const sql = new SchemaSql(model);
  const branches = model.links.declared.flatMap((link) => (link.kind === 'through' ? link.branches : []));
  return branches.flatMap((branch) => {
    const { near, far } = branch;
    const junction = near.reference.holder;
    const key = junctionKeyOf(model, branch);
    // The tables of a subtype are ours, and have their keys.
    if (key.ours || junction.tableType === 'view' || model.hierarchies.includes(junction)) return [];
    return key.keys.map((columns) => {
      const list = (row: string) => sql.list(namesOf(columns).toSorted(), row);
      const repeated = `SELECT ${list('t')} FROM ${sql.table(junction)} t GROUP BY ${list('t')} HAVING count(*) > 1`;
      return {
        origin: repeatedLinkOrigin([near.reference, far.reference]),
        violations: sql.keysWhere(junction, 'o', `(${list('o')}) IN (${repeated})`),
      };
    });
  });
}
