import { DeclarationError } from '../../../errors';
import type { Branch, Hop, Link, Reference } from '../../associations/link';
import type { Column } from '../../types';
import { show, suggestion } from '../../wording';
import { operandOf } from '../resolve-operand';
import { type Operand, ownValue, type Rows, type Rule } from '../rule';
import { headOf, type RuleDefinition, type RuleSite } from '../rule-site';
import { entityStoring, inTables, rowsIn } from '../tables';
import { refuseRuleOverSharedKey } from '../../associations/check-shared-key';

/** Rows that can satisfy a `@Requires`: those which point at the row, and whose `farEnd`, if any, is set. */
export interface RequiredRows extends Rows {
  readonly reference: Reference;
  readonly farEnd?: Operand;
}

export interface RequiresRule extends Rule {
  readonly required: readonly RequiredRows[];
}

export const requires: RuleDefinition<{ path: string }, RequiresRule> = {
  resolve(site) {
    const link = requiredLink(site);
    const related = link.branches.flatMap((branch) => requiredRowsOf(site, branch));
    const rows = rowsWith(
      site,
      site.entity,
      related.flatMap(({ reference }) => reference.key),
    );
    const required = related.map((each) => ({ ...each, reference: inTables(each.reference, each.table, rows.table) }));
    const keys = required.flatMap(({ reference }) => reference.key);
    return {
      ...headOf(site, [site.declaration.path]),
      ...rows,
      required,
      values: keys.map(ownValue),
      comparesValues: true,
      otherTables: required.map(({ table }) => table),
    };
  },
};

function requiredLink({ model, entity, prefix, declaration, label }: RuleSite<{ path: string }>): Link {
  const links = model.links.of(entity);
  const link = links.get(prefix + declaration.path);
  if (!link) {
    throw new DeclarationError(
      `${label} names ${show(declaration.path)}, but ${entity.name} has no such relation.` +
        suggestion(String(declaration.path), [...links.keys()]),
    );
  }
  if (link.mixed && link.branches.length === 0) {
    throw new DeclarationError(`${label} names ${link.label}, which has no targets. Declare one with @TargetOf.`);
  }
  if (link.kind === 'related' || link.branches.length === 0) {
    throw new DeclarationError(
      `${label} names ${link.label}, which no foreign key stores. Name a relation or a polymorphic property.`,
    );
  }
  refuseRuleOverSharedKey(label, link);
  if (link.branches.some(({ near }) => near.where)) {
    throw new DeclarationError(
      `${label} names ${link.label}, whose "where" it cannot enforce. Name a property that has no "where".`,
    );
  }
  return link;
}

function requiredRowsOf(site: RuleSite, { near: first, far: second }: Branch): RequiredRows[] {
  const far = first.forward ? first : second;
  const farEnd = far && farEndOf(site, far);
  const farColumns = far?.reference.columns ?? [];
  // A row that holds the foreign key itself is the related row that it needs.
  const key = site.entity.primaryColumns;
  const itself: Reference = { holder: site.entity, columns: key, target: site.entity, key };
  return (first.forward ? [itself] : first.references).map((reference) => ({
    ...rowsWith(site, first.forward ? site.entity : first.to, [...reference.columns, ...farColumns]),
    reference,
    farEnd,
  }));
}

function farEndOf({ label }: RuleSite, { to, reference }: Hop): Operand {
  if (to !== reference.target) {
    throw new DeclarationError(
      `${label} needs a ${to.name}, but no foreign key tells one from another ${reference.target.name}. ` +
        `Name a property that is narrowed to ${reference.target.name}.`,
    );
  }
  const narrowedTo = reference.type && reference;
  return operandOf(
    reference.columns.map((column) => ({ hops: [], column, narrowedTo })),
    [to],
  );
}

/** The rows of an entity in the one table that has all of `columns`. */
function rowsWith({ model, label }: RuleSite, entity: Rows['table'], columns: readonly Column[]): Rows {
  const unshared = columns.filter(({ isPrimary }) => !isPrimary);
  const [table, ...others] = new Set(
    (unshared.length > 0 ? unshared : columns).map((each) => entityStoring(model, entity, each)),
  );
  const rows = table && others.length === 0 && rowsIn(model, entity, table);
  if (rows) return rows;
  throw new DeclarationError(
    `${label} cannot find the rows of ${entity.name} and their keys in one table. ` +
      `Declare the relation on ${entity.name} itself, or point it at the supertype that has it.`,
  );
}
