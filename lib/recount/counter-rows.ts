import type { Model } from '../model/model';
import type { Column, Row } from '../model/types';
import { WriteSession } from '../persist/subtypes/write-session';
import { isMaintained, isMiscounted, type Kept } from '../schema/associations/kept-columns';
import { withStampsKept } from '../schema/emulate/stamps';
import { allOf, SchemaSql } from '../schema/schema-sql';

/** The stored values of a primary key. */
export type Key = readonly unknown[];

const KEYS = 'polytype_keys';

/** The rows that hold one counter column, under the alias `t`. */
export class CounterRows {
  readonly subject: { entity: string; property: string };
  private readonly sql: SchemaSql;
  private readonly kept: Kept;
  private readonly key: readonly Column[];
  private readonly total: string;
  private readonly isWrong: string;

  /** `sharing` has each association that counts in the column. */
  constructor(
    private readonly model: Model,
    sharing: readonly Kept[],
  ) {
    this.sql = new SchemaSql(model);
    this.kept = sharing[0] as Kept;
    const { property, target } = this.kept;
    const holder = model.hierarchies.storedIn(target.target, property);
    this.subject = { entity: holder.name, property: property.propertyPath };
    this.key = holder.primaryColumns;
    this.total = sharing.map((each) => this.countOf(each)).join(' + ');
    this.isWrong = isMiscounted(this.sql, this.kept.column, this.total);
  }

  /** The keys that follow `after`, and those of them whose count is wrong. It takes no lock. */
  async page(after: Key | undefined, size: number): Promise<{ keys: Key[]; wrong: Key[] }> {
    // MySQL sorts an enum by position, and compares it as text.
    const order = this.key.map((each) => {
      const column = this.sql.column(each, 't');
      return each.enum ? `CAST(${column} AS char(255))` : column;
    });
    const verdict = `CASE WHEN ${this.isWrong} THEN 1 ELSE 0 END AS wrong`;
    const where = after ? ` WHERE ${follows(order)}` : '';
    const select = `SELECT ${this.selectedKey()}, ${verdict} FROM ${this.sql.table(this.kept.table)} t${where}`;
    const parameters = parametersOf(after);
    const { records } = await this.inTransaction((session) =>
      session.run(`${select} ORDER BY ${order.join(', ')} LIMIT ${size}`, parameters),
    );
    const wrong = records.filter((row) => Number(row.wrong) === 1);
    return { keys: records.map((row) => this.keyOf(row)), wrong: wrong.map((row) => this.keyOf(row)) };
  }

  /**
   * Counts anew for these rows, and says how many it changed. It waits for a writer's lock only while it holds no other,
   * so the two cannot deadlock.
   */
  async correct(keys: readonly Key[]): Promise<number> {
    const lock = this.model.dialect.subtypes.lockClause('update');
    if (!lock) return this.inTransaction((session) => this.update(session, keys));
    // No statement locks rows of several shards.
    const { locked, changed } = this.sql.ddl.shards
      ? { locked: [], changed: 0 }
      : await this.lockAndUpdate(keys, `${lock} SKIP LOCKED`);
    const done = new Set(locked.map((key) => JSON.stringify(key)));
    let corrected = changed;
    for (const key of keys) {
      if (!done.has(JSON.stringify(key))) corrected += (await this.lockAndUpdate([key], lock)).changed;
    }
    return corrected;
  }

  /**
   * A writer of an owner holds the target's lock until it commits. So the count, a later statement than the lock, sees
   * the owners of all who had it before, and those who get it next add to that count.
   */
  private lockAndUpdate(keys: readonly Key[], lock: string): Promise<{ locked: Key[]; changed: number }> {
    const [among, parameters] = this.among(keys);
    const select = `SELECT ${this.selectedKey()} FROM ${this.sql.table(this.kept.table)} t WHERE ${among}${lock}`;
    return this.inTransaction(async (session) => {
      const locked = (await session.run(select, parameters)).records.map((row) => this.keyOf(row));
      return { locked, changed: locked.length > 0 ? await this.update(session, locked) : 0 };
    });
  }

  private async update(session: WriteSession, keys: readonly Key[]): Promise<number> {
    const { table, column } = this.kept;
    const [among, parameters] = this.among(keys);
    const set = `${this.sql.column(column)} = ${this.total}`;
    const update = `UPDATE ${this.sql.table(table)} AS t SET ${set} WHERE ${among} AND ${this.isWrong}`;
    const { affected } = await session.run(withStampsKept(this.model, update), parameters);
    return affected ?? 0;
  }

  private async inTransaction<T>(work: (session: WriteSession) => Promise<T>): Promise<T> {
    const { dataSource, dialect } = this.model;
    const session = new WriteSession(this.model, dataSource.createQueryRunner());
    try {
      if (dialect.subtypes.sharesConnection) return await session.atomically(() => work(session));
      return await session.runner.manager.transaction('READ COMMITTED', async () => {
        if (dialect.snapshot.unfiltered) await session.run(dialect.snapshot.unfiltered);
        return work(session);
      });
    } finally {
      await session.runner.release();
    }
  }

  private countOf(kept: Kept): string {
    const { owners, target } = kept;
    const { sql } = this;
    if (isMaintained(kept)) return sql.ddl.upkeep.total([owners]);
    // Its table has no guard columns.
    const ids = sql.idAsKey(target, 'r').map((id, at) => `${id} = ${sql.column(owners.key[at] as string, 't')}`);
    const where = allOf(sql.hasId(target, 'r'), ...ids, owners.where('r'));
    return `(SELECT count(*) FROM ${sql.table(owners.table)} r WHERE ${where})`;
  }

  private among(keys: readonly Key[]): [condition: string, parameters: Row] {
    if (this.sql.ddl.shards && keys.length === 1) {
      const equal = this.key.map((each, at) => `${this.sql.column(each, 't')} = :${KEYS}${at}`);
      return [allOf(...equal), parametersOf(keys[0])];
    }
    const list = this.model.dialect.keyList(this.key, KEYS);
    return [list.sql(this.key.map((each) => this.sql.column(each, 't'))), list.parameters(keys)];
  }

  private selectedKey(): string {
    const { subtypes } = this.model.dialect;
    return this.key.map((each, at) => `${subtypes.exactKey(this.sql.column(each, 't'), each)} AS k${at}`).join(', ');
  }

  private keyOf(row: Row): Key {
    return this.key.map((_, at) => row[`k${at}`]);
  }
}

function parametersOf(key: Key = []): Row {
  return Object.fromEntries(key.map((value, at) => [`${KEYS}${at}`, value]));
}

/** The row sorts after the key in the parameters. Unlike a comparison of tuples, this uses an index everywhere. */
function follows(columns: readonly string[], at = 0): string {
  const [column, value] = [columns[at], `:${KEYS}${at}`];
  if (at === columns.length - 1) return `${column} > ${value}`;
  return `${column} >= ${value} AND (${column} > ${value} OR ${follows(columns, at + 1)})`;
}
