import { Column, ViewColumn, ViewEntity } from 'typeorm';
import { diagram, Polymorphic } from 'typeorm-polytype';
import { entity, migrate, plan, rows, run, snapshot } from '../schema/support';
import { on, type Opened, useEmptyDatabase } from '../support/database';
import { counted, findings, loose, seed, totals } from './counted';

const TRIGGER = { guards: 'trigger' };
const GENERATED = { guards: 'generated' };
const FILLED = [
  [1, null],
  [1, null],
  [null, 1],
];

const guards = (db: Opened) => rows(db, `SELECT "subjectPostId", "subjectPhotoId" FROM comment ORDER BY id`);
const files = (db: Opened) =>
  rows(
    db,
    `SELECT relname, relfilenode FROM pg_class WHERE relname LIKE 'comment%' AND relkind IN ('r', 'i') ORDER BY 1`,
  );
const names = async (db: Opened) =>
  (
    await rows(
      db,
      `SELECT conname FROM pg_constraint WHERE conrelid = 'comment'::regclass AND contype IN ('c', 'f')
       UNION ALL SELECT indexname FROM pg_indexes WHERE tablename = 'comment' AND indexname NOT LIKE 'PK%'
       UNION ALL SELECT tgname FROM pg_trigger WHERE tgname LIKE '~%'`,
    )
  )
    .flat()
    .sort();

on('postgres').describe("migrations with guards: 'trigger'", () => {
  const database = useEmptyDatabase();

  async function seeded(entities) {
    const db = await database.open(entities);
    await seed(db);
    return db;
  }

  it('fill the guards of the rows that exist, under names that stay', async () => {
    await seeded(loose());
    const db = await migrate(database, counted(TRIGGER));
    expect([await guards(db), await totals(db), await findings(db)]).toEqual([FILLED, [2, 1], []]);
    expect(await names(db)).toEqual([
      'comment_subjectPhotoId_fk_477be347',
      'comment_subjectPhotoId_idx_aa71b3f2',
      'comment_subjectPhotoId_tie_b247b7cd',
      'comment_subjectPostId_fk_90ce01cf',
      'comment_subjectPostId_idx_da89ba43',
      'comment_subjectPostId_tie_73031994',
      'comment_subject_pair_9105bf11',
      'comment_subject_type_d6d4648e',
      '~comment_subject_guards_bbefa617',
    ]);
  });

  it('stop at an orphan, and change nothing', async () => {
    const old = await seeded(loose());
    await old.sql(`DELETE FROM photo`);
    const before = await snapshot(old);
    await expect(database.open(counted(TRIGGER))).rejects.toThrow(/comment_subjectPhotoId_fk/);
    expect(await snapshot(old)).toEqual(before);
  });

  it('turn generated guards into plain ones without a rewrite, and keep every key and index', async () => {
    const old = await seeded(counted(GENERATED));
    const [before, named, drawn] = [await files(old), await names(old), await diagram(old.dataSource)];
    const db = await database.open(counted(TRIGGER), { synchronize: false });
    expect(await findings(db)).toContainEqual(expect.objectContaining({ name: 'subjectPostId', state: 'changed' }));
    const { up } = await plan(db);
    expect(up.filter((sql) => /DROP (?!EXPRESSION)|UPDATE "|INDEX|FOREIGN KEY/.test(sql))).toEqual([]);
    await run(db, up);
    expect(await files(db)).toEqual(before);
    expect(await names(db)).toEqual(expect.arrayContaining(named));
    expect([await guards(db), await findings(db), await diagram(db.dataSource)]).toEqual([FILLED, [], drawn]);
  });

  it('add a target without making anything of the others anew', async () => {
    await seeded(counted({ ...TRIGGER, counter: undefined }));
    const db = await migrate(database, counted({ ...TRIGGER, counter: undefined }, ['post', 'photo', 'video']));
    expect(db.up.filter((sql) => /^ALTER|INDEX/.test(sql) && /subject(Post|Photo)Id/.test(sql))).toEqual([]);
    await db.sql(`INSERT INTO video (id) VALUES (1); UPDATE comment SET "subjectType" = 'video' WHERE id = 3`);
    expect(await rows(db, `SELECT "subjectPhotoId", "subjectVideoId" FROM comment WHERE id = 3`)).toEqual([[null, 1]]);
  });

  it('follow a new alias, a renamed type value, a wider id and another layout', async () => {
    const options = { ...TRIGGER, aliases: { Post: 'post' } };
    await seeded(counted(TRIGGER));
    const aliased = await migrate(database, counted(options));
    await aliased.sql(`UPDATE comment SET "subjectType" = 'Post' WHERE id = 1`);
    const subjectId = Column({ type: 'bigint', nullable: true });
    const wide = await migrate(database, counted(options, undefined, { subjectId }));
    expect(await guards(wide)).toEqual(FILLED);
    await migrate(database, counted(TRIGGER));
    await migrate(database, counted({ ...TRIGGER, layout: 'arc' }));
    const db = await migrate(database, counted(TRIGGER));
    expect([await guards(db), await totals(db), await findings(db)]).toEqual([FILLED, [2, 1], []]);
  });

  describe('beside another association that counts and touches', () => {
    const time = () => Column({ type: 'timestamptz', nullable: true });
    const [Post, Photo] = ['post', 'photo'].map((table) =>
      entity(table, { total: Column({ type: 'int', default: 0 }), touched: time() }),
    );
    const kept = { counter: 'total', touch: 'touched' } as any;
    const model = (options) => {
      const subject = Polymorphic(() => ({ post: Post, photo: Photo }), options);
      const other = Polymorphic(() => ({ post: Post }), { ...kept, ...GENERATED });
      return [Post, Photo, entity('comment', { subject, other })];
    };

    it.each([
      ['generated to trigger', { ...kept, ...GENERATED }, { ...kept, ...TRIGGER }],
      ['trigger to generated', { ...kept, ...TRIGGER }, { ...kept, ...GENERATED }],
      ['nothing to trigger', { createForeignKeyConstraints: false }, TRIGGER],
    ])('%s fires no trigger, up or down', async (_, from, to) => {
      const old = await seeded(model(from));
      await old.sql(`UPDATE comment SET "otherType" = 'post', "otherId" = 1;
        CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE ''fired''; END';
        ${['comment', 'post', 'photo'].map((each) => `CREATE TRIGGER refuse AFTER UPDATE ON ${each} FOR EACH ROW EXECUTE FUNCTION refuse()`).join(';')}`);
      const targets = `SELECT * FROM post UNION ALL SELECT * FROM photo`;
      const before = await old.sql(targets);
      const db = await migrate(database, model(to));
      expect([await db.sql(targets), await guards(db), await findings(db)]).toEqual([before, FILLED, []]);
    });
  });

  it('make a view entity over every column anew, up and down', async () => {
    @ViewEntity('everything', { expression: 'SELECT * FROM "comment"' })
    class Everything {
      @ViewColumn() id: number;
    }
    await seeded([...counted(GENERATED), Everything]);
    const db = await database.open([...counted(TRIGGER), Everything], { synchronize: false });
    const before = await snapshot(db);
    const { upQueries, downQueries } = await db.dataSource.driver.createSchemaBuilder().log();
    for (const { query, parameters } of [...upQueries, ...downQueries.reverse()]) await db.sql(query, parameters);
    expect(await snapshot(db)).toEqual(before);
  });

  it('keep what a user has built on a guard, and do not drop it silently on the way down', async () => {
    const old = await seeded(counted(GENERATED));
    await old.sql(`CREATE STATISTICS mine ON id, "subjectPostId" FROM comment`);
    const db = await database.open(counted(TRIGGER), { synchronize: false });
    const { up, down } = await plan(db);
    await run(db, up);
    await expect(run(db, down)).rejects.toThrow(/"subjectPostId".*mine.*Drop that first/);
    await db.sql(`DROP STATISTICS mine`);
    await run(db, down);
    expect(await findings(old)).toEqual([]);
  });

  it('work on a partitioned owner, whose rows move between partitions', async () => {
    const { sql } = await database.open([]);
    await sql(`CREATE TABLE comment (id serial PRIMARY KEY) PARTITION BY RANGE (id);
      CREATE TABLE low PARTITION OF comment FOR VALUES FROM (0) TO (10)`);
    await seeded(loose());
    await migrate(database, counted(TRIGGER));
    await migrate(database, counted(GENERATED));
    const db = await migrate(database, counted(TRIGGER));
    await sql(`CREATE TABLE high PARTITION OF comment DEFAULT;
      UPDATE comment SET id = 12, "subjectType" = 'photo' WHERE id = 2;
      INSERT INTO high (id, "subjectType", "subjectId", "subjectPhotoId") VALUES (13, 'post', 1, 1)`);
    expect((await guards(db)).map(String)).toEqual(['1,', ',1', ',1', '1,']);
    expect([await totals(db), await findings(db)]).toEqual([[2, 2], []]);
  });

  it('work on partitions of partitions', async () => {
    const { sql } = await database.open([]);
    await sql(`CREATE TABLE comment (id serial PRIMARY KEY) PARTITION BY RANGE (id);
      CREATE TABLE middle PARTITION OF comment DEFAULT PARTITION BY RANGE (id);
      CREATE TABLE leaf PARTITION OF middle DEFAULT`);
    await seeded(loose());
    await migrate(database, counted(TRIGGER));
    await migrate(database, counted(GENERATED));
    const db = await migrate(database, counted(TRIGGER));
    expect([await guards(db), await findings(db)]).toEqual([FILLED, []]);
  });

  it('repair a trigger and a check that are gone, and the guards that went wrong meanwhile', async () => {
    const db = await seeded(counted(TRIGGER));
    const [tie, trigger] = [/PostId_tie/, /^~/].map(async (form) => (await names(db)).find((name) => form.test(name)));
    await db.sql(`ALTER TABLE comment DROP CONSTRAINT "${await tie}", DISABLE TRIGGER "${await trigger}"`);
    await db.sql(`UPDATE comment SET "subjectPostId" = NULL`);
    expect(await findings(db)).toEqual(
      expect.arrayContaining([
        expect.objectContaining({ type: 'check', state: 'missing' }),
        expect.objectContaining({ type: 'trigger', state: 'disabled' }),
      ]),
    );
    await db.dataSource.synchronize();
    expect([await guards(db), await totals(db), await findings(db)]).toEqual([FILLED, [2, 1], []]);
  });
});
