import { type LinkDeclaration, linkDeclarations } from '../../lib/model/associations/declarations';

/** The kind of guard of each association in the specs that names none. POLYTYPE_GUARDS selects it. */
export const guards = process.env.POLYTYPE_GUARDS || 'generated';

if (!['generated', 'trigger'].includes(guards)) throw new Error(`POLYTYPE_GUARDS is "generated" or "trigger".`);

function withDefault(declaration: LinkDeclaration): LinkDeclaration {
  if (declaration.kind !== 'association') return declaration;
  return Object.assign(declaration, { options: { guards, ...declaration.options } });
}

if (guards === 'trigger') {
  // A spec may import its entities before this file.
  linkDeclarations.all().forEach(withDefault);
  const add = linkDeclarations.add.bind(linkDeclarations);
  linkDeclarations.add = (declaration) => add(withDefault(declaration));
}
