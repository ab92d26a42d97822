import type { Link } from '../model/associations/link';
import { doubtfulTwins } from '../model/associations/twin-slots';
import type { Model } from '../model/model';
import { supertypeOptionsOf } from '../model/subtypes/declarations';
import type { Level } from '../model/subtypes/level';
import { show } from '../model/wording';
import { variantCondition } from '../schema/associations/invariants';
import { originOf, type StoredAssociation, storedAssociations } from '../schema/associations/stored-association';
import { whySiblingsPass } from '../schema/associations/target-objects';
import { foreignKeysOf } from '../schema/emulate/foreign-keys';
import type { SchemaObject, Origin } from '../schema/objects';
import { SchemaSql } from '../schema/schema-sql';
import { sameTable, tableOf } from '../schema/tables';
import { omittedObjects } from '../schema/wanted';
import { actionsOf, whyUnenforced } from './idle-options';
import type { CheckWarning } from './report';
import { pathOf, subjectOf } from './subject';

/** What the declarations promise and this data source does not make the database hold, unless they opted out of it. */
export function warningsOf(model: Model): CheckWarning[] {
  const warnings = [
    ...storedAssociations(model).flatMap((stored) =>
      whyUnenforced(stored.association) ? keyless(stored) : [...siblings(model, stored), ...unseen(model, stored)],
    ),
    ...omittedObjects(model).flatMap(omitted),
    ...model.links.declared.flatMap(overView),
    ...doubtfulTwins(model).map(({ slot, message }) => ({
      entity: slot.entity,
      properties: [slot.path],
      rule: 'one-owner',
      message,
    })),
    ...model.hierarchies.levels.flatMap(untied),
  ].map((origin): CheckWarning => ({ ...subjectOf(origin), rule: origin.rule }));
  return [...new Map(warnings.map((warning) => [JSON.stringify(warning), warning])).values()];
}

function keyless({ association }: StoredAssociation): Origin[] {
  const actions = association.pair ? [] : actionsOf(association).map(show);
  if (!association.enforced && actions.length === 0) return [];
  const purpose = actions.length > 0 ? ` to carry out ${actions.join(' and ')}` : '';
  const message = `No foreign key is created${purpose}, since ${whyUnenforced(association)}.`;
  return [originOf(association, 'missing-target', message)];
}

function siblings(model: Model, { association, targets }: StoredAssociation): Origin[] {
  return targets.flatMap((target) => {
    const reason = variantCondition(new SchemaSql(model), target) && whySiblingsPass(model, target);
    const message = `The foreign key to ${target.target.name} accepts the other classes of its table too, since ${reason}.`;
    return reason ? [originOf(association, 'missing-target', message)] : [];
  });
}

/** Where a foreign key changes an owner without firing a trigger, the `touch` option misses that change. */
function unseen(model: Model, { association, sharers }: StoredAssociation): Origin[] {
  const { dialect, hierarchies } = model;
  if (dialect.can.cascadesFireTriggers || !sharers.some(({ targets }) => targets.some(({ touch }) => touch))) return [];
  const owners = hierarchies.levelOf(association.owner)?.chain.map(({ entity }) => entity) ?? [association.owner];
  return foreignKeysOf(model, [])
    .filter(({ table }) => owners.some((owner) => sameTable(table, tableOf(owner))))
    .filter(({ onDelete, onUpdate }) => onDelete === 'SET NULL' || onUpdate === 'SET NULL' || onUpdate === 'CASCADE')
    .map(({ columns }) => {
      const written = columns.map(show).join(' and ');
      const message = `What a foreign key writes to ${written} touches nothing, since ${dialect.title} fires no trigger for it.`;
      return originOf(association, 'touch', message);
    });
}

function omitted({ definition, origin }: SchemaObject): Origin[] {
  if (!['one-owner', 'repeated-link', 'unique'].includes(origin.rule)) return [];
  const table = show(pathOf(definition.table));
  return [{ ...origin, message: `Nothing is created in ${table} to keep this unique, since it is not synchronized.` }];
}

function overView(link: Link): Origin[] {
  if (link.kind !== 'inverse' || link.many || link.order) return [];
  return link.branches.flatMap(({ near }) => {
    const { holder, association } = near.reference;
    const message = `Nothing keeps ${link.label} to one row, since ${holder.name} is a view.`;
    return association && holder.tableType === 'view' ? [originOf(association, 'one-owner', message)] : [];
  });
}

function untied({ entity, parent, enforced }: Level): Origin[] {
  if (parent || enforced || supertypeOptionsOf(entity.target).createForeignKeyConstraints === false) return [];
  const cause = [entity, ...entity.childEntityMetadatas].find(({ synchronize }) => !synchronize) ?? entity;
  const message = `No constraint is created to tie the tables of its subtypes, since ${cause.name} has synchronize: false.`;
  return [{ entity, properties: [], rule: 'missing-supertype', message }];
}
