import { type Declaration, Registry } from '../registry';
import type { Class, TypeValue } from '../types';

export interface SupertypeOptions {
  /**
   * The property that names each row's subtype. Default `'type'`; added as a hidden column unless the entity declares it.
   * With `false` there is none, and a row's class is that of the deepest table that has its key. That needs
   * `createForeignKeyConstraints: false`.
   */
  discriminator?: string | false;
  /** Every row is of one of the subtypes. Default `false`. */
  abstract?: boolean;
  /** What the discriminator holds for a row of no subtype. Default: the class name, or 0 beside numbers. */
  value?: TypeValue;
  /** A row may be of several subtypes at once, so there is no discriminator. Default `false`. */
  overlapping?: boolean;
  /** `false` adds no constraint or trigger, and expects no discriminator in the subtype tables. Default `true`. */
  createForeignKeyConstraints?: boolean;
}

export interface SubtypeOptions {
  /** The name of a SQL view to keep, with the inherited and the own columns. */
  view?: string;
  /**
   * The name of the key column in this subtype's table. Default: its name in the root's table. For a composite key,
   * give names by property: `{ id: 'place_id' }`.
   */
  keyColumn?: string | Readonly<Record<string, string>>;
}

export interface SupertypeDeclaration extends Declaration {
  readonly options: SupertypeOptions;
}

export interface SubtypeDeclaration extends Declaration {
  readonly supertype: () => Class;
  readonly value?: TypeValue;
  readonly options: SubtypeOptions;
}

export const supertypeDeclarations = new Registry<SupertypeDeclaration>();
export const subtypeDeclarations = new Registry<SubtypeDeclaration>();

export function supertypeOptionsOf(target: unknown): SupertypeOptions {
  return supertypeDeclarations.own(target)[0]?.options ?? {};
}

/** Undefined where no column names the subtype. */
export function discriminatorProperty(root: unknown): string | undefined {
  const { discriminator = 'type', overlapping } = supertypeOptionsOf(root);
  return overlapping || discriminator === false ? undefined : discriminator;
}

/** Whether the class itself carries `@Supertype` or `@SubtypeOf`. */
export function isInHierarchy(target: unknown): boolean {
  return supertypeDeclarations.own(target).length + subtypeDeclarations.own(target).length > 0;
}
