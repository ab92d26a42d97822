import type { EntitySchema } from 'typeorm';
import type { IfNever, Overlap } from '../lib/model/type-checks';

/** The entity that a class or an `EntitySchema` stands for, or those of a list of them. */
export type EntityOf<T> = T extends abstract new (...args: never[]) => infer Entity
  ? Entity
  : T extends EntitySchema<infer Entity>
    ? Entity
    : T extends ReadonlyMap<unknown, infer Each>
      ? EntityOf<Each>
      : T extends readonly (infer Each)[]
        ? EntityOf<Each>
        : T extends Readonly<Record<string, infer Each>>
          ? EntityOf<Each>
          : never;

/** A property of the entity, or a dotted path that starts with one. */
export type PathOf<Entity> = Entity extends unknown
  ? (keyof Entity & string) | `${keyof Entity & string}.${string}`
  : never;

/** As `PathOf`, but any name will do for an entity of which only `object` is known. */
export type TargetPathOf<Entity> = Entity extends unknown
  ? [keyof Entity] extends [never]
    ? string
    : PathOf<Entity>
  : never;

/** A property decorator that compiles only in a class which has the property that each path starts with. */
export type DecoratorNaming<Path extends string> = <Entity extends object>(
  prototype: Entity & ([Path] extends [PathOf<Entity>] ? unknown : { 'has no property': Path }),
  property: string,
) => void;

/** A property of the entity: its name, or a function that reads it, as in `(comment) => comment.commentable`. */
export type PropertyOf<Entity, Path = PathOf<Entity>> = Path | ((entity: Entity) => unknown);

/** `true` if a property of this type can hold the entity, perhaps in a list or a promise. Otherwise `never`. */
type CanHold<Value, Entity> =
  | Overlap<Value, Entity>
  | (Value extends string
      ? never
      : Value extends PromiseLike<infer Each> | Iterable<infer Each>
        ? CanHold<Each, Entity>
        : never);

type IfUnfit<Prototype, Name, Entity> = [Entity] extends [never]
  ? never
  : Name extends keyof Prototype
    ? IfNever<CanHold<Prototype[Name], Entity>>
    : never;

/** The overload of a decorator that fails to compile on a property whose type has nothing to do with `Entity`. */
export type RefusingOtherThan<Entity> = <Prototype extends object, Name extends string>(
  prototype: Prototype,
  property: Name & NoInfer<IfUnfit<Prototype, Name, Entity>>,
) => `The type of ${Name} cannot hold the entities that its decorator names`;
