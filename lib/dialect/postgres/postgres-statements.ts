import type { Definition } from '../definitions';
import { words } from '../shared/sql-text';
import { addColumns, sharesRewrite } from './postgres-columns';
import {
  block,
  ownName,
  plainLiteral,
  postgresText,
  qualified,
  quote,
  quoteAll,
  stepStatements,
} from './postgres-text';
import { createFunction, createTrigger, fixSearchPath, setExecute, signature } from './postgres-triggers';

/** Starts the comment of every object of ours. */
export const MARK = 'polytype:';

export function createStatements(definitions: readonly Definition[]): string[] {
  const statements: string[] = [];
  let waiting: Definition[] = [];
  definitions.forEach((definition, at) => {
    waiting.push(definition);
    // Each ALTER TABLE that computes a column rewrites the table, so neighbours share one.
    if (sharesRewrite(definition, definitions[at + 1])) return;
    const columns = waiting.filter((each) => each.kind === 'column');
    statements.push(...(columns.length > 1 ? addColumns(definition.table, columns) : create(definition)));
    statements.push(...waiting.flatMap(finish));
    waiting = [];
  });
  return statements;
}

function create(object: Definition): string[] {
  const add = (...parts: (string | undefined)[]): string[] => [
    words(`ALTER TABLE ${qualified(object.table)} ADD`, ...parts),
  ];
  const constraint = `CONSTRAINT ${quote(object.name)}`;
  switch (object.kind) {
    case 'function':
      return [createFunction(object), setExecute(object)];
    case 'trigger':
      if (!object.privileged) return [createFunction(object), createTrigger(object)];
      return [createFunction(object), setExecute(object), createTrigger(object), fixSearchPath(object, MARK)];
    case 'column':
      return addColumns(object.table, [object]);
    case 'table':
      return [`CREATE TABLE ${ownName(object)} (${postgresText.tableParts(object).join(', ')})`];
    case 'view':
      return [`CREATE VIEW ${ownName(object)} AS ${object.select}`];
    case 'index': {
      const parts = object.columns.map((each) => (typeof each === 'string' ? quote(each) : `(${each.expression})`));
      const index = `INDEX ${quote(object.name)} ON ${qualified(object.table)} (${parts.join(', ')})`;
      return [words('CREATE', object.unique && 'UNIQUE', index, object.where && `WHERE ${object.where}`)];
    }
    case 'check':
      return add(constraint, `CHECK (${object.expression})`);
    case 'unique':
      return add(
        constraint,
        `UNIQUE (${quoteAll(object.columns)})`,
        object.deferrable && `DEFERRABLE ${object.deferrable}`,
      );
    case 'foreignKey':
      return add(postgresText.foreignKey(object), object.deferrable && `DEFERRABLE ${object.deferrable}`);
  }
}

/** The record comes last, so that an object whose creation was cut short counts as changed. */
function finish(object: Definition): string[] {
  const statements = stepStatements(object.onCreate ?? [], object.name);
  if (object.kind === 'column' && object.notNull) {
    statements.push(`ALTER TABLE ${qualified(object.table)} ALTER COLUMN ${quote(object.name)} SET NOT NULL`);
  }
  return [...statements, ...recordStatements(object)];
}

export function recordStatements(object: Definition): string[] {
  const record = plainLiteral(MARK + JSON.stringify(object));
  if (object.kind !== 'trigger') return [`COMMENT ON ${designation(object)} IS ${record}`];
  // The function holds the record, since it outlives the trigger's table.
  const onFunction = `COMMENT ON FUNCTION ${signature(object)} IS ${record}`;
  return object.privileged ? [onFunction] : [onFunction, `COMMENT ON ${designation(object)} IS '${MARK}'`];
}

/** The trigger itself is made anew only if it is tied to other tables. */
export function regrantStatements(from: Definition, to: Definition): string[] {
  if (from.kind !== 'trigger' || to.kind !== 'trigger') return [];
  const isTied = [from, to].some(({ privileged }) => privileged?.elsewhere.length);
  return [
    // One statement, so that no write passes between the two.
    ...(isTied ? [block(`DROP ${designation(from)}; ${createTrigger(to)};`)] : []),
    createFunction(to),
    setExecute(to),
    ...(to.privileged ? [fixSearchPath(to, MARK)] : []),
    ...recordStatements(to),
  ];
}

function designation(object: Definition): string {
  switch (object.kind) {
    case 'function':
      return `FUNCTION ${signature(object)}`;
    case 'trigger':
      return `TRIGGER ${quote(object.name)} ON ${qualified(object.table)}`;
    case 'column':
      return `COLUMN ${qualified(object.table)}.${quote(object.name)}`;
    case 'table':
    case 'view':
    case 'index':
      return `${object.kind.toUpperCase()} ${ownName(object)}`;
    default:
      return `CONSTRAINT ${quote(object.name)} ON ${qualified(object.table)}`;
  }
}

/** Never with CASCADE: what others have built on an object stops the migration. */
export function dropStatements(object: Definition): string[] {
  const drop = `DROP ${designation(object).replace(' ', ' IF EXISTS ')}`;
  switch (object.kind) {
    case 'trigger':
      return [drop, `DROP FUNCTION IF EXISTS ${signature(object)}`];
    case 'column':
      return [`ALTER TABLE ${qualified(object.table)} DROP COLUMN IF EXISTS ${quote(object.name)}`];
    case 'check':
    case 'unique':
    case 'foreignKey':
      return [`ALTER TABLE ${qualified(object.table)} DROP CONSTRAINT IF EXISTS ${quote(object.name)}`];
    default:
      return [drop];
  }
}
