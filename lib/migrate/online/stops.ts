import type { OnlineSession, RowSearch } from '../../dialect/online';
import type { OnlineStep } from '../../dialect/online-step';
import { SchemaChangeError } from '../../errors';
import { show } from '../../model/wording';

/** A step that rows have kept from being done. */
export interface Stop {
  readonly step: OnlineStep;
  readonly findings: readonly string[];
}

const WAY_ON =
  'Correct or delete those rows, and run the migration again. It skips what is done, and what the earlier steps ' +
  'have added stays in force until then.';

export function stopped(migration: string, stops: readonly Stop[]): SchemaChangeError {
  const [{ step }] = stops as [Stop];
  const findings = new Set(stops.flatMap((stop) => stop.findings));
  const head = `${migration} stopped at the step ${JSON.stringify(step.name)}.`;
  return new SchemaChangeError([head, ...findings, ...((step.run ?? step.fill) ? [WAY_ON] : [])].join('\n'));
}

export function describeRows(
  { rows, message, repair }: RowSearch,
  { count, columns, samples }: Awaited<ReturnType<OnlineSession['search']>>,
): string {
  const keys = samples.map((key) => tuple(key.map((part) => (/^\d+$/.test(part) ? part : show(part)))));
  const more = count > keys.length ? ` and ${count - keys.length} more` : '';
  return [
    `${message} (${count} row${count === 1 ? '' : 's'})`,
    `  ${tuple(columns)}: ${keys.join(', ')}${more}`,
    `  ${rows};`,
    ...(repair ? ['  If their target was deleted, this does what onDelete would have done:', `  ${repair};`] : []),
  ].join('\n');
}

/**
 * The searches of the steps that follow a failed one and are of its kind, as one validation follows another. Without
 * them each would stop a run of its own. A step of another kind may search columns that are not there yet.
 */
export function searchesAhead(failed: OnlineStep, later: readonly OnlineStep[]): RowSearch[] {
  const verbOf = ({ name }: OnlineStep): string | undefined => name.split(' ')[0];
  const end = later.findIndex((step) => ![verbOf(failed), 'Attach'].includes(verbOf(step)));
  return later.slice(0, end < 0 ? undefined : end).flatMap(({ refuse = [] }) => refuse);
}

function tuple(parts: readonly string[]): string {
  return parts.length > 1 ? `(${parts.join(', ')})` : parts.join('');
}
