import { distinct } from '../../model/collections';
import type { Hazard, Hazards } from '../ddl';
import type { Definition, TableName } from '../definitions';
import { explained } from '../shared/sql-text';
import { block, formatterProof, literal, qualified } from './postgres-text';

/** A setup that no declaration shows, and in which objects of ours do harm or do not hold. */
interface Setup {
  /** Completes "stops the migration if". */
  readonly summary: string;
  /** The tables that must not be in this setup for the object to work. */
  tablesOf(object: Definition): TableName[];
  /** Selects the name of each `culprit` of the table `t`, a row of pg_class. It runs on every supported version. */
  readonly culprits: string;
  /** Formats of the table's name and then the culprits'. */
  readonly message: string;
  readonly remedy: string;
}

const VERSION = `CAST(current_setting('server_version_num') AS int)`;

/** The identity that counts is that of the partition which holds the row, whichever ancestor is published. */
const publishedWholeRows: Setup = {
  summary: 'a table that gets a generated column is published with REPLICA IDENTITY FULL',
  tablesOf: (object) => (object.kind === 'column' && object.generated ? [object.table] : []),
  culprits: `SELECT DISTINCT quote_ident(p.pubname) AS culprit
    FROM pg_class leaf, pg_publication p, pg_publication_tables listed
    WHERE ${VERSION} >= 180000 AND leaf.relkind = 'r' AND leaf.relreplident = 'f'
      AND (leaf.oid = t.oid OR leaf.oid IN (SELECT relid FROM pg_partition_tree(t.oid)))
      AND (p.pubupdate OR p.pubdelete) AND jsonb_extract_path_text(to_jsonb(p), 'pubgencols') <> 's'
      AND listed.pubname = p.pubname AND (listed.schemaname, listed.tablename) IN (
        SELECT n.nspname, c.relname FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
        WHERE c.oid = leaf.oid OR c.oid IN (SELECT relid FROM pg_partition_ancestors(leaf.oid)))`,
  message:
    'PostgreSQL refuses to update or delete rows of %1$s once it has a generated column of ours, ' +
    'since it is published by %2$s with REPLICA IDENTITY FULL.',
  remedy:
    'Set REPLICA IDENTITY DEFAULT on %1$s and on any partitions of it. Or, if no subscriber generates those columns ' +
    'itself, run ALTER PUBLICATION ... SET (publish_generated_columns = stored) on %2$s. ' +
    "Or declare the associations of %1$s with guards: 'trigger', which makes their guards plain columns.",
};

const inheritedFrom: Setup = {
  summary: 'a table has children made with INHERITS, which its new keys and triggers would not cover',
  tablesOf(object) {
    if (object.kind === 'foreignKey') return [object.table, object.references];
    const staysBehind = ['trigger', 'unique'].includes(object.kind) || (object.kind === 'index' && object.unique);
    return staysBehind ? [object.table] : [];
  },
  culprits: `SELECT CAST(CAST(inhrelid AS regclass) AS text) AS culprit FROM pg_inherits
    WHERE inhparent = t.oid AND t.relkind = 'r'`,
  message: 'The foreign keys, unique indexes and triggers of %1$s do not cover the rows of %2$s, made with INHERITS.',
  remedy: 'Make %1$s a partitioned table (PARTITION BY), or run ALTER TABLE ... NO INHERIT %1$s on %2$s.',
};

/** A statement that names the parent changes the child's rows, and fires only its row triggers. */
const inheriting: Setup = {
  summary: 'a table that gets triggers is a child made with INHERITS',
  tablesOf: (object) => (object.kind === 'trigger' && object.statementBody ? [object.table] : []),
  culprits: `SELECT CAST(CAST(inhparent AS regclass) AS text) AS culprit FROM pg_inherits
    WHERE inhrelid = t.oid AND NOT t.relispartition`,
  message: 'The triggers of %1$s miss the writes that reach it through %2$s, which it INHERITS.',
  remedy: 'Run ALTER TABLE %1$s NO INHERIT for %2$s. The columns stay.',
};

const movesAsDelete: Setup = {
  summary: 'a target is partitioned, and this server is older than version 15',
  tablesOf(object) {
    if (object.kind === 'trigger') {
      // Such a trigger stands in for SET NULL in the type-id layout.
      const clears = object.early && object.events.includes('DELETE') && object.privileged?.writes.length;
      return clears ? [object.table] : [];
    }
    const acts = object.kind === 'foreignKey' && (object.onDelete === 'CASCADE' || object.onDelete === 'SET NULL');
    return acts ? [object.references] : [];
  },
  culprits: `SELECT CAST(${VERSION} / 10000 AS text) AS culprit WHERE t.relkind = 'p' AND ${VERSION} < 150000`,
  message:
    'PostgreSQL %2$s takes a row that moves between partitions of %1$s for a deleted one, ' +
    'and would delete or clear the rows that refer to it.',
  remedy: 'Upgrade to PostgreSQL 15 or later, or do not partition %1$s. An association may also drop its onDelete.',
};

const SETUPS = [publishedWholeRows, inheritedFrom, inheriting, movesAsDelete];

/** Selects a row for each of the tables that is in the setup. Undefined if none is given. */
function search(setup: Setup, tables: readonly TableName[]): string | undefined {
  if (tables.length === 0) return undefined;
  const paths = distinct(tables.map(qualified)).map((path) => `(${literal(path)})`);
  return `SELECT path, format(${literal(setup.message)}, path, culprits) AS message,
      format(${literal(setup.remedy)}, path, culprits) AS remedy
    FROM (VALUES ${paths.join(', ')}) given (path) JOIN pg_class t ON t.oid = to_regclass(path),
      LATERAL (SELECT string_agg(culprit, ', ' ORDER BY culprit) AS culprits FROM (${setup.culprits}) one) every_one
    WHERE culprits IS NOT NULL`;
}

export const postgresHazards: Hazards = {
  refusals: (objects, exists) =>
    SETUPS.flatMap((setup) => {
      const select = search(setup, objects.flatMap((object) => setup.tablesOf(object)).filter(exists));
      if (!select) return [];
      const refusal = block(
        `SELECT string_agg(concat_ws(' ', message, remedy), ' ') INTO reason FROM (${select}) hazard;
         IF reason IS NOT NULL THEN
           RAISE EXCEPTION USING ERRCODE = 'object_not_in_prerequisite_state', MESSAGE = reason;
         END IF;`,
        'reason text;',
      );
      return [formatterProof(explained(`Only reads the catalog. Stops the migration if ${setup.summary}.`, refusal))];
    }),

  async find(query, objects) {
    const hazards: Hazard[] = [];
    for (const setup of SETUPS) {
      const concerned = objects.flatMap((object) => setup.tablesOf(object).map((table) => ({ object, table })));
      const tables = concerned.map(({ table }) => table);
      const select = search(setup, tables);
      const rows = (select ? await query(select) : []) as { path: string; message: string; remedy: string }[];
      for (const { path, message, remedy } of rows) {
        const hit = concerned.filter(({ table }) => qualified(table) === path);
        hazards.push(...hit.map((each) => ({ ...each, message, remedy })));
      }
    }
    return hazards;
  },
};
