// A TCP proxy on loopback that stands for a network. It runs in a process of its own.
const { fork } = require('node:child_process');
const { once } = require('node:events');
const { connect, createServer } = require('node:net');

/** With what loopback and the proxy itself take, a round trip comes to about 1 ms. */
const DELAY_MS = 0.8;
const NAP_MS = 0.05;

/** Gives the URL that reaches the database of `url` through the delay. */
async function delayed(url, defer) {
  const target = new URL(url);
  const child = fork(__filename, [target.hostname, target.port || '5432'], { execArgv: [] });
  const exit = once(child, 'exit');
  defer(() => (child.kill(), exit));
  const [port] = await Promise.race([once(child, 'message'), exit.then(() => [])]);
  if (!port) throw new Error('The proxy did not start.');
  return Object.assign(target, { host: `127.0.0.1:${port}` }).href;
}

/**
 * Holds back what clients send. Timers count whole milliseconds, and spinning would take a core from the contenders.
 * So it naps, and between naps takes in what other connections send, whose delays then overlap as on a network.
 */
function serve(host, port) {
  const queue = [];
  const cell = new Int32Array(new SharedArrayBuffer(4));
  const pump = () => {
    const left = queue[0].due - performance.now();
    if (left > 0) Atomics.wait(cell, 0, 0, Math.min(left, NAP_MS));
    while (queue[0]?.due <= performance.now()) queue.shift().send();
    if (queue.length > 0) setImmediate(pump);
  };
  const later = (send) => queue.push({ due: performance.now() + DELAY_MS, send }) === 1 && setImmediate(pump);
  const server = createServer({ noDelay: true }, (client) => {
    const database = connect({ host, port, noDelay: true });
    client.on('data', (bytes) => later(() => database.write(bytes)));
    client.on('close', () => later(() => database.end())).on('error', () => {});
    database.on('error', () => client.destroy()).pipe(client);
  });
  server.listen(0, '127.0.0.1', () => process.send(server.address().port));
  process.on('disconnect', () => process.exit());
}

if (require.main === module) serve(process.argv[2], Number(process.argv[3]));

module.exports = { delayed };
