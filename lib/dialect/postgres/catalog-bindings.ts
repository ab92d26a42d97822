import type { Definition, TableName } from '../definitions';

/** What a function runs as, and which tables an object's names mean. A rename or an ALTER changes these silently. */
export interface Bindings {
  readonly asOwner?: boolean;
  readonly forAll?: boolean;
  /** The function's first setting, as `search_path=...`. */
  readonly setting?: string | null;
  /** The other tables that a trigger is tied to, each with the schemas that have a table of its name. */
  readonly ties?: readonly (Required<TableName> & { readonly namesakes: readonly string[] })[];
  /** The table that a foreign key refers to. */
  readonly referenced?: { readonly schema: string; readonly visible: boolean } | null;
  /** A column's table has partitions of partitions, where DROP EXPRESSION fails. */
  readonly nested?: boolean;
}

/** Of the function `f` with the trigger `r`. */
export const FUNCTION_BINDINGS = `json_build_object(
  'asOwner', f.prosecdef, 'forAll', has_function_privilege('public', f.oid, 'EXECUTE'), 'setting', f.proconfig[1],
  'ties', ARRAY(
    SELECT json_build_object('schema', s.nspname, 'name', c.relname, 'namesakes', ARRAY(
      SELECT m.nspname FROM pg_class k JOIN pg_namespace m ON m.oid = k.relnamespace WHERE k.relname = c.relname))
    FROM pg_depend p JOIN pg_class c ON c.tableoid = p.refclassid AND c.oid = p.refobjid
      JOIN pg_namespace s ON s.oid = c.relnamespace
    WHERE p.classid = r.tableoid AND p.objid = r.oid AND c.oid <> r.tgrelid))`;

/** Of a column of the table `t`. */
export const COLUMN_BINDINGS = `json_build_object('nested', EXISTS (
  SELECT FROM pg_inherits child JOIN pg_inherits below ON below.inhparent = child.inhrelid WHERE child.inhparent = t.oid))`;

/** Of the constraint `c`. */
export const KEY_BINDINGS = `json_build_object('referenced', (
  SELECT json_build_object('schema', s.nspname, 'visible', pg_table_is_visible(k.oid))
  FROM pg_class k JOIN pg_namespace s ON s.oid = k.relnamespace WHERE k.oid = c.confrelid))`;

/** `schema` is where the object is now. */
export function isBoundAsRecorded(record: Definition, schema: string, bindings: Bindings | null): boolean {
  const { asOwner, forAll, setting, ties = [] } = bindings ?? {};
  if (record.kind !== 'trigger' || !record.privileged) return !asOwner;
  const path = schemasIn(setting ?? '');
  const isTied = (table: TableName): boolean =>
    ties.some(
      (tie) =>
        tie.name === table.name && tie.schema === (table.schema ?? path.find((each) => tie.namesakes.includes(each))),
    );
  const isPlaced = (record.table.schema ?? path[0]) === schema;
  return asOwner === true && (!forAll || !!record.ungranted) && isPlaced && record.privileged.elsewhere.every(isTied);
}

function schemasIn(setting: string): string[] {
  const names = setting.replace('search_path=', '').match(/"(?:[^"]|"")*"|[^, ]+/g) ?? [];
  return names.map((name) => (name.startsWith('"') ? name.slice(1, -1).replaceAll('""', '"') : name));
}
