const { floor, inParallel, joined } = require('../contenders/by-hand');
const ours = require('../contenders/polytype');
const { connect, withDatabase } = require('../support/database');
const { delayed } = require('../support/delay-proxy');
const { checkComments, seedFeed, tablesOf } = require('../support/feed');
const { compare, median, timed } = require('../support/measure');
const { runForMikroOrm } = require('../support/newer-node');

const PAGE = 20;

/** A page of comments with their targets, from a database that is about 1 ms away. */
module.exports = async function latency(_, { peers }) {
  for (const types of [3, 10]) {
    await withDatabase(async (near) => {
      const tables = tablesOf(types);
      await ours(near, { synchronize: true }, tables);
      await seedFeed(near.pool, undefined, tables);
      const url = await delayed(near.url, near.defer);
      await race(url, types, peers ? 'sequelize' : undefined);
      if (peers) runForMikroOrm(__filename, url, types);
    });
  }
};

function race(url, types, peer) {
  const tables = tablesOf(types);
  return connect(url, async (far) => {
    const contenders = [joined, inParallel, floor].map((byHand) => byHand(far, tables));
    contenders.push(await ours(far, {}, tables));
    if (peer) contenders.push(await require(`../contenders/${peer}`)(far, tables));
    // So that what a peer sends on connecting is not counted among its statements.
    for (const { comments } of contenders) await comments(PAGE);
    const trip = await roundTrip(far.pool);
    await compare(
      `A page of ${PAGE} over ${types} types, at a round trip of ${trip.toFixed(2)} ms (Node ${process.versions.node})`,
      contenders.map(({ name, slow, comments }) => ({ name, slow, run: () => comments(PAGE) })),
      { rounds: 201, check: (comments) => checkComments(comments, PAGE, undefined, tables) },
    );
  });
}

async function roundTrip(pool) {
  const times = [];
  while (times.length < 301) times.push(await timed(() => pool.query('SELECT 1')));
  return median(times);
}

if (require.main === module) race(process.argv[2], Number(process.argv[3]), 'mikro-orm');
