import type { Row } from '../../model/types';
import type { Definition } from '../definitions';
import { readViolation } from '../postgres/read-violation';
import type { ReportedViolation } from '../rule-sql';
import { isShardNameOf } from './shard-name';

/** An error from a worker has only its text, which names the shard's table and the shard's copy of the constraint. */
export function readShardViolation(error: Row, objects: () => readonly Definition[]): ReportedViolation | undefined {
  const reported = readViolation({ ...error, message: error.message, code: codeOf(error) });
  if (!reported) return undefined;
  const { cause } = reported;
  const quoted = [...String(error.message).matchAll(/"([^"]+)"|[«»] ?([^«»]+?) ?[«»]/g)].map(
    ([, plain, angled]) => (plain ?? angled) as string,
  );
  const names = [reported.constraint, reported.table, ...quoted].filter((each) => each !== undefined);
  // A check that is older than the shards keeps its name on them.
  const isNamed = (name: string): boolean => names.some((each) => each === name || isShardNameOf(name, each));
  if (cause === 'null') {
    const table = objects().find((each) => names.slice(1).some((name) => isShardNameOf(each.table.name, name)))?.table;
    // Without a table it would pass for a column of that name in any.
    return { ...reported, column: reported.column ?? quoted[0], table: table?.name ?? reported.table ?? quoted[1] };
  }
  const own = objects().find(({ kind, name, table }) => {
    if (!['check', 'unique', 'index', 'foreignKey', 'trigger'].includes(kind) || !isNamed(name)) return false;
    // The name of an index is unique in its schema, and its error names no table.
    return cause === 'duplicate' || isNamed(table.name);
  });
  if (own) return { ...reported, constraint: own.name, table: own.table.name };
  const raising = objects().find((each) => each.kind === 'trigger' && raises(each, String(error.message)));
  if (raising && reported.constraint === undefined)
    return { cause, constraint: raising.name, table: raising.table.name };
  return reported.constraint === undefined ? undefined : reported;
}

const CODES = { unique: '23505', 'foreign key': '23503', check: '23514', 'not-null': '23502' };

/** Rows that pass through the coordinator, as in INSERT ... SELECT, reach a shard by COPY. Its errors lose their code. */
function codeOf({ code, message }: Row): unknown {
  if (code !== 'XX000') return code;
  return Object.entries(CODES).find(([kind]) => String(message).includes(` violates ${kind} constraint`))?.[1];
}

function raises({ body }: Definition<'trigger'>, message: string): boolean {
  return body.includes(`MESSAGE = '${message.replaceAll("'", "''")}'`);
}
