import type { Model } from '../model/model';
import type { TypeValue } from '../model/types';
import { nearMatch } from '../model/wording';
import { SchemaSql } from '../schema/schema-sql';
import { tableHolding } from '../schema/tables';
import type { RowsFinding, UnknownValue } from './report';
import type { Search } from './searches';
import type { Snapshot } from './snapshot';
import { subjectOf } from './subject';

const SAMPLES = 5;
const LONGEST_VALUE = 255;

/** The database counts and samples, so no more than a few rows ever leave it. */
export async function findRows(model: Model, snapshot: Snapshot, search: Search): Promise<RowsFinding | undefined> {
  const { origin, violations } = search;
  const [counted] = await snapshot.query<{ total: unknown }>(`SELECT COUNT(*) AS total FROM (${violations}) v`);
  const count = Number(counted?.total);
  if (count === 0) return undefined;

  const sql = new SchemaSql(model);
  const key = origin.entity.primaryColumns.map(({ databaseName }) => databaseName);
  const texts = key.map((name) => `${sql.ddl.asText(sql.column(name, 'v'))} AS ${sql.column(name)}`);
  const samples = await snapshot.query<Record<string, string>>(
    `SELECT ${texts.join(', ')} FROM (${violations}) v ORDER BY ${sql.list(key, 'v')} LIMIT ${SAMPLES}`,
  );
  return {
    kind: 'rows',
    ...subjectOf(origin),
    rule: origin.rule,
    count,
    samples: samples.map((sample) => ({ ...sample })),
    sql: violations,
    ...(search.types && { values: await unknownValues(model, snapshot, search, search.types) }),
  };
}

async function unknownValues(
  model: Model,
  snapshot: Snapshot,
  { origin: { entity }, violations }: Search,
  { column, known }: NonNullable<Search['types']>,
): Promise<UnknownValue[]> {
  const sql = new SchemaSql(model);
  const key = sql.list(model.hierarchies.storedIn(entity, column).primaryColumns, 'u');
  const held = `SUBSTR(${sql.ddl.asText(sql.column(column, 'u'))}, 1, ${LONGEST_VALUE})`;
  // By length too, since MySQL compares without trailing spaces.
  const rows = await snapshot.query<{ held: string; total: unknown }>(
    `SELECT ${held} AS held, COUNT(*) AS total ` +
      `FROM ${sql.table(tableHolding(model, entity, column))} u WHERE (${key}) IN (${violations}) ` +
      `GROUP BY 1, LENGTH(${held}) ORDER BY 2 DESC, 1 LIMIT ${SAMPLES}`,
  );
  return rows.map(({ held: value, total }) => {
    const suggestion = nearValue(value, known);
    return { value, count: Number(total), ...(suggestion !== undefined && { suggestion }) };
  });
}

/** A shared namespace does not make two classes alike, and no number is a misspelling of another. */
function nearValue(value: string, known: readonly TypeValue[]): string | undefined {
  const names = known.map(String);
  const respelt = names.find((name) => name.toLowerCase() === value.trim().toLowerCase());
  if (respelt !== undefined || !/\p{L}/u.test(value)) return respelt;
  const lastPart = (name: string): string => name.replace(/^.*(\\|::)/s, '');
  const match = nearMatch(lastPart(value), names.map(lastPart));
  return names.find((name) => lastPart(name) === match);
}
