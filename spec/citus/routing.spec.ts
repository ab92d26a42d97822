import { In, IsNull, MoreThan, Not } from 'typeorm';
import { changeSubtype, ConflictingChangeError, countRelated, OfType, preload, scoped } from 'typeorm-polytype';
import { createCluster, describeOnCitus, distribute } from '../support/citus';
import type { Database, Opened } from '../support/database';
import { routingModel } from './routing-model';

describeOnCitus.each([
  ['a type and an id', {}],
  ['an arc', { layout: 'arc' }],
])('one tenant on Citus, with %s', (_, layout) => {
  const entities = routingModel(layout);
  const { Deal, Party, Person, Company, Manual, Note, Cover, Invoice, Tag, Tagging } = entities;
  let database: Database;
  let db: Opened;

  // Each test has a tenant of its own, with the same ids as all the others.
  let tenantId = 0;
  const key = (id) => ({ tenantId, id });
  const make = (entity, id, values = {}): any => db.manager.create(entity, { ...key(id), ...values });
  const load = (entity, id, relations = {}): Promise<any> =>
    db.manager.findOneOrFail(entity, { where: key(id), relations });
  const all = (entity, { where = {}, ...options }: any = {}): Promise<any[]> =>
    db.manager.find(entity, { where: { tenantId, ...where }, order: { id: 'ASC' }, ...options });
  const ids = (rows) => rows.map(({ id }) => id).sort();
  const titles = (rows) => rows.map((row) => row?.title ?? null);
  const subjects = async () => titles((await all(Note, { relations: { subject: true } })).map((n) => n.subject));
  const relation = (entity, path, id) => db.manager.createQueryBuilder().relation(entity, path).of(key(id));

  async function addTenant() {
    tenantId++;
    const tags = await db.manager.save([make(Tag, 1), make(Tag, 2)]);
    const [deal, other, person, company] = await db.manager.save([
      make(Deal, 1, { title: 'deal', tags }),
      make(Deal, 2, { title: 'other' }),
      make(Person, 1, { title: 'person', age: 30, tags: [tags[0]] }),
      make(Company, 2, { title: 'company', staff: 5 }),
    ]);
    const manual = db.manager.create(Manual, { id: 1 });
    await db.manager.save([
      ...[deal, deal, person, company, manual].map((subject, at) => make(Note, at + 1, { subject })),
      make(Cover, 1, { subject: deal }),
      make(Invoice, 1, { payer: company }),
      make(Invoice, 2, { payer: other }),
    ]);
  }

  async function tasksOf({ sql, parameters }): Promise<number[]> {
    const plan = JSON.stringify(await db.sql(`EXPLAIN (FORMAT JSON) ${sql}`, parameters));
    return [...plan.matchAll(/"Task Count":(\d+)/g)].map(([, count]) => Number(count));
  }

  /** Runs `work`, and requires that Citus plans each of its statements, and any step of one, as one task. */
  async function routed<T>(work: () => Promise<T>): Promise<T> {
    const { result, statements } = await db.record(work);
    expect(statements).not.toEqual([]);
    const spread = [];
    for (const statement of statements) {
      const tasks = await tasksOf(statement);
      if (tasks.length === 0 || tasks.some((count) => count !== 1)) spread.push({ ...statement, tasks });
    }
    expect(spread).toEqual([]);
    return result;
  }

  beforeAll(async () => {
    database = await createCluster();
    db = await database.open(Object.values(entities));
    const tables = db.dataSource.entityMetadatas.map(({ tableName }) => tableName);
    await distribute(db, { reference: ['manual'], distributed: tables.filter((name) => name !== 'manual') });
    await db.manager.insert(Manual, { id: 1, title: 'manual' });
    await addTenant();
  }, 120_000);
  afterAll(() => database.drop());
  beforeEach(addTenant);

  it('tells a statement that goes to every shard', async () => {
    const { statements } = await db.record(() => db.manager.findBy(Note, { id: 1 }));
    expect(await tasksOf(statements[0])).toEqual([4]);
  });

  it('asks every shard for the size of a collection, and finds the right rows', async () => {
    const { result, statements } = await db.record(() => all(Deal, { where: { notes: MoreThan(1) } }));
    expect([ids(result), await tasksOf(statements[0])]).toEqual([[1], [4]]);
  });

  describe.each(['join', 'query'])('loads by %s', (relationLoadStrategy) => {
    const find = (entity, relations, more = {}) =>
      routed(() => all(entity, { relations, relationLoadStrategy, ...more }));

    it('targets', async () => {
      const notes = await find(Note, { subject: true, deal: true });
      expect(titles(notes.map(({ subject }) => subject))).toEqual(['deal', 'deal', 'person', 'company', 'manual']);
      expect(titles(notes.map(({ deal }) => deal))).toEqual(['deal', 'deal', null, null, null]);
      expect(notes[2].subject).toMatchObject({ tenantId, age: 30 });
    });

    it('inverse sides and through collections', async () => {
      const relations = { notes: true, lastNote: true, cover: true, tags: true };
      const summary = ({ notes, lastNote, cover, tags }) => [ids(notes), lastNote?.id, cover?.id, ids(tags)];
      expect((await find(Deal, relations, { take: 1 })).map(summary)).toEqual([[[1, 2], 2, 1, [1, 2]]]);
      expect((await find(Party, relations)).map(summary)).toEqual([
        [[3], 3, undefined, [1]],
        [[4], 4, undefined, []],
      ]);
      expect(ids((await find(Company, { invoices: true }))[0].invoices)).toEqual([1]);
      const tags = await find(Tag, { subjects: true });
      expect(tags.map((tag) => titles(tag.subjects).sort())).toEqual([['deal', 'person'], ['deal']]);
    });
  });

  it('loads subtypes through their base', async () => {
    expect(await routed(() => all(Party))).toMatchObject([{ age: 30 }, { staff: 5 }]);
    expect(await routed(() => load(Person, 1))).toMatchObject({ tenantId, title: 'person', age: 30 });
  });

  it('preloads, also a page for each parent', async () => {
    const parents = [...(await all(Deal)), ...(await all(Party))];
    const notes = scoped({ order: { id: 'DESC' }, take: 1 });
    await routed(() => preload(db.manager, parents, { notes, tags: { subjects: true } } as any));
    expect(parents.map((each) => ids(each.notes))).toEqual([[2], [], [3], [4]]);
    const bare = [make(Note, 1), make(Note, 3)];
    await routed(() => preload(db.manager, bare, { subject: true } as any));
    expect(titles(bare.map(({ subject }) => subject))).toEqual(['deal', 'person']);
    expect(ids(await routed(() => relation(Deal, 'notes', 1).loadMany()))).toEqual([1, 2]);
  });

  it('counts', async () => {
    const parents = [...(await all(Deal)), ...(await all(Party))];
    const counts = async (path) => [...(await routed(() => countRelated(db.manager, parents, path))).values()];
    expect(await counts('notes')).toEqual([2, 0, 1, 1]);
    expect(await counts('tags')).toEqual([2, 0, 1, 0]);
    expect(await routed(() => db.manager.countBy(Note, { tenantId, subject: OfType(Party) }))).toBe(2);
    expect(await routed(() => db.manager.countBy(Person, { tenantId }))).toBe(1);
  });

  it.each<[string, any, () => object, number[]]>([
    ['a target', Note, () => ({ subject: make(Deal, 1) }), [1, 2]],
    ['several targets', Note, () => ({ subject: In([make(Deal, 2), make(Person, 1)]) }), [3]],
    ['all but a target', Note, () => ({ subject: Not(make(Deal, 1)) }), [3, 4, 5]],
    ["a target's column", Note, () => ({ subject: OfType(Person, { age: 30 }) }), [3]],
    ['a column that targets share', Note, () => ({ subject: { title: In(['company', 'manual']) } }), [4, 5]],
    ['a narrowed property', Note, () => ({ deal: { title: 'deal' } }), [1, 2]],
    ['an owner', Deal, () => ({ notes: { id: 2 } }), [1]],
    ['having no owner', Deal, () => ({ notes: IsNull() }), [2]],
    ['a linked row', Party, () => ({ tags: { id: 1 } }), [1]],
    ["a subtype's column", Party, () => OfType(Company, { staff: 5 }), [2]],
  ])('filters by %s', async (_, entity, where, expected) => {
    expect(ids(await routed(() => all(entity, { where: where() })))).toEqual(expected);
  });

  it('inserts a graph, and fills in the tenant', async () => {
    const notes = [6, 7].map((id) => db.manager.create(Note, { id }));
    const person = make(Person, 3, { title: 'new', cover: make(Cover, 2), tags: await all(Tag) });
    await routed(() => db.manager.save(Object.assign(person, { notes })));
    await routed(() => db.manager.insert(Note, { id: 8, subject: person }));
    const stored = await load(Party, 3, { notes: true, cover: true, tags: true });
    expect([ids(stored.notes), stored.cover.id, ids(stored.tags)]).toEqual([[6, 7, 8], 2, [1, 2]]);
  });

  it.each<[string, (subject) => Promise<unknown>]>([
    ['save', async (subject) => db.manager.save(Object.assign(await load(Note, 1, { subject: true }), { subject }))],
    ['save of a key', (subject) => db.manager.save(Note, { ...key(1), subject })],
    ['save without the tenant', (subject) => db.manager.save(Note, { id: 1, subject })],
    ['update', (subject) => db.manager.update(Note, key(1), { subject })],
    ['update that repeats the key', (subject) => db.manager.update(Note, key(1), { ...key(1), subject })],
    ['upsert', (subject) => db.manager.upsert(Note, { ...key(1), subject }, ['tenantId', 'id'])],
    ['relation().set()', (subject) => relation(Note, 'subject', 1).set(subject)],
    ['relation().add()', () => relation(Party, 'notes', 2).add(key(1))],
  ])('reassigns by %s', async (_, assign) => {
    await routed(() => assign(make(Company, 2)));
    expect(await subjects()).toEqual(['company', 'deal', 'person', 'company', 'manual']);
  });

  it("refuses another tenant's target", async () => {
    const subject = db.manager.create(Deal, { tenantId: 1, id: 2 });
    await expect(db.manager.update(Note, key(1), { subject })).rejects.toThrow(ConflictingChangeError);
    expect((await subjects())[0]).toBe('deal');
  });

  it.each([Deal, Party])('attaches and detaches in a save (%#)', async (entity) => {
    const parent = await load(entity, 1, { notes: true, cover: true, tags: true });
    Object.assign(parent, { notes: [await load(Note, 4)], cover: make(Cover, 2), tags: [make(Tag, 2)] });
    await routed(() => db.manager.save(parent));
    const stored = await load(entity, 1, { notes: true, cover: true, tags: true });
    expect([ids(stored.notes), stored.cover.id, ids(stored.tags)]).toEqual([[4], 2, [2]]);
  });

  it('attaches and detaches by the relation builder', async () => {
    await routed(() => relation(Deal, 'notes', 1).addAndRemove([key(3), key(4)], [key(1)]));
    expect(await subjects()).toEqual([null, 'deal', 'deal', 'deal', 'manual']);
    await routed(() => relation(Party, 'tags', 1).addAndRemove([key(2)], [key(1)]));
    await routed(() => relation(Tag, 'subjects', 2).addAndRemove([make(Company, 2)], [make(Deal, 1)]));
    expect(titles((await load(Tag, 2, { subjects: true })).subjects).sort()).toEqual(['company', 'person']);
    await routed(() => relation(Party, 'cover', 1).set(key(1)));
    expect((await load(Cover, 1, { subject: true })).subject.title).toBe('person');
  });

  const change = { title: 'changed', age: 31 };
  it.each<[string, () => Promise<unknown>]>([
    ['save', async () => db.manager.save(Object.assign(await load(Person, 1), change))],
    ['save through the base', async () => db.manager.save(Party, Object.assign(await load(Party, 1), change))],
    ['update', () => db.manager.update(Person, { tenantId, age: 30 }, change)],
    ['update that repeats the key', () => db.manager.update(Person, key(1), { ...key(1), ...change })],
    ['update from another table', () => db.manager.update(Person, key(1), { ...change, age: () => '30 + version' })],
    ['upsert', () => db.manager.upsert(Person, { ...key(1), ...change }, ['tenantId', 'id'])],
  ])('changes both tables of a subtype by %s', async (_, write) => {
    await routed(write);
    expect(await all(Party)).toMatchObject([change, { title: 'company' }]);
    expect(await db.manager.findOneBy(Person, { tenantId: 1, id: 1 })).toMatchObject({ title: 'person', age: 30 });
  });

  it('updates a base by the column of a subtype, but not with its tenant among the values', async () => {
    await routed(() => db.manager.update(Party, { ...OfType(Company, { staff: 5 }), tenantId }, { title: 'b' }));
    await routed(() => db.manager.update(Party, key(1), { title: 'a' }));
    await expect(db.manager.update(Party, key(1), { ...key(1), title: 'c' })).rejects.toThrow('partition value');
    expect(titles(await all(Party))).toEqual(['a', 'b']);
  });

  it('changes a subtype', async () => {
    const person = await load(Person, 1);
    await routed(() => changeSubtype(db.manager, person, Company, { staff: 1 }));
    expect(await all(Company)).toMatchObject([{ title: 'person', staff: 1 }, { staff: 5 }]);
    const company = await load(Company, 1);
    await routed(() => changeSubtype(db.manager, company, Person, { age: 2 }));
    expect(await all(Person)).toMatchObject([{ title: 'person', age: 2 }]);
    await expect(changeSubtype(db.manager, await load(Company, 2), Person, {})).rejects.toThrow('must stay in Company');
  });

  it('soft-removes and recovers', async () => {
    const person = await load(Person, 1);
    await routed(() => db.manager.softRemove(person));
    expect(ids(await all(Party))).toEqual([2]);
    await routed(() => db.manager.recover(person));
    expect(ids(await all(Party))).toEqual([1, 2]);
  });

  it.each<[string, () => Promise<unknown>]>([
    ['remove', async () => db.manager.remove([await load(Deal, 1, { notes: true }), ...(await all(Party))])],
    [
      'delete',
      async () => {
        await db.manager.delete(Deal, key(1));
        await db.manager.delete(Person, { tenantId, age: 30 });
        await db.manager.delete(Party, key(2));
      },
    ],
  ])('deletes targets and their owners by %s', async (_, remove) => {
    await routed(remove);
    expect([await subjects(), await all(Party), await all(Tagging)]).toEqual([['manual'], [], []]);
    expect(await db.manager.countBy(Note, { tenantId: 1 })).toBe(5);
  });
});
