import { paginate, PaginationType } from 'nestjs-paginate';
import { UnsupportedOperationError } from 'typeorm-polytype';
import { type Blog, idsOf, LAYOUTS, useTwinBlogs } from '../spec/support/twin-blog';

const { same, blogs } = useTwinBlogs();

async function page({ repo }: Blog, name: string, query, config = {}) {
  const { data, meta } = await paginate({ path: '', ...query }, repo(name), {
    sortableColumns: ['id', ...(query.sortBy ?? []).flatMap(([column]) => column)],
    filterableColumns: Object.fromEntries(Object.keys(query.filter ?? {}).map((column) => [column, true as const])),
    ...config,
  });
  return { order: idsOf(data).join(), data, total: meta.totalItems };
}

const samePage = (name: string, query, config?) => same((blog) => page(blog, name, query, config));

describe('nestjs-paginate', () => {
  it.each([
    ['Comment', { post: { id: 2 } }, '1,5'],
    ['Comment', { post: { author: { name: 'Bob' } } }, '2'],
    ['Post', { comments: { body: 'nice' } }, '2'],
    ['Post', { tags: { name: 'red' } }, '2'],
    ['Author', { posts: { comments: { body: 'dull' } } }, '2'],
  ])('scopes %s by %j', async (name, where, order) => {
    expect(await samePage(name, {}, { where })).toMatchObject({ order });
  });

  it.each([
    ['Comment', 'post.id', '2', '1,5'],
    ['Comment', 'photo.id', '$in:1,2', '3,4'],
    ['Comment', 'post.title', '$not:$eq:Dawn', '2'],
    ['Comment', 'post.author.name', 'Ann', '1,5'],
    ['Comment', 'post.comments.body', 'long', '1,5'],
    ['Post', 'comments.body', 'nice', '2'],
    ['Post', 'comments.body', '$none:$eq:nice', '1,3'],
    ['Post', 'cover.file', '$in:a,b,c', '1'],
    ['Post', 'latest.body', '$in:long,nice', '2'],
    ['Post', 'namesakes.id', '3', '1'],
    ['Post', 'tags.name', '$in:red,green', '2'],
    ['Tag', 'posts.title', '$in:Mist,Snow', '2'],
    ['Tag', 'posts.comments.body', 'dull', '2'],
    ['Author', 'posts.comments.body', 'nice', '1'],
  ])('filters %s by %s=%s', async (name, column, value, order) => {
    expect(await samePage(name, { filter: { [column]: value } })).toMatchObject({ order });
  });

  it('filters a page of rows that have joined collections', async () => {
    const query = { filter: { 'tags.name': '$in:blue,green' }, limit: 1, page: 2 };
    expect(await samePage('Post', query, { relations: { comments: true } })).toMatchObject({ order: '2', total: 2 });
  });

  it('sorts and pages by a joined column', async () => {
    const query = {
      sortBy: [
        ['post.title', 'DESC'],
        ['id', 'DESC'],
      ],
      limit: 2,
    };
    expect(await samePage('Comment', query, { relations: { post: true }, nullSort: 'last' })).toMatchObject({
      order: '2,5',
      total: 7,
    });
  });

  it('sorts by the first of several narrowed properties that is set', async () => {
    const query = {
      sortBy: [
        [['post.title', 'photo.title'], 'ASC'],
        ['id', 'ASC'],
      ],
    };
    const config = { relations: { post: true, photo: true }, nullSort: 'last' };
    expect(await samePage('Comment', query, config)).toMatchObject({ order: '1,3,4,5,2,6,7' });
  });

  it('pages by a cursor', async () => {
    const config = {
      relations: { post: true },
      where: { post: { title: 'Dawn' } },
      paginationType: PaginationType.CURSOR,
    };
    expect(await samePage('Comment', { limit: 1 }, config)).toMatchObject({ order: '1' });
  });

  it('searches joined columns', async () => {
    const config = { relations: { comments: true, tags: true }, searchableColumns: ['comments.body', 'tags.name'] };
    expect(await samePage('Post', { search: 'nic' }, config)).toMatchObject({ order: '2' });
    expect(await samePage('Post', { search: 'ree' }, config)).toMatchObject({ order: '' });
  });

  it('selects joined columns, by name and by wildcard', async () => {
    const config = { relations: { post: { tags: true } }, select: ['id', 'post.id', 'post.title', 'post.tags.*'] };
    const { data } = await samePage('Comment', {}, config);
    expect(data.slice(1, 3)).toEqual([
      { id: 2, post: { id: 1, title: 'Mist', tags: [{ id: 2, name: 'blue' }] } },
      { id: 3, post: null },
    ]);
  });

  it('joins nested paths', async () => {
    const relations = { posts: { comments: true, cover: true, latest: true, tags: true, namesakes: true } };
    const { data } = await samePage('Author', {}, { relations });
    expect(data[0].posts.map(({ comments }) => idsOf(comments))).toEqual([[1, 5], []]);
  });

  it('counts without the joins that the count does not need', async () => {
    const config = { relations: { comments: true }, where: { tags: { name: 'blue' } }, optimizedCount: true };
    expect(await samePage('Post', { limit: 1 }, config)).toMatchObject({ order: '1', total: 2 });
  });

  describe.each(LAYOUTS)('on a property of several classes: %s', (layout) => {
    it('loads it', async () => {
      const { data } = await page(blogs[layout], 'Comment', { limit: 3 }, { relations: { commentable: true } });
      expect(data.map(({ commentable }) => `${commentable.constructor.name} ${commentable.id}`)).toEqual([
        'Post 2',
        'Post 1',
        'Photo 1',
      ]);
    });

    it.each([
      ['Comment', {}, { where: { commentable: { title: 'Mist' } } }, '2,6'],
      [
        'Comment',
        { search: 'mis' },
        { relations: { commentable: true }, searchableColumns: ['commentable.title'] },
        '2,6',
      ],
    ])('scopes and searches by its columns in %s %j %j', async (name, query, config, order) => {
      expect(await page(blogs[layout], name, query, config)).toMatchObject({ order, total: 2 });
    });

    it('sorts by its columns', async () => {
      const config = { relations: { commentable: true }, where: { body: 'nice' } };
      const query = { sortBy: [['commentable.title', 'DESC']], limit: 2 };
      expect(await page(blogs[layout], 'Comment', query, config)).toMatchObject({ order: '6,1', total: 3 });
    });

    it.each([
      ['Comment', {}, { where: { commentable: { id: 2 } } }],
      ['Comment', { filter: { 'commentable.id': '2' } }, {}],
      ['Comment', { search: '2' }, { relations: { commentable: true }, searchableColumns: ['commentable.id'] }],
      ['Comment', { filter: { 'commentable.title': 'Mist' } }, {}],
      ['Tag', { filter: { 'taggables.id': '1' } }, {}],
    ])('refuses its key, and a filter, in %s %j %j', async (name, query, config) => {
      await expect(page(blogs[layout], name, query, config)).rejects.toThrow(UnsupportedOperationError);
    });
  });
});
