import { type DataSource, type Migration, MigrationExecutor, QueryFailedError } from 'typeorm';
import { needsNoTransaction, OnlineMigration, OvertakenError } from './online-migration';

function onlineNames({ migrations }: DataSource): string[] {
  return migrations.flatMap((each) => (each instanceof OnlineMigration ? each.name : []));
}

/** Before any migration TypeORM creates its own tables, and of two processes that start together one fails to. */
function failedTable(dataSource: DataSource, error: unknown): string | undefined {
  if (!(error instanceof QueryFailedError) || onlineNames(dataSource).length === 0) return undefined;
  const created = /^CREATE TABLE (?:"[^"]*"\.)?"([^"]*)"/.exec(error.query)?.[1];
  const tables = [dataSource.metadataTableName, dataSource.options.migrationsTableName ?? 'migrations'];
  return tables.find((table) => table === created);
}

/** Runs the pending migrations, and reads the list again if another process has worked on it while this one waited. */
export async function runPending(dataSource: DataSource, run: () => Promise<Migration[]>): Promise<Migration[]> {
  const retried = new Set<string>();
  for (;;) {
    try {
      return await run();
    } catch (error) {
      if (error instanceof OvertakenError) continue;
      const table = failedTable(dataSource, error);
      if (table !== undefined && !retried.has(table)) {
        retried.add(table);
        continue;
      }
      // TypeORM's own message does not say which option to change.
      const forbidden = error instanceof Error && error.name === 'ForbiddenTransactionModeOverrideError';
      const name = forbidden && onlineNames(dataSource).find((each) => error.message.includes(`"${each}"`));
      const remedy = `Set migrationsTransactionMode: 'each' in the data source, or pass --transaction each.`;
      throw name ? needsNoTransaction(name, remedy) : error;
    }
  }
}

/** TypeORM reverts in a transaction, whatever the migration asks for. */
export async function revertsOnline(dataSource: DataSource): Promise<boolean> {
  const names = onlineNames(dataSource);
  if (names.length === 0 || !dataSource.isInitialized) return false;
  const executed = await new MigrationExecutor(dataSource).getExecutedMigrations();
  const [last] = executed.toSorted((one, other) => (other.id ?? 0) - (one.id ?? 0));
  return last !== undefined && names.includes(last.name);
}
