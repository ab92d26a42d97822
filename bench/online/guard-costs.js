const { openSchema, TARGET_ROWS } = require('../support/many-targets');
const { median, table, timed } = require('../support/measure');

const ROUNDS = 5;

/** What a write costs under each kind of guard, in raw SQL. */
async function guardCosts(database, bulk) {
  const { pool } = database;
  const single = Math.ceil(bulk / 50);
  const variants = [];
  for (const count of [2, 10, 30]) {
    for (const guards of ['generated', 'trigger']) {
      const schema = await openSchema(database, `g${variants.length}_`, count, { guards });
      await schema.create();
      variants.push({ ...schema, count, guards, samples: [] });
    }
  }
  for (let round = 0; round < ROUNDS; round++) {
    for (const { comments, count, fill, samples } of round % 2 ? variants.toReversed() : variants) {
      const perRow = async (rows, work) => ((await timed(work)) * 1000) / rows;
      const insert = `INSERT INTO ${comments} (body, "onType", "onId") VALUES ('comment', $1, $2)`;
      await pool.query(`TRUNCATE ${comments}`);
      samples.push({
        insert: await perRow(bulk, () => fill(bulk)),
        'update another column': await perRow(bulk, () => pool.query(`UPDATE ${comments} SET body = 'edited'`)),
        move: await perRow(bulk, () => pool.query(`UPDATE ${comments} SET "onId" = "onId" % ${TARGET_ROWS} + 1`)),
        'insert one by one': await perRow(single, async () => {
          for (let n = 0; n < single; n++) await pool.query(insert, [`t${n % count}`, (n % TARGET_ROWS) + 1]);
        }),
      });
    }
  }
  const medians = (samples) =>
    Object.keys(samples[0]).map((name) => [name, median(samples.map((sample) => sample[name])).toFixed(1)]);
  table(
    `Microseconds for each row, in statements of ${bulk.toLocaleString('en')} rows`,
    variants.map(({ count, guards, samples }) => ({
      '': `${count} targets, ${guards}`,
      ...Object.fromEntries(medians(samples)),
    })),
  );
}

module.exports = { guardCosts };
