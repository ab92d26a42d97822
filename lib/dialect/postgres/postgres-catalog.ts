import type { LiveObject, LiveSchema, ObjectState, RunQuery } from '../ddl';
import { type Definition, KINDS, type Kind, type TableName } from '../definitions';
import { type Bindings, COLUMN_BINDINGS, FUNCTION_BINDINGS, isBoundAsRecorded, KEY_BINDINGS } from './catalog-bindings';
import { dependents } from './postgres-dependents';
import { MARK } from './postgres-statements';
import { functionSource } from './postgres-triggers';

interface CatalogRow {
  kind: Kind;
  schema: string;
  /** Null for an object that is on no table. */
  table: string | null;
  name: string;
  comment: string | null;
  state: ObjectState;
  /** What can be altered in place, which leaves the comment as it was. */
  traits: string | null;
  dependents: string[] | null;
  bindings: Bindings | null;
}

const disabled = (condition: string): string =>
  `EXISTS (SELECT FROM pg_trigger g WHERE ${condition} AND g.tgenabled NOT IN ('O', 'A'))`;

const comment = (row: string, column = '0'): string =>
  `LEFT JOIN pg_description d ON d.classoid = ${row}.tableoid AND d.objoid = ${row}.oid AND d.objsubid = ${column}`;

const OBJECTS = `
  SELECT o.kind, n.nspname AS schema, o.table, o.name, o.comment, o.state, o.traits, o.dependents, o.bindings FROM (
    SELECT 'column' AS kind, t.relnamespace AS namespace, t.relname::text AS table, a.attname::text AS name,
      d.description AS comment, 'sound' AS state, concat(a.attgenerated <> '', a.attnotnull) AS traits,
      ${dependents('p.refobjid = t.oid AND p.refobjsubid = a.attnum')} AS dependents, ${COLUMN_BINDINGS} AS bindings,
      t.oid::int8 * 2000 + a.attnum AS age
    FROM pg_class t JOIN pg_attribute a ON a.attrelid = t.oid AND NOT a.attisdropped ${comment('t', 'a.attnum')}
    WHERE t.relkind IN ('r', 'p') AND a.attnum > 0 AND (starts_with(d.description, $1) OR a.attname = ANY($2))
    UNION ALL
    SELECT CASE c.contype WHEN 'c' THEN 'check' WHEN 'u' THEN 'unique' ELSE 'foreignKey' END, t.relnamespace, t.relname,
      c.conname, d.description,
      CASE WHEN NOT c.convalidated THEN 'invalid' WHEN ${disabled('g.tgconstraint = c.oid')} THEN 'disabled' ELSE 'sound' END,
      concat(c.condeferrable, c.condeferred), NULL, ${KEY_BINDINGS}, c.oid::int8
    FROM pg_constraint c JOIN pg_class t ON t.oid = c.conrelid ${comment('c')}
    WHERE c.contype IN ('c', 'u', 'f') AND (starts_with(d.description, $1) OR c.conname = ANY($2))
    UNION ALL
    SELECT CASE WHEN t.oid IS NOT NULL THEN 'index' WHEN c.relkind = 'v' THEN 'view' ELSE 'table' END, c.relnamespace,
      t.relname, c.relname, d.description, CASE WHEN NOT i.indisvalid THEN 'invalid' ELSE 'sound' END, NULL,
      ${dependents('p.refobjid = c.oid')}, NULL, c.oid::int8
    FROM pg_class c LEFT JOIN pg_index i ON i.indexrelid = c.oid LEFT JOIN pg_class t ON t.oid = i.indrelid ${comment('c')}
    WHERE starts_with(d.description, $1) OR c.relname = ANY($2)
    UNION ALL
    SELECT CASE WHEN f.prorettype = 'trigger'::regtype THEN 'trigger' ELSE 'function' END, f.pronamespace, t.relname,
      f.proname, d.description,
      CASE WHEN f.prorettype <> 'trigger'::regtype THEN 'sound' WHEN r.oid IS NULL THEN 'missing'
        WHEN obj_description(r.oid, 'pg_trigger') IS DISTINCT FROM
          concat($1, CASE WHEN f.prosecdef THEN array_to_string(f.proconfig, ' ') END) THEN 'changed'
        WHEN ${disabled('g.tgfoid = f.oid AND g.tgname = f.proname')} THEN 'disabled' ELSE 'sound' END,
      f.prosrc, NULL, ${FUNCTION_BINDINGS}, f.oid::int8
    FROM pg_proc f ${comment('f')}
      LEFT JOIN pg_trigger r ON r.tgfoid = f.oid AND r.tgname = f.proname AND r.tgparentid = 0
      LEFT JOIN pg_class t ON t.oid = r.tgrelid
    WHERE starts_with(d.description, $1) OR f.proname = ANY($2)
  ) o JOIN pg_namespace n ON n.oid = o.namespace ORDER BY o.age`;

const TABLES = `SELECT current_schema() AS current, ARRAY(
  SELECT ARRAY[n.nspname::text, t.relname::text] FROM pg_class t JOIN pg_namespace n ON n.oid = t.relnamespace
  WHERE t.relkind IN ('r', 'p') AND t.relname = ANY($1)) AS tables`;

export async function readCatalog(query: RunQuery, wanted: readonly Definition[]): Promise<LiveSchema> {
  const rows = (await query(OBJECTS, [MARK, wanted.map(({ name }) => name)])) as CatalogRow[];
  const recorded = rows.flatMap((row) => recordOf(row).map((definition) => ({ row, definition })));
  const named = recorded.flatMap(({ definition: { home, storage }, row }) => [
    home.name,
    row.table,
    ...(storage?.targets.map(({ table }) => table.name) ?? []),
  ]);
  const [{ current, tables }] = (await query(TABLES, [named])) as [{ current: string; tables: string[][] }];
  const tableKeys = new Set(tables.map((each) => JSON.stringify(each)));
  const objectKeys = new Set(rows.map(({ kind, schema, table, name }) => JSON.stringify([kind, schema, table, name])));
  return {
    currentSchema: current,
    objects: recorded.map(({ row, definition }) => liveObject(row, definition, current)),
    has: ({ kind, table: { schema = current, name: table }, name }) =>
      objectKeys.has(JSON.stringify([kind, schema, ['function', 'table', 'view'].includes(kind) ? null : table, name])),
    hasTable: ({ schema = current, name }) => tableKeys.has(JSON.stringify([schema, name])),
  };
}

function recordOf({ comment, kind }: CatalogRow): Definition[] {
  if (!comment?.startsWith(MARK)) return [];
  try {
    const record = JSON.parse(comment.slice(MARK.length)) as Partial<Definition>;
    return record.kind === kind && KINDS.includes(kind) && record.table && record.home ? [record as Definition] : [];
  } catch {
    return [];
  }
}

/** The object is where the catalog has it: its table may have been renamed, copied or made under another search path. */
function liveObject(row: CatalogRow, record: Definition, currentSchema: string): LiveObject {
  const moved = (record.table.schema ?? currentSchema) !== row.schema;
  const place = ({ schema, name }: TableName): TableName => {
    if (schema !== record.table.schema) return { schema, name };
    return { schema: moved ? row.schema : schema, name: name === record.table.name ? (row.table ?? name) : name };
  };
  const definition = { ...record, name: row.name, table: place(record.table), home: place(record.home) };
  const referenced = row.bindings?.referenced;
  if (definition.kind === 'foreignKey' && referenced) {
    // Left as recorded, the key of another tenant would seem to refer to this one's table, and be rebuilt to do so.
    const isElsewhere = moved || definition.references.schema !== undefined || !referenced.visible;
    if (isElsewhere) definition.references = { ...definition.references, schema: referenced.schema };
  }
  const altered =
    row.state === 'sound' && (row.traits !== traitsOf(record) || !isBoundAsRecorded(record, row.schema, row.bindings));
  const state = altered ? 'changed' : row.state;
  return { definition, state, dependents: row.dependents ?? [], keepsExpression: row.bindings?.nested };
}

function traitsOf(object: Definition): string | null {
  const flags = (...values: unknown[]): string => values.map((value) => (value ? 't' : 'f')).join('');
  switch (object.kind) {
    case 'column':
      return flags(object.generated, object.notNull);
    case 'check':
      return flags(false, false);
    case 'unique':
    case 'foreignKey':
      return flags(object.deferrable, object.deferrable === 'INITIALLY DEFERRED');
    case 'function':
    case 'trigger':
      return functionSource(object);
    default:
      return null;
  }
}
