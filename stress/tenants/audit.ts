import type { Query } from '../server';

// Written against the tables. Nothing here uses the package, or its guard columns.

const TYPES = ['work', 'actor'];

const union = (selects: readonly string[]) => selects.join(' UNION ALL ');
const pointsAt = (name: string, type: string) =>
  `o."tenantId" = t."tenantId" AND o."${name}Type" = '${type}' AND o."${name}Id" = t.id`;
const pointer = (name: string) => `concat_ws(' ', "tenantId", "${name}Type", "${name}Id")`;
const SAME_KEY = 't."tenantId" = w."tenantId" AND t.id = w.id';

const orphans = (table: string, name: string) =>
  TYPES.map(
    (type) => `SELECT "tenantId", id FROM ${table} o
      WHERE "${name}Type" = '${type}' AND NOT EXISTS (SELECT 1 FROM ${type} t WHERE ${pointsAt(name, type)})`,
  );

export const FAULTS = {
  orphans: union([...orphans('comment', 'commentable'), ...orphans('tagging', 'taggable')]),
  'half entities': union(
    ['film', 'review'].flatMap((kind) => [
      `SELECT "tenantId", id FROM work w WHERE kind = '${kind}' AND NOT EXISTS (SELECT 1 FROM ${kind} t WHERE ${SAME_KEY})`,
      `SELECT "tenantId", id FROM ${kind} t WHERE NOT EXISTS (SELECT 1 FROM work w WHERE ${SAME_KEY} AND w.kind = '${kind}')`,
    ]),
  ),
  'wrong counters': union(
    TYPES.map(
      (type) => `SELECT '${type}' AS type, t."tenantId", t.id FROM ${type} t
        LEFT JOIN comment o ON ${pointsAt('commentable', type)}
        GROUP BY t."tenantId", t.id, "commentCount" HAVING count(o.id) <> "commentCount"`,
    ),
  ),
  'repeated tags': `SELECT "tenantId", "tagId", "taggableType", "taggableId" FROM tagging
    GROUP BY 1, 2, 3, 4 HAVING count(*) > 1`,
};

export function storedRows(query: Query): Promise<{ key: string; value: string }[]> {
  return query(
    union([
      `SELECT name AS "key", concat_ws(' ', "tenantId", kind, id) AS "value" FROM work`,
      `SELECT name, concat_ws(' ', "tenantId", 'actor', id) FROM actor`,
      `SELECT body, ${pointer('commentable')} FROM comment`,
      `SELECT concat_ws(' ', 'tag', "tagId", 'on', ${pointer('taggable')}), ${pointer('taggable')} FROM tagging`,
    ]),
  );
}
