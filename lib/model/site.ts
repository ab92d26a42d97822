import type { EntityMetadata } from 'typeorm';
import { DeclarationError } from '../errors';
import { type LinkDeclaration, linkDeclarations } from './associations/declarations';
import type { Column, Embedded } from './types';
import { show, suggestion } from './wording';

/** A declaration, at the place where one entity has it. */
export interface Site<T extends LinkDeclaration = LinkDeclaration> {
  readonly declaration: T;
  readonly entity: EntityMetadata;
  readonly embedded?: Embedded;
  /** The path of the embedded and a dot, or empty. */
  readonly prefix: string;
  readonly path: string;
  readonly label: string;
}

/** The declarations that an entity has itself, inherits or embeds. A subclass's replaces one of the same name. */
export function sitesOf(entity: EntityMetadata): Site[] {
  const sitesByPath = new Map<string, Site>();
  for (const embedded of [undefined, ...entity.allEmbeddeds]) {
    const prefix = embedded ? `${embedded.propertyPath}.` : '';
    for (const declaration of linkDeclarations.inherited(embedded ? embedded.type : entity.target)) {
      const path = prefix + declaration.property;
      const label = `${entity.name}.${path}`;
      const nearer = sitesByPath.get(path)?.declaration;
      if (nearer?.declaredOn === declaration.declaredOn || entity.hasColumnWithPropertyPath(path)) {
        throw new DeclarationError(`${label} has two decorators that each define it. Keep one of them.`);
      }
      if (!nearer) sitesByPath.set(path, { declaration, entity, embedded, prefix, path, label });
    }
  }
  return [...sitesByPath.values()];
}

/** The column at `path`, which the declaration of `label` names. */
export function declaredColumn(entity: EntityMetadata, path: string, label: string, otherwise = ''): Column {
  const column = entity.findColumnWithPropertyPath(path);
  if (column && !column.isVirtualProperty) return column;
  const known = entity.columns.map((each) => each.propertyPath);
  throw new DeclarationError(
    `${label} names ${show(path)}, but ${entity.name} has no such column.${suggestion(path, known)}${otherwise}`,
  );
}

/** Refuses an option that is unknown (`choices` lacks its name) or has a value outside its choices. */
export function checkOptions(
  label: string,
  options: object,
  choices: Readonly<Record<string, readonly unknown[] | 'any'>>,
): void {
  for (const [name, value] of Object.entries(options) as [string, unknown][]) {
    const allowed = Object.hasOwn(choices, name) ? choices[name] : undefined;
    if (!allowed) {
      throw new DeclarationError(`${label} has no option ${show(name)}.${suggestion(name, Object.keys(choices))}`);
    }
    if (value !== undefined && allowed !== 'any' && !allowed.includes(value)) {
      throw new DeclarationError(`${label} has ${name}: ${show(value)}. Use ${allowed.map(show).join(' or ')}.`);
    }
  }
}
