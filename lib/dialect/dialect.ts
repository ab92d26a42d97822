import type { Ddl } from './ddl';
import type { Pipeline } from './pipeline';
import type { Queries } from './queries';
import type { RuleSql } from './rule-sql';
import type { SnapshotSql } from './snapshot-sql';
import type { SubtypeDialect } from './subtype-dialect';

/** All that differs from one database to the next. It has no name to test: ask what it can do. */
export interface Dialect extends Queries {
  /** The database, as messages name it. */
  readonly title: string;
  /** The values of the data source's `type` that it serves. */
  readonly drivers: readonly string[];
  readonly ddl: Ddl;
  readonly rules: RuleSql;
  readonly subtypes: SubtypeDialect;
  readonly snapshot: SnapshotSql;
  /** What sends several statements at once over this connection of the driver's, if it can. */
  pipeline?(client: object): Pipeline | undefined;
  /** Whether, under these options, the subqueries of a write cannot read the table that it writes. */
  hidesWrittenTable?(options: { readonly type: string }): boolean;
}
