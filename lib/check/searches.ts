import { strandedLinks } from '../migrate/subtypes/former-junctions';
import { groupBy } from '../model/collections';
import type { Model } from '../model/model';
import { levelWithValue, valuesOf } from '../model/subtypes/level';
import { variantOf, type Column, type TypeValue } from '../model/types';
import { type Invariant, rowInvariants, targetExists } from '../schema/associations/invariants';
import { declaredLinkKeys } from '../schema/associations/repeated-links';
import { type StoredAssociation, storedAssociations } from '../schema/associations/stored-association';
import { uniqueLinks } from '../schema/associations/unique-links';
import type { SchemaObject } from '../schema/objects';
import { ruleInvariant } from '../schema/rules/rule-objects';
import { allOf, SchemaSql } from '../schema/schema-sql';
import { presenceInvariants } from '../schema/subtypes/presence-invariants';
import { subtypeObjects } from '../schema/subtypes/subtype-objects';
import { counterSearches, touchSearches } from './kept-searches';

/** A query for the rows that break one rule. */
export interface Search extends Invariant {
  /** Where the rows hold a type value that is none of these. */
  readonly types?: { readonly column: Column; readonly known: readonly TypeValue[] };
  /** The hidden columns or former tables that it reads. Where the database lacks them, there is nothing to report. */
  readonly needs?: readonly string[];
}

/** One for each thing that should hold, whether or not the database is to enforce it. */
export function searchesOf(model: Model): Search[] {
  const associations = storedAssociations(model);
  const searches = [
    ...associations.flatMap((stored) => associationSearches(model, stored)),
    ...uniqueLinks(model).flatMap(searchOf),
    ...declaredLinkKeys(model),
    ...counterSearches(model, associations),
    ...touchSearches(model, associations),
    ...subtypeSearches(model),
    ...model.hierarchies.levels.flatMap((level) => presenceInvariants(model, level)),
    ...strandedLinks(model),
    ...model.rules.map((rule) => ruleInvariant(model, rule)),
  ];
  // Both ends of a link declare its uniqueness, and single-table children repeat the rules of their parent.
  return [...groupBy(searches, ({ violations }) => violations).values()].map(([first]) => first as Search);
}

function searchOf({ origin, violations }: SchemaObject): Search[] {
  return violations === undefined ? [] : [{ origin, violations }];
}

function associationSearches(model: Model, stored: StoredAssociation): Search[] {
  const { association, targets } = stored;
  const { pair, columns, owner } = association;
  const sql = new SchemaSql(model);
  // A column that is declared NOT NULL may still hold nulls in a table that someone else made.
  const nullable = (column: Column): Column => variantOf(column, { isNullable: true });
  const mandatory = columns.some(({ isNullable }) => !isNullable);
  const invariants = rowInvariants(model, {
    ...stored,
    association: {
      ...association,
      columns: columns.map(nullable),
      shared: association.shared.map(nullable),
      pair: pair && { type: nullable(pair.type), id: nullable(pair.id) },
    },
    sharers: mandatory ? [{ ...association, nullable: false }] : stored.sharers,
  });
  const rowSearches = invariants.map(({ origin, violations, expression }): Search => {
    if (pair && origin.rule === 'unknown-type') {
      const known = targets.flatMap(({ type }) => type?.values ?? []);
      return { origin, violations, types: { column: pair.type, known } };
    }
    if (origin.rule !== 'required') return { origin, violations };
    // Half a pair is reported as that, and not as an empty one too.
    const empty = allOf(`NOT (${expression})`, sql.noneSet(columns, 'o'));
    return { origin, violations: sql.keysWhere(owner, 'o', empty) };
  });
  return [...rowSearches, ...targets.map((target) => targetExists(model, stored, target))];
}

function subtypeSearches(model: Model): Search[] {
  const { hierarchies } = model;
  const sql = new SchemaSql(model);
  const levels = hierarchies.levels.map((level) => (level.enforced ? level : { ...level, enforced: true }));
  const searches = subtypeObjects({ ...model, hierarchies: { ...hierarchies, levels } }).flatMap(searchOf);
  return searches.flatMap((search) => {
    const { entity, rule } = search.origin;
    const level = hierarchies.levelOf(entity);
    const column = level?.discriminator;
    if (rule !== 'unknown-subtype' || !column) return [search];
    const origin = { ...search.origin, rule: 'required', message: `The ${column.propertyPath} is required.` };
    const violations = sql.keysWhere(entity, 't', sql.noneSet([column], 't'));
    const unknown = { ...search, types: { column, known: valuesOf(level) } };
    return levelWithValue(level, null) ? [unknown] : [unknown, { origin, violations }];
  });
}
