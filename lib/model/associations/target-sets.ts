import { type EntityMetadata, getMetadataArgsStorage } from 'typeorm';
import { DeclarationError } from '../../errors';
import { distinct, entryOf } from '../collections';
import { classChain } from '../registry';
import { subtypeDeclarations } from '../subtypes/declarations';
import type { Class, TypeValue } from '../types';
import { show, suggestion } from '../wording';
import type { AssociationDeclaration } from './declarations';
import { type Place, placesIn } from './places';
import { type TargetDeclaration, targetDeclarations } from './target-declarations';

/** What is known of an entity before TypeORM has built its metadata. */
export type ListedEntity = Pick<EntityMetadata, 'target' | 'tableType'>;

/** A class that `@TargetOf` makes a target. */
export interface AddedTarget {
  readonly target: Class;
  readonly value?: TypeValue;
}

/**
 * What the entities of one data source add to the targets of associations. It goes by classes alone, since the columns
 * of an arc must be known before there is metadata.
 */
export class TargetSets {
  /** By name, so that the order of entities and imports reaches no SQL. */
  readonly classes: readonly Class[];
  private readonly tableTypesByClass: ReadonlyMap<unknown, string>;
  private readonly placesByClass = new Map<Class, Place[]>();
  /** Each `@TargetOf` that counts, with the entity that it makes a target. An entity's nearest comes first. */
  private readonly claims: readonly (readonly [Class, TargetDeclaration])[];

  constructor(entities: readonly ListedEntity[]) {
    this.tableTypesByClass = new Map(entities.map(({ target, tableType }) => [target, tableType]));
    const classes = [...this.tableTypesByClass.keys()].filter((each): each is Class => typeof each === 'function');
    this.classes = classes.sort((one, other) => (one.name < other.name ? -1 : Number(one.name > other.name)));
    this.claims = this.classes.flatMap((entity) => this.claimsOf(entity).map((claim) => [entity, claim] as const));
  }

  /** What a list function receives. It may sort or empty it. */
  get offered(): Class[] {
    return this.classes.filter((each) => this.tableTypesByClass.get(each) !== 'view');
  }

  /** The entities that have the association, and where. */
  placesOf(declaration: AssociationDeclaration): (readonly [Class, Place])[] {
    return this.classes.flatMap((entity) =>
      this.placesIn(entity).flatMap((place) => (place.declaration === declaration ? [[entity, place] as const] : [])),
    );
  }

  addedAt(entity: Class, path: string): AddedTarget[] {
    const claims = this.claims.filter(([, claim]) => this.names(claim, entity, path));
    // An entity's own decorator replaces that of a class that it extends.
    const nearest = (target: Class) => claims.find(([each]) => each === target)?.[1].declaredOn;
    return claims
      .filter(([target, { declaredOn }]) => declaredOn === nearest(target))
      .map(([target, { value }]) => ({ target, value }));
  }

  /** The type values that a `@TargetOf` gives to classes which this data source does not list. */
  absentAt(entity: Class, path: string): string[] {
    return targetDeclarations
      .all()
      .filter(({ declaredOn }) => !this.tableTypesByClass.has(declaredOn))
      .filter((claim) => namesSafely(() => this.names(claim, entity, path)))
      .map(({ declaredOn, value }) => String(value ?? declaredOn.name));
  }

  /** The entity whose table has a row for every row of this one. */
  rootOf(entity: Class): Class {
    const parent = classChain(entity).find((each) => each !== entity && this.tableTypesByClass.has(each));
    return parent && this.sharesRows(entity) ? this.rootOf(parent) : entity;
  }

  /** Refuses a `@TargetOf` that names no association. One whose owner is not in this data source has no effect. */
  check(): void {
    for (const { declaredOn, owner, association } of distinct(this.claims.map(([, claim]) => claim))) {
      const label = `@TargetOf on ${declaredOn.name}`;
      const named: unknown = isClass(owner) || typeof owner !== 'function' ? null : owner();
      if (named === undefined) {
        throw new DeclarationError(`${label} names a class that is undefined. Check its import and its export.`);
      }
      if (typeof named !== 'function') {
        throw new DeclarationError(
          `${label} needs a function that returns the class with the @Polymorphic property:\n` +
            `  @TargetOf(() => Attachment, 'record')`,
        );
      }
      const known = this.placesIn(named as Class).map(({ path }) => path);
      if (known.includes(association)) continue;
      throw new DeclarationError(
        `${label} names ${show(association)}, but ${named.name} has no such @Polymorphic property.` +
          (suggestion(String(association), distinct(known)) || ` Declare one on ${named.name}.`),
      );
    }
  }

  /** Its own, and those of classes that it extends and that are no entities, unless its parent has them for it. */
  private claimsOf(entity: Class): TargetDeclaration[] {
    const isEntity = (each: Class) =>
      this.tableTypesByClass.has(each) || getMetadataArgsStorage().filterTables(each).length > 0;
    const [, ...ancestors] = classChain(entity);
    const parent = this.sharesRows(entity) ? ancestors.findIndex(isEntity) : -1;
    const bases = (parent < 0 ? ancestors : ancestors.slice(0, parent)).filter(
      (each) => targetDeclarations.own(each).length > 0 && !isEntity(each),
    );
    return [entity, ...bases].flatMap((each) => targetDeclarations.own(each));
  }

  /** TypeORM gives a class in a single table the embeddeds of its children too. */
  private placeAt(entity: Class, path: string): Place | undefined {
    const at = (holder: Class) => this.placesIn(holder).find((each) => each.path === path);
    const isChild = (each: Class) =>
      this.tableTypesByClass.get(each) === 'entity-child' && each.prototype instanceof entity;
    return at(entity) ?? this.classes.filter(isChild).map(at).find(Boolean);
  }

  private placesIn(holder: Class): Place[] {
    return entryOf(this.placesByClass, holder, () => placesIn(holder));
  }

  private sharesRows(entity: Class): boolean {
    return this.tableTypesByClass.get(entity) === 'entity-child' || subtypeDeclarations.own(entity).length > 0;
  }

  private names({ owner, association }: TargetDeclaration, entity: Class, path: string): boolean {
    if (path !== association && !path.endsWith(`.${association}`)) return false;
    const named = owner();
    const place = this.placeAt(entity, path);
    if (place?.steps.some((step) => step.path === association && classChain(step.holder).includes(named))) return true;
    // Single-table children and subtypes that inherit an association share its columns, and so its targets.
    if (!this.tableTypesByClass.has(named) || this.rootOf(named) !== this.rootOf(entity)) return false;
    const inherited = (each: Place) => each.path === path && each.declaration === place?.declaration;
    return path === association && this.placesIn(named).some(inherited);
  }
}

function isClass(value: unknown): boolean {
  return typeof value === 'function' && /^class\b/.test(Function.prototype.toString.call(value));
}

/** A fault in a class of another data source is for that one to report. */
function namesSafely(test: () => boolean): boolean {
  try {
    return test();
  } catch {
    return false;
  }
}
