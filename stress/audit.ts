import type { Query } from './server';

// Written against the tables by hand. Nothing here uses the package, or its guard columns.

const KINDS = { film: 'title', actor: 'name', review: 'headline' };
const kinds = Object.keys(KINDS);

const union = (selects: readonly string[]) => selects.join(' UNION ALL ');
const pointsAt = (name: string, kind: string) => `"${name}Type" = '${kind}' AND "${name}Id" = t.id`;
const pair = (name: string) => `concat_ws(' ', "${name}Type", "${name}Id")`;

function orphans(table: string, name: string): string {
  const absent = kinds.map((kind) => `NOT EXISTS (SELECT 1 FROM ${kind} t WHERE ${pointsAt(name, kind)})`);
  return `SELECT id FROM ${table} WHERE ${pair(name)} <> '' AND ${absent.join(' AND ')}`;
}

const FAULTS = {
  orphans: union([
    orphans('comment', 'commentable'),
    orphans('image', 'imageable'),
    orphans('note', 'subject'),
    orphans('tagging', 'taggable'),
    `SELECT id FROM "like" WHERE NOT EXISTS (SELECT 1 FROM likeable WHERE id = "likeableId")`,
    `SELECT id FROM review WHERE NOT EXISTS (SELECT 1 FROM film WHERE id = "filmId")`,
  ]),
  'half entities': union(
    ['film', 'review'].flatMap((kind) => [
      `SELECT id FROM likeable l WHERE kind = '${kind}' AND NOT EXISTS (SELECT 1 FROM ${kind} t WHERE t.id = l.id)`,
      `SELECT id FROM ${kind} t WHERE NOT EXISTS (SELECT 1 FROM likeable l WHERE t.id = l.id AND kind = '${kind}')`,
    ]),
  ),
  'wrong counters': union(
    kinds.map(
      (kind) => `SELECT '${kind}' AS kind, t.id FROM ${kind} t LEFT JOIN comment c ON ${pointsAt('commentable', kind)}
        GROUP BY t.id, "commentCount" HAVING count(c.id) <> "commentCount"`,
    ),
  ),
  'targets with images and not one cover': `SELECT "imageableType", "imageableId" FROM image
    GROUP BY 1, 2 HAVING sum(CASE WHEN "isCover" THEN 1 ELSE 0 END) <> 1`,
  'repeated tags': `SELECT "tagId", "taggableType", "taggableId" FROM tagging GROUP BY 1, 2, 3 HAVING count(*) > 1`,
};

/** A description of each faulty row, by kind of fault. */
export async function findFaults(
  query: Query,
  queries: Record<string, string> = FAULTS,
): Promise<Record<string, string[]>> {
  const faults: Record<string, string[]> = {};
  for (const [name, sql] of Object.entries(queries))
    faults[name] = (await query(sql)).map((row) => JSON.stringify(row));
  return faults;
}

/** Every row as the ledger words it. A note is there twice: for itself, and for its subject while it has one. */
export function storedRows(query: Query): Promise<{ key: string; value: string }[]> {
  return query(
    union([
      `SELECT title AS "key", 'film' AS "value" FROM film`,
      `SELECT name, 'actor' FROM actor`,
      `SELECT headline, concat('review ', "filmId") FROM review`,
      `SELECT body, ${pair('commentable')} FROM comment WHERE body NOT LIKE 'first on %'`,
      ...Object.entries(KINDS).map(
        ([kind, key]) =>
          `SELECT body, ${key} FROM comment JOIN ${kind} t ON ${pointsAt('commentable', kind)} WHERE body LIKE 'first on %'`,
      ),
      `SELECT file, ${pair('imageable')} FROM image`,
      `SELECT "text", 'note' FROM note`,
      `SELECT concat('subject of ', "text"), ${pair('subject')} FROM note WHERE ${pair('subject')} <> ''`,
      `SELECT username, concat('likes ', "likeableId") FROM "like"`,
      `SELECT concat_ws(' ', 'tag', "tagId", 'on', ${pair('taggable')}), ${pair('taggable')} FROM tagging`,
    ]),
  );
}
