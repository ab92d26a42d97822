import { Column, DeleteDateColumn, JoinColumn, ManyToOne, PrimaryColumn } from 'typeorm';
import { byType, countRelated, Polymorphic, preload, scoped } from 'typeorm-polytype';
import { entity } from '../schema/support';
import { createDatabase, type Database, dialect, on, type Opened, per, useEntities } from '../support/database';
import { type Proxy, startProxy } from '../support/proxy';
import { Author, feed, Note, page, Pin, seedFeed, targets, TITLES, titlesOf, Vehicle } from './feed';

let [database, db, proxy]: [Database?, Opened?, Proxy?] = [];
beforeAll(async () => {
  database = await createDatabase();
  proxy = dialect === 'sqlite' ? undefined : await startProxy(database.connection.url);
  db = await database.open(feed, proxy && { url: proxy.url, poolSize: 1 });
  await seedFeed(db);
});
afterAll(async () => {
  await database.drop();
  await proxy?.close();
});

const load = (entities, relations, options?): Promise<any> =>
  (preload as any)(db.manager, entities, relations, options);
const pins = (relations = {}): Promise<any[]> => db.manager.find<any>(Pin, { relations, order: { id: 'ASC' } });
const reading = (table: string, statements) => statements.filter(({ sql }) => new RegExp(`FROM .${table}. `).test(sql));

on('postgres', 'mysql').describe('round trips, with a pool of one', () => {
  /** Only PostgreSQL takes several statements at once. */
  async function expectTrips<T>(trips: number, statements: number, work: () => Promise<T>): Promise<T> {
    const counted = await proxy.count(() => db.record(work));
    expect({ trips: counted.trips, statements: counted.result.statements.length }).toEqual({
      trips: per({ postgres: trips, mysql: statements, sqlite: 0 }),
      statements,
    });
    return counted.result.result;
  }

  it('owners with targets of ten types', async () => {
    expect(titlesOf(await expectTrips(2, 11, () => page(db.manager)))).toEqual(TITLES);
  });

  it('the same with their authors', async () => {
    const notes = await expectTrips(3, 12, () => page(db.manager, { subject: { author: true } }));
    expect(notes.map(({ subject }) => subject.author.name)).toEqual(TITLES.map((_, at) => (at < 10 ? 'ANN' : 'BOB')));
  });

  it('six subtypes through their base', async () => {
    const vehicles = await expectTrips(2, 7, () => db.manager.find<any>(Vehicle, { order: { id: 'ASC' }, take: 20 }));
    expect(vehicles.map((each) => [each.constructor.name, each.parts])).toEqual(
      TITLES.map((_, at) => [`Model${at % 6}`, [at + 1]]),
    );
  });

  it('inside a transaction, whose own changes the load sees', async () => {
    const runner = db.dataSource.createQueryRunner();
    await runner.startTransaction();
    try {
      await runner.manager.update(targets[9], 2, { title: 'changed' });
      expect(titlesOf(await expectTrips(2, 11, () => page(runner.manager)))).toEqual(TITLES.with(19, 'changed'));
    } finally {
      await runner.rollbackTransaction();
      await runner.release();
    }
  });

  it('sibling properties in a preload, each to its own depth', async () => {
    const notes = await page(db.manager, {});
    await expectTrips(2, 13, () => load(notes, { subject: { author: true }, writer: { team: true }, editor: true }));
    expect(notes[11]).toMatchObject({ subject: { author: { id: 2 } }, writer: { team: { id: 1 } }, editor: { id: 2 } });
  });

  it('eager properties', async () => {
    const [, pin] = await expectTrips(2, 5, () => pins());
    expect(pin).toMatchObject({ shown: { title: 'first of 1' }, beside: { title: 'first of 3' } });
  });

  it('the subtypes that sibling properties reach', async () => {
    const all = await pins();
    await expectTrips(2, 4, () => load(all, { bought: true, sold: true }));
    expect(all.map(({ bought, sold }) => [...bought.parts, ...sold.parts])).toEqual([
      [1, 1],
      [2, 3],
    ]);
  });

  it('lazy properties of different names, read in one tick', async () => {
    const all = await pins();
    const read = await expectTrips(1, 4, () => Promise.all(all.flatMap((pin) => [pin.next, pin.last])));
    expect(read.map(({ title }) => title)).toEqual(['first of 4', 'first of 6', 'first of 5', 'first of 7']);
  });

  it('a count over parents of ten types', async () => {
    const items = (await page(db.manager)).map(({ subject }) => subject);
    const counts = await expectTrips(1, 1, () => countRelated<any, any>(db.manager, items, 'notes'));
    expect([...counts.values()]).toEqual(TITLES.map(() => 1));
  });

  on('postgres').it('a save reads the stored members of all changed collections together', async () => {
    const tripsSaved = async (count: number) => {
      const items = (await page(db.manager)).slice(0, count).map(({ subject }) => subject);
      await load(items, { notes: true });
      for (const item of items) item.notes = [...item.notes];
      const { result, trips } = await proxy.count(() => db.record(() => db.manager.save(items)));
      expect(reading('note', result.statements)).toHaveLength(count);
      return result.statements.length - trips;
    };
    expect([await tripsSaved(1), await tripsSaved(4)]).toEqual([0, 3]);
  });
});

describe('statements that read one table on one level', () => {
  it('merge, and still give each class and each property entities of its own', async () => {
    const { result: notes, statements } = await db.record(() => page(db.manager, { subject: { author: true } }));
    expect(reading('author', statements)).toHaveLength(1);
    const [one, other] = notes.map(({ subject }) => subject.author);
    expect(one).toEqual(other);
    expect(one).not.toBe(other);
    one.settings.tags.push('changed');
    expect(other.settings).toEqual({ tags: ['a'] });

    const siblings = await db.record(() => load(notes, { writer: true, editor: true }));
    expect(siblings.statements).toHaveLength(1);
    expect(notes[0].writer).toBe(notes[1].writer);
    expect(notes[0].writer).toEqual(notes[0].editor);
    expect(notes[0].writer).not.toBe(notes[0].editor);
  });

  it('share no value between two entities of one subtype row', async () => {
    const [{ bought, sold }] = await pins({ bought: true, sold: true });
    bought.parts.push('changed');
    expect(sold.parts).toEqual([1]);
  });

  it('keep apart what is loaded below them', async () => {
    const subject = (byType as any)([targets[0], { author: { team: true } }], [targets[1], { author: true }]);
    const { result: notes, statements } = await db.record(() => page(db.manager, { subject }));
    expect(reading('author', statements)).toHaveLength(1);
    expect(notes.slice(0, 2).map(({ subject }) => subject.author.team?.id)).toEqual([1, undefined]);
  });

  it.each([
    ['equal scopes', { where: { id: 2 } }, { where: { id: 2 } }, 1, [null, 'BOB']],
    ['scopes with other values', { where: { id: 1 } }, { where: { id: 2 } }, 2, ['ANN', 'BOB']],
    ['scopes with other values, swapped', { where: { id: 2 } }, { where: { id: 1 } }, 2, [null, null]],
    ['other columns', { select: { id: true } }, { select: { name: true } }, 2, [undefined, 'BOB']],
  ])('under %s', async (_, writer: any, editor: any, count, names) => {
    const [, note] = await page(db.manager, {});
    const { statements } = await db.record(() => load(note, { writer: scoped(writer), editor: scoped(editor) }));
    expect(statements).toHaveLength(count);
    expect([note.writer, note.editor].map((author) => author && author.name)).toEqual(names);
  });

  it('need no statement for a foreign key that is null, and join the parent for one that was not selected', async () => {
    const chosen = await page(db.manager, {
      subject: scoped<any>({ select: { title: true }, relations: { author: true } }),
    });
    expect(chosen.map(({ subject }) => subject.author.id)).toEqual(TITLES.map((_, at) => (at < 10 ? 1 : 2)));

    await db.sql(`UPDATE "item0" SET "authorId" = NULL WHERE "id" = 1`);
    const [note] = await page(db.manager, {});
    const { statements } = await db.record(() => load(note, { subject: { author: true } }));
    await db.sql(`UPDATE "item0" SET "authorId" = 1 WHERE "id" = 1`);
    expect([note.subject.author, statements.length]).toEqual([null, 1]);
  });
});

it('loads a property once on an entity that two parts of a request reach, and descends for both', async () => {
  const item = await db.manager.findOneBy<any>(targets[0], { id: 1 });
  const pin = Object.assign(new Pin(), { id: 1, shown: item, beside: item });
  const request = { shown: { notes: { writer: true } }, beside: { notes: { editor: true } } };
  const { statements } = await db.record(() => load(pin, request));
  expect(reading('note', statements)).toHaveLength(1);
  expect(item.notes).toEqual([expect.objectContaining({ writer: expect.any(Author), editor: expect.any(Author) })]);
  expect(item.notes[0]).toBeInstanceOf(Note);
});

it('rejects only the lazy property that cannot be loaded, of those read in one tick', async () => {
  const [pin] = await pins();
  pin.nextType = 'Gone';
  const [next, last] = await Promise.allSettled([pin.next, pin.last]);
  expect(next).toMatchObject({ reason: { name: 'UnknownTypeError' } });
  expect(last).toMatchObject({ value: { title: 'first of 6' } });
});

describe('a foreign key that is no property', () => {
  const Shelf = entity('shelf', {
    id: undefined,
    aisle: PrimaryColumn('int'),
    bay: PrimaryColumn('int'),
    code: Column('int', { unique: true }),
    deletedAt: DeleteDateColumn(),
  });
  const joined = (columns) => (holder, name) =>
    [ManyToOne(() => Shelf), JoinColumn(columns)].forEach((each) => each(holder, name));
  const goods = ['book', 'disc'].map((table) =>
    entity(table, {
      home: joined([
        { name: 'b', referencedColumnName: 'bay' },
        { name: 'a', referencedColumnName: 'aisle' },
      ]),
      spare: joined({ name: 'c', referencedColumnName: 'code' }),
    }),
  );
  const Sale = entity('sale', { item: Polymorphic(() => goods) });
  const shop = useEntities([Shelf, ...goods, Sale]);

  it('may be composite, point at a unique column, be partly null, or lead to a soft-deleted row', async () => {
    await shop.sql(`INSERT INTO "shelf" VALUES (1, 2, 2, NULL), (2, 1, 1, NULL), (3, 3, 3, '2026-01-01 00:00:00')`);
    await shop.sql(`INSERT INTO "book" ("id", "a", "b", "c") VALUES (1, 1, 2, 1), (2, 1, NULL, 3)`);
    await shop.sql(`INSERT INTO "disc" ("id", "a", "b", "c") VALUES (1, 2, 1, 2), (2, 3, 3, NULL)`);
    await shop.sql(
      `INSERT INTO "sale" ("itemType", "itemId") VALUES ('Book', 1), ('Book', 2), ('Disc', 1), ('Disc', 2)`,
    );
    const codes = async (withDeleted: boolean) => {
      const options = { relations: { item: { home: true, spare: true } }, order: { id: 'ASC' }, withDeleted } as any;
      const { result, statements } = await shop.record(() => shop.manager.find<any>(Sale, options));
      expect(reading('shelf', statements)).toHaveLength(2);
      return result.flatMap(({ item }) => [item.home, item.spare]).map((shelf) => shelf && shelf.code);
    };
    expect(await codes(false)).toEqual([2, 1, null, null, 1, 2, null, null]);
    expect(await codes(true)).toEqual([2, 1, null, 3, 1, 2, 3, null]);
  });
});
