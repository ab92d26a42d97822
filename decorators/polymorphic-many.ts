import type { FindOptionsOrder, ObjectLiteral } from 'typeorm';
import type { CascadeOptions, ColumnValues, Target } from '../lib/model/associations/declarations';
import { pathOf } from './property-path';
import type { EntityOf, PropertyOf } from './property-types';
import { type DecoratorOf, recordLink } from './record';

export interface PolymorphicManyOptions<Owner = ObjectLiteral> extends CascadeOptions {
  /** Holds only the owners with these values, and writes them to each owner that it is given. */
  where?: ColumnValues<Owner>;
  /** The order of the owners, then by primary key. An order that a query gives takes its place. */
  order?: FindOptionsOrder<Owner>;
}

/**
 * The owners whose association points at this entity. They may be of several classes.
 *
 * ```ts
 * @PolymorphicMany(() => Comment, 'commentable', { cascade: true }) comments!: Comment[];
 * ```
 *
 * @param association The owner's `@Polymorphic` property: its name, or `(comment) => comment.commentable`.
 */
export function PolymorphicMany<const T extends Target | readonly Target[]>(
  owners: () => T,
  association: NoInfer<PropertyOf<EntityOf<T>>>,
  options: NoInfer<PolymorphicManyOptions<EntityOf<T>>> = {},
): DecoratorOf<NoInfer<EntityOf<T>>> {
  return recordLink('PolymorphicMany', {
    kind: 'inverse',
    many: true,
    owners,
    association: pathOf(association),
    options,
  });
}
