import type { EventEmitter } from 'node:events';
import type { DataSource } from 'typeorm';
import type { Dialect } from '../dialect/dialect';
import { dialectFor, VARIANTS } from '../dialect/dialects';

interface Connection extends EventEmitter {
  query(sql: string): Promise<{ rows: unknown[] }>;
}

/** The dialect of the driver, or the variant of it that the server calls for. Without a connection, the former. */
export async function serverDialect({ options, driver, isInitialized }: DataSource): Promise<Dialect> {
  const dialect = dialectFor(options);
  const variant = VARIANTS.find(({ of }) => of === dialect);
  if (!variant || !isInitialized) return dialect;
  // It is part of connecting, so no logger or subscriber hears of it.
  const [connection, release] = (await driver.obtainMasterConnection()) as [Connection, () => void];
  // A lost connection fails the query too. Without a listener it would end the process.
  const ignore = (): void => undefined;
  connection.on('error', ignore);
  try {
    const { rows } = await connection.query(variant.select);
    return rows.length > 0 ? variant.dialect : dialect;
  } finally {
    release();
    connection.off('error', ignore);
  }
}
