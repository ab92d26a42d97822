import type { EntityMetadata } from 'typeorm';
import type { Catalog } from '../catalog';
import { keyKindOf } from '../key-kind';
import { uniqueKeysOf } from '../keys';
import type { Column } from '../types';
import { conditionsKey } from './conditions';
import type { BranchOf, Condition, Reference, ThroughLink } from './link';
import type { Links } from './links';
import { shareRows } from './slots';

/** What keeps a junction from storing one link twice. */
export type JunctionKey =
  /** Keys that the entity declares, perhaps none. A table that others made may lack them. */
  | { readonly ours: false; readonly keys: readonly (readonly Column[])[] }
  /** An index of ours over both ends and `columns`, on the rows that meet `where`. */
  | { readonly ours: true; readonly columns: readonly Column[]; readonly where?: readonly Condition[] };

interface Model {
  readonly catalog: Catalog;
  readonly links: Links;
}

/** All the properties over the same two ends of a junction have a say, so that none gets an index that defeats another. */
export function junctionKeyOf({ catalog, links }: Model, branch: BranchOf<ThroughLink>): JunctionKey {
  const { near, far } = branch;
  const declared = declaredKeys(near.to, [near.reference, far.reference]);
  if (declared) return { ours: false, keys: declared };
  const turned = { ...branch, near: { ...far, forward: false, to: near.to }, far: near };
  const peers = links.declared.flatMap((link) => {
    const [first] = link.branches;
    const shares = link.kind === 'through' && first && [branch, turned].some((each) => shareRows(catalog, each, first));
    return shares ? [{ unique: link.unique, hop: first.near }] : [];
  });
  const repeats = (key: string) => peers.some(({ unique, hop }) => !unique && conditionsKey(hop) === key);
  if (repeats(conditionsKey(near))) return { ours: false, keys: [] };
  // One index over every column that a condition names serves all properties, unless one of them may repeat.
  const whole = peers.some(({ hop }) => !hop.where) && peers.every(({ unique }) => unique);
  const named = peers.flatMap(({ hop }) => hop.where ?? []).map(({ column }) => column.databaseName);
  const columns = near.to.columns
    .filter(({ databaseName }) => named.includes(databaseName))
    .sort((one, other) => (one.databaseName < other.databaseName ? -1 : 1));
  if (!near.where) return whole ? { ours: true, columns } : { ours: false, keys: [] };
  // To an index, no null equals another.
  const covered = whole && near.where.filter(({ stored }) => stored !== null).length === columns.length;
  return covered ? { ours: true, columns } : { ours: true, columns: [], where: near.where };
}

/** Whether equal targets are always stored as equal values. An alias, or a uuid kept as text, has two spellings. */
export function hasOneSpelling({ association }: Reference): boolean {
  if (!association) return true;
  const { pair, targets } = association;
  const asText = pair && keyKindOf(pair.id) === 'text';
  return targets.every(
    ({ type, key }) => type?.values.length === 1 && !(asText && key.some((each) => keyKindOf(each) === 'uuid')),
  );
}

export function columnsOfEnd({ association, columns }: Reference): readonly Column[] {
  return association ? [...association.shared, ...association.columns] : columns;
}

/** The keys over every row, where the junction itself says how often a link may be stored. */
function declaredKeys(junction: EntityMetadata, ends: readonly Reference[]): (readonly Column[])[] | undefined {
  const own = ends.flatMap(columnsOfEnd);
  const has = (key: readonly Column[], column: Column) => key.some((each) => each.databaseName === column.databaseName);
  const isWithin = (key: readonly Column[]) => key.every((column) => has(own, column));
  const covers = (key: readonly Column[], end: Reference) =>
    (end.association?.targets ?? [end]).some(({ type, columns }) =>
      [...(type ? [type.column] : []), ...columns].every((column) => has(key, column)),
    );
  // A key with a generated column is unique whatever the other columns hold, and so says nothing of them.
  const isWider = (key: readonly Column[]) =>
    !isWithin(key) && !key.some(({ isGenerated }) => isGenerated) && ends.every((end) => covers(key, end));
  const whole = uniqueKeysOf(junction);
  if (whole.some(isWithin)) return ends.every(hasOneSpelling) ? [own] : undefined;
  const partial = junction.indices.filter(({ isUnique, where }) => isUnique && where).map(({ columns }) => columns);
  return [...whole, ...partial].some(isWider) ? whole.filter(isWider) : undefined;
}
