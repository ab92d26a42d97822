import { Column, PrimaryColumn, Entity } from 'typeorm';
import { check, Polymorphic, SchemaChangeError } from 'typeorm-polytype';
import { Progress } from '../../lib/migrate/online/progress';
import { ownOnlineSteps } from '../../lib/typeorm/own-migration';
import { on, useEmptyDatabase } from '../support/database';
import { blog, expectFinished, generate, GUARDED, LOOSE, openTransaction, seed } from './support';
import { typeormWould, until, useLog } from './support';

const COUNTED = { ...GUARDED, counter: 'count' };
const KEEP = { ...GUARDED, unknownTypes: 'keep' };

on('postgres').describe('running an online migration', () => {
  const database = useEmptyDatabase();
  const log = useLog();
  const logged = (pattern: RegExp) => until(() => log.some((line) => pattern.test(line)));

  async function prepare(before = blog(LOOSE), after = blog(COUNTED), comments = 20) {
    const old = await database.open(before);
    await seed(old, comments);
    return { old, db: await generate(database, after) };
  }

  /** The statement with which the migration waits for a lock, once it does. */
  async function waiting({ sql }, pattern: RegExp): Promise<number> {
    let found;
    await until(async () => {
      const rows = await sql(
        `SELECT pid, query FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`,
      );
      return (found = rows.find(({ query }) => pattern.test(query)));
    });
    return found.pid;
  }

  it('can be killed in and after each step, is never taken for finished, and lets the old program write', async () => {
    const { old, db } = await prepare();
    const steps = db.migration.upSteps;
    const comments = old.dataSource.getRepository('Comment');
    for (const [at, step] of steps.entries()) {
      if (step.run) {
        const killed = { ...step, run: [...step.run, 'SELECT pg_terminate_backend(pg_backend_pid())'] };
        await expect(db.runSteps([killed])).rejects.toThrow(/terminat/);
      }
      expect((await check(db.dataSource)).sound).toBe(false);
      await db.runSteps(steps.slice(0, at + 1));

      const post = await old.manager.save(old.manager.create('Post', { id: 100 + at }));
      const [kept, moved, removed] = await comments.save([1, 2, 3].map(() => comments.create({ subject: post })));
      await comments.update(moved.id, { subjectType: 'photo', subjectId: 1 });
      await comments.update(at + 1, { body: 'edited' });
      await comments.delete(removed.id);
      expect((await comments.findOne({ where: { id: kept.id }, relations: { subject: true } })).subject.id).toBe(
        post.id,
      );
    }
    await db.run();
    await expectFinished(db);
  });

  it.each([/^Build the index/, /^Fill the guards/, /^Validate/, /^Fill post.count/])(
    'is completed by a new migration after it has stopped at %s, and can be taken back',
    async (pattern) => {
      const { old, db } = await prepare();
      await db.runSteps(db.before(pattern));
      expect(await typeormWould(db)).not.toEqual([]);
      await db.runSteps(db.migration.downSteps);
      await expectFinished(old);

      await db.runSteps(db.before(pattern));
      const again = await generate(database, blog(COUNTED));
      await again.run();
      await expectFinished(again);
    },
  );

  it('builds an index anew that a killed build has left invalid, and blocks no write while it builds', async () => {
    const { old, db } = await prepare();
    await db.runSteps(db.before(/^Build the index/));
    const commit = await openTransaction(old, `UPDATE comment SET body = 'held' WHERE id = 1`);
    const run = db.runSteps(db.migration.upSteps.filter(({ name }) => /^Build/.test(name))).catch((error) => error);
    const pid = await waiting(old, /^CREATE INDEX CONCURRENTLY/);
    const locks = await old.sql(`SELECT mode FROM pg_locks WHERE pid = $1 AND relation = 'comment'::regclass`, [pid]);
    expect(locks).toEqual([{ mode: 'ShareUpdateExclusiveLock' }]);
    await old.sql(`SELECT pg_terminate_backend($1)`, [pid]);
    expect((await run).message).toMatch(/terminat/);
    await commit();

    const invalid = () => old.sql(`SELECT FROM pg_index WHERE NOT indisvalid`);
    expect(await invalid()).toHaveLength(1);
    expect((await ownOnlineSteps(db.dataSource)).up.filter(({ name }) => /^Build/.test(name))).toHaveLength(2);
    await db.run();
    expect(await invalid()).toEqual([]);
    await expectFinished(db);
  });

  it('holds a strong lock only in the steps that read no row', async () => {
    const { old, db } = await prepare();
    const note = (step: string) => `INSERT INTO held SELECT ${step}, c.relname, l.mode,
        pg_stat_get_xact_tuples_returned(c.oid) FROM pg_locks l JOIN pg_class c ON c.oid = l.relation
      WHERE l.pid = pg_backend_pid() AND c.relname IN ('comment', 'post', 'photo')`;
    await old.sql(`CREATE TABLE held (step text, relation text, mode text, read int8);
      CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN ${note(`'Fill ' || TG_TABLE_NAME`)}; RETURN NULL; END $$;
      CREATE TRIGGER note AFTER UPDATE ON comment EXECUTE FUNCTION note();
      CREATE TRIGGER note AFTER UPDATE ON post EXECUTE FUNCTION note()`);
    const noting = (step) =>
      step.locks ? { ...step, run: [note(`'before ${step.name}'`), ...step.run, note(`'${step.name}'`)] } : step;
    await db.runSteps(db.migration.upSteps.map(noting));

    const modes = [
      'AccessShare',
      'RowShare',
      'RowExclusive',
      'ShareUpdateExclusive',
      'Share',
      'ShareRowExclusive',
      'Exclusive',
      'AccessExclusive',
    ];
    const rows = await old.sql(
      `SELECT step, relation, max(array_position($1, left(mode, -4))) AS strength,
         max(read) > (SELECT max(read) FROM held b WHERE b.step = 'before ' || h.step AND b.relation = h.relation) AS reads
       FROM held h WHERE step NOT LIKE 'before %' GROUP BY step, relation`,
      [modes],
    );
    const lines = rows
      .filter(({ strength }) => strength > 2)
      .map(
        ({ step, relation, strength, reads }) =>
          `${step.replace(/_[0-9a-f]{8}$/, '')}: ${modes[strength - 1]} on ${relation}${reads ? ', reads it' : ''}`,
      );
    expect(lines.sort()).toEqual([
      'Add count to photo: AccessExclusive on photo',
      'Add count to post: AccessExclusive on post',
      'Add the foreign key comment_subjectPhotoId_fk: ShareRowExclusive on comment',
      'Add the foreign key comment_subjectPhotoId_fk: ShareRowExclusive on photo',
      'Add the foreign key comment_subjectPostId_fk: ShareRowExclusive on comment',
      'Add the foreign key comment_subjectPostId_fk: ShareRowExclusive on post',
      'Add the triggers of photo: ShareRowExclusive on photo',
      'Add the triggers of post: ShareRowExclusive on post',
      'Check the guards of new writes to comment: AccessExclusive on comment',
      'Fill comment: RowExclusive on comment',
      'Fill post: RowExclusive on post',
      'Guard new writes to comment: AccessExclusive on comment',
      'Keep counters and touched columns for comment: ShareRowExclusive on comment',
      'Keep the index comment_subject_idx_08b8b84d, for you to drop once the old program has stopped: ShareUpdateExclusive on comment',
      'Record the objects as finished: ShareUpdateExclusive on comment',
      'Validate comment_subjectPhotoId_fk: ShareUpdateExclusive on comment, reads it',
      'Validate comment_subjectPhotoId_tie: ShareUpdateExclusive on comment, reads it',
      'Validate comment_subjectPostId_fk: ShareUpdateExclusive on comment, reads it',
      'Validate comment_subjectPostId_tie: ShareUpdateExclusive on comment, reads it',
      'Validate comment_subject_pair: ShareUpdateExclusive on comment, reads it',
      'Validate comment_subject_type: ShareUpdateExclusive on comment, reads it',
    ]);
  });

  it('waits for a long transaction while writers pass, and for a second deployer, who then has nothing to do', async () => {
    const { old, db } = await prepare();
    const second = await database.open(blog(COUNTED), {
      synchronize: false,
      migrationsTransactionMode: 'each',
      migrations: [db.migration.constructor],
    });
    const commit = await openTransaction(old, `SELECT count(*) FROM comment`);
    const first = db.run();
    await waiting(old, /LOCK TABLE "comment" IN ACCESS EXCLUSIVE MODE/);
    // It queues behind the migration, and would never end if that did not give way.
    await old.sql(`INSERT INTO comment ("subjectType", "subjectId") VALUES ('post', 1)`);
    await logged(/Guard new writes to comment: waiting for the transaction of process \d+/);
    const late = second.dataSource.runMigrations();
    await logged(/waits for the online migration of another process/);
    await commit();

    expect([(await first).length, (await late).length]).toEqual([1, 0]);
    expect(await db.sql(`SELECT FROM migrations`)).toHaveLength(1);
    await expectFinished(db);
  });

  it('holds no row while it waits for one, whatever limits the session has, and restores those', async () => {
    const { old, db } = await prepare();
    await db.runSteps(db.before(/^Fill the guards/));
    const commit = await openTransaction(old, `SELECT FROM comment WHERE id = 7 FOR UPDATE`);
    const runner = db.dataSource.createQueryRunner();
    await runner.query(
      `SET statement_timeout = '2s'; SET lock_timeout = '1ms'; SET default_transaction_isolation = 'serializable'`,
    );
    const limits = {
      name: 'Note',
      run: [`CREATE TABLE limits AS SELECT current_setting('statement_timeout') AS during`],
    };
    const upSteps = [...db.migration.upSteps.slice(db.before(/^Fill the guards/).length), limits];
    const run = Object.assign(db.migration, { upSteps }).up(runner);
    await waiting(old, /FOR NO KEY UPDATE;/);
    const free = await old.sql(
      `SELECT id FROM comment WHERE COALESCE("subjectPostId", "subjectPhotoId") > 0 FOR UPDATE NOWAIT`,
    );
    expect(free).toHaveLength(19);
    await commit();
    await run;

    const settings = `SELECT during, current_setting('statement_timeout') AS statement, current_setting('lock_timeout') AS lock,
      (SELECT count(*)::int FROM pg_locks WHERE locktype = 'advisory' AND pid = pg_backend_pid()) AS advisory FROM limits`;
    expect(await runner.query(settings)).toEqual([{ during: '0', statement: '2s', lock: '1ms', advisory: 0 }]);
    await runner.query('RESET ALL');
    await runner.release();
    await expectFinished(db);
  });

  it.each([
    ['first enforcement', () => blog(LOOSE), () => blog(GUARDED), 'post'],
    ['a new alias', () => blog(KEEP), () => blog({ ...KEEP, aliases: { Post: 'post' } }), 'Post'],
  ])(
    'stops at the owners of a target that is deleted during the fill of %s',
    async (_, before: any, after: any, type) => {
      const { old, db } = await prepare(before(), after());
      await old.sql(`UPDATE comment SET "subjectType" = $1 WHERE "subjectType" = 'post'`, [type]);
      await db.runSteps(db.before(/^Fill the guards/));
      const commit = await openTransaction(old, `DELETE FROM post WHERE id = 3`);
      const run = db.runSteps(db.migration.upSteps.slice(db.before(/^Fill the guards/).length)).catch((error) => error);
      await waiting(old, /UPDATE "comment"/);
      await commit();

      const error = await run;
      expect(error).toBeInstanceOf(SchemaChangeError);
      expect(error.message).toMatch(/Comment.subject: The subject must be an existing Post. \(1 row\)\n {2}id: 5\n/);
      expect((await check(db.dataSource)).findings).toContainEqual(
        expect.objectContaining({ type: 'check', state: 'missing' }),
      );
      // Every other row is guarded, so no further orphan can come.
      await old.sql(`DELETE FROM post WHERE id > 5; DELETE FROM comment WHERE id = 5`);
      await db.run();
      await expectFinished(db);
    },
  );

  it('stops at rows that break a constraint, with their count, samples and the way on', async () => {
    const { old, db } = await prepare(blog(LOOSE), blog(GUARDED, { one: true }), 2500);
    await old.sql(`DELETE FROM comment WHERE "subjectType" = 'post' AND id > 22;
      UPDATE comment SET "subjectType" = 'song' WHERE id = 2; UPDATE comment SET "subjectId" = 99 WHERE id % 100 = 0`);
    const { message } = await db.run().catch((error) => error);
    expect(message).toMatch(/stopped at the step "Fill the guards of comment"/);
    expect(message).toMatch(/existing Photo. \(25 rows\)\n {2}id: 100, 200, 300, 400, 500 and 20 more\n {2}SELECT/);
    expect(message).toMatch(/already has its comment. \(2 rows\)\n {2}id: 1, 21\n/);
    expect(message).toMatch(
      /unknown type. \(1 row\)\n {2}id: 2\n.*\nCorrect or delete those rows, and run the migration again/,
    );
    await expect(old.sql(`INSERT INTO comment ("subjectType", "subjectId") VALUES ('photo', 99)`)).rejects.toThrow(
      /_fk_/,
    );

    await old.sql(`DELETE FROM comment WHERE id % 100 = 0 OR id = 21`);
    await expect(db.run()).rejects.toThrow(/"Validate comment_subject_type_\w+".\n.*unknown type. \(1 row\)/);
    await old.sql(`DELETE FROM comment WHERE id = 2`);
    await db.run();
    await expectFinished(db);
  });

  it('stops at the duplicates of a new @PolymorphicOne, and at the rows of a removed target', async () => {
    const { old, db } = await prepare(blog(GUARDED), blog(GUARDED, { one: true }), 21);
    await expect(db.run()).rejects.toThrow(/already has its comment. \(2 rows\)\n {2}id: 1, 21\n/);
    await old.sql(`DELETE FROM comment WHERE id = 21`);
    await db.run();

    const fewer = await generate(database, blog(GUARDED, { one: true, targets: ['post'] }));
    await expect(fewer.run()).rejects.toThrow(
      /still has rows that point at "photo".*\(10 rows\)\n {2}id: 2, 4, 6, 8, 10 and 5 more/,
    );
    await expectFinished(db);
  });

  it('deletes no row that has moved on from a target that is being removed', async () => {
    const { old, db } = await prepare(blog(KEEP), blog(KEEP, { targets: ['post'] }));
    for (const [at, step] of db.migration.upSteps.slice(0, 10).entries()) {
      await db.runSteps([step]);
      await old.sql(
        `UPDATE comment SET "subjectType" = 'post' WHERE id = ${2 * at + 2}; DELETE FROM photo WHERE id = ${at + 1}`,
      );
    }
    expect(await old.sql(`SELECT FROM comment`)).toHaveLength(20);
  });

  it('fires no counter or touch of another association, while those of writers go on', async () => {
    const authored = ({ Comment }) => {
      @Entity('author')
      class Author {
        @PrimaryColumn() id: number;
        @Column('int') count: number;
        @Column('timestamp', { nullable: true }) touched: Date;
      }
      (Polymorphic(() => ({ author: Author }), { counter: 'count', touch: 'touched' }) as any)(
        Comment.prototype,
        'author',
      );
      extra = Author;
    };
    let extra;
    const { old, db } = await prepare(
      [...blog(LOOSE, { more: authored }), extra],
      [...blog(GUARDED, { more: authored }), extra],
    );
    await old.sql(
      `INSERT INTO author (id) VALUES (1), (2); UPDATE comment SET "authorType" = 'author', "authorId" = 1 + id / 20`,
    );
    const authors = () => old.sql(`SELECT *, xmin FROM author ORDER BY id`);
    const [first, second] = await authors();
    await db.runSteps(db.before(/^Fill the guards/));
    await old.sql(`UPDATE comment SET body = 'edited' WHERE id = 20`);
    await db.run();
    const after = await authors();
    expect(after[0]).toEqual(first);
    expect(after[1].xmin).not.toBe(second.xmin);
    await expectFinished(db);
  });

  it('ends with exact counts while writers insert, move and delete owners and targets', async () => {
    const { old, db } = await prepare(blog(GUARDED), blog(COUNTED), 3000);
    let running = true;
    const write = async (target: number) => {
      for (let n = 0; running; n++) {
        const row = `(SELECT min(id) FROM comment WHERE "subjectId" = ${target} AND "subjectType" = 'post')`;
        await old.sql(
          `INSERT INTO comment ("subjectType", "subjectId") VALUES ('post', ${target}), ('post', ${target})`,
        );
        await old.sql(
          n % 2
            ? `DELETE FROM comment WHERE id = ${row}`
            : `UPDATE comment SET "subjectType" = 'photo' WHERE id = ${row}`,
        );
        if (n === 5) await old.sql(`DELETE FROM post WHERE id = ${target + 5}`);
      }
    };
    const writers = Promise.all([1, 2, 3].map(write));
    await db.runSteps(db.before(/^Fill post.count/));
    const commit = await openTransaction(old, `INSERT INTO comment ("subjectType", "subjectId") VALUES ('post', 4)`);
    const run = db.run();
    await waiting(old, /FOR NO KEY UPDATE;/);
    await commit();
    await run.finally(() => (running = false));
    await writers;
    expect(await db.sql(`SELECT count FROM post WHERE id = 4`)).toEqual([{ count: 151 }]);
    await expectFinished(db);
  });

  it('changes nothing inside a transaction, and names the option', async () => {
    const { old, db } = await prepare();
    await expect(db.dataSource.runMigrations({ transaction: 'all' })).rejects.toThrow(
      /Set migrationsTransactionMode: 'each'/,
    );
    const inside = (direction) => db.dataSource.transaction(({ queryRunner }) => db.migration[direction](queryRunner));
    await expect(inside('up')).rejects.toThrow(/migrationsTransactionMode/);
    await expect(inside('down')).rejects.toThrow(/--transaction none/);
    await expectFinished(old);
  });
});

it('shows progress in place on a terminal, and in whole lines in a log', () => {
  const written = (isTTY: boolean) => {
    const clock = jest.spyOn(Date, 'now').mockReturnValue(1e6);
    const texts = [];
    const progress = new Progress({ isTTY, columns: 60, write: (text) => texts.push(text) });
    progress.start('[5/9] Fill the guards of comment');
    for (const seconds of [30, 31]) {
      clock.mockReturnValue(1e6 + seconds * 1000);
      progress.tellRows(seconds * 1000, 330_000);
    }
    progress.end();
    clock.mockRestore();
    return texts;
  };
  expect(written(false)).toEqual([
    '[5/9] Fill the guards of comment\n',
    '[5/9] Fill the guards of comment: 30,000 of about 330,000 rows, 5 min left\n',
    '[5/9] Fill the guards of comment: done in 31 s\n',
  ]);
  expect(written(true).slice(1, 3)).toEqual([
    '\r\x1b[K[5/9] Fill the gu: 30,000 of about 330,000 rows, 5 min left',
    '\r\x1b[K[5/9] Fill the gu: 31,000 of about 330,000 rows, 5 min left',
  ]);
});
