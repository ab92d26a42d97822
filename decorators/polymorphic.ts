import type { PolymorphicOptions, Targets } from '../lib/model/associations/declarations';
import { type Class, isPlainObject } from '../lib/model/types';
import type { EntityOf, TargetPathOf } from './property-types';
import { type DecoratorOf, recordLink } from './record';

/**
 * An association that points at one row of any of several entities. It is stored as a type and an id, and the
 * database checks it with one foreign key per target.
 *
 * ```ts
 * @Polymorphic(() => ({ post: Post, photo: Photo }), { nullable: false, onDelete: 'CASCADE' })
 * commentable!: Post | Photo;
 * ```
 *
 * @param targets An object stores its keys as type values, an array the class names, a `Map` its numbers or strings.
 * The function receives the entity classes of the data source, without views.
 */
export function Polymorphic<const T extends Targets>(
  targets: (entities: Class[]) => T,
  options?: PolymorphicOptions<NoInfer<TargetPathOf<EntityOf<T>>>>,
): DecoratorOf<NoInfer<EntityOf<T>>>;
/**
 * An association that lists no targets: each entity that it may point at says so with `@TargetOf`.
 *
 * ```ts
 * @Polymorphic({ onDelete: 'CASCADE' }) record!: object;
 * ```
 */
export function Polymorphic(options?: PolymorphicOptions): DecoratorOf<object>;
export function Polymorphic(first?: unknown, second: PolymorphicOptions = {}): DecoratorOf<object> {
  // No option is a class. A list without its function is recorded as the list, to be refused as one.
  const isOptions = isPlainObject(first) && Object.values(first).every((value) => typeof value !== 'function');
  const targets = isOptions ? undefined : (first as ((entities: Class[]) => Targets) | undefined);
  return recordLink('Polymorphic', {
    kind: 'association',
    targets,
    options: isOptions ? { ...first, ...second } : second,
  });
}
