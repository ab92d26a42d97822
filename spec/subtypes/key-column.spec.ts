import { Column, DeleteDateColumn, Index, JoinColumn, JoinTable, ManyToMany, ManyToOne, OneToMany } from 'typeorm';
import { ChildEntity, MoreThan, OneToOne, PrimaryColumn, TableInheritance, Unique, VersionColumn } from 'typeorm';
import { changeSubtype, check, DeclarationError, diagram, OfType, OnePer } from 'typeorm-polytype';
import { ParentCheck, Polymorphic, PolymorphicMany, recount, Requires, SchemaChangeError } from 'typeorm-polytype';
import { SubtypeOf, Supertype, UniqueAcross, UniqueElements } from 'typeorm-polytype';
import { brokenRows, SOUND } from '../cli/support';
import { plan, rows, run, snapshot, text } from '../schema/support';
import { dialect, JSON_TYPE, on, useEmptyDatabase, useEntities } from '../support/database';
import { declare, table } from './declare';

const int = (options = {}) => Column({ type: 'int', nullable: true, ...options });
const ids = (found) => found.map(({ id }) => id);

function places(options = {}, [second, third]: any[] = ['place_ptr_id', 'restaurant_ptr_id'], own = {}) {
  const Tag = table('Tag', null);
  const Place = table(
    'Place',
    null,
    { name: text(), likes: int({ default: 0 }), version: VersionColumn({ default: 1 }) },
    Supertype(options),
  );
  const Restaurant = table(
    'Restaurant',
    Place,
    {
      seats: int(),
      notes: int({ default: 0 }),
      tags: [ManyToMany(() => Tag), JoinTable()],
      dishes: OneToMany(() => Dish, 'restaurant'),
      reviews: PolymorphicMany(() => Review, 'subject'),
      ...own,
    },
    SubtypeOf(() => Place, 'restaurant', { keyColumn: second, view: 'whole_restaurant' }),
    Index('by_seats', ['id', 'seats']),
  );
  const Pizzeria = table(
    'Pizzeria',
    Restaurant,
    { ovens: int() },
    SubtypeOf(() => Restaurant, 'pizzeria', { keyColumn: third }),
  );
  const Bar = table(
    'Bar',
    Place,
    { taps: int() },
    SubtypeOf(() => Place, 'bar'),
  );
  const Dish = table('Dish', null, { restaurant: ManyToOne(() => Restaurant, 'dishes') });
  const Review = table('Review', null, { subject: Polymorphic(() => ({ restaurant: Restaurant, tag: Tag })) });
  const Like = table('Like', null, {
    subject: Polymorphic(() => ({ pizzeria: Pizzeria, bar: Bar }), { counter: 'likes' }),
  });
  const Note = table('Note', null, {
    subject: Polymorphic(() => ({ pizzeria: Pizzeria }), { counter: 'notes', layout: 'arc' }),
  });
  return { Tag, Place, Restaurant, Pizzeria, Bar, Dish, Review, Like, Note };
}

describe.each([
  ['enforced', {}],
  ['not enforced', { createForeignKeyConstraints: false }],
  ['no discriminator', { createForeignKeyConstraints: false, discriminator: false }],
])('key columns with names of their own: %s', (mode, options) => {
  const model = places(options);
  const { Tag, Place, Restaurant, Pizzeria, Bar, Dish, Review, Like, Note } = model;
  const db = useEntities(Object.values(model));
  const save = (type, values) => db.manager.save(db.manager.create<any>(type, values));
  let restaurant, pizzeria, bar, tag;
  beforeEach(async () => {
    tag = await save(Tag, {});
    restaurant = await save(Restaurant, { name: 'r', seats: 10, tags: [tag] });
    pizzeria = await save(Pizzeria, { name: 'p', seats: 20, ovens: 2 });
    bar = await save(Bar, { name: 'b', taps: 3 });
  });

  it('stores, loads, filters, joins and counts', async () => {
    expect(await rows(db, `SELECT "place_ptr_id", "seats" FROM "restaurant" ORDER BY 1`)).toEqual([
      [1, 10],
      [2, 20],
    ]);
    expect(await rows(db, `SELECT "restaurant_ptr_id" FROM "pizzeria"`)).toEqual([[2]]);
    expect(await rows(db, `SELECT "id", "name" FROM "whole_restaurant" ORDER BY 1`)).toEqual([
      [1, 'r'],
      [2, 'p'],
    ]);
    const all = await db.manager.find<any>(Place, { order: { id: 'ASC' } });
    expect(all.map((each) => each.constructor)).toEqual([Restaurant, Pizzeria, Bar]);
    expect(all).toMatchObject([
      { id: 1, seats: 10 },
      { id: 2, seats: 20, ovens: 2 },
      { id: 3, taps: 3 },
    ]);
    expect(await db.manager.findOneBy<any>(Restaurant, { id: 2 })).toMatchObject({ name: 'p', ovens: 2 });
    expect(await db.manager.countBy(Place, OfType(Pizzeria, { seats: 20 }))).toBe(1);

    const bySeats = { where: { seats: MoreThan(5) }, order: { seats: 'DESC' }, take: 5 } as const;
    expect(await db.manager.findAndCount<any>(Place, bySeats)).toMatchObject([[{ ovens: 2 }, { seats: 10 }], 2]);
    const grouped = db.manager.createQueryBuilder<any>(Restaurant, 'r').groupBy('r.id').orderBy('r.id');
    expect((await grouped.getMany()).map((each) => each.constructor)).toEqual([Restaurant, Pizzeria]);

    await save(Dish, { restaurant: pizzeria });
    await save(Review, { subject: tag });
    await save(Review, { subject: restaurant });
    const relations = { tags: true, dishes: true, reviews: true };
    for (const relationLoadStrategy of ['join', 'query'] as const) {
      const found = await db.manager.find<any>(Restaurant, {
        relations,
        relationLoadStrategy,
        order: { id: 'ASC' },
        take: 5,
      });
      expect(found.map((each) => [each.tags, each.dishes, each.reviews].map(ids))).toEqual([
        [[1], [], [2]],
        [[], [1], []],
      ]);
    }
    const [dish] = await db.manager.find<any>(Dish, {
      where: { restaurant: { seats: 20 } },
      relations: { restaurant: true },
    });
    expect(dish.restaurant).toBeInstanceOf(Pizzeria);
    const reviews = await db.manager.find<any>(Review, { relations: { subject: true }, order: { id: 'ASC' } });
    expect(reviews.map(({ subject }) => subject.constructor)).toEqual([Tag, Restaurant]);
    expect(await check(db.dataSource)).toEqual(SOUND);
    expect((await plan(db)).up).toEqual([]);
  });

  it('updates, upserts, converts and deletes', async () => {
    const stored = (id) => db.manager.findOneBy<any>(Place, { id });
    await db.manager.save(Object.assign(pizzeria, { name: 'q', seats: 21, ovens: 3 }));
    await db.manager.update(Pizzeria, { seats: 21 }, { ovens: () => 'id + seats', seats: () => 'id * 100' });
    expect(await stored(2)).toMatchObject({ name: 'q', seats: 200, ovens: 23, version: 3 });
    const upsert = { conflictPaths: ['id'], skipUpdateIfNoValuesChanged: dialect === 'postgres' };
    await db.manager.upsert(Pizzeria, [{ id: 2, name: 'u', seats: 1, ovens: 1 }], upsert);
    expect(await stored(2)).toMatchObject({ name: 'u', seats: 1, ovens: 1 });
    expect(await stored(1)).toMatchObject({ name: 'r', seats: 10 });

    expect(await changeSubtype<any>(db.manager, pizzeria, Bar, { taps: 9 })).toMatchObject({
      id: 2,
      name: 'u',
      taps: 9,
    });
    await expect(changeSubtype(db.manager, pizzeria, Place)).rejects.toThrow(/has become another subtype/);
    await changeSubtype<any>(db.manager, bar, Pizzeria, { seats: 4, ovens: 5 });
    expect(await stored(3)).toMatchObject({ seats: 4, ovens: 5 });
    await save(Dish, { restaurant });
    await expect(changeSubtype(db.manager, restaurant, Bar)).rejects.toThrow(/while Dish.restaurant/);

    expect((await db.manager.delete(Restaurant, { seats: 4 })).affected).toBe(1);
    await db.manager.delete(Place, 2);
    const left = `SELECT "id" FROM "place" UNION ALL SELECT "place_ptr_id" FROM "restaurant" UNION ALL SELECT "restaurant_ptr_id" FROM "pizzeria" UNION ALL SELECT "id" FROM "bar"`;
    expect(await rows(db, left)).toEqual([[1], [1]]);
  });

  it('keeps counters in the tables above, and foreign keys to its own', async () => {
    for (const subject of [pizzeria, pizzeria, bar]) await save(Like, { subject });
    await save(Note, { subject: pizzeria });
    const counts = async () =>
      (await db.manager.find<any>(Place, { order: { id: 'ASC' } })).map(({ likes, notes }) => [likes, notes]);
    expect(await counts()).toEqual([
      [0, 0],
      [2, 1],
      [1, undefined],
    ]);
    await db.sql(`UPDATE "restaurant" SET "notes" = 7 WHERE "place_ptr_id" = 2`);
    await db.sql(`UPDATE "place" SET "likes" = 7 WHERE "id" = 2`);
    expect(await brokenRows(db)).toEqual(['Bar counter: 2', 'Pizzeria counter: 2']);
    await recount(db.dataSource);
    expect(await counts()).toEqual([
      [0, 0],
      [2, 1],
      [1, undefined],
    ]);
    await expect(db.sql(`INSERT INTO "dish" ("restaurantId") VALUES (3)`)).rejects.toThrow(/foreign key/i);
    await expect(db.sql(`INSERT INTO "review" ("subjectType", "subjectId") VALUES ('restaurant', 3)`)).rejects.toThrow(
      /foreign key/i,
    );
  });

  if (mode !== 'enforced') return;

  it('holds against raw SQL, and draws the stored names', async () => {
    await expect(db.sql(`INSERT INTO "restaurant" ("place_ptr_id") VALUES (3)`)).rejects.toThrow(/foreign key/i);
    await expect(db.sql(`INSERT INTO "pizzeria" ("restaurant_ptr_id") VALUES (1)`)).rejects.toThrow(/foreign key/i);
    if (dialect !== 'mysql')
      await expect(db.sql(`INSERT INTO "place" ("type") VALUES ('pizzeria')`)).rejects.toThrow(/lacks|FOREIGN KEY/);
    await db.sql(`DELETE FROM "pizzeria"`);
    expect(await rows(db, `SELECT "id" FROM "place" ORDER BY 1`)).toEqual([[1], [3]]);
    expect(await diagram(db.dataSource)).toMatch(/"Pizzeria" \{\s+int\w* restaurant_ptr_id PK/);
  });
});

describe('rules and upkeep on a subtype with a key name of its own', () => {
  const Post = table('Post', null, { total: int({ default: 0 }), seen: Column({ type: Date, nullable: true }) });
  const Place = table(
    'Place',
    null,
    {
      name: text(),
      best: Column({ type: Boolean, default: false }),
      gone: DeleteDateColumn(),
      codes: Column({ type: JSON_TYPE, nullable: true }),
    },
    Supertype(),
  );
  const Restaurant = table(
    'Restaurant',
    Place,
    { city: text(), seats: int(), post: Polymorphic(() => ({ post: Post }), { counter: 'total', touch: 'seen' }) },
    SubtypeOf(() => Place, { keyColumn: 'place_ptr_id' }),
    Unique(['name', 'city']),
    UniqueElements('codes'),
    OnePer<any, any>(['city'], { property: 'best', value: true, ...(dialect !== 'mysql' && { demoteTo: false }) }),
  );
  const Pizzeria = table(
    'Pizzeria',
    Restaurant,
    { ovens: int() },
    SubtypeOf(() => Restaurant, { keyColumn: 'restaurant_ptr_id' }),
    UniqueAcross(['name', 'ovens']),
  );
  const Booking = table(
    'Booking',
    null,
    { guests: int(), pizzeria: ManyToOne(() => Pizzeria) },
    ParentCheck<any, any>('pizzeria', (row: any, parent: any) => `${row.guests} <= ${parent.seats}`),
  );
  const db = useEntities([Post, Place, Restaurant, Pizzeria, Booking]);
  const save = (type, values) => db.manager.save(db.manager.create<any>(type, values));

  it('follows values from level to level', async () => {
    await save(Pizzeria, { name: 'a', city: 'x', seats: 4, ovens: 1, codes: ['k'], best: true });
    await save(Pizzeria, { name: 'b', city: 'x', seats: 4, ovens: 2 });
    await save(Pizzeria, { name: 'c', city: 'y', seats: 4, ovens: 1 });
    for (const change of [
      `"name" = 'a' WHERE "id" = 2`,
      `"name" = 'a' WHERE "id" = 3`,
      `"codes" = '["k"]' WHERE "id" = 2`,
    ])
      await expect(db.sql(`UPDATE "place" SET ${change}`)).rejects.toThrow(/unique|duplicate|only once/i);
    await db.sql(`INSERT INTO "booking" ("guests", "pizzeriaId") VALUES (4, 2)`);
    await expect(db.sql(`UPDATE "restaurant" SET "seats" = 3 WHERE "place_ptr_id" = 2`)).rejects.toThrow(/booking/i);
    await db.sql(`UPDATE "restaurant" SET "seats" = 3 WHERE "place_ptr_id" = 1`);
    const promote = db.manager.update(Pizzeria, 2, { best: true });
    if (dialect === 'mysql') await expect(promote).rejects.toThrow(/duplicate/i);
    else await promote;
    expect(ids(await db.manager.findBy<any>(Place, { best: true }))).toEqual([dialect === 'mysql' ? 1 : 2]);
    expect(await check(db.dataSource)).toEqual(SOUND);
  });

  it('counts and touches when the row above changes', async () => {
    const post = await save(Post, {});
    await save(Restaurant, { post });
    await save(Restaurant, { post });
    await db.sql(`UPDATE "post" SET "seen" = NULL`);
    await db.manager.softDelete(Place, 2);
    expect(await db.manager.findOneBy<any>(Post, { id: 1 })).toMatchObject({ total: 1, seen: expect.anything() });
  });
});

describe('keyColumn', () => {
  const database = useEmptyDatabase();

  on('postgres', 'sqlite').it('works under @Requires, also over an inherited relation', async () => {
    const Place = table('Place', null, { doors: OneToMany(() => Door, 'place') }, Supertype());
    const Shop = table(
      'Shop',
      Place,
      {},
      SubtypeOf(() => Place, { keyColumn: 'place_id' }),
      Requires('doors'),
    );
    const Door = table('Door', null, { place: ManyToOne(() => Place, 'doors') });
    const { manager } = await database.open([Place, Shop, Door]);
    await manager.insert(Place, {});
    await manager.transaction(async (inner) => inner.save(Door, { place: await inner.save(new Shop()) }));
    await expect(manager.delete(Door, 1)).rejects.toThrow(/without its doors|FOREIGN KEY/);
  });

  it.each([true, false])(
    'comes, changes and goes with its rows (enforced: %s)',
    async (createForeignKeyConstraints) => {
      const version = (names, own?) => places({ createForeignKeyConstraints }, names, own);
      const first = version([]);
      const { manager } = await database.open(Object.values(first));
      await manager.insert(first.Bar, {});
      const pizzeria = await manager.save(manager.create<any>(first.Pizzeria, { seats: 5, ovens: 1 }));
      for (const type of [first.Review, first.Like, first.Note])
        await manager.save(manager.create<any>(type, { subject: pizzeria }));
      await manager.save(first.Dish, { restaurant: pizzeria });
      // With a second change to the table, TypeORM takes a renamed column for a dropped one.
      for (const next of [version(['place_ptr_id', 'restaurant_ptr_id'], { extra: int() }), version(['place_id'])]) {
        const db = await database.open(Object.values(next), { synchronize: false });
        const [before, { up, down }] = [await snapshot(db), await plan(db)];
        await run(db, up);
        await run(db, down);
        expect(await snapshot(db)).toEqual(before);
        await run(db, up);
        expect((await plan(db)).up).toEqual([]);
        const [found] = await db.manager.find<any>(next.Pizzeria, { relations: { dishes: true, reviews: true } });
        expect(found).toMatchObject({ id: 2, seats: 5, ovens: 1, likes: 1, dishes: [{ id: 1 }], reviews: [{ id: 1 }] });
        expect(await check(db.dataSource)).toEqual(SOUND);
        await db.sql(`INSERT INTO "dish" ("restaurantId") VALUES (2)`);
        await db.sql(`DELETE FROM "dish" WHERE "id" > 1`);
        await expect(db.sql(`INSERT INTO "dish" ("restaurantId") VALUES (1)`)).rejects.toThrow(/foreign key/i);
      }
    },
    120_000,
  );

  const shops = (keyColumn, key: object = { id: PrimaryColumn('int') }, own = {}) => {
    const Place = table('Place', null, key, Supertype());
    return [
      Place,
      table(
        'Shop',
        Place,
        { size: int(), ...own },
        SubtypeOf(() => Place, { keyColumn }),
      ),
    ];
  };
  const composite = { tenant: PrimaryColumn('int'), id: PrimaryColumn('int') };

  on('postgres').it('keeps the names of its constraints and triggers', async () => {
    const db = await database.open(shops('place_id'), { synchronize: false });
    const names = (await plan(db)).up.join().match(/\w+_[0-9a-f]{8}\b/g);
    expect([...new Set(names)].sort()).toMatchInlineSnapshot(`
     [
       "0_place_absent_feb4a939",
       "place_has_shop_f8a17524",
       "place_leaving_b8551571",
       "place_subtype_key_8704ba6d",
       "place_subtypes_f16133bc",
       "shop_delete_whole_5f4142c3",
       "shop_keeps_key_8a0848b1",
       "shop_subtypes_d40cfd3b",
       "shop_supertype_c41ccec5",
       "shop_truncate_whole_82cda59e",
     ]
    `);
  });

  it('is filled when a single table is split', async () => {
    const Flat = table(
      'Place',
      null,
      { id: PrimaryColumn('int') },
      TableInheritance({ column: { type: 'varchar', name: 'type' } }),
    );
    const Child = declare('Shop', Flat, { size: int() }, ChildEntity());
    const { sql } = await database.open([Flat, Child]);
    await sql(`INSERT INTO "place" ("id", "type", "size") VALUES (1, 'Place', NULL), (2, 'Shop', 7)`);
    const db = await database.open(shops('place_id'), { synchronize: false });
    const { up, down } = await plan(db);
    await run(db, up);
    expect(await rows(db, `SELECT "place_id", "size" FROM "shop"`)).toEqual([[2, 7]]);
    await run(db, down);
    expect((await rows(db, `SELECT "size" FROM "place" ORDER BY "id"`)).flat()).toEqual([null, 7]);
  });

  it('is not renamed together with a change of type', async () => {
    await database.open(shops(undefined));
    const db = await database.open(shops('place_id', { id: PrimaryColumn('bigint') }), { synchronize: false });
    await expect(plan(db)).rejects.toThrow(SchemaChangeError);
  });

  it('names the parts of a composite key by property', async () => {
    const [Place, Shop] = shops({ id: 'place_id' }, composite);
    const db = await database.open([Place, Shop]);
    await db.manager.insert(Shop, [
      { tenant: 1, id: 2, size: 1 },
      { tenant: 2, id: 1, size: 2 },
      { tenant: 2, id: 2, size: 3 },
    ]);
    await db.manager.update(Shop, { tenant: 2, id: 1 }, { size: 9 });
    await db.manager.delete(Shop, { tenant: 2, id: 2 });
    expect(await rows(db, `SELECT "tenant", "place_id", "size" FROM "shop" ORDER BY 1`)).toEqual([
      [1, 2, 1],
      [2, 1, 9],
    ]);
    expect(await db.manager.findBy<any>(Place, { id: 1 })).toEqual([{ tenant: 2, id: 1, size: 9 }]);
  });

  it('may be the join column of a relation', async () => {
    const Owner = table('Owner', null);
    const [Place, Shop] = shops('place_id', undefined, { owner: [OneToOne(() => Owner), JoinColumn({ name: 'id' })] });
    const db = await database.open([Owner, Place, Shop]);
    await db.manager.save(Shop, { id: 1, owner: await db.manager.save(new Owner()) });
    expect(await db.manager.find<any>(Shop, { relations: { owner: true } })).toMatchObject([
      { id: 1, owner: { id: 1 } },
    ]);
    await expect(db.manager.insert(Shop, { id: 2 })).rejects.toThrow(/foreign key/i);
    expect((await plan(db)).up).toEqual([]);
  });

  it.each([
    ['place_id', composite, /one keyColumn for a composite key.*'tenant': 'its_column'/s],
    [{ code: 'place_id' }, composite, /keyColumn for .code., which is not in its key/],
    [{ id: 'tenant' }, composite, /another column of that name/],
    ['size', undefined, /another column of that name/],
    ['', undefined, /Use the name of a column/],
    [7, undefined, /Use the name of a column/],
  ])('refuses %j', async (keyColumn, key, message) => {
    const error = await database.open(shops(keyColumn, key)).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(DeclarationError);
    expect(error.message.replaceAll('"', "'")).toMatch(message);
  });
});
