import { classChain } from '../registry';
import type { ArgsStorage, Class } from '../types';
import { checkDeclarations } from './check-declarations';
import { discriminatorProperty, isInHierarchy, subtypeDeclarations, supertypeOptionsOf } from './declarations';
import { PRESENCE } from './presence';

/** Adjusts a data source's own copy of the decorator arguments before TypeORM builds metadata from it. */
export function prepareSubtypes(storage: ArgsStorage, classes: readonly unknown[]): void {
  const related = (classes as Class[]).filter((target) => classChain(target).some(isInHierarchy));
  const candidates = related.filter((target) => isInHierarchy(target) || storage.filterTables(target).length > 0);
  for (const target of candidates) checkDeclarations(target, storage, classes);
  for (const root of candidates) {
    const options = supertypeOptionsOf(root);
    if (subtypeDeclarations.own(root).length > 0 || options.overlapping) continue;
    const subtypes = candidates.filter((target) => target.prototype instanceof root);
    const values = [options, ...subtypes.flatMap((target) => subtypeDeclarations.own(target))].map(
      ({ value }) => value,
    );
    const type = values.some((value) => typeof value === 'number') ? Number : String;
    // It goes last, and TypeORM keeps the first column of a name, so one that the entity declares itself wins.
    storage.columns.push({
      target: root,
      propertyName: discriminatorProperty(root) ?? PRESENCE,
      mode: 'virtual',
      options: { type },
    });
  }
}
