import { ChildEntity, Column, TableInheritance } from 'typeorm';
import {
  check,
  DeclarationError,
  diagram,
  OnePer,
  Polymorphic,
  SameParent,
  UniqueAcross,
  VariantChecks,
} from 'typeorm-polytype';
import { brokenRows, SOUND } from '../cli/support';
import { dialect, on, per, useEmptyDatabase } from '../support/database';
import {
  comment,
  comments,
  entity,
  migrate,
  pairs,
  Photo,
  plan,
  Post,
  rows,
  run,
  seedTargets,
  snapshot,
  text,
} from './support';

const database = useEmptyDatabase();
const KEEP = { unknownTypes: 'keep' } as const;
const fails = (work: Promise<unknown>, message = /constraint/i) =>
  expect(work).rejects.toMatchObject({ message: expect.stringMatching(message) });

async function start(entities, ...stored: [unknown, unknown][]) {
  const db = await database.open(entities);
  await seedTargets(db);
  for (const [type, id] of stored) await comment(db, type, id);
  return db;
}

/** The migration to the entities fails, and leaves the schema and the rows as they were. */
async function refused(entities, message: RegExp) {
  const db = await database.open(entities, { synchronize: false });
  const before = [await snapshot(db), await pairs(db)];
  await fails(run(db, (await plan(db)).up), message);
  expect([await snapshot(db), await pairs(db)]).toEqual(before);
}

describe("migrations under unknownTypes: 'keep'", () => {
  it('enforce a table that holds undeclared types', async () => {
    const stored: [unknown, unknown][] = [
      ['post', 1],
      ['commit', null],
      ['epic', 9],
    ];
    await start(comments({ post: Post }, { createForeignKeyConstraints: false }), ...stored);
    const db = await migrate(database, comments({ post: Post }, { ...KEEP, onDelete: 'CASCADE' }));
    expect(await check(db.dataSource)).toEqual(SOUND);
    await comment(db, 'epic', 1);
    await db.sql(`DELETE FROM "post"`);
    expect(await pairs(db)).toEqual([...stored.slice(1), ['epic', 1]]);
  });

  it.each([true, false])('switch it on, and off only without such rows, with nullable: %s', async (nullable) => {
    const [refusing, keeping] = [{}, KEEP].map((options) => comments({ post: Post }, { ...options, nullable }));
    await fails(comment(await start(refusing, ['post', 1]), 'epic', 1));
    const db = await migrate(database, keeping);
    await comment(db, 'commit', null);
    await refused(refusing, /constraint|null|unknown type|both a type/i);
    await fails(run(db, db.down), /has rows with an unknown type/);
    await db.sql(`DELETE FROM "comment" WHERE "subjectType" = 'commit'`);
    const back = await migrate(database, refusing);
    await fails(comment(back, 'epic', 1));
    expect(await pairs(back)).toEqual([['post', 1]]);
  });

  it('declare a type that was unknown, once its rows have their targets', async () => {
    const old = await start(comments({ post: Post }, KEEP), ['photo', 1], ['photo', 9], ['photo', null]);
    const next = comments({ post: Post, photo: Photo }, KEEP);
    expect(await brokenRows(await database.open(next, { synchronize: false }))).toEqual([
      'Comment half-pair: 3',
      'Comment missing-target: 2',
    ]);
    for (const id of [3, 2]) {
      await refused(next, /constraint|existing Photo|both a type/i);
      await old.sql(`DELETE FROM "comment" WHERE "id" = ${id}`);
    }
    const db = await migrate(database, next);
    await fails(comment(db, 'photo', 9));
    expect(await pairs(db)).toEqual([['photo', 1]]);
  });

  it('remove a target and keep its rows', async () => {
    await start(comments({ post: Post, photo: Photo }), ['post', 1], ['photo', 1]);
    const db = await migrate(database, comments({ post: Post }, KEEP));
    await db.sql(`DELETE FROM "photo"`);
    expect(await pairs(db)).toEqual([
      ['post', 1],
      ['photo', 1],
    ]);
    expect(await check(db.dataSource)).toEqual(SOUND);
  });

  it('give no row to a target that it did not point at', async () => {
    await start(comments({ post: Post }, KEEP), ['post', 1], ['article', 1]);
    await refused(comments({ post: Photo }, KEEP), /still has rows that point at "post"/);
    await refused(comments({ article: Post }, KEEP), /has rows of the undeclared type "article"/);
    await refused(comments({ post: Post }, { layout: 'arc' }), /an unknown type/);
    const db = await migrate(database, comments({ entry: Post }, KEEP));
    await comment(db, 'post', 2);
    await fails(run(db, db.down), /has rows of the undeclared type "post"/);
    expect(await pairs(db)).toEqual([
      ['entry', 1],
      ['article', 1],
      ['post', 2],
    ]);
  });

  it('start from an association without a target', async () => {
    const open = (options) => [
      Post,
      entity('comment', { subjectId: Column('int', { nullable: true }), subject: Polymorphic(options) }),
    ];
    await database.open(open({}));
    const entities = open(KEEP);
    const db = await migrate(database, entities);
    await db.manager.save(entities[1], { subjectType: 'post', subjectId: 1 });
    expect(await db.manager.find<any>(entities[1], { relations: { subject: true } })).toMatchObject([
      { subjectType: 'post', subject: null },
    ]);
    await fails(run(db, db.down), /has rows with an unknown type/);
  });

  on('postgres').it('leave a guard that a trigger fills empty for such a row', async () => {
    await start(comments({ post: Post }, KEEP), ['post', 1], ['epic', 1], ['commit', null]);
    const db = await migrate(database, comments({ post: Post }, { ...KEEP, guards: 'trigger' }));
    await db.sql(`INSERT INTO "comment" ("subjectType", "subjectId", "subjectPostId") VALUES ('epic', 2, 2)`);
    expect(await rows(db, `SELECT "subjectPostId" FROM "comment" ORDER BY "id"`)).toEqual([
      [1],
      [null],
      [null],
      [null],
    ]);
    expect(await check(db.dataSource)).toEqual(SOUND);
  });

  it('keep the names that they generate', async () => {
    const db = await database.open(comments({ post: Post }, KEEP), { synchronize: false });
    const names = new Set((await plan(db)).up.join().match(/comment_subject_(pair|type)\w*/g));
    expect([...names]).toEqual([
      per({
        postgres: 'comment_subject_pair_64070419',
        mysql: 'comment_subject_pair_f43d2d01',
        sqlite: 'comment_subject_pair_e1e3fec8',
      }),
    ]);
  });
});

describe("the schema under unknownTypes: 'keep'", () => {
  it('counts and clears only the rows of a declared type, and is drawn as optional', async () => {
    const Counted = entity('post', { total: Column('int', { default: 0 }) });
    const entities = comments({ post: Counted }, { ...KEEP, counter: 'total', onDelete: 'SET NULL' });
    const db = await start(entities, ['post', 1], ['post', 1], ['epic', 1], ['epic', 2], ['commit', null]);
    await db.sql(`UPDATE "comment" SET "subjectType" = 'epic' WHERE "id" = 2`);
    await db.sql(`UPDATE "comment" SET "subjectType" = 'post' WHERE "id" = 4`);
    expect(await rows(db, `SELECT "total" FROM "post" ORDER BY "id"`)).toEqual([[1], [1]]);
    await db.sql(`DELETE FROM "post" WHERE "id" = 1`);
    expect(await pairs(db)).toEqual([
      [null, null],
      ['epic', 1],
      ['epic', 1],
      ['post', 2],
      ['commit', null],
    ]);
    expect(await check(db.dataSource)).toEqual(SOUND);

    const drawn = async (options) =>
      diagram(
        (await database.open(comments({ post: Post }, { nullable: false, ...options }), { synchronize: false }))
          .dataSource,
      );
    expect(await drawn({})).toMatch(/--\|\| .*subject \(post\)/);
    expect(await drawn(KEEP)).toMatch(/--o\| .*subject \(post\)/);
  });

  const ENUM = { type: dialect === 'sqlite' ? 'simple-enum' : 'enum', enum: ['post', 'article', 'epic', 'commit'] };
  it.each([
    ['varchar', {}],
    ['enum', ENUM],
  ])('tells undeclared types in a column of %s apart in rules', async (_, type) => {
    const subject = () => Polymorphic(() => ({ post: Post }), { ...KEEP, aliases: { article: 'post' } });
    const Comment = entity(
      'comment',
      {
        subjectType: text(type),
        subject: subject(),
        otherType: text(type),
        other: subject(),
        slug: text(),
        pinned: Column('boolean', { default: false }),
      },
      {},
      SameParent(['subject', 'other']),
      UniqueAcross(['subject', 'slug']),
      OnePer(['subject'], { property: 'pinned', value: true }),
    );
    const db = await database.open([Post, Comment]);
    await db.sql(`INSERT INTO "post" ("id") VALUES (1)`);
    const add = (columns: string, ...values: string[]) =>
      db.sql(`INSERT INTO "comment" ("subjectType", "subjectId", ${columns}) VALUES (${values.join('), (')})`);

    const other = `"otherType", "otherId"`;
    await add(
      other,
      `'epic', 1, 'epic', 1`,
      `'commit', NULL, 'commit', NULL`,
      `'epic', 1, NULL, NULL`,
      `'post', 1, 'article', 1`,
    );
    for (const values of [
      `'epic', 1, 'post', 1`,
      `'epic', 1, 'commit', 1`,
      `'epic', 1, 'epic', 2`,
      `'commit', NULL, 'post', 1`,
    ])
      await fails(add(other, values));
    for (const [column, value] of [
      [`"slug"`, `'a'`],
      [`"pinned"`, 'TRUE'],
    ]) {
      await add(column, `'post', 1, ${value}`, `'epic', 1, ${value}`, `'commit', 1, ${value}`);
      await fails(add(column, `'epic', 1, ${value}`), /unique|duplicate/i);
    }
    expect(await check(db.dataSource)).toEqual(SOUND);
    const found = await db.manager.find<any>(Comment, {
      where: { slug: 'a' },
      relations: { subject: true },
      order: { id: 'ASC' },
    });
    expect(found.map((each) => each.subject && each.subject.id)).toEqual([1, null, null]);
  });

  it('requires of a single-table child the type, but no id', async () => {
    const Event = entity(
      'event',
      {},
      {},
      TableInheritance({ column: { name: 'kind', type: 'varchar' } }),
      VariantChecks(),
    );
    @ChildEntity('mention')
    class Mention extends Event {
      @Polymorphic(() => ({ post: Post }), { ...KEEP, nullable: false }) subject: any;
    }
    const db = await database.open([Post, Event, Mention]);
    const add = (type) => db.sql(`INSERT INTO "event" ("kind", "subjectType") VALUES ('mention', $1)`, [type]);
    await add('commit');
    await fails(add('post'));
    await fails(add(null));
  });
});

describe('the option unknownTypes', () => {
  const declare = (options, properties = {}) =>
    database.open(comments({ post: Post }, options, properties), { synchronize: false });

  it('is named by the error for a type that is not declared', async () => {
    const entities = comments({ post: Post }, { createForeignKeyConstraints: false });
    const db = await start(entities, ['commit', null]);
    await expect(db.manager.find<any>(entities.at(-1), { relations: { subject: true } })).rejects.toThrow(
      "add unknownTypes: 'keep'",
    );
  });

  it('is refused on an arc, and with another value', async () => {
    await expect(declare({ ...KEEP, layout: 'arc' })).rejects.toThrow('Remove "unknownTypes"');
    await expect(declare({ unknownTypes: 'ignore' })).rejects.toThrow(DeclarationError);
  });

  on('postgres').it('is refused over a type column that reads a declared value as another text', async () => {
    for (const subjectType of [text({ type: 'citext' }), text({ type: 'char', length: 10 })])
      await expect(declare(KEEP, { subjectType })).rejects.toThrow('cannot tell undeclared types from declared ones');
    await declare(KEEP, { subjectType: text({ type: 'char', length: 4 }) });
  });
});
