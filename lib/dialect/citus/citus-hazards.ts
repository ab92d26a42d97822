import type { Hazard, RunQuery } from '../ddl';
import type { Definition, IndexedValue, TableName } from '../definitions';
import { block, formatterProof, literal, qualified } from '../postgres/postgres-text';
import { explained } from '../shared/sql-text';

/** What an object needs of its table `a` and of another, `b`. Each has a list of columns. */
interface Demand {
  readonly limit: keyof typeof LIMITS;
  readonly object: Definition;
  readonly other?: TableName;
  readonly columns?: readonly string[];
  readonly otherColumns?: readonly string[];
}

const NOT_DISTRIBUTED = 'or leave these tables undistributed.';

/** `when` reads the `place` of each. The texts are formats of the table, the other, and the distribution column. */
const LIMITS = {
  unique: {
    when: 'a.col <> ALL (own_columns)',
    message: 'Citus cannot keep a unique index of %1$s that lacks %3$s, by which it is distributed.',
    remedy:
      'Add sharedKey to the association, or %3$s to the rule; remove @UniqueUnordered, which cannot have it. ' +
      'For a target that all tenants share, use ' +
      "@PolymorphicMany in place of @PolymorphicOne, and put %3$s among the join columns of a junction's other end.",
  },
  placed: {
    when: '(a.col IS NOT NULL AND b.col IS NULL AND NOT b.copied) OR (a.col IS NULL AND b.col IS NOT NULL)',
    message: 'Citus cannot keep a foreign key from %1$s to %2$s, since only one of them is distributed.',
    remedy:
      'In an earlier migration, distribute both by the tenant, or make the target a reference table. ' +
      'If one is the helper table of a rule or of a unique key over inherited columns, remove that declaration.',
  },
  shared: {
    when: `a.col IS NOT NULL AND b.col IS NOT NULL AND (a.colocation <> b.colocation
      OR COALESCE(array_position(own_columns, a.col) <> array_position(other_columns, b.col), TRUE))`,
    message: 'Citus cannot keep a foreign key from %1$s to %2$s that may lead to another shard.',
    remedy: 'Add a sharedKey with %3$s to the association, and distribute both tables by it, colocated.',
  },
  action: {
    when: 'a.col = ANY (own_columns)',
    message: 'Citus cannot let the foreign key from %1$s to %2$s write to %3$s, by which it is distributed.',
    remedy: `Remove onUpdate from the association, or the rule that reads %2$s, ${NOT_DISTRIBUTED}`,
  },
  trigger: {
    when: 'a.col IS NOT NULL OR b.col IS NOT NULL',
    message: 'Citus cannot run the trigger of %1$s that reads %2$s on shards.',
    remedy:
      `If it is that of a rule, or of a unique key over inherited columns, remove that declaration, ${NOT_DISTRIBUTED} ` +
      'If it was made without Citus, first run a migration that was generated with it.',
  },
  near: {
    when: `CASE WHEN a.col IS NULL THEN b.col IS NOT NULL OR (b.copied AND NOT a.copied AND a.colocation <> 0)
      ELSE b.col IS NULL OR a.colocation <> b.colocation OR b.col <> ALL (other_columns) END`,
    message: 'Citus cannot let a trigger of %1$s reach %2$s, whose rows are not in the same shard.',
    remedy:
      "Distribute both by the tenant, colocated, and name it in sharedKey. Or, for that target, do without counter, touch and onDelete: 'SET NULL'.",
  },
  copied: {
    when: 'a.copied',
    message: 'Citus cannot let a trigger of the reference table %1$s write to %2$s.',
    remedy: `Do without counter, touch, onDelete: 'SET NULL', subtypes and rules there, ${NOT_DISTRIBUTED}`,
  },
};

/** How the table at the path is spread: by the column `col`, or `copied` to every server. No row if it is missing. */
const place = (path: string): string => `LATERAL (
  SELECT CASE WHEN p.partmethod <> 'n' THEN column_to_column_name(p.logicalrelid, p.partkey) END AS col,
    COALESCE(p.partmethod = 'n' AND p.repmodel = 't', FALSE) AS copied, p.colocationid AS colocation
  FROM pg_class t LEFT JOIN pg_dist_partition p ON p.logicalrelid = t.oid WHERE t.oid = to_regclass(${path}))`;

const QUOTED = /"(?:[^"]|"")*"/g;
const bare = (quoted: string): string => quoted.slice(1, -1).replaceAll('""', '"');

/** An index takes an expression that is only a column for that column. */
function columnIn(part: string | IndexedValue): string[] {
  if (typeof part === 'string') return [part];
  return part.expression.match(QUOTED)?.[0] === part.expression ? [bare(part.expression)] : [];
}

function demandsOf(object: Definition): Demand[] {
  if (object.kind === 'unique' || (object.kind === 'index' && object.unique))
    return [{ limit: 'unique', object, columns: object.columns.flatMap(columnIn) }];
  if (object.kind === 'foreignKey') {
    const { references: other, columns, key: otherColumns, onDelete, onUpdate } = object;
    const acts = onDelete === 'SET NULL' || onUpdate === 'SET NULL' || onUpdate === 'CASCADE';
    const limits = ['placed', 'shared', ...(acts ? (['action'] as const) : [])] as const;
    return limits.map((limit) => ({ limit, object, other, columns, otherColumns }));
  }
  if (object.kind !== 'trigger' || !object.privileged) return [];
  const { reads, writes } = object.privileged;
  // A trigger that finds rows by the tenant names that column.
  const named = (object.body.match(QUOTED) ?? []).map(bare);
  // It runs on the coordinator, and reaches every shard.
  if (object.onShards && object.events.includes('TRUNCATE')) return [];
  const limit = object.onShards ? 'near' : 'trigger';
  return [
    ...reads.map((other): Demand => ({ limit, object, other, otherColumns: [...new Set(named)] })),
    ...writes.map((other): Demand => ({ limit: 'copied', object, other })),
  ];
}

/** Selects a row for each of the demands that is not met, with its place in the list. */
function search(demands: readonly Demand[]): string {
  const list = (names: readonly string[] = []): string => `CAST(ARRAY[${names.map(literal).join(', ')}] AS text[])`;
  const selects = Object.entries(LIMITS).flatMap(([name, { when, message, remedy }]) => {
    const rows = demands.flatMap(({ limit, object, other = object.table, columns, otherColumns }, at) => {
      const paths = [object.table, other].map((table) => literal(qualified(table)));
      return limit === name ? `(${[at, ...paths, list(columns), list(otherColumns)].join(', ')})` : [];
    });
    if (rows.length === 0) return [];
    const text = (format: string): string => `format(${literal(format)}, own, other, quote_ident(a.col))`;
    return `SELECT place, ${text(message)} AS message, ${text(remedy)} AS remedy
      FROM (VALUES ${rows.join(', ')}) given (place, own, other, own_columns, other_columns),
        ${place('own')} a, ${place('other')} b WHERE ${when}`;
  });
  return selects.join(' UNION ALL ');
}

export async function findUnfit(query: RunQuery, objects: readonly Definition[]): Promise<Hazard[]> {
  const demands = objects.flatMap(demandsOf);
  if (demands.length === 0) return [];
  const rows = (await query(`${search(demands)} ORDER BY 1`)) as { place: number; message: string; remedy: string }[];
  return rows.map(({ place: at, message, remedy }) => {
    const { object } = demands[at] as Demand;
    return { object, table: object.table, message, remedy };
  });
}

/** Fails if the tables, as they are when it runs, cannot have the objects. It passes on a server without Citus. */
export function refuseUnfit(objects: readonly Definition[]): string[] {
  const demands = objects.flatMap(demandsOf);
  if (demands.length === 0) return [];
  const refusal = block(
    `IF to_regclass('pg_catalog.pg_dist_partition') IS NULL THEN RETURN; END IF;
     SELECT string_agg(DISTINCT concat_ws(' ', message, remedy), ' ') INTO reason FROM (${search(demands)}) unfit;
     IF reason IS NOT NULL THEN
       RAISE EXCEPTION USING ERRCODE = 'object_not_in_prerequisite_state', MESSAGE = reason;
     END IF;`,
    'reason text;',
  );
  const purpose = 'Only reads the catalog. Stops the migration if Citus cannot enforce what follows on these tables.';
  return [formatterProof(explained(purpose, refusal))];
}
