import { ManyToOne } from 'typeorm';
import { AmbiguousSubtypeError, changeSubtype, check, DeclarationError, diagram, OfType } from 'typeorm-polytype';
import { Polymorphic, UnknownTypeError, UnsupportedOperationError } from 'typeorm-polytype';
import { AS_IT_IS, brokenRows, SOUND } from '../cli/support';
import { entity, plan, rows, run, twoTransactions } from '../schema/support';
import { dialect, on, useEmptyDatabase } from '../support/database';
import { DJANGO, django, STAFF, staff, staffTables } from './joined-tables';

const database = useEmptyDatabase();
const byId = { order: { id: 'ASC' } } as const;
const classes = (found) => found.map((each) => each.constructor.name);

async function adopt(statements: string[], model: object) {
  const db = await database.open(Object.values(model), AS_IT_IS);
  for (const statement of statements) await db.sql(statement);
  return db;
}

describe("Django's tables, which have no discriminator", () => {
  const model = django();
  const { Place, Restaurant, Pizzeria, Bar } = model;

  it('give each row the class of its deepest table, and need no change', async () => {
    const db = await adopt(DJANGO, model);
    const { result: all, statements } = await db.record(() => db.manager.find(Place, byId));
    expect(classes(all)).toEqual(['Place', 'Restaurant', 'Pizzeria', 'Bar']);
    expect(statements).toHaveLength(4);
    expect({ ...all[2] }).toEqual({ id: all[2].id, name: 'luigi', seats: 30, ovens: 1 });
    expect(classes(await db.manager.find(Restaurant, byId))).toEqual(['Restaurant', 'Pizzeria']);
    const partial = await db.manager.find(Place, { ...byId, select: { name: true }, skip: 1, take: 2 });
    expect(classes(partial)).toEqual(['Restaurant', 'Pizzeria']);
    expect(partial.map((each) => JSON.stringify(each))).toEqual(['{"name":"diner"}', '{"name":"luigi"}']);
    expect(await db.manager.countBy(Place, OfType(Restaurant))).toBe(2);
    expect(await check(db.dataSource)).toEqual(SOUND);
    expect(await diagram(db.dataSource)).not.toContain('polytype');
    // On SQLite, Django gives the subtypes' keys another type than the root's.
    if (dialect !== 'sqlite') expect((await plan(db)).up).toEqual([]);
  });

  it('are written as Django writes them', async () => {
    const { manager, ...db } = await adopt(DJANGO, model);
    const added = await manager.save(Place, manager.create(Pizzeria, { name: 'new', seats: 1, ovens: 2 }));
    expect(Object.keys(added).sort()).toEqual(['id', 'name', 'ovens', 'seats']);
    await manager.insert(Place, { name: 'park' });
    await manager.save(Place, { id: added.id, ovens: 7 } as object);
    const bar = await manager.findOneBy(Bar, { name: 'pub' });
    await changeSubtype(manager, bar, Place);
    await expect(manager.save(bar)).rejects.toThrow(UnsupportedOperationError);
    await changeSubtype(manager, await manager.findOneBy(Place, { name: 'square' }), Bar, { taps: 1 });
    await manager.delete(Place, { name: 'luigi' });
    const all = await manager.find(Place, byId);
    expect(classes(all)).toEqual(['Bar', 'Restaurant', 'Place', 'Pizzeria', 'Place']);
    expect(all[3]).toMatchObject({ ovens: 7 });
    await manager.clear(Restaurant);
    expect(classes(await manager.find(Place, byId))).toEqual(['Bar', 'Place', 'Place']);
    expect(await check(db.dataSource)).toEqual(SOUND);
  });

  it('never guess the class of a row that is in two tables', async () => {
    const Visit = entity('visit', {
      place: ManyToOne(() => Place),
      subject: Polymorphic(() => ({ place: Place }), { createForeignKeyConstraints: false }),
    });
    const visits = [
      `CREATE TABLE "visit" ("id" integer PRIMARY KEY, "placeId" bigint, "subjectType" varchar(20), "subjectId" bigint)`,
      `INSERT INTO "visit" VALUES (1, 2, 'place', 2), (2, NULL, NULL, NULL), (3, 3, 'place', 3)`,
    ];
    const db = await adopt([...DJANGO, ...visits], { ...model, Visit });
    const { manager } = db;
    const relations = { place: true, subject: true };
    const sound = await manager.find<any>(Visit, { relations, ...byId });
    expect(sound.map(({ place, subject }) => [place, subject].map((each) => each && each.constructor))).toEqual([
      [Restaurant, Restaurant],
      [null, null],
      [Pizzeria, Pizzeria],
    ]);
    const diner = await manager.findOneBy(Place, { id: 2 });

    await db.sql(`INSERT INTO "app_bar" VALUES (2, 1)`);
    for (const load of [
      () => manager.find(Place),
      () => manager.find(Place, { select: { name: true } }),
      () => manager.find(Bar),
      () => manager.find(Restaurant),
      () => manager.find<any>(Visit, { relations: { place: true }, take: 5 }),
      () => manager.find<any>(Visit, { relations: { place: true }, relationLoadStrategy: 'query' }),
      () => manager.find<any>(Visit, { relations: { subject: true } }),
      () => manager.createQueryBuilder(Visit, 'v').leftJoinAndSelect('v.subject', 's').getMany(),
      () => changeSubtype(manager, diner, Place),
    ])
      await expect(load()).rejects.toThrow(AmbiguousSubtypeError);
    await expect(manager.find(Place)).rejects.toThrow(/Place .?2.? has rows in the tables of Bar and Restaurant/);
    expect(await manager.findOneBy(Place, { id: 3 })).toBeInstanceOf(Pizzeria);
    expect(await brokenRows(db)).toEqual(['Place several-subtypes: 2']);
    await manager.delete(Bar, 2);
    expect(await manager.count(Restaurant)).toBe(1);
  });

  it('refuse a row that skips a level, or is of an abstract class', async () => {
    const loose = DJANGO.filter((sql) => !sql.startsWith('ALTER')).map((sql) =>
      sql.replace(/ REFERENCES .*DEFERRED/, ''),
    );
    const abstract = django({ discriminator: false, createForeignKeyConstraints: false, abstract: true });
    const db = await adopt([...loose, `DELETE FROM "app_restaurant" WHERE "place_ptr_id" = 3`], abstract);
    await expect(db.manager.findBy(abstract.Place, { id: 3 })).rejects.toThrow(
      /Pizzeria but none in that of Restaurant/,
    );
    await expect(db.manager.findBy(abstract.Place, { id: 1 })).rejects.toThrow(UnknownTypeError);
    await expect(db.manager.insert(abstract.Place, { name: 'x' })).rejects.toThrow(/abstract/);
    expect(await brokenRows(db)).toEqual(['Pizzeria missing-supertype: 3', 'Place missing-subtype: 1 3']);
  });

  on('postgres', 'mysql').it('leave a row in one table when two transactions convert it', async () => {
    const db = await adopt(DJANGO, model);
    const square = await db.manager.findOneBy(Place, { id: 1 });
    const { first, second, blocked } = await twoTransactions(db);
    await second.manager.count(Bar);
    await changeSubtype(first.manager, square, Bar, { taps: 1 });
    const later = changeSubtype(second.manager, square, Restaurant, { seats: 1 });
    await blocked();
    await first.commitTransaction();
    await later;
    await second.commitTransaction();
    for (const runner of [first, second]) await runner.release();
    expect(await db.manager.findOneBy(Place, { id: 1 })).toBeInstanceOf(Restaurant);
  });

  it('cannot have constraints', async () => {
    const opening = database.open(Object.values(django({ discriminator: false })));
    await expect(opening).rejects.toThrow(DeclarationError);
    await expect(opening).rejects.toThrow('@Supertype({ discriminator: false, createForeignKeyConstraints: false })');
  });

  it('are enforced by one migration, which stops at a row in two tables', async () => {
    const enforced = django({ discriminator: 'kind', value: 'place' });
    const db = await adopt([...DJANGO, `INSERT INTO "app_bar" VALUES (2, 1)`], enforced);
    const { up, down } = await plan(db);
    await expect(run(db, up)).rejects.toThrow(/more than one of the tables/);
    await db.sql(`DELETE FROM "app_bar" WHERE "place_ptr_id" = 2`);
    await run(db, up);
    expect((await rows(db, `SELECT "kind" FROM "app_place" ORDER BY "id"`)).flat()).toEqual([
      'place',
      'restaurant',
      'pizzeria',
      'bar',
    ]);
    expect(await db.manager.findOneBy(enforced.Place, { id: 3 })).toMatchObject({ seats: 30, ovens: 1 });
    await expect(db.sql(`INSERT INTO "app_bar" ("place_ptr_id", "taps") VALUES (2, 1)`)).rejects.toThrow(
      /foreign key/i,
    );
    expect(await check(db.dataSource)).toEqual(SOUND);
    expect((await plan(db)).up).toEqual([]);

    await run(db, down);
    const { manager } = await database.open(Object.values(model), AS_IT_IS);
    expect(classes(await manager.find(Place, byId))).toEqual(['Place', 'Restaurant', 'Pizzeria', 'Bar']);
  });
});

it.each(Object.keys(STAFF))('the tables of %s work as they are', async (name) => {
  const model = staff(STAFF[name]);
  const { Employee, Engineer } = model;
  const db = await adopt(staffTables(STAFF[name]), model);
  const { manager } = db;
  await manager.save(Employee, [
    manager.create(Employee, { name: 'a' }),
    manager.create(Engineer, { name: 'b', language: 'c' }),
  ]);
  await manager.update(Engineer, { name: 'b' }, { language: 'd' });
  expect(await rows(db, `SELECT * FROM "engineer"`)).toEqual([[2, 'd']]);
  expect(classes(await manager.find(Employee, byId))).toEqual(['Employee', 'Engineer']);
  await manager.delete(Employee, 2);
  expect(await rows(db, `SELECT * FROM "engineer"`)).toEqual([]);
  expect(await check(db.dataSource)).toEqual(SOUND);
  expect((await plan(db)).up).toEqual([]);
});

describe('a nullable discriminator', () => {
  const tables = [
    ...staffTables(STAFF.SQLAlchemy),
    `INSERT INTO "employee" ("name", "type") VALUES ('a', NULL), ('b', 'engineer'), ('c', NULL)`,
    `INSERT INTO "engineer" VALUES (2, 'c'), (3, 'stray')`,
  ];

  it('makes a row with a null one of no subtype, and keeps that null', async () => {
    const model = staff(STAFF.SQLAlchemy);
    const { Employee, Engineer } = model;
    const db = await adopt(tables, model);
    const { manager } = db;
    const all = await manager.find(Employee, byId);
    expect(classes(all)).toEqual(['Employee', 'Engineer', 'Employee']);
    expect(await manager.count(Engineer)).toBe(1);
    expect(await brokenRows(db)).toEqual(['Engineer missing-supertype: 3']);

    await manager.save(Object.assign(all[0], { name: 'x' }));
    await manager.update(Employee, 1, { ...all[0], name: 'y' });
    await expect(manager.update(Employee, 2, { type: null })).rejects.toThrow(UnsupportedOperationError);
    await expect(manager.save(Object.assign(all[1], { type: null }))).rejects.toThrow(UnsupportedOperationError);
    await manager.save([
      manager.create(Employee, { name: 'd', type: null }),
      manager.create(Engineer, { name: 'e', type: null }),
    ]);
    const stored = () => rows(db, `SELECT "name", "type" FROM "employee" WHERE "id" <> 3 ORDER BY "name"`);
    expect(await stored()).toEqual([
      ['b', 'engineer'],
      ['d', 'employee'],
      ['e', 'engineer'],
      ['y', null],
    ]);
    expect(await changeSubtype(manager, all[0], Engineer, { language: 'go' })).toMatchObject({ type: 'engineer' });
  });

  it('is an error for a null where the base is abstract', async () => {
    const model = staff(STAFF.SQLAlchemy, { abstract: true });
    const db = await adopt(tables, model);
    await expect(db.manager.find(model.Employee)).rejects.toThrow(UnknownTypeError);
    expect(await brokenRows(db)).toContain('Employee required: 1 3');
  });

  it('is enforced once it is NOT NULL', async () => {
    const constraints = { createForeignKeyConstraints: true };
    await expect(database.open(Object.values(staff(STAFF.SQLAlchemy, constraints)))).rejects.toThrow(
      /Remove "nullable"/,
    );
    const model = staff(STAFF.SQLAlchemy, constraints, false);
    const db = await adopt(tables, model);
    await db.sql(`UPDATE "employee" SET "type" = CASE "id" WHEN 1 THEN 'employee' ELSE 'engineer' END`);
    await run(db, (await plan(db)).up);
    expect(classes(await db.manager.find(model.Employee, byId))).toEqual(['Employee', 'Engineer', 'Engineer']);
    expect(await check(db.dataSource)).toEqual(SOUND);
  });
});
