import { In, Like } from 'typeorm';
import {
  byType,
  InvalidArgumentError,
  OfType,
  preload,
  UnknownRelationError,
  UnsupportedOperationError,
} from 'typeorm-polytype';
import { Author, blog, Comment, Image, keysOf, nameOf, Photo, Post, seedBlog } from '../support/blog';
import { on, useEntities } from '../support/database';

const db = useEntities(blog);
beforeEach(() => seedBlog(db));

const ALL_TARGETS = ['Post 1', 'Post 1', 'Photo 1', 'Post 2', null];
const byId = { id: 'ASC' } as const;
const bodies = (comments) =>
  comments
    .map(({ body }) => body)
    .sort()
    .join('');

describe.each(['join', 'query'] as const)('find with the %s strategy', (relationLoadStrategy) => {
  const find = (entity, options): Promise<any[]> =>
    db.manager.find(entity, { relationLoadStrategy, order: byId, ...options });

  it('loads targets in one statement for each type present', async () => {
    const { result, statements } = await db.record(() => find(Comment, { relations: { commentable: true } }));
    expect(result.map(({ commentable }) => nameOf(commentable))).toEqual(ALL_TARGETS);
    expect(statements).toHaveLength(3);
  });

  it('sends nothing for an absent type or a null pair', async () => {
    const count = async (id) =>
      (await db.record(() => find(Comment, { where: { id }, relations: { commentable: true } }))).statements.length;
    expect([await count(In([1, 4])), await count(5), await count(99)]).toEqual([2, 1, 1]);
  });

  it('narrows to one type', async () => {
    const comments = await find(Comment, { relations: { post: true, photo: true } });
    expect(comments.map(({ post }) => nameOf(post))).toEqual(['Post 1', 'Post 1', null, 'Post 2', null]);
    expect(comments.map(({ photo }) => nameOf(photo))).toEqual([null, null, 'Photo 1', null, null]);
  });

  it('loads collections, and [] for a parent with none', async () => {
    const photos = await find(Photo, { relations: { comments: true } });
    expect(photos.map(({ comments }) => bodies(comments))).toEqual(['c', '']);
    expect(photos[1].comments).toEqual([]);
  });

  it('loads the one owner', async () => {
    await db.sql(
      `INSERT INTO "image" ("file", "imageableType", "imageableId") VALUES ('photo.png', 'Photo', 2), ('post.png', 'Post', 1)`,
    );
    const posts = await find(Post, { relations: { cover: true } });
    expect(posts.map(({ cover }) => cover?.file ?? cover)).toEqual(['post.png', null]);
  });

  it('nests ordinary and polymorphic relations in any mix', async () => {
    const [ann] = await find(Author, {
      relations: { comments: { commentable: { author: { posts: { comments: { author: true } } } } } },
    });
    const on = (body) => ann.comments.find((comment) => comment.body === body).commentable;
    expect(on('c')).toEqual(Object.assign(new Photo(), { id: 1, url: 'one.jpg' }));
    expect(
      on('a')
        .author.posts[0].comments.map(({ author }) => author.name)
        .sort(),
    ).toEqual(['Ann', 'Bob']);
  });

  it('selects on owner and targets, and leaves out what was not asked for', async () => {
    const comments = await find(Comment, {
      where: { id: In([1, 3]) },
      select: { body: true, commentable: { title: true, url: true } },
      relations: { commentable: true },
    });
    expect(JSON.parse(JSON.stringify(comments))).toEqual([
      { body: 'a', commentable: { title: 'Alpha' } },
      { body: 'c', commentable: { url: 'one.jpg' } },
    ]);
  });

  it('hides a soft-deleted target unless withDeleted', async () => {
    await db.manager.softDelete(Post, 1);
    const first = async (options) =>
      (await find(Comment, { relations: { commentable: true, post: true }, ...options }))[0];
    expect(await first({})).toMatchObject({ commentable: null, post: null, commentableId: 1 });
    expect(await first({ withDeleted: true })).toMatchObject({ commentable: { id: 1 }, post: { id: 1 } });
  });

  it('filters, loads and orders by a narrowed property in pages with right totals', async () => {
    const [page, total] = await db.manager.findAndCount(Comment, {
      relationLoadStrategy,
      where: { post: { title: Like('%a') } },
      relations: { post: { author: true } },
      order: { post: { title: 'DESC' }, id: 'DESC' },
      take: 2,
    });
    expect(page.map(({ body, post }) => `${body} ${post.title} ${post.author.name}`)).toEqual([
      'd Beta Bob',
      'b Alpha Ann',
    ]);
    expect(total).toBe(3);
  });

  it('orders a collection', async () => {
    const [post] = await find(Post, {
      where: { id: 1 },
      relations: { comments: true },
      order: { comments: { id: 'DESC' } },
    });
    expect(post.comments.map(({ id }) => id)).toEqual([2, 1]);
  });

  it('takes byType as a value', async () => {
    const comments = await find(Comment, { relations: { commentable: byType([Photo, { comments: true }]) } });
    expect(comments[0].commentable.comments).toBeUndefined();
    expect(bodies(comments[2].commentable.comments)).toBe('c');
  });
});

it('loads 50 comments over 2 types in 3 statements', async () => {
  const rows = Array.from({ length: 45 }, (_, at) => `('x', '${at % 2 ? 'post' : 'photo'}', ${1 + (at % 3 ? 1 : 0)})`);
  await db.sql(`INSERT INTO "comment" ("body", "commentableType", "commentableId") VALUES ${rows.join()}`);
  const { result, statements } = await db.record(() => db.manager.find(Comment, { relations: { commentable: true } }));
  expect(result).toHaveLength(50);
  expect(statements).toHaveLength(3);
  for (const { commentable, commentableType, commentableId } of result.filter((each) => each.commentable)) {
    expect(nameOf(commentable).toLowerCase()).toBe(`${commentableType} ${commentableId}`);
  }
});

it('finds the rows whose target has a value, with the targets loaded', async () => {
  const comments = await db.manager.find(Comment, {
    where: { commentable: OfType(Post, { title: 'Alpha' }) },
    relations: { commentable: true },
  });
  expect(comments.map(({ commentable }) => nameOf(commentable))).toEqual(['Post 1', 'Post 1']);
});

it('pages in the order of a narrowed property that is not loaded', async () => {
  const page = await db.manager.find(Comment, {
    where: { id: In([1, 2, 4]) },
    order: { post: { title: 'DESC' }, id: 'ASC' },
    skip: 1,
    take: 1,
  });
  expect(page).toEqual([expect.objectContaining({ body: 'a' })]);
  expect(page[0].post).toBeUndefined();
});

it('filters a loaded collection by a condition on it, as TypeORM does', async () => {
  const posts = await db.manager.find(Post, {
    where: { comments: { body: In(['b', 'c']) } },
    relations: { comments: true },
  });
  expect(posts.map(({ id, comments }) => [id, bodies(comments)])).toEqual([[1, 'b']]);
});

it('serves the other find methods', async () => {
  const photo = await db.manager.findOneByOrFail(Photo, { id: 1 });
  const options = { where: { commentable: photo }, relations: { commentable: true } };
  expect(nameOf((await db.manager.findOneOrFail(Comment, options)).commentable)).toBe('Photo 1');
  expect(await db.manager.count(Comment, options)).toBe(1);
  expect(await db.manager.exists(Comment, options)).toBe(true);
  expect(await db.manager.existsBy(Post, { comments: { body: 'c' } })).toBe(false);
  expect(await db.manager.sum(Comment, 'id', { commentable: OfType(Post) })).toBe(7);
});

it('keeps pending loads in a clone, and shows no guard column', async () => {
  const query = db.manager
    .createQueryBuilder(Comment, 'c')
    .setFindOptions({ relations: { commentable: true }, order: byId });
  const comments = await query.clone().getMany();
  expect(comments.map(({ commentable }) => nameOf(commentable))).toEqual(ALL_TARGETS);
  expect(keysOf(comments[0]).sort()).toEqual(['body', 'commentable', 'commentableId', 'commentableType', 'id']);
});

it('reads within the transaction of the caller', async () => {
  await db.manager.transaction(async (manager) => {
    const photo = await manager.save(manager.create(Photo, { url: 'new.jpg' }));
    const comment = await manager.save(
      manager.create(Comment, { body: 'f', commentableType: 'photo', commentableId: photo.id }),
    );
    const found = await manager.findOneOrFail(Comment, { where: { id: comment.id }, relations: { commentable: true } });
    expect(found.commentable).toEqual(photo);
    expect((await preload(manager.getRepository(Comment), comment, { photo: true })).photo).toEqual(photo);
  });
});

on('postgres', 'mysql').describe('with a pool of one connection', () => {
  const single = useEntities(blog, { poolSize: 1 });

  it('never waits for a second', async () => {
    await seedBlog(single);
    const loads = [1, 2, 3].map(() =>
      single.manager.find(Comment, { relations: { commentable: { comments: true } }, order: byId }),
    );
    for (const comments of await Promise.all(loads)) expect(bodies(comments[0].commentable.comments)).toBe('ab');
  });
});

describe('preload', () => {
  it('loads ours and ordinary relations on entities of mixed classes', async () => {
    const rows = [
      ...(await db.manager.find(Post, { order: byId })),
      ...(await db.manager.find(Photo, { order: byId })),
    ];
    const { result, statements } = await db.record(() =>
      preload(db.dataSource, rows, { author: true, comments: { author: true } }),
    );
    expect(result).toBe(rows);
    expect(rows.map(({ comments }) => bodies(comments))).toEqual(['ab', 'd', 'c', '']);
    expect(rows.map((row) => row['author']?.name)).toEqual(['Ann', 'Bob', undefined, undefined]);
    expect(rows[2].comments[0].author.name).toBe('Ann');
    expect(statements).toHaveLength(4);
  });

  it('reads each type once on a level, whichever parents lead to it', async () => {
    await db.sql(`INSERT INTO "image" ("file", "imageableType", "imageableId") VALUES ('i', 'Post', 2)`);
    const comments = await db.manager.find(Comment);
    const { statements } = await db.record(() =>
      preload(db.manager, comments, { commentable: { comments: { author: true } } }),
    );
    expect(statements).toHaveLength(5);
  });

  it('fills only what is undefined, descends through the rest, and reloads on request', async () => {
    const comment = await db.manager.findOneOrFail(Comment, { where: { id: 1 }, relations: { commentable: true } });
    const post = comment.commentable;
    const { statements } = await db.record(() => preload(db.manager, comment, { commentable: { author: true } }));
    expect(comment.commentable).toBe(post);
    expect(post['author'].name).toBe('Ann');
    expect(statements).toHaveLength(1);
    await db.manager.update(Post, 1, { title: 'Changed' });
    await preload(db.manager, comment, { commentable: true }, { reload: true });
    expect(comment.commentable['title']).toBe('Changed');
  });

  it('loads for entities that were selected without their type and id', async () => {
    const comments = await db.manager.find(Comment, { select: { id: true }, order: byId });
    await preload(db.manager, comments, { commentable: true });
    expect(comments.map(({ commentable }) => nameOf(commentable))).toEqual(ALL_TARGETS);
  });

  it('takes plain objects with their repository, and passes over nulls', async () => {
    const [post] = await preload(db.manager.getRepository(Post), [{ id: 1 } as Post, null], { comments: true });
    expect(bodies(post.comments)).toBe('ab');
    expect(await preload(db.manager, [], { comments: true })).toEqual([]);
    await expect(preload(db.manager, { id: 1 }, { comments: true } as any)).rejects.toThrow(InvalidArgumentError);
  });

  it('refuses a parent without its key rather than answer "none"', async () => {
    const posts = await db.manager.find(Post, { select: { title: true } });
    await expect(preload(db.manager, posts, { comments: true })).rejects.toThrow(
      /Post.comments cannot be loaded for a Post without id/,
    );
  });

  it('loads 70,000 distinct ids in one statement', async () => {
    const photos = Array.from({ length: 70_000 }, (_, at) => Object.assign(new Photo(), { id: at + 1 }));
    const images = photos.map(({ id }) => Object.assign(new Image(), { imageableType: 'Photo', imageableId: id }));
    const { statements } = await db.record(async () => {
      await preload(db.manager, photos, { comments: true });
      await preload(db.manager, images, { imageable: true });
    });
    expect(statements).toHaveLength(2);
    expect(photos.flatMap(({ comments }) => comments).map(({ body }) => body)).toEqual(['c']);
    expect(images.flatMap(({ imageable }) => nameOf(imageable) ?? [])).toEqual(['Photo 1', 'Photo 2']);
    expect(await db.manager.countBy(Comment, { commentable: In(photos) })).toBe(1);
  });
});

describe('back-references', () => {
  it('fill the association with no statement, and give JSON no cycle', async () => {
    const { result: posts, statements } = await db.record(() =>
      db.manager.find(Post, { relations: { comments: true }, order: byId }),
    );
    expect(statements).toHaveLength(2);
    expect(posts[0].comments[0].commentable).toBe(posts[0]);
    expect(posts[0].comments[0].post).toBe(posts[0]);
    expect(JSON.parse(JSON.stringify(posts))[0].comments).toHaveLength(2);
  });

  it('become ordinary properties when assigned', async () => {
    const post = await db.manager.findOneOrFail(Post, { where: { id: 2 }, relations: { comments: true } });
    const [comment] = post.comments;
    comment.commentable = await db.manager.findOneByOrFail(Photo, { id: 2 });
    expect(Object.keys(comment)).toContain('commentable');
    await db.manager.save(post);
    expect(await db.manager.findOneBy(Comment, { id: 4 })).toMatchObject({
      commentableType: 'photo',
      commentableId: 2,
    });
  });

  it('are not made to a parent that was selected in part', async () => {
    const [post] = await db.manager.find(Post, {
      where: { id: 1 },
      select: { id: true },
      relations: { comments: { post: true } },
    });
    expect(post.comments[0].post.title).toBe('Alpha');
  });
});

describe('bad input', () => {
  const find = (options) => db.manager.find(Comment, { where: { id: 99 }, ...options });

  it('names a misspelt relation even when no row leads to it', async () => {
    await expect(find({ relations: { comentable: true } })).rejects.toThrow(
      /Comment has no relation "comentable". Did you mean "commentable"/,
    );
    await expect(find({ relations: { commentable: { auhtor: true } } })).rejects.toThrow(UnknownRelationError);
    await expect(find({ relations: { commentable: true }, select: { commentable: { titel: true } } })).rejects.toThrow(
      /Did you mean "title"/,
    );
  });

  it('refuses a circular tree, and one deeper than 64', async () => {
    const circular: any = { commentable: {} };
    circular.commentable.comments = circular;
    await expect(find({ relations: circular })).rejects.toThrow(/is circular/);
    await expect(preload(db.manager, [], circular)).rejects.toThrow(InvalidArgumentError);
    const tree = (depth) => (depth === 0 ? true : { commentable: { comments: tree(depth - 2) } });
    expect(await find({ where: { id: 1 }, relations: tree(64) })).toHaveLength(1);
    await expect(find({ relations: tree(66) })).rejects.toThrow(/deeper than 64/);
  });

  it('orders by the key of the target, as by any column that the targets share', async () => {
    const ordered = async (id) =>
      (await find({ where: { id: In([1, 2, 3, 4]) }, order: { commentable: { id }, id: 'DESC' } })).map(({ id }) => id);
    expect(await ordered('ASC')).toEqual([3, 2, 1, 4]);
    expect(await ordered('DESC')).toEqual([4, 3, 2, 1]);
  });

  it('refuses what has no meaning without a type', async () => {
    await expect(find({ order: { commentable: 'ASC' } })).rejects.toThrow(UnsupportedOperationError);
    await expect(find({ loadRelationIds: { relations: ['commentable'] } })).rejects.toThrow(UnsupportedOperationError);
    await expect(
      db.manager.createQueryBuilder(Comment, 'c').where('c.post = :id', { id: 1 }).getMany(),
    ).rejects.toThrow(/c.post is no column/);
  });

  it('leaves our properties out of loadRelationIds: true', async () => {
    const [comment] = await find({ where: { id: 3 }, loadRelationIds: true });
    expect([comment.author, comment.post, comment.commentable]).toEqual([1, undefined, undefined]);
  });
});
