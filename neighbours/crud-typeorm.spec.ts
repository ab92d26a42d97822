import { RequestQueryParser } from '@dataui/crud-request';
import { TypeOrmCrudService } from '@dataui/crud-typeorm';
import { UnsupportedOperationError } from 'typeorm-polytype';
import { type Blog, idsOf, LAYOUTS, rolledBack, useTwinBlogs } from '../spec/support/twin-blog';

const { same, blogs } = useTwinBlogs();

function request(query, join) {
  const parsed = RequestQueryParser.create().parseQuery(query).getParsed();
  return { parsed, options: { query: { join }, params: {}, routes: { updateOneBase: {} } } };
}

const service = ({ repo }: Blog, name: string) => new TypeOrmCrudService(repo(name));
const list = (blog: Blog, name: string, query, join) =>
  service(blog, name).getMany(request({ sort: 'id,ASC', ...query }, join));
const sameList = (name: string, query, join) => same((blog) => list(blog, name, query, join));

describe('@dataui/crud-typeorm', () => {
  it('joins a narrowed property', async () => {
    const comments = await sameList('Comment', { join: 'post', fields: 'body' }, { post: {} });
    expect(comments.map(({ post }) => post?.id)).toEqual([2, 1, undefined, undefined, 2, undefined, undefined]);
  });

  it.each([
    ['Comment', 'post', [1, 2, 5]],
    ['Post', 'comments', [1, 2]],
    ['Post', 'cover', [1]],
    ['Post', 'tags', [1, 2]],
    ['Tag', 'posts', [1, 2]],
  ])('keeps only the rows of %s that have a required %s', async (name, property, ids) => {
    expect(idsOf(await sameList(name, {}, { [property]: { eager: true, required: true } }))).toEqual(ids);
  });

  it.each([
    ['Comment', 'post', { 'post.id': 2 }, [1, 5]],
    ['Post', 'comments', { 'comments.body': { $cont: 'nic' } }, [2]],
    ['Post', 'tags', { $or: [{ 'tags.name': 'red' }, { 'tags.name': 'green' }] }, [2]],
  ])('searches %s by %s', async (name, join, search, ids) => {
    expect(idsOf(await sameList(name, { join, s: JSON.stringify(search) }, { [join]: {} }))).toEqual(ids);
  });

  it('sorts and pages by a joined column', async () => {
    const query = { sort: ['post.title,DESC', 'id,DESC'], limit: '2', page: '1' };
    const { data, total } = await sameList('Comment', query, { post: { eager: true, required: true } });
    expect([idsOf(data), total]).toEqual([[2, 5], 3]);
  });

  it('joins nested paths, and selects their columns', async () => {
    const join = { post: { allow: ['id'] }, 'post.tags': {}, 'post.author': {} };
    const [, second] = await sameList('Comment', { join: ['post', 'post.tags||name', 'post.author'] }, join);
    expect(second.post).toEqual({ id: 1, tags: [{ id: 2, name: 'blue' }], author: { id: 2, name: 'Bob' } });
  });

  it('updates a row that it has loaded with a join', async () => {
    const update = { post: { eager: true } };
    const comment = await same((blog) =>
      rolledBack(blog, (inside) =>
        service(inside, 'Comment').updateOne(request({ s: '{"id":1}' }, update), { body: 'new' }),
      ),
    );
    expect(comment).toMatchObject({ body: 'new', post: { id: 2 } });
  });

  describe.each(LAYOUTS)('on a property of several classes: %s', (layout) => {
    const join = { commentable: { eager: true, required: true } };

    it('joins it', async () => {
      const comments = await list(blogs[layout], 'Comment', {}, join);
      expect(comments.map(({ commentable: { constructor, title } }) => `${constructor.name} ${title}`)).toEqual([
        ...['Post Dawn', 'Post Mist', 'Photo Dawn', 'Photo Dawn', 'Post Dawn', 'Photo Mist'],
      ]);
    });

    it('searches and sorts by its columns', async () => {
      const ids = async (query) => (await list(blogs[layout], 'Comment', query, join)).map(({ id }) => id).sort();
      expect(await ids({ s: '{"commentable.title":"Mist"}' })).toEqual([2, 6]);
      expect(await ids({ sort: 'commentable.title,DESC', limit: '2' })).toEqual([2, 6]);
    });

    it.each([
      [{ s: '{"commentable.id":2}' }, join],
      [{}, { ...join, 'commentable.author': { eager: true } }],
    ])('refuses %j with %j', async (query, joins) => {
      await expect(list(blogs[layout], 'Comment', query, joins)).rejects.toThrow(UnsupportedOperationError);
    });
  });
});
