import { DeclarationError } from '../../errors';
import type { Catalog } from '../catalog';
import { implies } from './conditions';
import type { Branch, Link } from './link';

/** Whether a link holds the one owner that a unique index allows. */
export function isSlot(link: Link): boolean {
  return link.kind === 'inverse' && !link.many && !link.order;
}

/** Whether two branches read rows of one table that point at their parent in the same way. */
export function shareRows(catalog: Catalog, one: Branch, other: Branch): boolean {
  const ends = ({ near, far }: Branch) =>
    [near, far].map((hop) => hop && (hop.reference.association?.path ?? hop.reference.columns[0]?.databaseName)).join();
  return (
    !one.near.forward &&
    !other.near.forward &&
    catalog.overlaps(one.near.to, other.near.to) &&
    ends(one) === ends(other)
  );
}

/** Refuses a slot that would also hold the rows of another property of its entity, and detach them when it is saved. */
export function checkSlots(catalog: Catalog, links: readonly Link[]): void {
  for (const slot of links.filter(isSlot)) {
    const [own] = slot.branches as [Branch];
    for (const other of links.filter((each) => each !== slot && each.kind === 'inverse')) {
      const branch = other.branches.find((each) => shareRows(catalog, own, each));
      if (!branch || !implies(branch.near, own.near)) continue;
      const narrower = !implies(own.near, branch.near) && catalog.isKindOf(branch.target, own.target);
      // A lazy twin, or one that shows a narrower class, is a second view of the same row.
      const twin = isSlot(other) && other.lazy === slot.lazy && branch.target === own.target;
      if (narrower || twin) throw untold(slot, other, own);
    }
  }
}

function untold(slot: Link, other: Link, { target, near }: Branch): DeclarationError {
  const declaration = `@PolymorphicOne(() => ${target.name}, '${near.reference.association?.path}'`;
  return new DeclarationError(
    `Nothing tells the ${target.name} of ${slot.label} from that of ${other.label}, so saving one would detach the ` +
      `other. Give each a "where" with a value of its own, or keep one of them:\n` +
      `  ${declaration}, { where: { name: '${slot.property}' } }) ${slot.property}`,
  );
}
