import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

/** A TCP proxy on loopback in front of the database at `target`. A round trip starts when a client speaks after the server. */
export async function startProxy(target: string) {
  const url = new URL(target);
  const [host, port] = [url.hostname, Number(url.port) || (url.protocol === 'mysql:' ? 3306 : 5432)];
  const sockets = new Set<Socket>();
  let trips = 0;
  let cutAt: string | undefined;
  const server = createServer({ noDelay: true }, (client) => {
    const database = connect({ host, port, noDelay: true });
    let answered = true;
    client.on('data', (bytes) => {
      if (answered) trips++;
      answered = false;
      database.write(bytes);
    });
    database.on('data', (bytes) => {
      answered = true;
      const end = cutAt ? bytes.indexOf(cutAt) : -1;
      if (end < 0) return void client.write(bytes);
      cutAt = undefined;
      client.end(bytes.subarray(0, end));
      database.removeAllListeners('data');
    });
    for (const socket of [client, database]) {
      sockets.add(socket.on('error', () => {}).on('close', () => (client.end(), database.end())));
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: Object.assign(url, { host: `127.0.0.1:${(server.address() as AddressInfo).port}` }).href,
    /** The result of `work`, and the round trips that it took. */
    async count<T>(work: () => Promise<T>) {
      const before = trips;
      const result = await work();
      return { result, trips: trips - before };
    },
    /** Ends the next connection on which the server sends this text, just before the text. */
    cutBefore: (text: string) => void (cutAt = text),
    async close() {
      for (const socket of sockets) socket.destroy();
      await once(server.close(), 'close');
    },
  };
}

export type Proxy = Awaited<ReturnType<typeof startProxy>>;
