import { getMetadataArgsStorage } from 'typeorm';
import { classChain } from '../registry';
import type { Class } from '../types';
import { type AssociationDeclaration, linkDeclarations } from './declarations';

/** Where a class has an association: as its own property, or inside embeddeds. */
export interface Place {
  readonly declaration: AssociationDeclaration;
  readonly path: string;
  /** The class, then each embedded on the way, with the path from there. */
  readonly steps: readonly { readonly holder: Class; readonly path: string }[];
}

/** The associations that a class has, inherits or embeds, the nearest first. */
export function placesIn(holder: Class, within: readonly Class[] = []): Place[] {
  const own = linkDeclarations.inherited(holder).flatMap((declaration): Place[] => {
    const path = declaration.property;
    return declaration.kind === 'association' ? [{ declaration, path, steps: [{ holder, path }] }] : [];
  });
  const embeddeds = within.includes(holder) ? [] : getMetadataArgsStorage().filterEmbeddeds(classChain(holder));
  const embedded = embeddeds.flatMap(({ propertyName, type }) =>
    placesIn(type() as Class, [...within, holder]).map((inner): Place => {
      const path = `${propertyName}.${inner.path}`;
      return { declaration: inner.declaration, path, steps: [{ holder, path }, ...inner.steps] };
    }),
  );
  return [...own, ...embedded];
}
