import { Column, Entity, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';
import { check, Polymorphic, PolymorphicOne } from 'typeorm-polytype';
import { onlineFile, ordinaryFile } from '../../lib/cli/migration-file';
import { ownOnlineSteps, ownStatements } from '../../lib/typeorm/own-migration';
import type { Database, Opened } from '../support/database';

export const LOOSE = { createForeignKeyConstraints: false };
export const GUARDED = { guards: 'trigger', onDelete: 'CASCADE' };

/** Comments on posts, photos and videos. `more` adds to the classes. */
export function blog(options, { targets = ['post', 'photo'], one = false, more = (_classes) => {} } = {}) {
  class Post {}
  class Photo {}
  class Video {}
  class Comment {}
  const classes = { post: Post, photo: Photo, video: Video };
  for (const [name, target] of Object.entries(classes)) {
    Entity(name)(target);
    PrimaryColumn('int')(target.prototype, 'id');
    if (!targets.includes(name)) continue;
    if (typeof options.counter === 'string') Column('int', { default: 0 })(target.prototype, options.counter);
    if (options.touch) Column({ type: Date, nullable: true })(target.prototype, options.touch);
  }
  Entity('comment')(Comment);
  PrimaryGeneratedColumn()(Comment.prototype, 'id');
  Column('varchar', { length: 20, nullable: true })(Comment.prototype, 'body');
  const listed = Object.fromEntries(targets.map((name) => [name, classes[name]]));
  (Polymorphic(() => listed, options) as any)(Comment.prototype, 'subject');
  if (one) (PolymorphicOne as any)(() => Comment, 'subject')(Post.prototype, 'comment');
  more({ Post, Photo, Video, Comment });
  return [Post, Photo, Video, Comment];
}

/** Targets 1 to 10 of each kind, and comments on posts and photos in turn. */
export function seed({ sql }: Opened, comments = 20) {
  return sql(`INSERT INTO post (id) SELECT generate_series(1, 10); INSERT INTO photo (id) SELECT generate_series(1, 10);
    INSERT INTO video (id) SELECT generate_series(1, 10);
    INSERT INTO comment ("subjectType", "subjectId")
    SELECT (ARRAY['post', 'photo'])[n % 2 + 1], n / 2 % 10 + 1 FROM generate_series(0, ${comments - 1}) n`);
}

let timestamp = 1700000000000;

/** The data source of the new declarations, with the migration that the command writes for them. */
export async function generate(database: Database, entities, { online = true, ...options }: any = {}) {
  const db = await database.open(entities, { synchronize: false, migrationsTransactionMode: 'each', ...options });
  const name = `Change${++timestamp}`;
  const source = online
    ? onlineFile(name, 'commonjs', await ownOnlineSteps(db.dataSource))
    : ordinaryFile(name, 'commonjs', await ownStatements(db.dataSource));
  const file = { exports: undefined };
  new Function('require', 'module', source)(require, file);
  const migration = new file.exports();
  db.dataSource.migrations.push(migration);
  return {
    ...db,
    source,
    migration,
    run: () => db.dataSource.runMigrations(),
    revert: () => db.dataSource.undoLastMigration(),
    /** Runs these steps in place of its own, and leaves the migration pending. */
    async runSteps(upSteps) {
      const runner = db.dataSource.createQueryRunner();
      try {
        await Object.assign(new file.exports(), { upSteps }).up(runner);
      } finally {
        await runner.release();
      }
    },
    /** The steps before the first whose name matches. */
    before(pattern: RegExp) {
      const at = migration.upSteps.findIndex((step) => pattern.test(step.name));
      expect(at).toBeGreaterThan(0);
      return migration.upSteps.slice(0, at);
    },
  };
}

export async function typeormWould({ dataSource }: Opened): Promise<string[]> {
  return (await dataSource.driver.createSchemaBuilder().log()).upQueries.map(({ query }) => query);
}

/** `check` is sound, and no generator finds anything. */
export async function expectFinished(db: Opened) {
  expect((await check(db.dataSource)).findings).toEqual([]);
  expect(await typeormWould(db)).toEqual([]);
  expect((await ownStatements(db.dataSource)).up).toEqual([]);
  if (db.dataSource.options.type === 'postgres') expect((await ownOnlineSteps(db.dataSource)).up).toEqual([]);
}

/** Collects what migrations write to standard error, for each test of the enclosing `describe`. */
export function useLog(): string[] {
  const lines: string[] = [];
  let spy;
  beforeEach(() => {
    lines.length = 0;
    spy = jest.spyOn(process.stderr, 'write').mockImplementation((text) => lines.push(String(text)) > 0);
  });
  afterEach(() => spy.mockRestore());
  return lines;
}

export async function until(condition: () => unknown) {
  while (!(await condition())) await new Promise((resolve) => setTimeout(resolve, 10));
}

/** A transaction that has run the SQL, and stays open. */
export async function openTransaction({ dataSource }: Opened, sql: string) {
  const runner = dataSource.createQueryRunner();
  await runner.startTransaction();
  await runner.query(sql);
  return () => runner.commitTransaction().finally(() => runner.release());
}
