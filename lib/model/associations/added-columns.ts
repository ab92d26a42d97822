import { DeclarationError } from '../../errors';
import { type AssociationDeclaration, linkDeclarations } from './declarations';
import type { ArcColumns } from './arc-columns';
import { pascalCase } from '../names';
import type { ArgsStorage, Column } from '../types';

/** The type of an added column until the keys of its targets are known. */
export const PENDING_TYPE = 'polytype-pending' as Column['type'];

export function pairProperties({ property, options }: AssociationDeclaration): [type: string, id: string] {
  return [options.typeProperty ?? `${property}Type`, options.idProperty ?? `${property}Id`];
}

/** The property for one key column of one target: an arc's foreign key, and the stem of a guard column's name. */
export function targetProperty(declaration: AssociationDeclaration, word: string, keyProperty: string): string {
  return declaration.property + word + pascalCase(keyProperty);
}

/**
 * Adds the columns that store associations. They go last, and TypeORM keeps the first column of a name,
 * so one that the entity declares itself wins.
 */
export function addAssociationColumns(storage: ArgsStorage, arcs: ArcColumns): void {
  for (const declaration of linkDeclarations.all()) {
    if (declaration.kind !== 'association') continue;
    const columns =
      declaration.options.layout === 'arc'
        ? arcs.of(declaration)
        : pairProperties(declaration).map((propertyName) => ({ target: declaration.declaredOn, propertyName }));
    for (const column of columns) {
      storage.columns.push({ ...column, mode: 'regular', options: { type: PENDING_TYPE, nullable: true } });
    }
  }
  expandAssociationsIn(storage.indices);
  expandAssociationsIn(storage.uniques);
}

/** Lets `@Index` and `@Unique` name an association, as they may name a relation. */
function expandAssociationsIn(list: ArgsStorage['indices'] | ArgsStorage['uniques']): void {
  list.forEach((args, at) => {
    const names = args.columns;
    const declarations = linkDeclarations.inherited(args.target);
    if (!Array.isArray(names) || !declarations.some(({ property }) => names.includes(property))) return;
    // TypeORM calls this only for an entity of the data source, so a fault in another's classes stays silent.
    const columns = (): string[] =>
      names.flatMap((name) => {
        const declaration = declarations.find(({ property }) => property === name);
        if (!declaration) return [name];
        if (declaration.kind === 'association' && declaration.options.layout !== 'arc') {
          return pairProperties(declaration);
        }
        throw new DeclarationError(
          `@Index and @Unique cannot name ${declaration.declaredOn.name}.${name}, which has no type and id columns ` +
            `of its own. Name a type-id association, or the columns themselves.`,
        );
      });
    try {
      list[at] = { ...args, columns: columns() };
    } catch {
      list[at] = { ...args, columns };
    }
  });
}
