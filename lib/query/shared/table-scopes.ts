import type { Dialect } from '../../dialect/dialect';

/** A SELECT in brackets, or one side of its UNION, and the names that it gives to tables. */
interface Scope {
  readonly start: number;
  end: number;
  readonly names: string[];
}

/** The state of the text within one pair of brackets. */
interface Frame {
  /** Whether FROM starts a list of tables here, which it does not in `EXTRACT(YEAR FROM x)`. */
  selects: boolean;
  scope?: Scope;
  inFrom: boolean;
  expects?: 'table' | 'alias';
  /** The table that was just named, which goes by that name unless an alias follows. */
  table?: string;
}

const NAME = String.raw`(?:"[^"]*"|\x60[^\x60]*\x60|[\p{L}\p{N}_$]+)`;
const LAST_NAME = new RegExp(`${NAME}$`, 'u');
const AFTER_FROM = /^(WHERE|GROUP|HAVING|WINDOW|ORDER|LIMIT|OFFSET|FETCH|FOR|UNION|INTERSECT|EXCEPT)$/;
const AFTER_TABLE = /^(ON|USING|INNER|LEFT|RIGHT|FULL|CROSS|NATURAL|USE|FORCE|IGNORE|INDEXED|TABLESAMPLE)$/;

/**
 * Gives a test of whether `alias.name` at an offset of the text is something other than a column of the outermost
 * query's alias: a subquery around it has a table of that name, or it names a table in a schema.
 */
export function foreignNames({ values }: Dialect, sql: string): (alias: string, at: number) => boolean {
  const scopes: Scope[] = [];
  const tablesAt = new Set<number>();
  const outer: Frame[] = [];
  let frame: Frame = { selects: true, inFrom: false };
  let previous = '';
  const endTable = (name = frame.table) => {
    if (name !== undefined) frame.scope?.names.push(name.replace(/^["`]|["`]$/g, ''));
    frame.table = frame.expects = undefined;
  };
  const tokens = new RegExp(String.raw`(?:${values.inertText})|(?<token>${NAME}(?:\.${NAME})*|[(),])`, 'gsu');
  for (const { groups, index } of sql.matchAll(tokens)) {
    const token = groups?.token;
    if (token === undefined) continue;
    const word = token.toUpperCase();
    if (word === '(') {
      const joins = frame.expects === 'table';
      if (joins) frame.expects = 'alias';
      outer.push(frame);
      frame = { selects: false, scope: frame.scope, inFrom: joins, expects: joins ? 'table' : undefined };
    } else if (word === ')') {
      endTable();
      if (frame.selects && frame.scope) frame.scope.end = index;
      frame = outer.pop() ?? frame;
    } else if (word === 'SELECT' && outer.length > 0) {
      if (frame.selects && frame.scope) frame.scope.end = index;
      const scope = { start: index, end: sql.length, names: [] };
      scopes.push(scope);
      frame = { selects: true, scope, inFrom: false };
    } else if (
      /^(STRAIGHT_)?JOIN$/.test(word) ||
      (word === ',' && frame.inFrom) ||
      (word === 'FROM' && frame.selects && previous !== 'DISTINCT')
    ) {
      endTable();
      frame.inFrom = true;
      frame.expects = 'table';
    } else if (AFTER_FROM.test(word) || AFTER_TABLE.test(word)) {
      endTable();
      frame.inFrom &&= AFTER_TABLE.test(word);
    } else if (frame.expects && !/^(AS|LATERAL|ONLY|WITH|ORDINALITY)$/.test(word)) {
      if (frame.expects === 'alias') endTable(token);
      else {
        tablesAt.add(index);
        frame.table = LAST_NAME.exec(token)?.[0];
        frame.expects = 'alias';
      }
    }
    previous = word;
  }
  return (alias, at) =>
    tablesAt.has(at) || scopes.some(({ start, end, names }) => start < at && at < end && names.includes(alias));
}
