import { ChildEntity, Column, DeleteDateColumn, Entity, Index, ManyToOne } from 'typeorm';
import { PrimaryColumn, PrimaryGeneratedColumn, TableInheritance } from 'typeorm';
import { DeclarationError, Polymorphic, PolymorphicOne, PolymorphicThrough } from 'typeorm-polytype';
import { byIndex, byKey, dialect, native, on, per, useEmptyDatabase } from '../support/database';
import { comment, comments, entity, migrate, pairs, Photo, Post, rows, seedTargets, snapshot } from './support';
import { text, twoTransactions, UUID, Video } from './support';

const database = useEmptyDatabase();
const both = { post: Post, photo: Photo };

async function open(entities) {
  const db = await migrate(database, entities);
  await seedTargets(db);
  return db;
}

describe('a type and an id', () => {
  it('refuses a missing target, an unknown type and half a pair', async () => {
    const db = await open(comments(both));
    await db.sql(`DELETE FROM "photo" WHERE "id" = 2`);
    await comment(db, 'post', 2);
    await comment(db, null, null);
    await expect(comment(db, 'photo', 2)).rejects.toThrow(byKey(/subjectPhotoId_fk/));
    for (const type of ['video', 'POST', 'post ', '__proto__']) {
      await expect(comment(db, type, 1)).rejects.toThrow(/subject_type/);
    }
    await expect(comment(db, 'post', null)).rejects.toThrow(/subject_pair/);
    await expect(comment(db, null, 1)).rejects.toThrow(/subject_pair/);
    await expect(db.sql(`DELETE FROM "post" WHERE "id" = 2`)).rejects.toThrow(byKey(/subjectPostId_fk/));
  });

  on('postgres').it('has these names', async () => {
    const lines = await snapshot(await open(comments(both, { onDelete: 'SET NULL', guards: 'generated' })));
    const names = lines.map((line) => /^(?:constraint|function|CREATE INDEX|column comment) "?(\w+)/.exec(line)?.[1]);
    expect(names.filter((name) => name && !name.startsWith('PK_'))).toEqual([
      'comment_subjectPhotoId_idx_aa71b3f2',
      'comment_subjectPostId_idx_da89ba43',
      'id',
      'subjectId',
      'subjectPhotoId',
      'subjectPostId',
      'subjectType',
      'comment_subjectPhotoId_fk_9014d498',
      'comment_subjectPostId_fk_cdcfc49c',
      'comment_subject_pair_9105bf11',
      'comment_subject_type_d6d4648e',
      '0_photo_clear_subjectPhotoId_50a198e1',
      '0_post_clear_subjectPostId_e366470e',
      'photo_keep_subjectPhotoId_ca9e2118',
      'post_keep_subjectPostId_9ce0c029',
    ]);
  });

  it('keeps long names apart and within 63 bytes', async () => {
    const long = 'ü'.repeat(28);
    const Owner = entity(long, { [`${long}a`]: Polymorphic(() => both), [`${long}b`]: Polymorphic(() => both) });
    const db = await open([Post, Photo, Video, Owner]);
    expect((await snapshot(db)).filter((line) => line.includes('FOREIGN KEY'))).toHaveLength(4);
  });

  it.each([
    `it's`,
    'App\\Models\\',
    'Admin::Post',
    'a?',
    '$1 $$',
    'a "b" `${c}`',
    'Ünï 日本',
    'two\nlines  -- x',
    ':name',
  ])('takes the type value %j', async (value) => {
    const db = await open(comments({ [value]: Post, photo: Photo }, { onDelete: 'CASCADE' }));
    await comment(db, value, 1);
    await comment(db, 'photo', 1);
    await expect(comment(db, value, 3)).rejects.toThrow(byKey(/_fk/));
    await db.sql(`DELETE FROM "post"`);
    expect(await pairs(db)).toEqual([['photo', 1]]);
  });

  it('enforces an alias like its main value', async () => {
    const db = await open(comments(both, { aliases: { 'App\\Post': 'post' } }));
    await comment(db, 'App\\Post', 1);
    await expect(comment(db, 'App\\Post', 3)).rejects.toThrow(byKey(/subjectPostId_fk/));
  });

  it('refuses an id that is no value of the key', async () => {
    const Page = entity('page', { id: PrimaryColumn({ type: 'varchar', length: 3 }) });
    const db = await open(comments({ post: Post, video: Video, page: Page }));
    await db.sql(`INSERT INTO "page" VALUES ('abc')`);
    const good = [
      ['post', '1'],
      ['video', UUID],
      ['page', 'abc'],
    ];
    for (const [type, id] of good) await comment(db, type, id);
    for (const id of ['x', '01', ' 1', '', '4294967297', '9'.repeat(30), UUID]) {
      await expect(comment(db, 'post', id)).rejects.toThrow(
        // Every integer column of SQLite has 64 bits.
        id === '4294967297' ? byKey(/subjectPostId_fits/) : /subjectPostId_fits/,
      );
    }
    await expect(comment(db, 'video', '1')).rejects.toThrow(byKey(/subjectVideoId_(fits|fk)/));
    await expect(comment(db, 'page', 'abc ')).rejects.toThrow(byKey(/subjectPageId_fits/));
    await expect(comment(db, 'page', 'abcd')).rejects.toThrow(
      per({ postgres: /too long/, mysql: /_fits/, sqlite: /FOREIGN KEY/ }),
    );
    expect(await pairs(db)).toEqual(good);
  });

  it('refuses a bigint id for an int key', async () => {
    const Big = entity('big', { id: PrimaryColumn('bigint') });
    const db = await open(
      comments(
        new Map([
          [-1, Post],
          [2, Big],
        ]),
      ),
    );
    await db.sql(`INSERT INTO "big" VALUES (9007199254740993)`);
    await comment(db, 2, '9007199254740993');
    await expect(comment(db, -1, '4294967297')).rejects.toThrow(byKey(/_fits/));
  });

  it('requires the association where its declared columns are nullable', async () => {
    const columns = { subjectType: text(), subjectId: Column({ type: 'int', nullable: true }) };
    await expect(comment(await open(comments(both, { nullable: false }, columns)), null, null)).rejects.toThrow(
      /subject_required/,
    );
  });

  it('gives an unenforced association one index, unless the entity has it', async () => {
    const db = await open(comments(both, { createForeignKeyConstraints: false }));
    await comment(db, 'gone', 9);
    expect(db.up.filter((sql) => /^(CREATE INDEX|ALTER)/.test(sql))).toEqual([
      expect.stringContaining(native('("subjectType", "subjectId")')),
    ]);
    const subject = Polymorphic(() => both, { createForeignKeyConstraints: false });
    const indexed = await migrate(database, [
      Post,
      Photo,
      entity('comment', { subject }, {}, Index(['subject', 'id'])),
    ]);
    expect((await snapshot(indexed)).filter((line) => /^(CREATE INDEX|\w+ KEY)/.test(line))).toEqual([
      expect.stringContaining('IDX_'),
    ]);
  });

  on('postgres', 'sqlite').it('defers its foreign keys', async () => {
    const db = await open(comments(both, { deferrable: 'INITIALLY DEFERRED' }));
    await db.dataSource.transaction(async ({ queryRunner }) => {
      await comment(db, 'post', 3, queryRunner);
      await db.sql(`INSERT INTO "post" VALUES (3)`, [], queryRunner);
    });
    expect(await pairs(db)).toEqual([['post', 3]]);
  });
});

on('postgres', 'mysql').describe('a delete that meets an insert', () => {
  it.each([
    ['CASCADE', [['photo', 1]]],
    [
      'SET NULL',
      [
        ['photo', 1],
        [null, null],
      ],
    ],
    [
      'RESTRICT',
      [
        ['photo', 1],
        ['post', 1],
      ],
    ],
  ])('waits for it, then does %s', async (onDelete, left) => {
    const db = await open(comments(both, { onDelete }));
    await comment(db, 'photo', 1);
    const { first, second, blocked } = await twoTransactions(db);
    await comment(db, 'post', 1, first);
    const refused = second.query(`DELETE FROM "post" WHERE "id" = 1`).then(
      () => false,
      () => true,
    );
    await blocked();
    await first.commitTransaction();
    expect(await refused).toBe(onDelete === 'RESTRICT');
    await second.commitTransaction();
    expect(await pairs(db)).toEqual(left);
  });

  it.each(['CASCADE', 'SET NULL'])('makes the later insert fail under %s', async (onDelete) => {
    const db = await open(comments(both, { onDelete }));
    const { first, second, blocked } = await twoTransactions(db);
    await first.query(`DELETE FROM "post" WHERE "id" = 1`);
    const insert = comment(db, 'post', 1, second).catch((error) => error.code);
    await blocked();
    await first.commitTransaction();
    expect(await insert).toBe(dialect === 'mysql' ? 'ER_NO_REFERENCED_ROW_2' : '23503');
  });
});

describe('SET NULL', () => {
  on('postgres', 'sqlite').it('clears rows that point at their own table, when several go at once', async () => {
    const Comment = entity('comment', { subject: Polymorphic(() => ({ comment: Comment }), { onDelete: 'SET NULL' }) });
    const db = await migrate(database, [Comment]);
    for (const id of [1, 1, 2]) await comment(db, 'comment', id);
    await db.sql(`DELETE FROM "comment" WHERE "id" < 3`);
    expect(await pairs(db)).toEqual([[null, null]]);
  });

  it('is refused where the target gets no DDL', async () => {
    const entities = comments({ post: entity('post', {}, { synchronize: false }) }, { onDelete: 'SET NULL' });
    await expect(database.open(entities)).rejects.toThrow(DeclarationError);
  });
});

describe('an arc', () => {
  const Seat = entity('seat', { id: undefined, row: PrimaryColumn('int'), place: PrimaryColumn('int') });
  const insert = (db, ...values) =>
    db.sql(`INSERT INTO "comment" ("subjectPostId", "subjectSeatRow", "subjectSeatPlace") VALUES ($1, $2, $3)`, values);

  it('holds exactly one whole key', async () => {
    const db = await open(comments({ post: Post, seat: Seat }, { layout: 'arc', nullable: false }));
    await db.sql(`INSERT INTO "seat" VALUES (1, 1)`);
    await insert(db, 1, null, null);
    await insert(db, null, 1, 1);
    await expect(insert(db, 1, 1, 1)).rejects.toThrow(/subject_arc/);
    await expect(insert(db, 1, 1, null)).rejects.toThrow(/subject_seat_key/);
    await expect(insert(db, null, null, null)).rejects.toThrow(/subject_required/);
    await expect(insert(db, null, 1, 2)).rejects.toThrow(byKey(/_fk/));
  });

  it('follows a key and clears itself', async () => {
    const db = await open(
      comments({ post: Post, seat: Seat }, { layout: 'arc', onUpdate: 'CASCADE', onDelete: 'SET NULL' }),
    );
    await db.sql(`INSERT INTO "seat" VALUES (1, 1)`);
    await insert(db, 1, null, null);
    await insert(db, null, 1, 1);
    await db.sql(`UPDATE "post" SET "id" = 7 WHERE "id" = 1`);
    await db.sql(`DELETE FROM "seat"`);
    expect(
      await rows(db, `SELECT "subjectPostId", "subjectSeatRow", "subjectSeatPlace" FROM "comment" ORDER BY "id"`),
    ).toEqual([
      [7, null, null],
      [null, null, null],
    ]);
  });
});

describe('unique links', () => {
  const uniqueIndexesIn = (statements) => statements.join().match(/(CREATE|ADD) UNIQUE/g) ?? [];

  it.each([true, false])(
    'allow one live owner for a @PolymorphicOne (enforced: %s)',
    async (createForeignKeyConstraints) => {
      const post = entity('post', { pinned: PolymorphicOne(() => entities.at(-1), 'subject') });
      const photo = entity('photo', {
        latest: PolymorphicOne(() => entities.at(-1), 'subject', { order: { id: 'DESC' } }),
      });
      const options = { aliases: { Post: 'post' }, createForeignKeyConstraints };
      const entities = comments({ post, photo }, options, { deletedAt: DeleteDateColumn() });
      const db = await open(entities);
      for (const type of ['post', 'photo', 'photo']) await comment(db, type, 1);
      await expect(comment(db, 'Post', 1)).rejects.toThrow(byIndex(/_one_/));
      await db.sql(`UPDATE "comment" SET "deletedAt" = CURRENT_TIMESTAMP`);
      await comment(db, 'post', 1);
    },
  );

  it.each([
    ['a pair', {}, `"subjectType", "subjectId"`, [`'post', 1`, `'photo', 1`], `'post', 1`, 1],
    ['an alias', { aliases: { P: 'post' } }, `"subjectType", "subjectId"`, [`'post', 1`, `'photo', 1`], `'P', 1`, 2],
    ['an arc', { layout: 'arc' }, `"subjectPostId", "subjectPhotoId"`, ['1, NULL', 'NULL, 1'], 'NULL, 1', 2],
  ])('store a link once, over %s', async (_, options, columns, links, repeat, count) => {
    const post = entity('post', { tags: PolymorphicThrough(() => Tagging, 'subject', 'tag') });
    const Tag = entity('tag', { subjects: PolymorphicThrough(() => Tagging, 'tag', 'subject') });
    const Tagging = entity('tagging', {
      subject: Polymorphic(() => ({ post, photo: Photo }), options),
      tag: ManyToOne(() => Tag),
    });
    const db = await open([post, Photo, Video, Tag, Tagging]);
    await db.sql(`INSERT INTO "tag" VALUES (1)`);
    const link = (values) => db.sql(`INSERT INTO "tagging" ("tagId", ${columns}) VALUES (1, ${values})`);
    for (const values of links) await link(values);
    await expect(link(repeat)).rejects.toThrow(byIndex(/_one_/));
    expect(uniqueIndexesIn(db.up)).toHaveLength(count);
  });

  it('add nothing to a junction whose key is the link', async () => {
    const Tag = entity('tag', { subjects: PolymorphicThrough(() => Tagging, 'tag', 'subject') });
    const key = {
      id: undefined,
      subjectType: PrimaryColumn('varchar'),
      subjectId: PrimaryColumn('int'),
      tagId: PrimaryColumn('int'),
    };
    const Tagging = entity('tagging', { ...key, subject: Polymorphic(() => both), tag: ManyToOne(() => Tag) });
    const { up } = await migrate(database, [Post, Photo, Tag, Tagging]);
    expect(uniqueIndexesIn(up)).toEqual([]);
  });
});

describe('single-table children', () => {
  @Entity()
  @TableInheritance({ column: { type: 'varchar', name: 'kind' } })
  class Item {
    @PrimaryGeneratedColumn() id: number;
  }
  @ChildEntity('plain')
  class Plain extends Item {}
  @ChildEntity('note')
  class Note extends Item {
    @Polymorphic(() => ({ post: Post, plain: Plain }), { nullable: false }) subject: Post | Plain;
  }
  @ChildEntity('memo')
  class Memo extends Note {}

  it('require an association for their own rows, and are targets without their siblings', async () => {
    const db = await open([Post, Photo, Video, Memo, Note, Plain, Item]);
    const insert = (...values) =>
      db.sql(`INSERT INTO "item" ("kind", "subjectType", "subjectId") VALUES ($1, $2, $3)`, values);
    await insert('plain', null, null);
    await insert('note', 'plain', 1);
    await expect(insert('memo', null, null)).rejects.toThrow(/subject_required/);
    await expect(insert('note', 'plain', 2)).rejects.toThrow(byKey(/_fk/));
    await expect(db.sql(`UPDATE "item" SET "kind" = 'x' WHERE "id" = 1`)).rejects.toThrow(byKey(/_fk/));
    expect((await migrate(database, [Item, Plain, Note, Memo, Post])).up).toEqual([]);
  });
});
