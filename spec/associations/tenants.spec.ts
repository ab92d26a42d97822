import { Column, Entity, In, IsNull, JoinColumn, ManyToOne, Not, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';
import {
  check,
  ConflictingChangeError,
  countRelated,
  explainViolation,
  OfType,
  Polymorphic,
  PolymorphicAs,
  PolymorphicMany,
  PolymorphicOne,
  PolymorphicThrough,
  preload,
  UnsavedTargetError,
  UnsupportedOperationError,
} from 'typeorm-polytype';
import { byIndex, byKey, dialect, per, useEntities } from '../support/database';

function modelOf(options) {
  @Entity()
  class Tenant {
    @PrimaryColumn('int') id!: number;
  }

  class Subject {
    @Column('varchar', { default: '' }) title!: string;
    @Column('int', { default: 0 }) noteCount!: number;
    @Column(per({ postgres: 'timestamptz', mysql: 'datetime', sqlite: 'datetime' }) as 'datetime', { nullable: true })
    notedAt!: Date | null;
    @PolymorphicMany(() => Note, 'subject', { cascade: ['insert'] }) notes!: any[];
    @PolymorphicOne(() => Cover, 'subject', { cascade: true }) cover!: any;
    @PolymorphicThrough(() => Tagging, 'subject', 'tag') tags!: any[];
  }

  /** Keyed by tenant and id. */
  @Entity()
  class Deal extends Subject {
    @PrimaryColumn('int') tenantId!: number;
    @PrimaryColumn('int') id!: number;
  }

  /** Keyed by its id alone. */
  @Entity()
  class Lead extends Subject {
    @PrimaryGeneratedColumn() id!: number;
    @Column('int', { default: 1 }) tenantId!: number;
    @ManyToOne(() => Tenant) tenant!: any;
  }

  /** All tenants share it. */
  @Entity()
  class Manual extends Subject {
    @PrimaryColumn('int') id!: number;
  }

  const targets = () => ({ deal: Deal, lead: Lead, manual: Manual });

  @Entity()
  class Note {
    @PrimaryGeneratedColumn() id!: number;
    @Column('int', { nullable: true }) tenantId!: number;
    @ManyToOne(() => Tenant) tenant!: any;
    @Polymorphic(targets, {
      ...options,
      sharedKey: ['tenant'],
      onDelete: 'SET NULL',
      counter: 'noteCount',
      touch: 'notedAt',
      cascade: ['insert'],
    })
    subject!: any;
    @PolymorphicAs(() => Deal, 'subject') deal!: any;
  }

  @Entity()
  class Cover {
    @PrimaryColumn('int') tenantId!: number;
    @PrimaryColumn('int') id!: number;
    @Polymorphic(targets, { ...options, sharedKey: ['tenantId'], onDelete: 'CASCADE' }) subject!: any;
  }

  @Entity()
  class Tag {
    @PrimaryColumn('int') tenantId!: number;
    @PrimaryColumn('int') id!: number;
    @PolymorphicThrough(() => Tagging, 'tag', 'subject') subjects!: any[];
  }

  @Entity()
  class Tagging {
    @PrimaryGeneratedColumn() id!: number;
    @Column('int') tenantId!: number;
    @Column('int') tagId!: number;
    @ManyToOne(() => Tag)
    @JoinColumn([
      { name: 'tenantId', referencedColumnName: 'tenantId' },
      { name: 'tagId', referencedColumnName: 'id' },
    ])
    tag!: any;
    @Polymorphic(targets, { ...options, sharedKey: ['tenantId'], onDelete: 'CASCADE' }) subject!: any;
  }

  return { Tenant, Deal, Lead, Manual, Note, Cover, Tag, Tagging };
}

const variants: [string, any][] = [
  ['a type and an id', { guards: 'generated' }],
  ['an arc', { layout: 'arc' }],
];
if (dialect === 'postgres') variants.push(['trigger guards', { guards: 'trigger' }]);

describe.each(variants)('sharedKey with %s', (_, options) => {
  const entities = modelOf(options);
  const { Deal, Lead, Manual, Note, Cover, Tag } = entities;
  const db = useEntities(Object.values(entities));
  const arc = options.layout === 'arc';
  const deal = (tenantId, id = 1) => db.manager.create(Deal, { tenantId, id });
  const lead = (id) => db.manager.findOneByOrFail(Lead, { id });
  const note = (id) => db.manager.findOneOrFail(Note, { where: { id }, relations: { subject: true } });
  const ids = (rows) => rows.map(({ id }) => id).sort();
  const insertInto = (table, id, tenant, type, target) =>
    db.sql(
      arc
        ? `INSERT INTO "${table}" ("id", "tenantId", "subject${type[0].toUpperCase()}${type.slice(1)}Id") VALUES (${id}, ${tenant}, ${target})`
        : `INSERT INTO "${table}" ("id", "tenantId", "subjectType", "subjectId") VALUES (${id}, ${tenant}, '${type}', ${target})`,
    );
  /** Each note as its tenant and the title of its subject. */
  const notes = async () =>
    (await db.manager.find(Note, { relations: { subject: true }, order: { id: 'ASC' } })).map(
      ({ tenantId, subject }) => `${tenantId} ${subject?.title ?? null}`,
    );
  const counts = async (Target) =>
    (await db.manager.find<any>(Target, { order: { title: 'ASC' } })).map((each) => each.noteCount);
  const SEEDED = ['1 d11', '2 d21', '1 l1', '2 l2', '1 m1', '2 m1'];

  beforeEach(async () => {
    await db.sql(`INSERT INTO "tenant" ("id") VALUES (1), (2);
      INSERT INTO "deal" ("tenantId", "id", "title") VALUES (1, 1, 'd11'), (1, 2, 'd12'), (2, 1, 'd21');
      INSERT INTO "lead" ("tenantId", "title") VALUES (1, 'l1'), (2, 'l2');
      INSERT INTO "manual" ("id", "title") VALUES (1, 'm1');
      INSERT INTO "tag" ("tenantId", "id") VALUES (1, 1), (2, 1)`);
    const manual = db.manager.create(Manual, { id: 1 });
    await db.manager.insert(Note, [
      ...[deal(1), deal(2), await lead(1), await lead(2)].map((subject) => ({ subject })),
      ...[1, 2].map((tenantId) => ({ tenantId, subject: manual })),
    ]);
  });

  describe('the schema', () => {
    it("refuses another tenant's target, and a target without a tenant", async () => {
      await expect(insertInto('note', 9, 2, 'deal', 2)).rejects.toThrow(byKey(/subjectDealId_fk/));
      await expect(insertInto('note', 9, 2, 'lead', 1)).rejects.toThrow(byKey(/subjectLeadId_fk/));
      const error = await insertInto('cover', 9, 2, 'lead', 1).catch((each) => each);
      // SQLite does not say which foreign key it was.
      const message = 'The subject must be an existing Lead with the same tenantId.';
      expect(explainViolation(db.dataSource, error)?.message).toBe(dialect === 'sqlite' ? undefined : message);
      const unset = await insertInto('note', 9, null, 'deal', 1).catch((each) => each);
      expect(explainViolation(db.dataSource, unset)).toMatchObject({
        kind: 'half-key',
        message: 'The subject needs a tenantId.',
      });
      await expect(db.sql(`UPDATE "lead" SET "tenantId" = 2 WHERE "id" = 1`)).rejects.toThrow(
        byKey(/subjectLeadId_fk/),
      );
      await insertInto('note', 9, null, 'manual', 1);
      expect(await notes()).toEqual([...SEEDED, 'null m1']);
    });

    it('clears and cascades within one tenant, and leaves the tenant', async () => {
      for (const tenant of [1, 2]) await insertInto('cover', 1, tenant, 'deal', 1);
      await db.sql(`DELETE FROM "deal" WHERE "tenantId" = 1; DELETE FROM "lead" WHERE "id" = 2; DELETE FROM "manual"`);
      expect(await notes()).toEqual(['1 null', '2 d21', '1 l1', '2 null', '1 null', '2 null']);
      expect(await db.manager.find(Cover)).toMatchObject([{ tenantId: 2 }]);
      expect(await counts(Deal)).toEqual([1]);
    });

    it('counts and touches within one tenant, also when an owner changes it', async () => {
      expect([await counts(Deal), await counts(Lead), await counts(Manual)]).toEqual([[1, 0, 1], [1, 1], [2]]);
      await db.sql(`UPDATE "deal" SET "notedAt" = NULL; UPDATE "note" SET "tenantId" = 2 WHERE "id" = 1`);
      expect(await counts(Deal)).toEqual([0, 0, 2]);
      expect(await db.manager.countBy(Deal, { notedAt: Not(IsNull()) })).toBe(2);
      await db.sql(`UPDATE "deal" SET "notedAt" = NULL; DELETE FROM "note" WHERE "id" = 1`);
      expect(await db.manager.findBy(Deal, { notedAt: Not(IsNull()) })).toMatchObject([{ title: 'd21', noteCount: 1 }]);
    });

    it('has one slot for each tenant, is sound, and is up to date', async () => {
      for (const tenant of [1, 2]) await insertInto('cover', 1, tenant, 'deal', 1);
      await expect(insertInto('cover', 2, 1, 'deal', 1)).rejects.toThrow(byIndex(/_one_/));
      expect((await check(db.dataSource)).findings).toEqual([]);
      expect((await db.dataSource.driver.createSchemaBuilder().log()).upQueries).toEqual([]);
    });
  });

  describe('reads', () => {
    it('loads, joins and preloads the target', async () => {
      expect(await notes()).toEqual(SEEDED);
      const titles = SEEDED.map((each) => each.slice(2));
      const joined = await db.manager
        .createQueryBuilder(Note, 'n')
        .leftJoinAndSelect('n.subject', 's')
        .orderBy('n.id')
        .getMany();
      expect(joined.map(({ subject }) => subject.title)).toEqual(titles);
      const partial = await db.manager.find(Note, {
        select: { id: true },
        relations: { subject: true },
        order: { id: 'ASC' },
      });
      expect(partial.map(({ subject }) => subject.title)).toEqual(titles);
      const bare = await db.manager.find(Note, { select: { id: true }, order: { id: 'ASC' } });
      await preload(db.manager, bare, { deal: true });
      expect(bare.map((each) => each.deal?.title)).toEqual(['d11', 'd21', undefined, undefined, undefined, undefined]);
    });

    it('loads, joins and counts the owners', async () => {
      const expected = [[1], [], [2]];
      const deals = await db.manager.find(Deal, { relations: { notes: true }, order: { title: 'ASC' } });
      expect(deals.map((each) => ids(each.notes))).toEqual(expected);
      const joined = await db.manager
        .createQueryBuilder(Deal, 'd')
        .leftJoinAndSelect('d.notes', 'n')
        .orderBy('d.title')
        .getMany();
      expect(joined.map((each) => ids(each.notes))).toEqual(expected);
      const counted = await countRelated(db.manager, deals, 'notes');
      expect(deals.map((each) => counted.get(each))).toEqual([1, 0, 1]);
      expect(ids((await db.manager.find(Manual, { relations: { notes: true } }))[0].notes)).toEqual([5, 6]);
      expect(ids(await db.manager.createQueryBuilder().relation(Lead, 'notes').of(2).loadMany())).toEqual([4]);
    });

    it('filters', async () => {
      const found = async (where) => ids(await db.manager.findBy(Note, where));
      expect(await found({ subject: deal(2) })).toEqual([2]);
      expect(await found({ subject: Not(In([deal(1), await lead(2)])) })).toEqual([2, 3, 5, 6]);
      expect(await found({ subject: OfType(Deal, { title: 'd21' }) })).toEqual([2]);
      expect(await found({ subject: { title: 'd11' } })).toEqual([1]);
      expect(await found({ deal: { id: 1 } })).toEqual([1, 2]);
      expect(await found({ deal: IsNull() })).toEqual([3, 4, 5, 6]);
      expect(await db.manager.findBy(Deal, { notes: { id: 2 } })).toMatchObject([{ title: 'd21' }]);
      await expect(found({ subject: db.manager.create(Deal, { id: 1 }) })).rejects.toThrow(UnsavedTargetError);
    });
  });

  describe('writes', () => {
    const refused = async (write: () => Promise<unknown>, type: any = ConflictingChangeError) => {
      const { result, statements } = await db.record(() => write().catch((error) => error));
      expect(result).toBeInstanceOf(type);
      expect(statements.filter(({ sql }) => !sql.startsWith('SELECT'))).toEqual([]);
    };

    it('fills an unset tenant', async () => {
      expect(await db.manager.save(Note, { subject: deal(2) })).toMatchObject({ tenantId: 2 });
      await db.manager.save(db.manager.create(Note, { deal: deal(1, 2) }));
      await db.manager.save(Note, { subject: db.manager.create(Lead, { tenant: { id: 2 }, title: 'new' }) });
      await db.manager.save(Note, { subject: db.manager.create(Lead, { title: 'default' }) });
      await db.manager.save(Deal, { tenantId: 2, id: 2, title: 'd22', notes: [db.manager.create(Note)] });
      const { id } = await db.manager.save(Note, {});
      await db.manager.update(Note, id, { subject: deal(2) });
      expect((await notes()).slice(6)).toEqual(['2 d21', '1 d12', '2 new', '1 default', '2 d22', '2 d21']);
    });

    it("fills a tenant that is part of the owner's key", async () => {
      await db.manager.save(Cover, { id: 1, subject: deal(1) });
      await db.manager.save(Deal, { tenantId: 2, id: 1, cover: db.manager.create(Cover, { id: 1 }) });
      await db.manager.save(Cover, { id: 1, subject: await lead(2) });
      const covers = await db.manager.find(Cover, { relations: { subject: true }, order: { tenantId: 'ASC' } });
      expect(covers.map(({ subject }) => subject.title)).toEqual(['d11', 'l2']);
    });

    it('refuses to contradict a set tenant, and writes nothing', async () => {
      const { manager } = db;
      const relation = (entity, path, of) => manager.createQueryBuilder().relation(entity, path).of(of);
      await refused(() => manager.save(Note, { tenantId: 1, subject: deal(2) }));
      await refused(() => manager.save(Note, { tenant: { id: 1 }, subject: deal(2) }));
      await refused(() => manager.save(Note, { id: 1, subject: deal(2) }));
      await refused(() => manager.save(manager.create(Note, { id: 1, subject: deal(2) })));
      await refused(() => manager.save(Note, { tenantId: 1, subject: manager.create(Lead, { tenantId: 2 }) }));
      await refused(async () => manager.save(Object.assign(await note(1), { subject: deal(2) })));
      await refused(async () => manager.save(Object.assign(await note(1), { tenantId: 2 })));
      await refused(() => manager.insert(Note, [{ subject: deal(1) }, { tenantId: 1, subject: deal(2) }]));
      await refused(() => manager.update(Note, 1, { subject: deal(2) }));
      await refused(() => manager.update(Note, 1, { tenantId: 2, subject: deal(2) }));
      await refused(() => manager.update(Note, 1, manager.create(Note, { subject: deal(2) })));
      await refused(() => manager.update(Note, { subject: OfType(Manual) }, { deal: deal(2) }));
      await refused(() => relation(Note, 'subject', 1).set(deal(2)));
      await refused(() => relation(Deal, 'notes', deal(2)).add(1));
      await refused(async () => manager.save(Object.assign(deal(2), { notes: [await note(3)] })));
      await refused(() => manager.insert(Note, { subject: manager.create(Lead, { id: 1 }) }), UnsavedTargetError);
      expect(await notes()).toEqual(SEEDED);
    });

    it('rolls back a save that gives a collection the bare id of a row of another tenant', async () => {
      await expect(db.manager.save(Deal, { tenantId: 2, id: 1, notes: [{ id: 3 }] })).rejects.toThrow(
        ConflictingChangeError,
      );
      expect(await notes()).toEqual(SEEDED);
    });

    it('keeps the tenant in the statement of an update', async () => {
      const query = db.manager
        .createQueryBuilder()
        .update(Note)
        .set({ subject: deal(2) })
        .where('id = 3')
        .orWhere('id = 4');
      await db.dataSource.query(...query.getQueryAndParameters());
      expect((await notes()).slice(2, 4)).toEqual(['1 l1', '2 d21']);
    });

    it('upserts only with the tenant', async () => {
      await refused(() => db.manager.upsert(Note, { id: 1, subject: deal(2) }, ['id']), UnsupportedOperationError);
      const values = { id: 1, tenantId: 2, subject: deal(2) };
      const overwritten = [arc ? 'subjectDealId' : 'subjectId'];
      await refused(
        () =>
          db.manager.createQueryBuilder().insert().into(Note).values(values).orUpdate(overwritten, ['id']).execute(),
        UnsupportedOperationError,
      );
      for (const subject of [deal(2), await lead(2)])
        await db.manager.upsert(Cover, { tenantId: 2, id: 1, subject }, ['tenantId', 'id']);
      expect(await db.manager.find(Cover, { relations: { subject: true } })).toMatchObject([
        { subject: { title: 'l2' } },
      ]);
    });

    it('moves an owner that is saved with both its tenant and its target', async () => {
      await db.manager.save(Object.assign(await note(1), { tenantId: 2, subject: deal(2) }));
      expect((await notes())[0]).toBe('2 d21');
    });

    it("never joins a stale tenant to another's id", async () => {
      const stale = await db.manager.findOneByOrFail(Note, { id: 2 });
      await db.manager.save(Note, { id: 2, tenantId: 1, subject: await lead(1) });
      await db.manager.save(stale);
      expect((await notes())[1]).toBe('2 d21');
    });

    it('leaves the tenant when it clears', async () => {
      await db.manager.update(Note, { id: In([1, 3]) }, { deal: null });
      await db.manager.save(db.manager.create(Note, { id: 2, deal: null }));
      await db.manager.save(Object.assign(await lead(2), { notes: [] }));
      await db.manager.save(Object.assign(await note(5), { subject: null }));
      expect(await notes()).toEqual(['1 null', '2 null', '1 l1', '2 null', '1 null', '2 m1']);
    });

    it("detaches no owner of another tenant's target", async () => {
      await db.manager.createQueryBuilder().relation(Deal, 'notes').of(deal(1)).addAndRemove([3], [1, 2]);
      expect((await notes()).slice(0, 3)).toEqual(['1 null', '2 d21', '1 d11']);
    });

    it('links through a junction within one tenant', async () => {
      const tag = (tenantId) => db.manager.create(Tag, { tenantId, id: 1 });
      const tagsOf = (target) => db.manager.createQueryBuilder().relation(target.constructor, 'tags').of(target);
      const linked = async () =>
        (await db.manager.find(Tag, { relations: { subjects: true }, order: { tenantId: 'ASC' } })).map(
          ({ subjects }) => subjects.map(({ title }) => title).sort(),
        );
      await refused(() => tagsOf(deal(1)).add(tag(2)));
      await refused(() => db.manager.save(Object.assign(tag(2), { subjects: [deal(1)] })));
      await db.manager.save([1, 2].map((tenant) => Object.assign(deal(tenant), { tags: [tag(tenant)] })));
      await tagsOf(deal(1)).add(tag(1));
      await tagsOf(await lead(2)).add(tag(2));
      await tagsOf(db.manager.create(Manual, { id: 1 })).add([tag(1), tag(2)]);
      expect(await linked()).toEqual([
        ['d11', 'm1'],
        ['d21', 'l2', 'm1'],
      ]);
      await tagsOf(deal(1)).remove(tag(1));
      expect(await linked()).toEqual([['m1'], ['d21', 'l2', 'm1']]);
      expect(await db.manager.findBy(Deal, { tags: { id: 1 } })).toMatchObject([{ title: 'd21' }]);
    });
  });
});
