import type { DataSource } from 'typeorm';
import type { Dialect } from '../dialect/dialect';
import { dialectFor, VARIANTS } from '../dialect/dialects';

interface Connection {
  query(sql: string): Promise<{ rows: unknown[] }>;
}

/** The dialect of the driver, or the variant of it that the server calls for. Without a connection, the former. */
export async function serverDialect({ options, driver, isInitialized }: DataSource): Promise<Dialect> {
  const dialect = dialectFor(options);
  const variant = VARIANTS.find(({ of }) => of === dialect);
  if (!variant || !isInitialized) return dialect;
  // It is part of connecting, so no logger or subscriber hears of it.
  const [connection, release] = (await driver.obtainMasterConnection()) as [Connection, () => void];
  try {
    const { rows } = await connection.query(variant.select);
    return rows.length > 0 ? variant.dialect : dialect;
  } finally {
    release();
  }
}
