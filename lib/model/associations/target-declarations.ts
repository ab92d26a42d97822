import { type Declaration, Registry } from '../registry';
import type { Class, TypeValue } from '../types';
import type { Association } from './link';

/** A `@TargetOf`. */
export interface TargetDeclaration extends Declaration {
  readonly owner: () => Class;
  readonly association: string;
  readonly value?: TypeValue;
}

export const targetDeclarations = new Registry<TargetDeclaration>();

/** The decorator that would make the class of this name a target of the association, for a message. */
export function targetOfLine({ owner, path, targets }: Association, name: string): string {
  const values = targets.map(({ typeValue }) => typeValue);
  const numbers = values.filter((value) => typeof value === 'number');
  const word = name.charAt(0).toLowerCase() + name.slice(1);
  const value = numbers.length > 0 ? Math.max(...numbers) + 1 : `'${values.includes(word) ? `${word}2` : word}'`;
  return `@TargetOf(() => ${owner.name}, '${path}', ${value})`;
}
