import { Column, Entity, IsNull, ManyToOne, MoreThan, Not, PrimaryGeneratedColumn } from 'typeorm';
import { check, countRelated, diagram, OfType, Polymorphic, PolymorphicAs, PolymorphicMany } from 'typeorm-polytype';
import { PolymorphicOne, PolymorphicThrough, preload, resolveTarget, SameParent, TargetOf } from 'typeorm-polytype';
import { UndeclaredTargetError, UnknownTypeError, UntypedTargetError } from 'typeorm-polytype';
import { SOUND } from '../cli/support';
import { migrate, plan, rows, run } from '../schema/support';
import { useEmptyDatabase, useEntities } from '../support/database';

function modules(layout) {
  @Entity('attachment')
  class Attachment {
    @PrimaryGeneratedColumn() id: number;
    @Column({ type: 'varchar', default: '' }) name: string;
    @Polymorphic({ layout, onDelete: 'CASCADE' }) record: object;
  }

  @Entity('tag')
  class Tag {
    @PrimaryGeneratedColumn() id: number;
    @PolymorphicThrough(() => Tagging, 'tag', 'taggable') items: object[];
  }

  @Entity('tagging')
  class Tagging {
    @PrimaryGeneratedColumn() id: number;
    @ManyToOne(() => Tag, { nullable: false }) tag: Tag;
    @Polymorphic({ layout, nullable: false }) taggable: object;
  }

  @Entity('invoice')
  @TargetOf(() => Attachment, 'record', 'invoice')
  @TargetOf(() => Tagging, (tagging) => tagging.taggable, 'invoice')
  class Invoice {
    @PrimaryGeneratedColumn() id: number;
    @Column({ type: 'varchar', default: '' }) title: string;
    @PolymorphicMany(() => Attachment, 'record', { cascade: true }) attachments: Attachment[];
    @PolymorphicThrough(() => Tagging, 'taggable', 'tag') tags: Tag[];
  }

  @Entity('ticket')
  @TargetOf(() => Attachment, 'record')
  class Ticket {
    @PrimaryGeneratedColumn() id: number;
    @PolymorphicOne(() => Attachment, 'record') scan: Attachment;
  }

  @Entity('memo')
  class Memo {
    @PrimaryGeneratedColumn() id: number;
  }

  return { Attachment, Tag, Tagging, Invoice, Ticket, Memo };
}

describe.each(['type-id', 'arc'])('an open set of targets in the %s layout', (layout) => {
  const all = modules(layout);
  const { Attachment, Tag, Tagging, Invoice, Ticket, Memo } = all;
  const bare = [Attachment, Tag, Tagging, Memo];
  const insert = (type, id) =>
    layout === 'arc'
      ? `INSERT INTO "attachment" ("record${type[0].toUpperCase()}${type.slice(1)}Id") VALUES (${id})`
      : `INSERT INTO "attachment" ("recordType", "recordId") VALUES ('${type}', ${id})`;

  describe('with targets', () => {
    const db = useEntities(Object.values(all));
    const ids = (found) => found.map(({ id }) => id).sort();
    let ticket;
    beforeEach(async () => {
      const { manager } = db;
      const tag = await manager.save(new Tag());
      await manager.save(manager.create(Invoice, { title: 'March', attachments: [{ name: 'bill' }], tags: [tag] }));
      ticket = await manager.save(new Ticket());
      await manager.save(manager.create(Attachment, { name: 'scan', record: ticket }));
    });

    it('loads and joins from both ends', async () => {
      const { manager } = db;
      const joined = manager.createQueryBuilder(Attachment, 'a').leftJoinAndSelect('a.record', 'r').orderBy('a.id');
      const found = await manager.find(Attachment, { relations: { record: true }, order: { id: 'ASC' } });
      for (const each of [found, await joined.getMany()]) {
        expect(each.map(({ record }: any) => [record.constructor, record.id])).toEqual([
          [Invoice, 1],
          [Ticket, 1],
        ]);
      }
      const [loaded] = await manager.find(Invoice, { relations: { attachments: true, tags: { items: true } } });
      expect(ids(loaded.attachments)).toEqual([1]);
      expect(loaded.tags[0].items).toEqual([expect.any(Invoice)]);
      expect((await manager.find(Ticket, { relations: { scan: true } }))[0].scan.name).toBe('scan');
    });

    it('filters by an instance and by a type', async () => {
      expect(ids(await db.manager.findBy(Attachment, { record: ticket }))).toEqual([2]);
      expect(ids(await db.manager.findBy(Attachment, { record: OfType(Invoice, { title: 'March' }) }))).toEqual([1]);
      expect(resolveTarget(db.dataSource, Attachment, 'record', 'Ticket')).toBe(Ticket);
    });

    it('is enforced against raw SQL, checked and drawn', async () => {
      await expect(db.sql(insert('invoice', 2))).rejects.toThrow(/foreign key/i);
      await db.sql(`DELETE FROM "ticket"`);
      expect(await rows(db, `SELECT "name" FROM "attachment"`)).toEqual([['bill']]);
      expect(await check(db.dataSource)).toMatchObject(SOUND);
      expect((await diagram(db.dataSource)).match(/record \(\w+\)/g).sort()).toEqual([
        'record (Ticket)',
        'record (invoice)',
      ]);
    });

    it('refuses another class with the line to paste', async () => {
      const record = await db.manager.save(new Memo());
      const saving = db.manager.save(Object.assign(new Attachment(), { record }));
      await expect(saving).rejects.toThrow(UndeclaredTargetError);
      await expect(saving).rejects.toThrow(`\n  @TargetOf(() => Attachment, 'record', 'memo')`);
      expect(await db.manager.count(Attachment)).toBe(2);
    });
  });

  describe('before any target', () => {
    const db = useEntities(bare);

    it('stores and loads owners that point at nothing', async () => {
      const { manager } = db;
      const saved = await manager.save(manager.create(Attachment, { name: 'loose', record: null }));
      await manager.insert(Attachment, { name: 'other', record: null });
      await manager.update(Attachment, { record: IsNull(), id: 2 }, { name: 'second', record: null });
      await manager.save(Object.assign(saved, { name: 'first' }));
      const expected = [
        { name: 'first', record: null },
        { name: 'second', record: null },
      ];
      const builder = () => manager.createQueryBuilder(Attachment, 'a').orderBy('a.id');
      for (const relationLoadStrategy of ['join', 'query'] as const) {
        const options = { relations: { record: true }, order: { id: 'ASC' as const }, relationLoadStrategy };
        expect(await manager.find(Attachment, options)).toMatchObject(expected);
      }
      expect(await preload(manager, await builder().getMany(), { record: true })).toMatchObject(expected);
      expect(await builder().leftJoinAndSelect('a.record', 'r').getMany()).toMatchObject(expected);
      expect(await builder().innerJoinAndSelect('a.record', 'r').getMany()).toEqual([]);
      expect(await manager.countBy(Attachment, { record: IsNull() })).toBe(2);
      expect(await manager.countBy(Attachment, { record: Not(IsNull()) })).toBe(0);
      await expect(manager.findBy(Attachment, { record: { title: 'A' } })).rejects.toThrow(
        /without targets has no column/,
      );
      await expect(manager.find(Attachment, { relations: { record: { tags: true } } })).rejects.toThrow(
        /without targets has no relation/,
      );
      expect(await check(db.dataSource)).toMatchObject(SOUND);
      expect(await diagram(db.dataSource)).toContain('Attachment');
      const before = await manager.find(Attachment, { order: { id: 'ASC' } });
      expect(await manager.update(Attachment, before[0].id, { record: null })).toMatchObject({ affected: 1 });
      expect(await manager.find(Attachment, { order: { id: 'ASC' } })).toEqual(before);
      await manager.remove(saved);
      expect(await manager.count(Attachment)).toBe(1);
    });

    it('has empty collections over its junction', async () => {
      const { manager } = db;
      const tag = await manager.save(manager.create(Tag, { items: [] }));
      await manager.save(Object.assign(tag, { items: [] }));
      expect(await manager.find(Tag, { relations: { items: true } })).toEqual([{ id: 1, items: [] }]);
      const joined = await manager.createQueryBuilder(Tag, 't').leftJoinAndSelect('t.items', 'i').getMany();
      expect(joined).toEqual([{ id: 1, items: [] }]);
      expect((await countRelated(manager, [tag], 'items')).get(tag)).toBe(0);
      expect(await manager.countBy(Tag, { items: MoreThan(0) })).toBe(0);
      expect(await manager.countBy(Tag, { items: IsNull() })).toBe(1);
      tag.items = [await manager.save(new Memo())];
      await expect(manager.save(tag)).rejects.toThrow(/Tag.items cannot hold a Memo: it has no targets/);
    });

    it('refuses a write that points anywhere', async () => {
      const { manager } = db;
      const save = (record) => manager.save(Object.assign(new Attachment(), { record }));
      await expect(save(await manager.save(new Memo()))).rejects.toThrow(/it has no targets[^]*@TargetOf/);
      await expect(save({ id: 1 })).rejects.toThrow(UntypedTargetError);
      await expect(save({ id: 1 })).rejects.toThrow(/it has no targets/);
      expect(() => resolveTarget(db.dataSource, Attachment, 'record', 'invoice')).toThrow(UnknownTypeError);
      await expect(db.sql(insert('invoice', 1))).rejects.toThrow(layout === 'arc' ? /column/ : /constraint/i);
      await manager.save(new Tag());
      await expect(db.sql(`INSERT INTO "tagging" ("tagId") VALUES (1)`)).rejects.toThrow(/constraint|null|default/i);
      expect(await manager.count(Attachment)).toBe(0);
    });
  });

  describe('in migrations', () => {
    const database = useEmptyDatabase();

    it('gains its first target and a second, and keeps one that rows point at', async () => {
      const empty = await database.open(bare);
      await empty.sql(`INSERT INTO "attachment" ("name") VALUES ('loose')`);
      const one = await migrate(database, [...bare, Invoice]);
      await one.sql(`INSERT INTO "invoice" ("id") VALUES (1); ${insert('invoice', 1)}`);
      const two = await database.open(Object.values(all));
      await two.sql(`INSERT INTO "ticket" ("id") VALUES (1); ${insert('Ticket', 1)}`);
      await expect(database.open([...bare, Invoice])).rejects.toThrow(/still has rows that point at "Ticket"/);
      expect(await two.manager.count(Attachment)).toBe(3);
      await two.sql(`DELETE FROM "ticket"; DELETE FROM "invoice"`);
      await run(empty, (await plan(empty)).up);
      expect((await plan(empty)).up).toEqual([]);
      expect(await empty.manager.find(Attachment, { relations: { record: true } })).toMatchObject([
        { name: 'loose', record: null },
      ]);
    });

    it('has the SQL of a written list, whatever the order of entities and imports', async () => {
      const build = (order, written?) => {
        @Entity('note')
        class Note {
          @PrimaryGeneratedColumn() id: number;
          @Polymorphic(written && (() => ({ a: A, b: B })), { layout }) on: object;
        }
        @Entity('a')
        class A {
          @PrimaryGeneratedColumn() id: number;
        }
        @Entity('b')
        class B {
          @PrimaryGeneratedColumn() id: number;
        }
        if (!written) for (const each of order([A, B])) TargetOf(() => Note, 'on', each.name.toLowerCase())(each);
        return order([Note, A, B]);
      };
      const sqlOf = async (entities) => (await plan(await database.open(entities, { synchronize: false }))).up;
      const written = await sqlOf(build((list) => list, true));
      expect(written.join()).toContain('onBId');
      expect(await sqlOf(build((list) => list))).toEqual(written);
      expect(await sqlOf(build((list) => list.toReversed()))).toEqual(written);
    });
  });
});

describe('a rule and a narrowed property over an open set', () => {
  @Entity('thread')
  class Thread {
    @PrimaryGeneratedColumn() id: number;
    @Polymorphic() on: object;
  }

  @Entity('reply')
  @SameParent(['on', 'parent.on'])
  class Reply {
    @PrimaryGeneratedColumn() id: number;
    @Polymorphic() on: object;
    @ManyToOne(() => Thread) parent: Thread;
  }

  @Entity('vote')
  class Vote {
    @PrimaryGeneratedColumn() id: number;
    @Polymorphic() on: object;
    @PolymorphicAs(() => Song, 'on') song: object;
  }

  @Entity('song')
  @TargetOf(() => Reply, 'on', 1)
  @TargetOf(() => Thread, 'on', 1)
  @TargetOf(() => Vote, 'on')
  class Song {
    @PrimaryGeneratedColumn() id: number;
  }

  @Entity('clip')
  @TargetOf(() => Reply, 'on', 2)
  @TargetOf(() => Thread, 'on', 2)
  @TargetOf(() => Vote, 'on')
  class Clip {
    @PrimaryGeneratedColumn() id: number;
  }

  const database = useEmptyDatabase();

  it('start without targets, and hold once there are some', async () => {
    await (await database.open([Thread, Reply])).sql(`INSERT INTO "reply" ("id") VALUES (100)`);
    const { manager } = await database.open([Thread, Reply, Vote, Song, Clip]);
    const [song, clip] = await manager.save([new Song(), new Clip()]);
    const parent = await manager.save(manager.create(Thread, { on: song }));
    expect(parent).toMatchObject({ onType: 1, onId: 1 });
    await manager.save(manager.create(Reply, { on: song, parent }));
    await expect(manager.save(manager.create(Reply, { on: clip, parent }))).rejects.toThrow(/constraint|same/i);
    await manager.save([song, clip].map((on) => manager.create(Vote, { on })));
    const votes = await manager.find(Vote, { relations: { song: true }, order: { id: 'ASC' } });
    expect(votes.map((vote) => vote.song)).toEqual([song, null]);
  });
});
