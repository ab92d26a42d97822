import type { FindOptionsOrder, ObjectLiteral } from 'typeorm';
import type { CascadeOptions, ColumnValues, Target } from '../lib/model/associations/declarations';
import { pathOf } from './property-path';
import type { EntityOf, PropertyOf } from './property-types';
import { type DecoratorOf, recordLink } from './record';

export interface PolymorphicOneOptions<Owner = ObjectLiteral> extends CascadeOptions {
  /** Holds only the owner with these values, and writes them to the one that it is given. They are part of the unique index. */
  where?: ColumnValues<Owner>;
  /** Holds the first of many owners in this order, then by primary key. No unique index is added. */
  order?: FindOptionsOrder<Owner>;
}

/**
 * The one owner whose association points at this entity; a unique index refuses a second.
 * With `order` it is the first of many, and nothing is unique.
 *
 * ```ts
 * @PolymorphicOne(() => Image, 'imageable') cover?: Image | null;
 * @PolymorphicOne(() => Attachment, 'record', { where: { name: 'avatar' } }) avatar?: Attachment | null;
 * @PolymorphicOne(() => Comment, 'commentable', { order: { id: 'DESC' } }) latestComment?: Comment | null;
 * ```
 *
 * @param association The owner's `@Polymorphic` property: its name, or `(comment) => comment.commentable`.
 */
export function PolymorphicOne<T extends Target>(
  owner: () => T,
  association: NoInfer<PropertyOf<EntityOf<T>>>,
  options: NoInfer<PolymorphicOneOptions<EntityOf<T>>> = {},
): DecoratorOf<NoInfer<EntityOf<T>>> {
  return recordLink('PolymorphicOne', {
    kind: 'inverse',
    many: false,
    owners: owner,
    association: pathOf(association),
    options,
  });
}
