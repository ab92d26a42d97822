import { EntityPropertyNotFoundError, TypeORMError } from 'typeorm';

/** The base of every error that this package throws. Errors raised by the database stay `QueryFailedError`s. */
export class PolytypeError extends TypeORMError {}

/** A decorator is used wrongly. Thrown by `initialize`. */
export class DeclarationError extends PolytypeError {}

/** The database, or the installed TypeORM, cannot do what the declarations need. Thrown by `initialize`. */
export class UnsupportedDriverError extends PolytypeError {}

/** An association was given an entity of a class that is not among its targets. */
export class UndeclaredTargetError extends PolytypeError {}

/** An entity that has no key yet was assigned or filtered by, and no cascade inserts it. */
export class UnsavedTargetError extends PolytypeError {}

/** A plain object or a bare id stands where only an entity instance can tell the type. */
export class UntypedTargetError extends PolytypeError {}

/** A stored or user-supplied type value is not in the declared list. */
export class UnknownTypeError extends PolytypeError {}

/** A request names a relation or column that the entity does not have. Also an `EntityPropertyNotFoundError`. */
export class UnknownRelationError extends PolytypeError {}

// A class has one parent. TypeORM's error is not ours to change, so it becomes the parent, and our base vouches.
Object.setPrototypeOf(UnknownRelationError.prototype, EntityPropertyNotFoundError.prototype);
Object.defineProperty(PolytypeError, Symbol.hasInstance, {
  value(this: unknown, value: unknown): boolean {
    const inherits = (type: unknown) => Function.prototype[Symbol.hasInstance].call(type, value);
    return inherits(this) || (this === PolytypeError && inherits(UnknownRelationError));
  },
});

/** The association, a narrowed property and the columns were changed to point at different rows. */
export class ConflictingChangeError extends PolytypeError {}

/** An argument makes no sense: a circular relation tree, a negative `take`, an entity without its key. */
export class InvalidArgumentError extends PolytypeError {}

/** A TypeORM call that cannot give the right rows here. The message says what to use instead. */
export class UnsupportedOperationError extends PolytypeError {}

/** A schema change would lose data. The message lists the steps that keep it. */
export class SchemaChangeError extends PolytypeError {}

/** A supertype's row was read, but the row of its subtype was not there. */
export class IncompleteEntityError extends PolytypeError {}

/** With `discriminator: false`, the tables that have a row's key are not those of any one class. */
export class AmbiguousSubtypeError extends PolytypeError {}
