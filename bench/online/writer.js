// The old program, in a thread of its own: it knows no guard, and deletes a target's comments itself.
const { randomInt } = require('node:crypto');
const { once } = require('node:events');
const { setTimeout } = require('node:timers/promises');
const { isMainThread, parentPort, Worker, workerData } = require('node:worker_threads');
const { pg } = require('../support/project');

const WRITERS = 4;
const PAUSE_MS = 10;
const TYPES = ['post', 'photo'];

/** Resolves with what `work` gave, and with each write that was made meanwhile. */
async function whileWriting(table, work) {
  const workers = Array.from({ length: WRITERS }, (_, at) => new Worker(__filename, { workerData: { ...table, at } }));
  const answers = () => Promise.all(workers.map(async (worker) => (await once(worker, 'message'))[0]));
  try {
    await answers();
    const result = await work();
    const reports = answers();
    for (const worker of workers) worker.postMessage('stop');
    return { result, writes: (await reports).flat() };
  } finally {
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}

/** Each writer points only at targets of its own, so that none leaves an orphan before there is a key. */
async function operations(client, { rows, at }) {
  const idsByType = {};
  for (const type of TYPES) {
    const own = await client.query(`SELECT id FROM ${type} WHERE id % ${WRITERS} = ${at}`);
    idsByType[type] = own.rows.map(({ id }) => id);
  }
  const target = (type) => idsByType[type][randomInt(idsByType[type].length)];
  const comment = () => randomInt(1, rows + 1);
  return {
    'insert an owner': (type) =>
      client.query(`INSERT INTO comment (body, "subjectType", "subjectId") VALUES ('new', $1, $2)`, [
        type,
        target(type),
      ]),
    'move an owner': (type) =>
      client.query(`UPDATE comment SET "subjectType" = $1, "subjectId" = $2 WHERE id = $3`, [
        type,
        target(type),
        comment(),
      ]),
    'delete an owner': () => client.query('DELETE FROM comment WHERE id = $1', [comment()]),
    async 'insert a target'(type) {
      idsByType[type].push((await client.query(`INSERT INTO ${type} DEFAULT VALUES RETURNING id`)).rows[0].id);
    },
    'delete a target'(type) {
      const [id] = idsByType[type].splice(randomInt(idsByType[type].length), 1);
      return client.query(`DELETE FROM comment WHERE "subjectType" = '${type}' AND "subjectId" = ${id};
        DELETE FROM ${type} WHERE id = ${id}`);
    },
  };
}

/** Mostly owners. A target is replaced in one round of ten, so that the table keeps most of its rows. */
function* turns() {
  for (let round = 0; ; round++) {
    yield* ['insert an owner', 'move an owner', 'delete an owner'];
    if (round % 10 === 0) yield* ['insert a target', 'delete a target'];
  }
}

async function write() {
  const client = new pg.Client(workerData.url);
  await client.connect();
  const byName = await operations(client, workerData);
  const writes = [];
  let stopped = false;
  parentPort.once('message', () => (stopped = true));
  parentPort.postMessage('ready');
  let type;
  for (const name of turns()) {
    if (stopped) break;
    if (name !== 'delete a target') type = TYPES[randomInt(TYPES.length)];
    const start = performance.now();
    const error = await byName[name](type).then(
      () => undefined,
      ({ message }) => message,
    );
    writes.push({ name, ms: performance.now() - start, error });
    await setTimeout(PAUSE_MS);
  }
  await client.end();
  parentPort.postMessage(writes);
}

if (!isMainThread) void write();

module.exports = { whileWriting, WRITERS };
