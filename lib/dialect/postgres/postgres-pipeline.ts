import { entryOf } from '../../model/collections';
import { type Row, variantOf } from '../../model/types';
import type { Answer, Pipeline, Read } from '../pipeline';
import { type TypeParsers, withQuickDates } from './quick-dates';

// What we use of pg. Its Submittable interface, on which pg-cursor is built, hands a query the protocol's messages.
interface Connection {
  readonly stream: { cork?(): void; uncork?(): void };
  flush(): void;
  sync(): void;
}

interface Query {
  requiresPreparation?(): boolean;
  submit(connection: Connection): unknown;
  handleRowDescription(message: unknown): void;
  handleDataRow(message: unknown): void;
  handleCommandComplete(message: unknown, connection: Connection): void;
  handleReadyForQuery(connection: Connection): void;
}

type QueryClass = new (config: Row | string) => Query;

interface Client extends TypeParsers {
  readonly binary?: boolean;
  readonly connection?: Partial<Connection>;
  readonly connectionParameters?: { readonly query_timeout?: number | string | false };
  readonly query: (query: Query) => unknown;
}

const queryClassesByClient = new WeakMap<Client, QueryClass | null>();
const unsyncedByConnection = [new WeakMap<Connection, Connection>(), new WeakMap<Connection, Connection>()] as const;

/** For a client of pg 8.12 or later in JavaScript. One that overrides `query` must see each statement, and gets none. */
export function postgresPipeline(connected: object): Pipeline | undefined {
  const client = connected as Client;
  const Query = entryOf(queryClassesByClient, client, () => queryClassOf(client));
  if (!Query || Object.hasOwn(client, 'query')) return undefined;
  return (reads, timed) => new Promise((resolve) => sendTogether(client, Query, reads, timed, resolve));
}

function queryClassOf(client: Client): QueryClass | null {
  let prototype = Object.getPrototypeOf(client) as object | null;
  while (prototype && !Object.hasOwn(prototype, 'query')) prototype = Object.getPrototypeOf(prototype) as object | null;
  if (!prototype || !Object.hasOwn(prototype.constructor, 'Query') || !client.connection?.sync) return null;
  const { Query } = prototype.constructor as unknown as { Query: QueryClass };
  return new Query({ text: 'SELECT', queryMode: 'extended' }).requiresPreparation?.() ? Query : null;
}

/**
 * Parse, Bind, Describe and Execute for each statement, then one Sync, up to which a pooler keeps one server. Each
 * statement is a query of pg's, which writes its parameters and parses its rows. The client sees one more, that holds them.
 */
function sendTogether(
  client: Client,
  Query: QueryClass,
  reads: readonly Read[],
  timed: boolean,
  resolve: (answers: (Answer | undefined)[]) => void,
): void {
  const answers: (Answer | undefined)[] = reads.map(() => undefined);
  let [current, since] = [0, 0];
  const types = withQuickDates(client);
  const parts = reads.map(([text, values], at) => {
    const callback = (error: unknown, result: { rows: Row[] }) => {
      answers[at] = error ? { error } : { result, time: performance.now() - since };
    };
    return new Query({ text, values, types, binary: client.binary, queryMode: 'extended', callback });
  });

  const end = (error?: unknown) => {
    clearTimeout(timer);
    // An error at the Sync comes after the last answer.
    if (error) answers[Math.min(current, reads.length - 1)] = { error };
    resolve([...answers]);
  };
  // The option limits each statement. pg would apply it to them all.
  const limit = Number(client.connectionParameters?.query_timeout) || 0;
  const timer = limit ? setTimeout(() => end(new Error('Query read timeout')), limit) : undefined;

  // Not assigned one by one: V8 takes such closures for old, and they would keep the rows alive until a full collection.
  const handlers: Partial<Query> = {
    submit(connection) {
      const open = unsynced(connection, timed || limit > 0);
      since = performance.now();
      connection.stream.cork?.();
      try {
        // A value that cannot be written is answered at once.
        parts.some((part, at) => part.submit(open) || answers[at]);
      } finally {
        connection.sync();
        connection.stream.uncork?.();
      }
    },
    handleRowDescription: (message) => parts[current]?.handleRowDescription(message),
    handleDataRow: (message) => parts[current]?.handleDataRow(message),
    handleCommandComplete(message, connection) {
      const part = parts[current++];
      part?.handleCommandComplete(message, connection);
      part?.handleReadyForQuery(connection);
      since = performance.now();
      timer?.refresh();
    },
  };
  const whole = new Query(reads.map(([text]) => text).join(';\n'));
  Object.assign(whole, handlers, { callback: end, query_timeout: limit * reads.length });
  client.query(whole);
}

/** The connection, on which a statement ends without a Sync: with nothing, or with a Flush that asks for its answer. */
function unsynced(connection: Connection, flush: boolean): Connection {
  return entryOf(unsyncedByConnection[flush ? 1 : 0], connection, () =>
    variantOf(connection, { sync: () => void (flush && connection.flush()) }),
  );
}
