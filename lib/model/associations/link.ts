import type { EntityMetadata } from 'typeorm';
import type { Operation, PolymorphicOptions } from './declarations';
import type { Class, Column, Relation, Row, TypeValue } from '../types';

/** Columns of one entity that point at the key of another: an ordinary foreign key, or one target of an association. */
export interface Reference {
  readonly holder: EntityMetadata;
  /** The holder's columns, one for each column of `key`. */
  readonly columns: readonly Column[];
  readonly target: EntityMetadata;
  readonly key: readonly Column[];
  /** So many of the first `columns` and of `key` are those of `sharedKey`, which the association does not own. */
  readonly shared?: number;
  /** Type-id layout: `columns` point at this target only while the type column holds one of these values, main one first. */
  readonly type?: { readonly column: Column; readonly values: readonly TypeValue[] };
  /** The database name of the guard column, which stands for both `type` and the last of `columns`. */
  readonly guard?: string;
  /** `@RelatedBy`: for each of `columns`, the to-one hops that lead from the holder to the entity that has it. */
  readonly via?: readonly (readonly Hop[])[];
  readonly association?: Association;
}

export interface AssociationTarget extends Reference {
  readonly association: Association;
  readonly typeValue: TypeValue;
  /** Columns of the target that the database maintains. */
  readonly counter?: Column;
  readonly touch?: Column;
}

/** A `@Polymorphic` property on one entity. Each entity that inherits the property has an association of its own. */
export interface Association {
  readonly owner: EntityMetadata;
  readonly path: string;
  /** `Comment.commentable` */
  readonly label: string;
  readonly declaredOn: Class;
  /** Absent in the arc layout. */
  readonly pair?: { readonly type: Column; readonly id: Column };
  /** Every column that stores the association: the pair, or all foreign keys of an arc. */
  readonly columns: readonly Column[];
  /** The owner's columns that `sharedKey` names. They are not among `columns`. */
  readonly shared: readonly Column[];
  /** None where an open association has no target in this data source. */
  readonly targets: readonly AssociationTarget[];
  /** Its targets depend on the data source's entities, so a further one is declared with `@TargetOf`. */
  readonly open: boolean;
  /** Keyed by `String(value)`, aliases included. */
  readonly targetsByTypeValue: ReadonlyMap<string, AssociationTarget>;
  /** A row whose type value is not among those is valid, and points at something that no entity stands for. */
  readonly keepsUnknownTypes: boolean;
  readonly nullable: boolean;
  /** Whether the schema holds guard columns, foreign keys and checks for it. */
  readonly enforced: boolean;
  /** As declared. `hasTriggerGuards` says whether it applies. */
  readonly guards: NonNullable<PolymorphicOptions['guards']>;
  readonly onDelete: NonNullable<PolymorphicOptions['onDelete']>;
  readonly onUpdate: NonNullable<PolymorphicOptions['onUpdate']>;
  readonly deferrable: PolymorphicOptions['deferrable'];
  readonly orphanedRowAction: NonNullable<PolymorphicOptions['orphanedRowAction']>;
}

/** One entry of a `where` option: a column of the owner or the junction, and the value that it must have. */
export interface Condition {
  readonly column: Column;
  /** As the entity's property holds it. */
  readonly value: unknown;
  /** As the database holds it, in the form of text. */
  readonly stored: string | null;
}

export interface OrderTerm {
  readonly column: Column;
  readonly order: 'ASC' | 'DESC';
  readonly nulls?: 'NULLS FIRST' | 'NULLS LAST';
}

/** The `order` option of a collection. */
export interface CollectionOrder {
  /** The option itself, which the entities that inherit the property share. */
  readonly declared: Row;
  /** Its part for the members, as find options take it. */
  readonly members: Row;
  /** Its part for the junction, and how many of the members' terms come before that. */
  readonly via: readonly OrderTerm[];
  readonly viaAt: number;
}

/** From a row to the rows of `to`. */
export interface Hop<R extends Reference = Reference> {
  readonly to: EntityMetadata;
  /** Forward goes from the holder to its target; backward from a target to its holders. */
  readonly forward: boolean;
  /** Any of these joins the rows. Several only backward, where targets of one family share their key. */
  readonly references: readonly R[];
  /** The first of them. They all have the same holder and association. */
  readonly reference: R;
  /** Only backward: what the holders must meet besides. Never empty. */
  readonly where?: readonly Condition[];
}

/** The way to the related rows of one entity: one hop, or two over a junction. */
export interface Branch<R extends Reference = Reference> {
  readonly target: EntityMetadata;
  readonly near: Hop<R>;
  /** From the junction onward. */
  readonly far?: Hop;
}

export interface Accessor {
  /** The loaded value. Never starts a lazy load. */
  get(this: void, entity: Row): unknown;
  set(entity: Row, value: unknown): void;
  /** The entity, or the embedded object in it that has the property. */
  holderOf(entity: Row): Row | undefined;
}

interface BaseLink<Kind, B extends Branch> extends Accessor {
  readonly kind: Kind;
  readonly entity: EntityMetadata;
  readonly property: string;
  /** The property, behind the names of any embeddeds that hold it. */
  readonly path: string;
  readonly label: string;
  readonly many: boolean;
  /** The value may be of several classes, so a plain object or a bare id does not tell which row is meant. */
  readonly mixed: boolean;
  readonly eager: boolean;
  readonly lazy: boolean;
  readonly cascade: ReadonlySet<Operation>;
  readonly branches: readonly B[];
  /** On a to-one link: it is the first of many rows in this order. An inverse to-one link without it is unique. */
  readonly order?: Row;
  /** On a collection: the order of its members. */
  readonly sorting?: CollectionOrder;
  /** On a link over a junction entity: whether that may store each link only once. */
  readonly unique?: boolean;
}

type Plain = { readonly association?: undefined; readonly relation?: undefined };

/** `@Polymorphic` and `@PolymorphicAs`, on the owner. */
export type OwnerLink = BaseLink<'association' | 'narrowed', Branch<AssociationTarget>> & {
  readonly association: Association;
  readonly relation?: undefined;
};
/** `@PolymorphicMany` and `@PolymorphicOne`, on a target. */
export type InverseLink = BaseLink<'inverse', Branch<AssociationTarget>> & Plain;
export type ThroughLink = BaseLink<'through', Branch & { readonly far: Hop }> & Plain;
export type RelatedLink = BaseLink<'related', Branch> & Plain;
/** One of TypeORM's own relations. */
export type RelationLink = BaseLink<'relation', Branch> & {
  readonly association?: undefined;
  readonly relation: Relation;
};

/**
 * A property that leads to other entities. Ours and TypeORM's own relations share this shape, so that one loader,
 * one join and one filter serve them all.
 */
export type Link = OwnerLink | InverseLink | ThroughLink | RelatedLink | RelationLink;

export const OPERATIONS: readonly Operation[] = ['insert', 'update', 'remove', 'soft-remove', 'recover'];

export type BranchOf<L extends Link> = L['branches'][number];

export function forwardHop<R extends Reference>(reference: R): Hop<R> {
  return { to: reference.target, forward: true, reference, references: [reference] };
}

export function backwardHop<R extends Reference>(reference: R, ...others: R[]): Hop<R> {
  return { to: reference.holder, forward: false, reference, references: [reference, ...others] };
}

export function branchOver<R extends Reference>(near: Hop<R>): Branch<R> {
  return { target: near.to, near };
}

export function branchThrough(near: Hop, far: Hop): BranchOf<ThroughLink> {
  return { target: far.to, near, far };
}

/** The columns of the row that a hop starts from. */
export function startColumns({ forward, reference }: Hop): readonly Column[] {
  if (!forward) return reference.key;
  return reference.type ? [reference.type.column, ...reference.columns] : reference.columns;
}
