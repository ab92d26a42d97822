import type { EntityMetadata } from 'typeorm';
import { membersOf } from '../../entity/baseline';
import { groupBy } from '../../model/collections';
import type { Link } from '../../model/associations/link';
import { entityOf, targetOfStoredType } from '../../entity/member';
import { rememberLoaded } from '../../entity/member-baseline';
import type { Model } from '../../model/model';
import { storedValue } from '../../entity/stored-value';
import type { Row } from '../../model/types';
import type { Join } from './join-builder';

/** The entities that one alias of a query has hydrated. */
export interface AliasRows {
  readonly alias: string;
  readonly entity: EntityMetadata;
  readonly rows: readonly Row[];
  /** Joined over one of our links. */
  readonly linked: boolean;
}

/** Finds the entities of every selected alias, and moves those of our joins into their properties. */
export function collectJoined(model: Model, main: AliasRows, joins: readonly Join[]): AliasRows[] {
  const foundByAlias = new Map([[main.alias, main]]);
  const selected = joins.filter((join) => join.metadata && join.isSelected);
  for (const join of selected) {
    const parents = foundByAlias.get(join.mapToPropertyParentAlias ?? join.parentAlias ?? '')?.rows;
    if (!parents) continue;
    const { mapToPropertyPropertyName: property, relation } = join;
    const rows = parents.flatMap((parent) => membersOf(property ? parent[property] : relation?.getEntityValue(parent)));
    const { name: alias } = join.alias;
    foundByAlias.set(alias, {
      alias,
      entity: join.metadata as EntityMetadata,
      rows,
      linked: join.polytype !== undefined,
    });
  }
  // One property may be joined twice. Then, as in TypeORM, the later join is the one that stays.
  const ours = selected.filter((join) => join.polytype?.fills);
  for (const branches of groupBy(ours, (join) => join.polytype?.union ?? join.alias.name).values()) {
    const fills = branches.flatMap((join) => join.polytype?.fills ?? []);
    const [{ link, parentAlias }] = fills as [(typeof fills)[number]];
    for (const parent of foundByAlias.get(parentAlias)?.rows ?? [])
      fill(
        model,
        link,
        parent,
        fills.map(({ slot }) => slot),
      );
  }
  // Two joins of one ordinary relation lead to the same instances.
  const seen = new Set<Row>();
  const unseen = (row: Row) => !seen.has(row) && seen.add(row);
  return [...foundByAlias.values()].map((each) => (each === main ? main : { ...each, rows: each.rows.filter(unseen) }));
}

function fill(model: Model, link: Link, parent: Row, slots: readonly string[]): void {
  const rows = slots.flatMap((slot) => membersOf(parent[slot]));
  for (const slot of slots.toReversed()) delete parent[slot];
  // In a single table, the join may be over a property that only some of the children have.
  const own = model.links.of(entityOf(model, parent) ?? link.entity).get(link.path);
  if (!own) return;
  const type = own.kind === 'association' && rows.length === 0 ? own.association?.pair?.type : undefined;
  const value = type && storedValue(type, parent);
  if (own.association && value !== undefined && value !== null) targetOfStoredType(own.association, value);
  own.set(parent, own.many ? rows : (rows[0] ?? null));
  // Conditions may have left out some of the joined rows.
  rememberLoaded(own, [parent], true);
}
