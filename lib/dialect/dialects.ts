import { UnsupportedDriverError } from '../errors';
import { listOf, show } from '../model/wording';
import { citusDialect, HAS_CITUS } from './citus/citus-dialect';
import type { Dialect } from './dialect';
import { mysqlDialect } from './mysql/mysql-dialect';
import { postgresDialect } from './postgres/postgres-dialect';
import { sqliteDialect } from './sqlite/sqlite-dialect';

export const DIALECTS: readonly Dialect[] = [postgresDialect, mysqlDialect, sqliteDialect];

/** Each takes the place of the dialect that it is a variant `of`, on a server where the SELECT gives a row. */
export const VARIANTS: readonly { of: Dialect; select: string; dialect: Dialect }[] = [
  { of: postgresDialect, select: HAS_CITUS, dialect: citusDialect },
];

export function dialectFor({ type }: { readonly type: string }): Dialect {
  const dialect = DIALECTS.find(({ drivers }) => drivers.includes(type));
  if (dialect) return dialect;
  throw new UnsupportedDriverError(
    `PolytypeDataSource does not support the driver ${show(type)}. ` +
      `Use ${listOf(DIALECTS.flatMap(({ drivers }) => drivers).map(show), 'or')}, or a plain DataSource without these decorators.`,
  );
}
