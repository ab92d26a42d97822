import type { EntityMetadata } from 'typeorm';
import { DeclarationError } from '../../errors';
import type { Catalog } from '../catalog';
import { markCounterColumn, markTouchColumn } from '../column-types';
import { declaredColumn, type Site } from '../site';
import { type Column, isPlainObject, type TypeValue } from '../types';
import { show, suggestion } from '../wording';
import type { AssociationDeclaration } from './declarations';

type Option = 'counter' | 'touch';

/**
 * Checks the form of `counter` and `touch`.
 *
 * @param known The type values that they may name.
 */
export function checkMaintained({ declaration, label }: Site<AssociationDeclaration>, known: readonly string[]): void {
  const { options } = declaration;
  for (const option of ['counter', 'touch'] as const) {
    const given: unknown = options[option];
    if (given === undefined) continue;
    if (options.createForeignKeyConstraints === false) {
      throw new DeclarationError(
        `${label} has "${option}", which the database keeps. Remove createForeignKeyConstraints: false, or "${option}".`,
      );
    }
    if (typeof given === 'string') continue;
    if (!isPlainObject(given) || Object.values(given).some((path) => path !== undefined && typeof path !== 'string')) {
      throw new DeclarationError(
        `${label} needs the name of a column as its "${option}", or one for each type value that has it:\n` +
          `  ${option}: { ${keyOf(known[0] ?? 'post')}: '${option === 'counter' ? 'commentCount' : 'commentedAt'}' }`,
      );
    }
    const stray = Object.keys(given).find((value) => !known.includes(value));
    if (stray === undefined) continue;
    const main = options.aliases && Object.hasOwn(options.aliases, stray) ? options.aliases[stray] : undefined;
    throw new DeclarationError(
      main === undefined
        ? `The ${option} of ${label} names ${show(stray)}, which is none of its type values.${suggestion(stray, known)}`
        : `The ${option} of ${label} names the alias ${show(stray)}. Name ${show(main)}, which covers its aliases.`,
    );
  }
}

/** The column of one target that the option names, if it names one. It becomes the database's to write. */
export function maintainedColumn(
  { declaration: { options }, label }: Site<AssociationDeclaration>,
  { entity, typeValue }: { readonly entity: EntityMetadata; readonly typeValue: TypeValue },
  option: Option,
  catalog: Catalog,
): Column | undefined {
  const given = options[option];
  const path =
    typeof given === 'object' ? Object.entries(given).find(([key]) => key === String(typeValue))?.[1] : given;
  if (path === undefined) return undefined;
  const mark = option === 'counter' ? markCounterColumn : markTouchColumn;
  const otherwise =
    typeof given === 'string' ? `\nIf only some targets have it, write ${option}: { <type value>: '${path}' }.` : '';
  const column = declaredColumn(entity, path, `The ${option} of ${label}`, otherwise);
  // Subtypes and their supertype each have metadata of their own for the one stored column.
  for (const kind of catalog.kindsOf(catalog.rootOf(entity))) {
    const same = catalog.overlaps(kind, entity) ? kind.findColumnWithPropertyPath(path) : undefined;
    if (same) mark(same, label);
  }
  return column;
}

function keyOf(typeValue: string): string {
  return /^\w+$/.test(typeValue) ? typeValue : show(typeValue);
}
