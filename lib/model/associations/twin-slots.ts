// A lazy `@PolymorphicOne` may be a second name for the row of a plain one, so `initialize` accepts the pair. But a
// lazy `avatar` beside a plain `banner` is declared in just the same way. Only the names tell which was meant.
import { ConflictingChangeError } from '../../errors';
import type { Catalog } from '../catalog';
import { conditionsKey } from './conditions';
import type { Branch, Link } from './link';
import type { Links } from './links';
import { isSlot, shareRows } from './slots';

interface Model {
  readonly catalog: Catalog;
  readonly links: Links;
}

/** Words that say how a property loads, and not what it holds. */
const MANNER = /^(lazy|lazily|eager|plain|loaded|async|promise|promised|deferred|ref)$/;

/** The slot that shows the same row as this one, under a name that suggests another row. */
export function doubtfulTwin({ catalog, links }: Model, slot: Link): Link | undefined {
  if (!isSlot(slot)) return undefined;
  const [own] = slot.branches as [Branch];
  return links.declaredOn(slot.entity).find((other) => {
    if (!isSlot(other) || other.lazy === slot.lazy || subjectOf(other) === subjectOf(slot)) return false;
    const [branch] = other.branches as [Branch];
    const alike = branch.target === own.target && conditionsKey(branch.near) === conditionsKey(own.near);
    return alike && shareRows(catalog, own, branch);
  });
}

/** Each such pair once, by its lazy slot. */
export function doubtfulTwins(model: Model): { slot: Link; message: string }[] {
  return model.links.declared.flatMap((slot) => {
    const twin = slot.lazy ? doubtfulTwin(model, slot) : undefined;
    if (!twin) return [];
    const harm = `${slot.label} and ${twin.label} hold the same row, so saving one detaches the other.`;
    return [{ slot, message: `${harm} ${remedy(slot, twin)}` }];
  });
}

/** Call it before a slot detaches a row that it has never held, and that may so have been saved as its twin. */
export function refuseUnseenReplacement(model: Model, slot: Link): void {
  const twin = doubtfulTwin(model, slot);
  if (!twin) return;
  throw new ConflictingChangeError(
    `Setting ${slot.label} would detach the row of ${twin.label}, since nothing tells the two apart. ${remedy(slot, twin)}`,
  );
}

function remedy(slot: Link, twin: Link): string {
  const [lazy, { property }] = slot.lazy ? [slot, twin] : [twin, slot];
  return (
    `For two rows, give each a "where" with a value of its own, such as { where: { name: '${lazy.property}' } }. ` +
    `For two names of one row, rename ${lazy.property} to lazy${property.charAt(0).toUpperCase()}${property.slice(1)}.`
  );
}

function subjectOf({ property }: Link): string {
  const words = property.split(/[_$]|(?=[A-Z])/).map((word) => word.toLowerCase());
  return words.filter((word) => !MANNER.test(word)).join('');
}
