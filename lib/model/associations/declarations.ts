import type { EntitySchema, FindOptionsOrder, ObjectLiteral } from 'typeorm';
import { type Declaration, Registry } from '../registry';
import type { Class, Row, TypeValue } from '../types';

/** An entity class, or an `EntitySchema`. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- EntitySchema is invariant in its entity
export type Target<T = any> = Class<T> | EntitySchema<T>;

export type Targets = Readonly<Record<string, Target>> | readonly Target[] | ReadonlyMap<TypeValue, Target>;

export type Operation = 'insert' | 'update' | 'remove' | 'soft-remove' | 'recover';

export interface LoadOptions {
  /** Load it with every `find`, as for an ordinary relation. */
  eager?: boolean;
  /** Load it when awaited. Implied by a `Promise` property type where decorator metadata is emitted. */
  lazy?: boolean;
}

export interface CascadeOptions extends LoadOptions {
  /** Operations that are passed on to the related entities, as for an ordinary relation. */
  cascade?: boolean | readonly Operation[];
}

/** `Key` is a property of the targets. */
export interface PolymorphicOptions<Key extends string = string> extends CascadeOptions {
  /** Whether an owner may point at nothing. Default `true`. */
  nullable?: boolean;
  /** What the database does with owners when their target is deleted. Default `'NO ACTION'`. */
  onDelete?: 'CASCADE' | 'RESTRICT' | 'NO ACTION' | 'SET NULL';
  /** What the database does with owners when their target's key changes. Following it needs `layout: 'arc'`. */
  onUpdate?: 'CASCADE' | 'RESTRICT' | 'NO ACTION' | 'SET NULL';
  /** `'INITIALLY DEFERRED'` checks the foreign keys at commit, as for `@ManyToOne`. Default: after each statement. */
  deferrable?: 'INITIALLY IMMEDIATE' | 'INITIALLY DEFERRED';
  /** What saving a target does with an owner that was taken out of its collection. Default `'nullify'`. */
  orphanedRowAction?: 'nullify' | 'delete' | 'soft-delete' | 'disable';
  /** `false` adds no guard column, foreign key or check. Default `true`. */
  createForeignKeyConstraints?: boolean;
  /**
   * How PostgreSQL fills the guard columns. `'trigger'` makes them plain columns, which can be added to a large table
   * while it is in use, and to which other programs may send any value. Default `'generated'`.
   */
  guards?: 'generated' | 'trigger';
  /** The property that holds the type value. Default `<name>Type`; added unless the entity declares it. */
  typeProperty?: string;
  /** The property that holds the target's key. Default `<name>Id`; added unless the entity declares it. */
  idProperty?: string;
  /** `'arc'` stores one nullable foreign key per target instead of a type and an id. Default `'type-id'`. */
  layout?: 'type-id' | 'arc';
  /** A unique property of the targets to point at, instead of their primary key. */
  referencedProperty?: Key;
  /**
   * Columns or relations of the owner, such as `['tenantId']`, that must be equal in the target. They are part of the
   * foreign key to each target that has them. A target without them is shared by all tenants.
   */
  sharedKey?: readonly string[];
  /** Further stored values that read as a target: `{ 'App\\Models\\Post': 'post' }`. Writes use the main value. */
  aliases?: Readonly<Record<string, TypeValue>>;
  /**
   * With `'keep'`, a row whose type value is not declared is valid: it loads as `null`, may lack an id, and keeps its
   * two columns through a save. Default `'refuse'`.
   */
  unknownTypes?: 'refuse' | 'keep';
  /**
   * A column of every target in which the database keeps the number of its owners. For some targets only, give a column
   * for each type value: `{ post: 'likeCount' }`.
   */
  counter?: Key | { readonly [typeValue: TypeValue]: Key | undefined };
  /**
   * A column of every target in which the database keeps the time at which one of its owners last changed. For some
   * targets only, give a column for each type value: `{ post: 'likedAt' }`.
   */
  touch?: Key | { readonly [typeValue: TypeValue]: Key | undefined };
}

/** Values for some of an entity's columns, those of an embedded in an object of their own. */
export type ColumnValues<Entity> = {
  [Name in keyof Entity]?: Entity[Name] | (Entity[Name] extends object ? ColumnValues<Entity[Name]> : never) | null;
};

export interface PolymorphicThroughOptions<Junction = ObjectLiteral, Member = ObjectLiteral> extends CascadeOptions {
  /** Holds only the links whose junction row has these values, and writes them to each link that it adds. */
  where?: ColumnValues<Junction>;
  /** The order of the members, by their own columns and, under `via`, by the junction's. Then by primary key. */
  order?: FindOptionsOrder<Member> | (FindOptionsOrder<Member> & { via: FindOptionsOrder<Junction> });
  /** `false` lets the junction store a link more than once, and adds no unique index. Default `true`. */
  unique?: boolean;
  /** Holds only the members of these classes, where the junction's far end is polymorphic. */
  only?: () => Target | readonly Target[];
}

interface PropertyDeclaration extends Declaration {
  readonly property: string;
  /** The property's type is `Promise`, or `lazy` is set. */
  readonly lazy: boolean;
}

export interface AssociationDeclaration extends PropertyDeclaration {
  readonly kind: 'association';
  /** Absent where only `@TargetOf` names targets. */
  readonly targets?: (entities: Class[]) => Targets;
  readonly options: PolymorphicOptions;
}

export interface NarrowedDeclaration extends PropertyDeclaration {
  readonly kind: 'narrowed';
  readonly target: () => Target;
  readonly association: string;
  readonly options: CascadeOptions;
}

export interface InverseDeclaration extends PropertyDeclaration {
  readonly kind: 'inverse';
  readonly many: boolean;
  readonly owners: () => Target | readonly Target[];
  readonly association: string;
  readonly options: CascadeOptions & { where?: Row; order?: Row };
}

export interface ThroughDeclaration extends PropertyDeclaration {
  readonly kind: 'through';
  readonly junction: () => Target;
  readonly near: string;
  readonly far: string;
  readonly options: PolymorphicThroughOptions;
}

export interface RelatedDeclaration extends PropertyDeclaration {
  readonly kind: 'related';
  readonly target: () => Target;
  readonly ownPathsByTargetProperty: Readonly<Record<string, string | undefined>>;
  readonly options: LoadOptions & { many?: boolean; order?: Row };
}

export type LinkDeclaration =
  AssociationDeclaration | NarrowedDeclaration | InverseDeclaration | ThroughDeclaration | RelatedDeclaration;

export const linkDeclarations = new Registry<LinkDeclaration>();
