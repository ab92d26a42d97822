import type { SameParentRule } from '../../../model/rules/kinds/same-parent';
import type { Operand, Value } from '../../../model/rules/rule';
import { listOf } from '../../../model/wording';
import { checkRule } from '../check-rule';
import type { RuleSchema } from '../enforcement';
import { isSet, onlyIf, type Read } from '../expressions';

export const sameParent: RuleSchema<SameParentRule> = checkRule({
  message(_, row, names) {
    const others = names.filter((name) => name !== 'this');
    return `The ${row}'s ${listOf(others)} must be ${others.length < names.length ? `the ${row} itself` : 'the same'}.`;
  },
  condition: (rule, sql, read, row) => onlyIf(sql.covers(rule, row), allAgree(rule.operands, read)),
  keyActions: () => ({ survivesCascade: true }),
});

function allAgree(operands: readonly Operand[], read: Read): string {
  return operands.flatMap((one, at) => operands.slice(at + 1).map((other) => agree(one, other, read))).join(' AND ');
}

function agree(one: Operand, other: Operand, read: Read): string {
  const pairs = one.values.map((value, at) => [read(value), read(other.values[at] as Value)]);
  const equal = pairs.map(([left, right]) => `${left} = ${right}`);
  // A row of an undeclared type may lack an id, and differs from another by its type alone.
  if (pairs.length === 1 || one.values[0].open || other.values[0].open) return equal.join(' AND ');
  const alike = pairs.map(([left, right], at) => `COALESCE(${equal[at]}, ${left} IS NULL AND ${right} IS NULL)`);
  return onlyIf([isSet(one, read), isSet(other, read)], (one.sparse ? alike : equal).join(' AND '));
}
