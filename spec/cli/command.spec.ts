import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, renameSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { Column } from 'typeorm';
import { comment, comments, entity, Post, seedTargets } from '../schema/support';
import { on, useEmptyDatabase } from '../support/database';
import { useProject } from './project';
import { SOUND } from './support';

const database = useEmptyDatabase();
const { run, runInTerminal, write, directory } = useProject();

const IMPORTS = `import { Entity, PrimaryGeneratedColumn } from 'typeorm';
import { Polymorphic, PolytypeDataSource } from 'typeorm-polytype';`;
const REQUIRES = IMPORTS.replace(/import (.*) from (.*);/g, 'const $1 = require($2);');

const TYPESCRIPT = `${IMPORTS}
@Entity() class Post { @PrimaryGeneratedColumn() id!: number; }
@Entity() class Comment {
  @PrimaryGeneratedColumn() id!: number;
  @Polymorphic(() => ({ post: Post }), { createForeignKeyConstraints: false }) subject!: Post;
}`;
const JAVASCRIPT = `
class Post {}
class Comment {}
Polymorphic(() => ({ post: Post }), { createForeignKeyConstraints: false })(Comment.prototype, 'subject');
for (const type of [Post, Comment]) {
  PrimaryGeneratedColumn()(type.prototype, 'id');
  Entity()(type);
}`;

/** sql.js keeps its database in memory, so another process gets a copy in this file. */
const location = join(directory, 'copy.sqlite');

function created(options = {}): string {
  const all = JSON.stringify({ ...database.connection, location, ...options });
  return `new PolytypeDataSource({ ...${all}, entities: [Post, Comment] })`;
}

const commonJs = (exported: string) => write('source.js', `${REQUIRES}${JAVASCRIPT}\nexports.source = ${exported};`);

async function withPairs(...pairs) {
  const db = await database.open(comments({ post: Post }, { createForeignKeyConstraints: false }));
  await seedTargets(db);
  for (const [type, id] of pairs) await comment(db, type, id);
  if (db.dataSource.options.type === 'sqljs') await db.dataSource.sqljsManager.saveDatabase(location);
  return db;
}

/** The one line of a command that could not run. */
function causeOf({ status, stdout, stderr }): string {
  expect({ status, stdout, stderr }).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(/^typeorm-polytype: .+\n$/),
  });
  return stderr;
}

on('postgres').describe('migration:generate', () => {
  const typeorm = (...args: string[]) =>
    spawnSync(process.execPath, ['node_modules/typeorm/cli.js', ...args], { cwd: directory, encoding: 'utf8' });
  const enforced = () => {
    const options = created({ migrations: ['online/*.js'], migrationsTransactionMode: 'each' });
    const entities = JAVASCRIPT.replace('createForeignKeyConstraints: false', `guards: 'trigger'`);
    return write('enforced.js', `${REQUIRES}${entities}\nexports.source = ${options};`);
  };

  it('writes an online migration that TypeORM runs and reverts', async () => {
    const db = await withPairs(['post', 1]);
    const source = ['-d', enforced()];
    const generate = () =>
      run(['migration:generate', 'online/add-keys', '--online', '-o', '-t', '1700000000000', ...source]);
    expect(generate()).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('online/1700000000000-add-keys.js'),
    });
    expect(typeorm('migration:run', ...source)).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('AddKeys1700000000000 has been executed'),
      stderr: expect.stringMatching(/^\[\d+\/\d+\] Fill the guards of comment: done in/m),
    });
    expect(await db.sql(`SELECT "subjectPostId" FROM comment`)).toEqual([{ subjectPostId: 1 }]);
    expect(generate()).toMatchObject({ status: 1, stdout: expect.stringMatching(/^No changes/) });
    expect(typeorm('migration:revert', ...source).status).toBe(0);
    expect((await db.sql(`SELECT * FROM comment`))[0]).not.toHaveProperty('subjectPostId');
  });

  it('writes TypeScript by default, an ES module on request, and no file if it refuses', async () => {
    await withPairs(['post', 1]);
    const generate = (file: string, ...flags: string[]) =>
      run(['migration:generate', 'other/Keys', '-t', '1', '-d', file, ...flags]);
    const read = (name: string) => readFileSync(join(directory, 'other', name), 'utf8');
    const generated = JAVASCRIPT.replace('createForeignKeyConstraints: false', '');
    const file = write('generated.js', `${REQUIRES}${generated}\nexports.source = ${created()};`);
    expect(causeOf(generate(file, '--online'))).toContain(`Add guards: 'trigger'`);
    expect(existsSync(join(directory, 'other'))).toBe(false);
    generate(file);
    expect(read('1-Keys.ts')).toMatch(/export class Keys1 implements MigrationInterface .*GENERATED ALWAYS/s);
    generate(enforced(), '--online', '--outputJs', '--esm');
    expect(read('1-Keys.js')).toMatch(/^import { OnlineMigration } .*export class Keys1 extends OnlineMigration/s);
  });
});

describe('recount', () => {
  it.each(['', '.initialize()'])('corrects the rows of source%s, and not its schema', async (call) => {
    const Counted = entity('post', { total: Column({ type: 'int', default: 0 }) });
    const db = await database.open(comments({ post: Counted }, { counter: 'total' }));
    await seedTargets(db);
    await comment(db, 'post', 1);
    await db.sql(`UPDATE "post" SET "total" = 2 * "total"`);
    if (db.dataSource.options.type === 'sqljs') await db.dataSource.sqljsManager.saveDatabase(location);
    const counted = JAVASCRIPT.replace('createForeignKeyConstraints: false', `counter: 'total'`);
    const column = `require('typeorm').Column({ type: 'int', default: 0 })(Post.prototype, 'total');`;
    const source = created({ synchronize: true, dropSchema: true, autoSave: true }) + call;
    const file = write('counted.js', `${REQUIRES}${counted}\n${column}\nexports.source = ${source};`);
    for (const corrected of [1, 0]) {
      const stdout = `Post.total: corrected ${corrected} of 2 rows.\n`;
      expect(run(['recount', '-d', file])).toEqual({ status: 0, stdout, stderr: '' });
    }
  });

  it('says so if there is no counter', async () => {
    await withPairs();
    expect(run(['recount', '-d', commonJs(created())])).toMatchObject({
      status: 0,
      stdout: 'No association has a counter.\n',
    });
  });
});

describe('check', () => {
  it('exits with 0 when all is sound', async () => {
    await withPairs(['post', 1]);
    expect(run(['check', '-d', commonJs(created())])).toEqual({
      status: 0,
      stdout: 'Sound: the constraints are as declared, and no row breaks a rule.\n',
      stderr: '',
    });
  });

  it('exits with 1 and lists the findings', async () => {
    await withPairs(['post', 1], ['POST', 1], ...Array(7).fill(['post', 9]));
    const { status, stdout, stderr } = run(['check', '--dataSource', commonJs(created())]);
    expect({ status, stderr }).toEqual({ status: 1, stderr: '' });
    expect(stdout.replace(/SELECT .*;/g, 'SELECT;').split('\n')).toEqual([
      'Comment.subject: The subject is of an unknown type. (unknown-type, 1 row)',
      '  "POST" in 1 row. Did you mean "post"?',
      '  id: 2',
      '  SELECT;',
      '',
      'Comment.subject: The subject must be an existing Post. (missing-target, 7 rows)',
      '  id: 3, 4, 5, 6, 7 and 2 more',
      '  SELECT;',
      '',
      '2 findings.',
      '',
    ]);
  });

  it('prints nothing but JSON with --json, whatever the application prints or keeps open', async () => {
    await withPairs(['post', 1]);
    const file = commonJs(`${created({ logging: true })}; console.log('loaded'); setInterval(() => {}, 1000)`);
    const { status, stdout, stderr } = run(['check', '--json', '-d', file]);
    expect([status, JSON.parse(stdout), stderr]).toEqual([0, SOUND, 'loaded\n']);
  });

  it('escapes stored text', async () => {
    const stored = '\x1b[2J\n\x9b\x7f\u202e\u{e0041}';
    await withPairs([stored, 1]);
    const [text, json] = [[], ['--json']].map((flags) => run(['check', ...flags, '-d', commonJs(created())]).stdout);
    expect(text).toContain('"\\u001b[2J\\n\\u009b\\u007f\\u202e\\udb40\\udc41" in 1 row.');
    expect(JSON.parse(json).findings[0].values[0].value).toBe(stored);
    expect(text + json).toMatch(/^[ -~\n]+$/);
  });

  it.each(['', '.initialize()'])(
    'does not synchronize or drop a data source that is exported as source%s',
    async (call) => {
      const db = await withPairs(['post', 9]);
      const file = commonJs(created({ synchronize: true, dropSchema: true, logging: true }) + call);
      expect(run(['check', '-d', file])).toMatchObject({ status: 1, stderr: '' });
      expect(await db.sql(`SELECT "id" FROM "comment"`)).toHaveLength(1);
    },
  );

  const hasScript = spawnSync('script', ['--version'], { encoding: 'utf8' }).stdout?.includes('util-linux');
  (hasScript ? it : it.skip)('shows its progress on a terminal, and erases it', async () => {
    await withPairs(['post', 1]);
    const { status, stdout } = runInTerminal(['check', '-d', commonJs(created())]);
    expect(status).toBe(0);
    expect(stdout).toContain('[1/3] Comment.subject: unknown-type');
    expect(stdout).toContain('\r\x1b[KSound');
  });
});

describe('the data source file', () => {
  it.each([
    ['source.cjs', () => `${REQUIRES}${JAVASCRIPT}\nmodule.exports = ${created()};`],
    ['source.mjs', () => `${IMPORTS}${JAVASCRIPT}\nexport default Promise.resolve(${created()});`],
    ['typed.ts', () => `${TYPESCRIPT}\nexport default ${created()};`],
    ['typed.mts', () => `${TYPESCRIPT}\nexport default await ${created()};`],
    ['esm/typed.ts', () => `${TYPESCRIPT}\nexport const source = await ${created()};`],
  ])('may be %s', async (name, content) => {
    await withPairs(['post', 9]);
    write('esm/package.json', '{ "type": "module" }');
    const { status, stdout, stderr } = run(['check', '--json', '-d', write(name, content())]);
    expect({ status, stderr }).toEqual({ status: 1, stderr: '' });
    expect(JSON.parse(stdout).findings).toMatchObject([{ rule: 'missing-target', count: 1 }]);
  });

  it('needs ts-node to be TypeScript', () => {
    const [installed, away] = ['ts-node', 'away'].map((name) => join(directory, 'node_modules', name));
    renameSync(installed, away);
    const result = run(['check', '-d', write('typed.ts', '')], { NODE_PATH: '' });
    renameSync(away, installed);
    expect(causeOf(result)).toContain('npm install --save-dev ts-node');
  });

  it.each([
    ['bad.js', 'exports.other = 1;', 'must contain export of a DataSource'],
    ['bad.js', 'require("./absent");', "Cannot find module './absent'"],
    ['bad.js', 'exports.source = new Promise(() => {});', 'never finished loading'],
    ['bad.js', 'exports.source = new Promise(() => setTimeout(() => { throw new Error("late"); }));', 'late'],
    ['bad.ts', 'const = ;', 'error TS'],
    ['bad.mts', 'const = ;', 'bad.mts'],
  ])('%s that holds %s is refused', (name, content, cause) => {
    expect(causeOf(run(['check', '-d', write(name, content)]))).toContain(cause);
  });
});

describe('a password is never printed', () => {
  const failing = (message: string) => write('throws.js', `throw new Error(${message});`);

  it.each([
    [
      'in a URL',
      `'No\\n' + ['postgres://app:hun', 'ter@2/x@localhost/app'].join('')`,
      'No postgres://app:***@localhost/app',
    ],
    ['in dumped options', `JSON.stringify({ ['pass' + 'word']: 'hun' + 'ter" 2', port: 1 })`, '***'],
    ['that the file spells out', `'Not ' + { password: 'hunter2' }.password`, 'Not ***'],
    ['from the environment', `'Not ' + process.env.DB_PASSWORD`, 'Not ***'],
    ['from a URL in the environment', `'Not ' + decodeURIComponent(new URL(process.env.APP_URL).password)`, 'Not ***'],
  ])('by a file that throws one %s', (_, message, shown) => {
    const env = { DB_PASSWORD: 'hunter3', APP_URL: 'postgres://app:hunter%204@localhost/app' };
    const cause = causeOf(run(['check', '-d', failing(message)], env));
    expect(cause).toContain(shown);
    expect(cause).not.toMatch(/hun|ter[@" \d\\]/);
  });

  it('from a URL that is given in place of a file', () => {
    expect(causeOf(run(['check', '-d', 'postgres://app:hunter2@localhost/app']))).toContain('app:***@');
  });

  on('postgres').it('where the server repeats it', () => {
    const url = Object.assign(new URL(database.connection.url), { pathname: '/hunter2' });
    const file = commonJs(`${created({ url: url.href })}.setOptions({ password: 'hun' + 'ter2' })`);
    expect(causeOf(run(['check', '-d', file]))).toBe('typeorm-polytype: database "***" does not exist\n');
  });
});

it('draws a diagram with a server that is down, where check cannot run', async () => {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const url = `postgres://app:hunter2@127.0.0.1:${(server.address() as AddressInfo).port}/app`;
  await once(server.close(), 'close');
  const file = commonJs(created({ type: 'postgres', url }));
  const { status, stdout, stderr } = run(['diagram', '-d', file]);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(stdout).toMatch(/^erDiagram\n.*"Comment" }o\.\.o\| "Post" : "subject \(post\)"\n$/s);
  expect(causeOf(run(['check', '-d', file]))).toMatch(/^typeorm-polytype: connect ECONNREFUSED [\d.:]+\n$/);
});

it('prints its help', () => {
  expect(run(['--help'])).toEqual({
    status: 0,
    stdout: expect.stringMatching(/^Usage: .*check.*diagram/s),
    stderr: '',
  });
});

it.each([
  ['', 'Name a command'],
  ['chek -d source.js', 'Did you mean "check"?'],
  ['check', 'Name the data source file'],
  ['check --jsno', "Unknown option '--jsno'"],
  ['diagram --json -d source.js', 'Only check takes --json'],
  ['check --online -d source.js', 'Only migration:generate takes --online'],
  ['migration:generate -d source.js', 'Name the migration'],
  ['check -d absent.js', 'There is no data source file "absent.js"'],
])('refuses the arguments "%s"', (args, cause) => {
  expect(causeOf(run(args.split(' ').filter(Boolean)))).toContain(cause);
});
