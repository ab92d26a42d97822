import type { EntityMetadata } from 'typeorm';
import type { InspectedObject } from '../migrate/inspect';
import { distinct } from '../model/collections';
import type { Model } from '../model/model';
import { storedName } from '../model/subtypes/key-columns';
import { show } from '../model/wording';
import type { Origin } from '../schema/objects';
import { inWords } from '../schema/rules/origins';
import { tableEntities, tableOf } from '../schema/tables';
import type { AbsenceFinding, ObjectFinding } from './report';
import type { Search } from './searches';
import type { Snapshot } from './snapshot';
import { pathOf, subjectOf } from './subject';

/** What the database lacks of the entities whose tables the searches read. */
export async function findAbsences(
  model: Model,
  snapshot: Snapshot,
  searches: readonly Search[],
): Promise<AbsenceFinding[]> {
  const isRead = (entity: EntityMetadata): boolean => {
    const table = model.dialect.ddl.table(tableOf(entity));
    return searches.some(({ violations }) => violations.includes(` ${table} `));
  };
  const findings: AbsenceFinding[] = [];
  for (const entity of tableEntities(model).filter(isRead)) {
    findings.push(...absencesOf(model, entity, await snapshot.columnsOf(tableOf(entity))));
  }
  return findings;
}

function absencesOf(model: Model, entity: EntityMetadata, present: readonly string[]): AbsenceFinding[] {
  const table = pathOf(tableOf(entity));
  if (present.length === 0) {
    const message = `The table ${show(table)} is missing.`;
    return [{ kind: 'missing-table', ...subjectOf({ entity, properties: [], message }), table }];
  }
  const fold = (name: string): string => (model.dialect.can.caseSensitiveColumns ? name : name.toLowerCase());
  const names = new Set(present.map(fold));
  const columns = distinct([...entity.primaryColumns, ...(model.hierarchies.levelOf(entity) ?? entity).columns]);
  return columns
    .map((column) => [storedName(column), column] as const)
    .filter(([column, { isVirtualProperty }]) => !isVirtualProperty && !names.has(fold(column)))
    .map(([column, { propertyPath }]) => {
      const message = `The column ${show(column)} of ${show(table)} is missing.`;
      return { kind: 'missing-column', ...subjectOf({ entity, properties: [propertyPath], message }), table, column };
    });
}

const STATES = { missing: 'is missing', changed: 'has changed', disabled: 'is disabled', invalid: 'is not valid' };

/** Our objects that are not as wanted. Those of a missing table are left out: the table is reported. */
export function findObjects(
  model: Model,
  objects: readonly InspectedObject[],
  absences: readonly AbsenceFinding[],
): ObjectFinding[] {
  const missingTables = new Set(absences.flatMap(({ kind, table }) => (kind === 'missing-table' ? [table] : [])));
  return objects.flatMap(({ object: { name, definition, origin }, state }): ObjectFinding[] => {
    const table = pathOf(definition.table);
    if (state === 'sound' || missingTables.has(table) || (state === 'missing' && isOptional(model, origin))) return [];
    const message = `The ${inWords(definition.kind)} ${show(name)} of ${show(table)} ${STATES[state]}.`;
    return [{ kind: 'object', ...subjectOf({ ...origin, message }), state, type: definition.kind, name, table }];
  });
}

/** An association without constraints works with no DDL at all. Only what keeps a column of its targets is needed. */
function isOptional({ links }: Model, { entity, properties, rule }: Origin): boolean {
  if (!['index', 'one-owner', 'repeated-link'].includes(rule)) return false;
  return links.associationsOf(entity).some(({ path, enforced }) => !enforced && properties.includes(path));
}
