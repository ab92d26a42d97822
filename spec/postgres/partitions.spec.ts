import { Column, Entity, PrimaryColumn } from 'typeorm';
import { check, countRelated, explainViolation, OfType, Polymorphic, PolymorphicMany } from 'typeorm-polytype';
import { migrate, plan, rows } from '../schema/support';
import { on, type Opened, useEmptyDatabase } from '../support/database';
import { serverVersion } from './own-servers';

// Older versions refuse onDelete on a partitioned target: see partitioned-targets.spec.ts.
const withOnDelete = serverVersion() >= 15 ? it : it.skip;

function declare(options) {
  @Entity()
  class Post {
    @PrimaryColumn() id: number;
    @Column({ default: 0 }) total: number;
    @PolymorphicMany(() => Note, 'subject', { cascade: true }) notes: any[];
  }

  @Entity()
  class Photo {
    @PrimaryColumn() id: number;
    @Column({ default: 0 }) total: number;
  }

  @Entity()
  class Note {
    @PrimaryColumn() id: number;
    @Polymorphic(() => ({ post: Post, photo: Photo }), { counter: 'total', ...options }) subject: Post | Photo;
  }

  return { Post, Photo, Note };
}

on('postgres').describe.each(['type-id', 'arc'])('a partitioned owner and target in the %s layout', (layout) => {
  const database = useEmptyDatabase();
  const pair = (type: string, id: number) =>
    layout === 'arc'
      ? `("id", "subject${type === 'post' ? 'Post' : 'Photo'}Id") VALUES ($1, ${id})`
      : `("id", "subjectType", "subjectId") VALUES ($1, '${type}', ${id})`;
  const totals = async (db: Opened) =>
    (await rows(db, `(SELECT total FROM post ORDER BY id) UNION ALL (SELECT total FROM photo ORDER BY id)`)).flat();

  /** Post 1 and 11, and Photo 1. Ids below 10 are in one partition, and those below 20 in another. */
  async function open(options = {}) {
    const { sql } = await database.open([]);
    for (const table of ['post', 'note']) {
      await sql(`CREATE TABLE ${table} (id int PRIMARY KEY) PARTITION BY RANGE (id);
        CREATE TABLE ${table}_low PARTITION OF ${table} FOR VALUES FROM (0) TO (10);
        CREATE TABLE ${table}_high PARTITION OF ${table} FOR VALUES FROM (10) TO (20)`);
    }
    const classes = declare({ layout, ...options });
    const db = await migrate(database, Object.values(classes));
    await db.sql(`INSERT INTO post (id) VALUES (1), (11); INSERT INTO photo (id) VALUES (1)`);
    const note = (table: string, id: number, type: string, target: number) =>
      db.sql(`INSERT INTO ${table} ${pair(type, target)}`, [id]);
    const explained = (write: Promise<unknown>) =>
      write.then(
        () => 'accepted',
        (error) => {
          const violation = explainViolation(db.dataSource, error);
          return violation ? `${violation.entity}.${violation.properties} ${violation.kind}` : error.message;
        },
      );
    return { db, note, explained, ...classes };
  }

  withOnDelete('are saved, loaded, joined, filtered and counted across partitions', async () => {
    const { db, Post, Photo, Note } = await open({ onDelete: 'CASCADE' });
    const { manager } = db;
    const [photo, far] = [manager.create(Photo, { id: 1 }), manager.create(Post, { id: 11 })];
    const post = await manager.save(manager.create(Post, { id: 2, notes: [{ id: 1 }, { id: 11 }] }));
    await manager.save(
      manager.create(Note, [
        { id: 2, subject: photo },
        { id: 12, subject: photo },
      ]),
    );
    await manager.update(Note, 12, { subject: far });

    const shown = (notes) => notes.map(({ id, subject }) => `${id} ${subject.constructor.name} ${subject.id}`);
    const all = ['1 Post 2', '2 Photo 1', '11 Post 2', '12 Post 11'];
    const options = { relations: { subject: true }, order: { id: 'ASC' } } as const;
    expect(shown(await manager.find(Note, options))).toEqual(all);
    const joined = manager.createQueryBuilder(Note, 'n').leftJoinAndSelect('n.subject', 's').orderBy('n.id');
    expect(shown(await joined.getMany())).toEqual(all);
    expect(await manager.countBy(Note, { subject: OfType(Post) })).toBe(3);
    expect([...(await countRelated(manager, [post, far], 'notes')).values()]).toEqual([2, 1]);
    expect(await totals(db)).toEqual([0, 2, 1, 1]);

    await manager.delete(Post, 2);
    expect(shown(await manager.find(Note, options))).toEqual(['2 Photo 1', '12 Post 11']);
    expect((await check(db.dataSource)).findings).toEqual([]);
  });

  it('explain what a partition refuses', async () => {
    const { db, note, explained } = await open({ nullable: false });
    await note('note', 1, 'post', 11);
    const broken =
      layout === 'arc'
        ? { '"subjectPhotoId" = 1': 'several-targets', '"subjectPostId" = NULL': 'required' }
        : { [`"subjectType" = 'video'`]: 'unknown-type' };
    const kindsBySql = {
      ...Object.fromEntries(Object.entries(broken).map(([set, kind]) => [`UPDATE note SET ${set}`, kind])),
      'DELETE FROM post': 'still-referenced',
      'DELETE FROM post_high': 'still-referenced',
      'UPDATE post SET id = 12 WHERE id = 11': 'still-referenced',
    };
    const found = {};
    for (const sql of Object.keys(kindsBySql)) found[sql] = await explained(db.sql(sql));
    expect(found).toEqual(
      Object.fromEntries(Object.entries(kindsBySql).map(([sql, kind]) => [sql, `Note.subject ${kind}`])),
    );
    for (const table of ['note', 'note_high']) {
      expect(await explained(note(table, 12, 'post', 2))).toBe('Note.subject missing-target');
      expect(await explained(note(table, 12, 'photo', 11))).toBe('Note.subject missing-target');
    }
  });

  withOnDelete('hold in partitions that are added later, which leave nothing to migrate', async () => {
    const { db, note, explained } = await open({ onDelete: 'SET NULL' });
    for (const table of ['post', 'note']) await db.sql(`CREATE TABLE ${table}_new PARTITION OF ${table} DEFAULT`);
    await db.sql(`INSERT INTO post (id) VALUES (21)`);
    await note('note_new', 21, 'post', 21);
    await note('note_new', 22, 'photo', 1);
    expect(await explained(note('note_new', 23, 'post', 22))).toBe('Note.subject missing-target');
    expect(await totals(db)).toEqual([0, 0, 1, 1]);
    await expect(db.sql(`ALTER TABLE post DETACH PARTITION post_new`)).rejects.toThrow(/foreign key/);
    await db.sql(`DELETE FROM post_new`);
    expect((await db.sql(`SELECT * FROM note WHERE id = 21`))[0].subjectPostId).toBeNull();
    expect((await plan(db)).up).toEqual([]);
    expect((await check(db.dataSource)).findings).toEqual([]);
  });

  it('keep the count when an owner moves to another partition', async () => {
    const { db, note } = await open();
    await note('note', 1, 'post', 1);
    await db.sql(`UPDATE note SET id = 11`);
    expect(await totals(db)).toEqual([1, 0, 0]);
  });

  // The trigger that stands in for SET NULL takes such a move for a delete: see docs/scaling.md.
  withOnDelete.each(layout === 'arc' ? ['CASCADE', 'SET NULL'] : ['CASCADE'])(
    'lose no owner to %s when a target moves to another partition',
    async (onDelete) => {
      const { db, note, explained } = await open({ onDelete });
      await note('note', 1, 'post', 1);
      expect(await explained(db.sql(`UPDATE post SET id = 12 WHERE id = 1`))).toBe('Note.subject still-referenced');
      expect(await totals(db)).toEqual([1, 0, 0]);
    },
  );
});
