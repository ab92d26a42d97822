import type { ObjectLiteral } from 'typeorm';
import type { RelatedAt } from '../lib/load/request-types';
import type { PolymorphicThroughOptions, Target } from '../lib/model/associations/declarations';
import { pathOf } from './property-path';
import type { EntityOf, PathOf, PropertyOf } from './property-types';
import { type DecoratorOf, recordLink } from './record';

/** The members' class, where the far end is named by a string and has a class for its type. */
type MemberAt<Junction, Far> = [keyof RelatedAt<Junction, Far>] extends [never]
  ? ObjectLiteral
  : [RelatedAt<Junction, Far>] extends [never]
    ? ObjectLiteral
    : RelatedAt<Junction, Far>;

/**
 * Many-to-many over a junction entity, either end of which may be polymorphic.
 *
 * ```ts
 * @PolymorphicThrough(() => Tagging, 'taggable', 'tag') tags!: Tag[];
 * @PolymorphicThrough(() => Tagging, 'tag', 'taggable', { only: () => Post }) posts!: Post[];
 * ```
 *
 * @param near The junction's property that points at this entity.
 * @param far The junction's property that points at the members.
 */
export function PolymorphicThrough<T extends Target, Far extends PathOf<EntityOf<T>> = never>(
  junction: () => T,
  near: NoInfer<PropertyOf<EntityOf<T>>>,
  far: Far | NoInfer<PropertyOf<EntityOf<T>>>,
  options: NoInfer<PolymorphicThroughOptions<EntityOf<T>, MemberAt<EntityOf<T>, Far>>> = {},
): DecoratorOf<NoInfer<RelatedAt<EntityOf<T>, Far>>> {
  return recordLink('PolymorphicThrough', { kind: 'through', junction, near: pathOf(near), far: pathOf(far), options });
}
