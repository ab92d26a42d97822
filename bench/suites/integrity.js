const assert = require('node:assert/strict');
const { openSchema, TARGET_ROWS } = require('../support/many-targets');
const { median, table, timed } = require('../support/measure');
const { polytype } = require('../support/project');

const BULK = 100_000;
const SINGLE = 1000;
const MILLION = 1_000_000;

/** What the guard columns, keys and checks cost, in raw SQL. */
module.exports = async function integrity(database) {
  await writeCosts(database);
  await largeTable(database);
};

async function writeCosts(database) {
  const { pool } = database;
  const variants = [];
  for (const [count, enforced] of [
    [2, false],
    [2, true],
    [10, true],
    [30, true],
  ]) {
    const schema = await openSchema(database, `w${variants.length}_`, count, { createForeignKeyConstraints: enforced });
    await schema.create();
    variants.push({ ...schema, count, name: enforced ? `${count} targets` : 'unenforced', bulk: [], single: [] });
  }
  for (let round = 0; round < 5; round++) {
    for (const variant of variants) {
      const insert = `INSERT INTO ${variant.comments} (body, "onType", "onId") VALUES ('comment', $1, $2)`;
      const oneByOne = async () => {
        for (let n = 0; n < SINGLE; n++) await pool.query(insert, [`t${n % variant.count}`, (n % TARGET_ROWS) + 1]);
      };
      variant.single.push(await timed(oneByOne));
      await pool.query(`TRUNCATE ${variant.comments}`);
      variant.bulk.push(await timed(() => variant.fill(BULK)));
    }
  }
  const rows = [];
  for (const { name, comments, bulk, single } of variants) {
    const [size] = (await pool.query('SELECT pg_table_size($1) AS heap, pg_indexes_size($1) AS indexes', [comments]))
      .rows;
    rows.push({
      '': name,
      'rows/s, one statement': Math.round((BULK / median(bulk)) * 1000),
      'rows/s, one by one': Math.round((SINGLE / median(single)) * 1000),
      'table MB': (size.heap / 1e6).toFixed(1),
      'indexes MB': (size.indexes / 1e6).toFixed(1),
    });
  }
  table('Raw inserts, and the size of 100,000 rows', rows);
}

async function largeTable(database) {
  const { pool } = database;
  const before = await openSchema(database, 'm_', 2, {}, 3);
  await before.create();
  await before.fill(MILLION);
  await pool.query(`VACUUM ANALYZE ${before.comments}`);
  const rows = [];
  const report = (step, time, note) => rows.push({ '': step, ms: time.toFixed(1), note });

  const after = await openSchema(database, 'm_', 3, {});
  const { upQueries } = await after.dataSource.driver.createSchemaBuilder().log();
  let locks;
  const migrate = () =>
    after.dataSource.transaction(async (manager) => {
      for (const { query, parameters } of upQueries) await manager.query(query, parameters);
      locks = await manager.query(
        'SELECT mode FROM pg_locks WHERE pid = pg_backend_pid() AND relation = $1::regclass ORDER BY mode',
        [before.comments],
      );
    });
  report('adding a third target', await timed(migrate), `holds ${locks[0].mode}`);

  let findings;
  report('check', await timed(async () => ({ findings } = await polytype.check(after.dataSource))), 'no findings');
  assert.deepEqual(findings, []);

  const times = [];
  for (let id = 1; id <= 21; id++) times.push(await timed(() => pool.query('DELETE FROM m_t0 WHERE id = $1', [id])));
  const each = MILLION / 2 / TARGET_ROWS;
  assert.equal(
    Number((await pool.query(`SELECT count(*) FROM ${before.comments}`)).rows[0].count),
    MILLION - 21 * each,
  );
  report('deleting a target', median(times), `cascades to ${each} comments`);
  table('On a million comments', rows);
}
