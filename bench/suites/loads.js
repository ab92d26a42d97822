const { floor, inParallel, plainTypeorm } = require('../contenders/by-hand');
const ours = require('../contenders/polytype');
const { connect } = require('../support/database');
const { checkComments, checkPosts, seedFeed } = require('../support/feed');
const { collectGarbage, compare } = require('../support/measure');
const { runForMikroOrm } = require('../support/newer-node');

const WORKLOADS = [
  { title: '10,000 comments with their targets', method: 'comments', count: 10_000, check: checkComments, rounds: 81 },
  { title: '1,000 posts with their comments', method: 'posts', count: 1000, check: checkPosts, rounds: 201 },
  {
    title: 'A page of 20 comments with their targets',
    method: 'comments',
    count: 20,
    check: checkComments,
    rounds: 801,
    further: [inParallel],
  },
];

const AFTER_COLLECTION = WORKLOADS.slice(0, 2).map((workload) => ({
  ...workload,
  title: `${workload.title}, after a full collection`,
  before: collectGarbage,
  rounds: 61,
}));

async function race(database, contenders, workloads = WORKLOADS) {
  for (const { title, method, count, check, rounds, before, further = [] } of workloads) {
    const all = [...contenders, ...further.map((make) => make(database))];
    const entries = all.map((each) => ({ name: each.name, slow: each.slow, before, run: () => each[method](count) }));
    await compare(`${title} (Node ${process.versions.node})`, entries, {
      rounds,
      check: (result) => check(result, count),
    });
  }
}

module.exports = async function loads(database, { peers }) {
  const polytype = await ours(database, { synchronize: true });
  await seedFeed(database.pool);
  const contenders = [floor(database), polytype, await plainTypeorm(database)];
  await race(database, contenders, AFTER_COLLECTION);
  for (const name of peers ? ['sequelize', 'typeorm-polymorphic'] : []) {
    contenders.push(await require(`../contenders/${name}`)(database));
  }
  await race(database, contenders);
  if (peers) runForMikroOrm(__filename, database.url);
};

if (require.main === module) {
  connect(process.argv[2], async (database) => {
    await race(database, [floor(database), await ours(database), await require('../contenders/mikro-orm')(database)]);
  });
}
