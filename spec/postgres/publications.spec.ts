import { plan, run, snapshot } from '../schema/support';
import { createDatabase, on, type Opened, useEmptyDatabase } from '../support/database';
import { counted, findings, loose, remedied, seed, totals } from './counted';
import { useServer } from './own-servers';
import { until } from './until';

const STOP =
  /"comment".*published by feed with REPLICA IDENTITY FULL.*DEFAULT.*publish_generated_columns = stored.*guards: 'trigger'/;
const [GENERATED, TRIGGER] = [{ guards: 'generated' }, { guards: 'trigger' }];
const FULL = 'ALTER TABLE comment REPLICA IDENTITY FULL';
const PUBLISH = 'CREATE PUBLICATION feed FOR TABLE comment';

on('postgres').describe('publications on version 18', () => {
  useServer('single', { version: '', settings: ['wal_level=logical'] });
  const database = useEmptyDatabase();
  const write = ({ sql }: Opened) =>
    sql(`UPDATE comment SET "subjectType" = 'photo'; DELETE FROM comment WHERE id = 1`);

  async function published(setup: string, options = {}) {
    const old = await database.open(loose());
    await seed(old);
    await old.sql(setup);
    return database.open(counted(GENERATED), { synchronize: false, ...options });
  }

  it.each([
    ['FOR TABLE comment', 'all'],
    ['FOR ALL TABLES', 'none'],
    [`FOR TABLES IN SCHEMA public WITH (publish = 'delete')`, 'none'],
  ])('%s stop the first guard before anything changes (transaction: %s)', async (tables, migrationsTransactionMode) => {
    const db = await published(`${FULL}; CREATE PUBLICATION feed ${tables}`, { migrationsTransactionMode });
    const ours = async () => (await snapshot(db)).filter((line) => !line.includes('typeorm_metadata'));
    const before = await ours();
    await expect(db.dataSource.synchronize()).rejects.toThrow(STOP);
    expect(await ours()).toEqual(before);
    expect(await remedied(db)).toMatchObject([{ table: 'comment', state: 'invalid' }]);
    await write(db);
  });

  it('stop a migration that was generated on another database', async () => {
    const other = await createDatabase();
    await other.open(loose());
    const { up } = await plan(await other.open(counted(GENERATED), { synchronize: false })).finally(() => other.drop());
    await expect(run(await published(`${FULL}; ${PUBLISH}`), up)).rejects.toThrow(STOP);
  });

  it('stop a revert that would bring guards back', async () => {
    await database.open(counted(GENERATED));
    const db = await database.open(loose(), { synchronize: false });
    const { up, down } = await plan(db);
    await run(db, [...up, FULL, PUBLISH]);
    await expect(run(db, down)).rejects.toThrow(STOP);
  });

  it.each([
    ['generated columns are published', `${FULL}; ${PUBLISH} WITH (publish_generated_columns = stored)`],
    ['only inserts are published', `${FULL}; ${PUBLISH} WITH (publish = 'insert')`],
    ['the key is the identity', PUBLISH],
    ['only another table is published', `${FULL}; CREATE PUBLICATION feed FOR TABLE post`],
  ])('let it pass where %s', async (_, setup) => {
    const db = await published(setup);
    await db.dataSource.synchronize();
    await write(db);
    expect([await totals(db), await findings(db)]).toEqual([[0, 2], []]);
  });

  it.each([
    'ALTER PUBLICATION feed SET (publish_generated_columns = stored)',
    'ALTER TABLE comment REPLICA IDENTITY DEFAULT',
  ])('that came after the guards are reported, until %s', async (remedy) => {
    const db = await database.open(counted(GENERATED));
    await seed(db);
    await db.sql(`${FULL}; ${PUBLISH}`);
    await expect(write(db)).rejects.toThrow('cannot update table');
    expect(await findings(db)).toMatchObject([
      {
        kind: 'object',
        state: 'invalid',
        type: 'column',
        entity: 'Comment',
        properties: ['subject'],
        table: 'comment',
      },
    ]);
    await db.sql(remedy);
    await write(db);
    expect(await findings(db)).toEqual([]);
  });

  it.each([
    ['nothing', loose],
    ['generated guards', () => counted(GENERATED)],
  ])('take trigger guards in place of %s', async (_, entities) => {
    const old = await database.open(entities());
    await seed(old);
    await old.sql(`${FULL}; ${PUBLISH}`);
    const db = await database.open(counted(TRIGGER), { synchronize: false });
    const { up, down } = await plan(db);
    await run(db, up);
    await write(db);
    expect([await totals(db), await findings(db)]).toEqual([[0, 2], []]);
    if (entities !== loose) await expect(run(db, down)).rejects.toThrow(STOP);
  });

  it.each([true, false])('go by the identity of each partition (through the root: %s)', async (root) => {
    const db = await database.open(counted(GENERATED), { synchronize: false });
    await db.sql(`CREATE TABLE comment (id serial PRIMARY KEY) PARTITION BY RANGE (id);
      CREATE TABLE comment_rest PARTITION OF comment DEFAULT; ALTER TABLE comment_rest REPLICA IDENTITY FULL;
      ${PUBLISH} WITH (publish_via_partition_root = ${root})`);
    await expect(db.dataSource.synchronize()).rejects.toThrow(STOP);
    await db.sql(`ALTER TABLE comment_rest REPLICA IDENTITY DEFAULT; ${FULL}`);
    await db.dataSource.synchronize();
    await seed(db);
    await write(db);
    expect(await findings(db)).toEqual([]);
  });

  it.each([
    ['generated', 'generated'],
    ['generated', 'trigger'],
    ['trigger', 'trigger'],
  ])('with %s guards feed a subscriber with %s guards, which counts nothing twice', async (from, to) => {
    const other = await createDatabase();
    const [source, copy] = [await database.open(counted({ guards: from })), await other.open(counted({ guards: to }))];
    await seed(source);
    if (from === 'trigger') await source.sql(FULL);
    await source.sql(`CREATE PUBLICATION feed FOR ALL TABLES`);
    // A subscription to its own server cannot make its slot.
    await source.sql(`SELECT pg_create_logical_replication_slot('feed', 'pgoutput')`);
    await copy.sql(
      `CREATE SUBSCRIPTION feed CONNECTION '${database.connection.url}' PUBLICATION feed WITH (create_slot = false)`,
    );
    try {
      await until(
        async () => (await copy.sql(`SELECT FROM pg_subscription_rel WHERE srsubstate NOT IN ('r', 's')`)).length === 0,
      );
      await write(source);
      await source.sql(`DELETE FROM post`);
      await until(async () => (await totals(copy)).length === 1);
      const comments = `SELECT * FROM comment ORDER BY id`;
      expect(await copy.sql(comments)).toEqual(await source.sql(comments));
      expect([await totals(copy), await findings(copy)]).toEqual([[2], []]);
    } finally {
      await copy.sql(`DROP SUBSCRIPTION feed`);
      await other.drop();
    }
  });
});
