import type { EntityMetadata } from 'typeorm';
import type { AssociationTarget } from '../model/associations/link';
import type { Model } from '../model/model';
import { classChain } from '../model/registry';
import { isSynchronized } from '../schema/tables';
import { type Cardinality, line } from './mermaid';

export interface Edge {
  readonly line: string;
  readonly to: EntityMetadata;
  readonly label: string;
}

/** The entity that this one is a subtype or a single-table child of. */
export function parentOf({ catalog }: Model, entity: EntityMetadata): EntityMetadata | undefined {
  const ancestors = classChain(entity.target).flatMap((each) => catalog.find(each) ?? []);
  return ancestors.find((each) => each !== entity && catalog.isKindOf(entity, each));
}

/** The lines that start at the entity. What it inherits is drawn at its parent, and no link from both of its ends. */
export function edgesOf(model: Model, entity: EntityMetadata): Edge[] {
  const parent = parentOf(model, entity);
  const links = [...model.links.of(entity).values()].filter(({ path }) => !parent || !model.links.of(parent).has(path));
  const edges = links.flatMap(({ kind, path, many, association, relation, branches }): Edge[] => {
    if (kind === 'association') return association?.targets.map((target) => targetEdge(model, target)) ?? [];
    if (kind === 'related') {
      return branches.map(({ target: to }) => ({
        line: line('many', many ? 'many' : 'optional', false),
        to,
        label: path,
      }));
    }
    if (!relation?.isOwning) return [];
    const far: Cardinality = many ? 'many' : relation.isNullable ? 'optional' : 'one';
    const drawn = line(relation.isOneToOne ? 'optional' : 'many', far, relation.createForeignKeyConstraints);
    return [{ line: drawn, to: relation.inverseEntityMetadata, label: path }];
  });
  return parent ? [parentEdge(model, entity, parent), ...edges] : edges;
}

function targetEdge({ links }: Model, target: AssociationTarget): Edge {
  const { owner, path, nullable, enforced, targets, keepsUnknownTypes } = target.association;
  const single = links.declared.some(
    ({ kind, many, order, branches }) =>
      kind === 'inverse' &&
      !many &&
      !order &&
      branches.some(({ near }) => !near.where && near.references.includes(target)),
  );
  const far = nullable || targets.length > 1 || keepsUnknownTypes ? 'optional' : 'one';
  return {
    line: line(single ? 'optional' : 'many', far, enforced && isSynchronized(owner)),
    to: target.target,
    label: `${path} (${target.typeValue})`,
  };
}

function parentEdge({ hierarchies }: Model, entity: EntityMetadata, parent: EntityMetadata): Edge {
  const level = hierarchies.levelOf(entity);
  const [column, value] = level
    ? [level.discriminator, level.value]
    : [entity.parentEntityMetadata.discriminatorColumn, entity.discriminatorValue];
  const label = column && value !== undefined ? `is a (${column.propertyPath} = ${value})` : 'is a';
  return { line: line('optional', 'one', level?.enforced ?? true), to: parent, label };
}
