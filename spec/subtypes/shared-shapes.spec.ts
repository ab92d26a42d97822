import { Brackets, Column, Entity, In, IsNull, ManyToOne, MoreThan, Not, PrimaryColumn } from 'typeorm';
import { InvalidArgumentError, Polymorphic, SubtypeOf, Supertype, TargetOf } from 'typeorm-polytype';
import { UnknownRelationError, UntypedTargetError } from 'typeorm-polytype';
import { createDatabase, type Database, native, type Opened, per } from '../support/database';

const unenforced = { createForeignKeyConstraints: false };
const SHAPES = {
  'own key columns': {},
  'a composite key': {},
  'no discriminator': { discriminator: false, ...unenforced },
  'a nullable discriminator': { discriminator: 'kind', ...unenforced },
  'overlapping roles': { overlapping: true },
};

function define(shape: string) {
  const composite = shape === 'a composite key';
  const region = composite ? PrimaryColumn('int') : Column('int');
  const kind = shape === 'a nullable discriminator' ? Column('varchar', { nullable: true }) : () => {};
  const roles = shape === 'overlapping roles';
  const subtype = (parent, value: string, key: string) =>
    SubtypeOf(parent, roles ? undefined : value, { keyColumn: composite ? { id: key } : key });

  @Entity()
  class Chef {
    @PrimaryColumn('int') id;
    @Column('varchar') name;
  }

  @Entity()
  @Supertype(SHAPES[shape])
  class Place {
    @region region;
    @PrimaryColumn('int') id;
    @Column('varchar') name;
    @kind kind;
  }

  @Entity()
  @subtype(() => Place, 'diner', 'place_ptr_id')
  class Diner extends Place {
    @Column('int') seats;
    @ManyToOne(() => Chef) chef;
  }

  @Entity()
  @subtype(() => (roles ? Place : Diner), 'pizzeria', 'diner_ptr_id')
  class Pizzeria extends (roles ? Place : Diner) {
    @Column('int') ovens;
  }

  @Entity()
  @subtype(() => Place, 'bar', 'bar_id')
  class Bar extends Place {
    @Column('int') taps;
  }

  @Entity()
  class Event {
    @region region;
    @PrimaryColumn('int') id;
    @Column('varchar') name;
    @Column('int') seats;
  }

  @Entity()
  class Review {
    @PrimaryColumn('int') id;
    @Column('varchar', { default: '' }) body;
    @Polymorphic(() => ({ place: Place, event: Event }), composite ? { layout: 'arc' } : { unknownTypes: 'keep' })
    subject;
  }

  return { Chef, Place, Diner, Pizzeria, Bar, Event, Review };
}

const ids = (rows) => rows.map(({ id }) => id);
const sorted = (rows) => ids(rows).sort();

async function rolledBack(db: Opened, work) {
  const runner = db.dataSource.createQueryRunner();
  await runner.startTransaction();
  try {
    await work(runner.manager);
  } finally {
    await runner.rollbackTransaction();
    await runner.release();
  }
}

describe.each(Object.keys(SHAPES))('shared columns over a hierarchy with %s', (shape) => {
  const classes = define(shape);
  const { Chef, Place, Diner, Pizzeria, Bar, Event, Review } = classes;
  const [roles, composite] = [shape === 'overlapping roles', shape === 'a composite key'];
  let database: Database;
  let db: Opened;
  const places = () => db.manager.getRepository<any>(Place);
  const reviews = () => db.manager.getRepository<any>(Review);

  /** Reviews 1 to 5 are of the place with their id, 6 and 7 of events 1 and 2, and 8 of nothing that is declared. */
  beforeAll(async () => {
    database = await createDatabase();
    db = await database.open(Object.values(classes));
    const save = (type, row) => db.manager.save(Object.assign(new type(), row));
    const chef = await save(Chef, { id: 1, name: 'Ann' });
    const subjects = [
      await save(Place, { region: 1, id: 1, name: 'Park' }),
      await save(Diner, { region: 1, id: 2, name: 'Ritz', seats: 40, chef }),
      await save(Pizzeria, { region: 1, id: 3, name: 'Roma', seats: 20, ovens: 2 }),
      await save(Bar, { region: 1, id: 4, name: 'Tap', taps: 9 }),
      await save(Diner, { region: 2, id: 5, name: 'Cafe', seats: 10 }),
      await save(Event, { region: 1, id: 1, name: 'Fair', seats: 30 }),
      await save(Event, { region: 1, id: 2, name: 'Roma', seats: 5 }),
      null,
    ];
    for (const [at, subject] of subjects.entries()) await save(Review, { id: at + 1, subject });
    if (roles) await db.sql(`INSERT INTO "diner" ("place_ptr_id", "seats") VALUES (3, 20)`);
    if (!composite) await db.sql(`UPDATE "review" SET "subjectType" = 'commit', "subjectId" = 2 WHERE "id" = 8`);
    if (shape !== 'a nullable discriminator') return;
    // The row in the table of diners does not count.
    await db.sql(`UPDATE "place" SET "kind" = NULL WHERE "id" = 1`);
    await db.sql(`INSERT INTO "diner" ("place_ptr_id", "seats") VALUES (1, 40)`);
  });
  afterAll(() => database.drop());

  /** Finds, updates and deletes by the same criteria. */
  async function expectRows(type, where: () => object, column: string, expected: number[]) {
    expect(sorted(await db.manager.findBy(type, where()))).toEqual(expected);
    await rolledBack(db, async (manager) => {
      const all = sorted(await manager.find(type));
      await manager.update(type, where(), { [column]: 'hit' });
      expect(sorted(await manager.findBy(type, { [column]: 'hit' }))).toEqual(expected);
      if (type !== Review) await manager.delete(Review, { id: MoreThan(0) });
      await manager.delete(type, where());
      expect(sorted(await manager.find(type))).toEqual(all.filter((id) => !expected.includes(id)));
    });
  }

  it.each([
    ['a column', () => ({ seats: MoreThan(15) }), [2, 3]],
    ['a null', () => ({ seats: IsNull() }), [1, 4]],
    ['two subtypes', () => ({ seats: 20, ovens: 2 }), [3]],
    ['alternatives', () => [{ taps: 9 }, { ovens: 2, region: 1 }], [3, 4]],
    ['a relation', () => ({ chef: { name: 'Ann' } }), [2]],
  ])('finds and writes places by %s', (_, where, expected) => expectRows(Place, where, 'name', expected));

  it.each([
    ['a shared column', () => ({ subject: { name: 'Roma' } }), [3, 7]],
    ['a column of a target and of a subtype', () => ({ subject: { seats: In([40, 30]) } }), [2, 6]],
    ['a negation', () => ({ subject: Not({ seats: MoreThan(0) }) }), [1, 4, 8]],
  ])('finds and writes reviews by %s', (_, where, expected) => expectRows(Review, where, 'body', expected));

  if (!roles) it('finds and writes from the middle level', () => expectRows(Diner, () => ({ ovens: 2 }), 'name', [3]));

  it('gives ordered pages and their totals', async () => {
    const where = { seats: MoreThan(0) };
    const [found, count] = await places().findAndCount({ where, order: { seats: 'DESC' }, skip: 1, take: 2 });
    expect([ids(found), count]).toEqual([[3, 5], 3]);
    const [page, total] = await reviews().findAndCount({
      where: { subject: where },
      order: { subject: { seats: 'ASC' } },
      relations: { subject: true },
      skip: 1,
      take: 3,
    });
    expect([page.map(({ subject }) => subject.name), total]).toEqual([['Cafe', 'Roma', 'Fair'], 5]);
  });

  it('takes the columns in SQL text', async () => {
    const joined = reviews().createQueryBuilder('r').leftJoinAndSelect('r.subject', 't');
    expect(ids(await joined.clone().where('t.seats >= 30').orderBy('t.seats').take(5).getMany())).toEqual([6, 2]);
    expect(sorted(await joined.clone().where('t.name IS NULL').getMany())).toEqual([8]);
    const inner = reviews().createQueryBuilder('r').innerJoin('r.subject', 't', 't.seats >= 30');
    expect(sorted(await inner.getMany())).toEqual([2, 6]);
    const staffed = places().createQueryBuilder('p').innerJoinAndSelect('p.chef', 'c').where('p.seats = 40');
    // A place that has roles is loaded as a plain place, without their properties.
    expect((await staffed.getMany()).map(({ id, chef }) => [id, chef?.name])).toEqual([[2, roles ? undefined : 'Ann']]);
  });

  it('refuses a condition on nothing but the key', async () => {
    const subject = composite ? { region: 1, id: 1 } : { id: 1 };
    await expect(reviews().findBy({ subject })).rejects.toThrow(UntypedTargetError);
    await expect(reviews().delete({ subject: { id: 1 } })).rejects.toThrow(UntypedTargetError);
  });

  if (shape !== 'own key columns') return;

  it('takes an alias that is also the name of a table or of a result', async () => {
    const named = places().createQueryBuilder('place').where('place.seats > 15').orderBy('place.seats');
    expect(ids(await named.getMany())).toEqual([3, 2]);
    const joined = reviews().createQueryBuilder('r').innerJoin('r.subject', 'event').where(`event.name = 'Roma'`);
    expect(sorted(await joined.getMany())).toEqual([3, 7]);
    const raw = places().createQueryBuilder('p').select('p.seats', 'p').where('p.ovens = 2');
    expect(await raw.getRawMany()).toEqual([{ p: 20 }]);
  });

  it('gives the columns of the supertype for a star', async () => {
    const query = places().createQueryBuilder('p').select('*').where('p.taps IS NULL AND p.seats IS NULL');
    expect(await query.getRawMany()).toEqual(await db.sql(`SELECT * FROM "place" WHERE "id" = 1`));
  });

  it.each([
    [`SELECT t.seats FROM "event" t`],
    [`SELECT t.seats FROM "chef", "event" AS t`],
    [`SELECT t.seats FROM "chef" c JOIN (SELECT * FROM "event") "t" ON c.id = 1`],
  ])('leaves its own alias to %s', async (text) => {
    const condition = `t.seats IN (${native(text)})`;
    const query = () => reviews().createQueryBuilder('r');
    expect(sorted(await query().leftJoin('r.subject', 't').where(condition).getMany())).toEqual([6, 7]);
    expect(sorted(await query().innerJoin('r.subject', 't', condition).getMany())).toEqual([6, 7]);
  });

  it('tells the alias of a subquery from the same alias outside it', async () => {
    const fair = native(`EXISTS (SELECT 1 FROM "event" t WHERE t.name = 'Fair')`);
    expect(await reviews().createQueryBuilder('r').innerJoin('r.subject', 't', fair).getCount()).toBe(7);
    const query = places().createQueryBuilder('p');
    const most = query.subQuery().select('MAX(p.seats)').from(Place, 'p').getQuery();
    expect(ids(await query.where(`p.seats = ${most}`).getMany())).toEqual([2]);
    const correlated = native(`EXISTS (SELECT 1 FROM "event" e WHERE e.seats > p.seats)`);
    expect(sorted(await places().createQueryBuilder('p').where(correlated).getMany())).toEqual([3, 5]);
  });

  it.each([
    [`'see p.seats'`, 'see p.seats'],
    [`'it''s p.seats'`, `it's p.seats`],
    [per({ postgres: `E'it\\'s p.seats'`, mysql: `'it\\'s p.seats'`, sqlite: `'it''s p.seats'` }), `it's p.seats`],
    [per({ postgres: `$q$see p.seats$q$`, mysql: `"see p.seats"`, sqlite: `'see p.seats'` }), 'see p.seats'],
    [per({ postgres: `'\\'`, mysql: `'\\\\'`, sqlite: `'\\'` }), '\\'],
    [`'a' -- it's\n`, 'a'],
  ])('leaves the text %s alone', async (literal, text) => {
    const query = places().createQueryBuilder('p').select(literal, "it's").addSelect('p.seats', 'seats');
    expect(await query.where(`p.ovens = 2 AND p.name <> ''`).getRawMany()).toEqual([{ "it's": text, seats: 20 }]);
  });
});

describe('blank criteria on shared columns', () => {
  @Entity()
  class Note {
    @PrimaryColumn('int') id;
    @Column('varchar') body;
    @Polymorphic(() => ({ page: Page, book: Book })) two;
    @Polymorphic() one;
    @Polymorphic() none;
  }

  @Entity()
  @TargetOf(() => Note, 'one')
  class Page {
    @PrimaryColumn('int') id;
    @Column('varchar') title;
  }

  @Entity()
  class Book {
    @PrimaryColumn('int') id;
    @Column('varchar') title;
  }

  describe.each([undefined, { undefined: 'ignore', null: 'ignore' }])('under %j', (invalidWhereValuesBehavior) => {
    let database: Database;
    let db: Opened;
    beforeAll(async () => {
      database = await createDatabase();
      db = await database.open([Note, Page, Book], { invalidWhereValuesBehavior });
      const page = await db.manager.save(Object.assign(new Page(), { id: 1, title: 'A' }));
      await db.manager.save(Note, { id: 1, body: 'x', one: page, two: page });
      await db.manager.save(Note, { id: 2, body: 'x' });
    });
    afterAll(() => database.drop());

    it.each(['two', 'one', 'none'])('writes nothing by a blank condition on %s', async (name) => {
      for (const blank of [{}, { title: undefined }, { title: null }, { title: 'A', id: undefined }, [{}]]) {
        const where = { body: 'x', [name]: blank };
        const builder = db.manager.createQueryBuilder().delete().from(Note);
        const writes = [
          () => db.manager.delete(Note, where),
          () => db.manager.update(Note, where, { body: 'hit' }),
          async () => builder.where(new Brackets((inner) => inner.where(where))).execute(),
        ];
        for (const write of writes) await expect(write()).rejects.toThrow(InvalidArgumentError);
      }
      expect(await db.manager.countBy(Note, { body: 'x' })).toBe(2);
    });

    it('takes the columns of a sole target, and knows none without a target', async () => {
      const notes = db.manager.getRepository<any>(Note);
      expect(ids(await notes.find({ where: { one: { title: 'A' } }, order: { one: { title: 1 } } }))).toEqual([1]);
      await rolledBack(db, async (manager) => {
        expect((await manager.delete(Note, { one: { title: 'A' } })).affected).toBe(1);
      });
      await expect(notes.findBy({ none: { title: 'A' } })).rejects.toThrow(UnknownRelationError);
      await expect(notes.delete({ none: { title: 'A' } })).rejects.toThrow(UnknownRelationError);
      await expect(notes.find({ order: { none: { title: 'ASC' } } })).rejects.toThrow(UnknownRelationError);
    });
  });
});
