import { DeclarationError } from '../../errors';
import { linkDeclarations } from '../associations/declarations';
import { classChain } from '../registry';
import { checkOptions } from '../site';
import { checkTypeValue } from '../associations/target-list';
import type { ArgsStorage, Class } from '../types';
import { show } from '../wording';
import { isInHierarchy, subtypeDeclarations, supertypeDeclarations, supertypeOptionsOf } from './declarations';

const FLAG = [true, false];

/** Refuses what is wrong with one entity class that is, or extends, a supertype or a subtype. */
export function checkDeclarations(target: Class, storage: ArgsStorage, classes: readonly unknown[]): void {
  const { name } = target;
  const chain = classChain(target);
  const types = storage.filterTables(target).map(({ type }) => type);
  if (types.includes('entity-child') || chain.some((each) => storage.findInheritanceType(each))) {
    throw new DeclarationError(
      `${name} mixes @Supertype or @SubtypeOf with @TableInheritance or @ChildEntity. A hierarchy is stored in one ` +
        `way: remove @TableInheritance, and give each subtype @Entity() and @SubtypeOf.`,
    );
  }
  if (!types.includes('regular')) throw new DeclarationError(`${name} needs a table of its own. Add @Entity() to it.`);
  if (chain.some((each) => storage.findTree(each))) {
    throw new DeclarationError(`${name} cannot be a @Tree and a supertype or subtype. Use a @ManyToOne to the parent.`);
  }
  if (supertypeDeclarations.own(target).length > 1 || subtypeDeclarations.own(target).length > 1) {
    throw new DeclarationError(`${name} repeats @Supertype or @SubtypeOf. Keep one of each.`);
  }
  const nearest = chain.slice(1).find(isInHierarchy);
  if (subtypeDeclarations.own(target).length > 0) {
    checkSubtype(target, nearest, classes);
    if (nearest) refuseRedeclared(target, nearest, storage);
  } else if (nearest) {
    throw new DeclarationError(
      `${name} extends ${nearest.name}, but would be stored apart from it. Add:\n  @SubtypeOf(() => ${nearest.name})`,
    );
  } else {
    checkRoot(target);
  }
}

function checkRoot(root: Class): void {
  const label = `@Supertype on ${root.name}`;
  const options = supertypeOptionsOf(root);
  const flags = { abstract: FLAG, overlapping: FLAG, createForeignKeyConstraints: FLAG };
  checkOptions(label, options, { ...flags, discriminator: 'any', value: 'any' });
  const { discriminator, value } = options;
  const named = discriminator !== undefined && discriminator !== false;
  if (named && (typeof discriminator !== 'string' || !/^[^.\s]+$/.test(discriminator))) {
    throw new DeclarationError(
      `${label} has discriminator: ${show(discriminator)}. Use the name of a property, or false.`,
    );
  }
  if (value !== undefined) checkTypeValue(value, label);
  if (options.overlapping && (discriminator !== undefined || value !== undefined)) {
    throw new DeclarationError(`${label} overlaps, so it has no discriminator. Remove "discriminator" and "value".`);
  }
}

function checkSubtype(target: Class, nearest: Class | undefined, classes: readonly unknown[]): void {
  const label = `@SubtypeOf on ${target.name}`;
  for (const { supertype, value, options } of subtypeDeclarations.own(target)) {
    const named = typeof supertype === 'function' && !isInHierarchy(supertype) ? supertype() : undefined;
    if (typeof named !== 'function') {
      throw new DeclarationError(`${label} needs a function that returns a class:\n  @SubtypeOf(() => Vehicle)`);
    }
    if (!(target.prototype instanceof named)) {
      throw new DeclarationError(
        `${label} names a class that it does not extend. Write:\n  class ${target.name} extends ${named.name}`,
      );
    }
    if (!isInHierarchy(named))
      throw new DeclarationError(`${label} names ${named.name}. Add @Supertype() to that class.`);
    if (named !== nearest) {
      throw new DeclarationError(`${label} skips a level. Write:\n  @SubtypeOf(() => ${nearest?.name})`);
    }
    if (!classes.includes(named)) {
      throw new DeclarationError(
        `${label} names ${named.name}, which is not an entity of this data source. Add it to the data source's "entities".`,
      );
    }
    if (value !== undefined) checkTypeValue(value, label);
    checkOptions(label, options, { view: 'any', keyColumn: 'any' });
    if (options.view !== undefined && (typeof options.view !== 'string' || !/^[^.]{1,63}$/.test(options.view))) {
      throw new DeclarationError(`${label} has view: ${show(options.view)}. Use a name without a schema.`);
    }
  }
  checkOptions(`@Supertype on the subtype ${target.name}`, supertypeOptionsOf(target), { abstract: FLAG });
}

/** TypeORM would keep the inherited declaration and ignore the new one. */
function refuseRedeclared(target: Class, supertype: Class, storage: ArgsStorage): void {
  const inherited = classChain(supertype);
  const propertiesOf = (classes: Class[]): string[] => [
    ...[
      ...storage.filterColumns(classes),
      ...storage.filterRelations(classes),
      ...storage.filterEmbeddeds(classes),
    ].map(({ propertyName }) => propertyName),
    ...classes.flatMap((each) => linkDeclarations.own(each)).map(({ property }) => property),
  ];
  const taken = propertiesOf(inherited);
  const own = propertiesOf(classChain(target).filter((each) => !inherited.includes(each)));
  const repeated = own.findLast((property) => taken.includes(property));
  if (repeated !== undefined) {
    throw new DeclarationError(
      `${target.name}.${repeated} is already stored by ${supertype.name}. Remove its decorator from ${target.name}.`,
    );
  }
}
