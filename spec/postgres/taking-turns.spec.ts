import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { Index } from 'typeorm';
import { blog, expectFinished, generate, GUARDED, LOOSE, seed as seedBlog, useLog } from '../online/support';
import { plan, run, text } from '../schema/support';
import { type Database, on, type Opened, useEmptyDatabase } from '../support/database';
import { counted, findings, loose, seed, totals } from './counted';
import { useServer } from './own-servers';
import { until } from './until';

const LOCKS = `FROM pg_locks WHERE locktype = 'advisory'
  AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`;

/** Four data sources synchronize at once, each over a connection of its own. */
async function together(database: Database, entities, options) {
  const all: Opened[] = [];
  while (all.length < 4) all.push(await database.open(entities, { synchronize: false, poolSize: 1, ...options }));
  const outcomes = await Promise.allSettled(all.map(({ dataSource }) => dataSource.synchronize()));
  expect(outcomes.filter(({ status }) => status === 'rejected')).toEqual([]);
  const [db] = all;
  expect([await db.sql(`SELECT ${LOCKS}`), (await plan(db)).up, await findings(db)]).toEqual([[], [], []]);
  return db;
}

const concurrentIndex = () => counted({}, undefined, { body: text() }, Index(['body'], { concurrent: true }));

on('postgres').describe('data sources that synchronize together', () => {
  const database = useEmptyDatabase();

  it.each([
    ['repeatable read', 'all'],
    ['serializable', 'all'],
    ['serializable', 'none'],
  ])('take turns under a default of %s (transaction: %s)', async (level, migrationsTransactionMode) => {
    const old = await database.open(loose());
    await seed(old);
    await old.sql(`ALTER DATABASE "${old.dataSource.driver.database}" SET default_transaction_isolation = '${level}'`);
    expect(await totals(await together(database, counted(), { migrationsTransactionMode }))).toEqual([2, 1]);
  });

  it(`take turns under the data source's own isolationLevel`, async () => {
    await together(database, counted(), { isolationLevel: 'SERIALIZABLE' });
  });

  it('count a row that was written after a migration began, under a default of repeatable read', async () => {
    const old = await database.open(counted({ counter: undefined }));
    await seed(old);
    const { up } = await plan(await database.open(counted(), { synchronize: false }));
    await old.sql(
      `ALTER DATABASE "${old.dataSource.driver.database}" SET default_transaction_isolation = 'repeatable read'`,
    );
    class Count1700000000000 {
      async up(runner) {
        await runner.query('SELECT 1');
        await old.sql(`INSERT INTO comment ("subjectType", "subjectId") VALUES ('post', 1)`);
        for (const statement of up) await runner.query(statement);
      }
    }
    const db = await database.open(counted(), {
      synchronize: false,
      migrations: [Count1700000000000],
      migrationsRun: true,
    });
    expect(await totals(db)).toEqual([3, 1]);
  });

  it('take turns while one builds an index concurrently', async () => {
    await database.open(loose());
    await together(database, concurrentIndex(), { migrationsTransactionMode: 'none' });
  });

  it('stop when the connection that holds their lock is lost', async () => {
    const admin = await database.open(loose());
    const db = await database.open(concurrentIndex(), { synchronize: false, migrationsTransactionMode: 'none' });
    db.dataSource.subscribers.push({
      async beforeQuery({ query }) {
        if (!query.includes('GENERATED ALWAYS')) return;
        await admin.sql(`SELECT pg_terminate_backend(pid) ${LOCKS}`);
        await until(async () => (await admin.sql(`SELECT ${LOCKS}`)).length === 0);
      },
    });
    await expect(db.dataSource.synchronize()).rejects.toThrow(/terminat/);
  });
});

const folders = [...process.env.PATH.split(delimiter), '/usr/sbin'];
const binary = folders.map((folder) => join(folder, 'pgbouncer')).find((path) => existsSync(path));

(binary ? describe : describe.skip)('behind PgBouncer in transaction mode', () => {
  const urls = useServer('pooled', { binary });
  const database = useEmptyDatabase();
  useLog();
  const pooled = () => ({
    url: Object.assign(new URL(database.connection.url), { port: new URL(urls.pooled).port }).href,
  });

  it.each(['all', 'none'])('they take turns and leave no lock (transaction: %s)', async (migrationsTransactionMode) => {
    await seed(await database.open(loose()));
    expect(await totals(await together(database, counted(), { ...pooled(), migrationsTransactionMode }))).toEqual([
      2, 1,
    ]);
  });

  it('one that fails leaves no lock', async () => {
    const old = await database.open(loose());
    await old.sql(`INSERT INTO comment ("subjectType", "subjectId") VALUES ('post', 1)`);
    await expect(database.open(counted(), { ...pooled(), migrationsTransactionMode: 'none' })).rejects.toThrow(
      /foreign key/,
    );
    expect(await old.sql(`SELECT ${LOCKS}`)).toEqual([]);
  });

  it('an online migration runs once for two deployers, and leaves no lock', async () => {
    await seedBlog(await database.open(blog(LOOSE)));
    const db = await generate(database, blog(GUARDED), pooled());
    expect((await Promise.all([db.run(), db.run()])).flat()).toHaveLength(1);
    expect(await db.sql(`SELECT ${LOCKS}`)).toEqual([]);
    await expectFinished(db);
  });

  it('a generated migration, writes, loads and the check work', async () => {
    const entities = counted();
    const [Post, Photo, , Comment] = entities;
    const db = await database.open(entities, { ...pooled(), synchronize: false });
    await run(db, (await plan(db)).up);
    await seed(db);
    await db.manager.save(db.manager.create(Comment, { subject: db.manager.create(Photo, { id: 1 }) }));
    await db.manager.delete(Post, 1);
    const comments = await db.manager.find<any>(Comment, { relations: { subject: true } });
    expect(comments.map(({ subject }) => subject)).toEqual([expect.any(Photo), expect.any(Photo)]);
    expect([await totals(db), await findings(db)]).toEqual([[2], []]);
  });
});
