const assert = require('node:assert/strict');
const { setTimeout } = require('node:timers/promises');
const { entitiesOf } = require('../online/data-source');
const { guardCosts } = require('../online/guard-costs');
const { onlineMigration, ordinaryMigration } = require('../online/migrations');
const { whileWriting, WRITERS } = require('../online/writer');
const { withDatabase } = require('../support/database');
const { median, table, timed } = require('../support/measure');
const { polytype } = require('../support/project');

const COMMENTS_PER_TARGET = 20;
const LONGEST_WAIT_MS = 1000;

/** Enforces an association on a large table that is being written to, in both ways. */
module.exports = async function online(database, { rows = 10_000_000 }) {
  await guardCosts(database, Math.min(rows / 10, 50_000) | 0);
  const ordinary = await withDatabase((each) => enforce(each, rows, 'generated', ordinaryMigration));
  const live = await withDatabase((each) => enforce(each, rows, 'trigger', onlineMigration));
  const runs = { 'no migration': ordinary.idle, 'ordinary migration': ordinary.busy, 'online migration': live.busy };
  table(
    `Enforcing on ${rows.toLocaleString('en')} comments, beside ${WRITERS} writers`,
    Object.entries(runs).map(([name, run]) => ({ '': name, ...summary(run) })),
  );
  for (const [name, { writes }] of Object.entries(runs)) {
    const errors = new Set(writes.filter(({ error }) => error).map((write) => `${write.name}: ${write.error}`));
    for (const error of errors) console.log(`  ${name}, failed to ${error}`);
  }
  assert.ok(slowest(live.busy.writes).ms < LONGEST_WAIT_MS, 'The online migration held up a write for a second.');
  assert.ok(!live.busy.writes.some(({ error }) => error), 'The online migration made a write fail.');
};

const slowest = (writes) => writes.reduce((worst, each) => (each.ms > worst.ms ? each : worst));

function summary({ result: time, writes }) {
  return {
    'whole time s': (time / 1000).toFixed(1),
    'longest wait s': (slowest(writes).ms / 1000).toFixed(3),
    'of the write': slowest(writes).name,
    'median ms': median(writes.map(({ ms }) => ms)).toFixed(1),
    writes: writes.length,
    failed: writes.filter(({ error }) => error).length,
  };
}

async function enforce(database, rows, stage, generate) {
  const { open, url } = database;
  await open(polytype.PolytypeDataSource, entitiesOf('unenforced'), { synchronize: true });
  await seed(database, rows);
  const migrations = [await generate(await open(polytype.PolytypeDataSource, entitiesOf(stage)))];
  const options = { migrations, migrationsTransactionMode: 'each' };
  const dataSource = await open(polytype.PolytypeDataSource, entitiesOf(stage), options);

  const idle = await whileWriting({ url, rows }, () => timed(() => setTimeout(3000)));
  const busy = await whileWriting({ url, rows }, async () => {
    await setTimeout(500);
    const time = await timed(() => dataSource.runMigrations());
    await setTimeout(500);
    return time;
  });
  assert.deepEqual((await polytype.check(dataSource)).findings, []);
  assert.deepEqual((await dataSource.driver.createSchemaBuilder().log()).upQueries, []);
  return { idle, busy };
}

/** The indexes are built after the rows, which is several times faster. */
async function seed({ pool }, rows) {
  const targets = Math.ceil(rows / COMMENTS_PER_TARGET / 2);
  const keys = await pool.query(
    `SELECT conname FROM pg_constraint WHERE conrelid = 'comment'::regclass AND contype = 'p'`,
  );
  const key = `CONSTRAINT "${keys.rows[0].conname}"`;
  await pool.query(`
    SET LOCAL maintenance_work_mem = '256MB';
    ALTER TABLE comment DROP ${key};
    DROP INDEX comment_subject;
    INSERT INTO post SELECT generate_series(1, ${targets});
    INSERT INTO photo SELECT generate_series(1, ${targets});
    INSERT INTO comment (id, body, "subjectType", "subjectId")
      SELECT n, 'comment ' || n, CASE n % 2 WHEN 0 THEN 'post' ELSE 'photo' END, n / 2 % ${targets} + 1
      FROM (SELECT generate_series(1, ${rows}) AS n) numbers;
    SELECT setval('post_id_seq', ${targets}), setval('photo_id_seq', ${targets}), setval('comment_id_seq', ${rows});
    ALTER TABLE comment ADD ${key} PRIMARY KEY (id);
    CREATE INDEX comment_subject ON comment ("subjectType", "subjectId")`);
  // So that no vacuum of the new rows runs beside a migration.
  await pool.query('VACUUM ANALYZE comment, post, photo');
}
