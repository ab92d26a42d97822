import { changeSubtype, check, explainViolation, recount } from 'typeorm-polytype';
import { createCluster, describeOnCitus, distribute } from '../support/citus';
import type { Database, Opened } from '../support/database';
import { crm, TABLES } from './model';

describeOnCitus.each([
  ['generated guards', { guards: 'generated' }, 'CASCADE'],
  ['trigger guards', { guards: 'trigger' }, 'CASCADE'],
  ['an arc', { layout: 'arc' }, 'RESTRICT'],
])('distributed tables with %s', (_, options: any, onDelete) => {
  const { Deal, Manual, Asset, Car, Taxi, House, Note, Tag, entities } = crm(options, { onDelete });
  let database: Database;
  let db: Opened;

  const pointer = (type: string, id: number | string) =>
    options.layout
      ? [`"subject${type[0].toUpperCase()}${type.slice(1)}Id"`, `${id}`]
      : ['"subjectType", "subjectId"', `'${type}', ${id}`];
  const addNote = (tenant: number, id: number, type: string, target: number) => {
    const [columns, values] = pointer(type, target);
    return db.sql(`INSERT INTO note ("tenantId", id, ${columns}) VALUES (${tenant}, ${id}, ${values})`);
  };
  const column = async (sql: string) => (await db.sql(sql)).map((row) => Object.values(row).join(':'));
  const counts = () => column(`SELECT "noteCount" FROM deal ORDER BY "tenantId", id`);
  const explained = (work: Promise<unknown>) =>
    work.then(
      () => 'passed',
      (error) => explainViolation(db.dataSource, error) ?? error,
    );
  const seed = async () => {
    await db.sql(`INSERT INTO deal ("tenantId", id) VALUES (1, 1), (1, 2), (2, 1), (2, 3)`);
    await db.sql(`INSERT INTO manual (id) VALUES (1)`);
    await db.sql(`INSERT INTO tag ("tenantId", id) VALUES (1, 1), (2, 1)`);
    for (const tenantId of [1, 2]) await db.manager.insert(Taxi, { tenantId, id: 1, name: `taxi of ${tenantId}` });
    await addNote(1, 1, 'deal', 1);
    await addNote(1, 2, 'manual', 1);
    await addNote(2, 1, 'car', 1);
  };

  beforeAll(async () => {
    database = await createCluster();
    db = await database.open(entities);
    await seed();
    await distribute(db, TABLES);
  });
  afterEach(async () => {
    const report = await check(db.dataSource);
    for (const table of ['note', 'tagging', 'tag', 'deal', 'asset', 'manual']) await db.sql(`DELETE FROM ${table}`);
    await seed();
    expect(report.findings).toEqual([]);
  });
  afterAll(() => database.drop());

  it('keeps the rows, the counts and the records, also when the local copies are removed', async () => {
    await db.sql(`SELECT truncate_local_data_after_distributing_table(name) FROM unnest($1::text[]) name`, [
      [...TABLES.reference, ...TABLES.distributed],
    ]);
    expect(await counts()).toEqual(['1', '0', '0', '0']);
    expect(await db.manager.count(Taxi)).toBe(2);
    expect((await db.dataSource.driver.createSchemaBuilder().log()).upQueries).toEqual([]);
  });

  it('refuses and explains what points nowhere, or at another tenant', async () => {
    const missing = { entity: 'Note', properties: ['subject'], kind: 'missing-target', status: 422 };
    expect(await explained(addNote(1, 9, 'deal', 3))).toMatchObject({
      ...missing,
      message: expect.stringMatching(/Deal/),
    });
    expect(await explained(addNote(1, 9, 'manual', 3))).toMatchObject({ message: expect.stringMatching(/Manual/) });
    const broken = options.layout ? `"subjectManualId" = 1` : `"subjectType" = 'lost'`;
    expect(await explained(db.sql(`UPDATE note SET ${broken} WHERE "tenantId" = 1 AND id = 1`))).toMatchObject({
      kind: options.layout ? 'several-targets' : 'unknown-type',
    });
    expect(await explained(db.sql(`UPDATE deal SET id = 7 WHERE "tenantId" = 1 AND id = 1`))).toMatchObject({
      kind: 'still-referenced',
      status: 409,
    });
    expect(await explained(db.sql(`INSERT INTO deal ("tenantId", id) VALUES (1, 1)`))).toBeInstanceOf(Error);
  });

  it('deletes or keeps the owners of one tenant', async () => {
    await addNote(2, 2, 'deal', 1);
    const outcome = await explained(db.sql(`DELETE FROM deal WHERE "tenantId" = 1 AND id = 1`));
    const left = await column(`SELECT "tenantId", id FROM note ORDER BY 1, 2`);
    if (onDelete === 'CASCADE') expect([outcome, left]).toEqual(['passed', ['1:2', '2:1', '2:2']]);
    else expect([outcome, left.length]).toMatchObject([{ kind: 'still-referenced' }, 4]);
  });

  it('counts and touches through statements over several shards', async () => {
    const [columns, values] = pointer('deal', 1);
    await db.sql(`UPDATE deal SET "notedAt" = NULL`);
    await db.sql(
      `INSERT INTO note ("tenantId", id, ${columns}) SELECT n % 2 + 1, n, ${values} FROM generate_series(10, 14) n`,
    );
    expect(await counts()).toEqual(['4', '0', '2', '0']);
    expect(await column(`SELECT "notedAt" IS NOT NULL FROM deal ORDER BY "tenantId", id`)).toEqual([
      'true',
      'false',
      'true',
      'false',
    ]);
    await db.sql(
      `UPDATE note SET "${options.layout ? 'subjectDealId' : 'subjectId'}" = "tenantId" + 1 WHERE id IN (10, 11)`,
    );
    expect(await counts()).toEqual(['3', '1', '1', '1']);
    await db.sql(`DELETE FROM note WHERE id > 11`);
    expect(await counts()).toEqual(['1', '1', '0', '1']);
    await db.sql(`UPDATE deal SET "notedAt" = NULL`);
    await db.sql(`TRUNCATE note`);
    expect(await counts()).toEqual(['0', '0', '0', '0']);
    expect(await column(`SELECT count("notedAt") FROM deal`)).toEqual(['3']);
  });

  it('finds a wrong count', async () => {
    await db.sql(`UPDATE deal SET "noteCount" = 5 WHERE id = 1`);
    expect((await check(db.dataSource)).findings).toMatchObject([{ kind: 'rows', rule: 'counter', count: 2 }]);
    expect(await recount(db.dataSource)).toMatchObject([{ examined: 4, corrected: 2 }]);
    expect(await counts()).toEqual(['1', '0', '0', '0']);
  });

  it('saves and loads associations and through collections', async () => {
    const { manager } = db;
    const deal = await manager.findOneOrFail(Deal, { where: { tenantId: 2, id: 1 }, relations: { tags: true } });
    await manager.save(manager.create(Note, { id: 5, subject: deal }));
    deal.tags = [await manager.findOneByOrFail(Tag, { tenantId: 2, id: 1 })];
    await manager.save(deal);
    const notes = await manager.find(Note, { relations: { subject: true }, order: { tenantId: 'ASC', id: 'ASC' } });
    expect(notes.map(({ subject }) => [subject.constructor, subject.tenantId])).toEqual([
      [Deal, 1],
      [Manual, undefined],
      [Taxi, 2],
      [Deal, 2],
    ]);
    const tags = await manager.find(Tag, { relations: { tagged: true }, order: { tenantId: 'ASC' } });
    expect(tags.map(({ tagged }) => tagged)).toMatchObject([[], [{ tenantId: 2, id: 1 }]]);
    const columns = `"tenantId", "tagId", ${options.layout ? '"taggableDealId"' : '"taggableType", "taggableId"'}`;
    const again = db.sql(`INSERT INTO tagging (${columns}) SELECT ${columns} FROM tagging`);
    expect(await explained(again)).toMatchObject({ kind: 'repeated-link', status: 409 });
  });

  it('keeps subtypes whole', async () => {
    const { manager } = db;
    const kinds = () => column(`SELECT "tenantId", kind FROM asset ORDER BY 1`);
    const orphan = db.sql(`INSERT INTO house ("tenantId", id) VALUES (1, 1)`);
    expect(await explained(orphan)).toMatchObject({ kind: 'missing-supertype' });
    await expect(db.sql(`INSERT INTO asset ("tenantId", id, kind) VALUES (1, 2, 'house')`)).rejects.toThrow();
    const bare = db.sql(`INSERT INTO asset ("tenantId", id, kind) VALUES (1, 2, 'house'), (2, 2, 'house')`);
    expect(await explained(bare)).toMatchObject({ kind: 'missing-subtype' });
    expect(await kinds()).toEqual(['1:taxi', '2:taxi']);

    const car = await changeSubtype(manager, await manager.findOneByOrFail(Asset, { tenantId: 1, id: 1 }), Car);
    expect(await kinds()).toEqual(['1:car', '2:taxi']);
    const taxi = await changeSubtype(manager, car, Taxi, { licence: 'L' });
    expect(await changeSubtype(manager, taxi, House)).toMatchObject({ name: 'taxi of 1', floors: 1 });
    await db.sql(`DELETE FROM house`);
    expect(await kinds()).toEqual(['2:taxi']);
    await db.sql(`DELETE FROM note`);
    await db.sql(`TRUNCATE taxi`);
    expect(await kinds()).toEqual([]);
  });
});
