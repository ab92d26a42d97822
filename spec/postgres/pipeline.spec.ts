import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { Client, types } from 'pg';
import { Equal, QueryFailedError, Raw } from 'typeorm';
import { PostgresQueryRunner } from 'typeorm/driver/postgres/PostgresQueryRunner';
import { byType, preload, scoped } from 'typeorm-polytype';
import { feed, page, seedFeed, targets, TITLES, titlesOf } from '../loading/feed';
import { createDatabase, type Database } from '../support/database';
import { type Proxy, startProxy } from '../support/proxy';
import { serve } from './own-servers';

let database: Database;
let proxy: Proxy;
beforeAll(async () => {
  database = await createDatabase();
  await seedFeed(await database.open(feed));
  proxy = await startProxy(database.connection.url);
});
afterEach(() => jest.restoreAllMocks());
afterAll(async () => {
  await database.drop();
  await proxy.close();
});

const open = (options = {}) => database.open(feed, { url: proxy.url, poolSize: 1, synchronize: false, ...options });

/** A page in which the statements of these targets have these conditions on the title. */
const pageWhere = (manager, conditions: Record<number, unknown>) => {
  const cases = Object.entries(conditions).map(([at, title]) => [targets[at], scoped<any>({ where: { title } })]);
  return page(manager, { subject: (byType as any)(...cases) });
};
const failing = Raw((title) => `CAST(${title} AS int) = :n`, { n: 7 });
const sleeping = (seconds) => Raw(() => `(SELECT pg_sleep(${seconds})) IS NOT NULL`);
const tableOf = (sql: string) => /FROM "(\w+)"/.exec(sql)?.[1];
const TABLES = ['note', ...targets.map((_, at) => `item${at}`)];

async function expectPage(manager, trips = 2, at = proxy) {
  const counted = await at.count(() => page(manager));
  expect([titlesOf(counted.result), counted.trips]).toEqual([TITLES, trips]);
}

/** Opens with a logger and a subscriber that note what they are told. */
async function watched(options = {}) {
  const seen = { logged: [], errors: [], slow: [], before: [], after: [] };
  const logger = {
    logQuery: (sql, parameters, runner) => seen.logged.push({ sql, parameters, runner }),
    logQueryError: (error, sql) => seen.errors.push([tableOf(sql), error.code]),
    logQuerySlow: (time, sql) => seen.slow.push(tableOf(sql)),
    log() {},
  };
  const db = await open({ logger, ...options });
  db.dataSource.subscribers.push({
    beforeQuery: (event) => void seen.before.push(event),
    afterQuery: (event) => void seen.after.push(event),
  });
  for (const list of Object.values(seen)) list.length = 0;
  return { ...db, seen };
}

describe.each([
  ['', {}],
  [", under pg's own pipeline option", { extra: { pipeline: true } }],
])('statements that travel together%s', (_, options) => {
  it('are each told to the logger and to subscribers, with their parameters and rows', async () => {
    const { manager, seen } = await watched(options);
    await expectPage(manager);
    expect(seen.logged.map(({ sql }) => tableOf(sql))).toEqual(TABLES);
    const [{ runner }, { sql, parameters }] = seen.logged;
    expect([sql, parameters]).toEqual([expect.stringContaining('ANY($1)'), ['{1,2}']]);
    expect(seen.logged.every((each) => each.runner === runner)).toBe(true);
    for (const events of [seen.before, seen.after]) {
      expect(events.map(({ query, parameters }) => [query, parameters])).toEqual(
        seen.logged.map(({ sql, parameters }) => [sql, parameters]),
      );
    }
    expect(
      seen.after.map(({ success, executionTime, rawResults }) => [success, typeof executionTime, rawResults.rowCount]),
    ).toEqual(TABLES.map((table) => [true, 'number', table === 'note' ? 20 : 2]));
  });

  it('name the one that failed, and leave the connection usable', async () => {
    const { dataSource, seen } = await watched(options);
    const runner = dataSource.createQueryRunner();
    const error = await pageWhere(runner.manager, { 4: failing }).catch((each) => each);
    expect(error).toBeInstanceOf(QueryFailedError);
    expect([tableOf(error.query), error.parameters, error.code]).toEqual(['item4', [7, '{1,2}'], '22P02']);
    expect(seen.errors).toEqual([['item4', '22P02']]);
    expect(seen.after.map(({ success }) => success)).toEqual(TABLES.map((_, at) => at < 5));
    await expectPage(runner.manager);

    await runner.manager.transaction(async (outer) => {
      await expect(outer.transaction((inner) => pageWhere(inner, { 9: failing }))).rejects.toThrow(/invalid input/);
      await expectPage(outer);
    });
    await runner.release();
  });

  it('name the one with a parameter that cannot be written', async () => {
    const { manager } = await open(options);
    const unwritable = {
      toPostgres() {
        throw new Error('No text for this');
      },
    };
    const condition = Raw((title) => `${title} = :value`, { value: unwritable });
    const error = await pageWhere(manager, { 3: condition }).catch((each) => each);
    expect([tableOf(error.query), error.message]).toEqual(['item3', 'No text for this']);
    expect(titlesOf(await page(manager))).toEqual(TITLES);
  });

  it('are rejected when the connection ends among their rows', async () => {
    const { manager } = await open(options);
    proxy.cutBefore('second of 6');
    const error = await page(manager).catch((each) => each);
    expect([tableOf(error.query), error.message]).toEqual(['item6', 'Connection terminated unexpectedly']);
    expect(titlesOf(await page(manager))).toEqual(TITLES);
  });

  it('stay apart from those of other loads on the same runner', async () => {
    const runner = (await open(options)).dataSource.createQueryRunner();
    const [all, failed, filtered, plain] = await Promise.all([
      page(runner.manager, { subject: { author: true } }),
      pageWhere(runner.manager, { 2: failing }).catch((error) => error),
      pageWhere(runner.manager, { 0: Equal("'; --") }),
      runner.query('SELECT 1 AS one'),
    ]).finally(() => runner.release());
    expect([titlesOf(all), all[19].subject.author.name]).toEqual([TITLES, 'BOB']);
    expect(tableOf(failed.query)).toBe('item2');
    expect(filtered.map(({ subject }) => subject?.title)).toEqual(
      TITLES.map((title, at) => (at % 10 ? title : undefined)),
    );
    expect(plain).toEqual([{ one: 1 }]);
  });
});

it('gives the slow-query log the slow statement, and not those that waited for it', async () => {
  const { manager, seen } = await watched({ maxQueryExecutionTime: 300 });
  await pageWhere(manager, { 4: sleeping(0.6) });
  expect(seen.slow).toContain('item4');
  expect(seen.slow).not.toContain('item9');
});

it('applies query_timeout to each statement, and not to their sum', async () => {
  const { manager } = await open({ extra: { query_timeout: 1000 } });
  const slow = sleeping(0.2);
  expect(titlesOf(await pageWhere(manager, { 0: slow, 1: slow, 2: slow, 3: slow, 4: slow, 5: slow }))).toEqual(TITLES);
  const error = await pageWhere(manager, { 7: sleeping(1.3) }).catch((each) => each);
  expect([tableOf(error.query), error.message]).toEqual(['item7', 'Query read timeout']);
  expect(titlesOf(await page(manager))).toEqual(TITLES);
});

it("parses values with the client's types, and names the statement whose value a parser refuses", async () => {
  let refused: string;
  const parse = (text: string) => {
    if (text === refused) throw new Error('Not this one');
    return text.includes(' of ') ? `<${text}>` : text;
  };
  const getTypeParser = (oid, format) => (oid === types.builtins.VARCHAR ? parse : types.getTypeParser(oid, format));
  const { manager } = await open({ extra: { types: { getTypeParser } } });
  expect(titlesOf(await page(manager))).toEqual(TITLES.map((title) => `<${title}>`));
  refused = 'first of 5';
  const error = await page(manager).catch((each) => each);
  expect([tableOf(error.query), error.message]).toEqual(['item5', 'Not this one']);
  refused = undefined;
  expect(await page(manager)).toHaveLength(20);
});

it("asks for binary results under pg's binary option", async () => {
  const { manager, seen } = await watched({ extra: { binary: true } });
  await expectPage(manager);
  expect(seen.after.slice(1).map(({ rawResults }) => rawResults.fields[0].format)).toEqual(targets.map(() => 'binary'));
});

it('lets a subscriber send queries of its own, or stop the level', async () => {
  const { dataSource, manager, seen } = await watched();
  const ask = ({ query, queryRunner }) => (tableOf(query) === 'item3' ? queryRunner.query('SELECT 1') : undefined);
  dataSource.subscribers.push({ beforeQuery: ask, afterQuery: ask });
  await expectPage(manager, 4);

  const notes = await page(manager, {});
  seen.after.length = 0;
  dataSource.subscribers.push({
    beforeQuery: ({ query }) => (tableOf(query) === 'item2' ? Promise.reject(new Error('Refused')) : undefined),
  });
  const { trips } = await proxy.count(() =>
    expect((preload as any)(manager, notes, { subject: true })).rejects.toThrow('Refused'),
  );
  expect([trips, notes[0].subject, seen.after.map(({ success }) => success)]).toEqual([0, undefined, [false, false]]);
});

describe('statements go one by one through code that wraps', () => {
  it("the runner's query", async () => {
    const { manager } = await open();
    const query = jest.spyOn(PostgresQueryRunner.prototype, 'query');
    await expectPage(manager, 11);
    expect(query.mock.calls.map(([sql]) => tableOf(sql))).toEqual(TABLES);
  });

  it("the client's query, in a subclass", async () => {
    const sent = [];
    class Wrapping extends Client {
      query(text, ...rest): any {
        sent.push(text);
        return (super.query as any)(text, ...rest);
      }
    }
    const { manager } = await open({ extra: { Client: Wrapping } });
    await expectPage(manager, 11);
    expect(sent.slice(-11).map(tableOf)).toEqual(TABLES);
  });
});

const folders = [...process.env.PATH.split(delimiter), '/usr/sbin'];
const binary = folders.map((folder) => join(folder, 'pgbouncer')).find((path) => existsSync(path));

(binary ? it : it.skip)('works behind PgBouncer in transaction mode, with more clients than servers', async () => {
  const { urls, stop } = await serve('pooler', { binary, url: database.connection.url });
  const front = await startProxy(urls.pooled);
  const { dataSource, manager } = await open({ url: front.url, poolSize: 6 });
  try {
    await expectPage(manager, 2, front);
    await manager.transaction((inside) => expectPage(inside, 2, front));
    // With a subscriber, each statement is followed by a Flush.
    for (const subscribers of [[], [{ afterQuery() {} }]]) {
      dataSource.subscribers.push(...subscribers);
      const loads = Array.from({ length: 30 }, (_, at) =>
        at % 3
          ? page(manager).then(titlesOf)
          : pageWhere(manager, { [at % 10]: failing }).catch(({ query }) => tableOf(query)),
      );
      expect(await Promise.all(loads)).toEqual(loads.map((_, at) => (at % 3 ? TITLES : `item${at % 10}`)));
    }
  } finally {
    await dataSource.destroy();
    await front.close();
    await stop();
  }
});
