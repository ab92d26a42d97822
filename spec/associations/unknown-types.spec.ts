import { Column, Entity, In, IsNull, ManyToOne, Not, PrimaryGeneratedColumn } from 'typeorm';
import {
  check,
  ConflictingChangeError,
  countRelated,
  OfType,
  Polymorphic,
  PolymorphicAs,
  PolymorphicMany,
  PolymorphicThrough,
  preload,
  resolveTarget,
  UnknownTypeError,
  UntypedTargetError,
} from 'typeorm-polytype';
import { brokenRows, SOUND } from '../cli/support';
import { rows } from '../schema/support';
import { useEntities } from '../support/database';

const SHA = '1e5f0c9a7b';
const byId = { id: 'ASC' } as const;

describe.each([true, false])("unknownTypes: 'keep', with createForeignKeyConstraints: %s", (enforced) => {
  const options = { unknownTypes: 'keep', createForeignKeyConstraints: enforced } as const;

  abstract class Noteable {
    @PrimaryGeneratedColumn() id: number;
    @Column('varchar') title: string;
    @PolymorphicMany(() => Note, 'noteable') notes: Note[];
  }
  @Entity('issue')
  class Issue extends Noteable {}
  @Entity('snippet')
  class Snippet extends Noteable {}

  @Entity('note')
  class Note {
    @PrimaryGeneratedColumn() id: number;
    @Column('varchar', { default: '' }) body: string;
    @Column('int', { unique: true, nullable: true }) serial: number | null;
    noteableType: string | null;
    @Column('varchar', { nullable: true }) noteableId: string | null;
    @Polymorphic(() => ({ Issue, Snippet }), options) noteable: Issue | Snippet | null;
    @PolymorphicAs(() => Issue, 'noteable') issue: Issue | null;
  }

  @Entity('todo')
  class Todo {
    @PrimaryGeneratedColumn() id: number;
    @Column('varchar', { default: '' }) body: string;
    @Polymorphic(() => ({ Issue }), { ...options, eager: true, nullable: false }) target: Issue | null;
    @Polymorphic(() => new Map().set(1, Issue), { ...options, lazy: true }) cause: Promise<Issue | null>;
  }

  @Entity('label')
  class Label {
    @PrimaryGeneratedColumn() id: number;
    @PolymorphicThrough(() => LabelLink, 'label', 'target') targets: (Issue | Snippet)[];
  }
  @Entity('label_link')
  class LabelLink {
    @PrimaryGeneratedColumn() id: number;
    @ManyToOne(() => Label) label: Label;
    @Polymorphic(() => ({ Issue, Snippet }), options) target: Issue | Snippet | null;
  }

  const db = useEntities([Issue, Snippet, Note, Todo, Label, LabelLink]);
  const notes = () => db.manager.getRepository(Note);
  const issue = (id: number) => db.manager.findOneByOrFail(Issue, { id });
  const loaded = (id: number) => notes().findOne({ where: { id }, relations: { noteable: true, issue: true } });
  const stored = async () =>
    (await rows(db, `SELECT "noteableType", "noteableId" FROM "note" ORDER BY "id"`)).map((row) =>
      row.join(' ').trim(),
    );
  const insert = (type, id) => db.sql(`INSERT INTO "note" ("noteableType", "noteableId") VALUES ($1, $2)`, [type, id]);
  // The fifth differs from a declared type only in what MariaDB's default collation ignores.
  const SEEDED = ['Issue 1', 'Commit', `Commit ${SHA}`, 'Epic 1', 'issue 1', 'Snippet 1', ''];
  const KEPT = [2, 3, 4, 5];

  beforeEach(async () => {
    await db.sql(`INSERT INTO "issue" ("title") VALUES ('issue 1'), ('issue 2')`);
    await db.sql(`INSERT INTO "snippet" ("title") VALUES ('snippet 1')`);
    for (const [type, id] of SEEDED.map((each) => each.split(' '))) await insert(type || null, id ?? null);
  });

  it('loads such a row as null, however it is loaded', async () => {
    const titles = (list: Note[]) => list.map(({ noteable }) => noteable && noteable.title);
    const expected = ['issue 1', null, null, null, null, 'snippet 1', null];
    const relations = { noteable: true };
    for (const relationLoadStrategy of ['join', 'query'] as const)
      expect(titles(await notes().find({ relations, order: byId, relationLoadStrategy }))).toEqual(expected);
    expect(titles(await notes().find({ relations, order: byId, select: { id: true } }))).toEqual(expected);
    for (const select of [undefined, { id: true }])
      expect(titles(await preload(notes(), await notes().find({ order: byId, select }), relations))).toEqual(expected);
    const query = notes().createQueryBuilder('n').leftJoinAndSelect('n.noteable', 't').orderBy('n.id');
    expect(titles(await query.getMany())).toEqual(expected);
    expect(await loaded(3)).toMatchObject({ noteableType: 'Commit', noteableId: SHA, noteable: null, issue: null });

    const issues = await db.manager.find(Issue, { relations: { notes: true }, order: byId });
    expect(issues.map((each) => each.notes.map(({ id }) => id))).toEqual([[1], []]);
    expect([...(await countRelated(db.manager, issues, 'notes')).values()]).toEqual([1, 0]);
  });

  it('sends no statement for the targets of such rows', async () => {
    const found = await notes().findBy({ id: In(KEPT) });
    expect((await db.record(() => preload(notes(), found, { noteable: true }))).statements).toEqual([]);
  });

  it('loads and keeps it under eager, lazy, nullable: false and numbers for types', async () => {
    const columns = `"targetType", "targetId", "causeType", "causeId"`;
    await db.sql(`INSERT INTO "todo" (${columns}) VALUES ('Commit', NULL, 7, 1), ('Issue', 1, 1, 2)`);
    const todos = await db.manager.find(Todo, { order: byId });
    expect(todos.map(({ target }) => target && target.title)).toEqual([null, 'issue 1']);
    expect(await Promise.all(todos.map(({ cause }) => cause))).toEqual([null, await issue(2)]);
    await db.manager.save(Object.assign(todos[0], { body: 'edited' }));
    await db.manager.save(Todo, { ...todos[0], id: undefined });
    expect(await rows(db, `SELECT ${columns} FROM "todo" WHERE "body" = 'edited'`)).toEqual([
      ['Commit', null, 7, 1],
      ['Commit', null, 7, 1],
    ]);
    await expect(db.sql(`INSERT INTO "todo" ("targetType") VALUES (NULL)`)).rejects.toMatchObject({
      message: expect.stringMatching(/null/i),
    });
    expect(await check(db.dataSource)).toEqual(SOUND);
  });

  it('filters it as a row that points at something, and joins it to nothing', async () => {
    const ids = async (where) => (await notes().find({ where, order: byId })).map(({ id }) => id);
    expect(await ids({ noteable: IsNull() })).toEqual([7]);
    expect(await ids({ noteable: Not(IsNull()) })).toEqual([1, ...KEPT, 6]);
    expect(await ids({ noteable: await issue(1) })).toEqual([1]);
    expect(await ids({ noteable: Not(await issue(1)) })).toEqual([...KEPT, 6, 7]);
    expect(await ids({ noteable: OfType(Issue) })).toEqual([1]);
    expect(await ids({ noteable: Not(In([OfType(Issue), OfType(Snippet)])) })).toEqual([...KEPT, 7]);
    expect(await ids({ noteable: { title: In(['issue 1', 'snippet 1']) } })).toEqual([1, 6]);
    expect(await ids({ issue: IsNull() })).toEqual([...KEPT, 6, 7]);
    expect(await ids({ noteableType: 'Commit' })).toEqual([2, 3]);
    const joined = await notes().createQueryBuilder('n').innerJoin('n.noteable', 't').orderBy('n.id').getMany();
    expect(joined.map(({ id }) => id)).toEqual([1, 6]);
    await notes().delete({ noteable: IsNull() });
    expect(await stored()).toEqual(SEEDED.slice(0, -1));
  });

  it('keeps its two columns through every way of writing it back', async () => {
    await db.sql(`UPDATE "note" SET "serial" = "id"`);
    const json = (note) => JSON.parse(JSON.stringify(note));
    const ways: Record<string, (note: Note) => Promise<unknown>> = {
      itself: (note) => notes().save(note),
      twice: async (note) => notes().save(await notes().save(note)),
      spread: (note) => notes().save({ ...note }),
      json: (note) => notes().save(json(note)),
      create: (note) => notes().save(notes().create(note)),
      preload: async (note) => notes().save(await notes().preload(json(note))),
      merge: async (note) => notes().save(notes().merge(await notes().findOneBy({ id: note.id }), note)),
      mergeJson: async (note) => notes().save(notes().merge(await notes().findOneBy({ id: note.id }), json(note))),
      assign: async (note) => notes().save(Object.assign(await notes().findOneBy({ id: note.id }), json(note))),
      assignNew: (note) => notes().save(Object.assign(new Note(), json(note))),
      dto: ({ id, body, noteable }) => notes().save({ id, body, noteable }),
      createDto: ({ id, body, noteable }) => notes().save(notes().create({ id, body, noteable })),
      preloadDto: async ({ id, body, noteable }) => notes().save(await notes().preload({ id, body, noteable })),
      patch: ({ id, body }) => notes().save({ id, body }),
      narrowed: ({ id, body }) => notes().save({ id, body, issue: null }),
      update: (note) => notes().update(note.id, json(note)),
      upsert: (note) => notes().upsert({ ...json(note), id: undefined }, ['serial']),
    };
    for (const [body, write] of Object.entries(ways)) {
      for (const id of KEPT) await write(Object.assign(await loaded(id), { body }));
      expect([body, await stored()]).toEqual([body, SEEDED]);
      expect(await notes().countBy({ body })).toBe(KEPT.length);
    }
  });

  it('inserts one by its columns, and as a copy', async () => {
    const copy = async () => ({ ...(await loaded(3)), id: undefined });
    await notes().save(notes().create({ noteableType: 'Commit' }));
    await notes().save({ noteableType: 'Commit', noteable: null });
    await notes().insert({ noteableType: 'Epic', noteableId: '9' });
    await notes().save(await copy());
    await notes().insert(await copy());
    await notes().save(Object.assign(await loaded(3), { id: undefined }));
    expect((await stored()).slice(7)).toEqual(['Commit', 'Commit', 'Epic 9', ...Array(3).fill(`Commit ${SHA}`)]);
  });

  it('clears one by its columns, or by an update to null', async () => {
    const ways: ((id: number) => Promise<unknown>)[] = [
      async (id) => notes().save(Object.assign(await loaded(id), { noteableType: null, noteableId: null })),
      async (id) => notes().save(await notes().preload({ id, noteableType: null, noteableId: null, noteable: null })),
      (id) => notes().save({ id, noteableType: null, noteableId: null }),
      (id) => notes().update(id, { noteable: null }),
      (id) => notes().createQueryBuilder().relation('noteable').of(id).set(null),
    ];
    for (const [at, clear] of ways.entries()) {
      await insert('Commit', null);
      await insert('Commit', SHA);
      for (const id of [8 + 2 * at, 9 + 2 * at]) await clear(id);
      expect([at, (await stored()).slice(-2)]).toEqual([at, ['', '']]);
    }
  });

  it('still clears a row of a declared type by a null alone', async () => {
    await insert('Issue', '2');
    await notes().save({ id: 1, noteable: null });
    await notes().save(notes().create({ id: 6, noteable: null }));
    await notes().save(await notes().preload({ id: 8, noteable: null }));
    expect(await notes().save(notes().create({ noteable: null }))).toMatchObject({
      noteableType: null,
      noteable: null,
    });
    expect(await stored()).toEqual(['', ...SEEDED.slice(1, 5), '', '', '', '']);
  });

  it('points one at a target, and a row with a target at an undeclared type', async () => {
    const two = await issue(2);
    await notes().save(Object.assign(await loaded(2), { noteable: two }));
    await notes().save({ ...(await loaded(3)), issue: two });
    await notes().update(4, { noteable: two });
    await db.manager.save(Object.assign(two, { notes: await notes().findBy({ id: In([2, 3, 4, 5]) }) }));
    const moved = await notes().save(Object.assign(await loaded(1), { noteableType: 'Epic' }));
    expect(moved).toMatchObject({ noteable: null, issue: null });
    await notes().save(moved);
    await notes().save(Object.assign(await loaded(6), { noteableType: 'Commit', noteableId: null, noteable: null }));
    expect(await stored()).toEqual(['Epic 1', ...Array(4).fill('Issue 2'), 'Commit', '']);
  });

  it('does not undo a move by saving a stale row', async () => {
    const [kept, declared] = [await loaded(3), await loaded(1)];
    await notes().update(3, { noteable: await issue(2) });
    await notes().update(1, { noteableType: 'Epic' });
    await notes().save([kept, declared].map((note) => Object.assign(note, { body: 'edited' })));
    expect((await stored()).slice(0, 3)).toEqual(['Epic 1', 'Commit', 'Issue 2']);
    expect(declared.noteable).toBeNull();
  });

  it('still refuses what contradicts itself, or names no class', async () => {
    const noteable = await issue(1);
    await expect(notes().save({ noteableType: 'Epic', noteable })).rejects.toThrow(ConflictingChangeError);
    await expect(notes().save({ noteableType: 'Epic', noteable: { id: 1 } })).rejects.toThrow(UntypedTargetError);
    await expect(notes().save({ noteableType: ['Issue'] as any })).rejects.toThrow(UnknownTypeError);
    expect(() => resolveTarget(db.dataSource, Note, 'noteable', 'Commit')).toThrow(UnknownTypeError);
    expect(await stored()).toEqual(SEEDED);
  });

  it('leaves such junction rows alone, repeated or not, when a collection is saved', async () => {
    await db.sql(`INSERT INTO "label" ("id") VALUES (1)`);
    await db.sql(`INSERT INTO "label_link" ("labelId", "targetType", "targetId")
      VALUES (1, 'Epic', 1), (1, 'Epic', 1), (1, 'issue', 2), (1, 'Commit', NULL), (1, 'Issue', 1)`);
    const links = async () =>
      (await rows(db, `SELECT "targetType", "targetId" FROM "label_link" ORDER BY "id"`)).map((row) => row.join(''));
    const label = await db.manager.findOne(Label, { where: { id: 1 }, relations: { targets: true } });
    expect(label.targets).toEqual([await issue(1)]);
    await db.manager.save(Object.assign(label, { targets: [await issue(2)] }));
    expect(await links()).toEqual(['Epic1', 'Epic1', 'issue2', 'Commit', 'Issue2']);
    await expect(
      db.sql(`INSERT INTO "label_link" ("labelId", "targetType", "targetId") VALUES (1, 'Issue', 2)`),
    ).rejects.toMatchObject({ message: expect.stringMatching(/unique|duplicate/i) });
    await db.manager.save(Label, { id: 1, targets: [] });
    expect(await links()).toEqual(['Epic1', 'Epic1', 'issue2', 'Commit']);
    expect(await check(db.dataSource)).toEqual(SOUND);
  });

  it('holds the declared types to their target and their id', async () => {
    expect(await check(db.dataSource)).toEqual(SOUND);
    for (const [type, id] of [
      ['Issue', null],
      [null, '1'],
      ['Issue', '9'],
      ['Issue', SHA],
    ]) {
      if (!enforced) await insert(type, id);
      else await expect(insert(type, id)).rejects.toMatchObject({ message: expect.stringMatching(/constraint/i) });
    }
    expect(await brokenRows(db)).toEqual(enforced ? [] : ['Note half-pair: 8 9', 'Note missing-target: 10 11']);
  });
});
