import type { Definition, Step } from '../../definitions';
import type { Fill, StepWork } from '../../online';
import { block, literal, oneLine, qualified, quote } from '../postgres-text';
import { signature } from '../postgres-triggers';
import { holdsValue } from '../postgres-types';
import { WRITER } from '../row-security';

type Guard = Definition<'column'>;

/** Set during each batch of a fill. Functions that older migrations have changed read it, so it keeps its name. */
export const FILLING = 'polytype.filling';

export function fillGuards(guards: readonly Guard[], keys: readonly Definition<'foreignKey'>[]): Fill {
  const valueOf = (column: string): string =>
    guards.find(({ name }) => name === column)?.filled ?? `t.${quote(column)}`;
  const conditions = keys.map(({ columns, references, key }) => {
    // The aliases keep the target's columns from hiding the owner's, and OFFSET keeps the planner from hashing it all.
    const target = `SELECT ${key.map((each, at) => `${quote(each)} AS polytype_${at}`).join(', ')} FROM ${qualified(references)}`;
    const matches = columns.map((each, at) => `polytype_${at} = ${valueOf(each)}`).join(' AND ');
    const unset = columns.map((each) => `${valueOf(each)} IS NULL`).join(' OR ');
    return `(${unset} OR EXISTS (SELECT FROM (${target}) r WHERE ${matches} OFFSET 0))`;
  });
  return {
    table: qualified((guards[0] as Guard).table),
    set: guards.map(({ name }) => `${quote(name)} = ${valueOf(name)}`).join(', '),
    where: guards.map(({ name, type }) => `NOT (${holdsValue(quote(name), type, valueOf(name))})`).join(' OR '),
    only: conditions.join(' AND ') || undefined,
  };
}

export function asFill(step: Step): Fill | undefined {
  const [, table, rest] = ('run' in step && /^UPDATE ((?:"[^"]*"\.?)+)(?: AS t)? SET (.*)$/s.exec(step.run)) || [];
  if (table === undefined || rest === undefined) return undefined;
  let depth = 0;
  for (const { 0: token, index } of rest.matchAll(/'[^']*'|"[^"]*"|[()]| WHERE /g)) {
    depth += Number(token === '(') - Number(token === ')');
    if (token !== ' WHERE ' || depth !== 0) continue;
    const set = oneLine(rest.slice(0, index));
    const counter = /^((?:"[^"]*")+) = \(SELECT count\(\*\) /.exec(set)?.[1];
    return { table, set, where: oneLine(rest.slice(index + token.length)), counter };
  }
  return undefined;
}

export function followsAnyUpdate({ timing, events, statementBody, when }: Definition<'trigger'>): boolean {
  return timing === 'AFTER' && events.includes('UPDATE') && (!!statementBody || !!when?.startsWith('to_jsonb(OLD.*)'));
}

/** Any role can set the setting, so it counts only for one that could change the function anyway. */
const PASS_OVER =
  `IF current_setting('${FILLING}', TRUE) = 'on' AND pg_trigger_depth() = 1 ` +
  `AND pg_has_role(${WRITER}, current_user, 'MEMBER') THEN RETURN NULL; END IF; `;

/** Edits the functions, which locks no table. Disabling a trigger would lock it, and let writers pass as well. */
export function spare(triggers: readonly Definition<'trigger'>[], sparing: boolean): StepWork {
  const functions = triggers.map((each) => `to_regprocedure(${literal(signature(each))})`).join(', ');
  const bare = `replace(pg_get_functiondef(oid), pass, '')`;
  const edited = sparing ? `replace(${bare}, '$function$BEGIN ', '$function$BEGIN ' || pass)` : bare;
  const loop = `FOR source IN SELECT ${edited} FROM pg_proc WHERE oid IN (${functions}) LOOP EXECUTE source; END LOOP;`;
  return { run: [block(loop, `source text; pass text := $pass$${PASS_OVER}$pass$;`)] };
}
