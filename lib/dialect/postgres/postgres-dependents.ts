import type { Definition } from '../definitions';
import { explained } from '../shared/sql-text';
import { MARK } from './postgres-statements';
import { block, formatterProof, literal, qualified, quote, regclass } from './postgres-text';

/** Indexes, constraints and the like that go silently with a column or a table, and are not ours. */
export const dependents = (condition: string, mark = '$1', names = '$2'): string => `ARRAY(
  SELECT DISTINCT pg_describe_object(p.classid, p.objid, 0) FROM pg_depend p
  WHERE p.refclassid = 'pg_class'::regclass AND ${condition} AND p.deptype = 'a' AND p.classid <> 'pg_attrdef'::regclass
    AND NOT EXISTS (SELECT FROM pg_description m WHERE (m.classoid, m.objoid) = (p.classid, p.objid) AND starts_with(m.description, ${mark}))
    AND NOT EXISTS (SELECT FROM pg_constraint k WHERE p.classid = k.tableoid AND k.oid = p.objid
      AND (k.contype IN ('p', 'n') OR k.conparentid <> 0 OR k.conname = ANY(${names})))
    AND NOT EXISTS (SELECT FROM pg_class k WHERE p.classid = k.tableoid AND k.oid = p.objid AND k.relname = ANY(${names})))`;

export function refuseDependents({ table, name }: Definition<'column'>): string {
  const id = regclass(qualified(table));
  const number = `(SELECT attnum FROM pg_attribute WHERE attrelid = ${id} AND attname = ${literal(name)})`;
  const others = dependents(
    `p.refobjid = ${id} AND p.refobjsubid = ${number}`,
    literal(MARK),
    'CAST(ARRAY[] AS name[])',
  );
  const column = literal(`${quote(name)} of ${qualified(table)}`);
  const refusal = block(
    `IF cardinality(lost) > 0 THEN
       RAISE EXCEPTION USING ERRCODE = 'dependent_objects_still_exist', MESSAGE = format(
         'This change drops the column %s, and %s would go with it. Drop that first, make the change, then create it again.',
         ${column}, array_to_string(lost, ', '));
     END IF;`,
    `lost text[] := ${others};`,
  );
  const summary = 'Only reads the catalog. Stops the migration if something of yours would go with a guard column.';
  return formatterProof(explained(summary, refusal));
}
