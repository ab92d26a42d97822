import { randomBytes } from 'node:crypto';
import { Column, Entity, ManyToOne, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';
import { Polymorphic, PolymorphicOne, SubtypeOf, Supertype, TargetOf, UniqueUnordered } from 'typeorm-polytype';
import { on, useEmptyDatabase } from '../support/database';
import { blog, expectFinished, generate, GUARDED, LOOSE, openTransaction, seed, until, useLog } from './support';

on('postgres').describe('an online migration beside a running program', () => {
  const database = useEmptyDatabase();
  useLog();

  async function prepare(before, after) {
    const old = await database.open(before);
    await seed(old);
    return { old, db: await generate(database, after) };
  }

  const pairIndex = ({ sql }) =>
    sql(`SELECT indexrelid::regclass::text AS name, indexrelid FROM pg_index
      WHERE pg_get_indexdef(indexrelid) LIKE '%("subjectType", "subjectId")'`);

  it('leaves the index that the old program searches by, until the user drops it', async () => {
    const { old, db } = await prepare(blog(LOOSE), blog(GUARDED));
    const index = await pairIndex(old);
    expect(index).toHaveLength(1);
    await db.run();
    await expectFinished(db);
    await db.revert();
    await expectFinished(old);
    await db.run();
    const later = await generate(database, blog(GUARDED, { targets: ['post', 'photo', 'video'] }));
    await later.run();
    expect(await pairIndex(old)).toEqual(index);

    await old.sql(`DROP INDEX CONCURRENTLY ${index[0].name}`);
    await expectFinished(later);
    await later.revert();
    await db.revert();
    await expectFinished(old);
  });

  it.each([
    ['takes it back without constraints', LOOSE, 1],
    ['drops it with its columns', { layout: 'arc' }, 0],
  ])('lets TypeORM’s generator go on from that index: it %s', async (_, options, left) => {
    const { db } = await prepare(blog(LOOSE), blog(GUARDED));
    await db.run();
    const next = await database.open(blog(options));
    await expectFinished(next);
    expect(await pairIndex(next)).toHaveLength(left);
    expect(await next.manager.count('Comment')).toBe(20);
  });

  it('counts the writes of a restricted role that claims to be the fill', async () => {
    const counted = { ...GUARDED, counter: 'count' };
    const { old, db } = await prepare(blog(counted), blog(counted, { targets: ['post', 'photo', 'video'] }));
    await db.runSteps(db.before(/^Guard new writes/));
    const role = `polytype_test_${randomBytes(6).toString('hex')}`;
    await old.sql(`CREATE ROLE ${role}; GRANT SELECT, UPDATE ON comment TO ${role}`);
    try {
      await old.sql(`SET LOCAL ROLE ${role}; SET LOCAL polytype.filling = on;
        UPDATE comment SET "subjectId" = 2 WHERE id = 1`);
    } finally {
      await old.sql(`DROP OWNED BY ${role}; DROP ROLE ${role}`);
    }
    expect(await old.sql(`SELECT count FROM post WHERE id < 3 ORDER BY id`)).toEqual([{ count: 0 }, { count: 2 }]);
  });

  it('waits for its weakest lock until an autovacuum would give way', async () => {
    const { old, db } = await prepare(blog(LOOSE), blog(GUARDED));
    const runner = db.dataSource.createQueryRunner();
    const client = await runner.connect();
    await runner.query(`SET deadlock_timeout = '30s'`);
    const limits = [];
    const query = client.query.bind(client);
    const spy = jest.spyOn(client, 'query').mockImplementation(async (sql: any, ...rest) => {
      const result = await query(sql, ...rest);
      if (/SHARE UPDATE EXCLUSIVE MODE$/.test(sql))
        limits.push((await query('SHOW lock_timeout')).rows[0].lock_timeout);
      return result;
    });
    await db.migration.up(runner).finally(() => spy.mockRestore());
    await runner.release();
    expect(new Set(limits)).toEqual(new Set(['34s']));
    expect(await old.manager.count('Comment')).toBe(20);
  });

  it('counts the owners of a target that no batch can take before it locks the target', async () => {
    const { old, db } = await prepare(blog(GUARDED), blog({ ...GUARDED, counter: 'count' }));
    await db.runSteps(db.before(/^Fill post.count/));
    // A transaction has an id once it has locked a row.
    await old.sql(`DELETE FROM post WHERE id <> 4; UPDATE post SET count = 7;
      CREATE FUNCTION unlocked() RETURNS int LANGUAGE plpgsql AS $$ BEGIN ASSERT txid_current_if_assigned() IS NULL; RETURN 0; END $$`);
    const step = db.migration.upSteps.find(({ name }) => name === 'Fill post.count');
    const watched = { ...step, fill: { ...step.fill, set: `${step.fill.set} + unlocked()` } };
    const commit = await openTransaction(old, `INSERT INTO comment ("subjectType", "subjectId") VALUES ('post', 4)`);
    const run = db.runSteps([watched]);
    const waits = `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`;
    await until(async () => (await old.sql(waits)).length > 0);
    await commit();
    await run;
    expect(await old.sql(`SELECT count FROM post`)).toEqual([{ count: 2 }]);
  });

  /** Runs what the message offers. */
  async function repair({ sql }, { message }) {
    const statements = message.match(/^ {2}(DELETE|UPDATE) .*$/gm);
    for (const statement of statements) await sql(statement);
    return statements.length;
  }

  it.each([
    ['CASCADE', { total: 18, pointing: 18 }],
    ['SET NULL', { total: 20, pointing: 18 }],
  ])('gives the statements that finish a %s which came before the fill', async (onDelete, left) => {
    const { old, db } = await prepare(blog(LOOSE), blog({ ...GUARDED, onDelete }));
    await db.runSteps(db.before(/^Fill the guards/));
    await old.sql(`DELETE FROM post WHERE id = 3; DELETE FROM photo WHERE id = 4`);
    expect(await repair(old, await db.run().catch((error) => error))).toBe(2);
    await db.run();
    await expectFinished(db);
    expect(await db.sql(`SELECT count(*)::int AS total, count("subjectId")::int AS pointing FROM comment`)).toEqual([
      left,
    ]);
  });

  it('lists the orphans of every key at once, where they were guarded before their key came', async () => {
    const { old, db } = await prepare(blog(LOOSE), blog(GUARDED));
    await db.runSteps(db.before(/^Add the foreign key/));
    await old.sql(`UPDATE comment SET body = 'edited'; DELETE FROM post WHERE id = 3; DELETE FROM photo WHERE id = 4`);
    const error = await db.run().catch((caught) => caught);
    expect(error.message).toMatch(/stopped at the step "Validate/);
    expect(await repair(old, error)).toBe(2);
    await db.run();
    await expectFinished(db);
  });

  it('fills every table before it stops, so that the second run meets no new orphan', async () => {
    const entities = (options) => {
      @Entity('like')
      class Like {
        @PrimaryGeneratedColumn() id: number;
      }
      const more = ({ Post }) => (Polymorphic(() => ({ post: Post }), options) as any)(Like.prototype, 'subject');
      return [...blog(options, { more }), Like];
    };
    const { old, db } = await prepare(entities(LOOSE), entities(GUARDED));
    await old.sql(`INSERT INTO "like" ("subjectType", "subjectId") SELECT 'post', id FROM post;
      DELETE FROM post WHERE id = 3`);
    expect(await repair(old, await db.run().catch((error) => error))).toBe(2);
    await old.sql(`DELETE FROM post WHERE id = 4`);
    await db.run();
    await expectFinished(db);
    expect(await db.sql(`SELECT FROM "like"`)).toHaveLength(8);
  });

  it('keeps unknown types, counts for some targets, and holds a slot with a condition', async () => {
    const entities = (options, slot: boolean) =>
      blog(
        { ...options, unknownTypes: 'keep' },
        {
          more({ Post, Comment }) {
            if (!slot) return;
            Column('int', { default: 0 })(Post.prototype, 'total');
            (PolymorphicOne as any)(() => Comment, 'subject', { where: { body: 'pinned' } })(Post.prototype, 'pin');
          },
        },
      );
    const { old, db } = await prepare(
      entities(LOOSE, false),
      entities({ ...GUARDED, counter: { post: 'total' } }, true),
    );
    await old.sql(`INSERT INTO comment ("subjectType", "subjectId", body) VALUES ('song', 1, 'pinned'),
      ('song', 1, 'pinned'), ('song', NULL, NULL), ('post', 1, 'pinned'), ('post', 1, 'pinned'), ('photo', 1, 'pinned')`);
    await expect(db.run()).rejects.toThrow(/already has its pin. \(2 rows\)\n {2}id: 24, 25\n.*\nCorrect/);
    await old.sql(`DELETE FROM comment WHERE id = 25`);
    await db.run();
    await expectFinished(db);
    expect(await db.sql(`SELECT total FROM post WHERE id < 3 ORDER BY id`)).toEqual([{ total: 2 }, { total: 1 }]);
    await expect(db.sql(`UPDATE comment SET body = 'pinned' WHERE id = 1`)).rejects.toThrow(/_one_/);
    await db.revert();
    await expectFinished(old);
    expect(await old.sql(`SELECT FROM comment WHERE "subjectType" = 'song'`)).toHaveLength(3);
  });

  it('enforces an open set on a subtype, beside a rule that stays as it is', async () => {
    const entities = (options, open: boolean) => {
      @Entity('item')
      @Supertype()
      class Item {
        @PrimaryGeneratedColumn() id: number;
        @Column('int', { default: 0 }) total: number;
      }
      @Entity('note')
      @SubtypeOf(() => Item, 'note')
      class Note extends Item {
        @Polymorphic(options) about: object;
      }
      @Entity('book')
      @SubtypeOf(() => Item, 'book')
      @TargetOf(() => Note, 'about', 'book')
      class Book extends Item {}
      @Entity('shelf')
      class Shelf {
        @PrimaryColumn() id: number;
        @Column('int', { default: 0 }) total: number;
      }
      if (open) TargetOf(() => Note, 'about', 'shelf')(Shelf);
      @Entity('pair')
      @UniqueUnordered(['a', 'b'])
      class Pair {
        @PrimaryColumn() id: number;
        @ManyToOne(() => Shelf) a: Shelf;
        @ManyToOne(() => Shelf) b: Shelf;
      }
      return [Item, Note, Book, Shelf, Pair];
    };
    const old = await database.open(entities(LOOSE, false));
    const book = await old.manager.save(old.manager.create('Book', {}));
    await old.manager.save([1, 2].map(() => old.manager.create('Note', { about: book })));
    await old.sql(`INSERT INTO shelf (id) VALUES (1)`);
    const options = { ...GUARDED, counter: 'total' };
    const first = await generate(database, entities(options, false));
    await first.run();
    await expectFinished(first);
    const second = await generate(database, entities(options, true));
    await second.run();
    await expectFinished(second);
    await old.sql(`UPDATE note SET "aboutType" = 'shelf' WHERE id = 3`);
    expect(await old.sql(`SELECT total FROM item WHERE id = 1 UNION ALL SELECT total FROM shelf`)).toEqual([
      { total: 1 },
      { total: 1 },
    ]);
    await old.sql(`DELETE FROM shelf`);
    expect(await old.sql(`SELECT id FROM item ORDER BY id`)).toEqual([{ id: 1 }, { id: 2 }]);
    await second.revert();
    await expectFinished(first);
    await first.revert();
    await expectFinished(old);
  });
});
