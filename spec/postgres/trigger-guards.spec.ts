import { once } from 'node:events';
import { Client, Query } from 'pg';
import { ChildEntity, Column, PrimaryColumn, TableInheritance } from 'typeorm';
import { DeclarationError, explainViolation, Polymorphic, PolymorphicOne } from 'typeorm-polytype';
import { comments, entity, Photo, Post, rows, text, UUID, Video } from '../schema/support';
import { on, type Opened, useEmptyDatabase, useEntities } from '../support/database';
import { counted, findings, seed, totals } from './counted';
import { policies, useRoles } from './roles/support';

const TRIGGER = { guards: 'trigger' } as const;
const GUARDS = `SELECT "subjectPostId", "subjectPhotoId" FROM comment ORDER BY id`;
const guards = async (db: Opened) => (await rows(db, GUARDS)).map(String);

on('postgres').describe("guards: 'trigger'", () => {
  const db = useEntities(counted(TRIGGER));
  beforeEach(() => seed(db));

  /** The guards after the statements, which are then undone. */
  async function after(statements: string) {
    const runner = db.dataSource.createQueryRunner();
    await runner.startTransaction();
    try {
      await runner.query(statements);
      return (await runner.query(GUARDS)).map((row) => String(Object.values(row)));
    } finally {
      await runner.rollbackTransaction();
      await runner.release();
    }
  }

  it('overwrites whatever a writer sends', async () => {
    await db.sql(`INSERT INTO comment ("subjectType", "subjectId", "subjectPostId", "subjectPhotoId")
      SELECT 'photo', "subjectId", "subjectPostId", 99 FROM comment WHERE id = 1;
      UPDATE comment SET "subjectPostId" = NULL, "subjectPhotoId" = 1 WHERE id = 1;
      UPDATE comment SET "subjectType" = NULL, "subjectId" = NULL, "subjectPostId" = 1 WHERE id = 2;
      INSERT INTO comment (id) VALUES (3) ON CONFLICT (id) DO UPDATE SET "subjectType" = 'post'`);
    expect([await guards(db), await totals(db), await findings(db)]).toEqual([['1,', ',', '1,', ',1'], [2, 1], []]);
  });

  it('fills the rows of a COPY', async () => {
    const client = new Client(db.dataSource.options['url']);
    await client.connect();
    const copy = Object.assign(new Query(`COPY comment ("subjectType", "subjectId", "subjectPostId") FROM STDIN CSV`), {
      handleCopyInResponse(connection) {
        connection.sendCopyFromChunk(Buffer.from('photo,1,7'));
        connection.endCopyFrom();
      },
    });
    await once(client.query(copy), 'end').finally(() => client.end());
    expect(await guards(db)).toEqual(['1,', '1,', ',1', ',1']);
  });

  const redirect = (name: string) => `
    CREATE FUNCTION redirect() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN NEW."subjectType" = ''photo''; RETURN NEW; END';
    CREATE TRIGGER "${name}" BEFORE INSERT OR UPDATE ON comment FOR EACH ROW EXECUTE FUNCTION redirect();
    UPDATE comment SET id = id WHERE id = 1; INSERT INTO comment ("subjectType", "subjectId") VALUES ('post', 1)`;

  it("follows a type that a user's trigger changes", async () => {
    expect(await after(redirect('zzz_last'))).toEqual([',1', '1,', ',1', ',1']);
  });

  it('refuses the write if that trigger fires after ours', async () => {
    await expect(after(redirect('~~later'))).rejects.toThrow(/_tie_/);
  });

  it("fills them in a replica's session", async () => {
    const move = `SET LOCAL session_replication_role = replica; UPDATE comment SET "subjectType" = 'photo' WHERE id = 1`;
    expect(await after(move)).toEqual([',1', '1,', ',1']);
  });

  it.each([
    [`('post', 9, NULL, NULL)`, /subjectPostId_tie/],
    [`('post', 9, 1, NULL)`, /subjectPostId_tie/],
    [`('post', 1, 1, 1)`, /subjectPhotoId_tie/],
    [`('post', 9, 9, NULL)`, /subjectPostId_fk/],
  ])('refuses %s with triggers disabled', async (values, constraint) => {
    const error = await after(`ALTER TABLE comment DISABLE TRIGGER USER;
      INSERT INTO comment ("subjectType", "subjectId", "subjectPostId", "subjectPhotoId") VALUES ${values}`).catch(
      (each) => each,
    );
    expect(error.constraint).toMatch(constraint);
    expect(explainViolation(db.dataSource, error)).toMatchObject({ kind: 'missing-target', properties: ['subject'] });
  });
});

on('postgres').describe('both kinds of guard', () => {
  const Tag = entity('tag', { id: PrimaryColumn('varchar', { length: 3, collation: 'C' }) });
  const Small = entity('small', { id: PrimaryColumn('smallint') });
  const kinds = ['generated', 'trigger'] as const;
  const owners = kinds.map((guards) =>
    entity(guards, {
      subjectId: text({ length: 40 }),
      subject: Polymorphic(() => ({ post: Post, small: Small, tag: Tag, video: Video, page: Page }), {
        guards,
        onDelete: 'SET NULL',
        aliases: { Post: 'post' },
      }),
    }),
  );
  const Page = entity(
    'page',
    Object.fromEntries(kinds.map((kind, at) => [kind, PolymorphicOne(() => owners[at], 'subject')])),
  );
  const db = useEntities([Post, Small, Tag, Video, Page, ...owners]);

  it('take and refuse the same ids, with the same errors', async () => {
    await db.sql(`INSERT INTO post VALUES (1); INSERT INTO small VALUES (1); INSERT INTO page VALUES (1);
      INSERT INTO tag VALUES ('1'), ('abc'); INSERT INTO video VALUES ('${UUID}')`);
    const taken = ['post,1', 'Post,1', 'small,1', 'tag,1', 'tag,abc', `video,${UUID.toUpperCase()}`, 'page,1'];
    const refused = ['post,2', 'post,01', 'post,x', 'small,65537', 'tag,abc ', 'tag,abcd', 'video,1', 'page,1', 'x,1'];
    const outcomes = { generated: [], trigger: [] };
    for (const kind of kinds) {
      for (const pair of [...taken, ...refused]) {
        const insert = `INSERT INTO "${kind}" ("subjectType", "subjectId") VALUES ($1, $2) RETURNING *`;
        const outcome = await db.sql(insert, pair.split(',')).catch((error) => ({
          code: error.code,
          constraint: error.constraint?.slice(kind.length, -8),
          explained: JSON.stringify(explainViolation(db.dataSource, error))?.replace(new RegExp(kind, 'gi'), 'owner'),
        }));
        outcomes[kind].push(outcome);
      }
    }
    expect(outcomes.trigger).toEqual(outcomes.generated);
    expect(outcomes.trigger.map(Array.isArray)).toEqual([...taken.map(() => true), ...refused.map(() => false)]);

    await db.sql(`DELETE FROM post; DELETE FROM video`);
    const [generated, trigger] = await Promise.all(kinds.map((kind) => db.sql(`SELECT * FROM "${kind}" ORDER BY id`)));
    expect(trigger).toEqual(generated);
    expect(trigger.map(({ subjectType }) => subjectType)).toEqual([null, null, 'small', 'tag', 'tag', null, 'page']);
  });
});

on('postgres').describe('trigger guards under a restricted role', () => {
  const model = counted(TRIGGER, undefined, { tenant: text({ default: 'a' }) });
  const roles = useRoles(model, `INSERT INTO post (id) VALUES (1); INSERT INTO photo (id) VALUES (1)`);

  it('need no privilege on the guards, and pass forced policies', async () => {
    const setup = `GRANT INSERT (id, "subjectType", "subjectId"), UPDATE ("subjectType") ON comment TO ${roles.writer};
      ${policies(['comment'], 'TRUE', true)}`;
    const writes = `INSERT INTO comment (id, "subjectType", "subjectId") VALUES (1, 'post', 1);
      UPDATE comment SET "subjectType" = 'photo'`;
    expect(await roles.attempt(setup, writes, GUARDS)).toEqual([null, 1]);
  });
});

on('postgres').describe("declaring guards: 'trigger'", () => {
  const database = useEmptyDatabase();

  it('on one of the single-table children that share the columns counts for all', async () => {
    const Note = entity('note', {}, {}, TableInheritance({ column: { name: 'kind', type: 'varchar' } }));
    const children = (['generated', 'trigger'] as const).map((guards) => {
      const Child = { [guards]: class extends Note {} }[guards];
      Polymorphic(() => ({ post: Post }), { guards })(Child.prototype, 'subject');
      ChildEntity(guards)(Child);
      return Child;
    });
    const db = await database.open([Post, Note, ...children]);
    await db.sql(`INSERT INTO post VALUES (1);
      INSERT INTO note (kind, "subjectType", "subjectId", "subjectPostId") VALUES ('generated', 'post', 1, 9)`);
    expect([await rows(db, `SELECT "subjectPostId" FROM note`), await findings(db)]).toEqual([[[1]], []]);
  });

  it('over a generated id is refused', async () => {
    const subjectId = Column({ type: 'int', nullable: true, generatedType: 'STORED', asExpression: 'id + 1' });
    const opening = database.open(comments({ post: Post, photo: Photo }, TRIGGER, { subjectId }));
    await expect(opening).rejects.toThrow(DeclarationError);
    await expect(opening).rejects.toThrow('Comment.subject is stored in the generated column subjectId');
  });
});
