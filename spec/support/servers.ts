import { randomBytes } from 'node:crypto';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createConnection } from 'mysql2/promise';
import { Client } from 'pg';
import initSqlJs from 'sql.js';
import type { DataSource } from 'typeorm';

/** What differs between the databases that the specs run on. */
interface Server {
  dialect: 'postgres' | 'mysql' | 'sqlite';
  create(): Promise<{ connection: any; remove(): unknown }>;
  /** From double-quoted names and $1 parameters. */
  translate(text: string, parameters?: unknown[]): [string, unknown[]];
  empty(dataSource: DataSource): Promise<void>;
}

function positional(quote: (name: string) => string): Server['translate'] {
  return (text, parameters) => {
    const values = [];
    const sql = text.replace(/'[^']*'|"([^"]*)"|\$(\d+)/g, (token, name, place) => {
      if (place) values.push(parameters[place - 1]);
      return place ? '?' : name === undefined ? token : quote(name);
    });
    return [sql, values.length > 0 ? values : parameters];
  };
}

const suffix = () => `_test_${randomBytes(6).toString('hex')}`;

const postgres: Server = {
  dialect: 'postgres',
  async create() {
    if (!process.env.DATABASE_URL) throw new Error('Run the tests with "npm test", or set DATABASE_URL.');
    const onServer = async (...statements: string[]) => {
      const client = new Client({ connectionString: process.env.DATABASE_URL });
      await client.connect();
      try {
        for (const sql of statements) await client.query(sql);
      } finally {
        await client.end();
      }
    };
    const url = new URL(process.env.DATABASE_URL);
    // After an interruption, "npm test" drops the databases whose names start with its own.
    const name = url.pathname.slice(1, 46) + suffix();
    await onServer(`CREATE DATABASE "${name}"`, `ALTER DATABASE "${name}" SET synchronous_commit = off`);
    url.pathname = `/${name}`;
    return {
      connection: { type: 'postgres', url: url.href },
      remove: () => onServer(`DROP DATABASE "${name}" WITH (FORCE)`),
    };
  },
  translate: (text, parameters) => [text, parameters],
  async empty(dataSource) {
    const tables = dataSource.entityMetadatas.filter(({ tableType }) => tableType !== 'view');
    const paths = tables.map(({ tablePath }) => `"${tablePath.replaceAll('.', '"."')}"`);
    await dataSource.query(`TRUNCATE ${[...new Set(paths)].join(', ')} RESTART IDENTITY CASCADE`);
  },
};

export const mysql = (
  type: 'mariadb' | 'mysql',
  address = process.env.MYSQL_URL ?? 'mysql://root@127.0.0.1:3306',
): Server => ({
  dialect: 'mysql',
  async create() {
    const onServer = async (sql: string) => {
      const client = await createConnection(address);
      await client.query(sql).finally(() => client.end());
    };
    const name = `polytype${suffix()}`;
    await onServer(`CREATE DATABASE ${name}`);
    const url = Object.assign(new URL(address), { pathname: `/${name}` });
    return { connection: { type, url: url.href }, remove: () => onServer(`DROP DATABASE ${name}`) };
  },
  translate: positional((name) => `\`${name}\``),
  async empty(dataSource) {
    const runner = dataSource.createQueryRunner();
    const tables = await runner.query(
      `SELECT TABLE_NAME AS name, AUTO_INCREMENT AS next FROM information_schema.TABLES
       WHERE TABLE_SCHEMA = DATABASE() AND TABLE_TYPE = 'BASE TABLE'`,
    );
    await runner.query('SET foreign_key_checks = 0');
    for (const { name, next } of tables.filter(({ name }) => !BOOKKEEPING.test(name))) {
      const used = Number(next) > 1 || (await runner.query(`SELECT 1 FROM \`${name}\` LIMIT 1`)).length > 0;
      if (used) await runner.query(`TRUNCATE \`${name}\``);
    }
    await runner.query('SET foreign_key_checks = 1');
    await runner.release();
  },
});

const BOOKKEEPING = /^(typeorm_metadata|polytype_objects|migrations)$/;

const sqlite: Omit<Server, 'create'> = {
  dialect: 'sqlite',
  translate: positional((name) => `"${name}"`),
  async empty(dataSource) {
    const tables = await dataSource.query(`SELECT name FROM sqlite_master WHERE type = 'table'`);
    const names = tables.map(({ name }) => name).filter((name) => !BOOKKEEPING.test(name));
    await dataSource.query('PRAGMA foreign_keys = OFF');
    await dataSource.transaction(async (manager) => {
      // Twice, since a trigger may write to a table that has been emptied.
      for (const name of [...names, ...names]) await manager.query(`DELETE FROM "${name}"`);
    });
    await dataSource.query('PRAGMA foreign_keys = ON');
  },
};

const betterSqlite: Server = {
  ...sqlite,
  // It binds a number as a float, which a text column would store as '1.0'.
  translate: (text, parameters) =>
    sqlite.translate(
      text,
      parameters?.map((value) => (Number.isInteger(value) ? BigInt(value as number) : value)),
    ),
  async create() {
    const folder = mkdtempSync(join(existsSync('/dev/shm') ? '/dev/shm' : tmpdir(), 'polytype-'));
    const prepareDatabase = (db) => void db.pragma('synchronous = OFF');
    return {
      connection: { type: 'better-sqlite3', database: join(folder, 'test.db'), prepareDatabase },
      remove: () => rmSync(folder, { recursive: true }),
    };
  },
};

let sqlJs;

/** Its databases live in memory. The data sources of a test are handed the same one, which outlives them. */
const sqljs: Server = {
  ...sqlite,
  async create() {
    const database = new (sqlJs ??= await initSqlJs()).Database();
    const remove = database.close.bind(database);
    database.close = () => {};
    const driver = {
      Database: function () {
        return database;
      },
    };
    return { connection: { type: 'sqljs', driver }, remove };
  },
};

const servers = { postgres, mariadb: mysql('mariadb'), mysql: mysql('mysql'), 'better-sqlite3': betterSqlite, sqljs };

/** Set by jest.config.js, for each database in the environment variable of that name. */
export const driver: string = globalThis['POLYTYPE_DATABASE'] ?? 'postgres';
export const server: Server = servers[driver];
if (!server) throw new Error(`POLYTYPE_DATABASE must be one of ${Object.keys(servers).join(', ')}.`);
