import { PolytypeDataSource } from 'typeorm-polytype';
import './guards';
import { server } from './servers';

/** The database that this run tests: 'postgres', 'mysql' or 'sqlite'. POLYTYPE_DATABASE selects it. */
export const dialect: string = server.dialect;

/** `on('postgres').it(...)` and `.describe(...)`: for what only some databases have. */
export function on(...dialects: string[]) {
  return dialects.includes(dialect) ? { it, describe } : { it: it.skip, describe: describe.skip };
}

/** What a test expects, where that depends on the database. */
export function per<T>(values: { postgres: T; mysql: T; sqlite: T }): T {
  return values[dialect];
}

/** A fragment of SQL with double-quoted names, as this database writes it. */
export function native(text: string): string {
  return server.translate(text)[0];
}

/** The error of a foreign key whose name matches. SQLite does not say which one it was. */
export const byKey = (name: RegExp) => (dialect === 'sqlite' ? /FOREIGN KEY constraint failed/ : name);

/** The error of a unique index whose name matches. SQLite lists its columns instead. */
export const byIndex = (name: RegExp) => (dialect === 'sqlite' ? /UNIQUE constraint failed/ : name);

/** A column type for JSON. */
export const JSON_TYPE = per<'jsonb' | 'json' | 'simple-json'>({
  postgres: 'jsonb',
  mysql: 'json',
  sqlite: 'simple-json',
});

/** A bigint as the driver gives it. */
export const big = (value: number) => (dialect === 'sqlite' ? value : String(value));

/** An empty database of a name of its own. `drop` closes what `open` made, and removes it. */
export async function createDatabase(host = server) {
  const { connection, remove } = await host.create();
  const opened: PolytypeDataSource[] = [];
  return {
    /** Data source options that reach it. */
    connection,
    /** Initializes a data source on it, which synchronizes unless the options say otherwise. */
    async open(entities, options = {}) {
      const log: { sql: string; parameters?: unknown[] }[] = [];
      const quiet = () => {};
      const logger = {
        logQuery: (sql, parameters) => void log.push({ sql, parameters }),
        ...{ logQueryError: quiet, logQuerySlow: quiet, logSchemaBuild: quiet, logMigration: quiet, log: quiet },
      };
      const dataSource = new PolytypeDataSource({
        ...connection,
        entities,
        synchronize: true,
        logger,
        ...options,
      });
      opened.push(dataSource);
      await dataSource.initialize();
      return {
        dataSource,
        manager: dataSource.manager,
        /** Raw SQL, written with double-quoted names and $1 parameters whatever the database. */
        async sql(text: string, parameters?: unknown[], runner?): Promise<any> {
          const send = (one: string, on) => dataSource.query(...server.translate(one, parameters), on);
          const several = dialect === 'postgres' || /TRIGGER/.test(text) ? [text] : text.match(/(?:'[^']*'|[^;'])+/g);
          if (several.length === 1) return send(text, runner);
          // PostgreSQL runs statements that are sent together in one transaction.
          const sendAll = async (on) => {
            for (const one of several) await send(one, on);
          };
          return runner ? sendAll(runner) : dataSource.transaction(({ queryRunner }) => sendAll(queryRunner));
        },
        /** The result of `work`, and the statements that it sent, less those that start and end transactions. */
        async record<T>(work: () => Promise<T>) {
          log.length = 0;
          const result = await work();
          const statements = log.filter(({ sql }) => !/^(START|BEGIN|COMMIT|ROLLBACK|SAVEPOINT|RELEASE)/.test(sql));
          return { result, statements };
        },
        /** Empties every table and restarts its ids. */
        async reset() {
          await server.empty(dataSource);
        },
      };
    },
    async drop() {
      for (const dataSource of opened) if (dataSource.isInitialized) await dataSource.destroy();
      await remove();
    },
  };
}

export type Database = Awaited<ReturnType<typeof createDatabase>>;
export type Opened = Awaited<ReturnType<Database['open']>>;

/** A database with these entities for the enclosing `describe`, emptied before each test. */
export function useEntities(entities, options = {}): Opened {
  const opened = {} as Opened;
  let database: Database;
  beforeAll(async () => {
    database = await createDatabase();
    Object.assign(opened, await database.open(entities, options));
  });
  beforeEach(() => opened.reset());
  afterAll(() => database.drop());
  return opened;
}

/** A new empty database for each test of the enclosing `describe`. */
export function useEmptyDatabase(): Database {
  const database = {} as Database;
  beforeEach(async () => void Object.assign(database, await createDatabase()));
  afterEach(() => database.drop());
  return database;
}
