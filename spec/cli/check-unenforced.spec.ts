import { ChildEntity, Column, DeleteDateColumn, Entity, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';
import { TableInheritance, Unique, ViewColumn, ViewEntity } from 'typeorm';
import {
  check,
  Polymorphic,
  SchemaChangeError,
  PolymorphicOne,
  PolymorphicThrough,
  SubtypeOf,
  Supertype,
} from 'typeorm-polytype';
import { reportAsText } from '../../lib/cli/format-report';
import { comment, entity, plan, rows, snapshot } from '../schema/support';
import { native, type Opened, per, useEmptyDatabase } from '../support/database';
import { AS_IT_IS, brokenRows, SOUND } from './support';

const database = useEmptyDatabase();
const FOREIGN = { synchronize: false };
const KEPT = { counter: 'total', touch: 'seenAt' };

const target = (table, properties = {}) =>
  entity(table, {
    total: Column({ type: 'int', default: 0 }),
    seenAt: Column({ type: Date, nullable: true }),
    ...properties,
  });

function blog(options, owner = {}, properties = () => ({})) {
  const targets = { post: target('post'), photo: target('photo') };
  const subject = Polymorphic(() => targets, options);
  return [targets.post, targets.photo, entity('comment', { ...properties(), subject }, owner)];
}

const seed = (db: Opened) =>
  db.sql(`INSERT INTO "post" ("id") VALUES (1), (2); INSERT INTO "photo" ("id") VALUES (1), (2)`);

/** The objects that no migration would create. */
async function idle({ dataSource }: Opened) {
  const { findings } = await check(dataSource);
  return findings.flatMap((each) => (each.kind === 'object' && each.remedy ? [`${each.entity} ${each.name}`] : []));
}

async function warned({ dataSource }: Opened) {
  return ((await check(dataSource)).warnings ?? []).map((each) => `${each.entity} ${each.rule}`);
}

describe.each(['type-id', 'arc'])('an unsynchronized owner in the %s layout', (layout) => {
  const point = (db: Opened, type, id) =>
    layout === 'arc'
      ? db.sql(`INSERT INTO "comment" ("subject${type === 'post' ? 'Post' : 'Photo'}Id") VALUES (${id})`)
      : comment(db, type, id);
  const bare = { layout, createForeignKeyConstraints: false };

  it('has its counter and touch reported before it has a row', async () => {
    await database.open(blog(bare));
    const db = await database.open(blog({ layout, ...KEPT }, FOREIGN));
    expect(await idle(db)).toEqual(['Comment counter', 'Comment touch']);
    expect((await check(db.dataSource)).sound).toBe(false);
  });

  it('has the targets found that it has not counted or touched', async () => {
    const deletedAt = () => ({ deletedAt: DeleteDateColumn() });
    await seed(await database.open(blog(bare, {}, deletedAt)));
    const db = await database.open(blog({ layout, ...KEPT }, FOREIGN, deletedAt));
    await point(db, 'post', 1);
    await point(db, 'photo', 2);
    await point(db, 'photo', 2);
    const untouched = ['Photo touch: 2', 'Post touch: 1'];
    expect(await brokenRows(db)).toEqual(['Photo counter: 2', 'Post counter: 1', ...untouched].sort());
    await db.sql(`UPDATE "post" SET "total" = 1 WHERE "id" = 1; UPDATE "photo" SET "total" = 1 WHERE "id" = 2;
      UPDATE "comment" SET "deletedAt" = CURRENT_TIMESTAMP WHERE "id" = 3`);
    expect(await brokenRows(db)).toEqual(untouched);
  });

  it.each(['CASCADE', 'SET NULL', 'RESTRICT'])(
    'is sound with %s if another data source has migrated it',
    async (onDelete) => {
      const options = { layout, onDelete, ...KEPT };
      await seed(await database.open(blog(options)));
      const db = await database.open(blog(options, FOREIGN), AS_IT_IS);
      await point(db, 'post', 1);
      expect(await rows(db, `SELECT "total" FROM "post" ORDER BY "id"`)).toEqual([[1], [0]]);
      expect(await check(db.dataSource)).toMatchObject(SOUND);
    },
  );

  it('is reported for the options that the other data source lacks', async () => {
    await database.open(blog({ layout, counter: 'total' }));
    expect(await idle(await database.open(blog({ layout, ...KEPT }, FOREIGN), AS_IT_IS))).toEqual(['Comment touch']);
  });

  it('stays sound without such options, and is warned of', async () => {
    await database.open(blog(bare));
    const db = await database.open(blog({ layout }, FOREIGN));
    expect(await check(db.dataSource)).toMatchObject(SOUND);
    expect(await warned(db)).toEqual(['Comment missing-target']);
  });
});

it('sums a counter over synchronized and unsynchronized owners, whose ids may be text', async () => {
  const model = (options, owner) => {
    const [Post, Photo, Comment] = blog({ counter: 'total' });
    const subject = Polymorphic(() => ({ post: Post, photo: Photo }), options);
    return [Post, Photo, Comment, entity('vote', { subjectId: Column('varchar'), subject }, owner)];
  };
  await seed(await database.open(model({ createForeignKeyConstraints: false }, {})));
  const db = await database.open(model({ counter: 'total' }, FOREIGN));
  await comment(db, 'post', 1);
  await comment(db, 'photo', 1);
  await db.sql(`INSERT INTO "vote" ("subjectType", "subjectId") VALUES ('post', '1')`);
  expect(await brokenRows(db)).toEqual(['Post counter: 1']);
  await db.sql(`UPDATE "post" SET "total" = 2 WHERE "id" = 1`);
  expect(await brokenRows(db)).toEqual([]);
});

describe.each(['CASCADE', 'SET NULL', 'RESTRICT'])('onDelete: %s', (onDelete) => {
  it('is reported without constraints', async () => {
    const db = await database.open(blog({ onDelete, createForeignKeyConstraints: false }));
    expect(await idle(db)).toEqual(['Comment onDelete']);
  });

  it('is reported on an unsynchronized owner whose keys do something else', async () => {
    await database.open(blog({}));
    expect(await idle(await database.open(blog({ onDelete }, FOREIGN), AS_IT_IS))).toEqual(['Comment onDelete']);
  });

  it('is warned of on an arc, whose keys may be made by hand', async () => {
    const db = await database.open(blog({ onDelete, layout: 'arc', createForeignKeyConstraints: false }));
    expect([await idle(db), await warned(db)]).toEqual([[], ['Comment missing-target']]);
  });
});

it('has nothing to say of an association that only opts out of constraints', async () => {
  const db = await database.open(blog({ createForeignKeyConstraints: false }));
  expect(await check(db.dataSource)).toEqual(SOUND);
});

it('prints the remedy in place of the advice to migrate, after the warnings', async () => {
  await database.open(blog({ createForeignKeyConstraints: false }));
  const db = await database.open(blog({ counter: 'total' }, FOREIGN));
  expect(reportAsText(await check(db.dataSource)).split('\n')).toEqual([
    'Warning: Comment.subject: No foreign key is created, since Comment has synchronize: false.',
    '',
    'Comment.subject: The option "counter" has no effect, since Comment has synchronize: false.',
    '  Remove synchronize: false and generate a migration, or remove "counter".',
    '',
    '1 finding.',
  ]);
});

it('warns that one owner and one link are not enforced in an unsynchronized table', async () => {
  const model = (owner) => {
    const Tag = entity('tag');
    const Post = entity('post', {
      tagging: PolymorphicOne(() => Tagging, 'subject' as never),
      tags: PolymorphicThrough(() => Tagging, 'subject' as never, 'tag' as never),
    });
    const subject = Polymorphic(() => ({ post: Post }), { createForeignKeyConstraints: false });
    const Tagging = entity('tagging', { subject, tag: ManyToOne(() => Tag) }, owner);
    return [Tag, Post, Tagging];
  };
  expect(await warned(await database.open(model({})))).toEqual([]);
  const db = await database.open(model(FOREIGN), AS_IT_IS);
  expect((await warned(db)).sort()).toEqual(['Tagging one-owner', 'Tagging repeated-link']);
});

it('reports the counter of a view, and warns of its one owner', async () => {
  const Post = target('post', { latest: PolymorphicOne(() => Latest, 'subject' as never) });
  @ViewEntity('latest', { expression: native(`SELECT "id", 'post' AS "subjectType", "id" AS "subjectId" FROM "post"`) })
  class Latest {
    @ViewColumn() id: number;
    @Polymorphic(() => ({ post: Post }), { counter: 'total' }) subject: object;
  }
  const db = await database.open([Post, Latest]);
  expect([await idle(db), await warned(db)]).toEqual([['Latest counter'], ['Latest one-owner']]);
});

it.each([
  [{}, {}, false],
  [{}, FOREIGN, true],
  [{ layout: 'arc', onUpdate: 'CASCADE' }, {}, true],
  [{ layout: 'arc', onDelete: 'SET NULL' }, {}, per({ postgres: false, mysql: true, sqlite: false })],
])(
  'warns of a key to a single-table child exactly if it takes a sibling: %j, %j',
  async (options: any, root, takes) => {
    const model = (entityOptions) => {
      @Entity('page', entityOptions)
      @TableInheritance({ column: { type: 'varchar', name: 'kind' } })
      class Page {
        @PrimaryGeneratedColumn() id: number;
      }
      @ChildEntity('post')
      class Post extends Page {}
      @ChildEntity('photo')
      class Photo extends Page {}
      return [Page, Post, Photo];
    };
    await database.open(model({}));
    const pages = model(root);
    const db = await database.open([
      ...pages,
      entity('comment', { subject: Polymorphic(() => ({ post: pages[1] }), options) }),
    ]);
    await db.sql(`INSERT INTO "page" ("id", "kind") VALUES (1, 'photo')`);
    const insert = options.layout
      ? db.sql(`INSERT INTO "comment" ("subjectPostId") VALUES (1)`)
      : comment(db, 'post', 1);
    expect((await Promise.allSettled([insert]))[0].status).toBe(takes ? 'fulfilled' : 'rejected');
    expect(await warned(db)).toEqual(takes ? ['Comment missing-target'] : []);
    expect(await brokenRows(db)).toEqual(takes ? ['Comment missing-target: 1'] : []);
  },
);

it('warns exactly if the action of a relation touches nothing', async () => {
  const Author = entity('author');
  const author = () => ({ author: ManyToOne(() => Author, { onDelete: 'SET NULL' }) });
  const db = await database.open([Author, ...blog({ touch: 'seenAt' }, {}, author)]);
  await seed(db);
  await db.sql(`INSERT INTO "author" ("id") VALUES (1);
    INSERT INTO "comment" ("subjectType", "subjectId", "authorId") VALUES ('post', 1, 1);
    UPDATE "post" SET "seenAt" = NULL; DELETE FROM "author"`);
  const touched = await rows(db, `SELECT "id" FROM "post" WHERE "seenAt" IS NOT NULL`);
  const seen = [[[1]], []];
  expect([touched, await warned(db)]).toEqual(
    per<unknown>({ postgres: seen, sqlite: seen, mysql: [[], ['Comment touch']] }),
  );
});

describe('a hierarchy', () => {
  function vehicles({ base = {}, own = {}, supertype = {}, subtype = {}, options = {}, several = false }) {
    const [Post, Photo] = [target('post'), target('photo')];
    @Entity('vehicle', base)
    @Supertype(supertype)
    class Vehicle {
      @PrimaryGeneratedColumn() id: number;
      @Column('int') wheels: number;
      @DeleteDateColumn() deletedAt: Date;
    }
    @Entity('car', own)
    @SubtypeOf(() => Vehicle, 'car', subtype)
    @Unique(['wheels'])
    class Car extends Vehicle {
      @Polymorphic(() => ({ post: Post, ...(several && { photo: Photo }) }), options) subject: object;
    }
    return [Post, Photo, Vehicle, Car];
  }
  const arc = { layout: 'arc' };
  const loose = { createForeignKeyConstraints: false };

  it('is not warned of if it opts out of constraints', async () => {
    expect(await check((await database.open(vehicles({ supertype: loose }))).dataSource)).toEqual(SOUND);
  });

  it('is reported for the triggers that its unsynchronized base would need', async () => {
    await database.open(vehicles({ supertype: loose, options: arc }));
    const db = await database.open(vehicles({ base: FOREIGN, options: { ...arc, ...KEPT } }));
    expect(await idle(db)).toEqual([
      expect.stringMatching(/^Car vehicle_subjectPostId_count_soft_delete_/),
      expect.stringMatching(/^Car vehicle_subject_touch_/),
    ]);
    expect(await warned(db)).toEqual(['Car unique', 'Vehicle missing-supertype']);
  });

  it('is not reported for those that another data source has made', async () => {
    await database.open(vehicles({ supertype: loose, options: { ...arc, ...KEPT } }));
    expect(
      await idle(await database.open(vehicles({ base: FOREIGN, options: { ...arc, ...KEPT } }), AS_IT_IS)),
    ).toEqual([]);
  });

  it('is reported for the view of an unsynchronized subtype, until someone creates it', async () => {
    await database.open(vehicles({ supertype: loose }));
    const db = await database.open(vehicles({ own: FOREIGN, subtype: { view: 'cars' } }), AS_IT_IS);
    expect(await idle(db)).toEqual(['Car cars']);
    await db.sql(`CREATE VIEW "cars" AS SELECT "id" FROM "car"`);
    expect(await idle(db)).toEqual([]);
  });

  it('gets no foreign keys that ignore the type, where its unsynchronized base leaves it without guards', async () => {
    await database.open(vehicles({ supertype: loose, options: loose, several: true }));
    const db = await database.open(
      vehicles({ base: FOREIGN, options: { onDelete: 'CASCADE' }, several: true }),
      AS_IT_IS,
    );
    const before = await snapshot(db);
    await expect(db.dataSource.synchronize()).rejects.toThrow(SchemaChangeError);
    await expect(plan(db)).rejects.toThrow(/Car\.subject.*Vehicle has synchronize: false.*layout: 'arc'/s);
    expect(await snapshot(db)).toEqual(before);
    expect(await idle(db)).toEqual(['Car createForeignKeyConstraints']);
  });

  it('gets no such foreign key for one target either, where undeclared types are kept', async () => {
    await database.open(vehicles({ supertype: loose, options: loose }));
    const options = { onDelete: 'CASCADE', unknownTypes: 'keep' };
    const db = await database.open(vehicles({ base: FOREIGN, options }), AS_IT_IS);
    await expect(plan(db)).rejects.toThrow(/Car\.subject.*ignore the type.*Synchronize Vehicle, or add/s);
  });

  it.each([
    ['CASCADE', []],
    ['SET NULL', ['Car createForeignKeyConstraints']],
  ])('needs no guard for one target, unless it is to be cleared: %s', async (onDelete, expected) => {
    await database.open(vehicles({ supertype: loose, options: loose }));
    expect(await idle(await database.open(vehicles({ base: FOREIGN, options: { onDelete } })))).toEqual(expected);
  });

  it('reads no guard column of an unsynchronized subtype', async () => {
    await seed(await database.open(vehicles({ supertype: loose, options: loose, several: true })));
    const entities = vehicles({ own: FOREIGN, several: true });
    const [Post, Photo, , Car] = entities;
    const { manager } = await database.open(entities, AS_IT_IS);
    const [post, photo] = [await manager.findOneBy(Post, { id: 1 }), await manager.findOneBy(Photo, { id: 1 })];
    await manager.save(Car, [
      { wheels: 3, subject: photo },
      { wheels: 4, subject: post },
    ]);
    expect(await manager.findBy(Car, { subject: post })).toMatchObject([{ wheels: 4 }]);
  });
});
