import { Column, Entity, ManyToOne, PrimaryColumn } from 'typeorm';
import { Polymorphic, SameParent, SchemaChangeError, UniqueUnordered } from 'typeorm-polytype';
import { on, useEmptyDatabase } from '../support/database';
import { blog, expectFinished, generate, GUARDED, LOOSE, seed, useLog } from './support';

const THREE = { targets: ['post', 'photo', 'video'] };
const KEPT = { counter: 'count', touch: 'touched' };
const ALIASED = { ...GUARDED, aliases: { Post: 'post' } };

on('postgres').describe('what an online migration can change', () => {
  const database = useEmptyDatabase();
  useLog();

  /** Every comment on anything, and the file that holds the comments. */
  const state = async ({ sql }) => ({
    records: await sql(`SELECT description FROM pg_description WHERE description LIKE 'polytype:%' ORDER BY 1`),
    rows: await sql(`SELECT id, "subjectType", "subjectId" FROM comment ORDER BY id`),
    file: await sql(`SELECT pg_relation_filenode('comment')`),
  });

  it.each([
    ['first enforcement', () => blog(LOOSE), () => blog(GUARDED)],
    ['first enforcement with a counter and a touch', () => blog(LOOSE), () => blog({ ...GUARDED, ...KEPT })],
    ['a new target', () => blog({ ...GUARDED, ...KEPT }), () => blog({ ...GUARDED, ...KEPT }, THREE)],
    ['a new alias', () => blog({ ...GUARDED, ...KEPT }), () => blog({ ...ALIASED, ...KEPT })],
    [
      'a removed target',
      () => blog({ ...GUARDED, onDelete: 'SET NULL' }, THREE),
      () => blog({ ...GUARDED, onDelete: 'SET NULL' }),
    ],
    ['another onDelete', () => blog({ ...GUARDED, onDelete: 'SET NULL' }), () => blog(GUARDED)],
    ['a @PolymorphicOne', () => blog(GUARDED), () => blog(GUARDED, { one: true })],
    ['a counter over generated guards', () => blog({}), () => blog({ counter: 'count' })],
  ])('makes %s and reverts it, each twice, without a rewrite', async (_, before: any, after: any) => {
    const old = await database.open(before());
    await seed(old);
    const start = await state(old);
    const db = await generate(database, after());
    await db.runSteps(db.migration.upSteps);
    await db.run();
    await expectFinished(db);
    expect(await state(db)).toMatchObject({ rows: start.rows, file: start.file });

    await db.revert();
    await db.runSteps(db.migration.downSteps);
    await expectFinished(old);
    expect(await state(old)).toEqual(start);
  });

  it('enforces an arc, and adds the column of its new target', async () => {
    const old = await database.open(blog({ ...LOOSE, layout: 'arc' }));
    await old.sql(
      `INSERT INTO post VALUES (1); INSERT INTO video VALUES (1); INSERT INTO comment ("subjectPostId") VALUES (1)`,
    );
    const db = await generate(database, blog({ layout: 'arc', onDelete: 'CASCADE' }, THREE));
    await db.run();
    await expectFinished(db);
    await db.sql(`INSERT INTO comment ("subjectVideoId") VALUES (1); DELETE FROM post`);
    expect(await db.sql(`SELECT id FROM comment`)).toEqual([{ id: 2 }]);

    await expect(db.revert()).rejects.toThrow(/still has rows that point at "video".*\n {2}id: 2\n/);
    await db.sql(`DELETE FROM video`);
    await db.revert();
    await db.runSteps(db.migration.downSteps);
    await expectFinished(old);
  });

  it('turns generated guards into trigger guards without writing a row, and goes back only on an empty table', async () => {
    const old = await database.open(blog({ onDelete: 'CASCADE' }));
    await seed(old);
    const versions = () => old.sql(`SELECT xmin, ctid, "subjectPostId", pg_relation_filenode('comment') FROM comment`);
    const before = await versions();
    const db = await generate(database, blog(GUARDED, THREE));
    await db.run();
    await expectFinished(db);
    expect(await versions()).toEqual(before);

    await expect(db.revert()).rejects.toThrow(/rewrites comment, which is not empty.*delete this step/);
    await expectFinished(db);
    await db.sql(`DELETE FROM comment`);
    await db.revert();
    await db.runSteps(db.migration.downSteps);
    await expectFinished(old);
  });

  it('gives the rows of a removed alias the main value, and touches nothing', async () => {
    const old = await database.open(blog({ ...ALIASED, ...KEPT }));
    await seed(old);
    await old.sql(`UPDATE comment SET "subjectType" = 'Post' WHERE id IN (1, 3)`);
    const posts = await old.sql(`SELECT *, xmin FROM post ORDER BY id`);
    const db = await generate(database, blog({ ...GUARDED, ...KEPT }));
    await db.run();
    await expectFinished(db);
    expect(await db.sql(`SELECT "subjectType" FROM comment WHERE id = 3`)).toEqual([{ subjectType: 'post' }]);
    expect(await db.sql(`SELECT *, xmin FROM post ORDER BY id`)).toEqual(posts);
  });

  it('fills by a composite key of text, uuid and microseconds, in another schema, under names that need quotes', async () => {
    const entities = (options) => {
      @Entity({ name: 'a target', schema: 'a b' })
      class Target {
        @PrimaryColumn('uuid') id: string;
      }
      @Entity({ name: 'own`er${x}', schema: 'a b' })
      class Owner {
        @PrimaryColumn('timestamptz') at: Date;
        @PrimaryColumn('text') code: string;
        @PrimaryColumn('uuid') id: string;
        @Column('text', { nullable: true }) subjectId: string;
        @Polymorphic(() => ({ "App\\Model's": Target }), options) subject: Target;
      }
      return [Target, Owner];
    };
    const { sql } = await database.open([]);
    await sql(`CREATE SCHEMA "a b"`);
    await sql(`CREATE TABLE "a b"."a target" (id uuid PRIMARY KEY);
      CREATE TABLE "a b"."own\`er\${x}" (at timestamptz, code text, id uuid, "subjectId" text, "subjectType" varchar, PRIMARY KEY (code, at, id));
      INSERT INTO "a b"."a target" VALUES (md5('1')::uuid);
      INSERT INTO "a b"."own\`er\${x}" SELECT timestamptz '2020-01-01' + n / 2 * interval '1 microsecond', 'it''s \\' || n % 2,
        md5(n::text)::uuid, md5('1')::uuid, 'App\\Model''s' FROM generate_series(1, 3500) n`);
    const db = await generate(database, entities(GUARDED));
    await db.run();
    const [{ filled }] = await sql(`SELECT count(*)::int AS filled FROM "a b"."own\`er\${x}" o
      WHERE "subjectId" IN (SELECT value FROM jsonb_each_text(to_jsonb(o) - 'subjectId' - 'id'))`);
    expect(filled).toBe(3500);
  });

  it('enforces a partitioned table, with the partitions that it has when the migration runs', async () => {
    const old = await database.open(blog(LOOSE));
    await old.sql(`DROP TABLE comment; CREATE SCHEMA archive;
      CREATE TABLE comment (id serial PRIMARY KEY, body varchar(20), "subjectType" varchar, "subjectId" int) PARTITION BY RANGE (id);
      CREATE TABLE archive.early PARTITION OF comment FOR VALUES FROM (0) TO (10)`);
    const db = await generate(database, blog({ ...GUARDED, counter: 'count' }));
    await old.sql(`CREATE TABLE late PARTITION OF comment FOR VALUES FROM (10) TO (100) PARTITION BY HASH (id);
      CREATE TABLE late0 PARTITION OF late FOR VALUES WITH (MODULUS 2, REMAINDER 0);
      CREATE TABLE late1 PARTITION OF late FOR VALUES WITH (MODULUS 2, REMAINDER 1)`);
    await seed(old);
    const onLeaves = () =>
      old.sql(`SELECT oid FROM pg_constraint WHERE contype = 'f' AND conrelid = 'late0'::regclass
        UNION ALL SELECT indexrelid FROM pg_index WHERE indrelid = 'late0'::regclass ORDER BY 1`);
    await db.runSteps(db.before(/^Fill the guards/));
    const built = await onLeaves();
    expect(built).toHaveLength(5);
    await db.runSteps(db.migration.upSteps);
    await db.run();
    await expectFinished(db);
    // The table has taken them over, and has built none of its own under its lock.
    expect(await onLeaves()).toEqual(built);
    await db.sql(`DELETE FROM post`);
    expect(await db.sql(`SELECT DISTINCT "subjectType" FROM comment`)).toEqual([{ subjectType: 'photo' }]);
    await db.revert();
    expect(await onLeaves()).toHaveLength(1);
  });

  it('adds generated guards to an empty table, and stops where the table turns out to have rows', async () => {
    const old = await database.open(blog(LOOSE));
    const db = await generate(database, blog({}));
    await seed(old);
    await expect(db.run()).rejects.toThrow(/rewrites comment, which is not empty/);
    await expectFinished(old);
    await old.sql(`DELETE FROM comment`);
    await db.run();
    await expectFinished(db);
  });

  it('names the change that it cannot make, and what to do', async () => {
    const pairs = (rule: boolean) => ({
      more({ Comment, Post }) {
        for (const name of ['a', 'b']) ManyToOne(() => Post)(Comment.prototype, name);
        if (rule) (UniqueUnordered as any)(['a', 'b'])(Comment);
      },
    });
    await seed(await database.open(blog(GUARDED, pairs(true))));
    const refusal = async (entities) => {
      const error = await generate(database, entities).catch((caught) => caught);
      expect(error).toBeInstanceOf(SchemaChangeError);
      return error.message;
    };
    expect(await refusal(blog({ onDelete: 'CASCADE' }, pairs(true)))).toMatch(
      /Comment.subject needs generated guard columns, which rewrite "comment". Add guards: 'trigger'/,
    );
    expect(await refusal(blog({ ...GUARDED, layout: 'arc', guards: undefined }, pairs(true)))).toMatch(
      /moves to other columns/,
    );
    const required = ({ Post }) => Column('int', { default: () => 'abs(0)' })(Post.prototype, 'total');
    const counted = blog({ ...GUARDED, counter: { post: 'total' } }, { more: required });
    expect(await refusal(counted)).toMatch(/Post.total is a new column .* constant default/);
    const parentCheck = ({ Comment, Post }) => {
      ManyToOne(() => Post)(Comment.prototype, 'a');
      ManyToOne(() => Post)(Comment.prototype, 'b');
      Column('int', { nullable: true })(Post.prototype, 'group');
      (SameParent as any)(['a.group', 'b.group'])(Comment);
    };
    await database.open(blog(GUARDED, { more: parentCheck }));
    expect(await refusal(blog(GUARDED, pairs(false)))).toMatch(/goes with a rule.*without --online/);
    await database.open(blog(GUARDED, pairs(false)));
    expect(await refusal(blog(GUARDED, pairs(true)))).toMatch(
      /changes a rule or a subtype \(unique-unordered\).*without --online/,
    );
  });
});
