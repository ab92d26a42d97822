import type { Definition, TableName } from '../definitions';
import { words } from '../shared/sql-text';
import { qualified, quote } from './postgres-text';

type Column = Definition<'column'>;

/** Whether one statement can compute both. */
export function sharesRewrite(one: Definition, next: Definition | undefined): boolean {
  if (one.kind !== 'column' || next?.kind !== 'column') return false;
  const areComputed = [one, next].every(({ generated, filled }) => generated ?? filled);
  return areComputed && qualified(one.table) === qualified(next.table);
}

/** Plain columns are filled by a rewrite. An UPDATE would fire triggers, obey policies and leave every row twice. */
export function addColumns(table: TableName, columns: readonly Column[]): string[] {
  const additions = columns.map((column) =>
    words(
      `ADD ${quote(column.name)} ${column.type}`,
      column.generated && `GENERATED ALWAYS AS (${column.generated}) STORED`,
      column.default && `DEFAULT ${column.default}`,
    ),
  );
  const fills = columns.flatMap(({ name, type, filled }) =>
    filled ? `ALTER COLUMN ${quote(name)} TYPE ${type} USING ${filled}` : [],
  );
  return [additions, fills].flatMap((clauses) =>
    clauses.length > 0 ? `ALTER TABLE ${qualified(table)} ${clauses.join(', ')}` : [],
  );
}

export function dropExpression({ table, name }: Column): string {
  return `ALTER TABLE ${qualified(table)} ALTER COLUMN ${quote(name)} DROP EXPRESSION IF EXISTS`;
}
