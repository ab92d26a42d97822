import { Column } from 'typeorm';
import { check, Polymorphic, recount, TargetOf } from 'typeorm-polytype';
import { brokenRows, SOUND } from '../cli/support';
import { useEmptyDatabase } from '../support/database';
import { entity, migrate, plan, rows } from './support';

const count = () => Column({ type: 'int', default: 0 });
const time = () => Column({ type: Date, nullable: true });

/** Posts and photos have columns of different names. Videos have none. */
function model(options, [post, photo, video]: (string | number)[]) {
  const Like = entity('like', { on: Polymorphic({ onDelete: 'CASCADE', ...options }) });
  const of = (value) => TargetOf<any>(() => Like, 'on', value);
  return {
    Like,
    Post: entity('post', { likeCount: count(), likedAt: time() }, {}, of(post)),
    Photo: entity('photo', { stars: count(), likedAt: time() }, {}, of(photo)),
    Video: entity('video', {}, {}, of(video)),
  };
}

const seed = ({ sql }) =>
  sql(['post', 'photo', 'video'].map((each) => `INSERT INTO "${each}" ("id") VALUES (1)`).join('; '));

async function state(db) {
  const [[posts, postTime]] = await rows(db, `SELECT "likeCount", "likedAt" FROM "post"`);
  const [[photos, photoTime]] = await rows(db, `SELECT "stars", "likedAt" FROM "photo"`);
  return { posts, photos, touched: [postTime && 'post', photoTime && 'photo'].filter(Boolean).join() };
}

describe.each([
  ['type-id', ['post', 'photo', 'video']],
  ['type-id', [1, 2, 3]],
  ['arc', ['post', 'photo', 'video']],
])('counters and touches on some targets, %s with %j', (layout, values) => {
  const [post, photo] = values;
  const database = useEmptyDatabase();

  it('follow owners between counted and uncounted targets, and are checked and repaired', async () => {
    const all = model({ layout, counter: { [post]: 'likeCount' }, touch: { [photo]: 'likedAt' } }, values);
    const { Like, Post, Photo, Video } = all;
    const db = await database.open(Object.values(all));
    const { manager, dataSource } = db;
    await seed(db);
    const one = (type) => manager.create(type, { id: 1 });
    const like: any = await manager.save(manager.create(Like, { on: one(Video) }));
    expect(await state(db)).toEqual({ posts: 0, photos: 0, touched: '' });
    const move = (type) => manager.save(Object.assign(like, { on: one(type) })).then(() => state(db));
    expect(await move(Post)).toEqual({ posts: 1, photos: 0, touched: '' });
    expect(await move(Photo)).toEqual({ posts: 0, photos: 0, touched: 'photo' });
    expect(await move(Post)).toMatchObject({ posts: 1 });

    // Only the named columns are the database's.
    await manager.save(manager.create(Post, { id: 1, likeCount: 9, likedAt: new Date() }));
    await manager.save(manager.create(Photo, { id: 1, stars: 5 }));
    expect(await state(db)).toEqual({ posts: 1, photos: 5, touched: 'post,photo' });
    expect(await check(dataSource)).toMatchObject(SOUND);

    await db.sql(`UPDATE "post" SET "likeCount" = 7`);
    expect(await brokenRows(db)).toEqual(['Post counter: 1']);
    expect(await recount(dataSource)).toHaveLength(1);
    expect(await state(db)).toMatchObject({ posts: 1, photos: 5 });
    expect(await move(Video)).toMatchObject({ posts: 0, photos: 5 });
  });

  if (post === 1) return;
  it('are added to one target and dropped from another by migrations', async () => {
    const version = (counter) => model({ layout, counter }, values);
    const first = version({ [post]: 'likeCount' });
    const db = await database.open(Object.values(first));
    await seed(db);
    const likeEach = async ({ manager }, { Like, ...targets }) => {
      for (const type of Object.values(targets)) await manager.insert(Like, { on: manager.create(type, { id: 1 }) });
    };
    await likeEach(db, first);
    await migrate(database, Object.values(version({ [post]: 'likeCount', [photo]: 'stars' })));
    expect(await state(db)).toMatchObject({ posts: 1, photos: 1 });
    const last = await migrate(database, Object.values(version({ [post]: undefined, [photo]: 'stars' })));
    await likeEach(db, first);
    expect(await state(db)).toMatchObject({ posts: 1, photos: 2 });
    expect(await check(last.dataSource)).toMatchObject(SOUND);
  });
});

describe('a counter for one type value', () => {
  const database = useEmptyDatabase();

  it('has the SQL of a plain name when every target is given that name', async () => {
    const sqlOf = async (options) => {
      const [Post, Photo] = ['post', 'photo'].map((table) => entity(table, { n: count(), at: time() }));
      const Like = entity('like', { on: Polymorphic(() => ({ post: Post, photo: Photo }), options) });
      return (await plan(await database.open([Post, Photo, Like], { synchronize: false }))).up;
    };
    const plain = await sqlOf({ counter: 'n', touch: 'at' });
    expect(plain.join()).toContain('on_count_insert');
    expect(await sqlOf({ counter: { photo: 'n', post: 'n' }, touch: { post: 'at', photo: 'at' } })).toEqual(plain);
  });

  it('counts its aliases too', async () => {
    const options = { counter: { post: 'likeCount' }, aliases: { article: 'post', image: 'photo' } };
    const db = await database.open(Object.values(model(options, ['post', 'photo', 'constructor'])));
    await seed(db);
    await db.sql(
      `INSERT INTO "like" ("onType", "onId") VALUES ('article', 1), ('post', 1), ('image', 1), ('constructor', 1)`,
    );
    expect(await state(db)).toMatchObject({ posts: 2, photos: 0 });
  });
});
