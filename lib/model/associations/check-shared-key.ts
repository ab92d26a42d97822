import { DeclarationError } from '../../errors';
import type { Catalog } from '../catalog';
import type { Column } from '../types';
import type { Association, Link } from './link';
import { sharedPart } from './shared-key';

/** Checks what `sharedKey` must agree with, once the targets are known. */
export function checkSharedKey(association: Association, catalog: Catalog): void {
  const { label, shared, columns, targets, open, onUpdate } = association;
  if (shared.length === 0) return;
  for (const column of shared) {
    const path = column.propertyPath;
    if (columns.includes(column)) {
      throw new DeclarationError(`${label} is stored in ${path}, so it cannot share it. Take it out of sharedKey.`);
    }
    if (!open && !targets.some((target) => sharedPart(target, target.columns).includes(column))) {
      throw new DeclarationError(
        `${label} shares ${path}, which none of its targets has, so it would keep no tenants apart. ` +
          `Give the column the same name in the targets, or take it out of sharedKey.`,
      );
    }
  }
  for (const column of [...shared, ...targets.flatMap((target) => sharedPart(target, target.key))]) {
    checkVisible(column, label);
  }
  if (onUpdate === 'SET NULL') {
    throw new DeclarationError(
      `${label} cannot have onUpdate: 'SET NULL', which would clear its sharedKey too. Choose another onUpdate.`,
    );
  }
  for (const one of targets) {
    const kin = targets.filter(({ target }) => catalog.rootOf(target) === catalog.rootOf(one.target));
    const other = kin.find((each) => each.shared !== one.shared);
    if (!other) continue;
    throw new DeclarationError(
      `${label} points at ${one.target.name} and ${other.target.name}, of which only one has all of its sharedKey. ` +
        `Declare those columns on ${catalog.rootOf(one.target).name}.`,
    );
  }
}

/** A write compares the values of two entities, so both must hold them. */
function checkVisible(
  { entityMetadata, isVirtual, isSelect, propertyPath, databaseName }: Column,
  label: string,
): void {
  if (!isVirtual && isSelect) return;
  const fix = isVirtual ? `Declare its join column beside it:\n  @Column() ${databaseName}` : 'Remove select: false.';
  throw new DeclarationError(
    `${label} shares ${entityMetadata.name}.${propertyPath}, which a loaded ${entityMetadata.name} does not hold, ` +
      `so a save could not tell whose it is. ${fix}`,
  );
}

/** Rules compare and copy keys as if the association owned all of their columns. */
export function refuseRuleOverSharedKey(rule: string, { label, branches }: Link): void {
  const hops = branches.flatMap(({ near, far }) => (far ? [near, far] : [near]));
  const association = hops.find(({ reference }) => reference.association?.shared.length)?.reference.association;
  if (!association) return;
  throw new DeclarationError(
    `${rule} names ${label}, but no rule can follow ${association.label}, which has a sharedKey. ` +
      `Remove the rule, or replace sharedKey by a @SameParent for each target.`,
  );
}
