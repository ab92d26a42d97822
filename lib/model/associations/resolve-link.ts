import type { EntityMetadata } from 'typeorm';
import { DeclarationError } from '../../errors';
import { accessorOf } from '../accessor';
import { LOAD_OPTIONS } from './association-options';
import type { Catalog } from '../catalog';
import { collectionOrder } from './collection-order';
import { conditioned } from './conditions';
import type {
  CascadeOptions,
  InverseDeclaration,
  NarrowedDeclaration,
  Operation,
  ThroughDeclaration,
} from './declarations';
import {
  type Association,
  backwardHop,
  type Branch,
  branchOver,
  branchThrough,
  forwardHop,
  type Hop,
  type Link,
  OPERATIONS,
  type Reference,
} from './link';
import { foreignKeyReference } from './relation-link';
import { relatedBranch } from './resolve-related';
import { targetOfLine } from './target-declarations';
import { checkOptions, declaredColumn, type Site } from '../site';
import { isPlainObject, type Row, toArray } from '../types';
import { listOf, show, suggestion } from '../wording';

const OPTIONS = { ...LOAD_OPTIONS, cascade: 'any' } as const;

export interface LinkContext {
  readonly catalog: Catalog;
  associationsOf(entity: EntityMetadata): readonly Association[];
}

type Shape<L = Exclude<Link, { kind: 'relation' }>> = L extends Link
  ? Pick<L, 'kind' | 'many' | 'mixed' | 'branches' | 'order' | 'sorting' | 'unique' | 'association'>
  : never;

export function resolveLink(site: Site, context: LinkContext): Link {
  const { declaration, entity, path, label } = site;
  const shape = shapeOf(site, context);
  if (declaration.lazy && site.embedded) {
    throw new DeclarationError(`${label} cannot be lazy inside an embedded. Move it to the entity, or use preload.`);
  }
  if (shape.order) {
    if (shape.many) {
      throw new DeclarationError(`${label} is a collection, which has no "order". Load it with scoped({ order }).`);
    }
    for (const { target } of shape.branches) checkOrder(target, shape.order, '', label);
  }
  return Object.freeze({
    ...accessorOf(site.embedded, declaration.property, declaration.lazy),
    ...shape,
    entity,
    property: declaration.property,
    path,
    label,
    eager: declaration.options.eager === true,
    lazy: declaration.lazy,
    cascade: cascadeOf(declaration.options, label),
  });
}

function shapeOf(site: Site, context: LinkContext): Shape {
  const { declaration, label } = site;
  switch (declaration.kind) {
    case 'association': {
      const association = declaredAssociation(site.entity, site.path, label, context);
      const branches = association.targets.map((target) => branchOver(forwardHop(target)));
      return { kind: 'association', many: false, mixed: true, branches, association };
    }
    case 'narrowed':
      return narrowedShape({ ...site, declaration }, context);
    case 'inverse':
      return inverseShape({ ...site, declaration }, context);
    case 'through':
      return throughShape({ ...site, declaration }, context);
    case 'related': {
      checkOptions(label, declaration.options, { ...LOAD_OPTIONS, many: [true, false], order: 'any' });
      const { many = false, order } = declaration.options;
      return {
        kind: 'related',
        many,
        mixed: false,
        order,
        branches: [relatedBranch({ ...site, declaration }, context)],
      };
    }
  }
}

function narrowedShape({ declaration, entity, prefix, label }: Site<NarrowedDeclaration>, context: LinkContext): Shape {
  checkOptions(label, declaration.options, OPTIONS);
  const association = declaredAssociation(entity, prefix + declaration.association, label, context);
  const target = context.catalog.declared(declaration.target(), label);
  const branch = branchOver(hopTo(target, association, label, context.catalog));
  return { kind: 'narrowed', many: false, mixed: false, branches: [branch], association };
}

function inverseShape({ declaration, entity, label }: Site<InverseDeclaration>, context: LinkContext): Shape {
  checkOptions(label, declaration.options, { ...OPTIONS, where: 'any', order: 'any' });
  const { where, order } = declaration.options;
  const branches = toArray(declaration.owners()).map((each) => {
    const owner = context.catalog.declared(each, label);
    const association = declaredAssociation(owner, declaration.association, label, context);
    const hop = hopFrom(entity, association, label, context.catalog);
    return branchOver(conditioned(hop, where, [hop.reference], label));
  });
  if (branches.length === 0 || (branches.length > 1 && !declaration.many)) {
    throw new DeclarationError(`${label} needs one owner class. Only @PolymorphicMany takes several.`);
  }
  checkApart(branches, label, context.catalog);
  return {
    kind: 'inverse',
    many: declaration.many,
    mixed: branches.length > 1,
    branches,
    ...(declaration.many ? { sorting: collectionOrder(branches, order, label) } : { order }),
  };
}

function throughShape({ declaration, entity, label }: Site<ThroughDeclaration>, context: LinkContext): Shape {
  checkOptions(label, declaration.options, {
    ...OPTIONS,
    only: 'any',
    where: 'any',
    order: 'any',
    unique: [true, false],
  });
  const { where, order, unique = true } = declaration.options;
  const { catalog } = context;
  const junction = catalog.declared(declaration.junction(), label);
  if (declaration.near === declaration.far) {
    throw new DeclarationError(
      `${label} names ${show(declaration.far)} as both ends. Name two properties of the junction.`,
    );
  }
  const near = hopFrom(entity, junctionEnd(junction, declaration.near, label, context), label, catalog);
  const far = junctionEnd(junction, declaration.far, label, context);
  const only = declaration.options.only && toArray(declaration.options.only());
  const hops =
    only?.map((each) => hopTo(catalog.declared(each, label), far, label, catalog)) ?? far.targets.map(forwardHop);
  if (only?.length === 0) throw new DeclarationError(`${label} has an empty "only". List a target, or remove it.`);
  const mixed = only ? only.length > 1 : isAssociation(far);
  const limited = conditioned(near, where, [near.reference, ...far.targets], label);
  const branches = hops.map((hop) => branchThrough(limited, hop));
  if (only) checkApart(branches, label, catalog);
  return { kind: 'through', many: true, mixed, branches, unique, sorting: collectionOrder(branches, order, label) };
}

/** A property that points at rows: an association, or an ordinary relation of a junction. */
interface End<R extends Reference = Reference> {
  readonly label: string;
  readonly targets: readonly R[];
}

function isAssociation(end: End): end is Association {
  return 'targetsByTypeValue' in end;
}

function junctionEnd(junction: EntityMetadata, path: string, label: string, context: LinkContext): End {
  const associations = context.associationsOf(junction);
  const association = associations.find((each) => each.path === path);
  if (association) return association;
  const relations = junction.relationsWithJoinColumns;
  const relation = relations.find((each) => each.propertyPath === path);
  const reference = relation && foreignKeyReference(junction, relation.joinColumns, relation.inverseEntityMetadata);
  if (reference) return { label: `${junction.name}.${path}`, targets: [reference] };
  const known = [...associations.map((each) => each.path), ...relations.map((each) => each.propertyPath)];
  throw new DeclarationError(
    `${label} names ${show(path)}, but the junction ${junction.name} has no such @Polymorphic or @ManyToOne property.` +
      suggestion(path, known),
  );
}

/** Forward to `target`, which is a declared target or a kind of one. */
function hopTo<R extends Reference>(target: EntityMetadata, end: End<R>, label: string, catalog: Catalog): Hop<R> {
  const { reference, references } = hopFrom(target, end, label, catalog);
  if (references.length > 1 || !catalog.isKindOf(target, reference.target)) {
    throw new DeclarationError(
      `${label} narrows ${end.label} to ${target.name}, whose rows it stores as ` +
        `${listOf(references.map((each) => each.target.name))}. Narrow to a class that is stored under one type value.`,
    );
  }
  return { ...forwardHop(reference), to: target };
}

/** Backward from `entity`, over every reference that can point at one of its rows. */
function hopFrom<R extends Reference>(entity: EntityMetadata, end: End<R>, label: string, catalog: Catalog): Hop<R> {
  const [first, ...rest] = end.targets.filter(({ target }) => catalog.overlaps(entity, target));
  if (first) return backwardHop(first, ...rest);
  const names = listOf(end.targets.map(({ target }) => target.name));
  const line = isAssociation(end) ? ` Above the class ${entity.name}, write:\n  ${targetOfLine(end, entity.name)}` : '';
  throw new DeclarationError(
    `${label} needs ${end.label} to point at a ${entity.name}, but it ${names ? `points only at ${names}` : 'has no targets'}. ` +
      `Add ${entity.name} to its targets, or remove ${label}.${line}`,
  );
}

function checkApart(branches: readonly Branch[], label: string, catalog: Catalog): void {
  branches.forEach(({ target }, at) => {
    const twin = branches.slice(0, at).find((earlier) => catalog.overlaps(earlier.target, target));
    if (twin) {
      throw new DeclarationError(`${label} lists ${twin.target.name} and ${target.name}, which share rows. Keep one.`);
    }
  });
}

function declaredAssociation(entity: EntityMetadata, path: string, label: string, context: LinkContext): Association {
  const associations = context.associationsOf(entity);
  const association = associations.find((each) => each.path === path);
  if (association) return association;
  const known = associations.map((each) => each.path);
  throw new DeclarationError(
    `${label} names ${show(path)}, but ${entity.name} has no such @Polymorphic property.` +
      (suggestion(String(path), known) || ` Declare one on ${entity.name}.`),
  );
}

function cascadeOf({ cascade }: CascadeOptions, label: string): ReadonlySet<Operation> {
  if (cascade === undefined || typeof cascade === 'boolean') return new Set(cascade ? OPERATIONS : []);
  for (const operation of toArray(cascade)) checkOptions(label, { cascade: operation }, { cascade: OPERATIONS });
  return new Set(toArray(cascade));
}

function checkOrder(entity: EntityMetadata, order: Row, prefix: string, label: string): void {
  for (const [name, direction] of Object.entries(order)) {
    const relation = entity.findRelationWithPropertyPath(prefix + name);
    if (isPlainObject(direction) && relation) checkOrder(relation.inverseEntityMetadata, direction, '', label);
    else if (isPlainObject(direction) && entity.hasEmbeddedWithPropertyPath(prefix + name)) {
      checkOrder(entity, direction, `${prefix}${name}.`, label);
    } else declaredColumn(entity, prefix + name, `The order of ${label}`);
  }
}
