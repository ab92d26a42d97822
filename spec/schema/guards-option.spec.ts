import { DeclarationError } from 'typeorm-polytype';
import { dialect, useEmptyDatabase } from '../support/database';
import { comments, Photo, plan, Post } from './support';

describe('the option "guards"', () => {
  const database = useEmptyDatabase();
  const model = (options) => comments({ post: Post, photo: Photo }, options);

  it.each([
    ['an arc', { layout: 'arc' }],
    ['an association without constraints', { createForeignKeyConstraints: false }],
    ...(dialect === 'postgres' ? [] : [['this database', {}] as [string, object]]),
  ])('changes nothing for %s', async (_, options) => {
    await database.open(model({ ...options, guards: 'generated' }));
    const db = await database.open(model({ ...options, guards: 'trigger' }), { synchronize: false });
    expect((await plan(db)).up).toEqual([]);
  });

  it('takes no other value', async () => {
    await expect(database.open(model({ guards: 'triggers' }))).rejects.toThrow(DeclarationError);
  });
});
