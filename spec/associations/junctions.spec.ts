import {
  Column,
  Entity,
  JoinColumn,
  ManyToOne,
  MoreThan,
  PrimaryColumn,
  PrimaryGeneratedColumn,
  Unique,
} from 'typeorm';
import { check, countRelated, Polymorphic, PolymorphicThrough, scoped } from 'typeorm-polytype';
import { modelOf } from '../../lib/model/model';
import { wantedObjects } from '../../lib/schema/wanted';
import { brokenRows, SOUND } from '../cli/support';
import { nameOf } from '../support/blog';
import { useEmptyDatabase, useEntities } from '../support/database';

const ids = (rows) => rows.map(({ id }) => id);
const ourIndexes = ({ dataSource }) =>
  wantedObjects(modelOf(dataSource)).flatMap(({ name, origin, definition }) =>
    origin.rule === 'repeated-link' && definition.kind === 'index' ? name : [],
  );

describe.each(['our index', 'its own key', 'an arc'])("acts-as-taggable-on's contexts, with %s", (shape) => {
  const context = (name: string) =>
    ({ where: { context: name }, order: { via: { position: 'ASC' }, name: 'DESC' } }) as const;

  @Entity()
  class Tag {
    @PrimaryGeneratedColumn() id: number;
    @Column() name: string;
    @PolymorphicThrough(() => Tagging, 'tag', 'taggable', { order: { via: { position: 'DESC' } } }) taggables: any[];
  }

  @Entity()
  class User {
    @PrimaryGeneratedColumn() id: number;
    @PolymorphicThrough(() => Tagging, 'taggable', 'tag', context('skills')) skills: Tag[];
    @PolymorphicThrough(() => Tagging, 'taggable', 'tag', context('interests')) interests: Tag[];
    @PolymorphicThrough(() => Tagging, 'taggable', 'tag', { order: { via: { position: 'ASC' } } }) tags: Tag[];
  }

  @Entity()
  class Job {
    @PrimaryGeneratedColumn() id: number;
    @PolymorphicThrough(() => Tagging, 'taggable', 'tag', context('skills')) skills: Tag[];
  }

  @Entity()
  class Tagging {
    @PrimaryGeneratedColumn() id: number;
    @Column({ length: 128, default: 'tags' }) context: string;
    @Column({ default: 0 }) position: number;
    @ManyToOne(() => Tag, { nullable: false }) tag: Tag;
    @Polymorphic(() => ({ User, Job }), { nullable: false, layout: shape === 'an arc' ? 'arc' : 'type-id' })
    taggable: any;
  }
  if (shape === 'its own key') Unique(['tag', 'taggable', 'context'])(Tagging);

  const db = useEntities([Tag, User, Job, Tagging]);
  const all = { skills: true, interests: true, tags: true };
  const load = (relations: object = all) => db.manager.findOne(User, { where: { id: 1 }, relations });
  const relation = (name) => db.manager.createQueryBuilder().relation(User, name).of(1);
  const stored = async () =>
    (await db.sql(`SELECT "context", "tagId" FROM "tagging" ORDER BY "id"`))
      .map((row) => row.context[0] + row.tagId)
      .join(' ');
  let tags: Tag[];

  beforeEach(async () => {
    tags = await db.manager.save(
      Tag,
      ['a', 'b', 'c', 'd'].map((name) => ({ name })),
    );
    const [user, job] = [await db.manager.save(new User()), await db.manager.save(new Job())];
    const rows = [
      [user, 'skills', 1, 5],
      [user, 'skills', 2, 1],
      [user, 'skills', 3, 5],
      [user, 'interests', 2, 2],
      [job, 'skills', 2, 3],
      [job, 'skills', 4, 0],
    ] as const;
    for (const [taggable, context, tag, position] of rows) {
      await db.manager.insert(Tagging, { taggable, context, tag: tags[tag - 1], position });
    }
  });

  it('gives each context its members, once each and in order', async () => {
    const query = db.manager.createQueryBuilder(User, 'u');
    for (const name of Object.keys(all)) query.leftJoinAndSelect(`u.${name}`, name);
    for (const user of [await load(), await query.getOne()]) {
      expect([user.skills, user.interests, user.tags].map(ids)).toEqual([[2, 3, 1], [2], [2, 1, 3]]);
    }
    expect(ids((await load({ tags: scoped({ take: 2 }) })).tags)).toEqual([2, 1]);
    expect(ids((await load({ tags: scoped({ skip: 1 }) })).tags)).toEqual([1, 3]);
    const joined = db.manager.createQueryBuilder(Tag, 't').leftJoinAndSelect('t.taggables', 'x').where({ id: 2 });
    for (const tag of [
      await db.manager.findOne(Tag, { where: { id: 2 }, relations: { taggables: true } }),
      await joined.getOne(),
    ]) {
      expect(tag.taggables.map(nameOf)).toEqual(['Job 1', 'User 1']);
    }
  });

  it('filters by a context, and counts a member once', async () => {
    const count = (where) => db.manager.countBy(User, where);
    expect([await count({ interests: { name: 'a' } }), await count({ skills: { name: 'a' } })]).toEqual([0, 1]);
    expect([await count({ tags: MoreThan(2) }), await count({ tags: MoreThan(3) })]).toEqual([1, 0]);
    expect([...(await countRelated(db.manager, await load({}), 'tags')).values()]).toEqual([3]);
    const query = db.manager.createQueryBuilder(User, 'u').loadAllRelationIds({ relations: ['tags', 'interests'] });
    expect(await query.getOne()).toMatchObject({ tags: [1, 2, 3], interests: [2] });
  });

  it('adds and removes within one context', async () => {
    const user = await load();
    user.interests.push(user.skills.pop());
    user.skills.shift();
    await db.manager.save(user);
    expect(await stored()).toBe('s3 i2 s2 s4 i1');
    await relation('interests').addAndRemove([tags[0], tags[3], tags[3]], [tags[2]]);
    await relation('tags').add([tags[0], tags[2]]);
    expect(await stored()).toBe('s3 i2 s2 s4 i1 i4');
  });

  it('stores one row for a tag that joins a context and all tags at once', async () => {
    const user = await load();
    user.tags.push(tags[3]);
    user.interests.push(tags[3]);
    await db.manager.save(user);
    user.tags = user.tags.filter(({ id }) => id !== 2);
    await db.manager.save(user);
    expect([await stored(), ids(user.interests)]).toEqual(['s1 s3 s2 s4 i4', [4]]);
    user.skills.push(tags[1]);
    await db.manager.save(user);
    await db.manager.save(user);
    expect(await stored()).toBe('s1 s3 s2 s4 i4 s2');
  });

  it('is sound with one tag in two contexts, and refuses it twice in one', async () => {
    expect(await check(db.dataSource)).toEqual(SOUND);
    const again = { taggable: await load({}), context: 'skills', tag: tags[0] };
    await expect(db.manager.insert(Tagging, again)).rejects.toThrow(/unique|duplicate/i);
    if (shape === 'its own key') expect(ourIndexes(db)).toEqual([]);
    if (shape === 'our index')
      expect([...new Set(ourIndexes(db))]).toEqual(['tagging_tagId_taggableType_taggableId_context_one_aeb38bb2']);
  });
});

describe('a junction with unique: false', () => {
  @Entity()
  class Post {
    @PrimaryGeneratedColumn() id: number;
    @PolymorphicThrough(() => Comment, 'post', 'author', { unique: false, order: { name: 'ASC' } }) participants: any[];
  }
  @Entity()
  class User {
    @PrimaryGeneratedColumn() id: number;
    @Column() name: string;
    @PolymorphicThrough(() => Comment, 'author', 'post') posts: Post[];
  }
  @Entity()
  class Bot {
    @PrimaryColumn() id: number;
    @PrimaryColumn() vendor: string;
    @Column() name: string;
  }
  @Entity()
  class Comment {
    @PrimaryGeneratedColumn() id: number;
    @ManyToOne(() => Post) post: Post;
    @Polymorphic(() => ({ User, Bot }), { layout: 'arc' }) author: any;
  }
  const db = useEntities([Post, User, Bot, Comment]);

  it('has no index from either end, and gives each member once', async () => {
    const post = await db.manager.save(new Post());
    const [zoe, amy] = await db.manager.save(db.manager.create(User, [{ name: 'zoe' }, { name: 'amy' }]));
    const bot = await db.manager.save(db.manager.create(Bot, { id: 1, vendor: 'x', name: 'hal' }));
    for (const author of [zoe, bot, zoe, bot]) await db.manager.insert(Comment, { post, author });
    await db.manager.createQueryBuilder().relation(Post, 'participants').of(post).add([zoe, amy]);
    expect([await db.manager.count(Comment), ourIndexes(db), await check(db.dataSource)]).toEqual([5, [], SOUND]);
    const [{ participants }] = await db.manager.find(Post, { relations: { participants: true } });
    expect(participants.map(({ name }) => name)).toEqual(['amy', 'hal', 'zoe']);
    const count = (size) => db.manager.countBy(Post, { participants: MoreThan(size) });
    expect([await count(2), await count(3)]).toEqual([1, 0]);
  });
});

describe.each([false, true])("Laravel's pivot, which lacks the key that its entity declares (teams: %s)", (teams) => {
  const database = useEmptyDatabase();

  @Entity('roles')
  class Role {
    @PrimaryColumn() id: number;
    @PolymorphicThrough(() => Pivot, 'role', 'model', { only: () => User }) users: any[];
  }
  @Entity('users')
  class User {
    @PrimaryColumn() id: number;
    @PolymorphicThrough(() => Pivot, 'model', 'role') roles: Role[];
  }
  @Entity('model_has_roles')
  class Pivot {
    @PrimaryColumn({ name: 'role_id' }) roleId: number;
    @PrimaryColumn({ name: 'model_type', length: 100 }) modelType: string;
    @PrimaryColumn({ name: 'model_id' }) modelId: number;
    @Column({ name: 'team_id', primary: teams, default: 1 }) teamId: number;
    @ManyToOne(() => Role, { createForeignKeyConstraints: false }) @JoinColumn({ name: 'role_id' }) role: Role;
    @Polymorphic(() => ({ 'App\\Models\\User': User }), { nullable: false, createForeignKeyConstraints: false })
    model: any;
  }

  it('has its duplicates found, and gets no more', async () => {
    const db = await database.open([Role, User, Pivot], { synchronize: false });
    await db.sql(`CREATE TABLE "roles" ("id" int PRIMARY KEY); CREATE TABLE "users" ("id" int PRIMARY KEY)`);
    await db.sql(`CREATE TABLE "model_has_roles" ("role_id" int NOT NULL, "model_type" varchar(100) NOT NULL,
      "model_id" int NOT NULL, "team_id" int NOT NULL DEFAULT 1)`);
    await db.sql(`INSERT INTO "roles" VALUES (1), (2), (3), (4); INSERT INTO "users" VALUES (1)`);
    for (const [role, team] of [
      [1, 1],
      [1, 1],
      [2, 1],
      [2, 2],
    ]) {
      await db.sql(`INSERT INTO "model_has_roles" VALUES ($1, $2, 1, $3)`, [role, 'App\\Models\\User', team]);
    }
    const repeated = async () => (await check(db.dataSource)).findings.filter((each) => each.kind === 'rows');
    expect(await repeated()).toMatchObject([{ rule: 'repeated-link', count: teams ? 2 : 4 }]);

    const roles = db.manager.createQueryBuilder().relation(User, 'roles').of(1);
    await roles.add([1, 3]);
    await roles.add([2, 3, 3]);
    const [user, role] = [
      await db.manager.findOne(User, { where: { id: 1 }, relations: { roles: true } }),
      await db.manager.findOneBy(Role, { id: 4 }),
    ];
    expect(ids(user.roles).sort()).toEqual([1, 2, 3]);
    user.roles.push(role);
    role.users = [user];
    await db.manager.save([user, role]);
    const rows = await db.sql(`SELECT "role_id" FROM "model_has_roles" ORDER BY 1`);
    expect(rows.map((row) => row.role_id)).toEqual([1, 1, 2, 2, 3, 4]);

    const repaired = teams ? [1] : [1, 2];
    await roles.addAndRemove(repaired, repaired);
    expect(await brokenRows(db)).toEqual([]);
  });
});
