import type { EntityMetadata, SelectQueryBuilder } from 'typeorm';
import { memberTest } from '../entity/identity';
import { KeyCodec } from '../entity/key-codec';
import type { Member } from '../entity/member';
import type { Session } from '../load/session';
import { implies } from '../model/associations/conditions';
import { columnsOfEnd, junctionKeyOf } from '../model/associations/junction-keys';
import type { BranchOf, Hop, Reference, ThroughLink } from '../model/associations/link';
import { chunks, distinct, entryOf, groupBy } from '../model/collections';
import type { Model } from '../model/model';
import type { Row } from '../model/types';
import { storedMembers } from './collection-changes';
import { isAttached, PARENTS_PER_STATEMENT, type Part as AnyPart } from './membership-sql';
import { referenceTo } from './pointer';

type Part = AnyPart<ThroughLink>;

const indexedByBranch = new WeakMap<BranchOf<ThroughLink>, boolean>();

/** Whether an index of ours is sure to refuse a repeated link. A table that others made may lack the keys it declares. */
export function refusesRepeats(model: Model, { branch }: Part): boolean {
  return entryOf(indexedByBranch, branch, () => {
    const { near, far } = branch;
    const key = junctionKeyOf(model, branch);
    const enforced = [near, far].every(({ reference }) => reference.association?.enforced !== false);
    return key.ours && enforced && near.to.synchronize && (key.columns.length === 0 || near.where !== undefined);
  });
}

/** Each link once, though a call may name it twice, from both of its ends, or with and without conditions. */
export function distinctLinks(model: Model, parts: readonly Part[]): Part[] {
  const hopsByLink = new Map<string, Hop[]>();
  const endOf = (reference: Reference, row: Row) => {
    const key = new KeyCodec(model.dialect, reference.key).entityReader()(row);
    return JSON.stringify([
      reference.columns.map(({ databaseName }) => databaseName),
      reference.type?.values[0],
      key ?? null,
    ]);
  };
  const specificity = ({ branch }: Part) => branch.near.where?.length ?? 0;
  return parts
    .toSorted((one, other) => specificity(other) - specificity(one))
    .map((part) => {
      const { link, parent, branch } = part;
      const near = endOf(referenceTo(model, branch.near.references, link.entity, link.label), parent);
      const isNew = ({ row }: Member) => {
        const hops = entryOf(hopsByLink, [near, endOf(branch.far.reference, row)].sort().join(), () => []);
        return !hops.some((hop) => implies(hop, branch.near)) && hops.push(branch.near) > 0;
      };
      return { ...part, members: part.members.filter(isNew) };
    })
    .filter(({ members }) => members.length > 0);
}

/** Those of the links that the junction lacks. Most often that is all or none, which a count tells. */
export async function missingLinks(
  session: Session,
  junction: EntityMetadata,
  parts: readonly Part[],
): Promise<Part[]> {
  const missing: Part[] = [];
  for (const [link, all] of groupBy(parts, (part) => part.link)) {
    for (const some of chunks(all, PARENTS_PER_STATEMENT)) {
      const found = await countLinks(session, junction, some);
      if (found === 0) missing.push(...some);
      if (found === 0 || found === some.reduce((sum, { members }) => sum + members.length, 0)) continue;
      const storedByParent = await storedMembers(session, link, distinct(some.map(({ parent }) => parent)));
      for (const part of some) {
        const isStored = memberTest(session.model, storedByParent.get(part.parent) ?? []);
        missing.push({ ...part, members: part.members.filter((member) => !isStored(member)) });
      }
    }
  }
  return missing.filter(({ members }) => members.length > 0);
}

export function selectFrom({ runner }: Session, { target, tableName }: EntityMetadata): SelectQueryBuilder<Row> {
  return runner.manager
    .createQueryBuilder()
    .from<Row>(target, tableName)
    .setOption('disable-global-order')
    .cache(false);
}

/** Counts a link once, however many rows store it, and under whichever alias. */
async function countLinks(session: Session, junction: EntityMetadata, parts: readonly Part[]): Promise<number> {
  const query = selectFrom(session, junction).select([]).distinct();
  const [{ branch }] = parts as [Part];
  const spellings = (reference: Reference) =>
    reference.association?.targets.some(({ type }) => (type?.values.length ?? 1) > 1);
  // Leaving out a type column can only count too few, and then the members are read.
  const columns = [branch.near.reference, branch.far.reference].flatMap((end) =>
    spellings(end) ? end.columns : columnsOfEnd(end),
  );
  distinct(columns).forEach(({ databaseName }, at) =>
    query.addSelect(`${query.escape(query.alias)}.${query.escape(databaseName)}`, `end_${at}`),
  );
  query.where(isAttached(query, parts));
  const found = await session.runner.manager
    .createQueryBuilder()
    .select('COUNT(*)', 'links')
    .from(`(${query.getQuery()})`, 'found')
    .setParameters(query.getParameters())
    .cache(false)
    .getRawOne<Row>();
  return Number(found?.links);
}
