import { EntitySchema } from 'typeorm';
import { DeclarationError } from '../../errors';
import { groupBy } from '../collections';
import type { AssociationDeclaration, Target } from './declarations';
import { digest, pascalCase } from '../names';
import type { AddedTarget } from './target-sets';
import { type Class, isPlainObject, type TypeValue } from '../types';
import { show } from '../wording';

export interface ListedTarget {
  readonly typeValue: TypeValue;
  readonly target: Target;
  /** Stands for the type value in column names. Unique within the association. */
  readonly word: string;
}

type Entry = readonly [TypeValue, Target];

/**
 * The targets of a declaration, whichever of the three ways they are written in, then those that `@TargetOf` adds.
 *
 * @param entities What a list function receives.
 */
export function listTargets(
  declaration: AssociationDeclaration,
  label: string,
  entities: Class[],
  added: readonly AddedTarget[],
): ListedTarget[] {
  const entries = withAdded(entriesOf(declaration, label, entities), added, label);
  // Only a list that depends on nothing is empty by mistake.
  if (entries.length === 0 && declaration.targets?.length === 0) {
    throw new DeclarationError(`${label} has no targets. List at least one entity, or leave the list out.`);
  }
  for (const [value] of entries) checkTypeValue(value, label);
  if (new Set(entries.map(([value]) => typeof value)).size > 1) {
    const examples = ['number', 'string'].flatMap((kind) =>
      entries.filter(([value]) => typeof value === kind).slice(0, 1),
    );
    throw new DeclarationError(
      `${label} mixes numbers and strings as type values. Use one kind for all targets: ` +
        `${examples.map(([value, target]) => `${nameOf(target)} has ${show(value)}`).join(', and ')}.`,
    );
  }
  const entriesByWord = groupBy(entries, ([value]) => pascalCase(String(value)).toLowerCase());
  return entries.map(([typeValue, target]) => {
    if (entries.filter(([other]) => other === typeValue).length > 1) {
      throw new DeclarationError(
        `${label} uses the type value ${show(typeValue)} twice. Give each target a value of its own:\n` +
          `  @Polymorphic(() => ({ first: ${nameOf(target)}, second: ... }))`,
      );
    }
    const word = pascalCase(String(typeValue));
    const plain = /^\w{1,24}$/.test(String(typeValue)) && entriesByWord.get(word.toLowerCase())?.length === 1;
    return { typeValue, target, word: plain && word ? word : `${word.slice(0, 16)}X${digest(typeValue)}` };
  });
}

export function checkTypeValue(value: unknown, label: string): void {
  if (typeof value === 'string' ? value !== '' && !value.includes('\0') : Number.isSafeInteger(value)) return;
  throw new DeclarationError(`${label} has the type value ${show(value)}. Use a non-empty string or an integer.`);
}

function withAdded(written: readonly Entry[], added: readonly AddedTarget[], label: string): Entry[] {
  const entries = [...written];
  const textOf = ({ target, value }: AddedTarget): string => String(value ?? target.name);
  // A decorator without a value agrees with any other.
  const sorted = added
    .filter(
      ({ target, value }) =>
        value !== undefined || !added.some((each) => each.target === target && each.value !== undefined),
    )
    .sort((one, other) => (textOf(one) < textOf(other) ? -1 : Number(textOf(one) > textOf(other))));
  for (const { target, value } of sorted) {
    if (value !== undefined) checkTypeValue(value, `@TargetOf on ${target.name}`);
    const [known] = entries.find(([, each]) => each === target) ?? [];
    if (known !== undefined && value !== undefined && known !== value) {
      throw new DeclarationError(
        `${label} stores ${target.name} as ${show(known)}, but a @TargetOf on ${target.name} says ${show(value)}. ` +
          `Keep one type value, and name further stored values in "aliases".`,
      );
    }
    if (known !== undefined) continue;
    const typeValue = value ?? target.name;
    const rival = entries.find(([each]) => each === typeValue);
    if (rival) {
      throw new DeclarationError(
        `${label} would store both ${nameOf(rival[1])} and ${target.name} as ${show(typeValue)}. ` +
          `Give ${target.name} a type value of its own, as the third argument of its @TargetOf.`,
      );
    }
    entries.push([typeValue, target]);
  }
  return entries;
}

function entriesOf({ targets }: AssociationDeclaration, label: string, entities: Class[]): Entry[] {
  if (targets === undefined) return [];
  const written: unknown = typeof targets === 'function' ? targets(entities) : undefined;
  if (Array.isArray(written)) return (written as Target[]).map((target) => [nameOf(target), target]);
  if (written instanceof Map) return [...(written as Map<TypeValue, Target>)];
  if (isPlainObject(written)) return Object.entries(written as Record<string, Target>);
  throw new DeclarationError(
    `${label} needs a function that returns its targets as an object, an array or a Map:\n` +
      `  @Polymorphic(() => ({ post: Post, photo: Photo }))`,
  );
}

function nameOf(target: Target | undefined): string {
  return target instanceof EntitySchema ? target.options.name : (target?.name ?? 'undefined');
}
