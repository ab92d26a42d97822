const { setFlagsFromString } = require('node:v8');
const { runInNewContext } = require('node:vm');
const { pg } = require('./project');

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

/** A slow peer sits out rounds so that a workload takes it about this long, but it runs at least so many. */
const SLOW_BUDGET_MS = 3000;
const FEWEST_ROUNDS = 5;

const median = (values) => values.toSorted((one, other) => one - other)[Math.floor(values.length / 2)];

async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** The statements that `work` sends, through either copy of pg, less those that start and end transactions. */
async function countStatements(work) {
  const prototypes = new Set([pg.Client.prototype, require('pg').Client.prototype]);
  const restorers = [];
  let statements = 0;
  for (const prototype of prototypes) {
    const { query } = prototype;
    prototype.query = function (text, ...rest) {
      const sql = text.text ?? text;
      // Ours that travel together reach the client as one query.
      if (!/^(START|BEGIN|COMMIT)/i.test(sql)) statements += text.submit ? sql.split(';\n').length : 1;
      return query.call(this, text, ...rest);
    };
    restorers.push(() => (prototype.query = query));
  }
  try {
    return { result: await work(), statements };
  } finally {
    for (const restore of restorers) restore();
  }
}

/**
 * Checks each contender's result, then times them interleaved, in an order that changes each round.
 * Ratios are to the first contender. A contender's `before` is not timed.
 */
async function compare(title, contenders, { rounds, check }) {
  const entries = [];
  for (const contender of contenders) {
    const input = await contender.before?.();
    const start = performance.now();
    const { result, statements } = await countStatements(() => contender.run(input));
    const fastest = performance.now() - start;
    await check(result, contender);
    entries.push({ ...contender, statements, fastest, times: [] });
  }
  const warmUp = Math.ceil(rounds / 4);
  for (let round = -warmUp; round < rounds; round++) {
    const order = entries.map((entry) => [Math.random(), entry]).sort(([one], [other]) => one - other);
    for (const [, entry] of order) {
      if (entry.slow && round % strideOf(entry, rounds) !== 0) continue;
      const input = await entry.before?.();
      const time = await timed(() => entry.run(input));
      entry.fastest = Math.min(entry.fastest, time);
      if (round >= 0) entry.times.push(time);
    }
  }
  const floor = median(entries[0].times);
  table(
    title,
    entries.map(({ name, times, statements }) => ({
      '': name,
      'median ms': median(times).toFixed(floor < 10 ? 3 : 1),
      statements,
      rounds: times.length,
      ratio: (median(times) / floor).toFixed(2),
    })),
  );
}

function strideOf({ fastest }, rounds) {
  return Math.max(1, Math.min(Math.ceil((rounds * fastest) / SLOW_BUDGET_MS), Math.floor(rounds / FEWEST_ROUNDS)));
}

function table(title, rows) {
  const lines = [Object.keys(rows[0]), ...rows.map((row) => Object.values(row).map(String))];
  const widths = lines[0].map((_, at) => Math.max(...lines.map((line) => line[at].length)));
  console.log(`\n${title}`);
  for (const line of lines) {
    console.log(
      line.map((cell, at) => (at === 0 ? `  ${cell.padEnd(widths[0])}` : cell.padStart(widths[at]))).join('   '),
    );
  }
}

module.exports = { collectGarbage, compare, median, table, timed };
