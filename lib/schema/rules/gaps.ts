import { UnsupportedDriverError } from '../../errors';
import { distinct } from '../../model/collections';
import type { Model } from '../../model/model';
import type { Rule } from '../../model/rules/rule';
import type { Column } from '../../model/types';
import { show } from '../../model/wording';
import { schemaOf } from './rule-schemas';

/** The option of `PolytypeDataSource` that is ours. */
export interface GapOptions {
  /**
   * Rules that may go unenforced on a database that cannot enforce them, each by its `name` or as errors call it.
   * They are enforced wherever they can be, and `check` finds the rows that break them.
   *
   * ```ts
   * new PolytypeDataSource({ type: 'mysql', url, entities, acceptedGaps: ['@Requires on Order'] });
   * ```
   */
  readonly acceptedGaps?: readonly string[];
}

/** The rules that the database is to enforce. Throws if it cannot enforce one, unless that has been accepted. */
export function enforcedRules(model: Model): Rule[] {
  const { acceptedGaps = [] } = model.dataSource.options as GapOptions;
  const gaps = model.rules.map((rule) => ({ rule, reason: gapOf(model, rule) })).filter(({ reason }) => reason);
  const open = gaps.filter(
    ({ rule }) => ![rule.label, rule.name].some((each) => [acceptedGaps].flat().includes(each as string)),
  );
  if (open.length === 0) return model.rules.filter((rule) => !gaps.some((gap) => gap.rule === rule));
  const names = distinct([...[acceptedGaps].flat(), ...open.map(({ rule }) => rule.name ?? rule.label)]);
  throw new UnsupportedDriverError(
    open.map(({ rule, reason }) => `${model.dialect.title} cannot enforce ${rule.label}: ${reason}.\n`).join('') +
      `To run without that guarantee, and find rows that break it with "typeorm-polytype check", add this option:\n` +
      `  acceptedGaps: [${names.map(show).join(', ')}]`,
  );
}

/** Why the database cannot enforce the rule, if it cannot. */
function gapOf(model: Model, rule: Rule): string | undefined {
  const { can } = model.dialect;
  if (!can.arrays && rule.values.some(({ column }) => column.isArray)) return 'it has no array columns';
  const own = schemaOf(rule).gap?.(rule, model);
  if (own) return own;
  const references = rule.values.flatMap(({ hops }) => hops.map(({ reference }) => reference));
  if (!can.triggersWriteAnyTable && references.some(({ holder, target }) => holder.tablePath === target.tablePath)) {
    return 'the parent is in the table of the row, and a trigger cannot write to its own table';
  }
  const unseen = can.cascadesFireTriggers ? undefined : writtenUnseen(model, rule);
  return (
    unseen &&
    `a foreign key writes to ${unseen.entityMetadata.name}.${unseen.propertyPath}, which fires no trigger and meets no check`
  );
}

/** A column by which the action of a foreign key could break the rule. */
function writtenUnseen(model: Model, rule: Rule): Column | undefined {
  const { values } = rule;
  const schema = schemaOf(rule);
  // An index over the row's own columns follows such a write.
  if (!schema.isCheck && values.every(({ hops }) => hops.length === 0)) return undefined;
  const { survivesCascade, breaksOnNull, exemptsOrphans } = schema.keyActions?.(rule) ?? {};
  for (const { hops, column } of values) {
    const pointers = hops.flatMap(({ reference, toSupertype }, at) =>
      toSupertype ? [] : reference.columns.map((each) => ({ each, first: at === 0 })),
    );
    // Only SET NULL matters on the way to a parent: one whose key changes is copied anew.
    const pointer = pointers.find(
      ({ each, first }) => breaksOnNull && !(first && exemptsOrphans) && actionsOn(model, each).includes('SET NULL'),
    );
    const actions = actionsOn(model, column);
    const changesAlone = actions.includes('CASCADE') && !survivesCascade;
    if (changesAlone || (breaksOnNull && actions.includes('SET NULL'))) return column;
    if (pointer) return pointer.each;
  }
  return undefined;
}

/** The actions that write to the column: those of its relations, and of an arc. */
function actionsOn({ links }: Model, column: Column): unknown[] {
  const { entityMetadata: entity, databaseName } = column;
  const arcs = links.associationsOf(entity).filter(({ pair, enforced }) => !pair && enforced);
  const keys = [...entity.foreignKeys, ...arcs].filter(({ columns }) =>
    columns.some((each) => each.databaseName === databaseName),
  );
  return keys.flatMap(({ onDelete, onUpdate }) => [onUpdate, onDelete === 'SET NULL' && onDelete]);
}
