import { feed, page, seedFeed, TITLES, titlesOf } from '../spec/loading/feed';
import { on, useEmptyDatabase } from '../spec/support/database';
import { startProxy } from '../spec/support/proxy';

on('postgres').describe('pg 8.11', () => {
  const database = useEmptyDatabase();

  it('gets the statements of a level one by one', async () => {
    const proxy = await startProxy(database.connection.url);
    const db = await database.open(feed, { url: proxy.url, driver: jest.requireActual('pg-8.11'), poolSize: 1 });
    try {
      await seedFeed(db);
      const { result: notes, trips } = await proxy.count(() => page(db.manager, { subject: { author: true } }));
      expect([titlesOf(notes), notes[19].subject.author.name, trips]).toEqual([TITLES, 'BOB', 12]);
    } finally {
      await db.dataSource.destroy();
      await proxy.close();
    }
  });
});
