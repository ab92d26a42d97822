import { Column, Entity, PrimaryColumn } from 'typeorm';
import { check, SchemaChangeError } from 'typeorm-polytype';
import { ownStatements } from '../../lib/typeorm/own-migration';
import { byKey, dialect, on, useEmptyDatabase } from '../support/database';
import { blog, expectFinished, generate, GUARDED, LOOSE, typeormWould, useLog } from './support';

const AT_ONCE = { online: false };
const THREE = { targets: ['post', 'photo', 'video'] };

describe('a migration of our objects alone', () => {
  const database = useEmptyDatabase();
  useLog();

  async function leavesTheRest(options, generation) {
    const old = await database.open(blog(LOOSE));
    await old.sql(`ALTER TABLE "comment" ADD "legacy" varchar(9)`);
    await old.sql(`CREATE INDEX "by_legacy" ON "comment" ("legacy")`);
    await old.sql(`ALTER TABLE "post" ADD "title" varchar(9)`);
    await old.sql(`INSERT INTO "post" VALUES (1, 'kept'); INSERT INTO "photo" VALUES (2);
      INSERT INTO "comment" ("subjectType", "subjectId", "legacy") VALUES ('post', 1, 'kept')`);
    const more = ({ Comment }) => Column('int', { nullable: true })(Comment.prototype, 'notOurs');
    const db = await generate(database, blog({ ...options, counter: 'count' }, { more }), generation);
    expect(db.source).not.toMatch(dialect === 'sqlite' ? /notOurs/ : /legacy|title|notOurs/);
    const undeclared = async () => ({
      rows: await old.sql(`SELECT "legacy", "title" FROM "comment", "post"`),
      indexed: (await typeormWould(old)).some((sql) => /DROP INDEX.*by_legacy/.test(sql)),
    });

    await db.run();
    expect(await undeclared()).toEqual({ rows: [{ legacy: 'kept', title: 'kept' }], indexed: true });
    expect(await db.sql(`SELECT "count" FROM "post"`)).toEqual([{ count: 1 }]);
    await expect(db.sql(`UPDATE "comment" SET "subjectId" = 2`)).rejects.toThrow(byKey(/subjectPostId_fk/));
    expect((await ownStatements(db.dataSource)).up).toEqual([]);
    expect((await check(db.dataSource)).findings).toMatchObject([{ kind: 'missing-column', column: 'notOurs' }]);

    await db.revert();
    expect(await undeclared()).toEqual({ rows: [{ legacy: 'kept', title: 'kept' }], indexed: true });
    expect((await check(old.dataSource)).findings).toEqual([]);
  }

  it('neither drops what the entities leave out nor adds what is not ours', () => leavesTheRest({}, AT_ONCE));
  on('postgres').it('does neither online', () => leavesTheRest(GUARDED, {}));

  it('adds a target, renames a type value and goes back, as TypeORM’s generator would', async () => {
    const old = await database.open(blog({ aliases: { Post: 'post' } }));
    await old.sql(
      `INSERT INTO "post" VALUES (1); INSERT INTO "comment" ("subjectType", "subjectId") VALUES ('Post', 1)`,
    );
    const db = await generate(database, blog({ touch: 'touched' }, THREE), AT_ONCE);
    await db.run();
    await expectFinished(db);
    expect(await db.sql(`SELECT "subjectType" FROM "comment"`)).toEqual([{ subjectType: 'post' }]);
    await db.revert();
    await expectFinished(old);
  });

  it('says how to get a missing table, or another column type', async () => {
    const old = await database.open(blog({}));
    await old.sql(`DROP TABLE "video"`);
    await expect(generate(database, blog({}, THREE), AT_ONCE)).rejects.toThrow(
      /need the table "video".*First migrate Video without the declaration that needs it/,
    );
    const more = ({ Comment }) => Column('varchar', { nullable: true })(Comment.prototype, 'subjectId');
    const converting = generate(database, blog({}, { more }), AT_ONCE);
    await expect(converting).rejects.toThrow(SchemaChangeError);
    await expect(converting).rejects.toThrow(/needs "subjectId" of "comment" as .*char.*, but it is int/);
  });

  it('does not pass off an association as required over columns that take null', async () => {
    const generation = { online: dialect === 'postgres' };
    const required = { ...GUARDED, nullable: false };
    await database.open(blog(LOOSE));
    await expect(generate(database, blog(required), generation)).rejects.toThrow(
      /Comment.subject relies on NOT NULL for "subjectType" and "subjectId".*@Column\({ nullable: true }\)/,
    );
    const more = ({ Comment }) => {
      Column('varchar', { nullable: true })(Comment.prototype, 'subjectType');
      Column('int', { nullable: true })(Comment.prototype, 'subjectId');
    };
    const db = await generate(database, blog(required, { more }), generation);
    await db.run();
    await expectFinished(db);
    await expect(db.sql(`INSERT INTO "comment" ("body") VALUES ('alone')`)).rejects.toThrow(/subject_required/);
  });

  on('mysql', 'sqlite').it('refuses --online', async () => {
    @Entity()
    class Plain {
      @PrimaryColumn() id: number;
    }
    await expect(generate(database, [Plain])).rejects.toThrow(
      /Only PostgreSQL can be migrated online.*Leave out --online/,
    );
  });
});
