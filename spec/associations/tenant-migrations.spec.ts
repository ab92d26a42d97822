import { ChildEntity, Column, Entity, ManyToOne, PrimaryColumn, RelationId, TableInheritance } from 'typeorm';
import {
  changeSubtype,
  check,
  ConflictingChangeError,
  DeclarationError,
  Polymorphic,
  PolymorphicAs,
  PolymorphicMany,
  Requires,
  SubtypeOf,
  Supertype,
  UniqueUnordered,
} from 'typeorm-polytype';
import { modelOf } from '../../lib/model/model';
import { wantedObjects } from '../../lib/schema/wanted';
import { expectFinished, generate, useLog } from '../online/support';
import { byKey, on, per, useEmptyDatabase } from '../support/database';

const SHARED = { sharedKey: ['tenantId'] };

function crm(options, more = (_classes) => {}) {
  @Entity()
  class Tenant {
    @PrimaryColumn('int') id!: number;
  }
  @Entity()
  class Lead {
    @PrimaryColumn('int') id!: number;
    @Column('int') tenantId!: number;
    @ManyToOne(() => Tenant) tenant!: any;
    @Column('int', { default: 0 }) noteCount!: number;
    @PolymorphicMany(() => Note, 'subject') notes!: any[];
  }
  @Entity()
  class Manual {
    @PrimaryColumn('int') id!: number;
  }
  @Entity()
  class Note {
    @PrimaryColumn('int') id!: number;
    @Column('int', { nullable: true }) tenantId!: number;
    @ManyToOne(() => Tenant) tenant!: any;
    @Polymorphic(() => ({ lead: Lead, manual: Manual }), options) subject!: any;
    @PolymorphicAs(() => Lead, 'subject') lead!: any;
    @RelationId('lead') leadKey!: any;
  }
  more({ Tenant, Lead, Manual, Note });
  return [Tenant, Lead, Manual, Note];
}

/** The second note is of another tenant than its lead, and the third of none. */
const seed = ({ sql }, options) => {
  const [columns, type] = options.layout ? ['"subjectLeadId"', ''] : ['"subjectType", "subjectId"', `'lead', `];
  return sql(`INSERT INTO "tenant" ("id") VALUES (1), (2); INSERT INTO "manual" ("id") VALUES (1);
    INSERT INTO "lead" ("id", "tenantId") VALUES (1, 1), (2, 2);
    INSERT INTO "note" ("id", "tenantId", ${columns}) VALUES (1, 1, ${type}1), (2, 2, ${type}1), (3, NULL, ${type}2)`);
};
const repair = ({ sql }) =>
  sql(`UPDATE "note" SET "tenantId" = 1 WHERE "id" = 2; UPDATE "note" SET "tenantId" = 2 WHERE "id" = 3`);
const cross = ({ sql }) => sql(`UPDATE "note" SET "tenantId" = 2 WHERE "id" = 1`);
const rowFindings = async ({ dataSource }) =>
  (await check(dataSource)).findings
    .flatMap((each) => (each.kind === 'rows' ? [[each.rule, each.samples]] : []))
    .sort();
const CROSSING = [
  ['half-key', [{ id: '3' }]],
  ['missing-target', [{ id: '2' }]],
];

describe('changing sharedKey', () => {
  const database = useEmptyDatabase();
  useLog();

  it.each([
    ['a type and an id', { onDelete: 'CASCADE', counter: { lead: 'noteCount' } }],
    ['an arc', { layout: 'arc', onDelete: 'SET NULL' }],
  ])('checks the rows before it adds the option to %s, and removes it again', async (_, options) => {
    const old = await database.open(crm(options));
    await seed(old, options);
    const db = await database.open(crm({ ...options, ...SHARED }), { synchronize: false });
    expect(await rowFindings(db)).toEqual(expect.arrayContaining(CROSSING));
    await expect(db.dataSource.synchronize()).rejects.toThrow(/break a rule|violate|constraint failed/);
    await db.sql(`UPDATE "note" SET "tenantId" = 2 WHERE "id" = 3`);
    await expect(db.dataSource.synchronize()).rejects.toThrow(/break a rule|violate|foreign key/i);
    await expectFinished(old);

    await repair(db);
    await db.dataSource.synchronize();
    await expectFinished(db);
    await expect(cross(db)).rejects.toThrow(byKey(/_fk_/));

    await old.dataSource.synchronize();
    await expectFinished(old);
    await cross(old);
    expect(await old.manager.countBy('Note', { lead: { tenantId: 1 } })).toBe(2);
  });

  on('postgres').it.each([{ guards: 'trigger' }, { layout: 'arc' }])(
    'adds and reverts it online under %j',
    async (kind) => {
      const options = { ...kind, onDelete: 'SET NULL', counter: { lead: 'noteCount' } };
      const old = await database.open(crm(options));
      await seed(old, options);
      const db = await generate(database, crm({ ...options, ...SHARED }));
      await expect(db.run()).rejects.toThrow(/tenantId/);
      await repair(db);
      await db.run();
      await expectFinished(db);
      await expect(cross(db)).rejects.toThrow(/_fk_/);
      await db.revert();
      await expectFinished(old);
    },
  );

  it('keeps tenants apart without constraints, and reports the rows that cross', async () => {
    const db = await database.open(crm({ ...SHARED, createForeignKeyConstraints: false }));
    await seed(db, {});
    await db.sql(`INSERT INTO "note" ("id", "tenantId", "subjectType", "subjectId") VALUES (4, 1, 'manual', 1)`);
    expect(await rowFindings(db)).toEqual(CROSSING);
    const notes = await db.manager.find<any>('Note', { relations: { subject: true }, order: { id: 'ASC' } });
    expect(notes.map(({ subject }) => subject?.id ?? null)).toEqual([1, null, null, 1]);
    expect([notes[0].leadKey.id, notes[3].leadKey.id]).toEqual([1, null]);
    const leads = await db.manager.find<any>('Lead', { relations: { notes: true }, order: { id: 'ASC' } });
    expect(leads.map(({ notes }) => notes.length)).toEqual([1, 0]);
  });

  it("takes the owners along with their target under onUpdate: 'CASCADE'", async () => {
    const options = { ...SHARED, layout: 'arc', onUpdate: 'CASCADE', counter: { lead: 'noteCount' } };
    const { manager, sql } = await database.open(crm(options));
    await sql(`INSERT INTO "tenant" ("id") VALUES (1), (2); INSERT INTO "lead" ("id", "tenantId") VALUES (1, 1);
      INSERT INTO "note" ("id", "tenantId", "subjectLeadId") VALUES (1, 1, 1); UPDATE "lead" SET "tenantId" = 2`);
    const notes = await manager.find('Note', { relations: { subject: true } });
    expect(notes).toMatchObject([{ tenantId: 2, subject: { tenantId: 2, noteCount: 1 } }]);
  });

  it('refuses two targets of different tenants for an owner that has none', async () => {
    const entities = crm(SHARED, ({ Lead, Note }) =>
      (Polymorphic as any)(() => [Lead], SHARED)(Note.prototype, 'source'),
    );
    const { manager, sql } = await database.open(entities);
    await sql(`INSERT INTO "tenant" ("id") VALUES (1), (2); INSERT INTO "note" ("id") VALUES (1)`);
    const leads = [1, 2].map((id) => manager.create<any, any>('Lead', { id, tenantId: id }));
    const [subject, source] = await manager.save(leads);
    await expect(manager.update('Note', 1, { subject, source })).rejects.toThrow(ConflictingChangeError);
    await expect(manager.insert('Note', { id: 2, subject, source })).rejects.toThrow(ConflictingChangeError);
    await expect(manager.save('Note', { id: 1, subject, source })).rejects.toThrow(ConflictingChangeError);
  });

  it('keeps its generated names', async () => {
    const options = { ...SHARED, guards: 'generated', onDelete: 'SET NULL', counter: { lead: 'noteCount' } };
    const db = await database.open(crm(options), { synchronize: false });
    const names = wantedObjects(modelOf(db.dataSource)).map(({ name }) => name);
    expect(names).toEqual(
      per({
        postgres: [
          'note_subject_type_b8a093c3',
          'note_subject_pair_09fcedc4',
          'note_subject_tenantId_b60cdeaa',
          'subjectLeadId',
          '0_lead_clear_subjectLeadId_7f310cb5',
          'lead_keep_subjectLeadId_7a382915',
          'lead_tenantId_id_key_da9953f8',
          'note_subjectLeadId_fk_de3ff3f4',
          'subjectManualId',
          '0_manual_clear_subjectManualId_8b2ac1ec',
          'manual_keep_subjectManualId_76f26f39',
          'note_subjectManualId_fk_5e8ba183',
          'note_subjectLeadId_idx_0344b9fb',
          'note_subjectManualId_idx_abe3632c',
          '0_lead_absent_705bb15b',
          'note_subject_count_insert_99d32bb9',
          'note_subject_count_update_f73c87ce',
          'note_subject_count_delete_e728b5ae',
          'note_subject_count_truncate_bdd7acb2',
        ],
        mysql: [
          'note_subject_type_78f7e2d8',
          'note_subject_pair_4d73ce12',
          'note_subject_tenantId_be7b45c5',
          'subjectLeadId',
          '0_lead_clear_subjectLeadId_f1a32e6c',
          'lead_id_tenantId_key_a303f046',
          'note_subjectLeadId_fk_idx_6eb71016',
          'note_subjectLeadId_fk_2f50b3d0',
          'subjectManualId',
          '0_manual_clear_subjectManualId_172ee556',
          'note_subjectManualId_fk_5e8ba183',
          'note_subjectManualId_idx_e4576eef',
          'note_subject_count_insert_lock_ee44ce69',
          'note_subject_count_insert_99eb4ce2',
          'note_subject_count_update_lock_65711480',
          'note_subject_count_update_121760f7',
          'note_subject_count_delete_c2e1012d',
          'note_use_delete_not_truncate_219b0755',
          'note_use_delete_not_truncate_219b0755_fk_03a8daeb',
        ],
        sqlite: [
          'note_subject_type_b8a093c3',
          'note_subject_pair_09fcedc4',
          'note_subject_tenantId_1effe8b6',
          'subjectLeadId',
          '0_lead_clear_subjectLeadId_7f310cb5',
          'lead_tenantId_id_key_da9953f8',
          'note_subjectLeadId_fk_de3ff3f4',
          'subjectManualId',
          '0_manual_clear_subjectManualId_8b2ac1ec',
          'note_subjectManualId_fk_5e8ba183',
          'note_subjectLeadId_idx_0344b9fb',
          'note_subjectManualId_idx_abe3632c',
          'note_subject_count_insert_b7dca0c3',
          'note_subject_count_update_ae5d294e',
          'note_subject_count_delete_d12dbe17',
        ],
      }),
    );
  });

  it('points at single-table children and at subtypes, and from subtypes', async () => {
    @Entity()
    @TableInheritance({ column: { name: 'kind', type: 'varchar', length: 20 } })
    class Party {
      @PrimaryColumn('int') tenantId!: number;
      @PrimaryColumn('int') id!: number;
    }
    @ChildEntity()
    class Person extends Party {}
    @ChildEntity()
    class Firm extends Party {}
    @Entity()
    @Supertype()
    class Item {
      @PrimaryColumn('int') tenantId!: number;
      @PrimaryColumn('int') id!: number;
    }
    @Entity()
    @SubtypeOf(() => Item, 'file')
    class File extends Item {}
    @Entity()
    @SubtypeOf(() => Item, 'memo')
    class Memo extends Item {
      @Polymorphic(() => ({ person: Person, file: File }), SHARED) about!: any;
    }
    const { manager, sql } = await database.open([Party, Person, Firm, Item, File, Memo]);
    const [person, , file, other] = await manager.save([
      manager.create(Person, { tenantId: 1, id: 1 }),
      manager.create(Firm, { tenantId: 2, id: 1 }),
      manager.create(File, { tenantId: 1, id: 1 }),
      manager.create(File, { tenantId: 2, id: 1 }),
    ]);
    await manager.save(Memo, [
      { id: 2, about: person },
      { id: 2, about: other },
    ]);
    await expect(sql(`UPDATE "memo" SET "aboutType" = 'person'`)).rejects.toThrow(byKey(/_fk_/));
    await expect(manager.update(Memo, { id: 2 }, { about: file })).rejects.toThrow(ConflictingChangeError);
    await manager.update(Memo, { tenantId: 1 }, { about: file });
    const memos = await manager.find(Memo, { relations: { about: true }, order: { tenantId: 'ASC' } });
    expect(memos.map(({ about }) => about)).toEqual([file, other]);
    await expect(changeSubtype(manager, file, Memo)).rejects.toThrow(/must stay in File/);
  });

  it.each<[RegExp, any, any?]>([
    [/none of its targets has/, { sharedKey: ['owner'] }, ({ Note }) => Column('int')(Note.prototype, 'owner')],
    [/cannot share it/, { sharedKey: ['subjectId'] }],
    [/would clear its sharedKey/, { ...SHARED, layout: 'arc', onUpdate: 'SET NULL' }],
    [
      /Declare its join column beside it/,
      { sharedKey: ['org'] },
      ({ Tenant, Lead, Note }) => [Lead, Note].forEach((each) => ManyToOne(() => Tenant)(each.prototype, 'org')),
    ],
    [/no rule can follow Note.subject/, SHARED, ({ Note }) => (UniqueUnordered as any)(['subject', 'lead'])(Note)],
    [/no rule can follow Note.subject/, SHARED, ({ Lead }) => (Requires as any)('notes')(Lead)],
  ])('refuses with %s', async (message, options, more = undefined) => {
    const error = await database.open(crm(options, more), { synchronize: false }).catch((each) => each);
    expect(error).toBeInstanceOf(DeclarationError);
    expect(error.message).toMatch(message);
  });
});
