// The data of the load benchmarks, and what each workload must give.
const assert = require('node:assert/strict');

const TABLES = { Post: 'post', Photo: 'photo', Video: 'video' };
const TYPES = Object.keys(TABLES);
const TARGETS = 2000;
const COMMENTS = 30_000;

/** The table of each type: the usual three, and further ones like them. */
function tablesOf(count) {
  const further = Array.from({ length: count - TYPES.length }, (_, at) => [`Other${at}`, `other${at}`]);
  return { ...TABLES, ...Object.fromEntries(further) };
}

/** Of three types, comment n is on target ceil(n / 3) of type n mod 3, wrapping around, so the ids of the tables collide. */
async function seedFeed(pool, targets = TARGETS, tables = TABLES) {
  const types = Object.keys(tables);
  for (const [type, table] of Object.entries(tables)) {
    await pool.query(
      `INSERT INTO ${table} (title, body, views, "createdAt")
       SELECT '${type} ' || n, repeat('text ', 12), n, timestamptz '2026-01-01' + n * interval '1 minute'
       FROM generate_series(1, ${targets}) n`,
    );
  }
  await pool.query(
    `INSERT INTO comment (body, "createdAt", "entityType", "entityId")
     SELECT 'comment ' || n, timestamptz '2026-01-01' + n * interval '1 second', ($1::text[])[n % ${types.length} + 1], (n - 1) / ${types.length} % ${targets} + 1
     FROM generate_series(1, ${COMMENTS}) n`,
    [types],
  );
  // For the contenders that query by the two columns. Ours uses the indexes of its guard columns.
  await pool.query('CREATE INDEX ON comment ("entityType", "entityId")');
  await pool.query('VACUUM ANALYZE');
}

const titleFor = (n, targets = TARGETS, types = TYPES) =>
  `${types[n % types.length]} ${(Math.floor((n - 1) / types.length) % targets) + 1}`;

function checkComments(comments, count, targets, tables = TABLES) {
  const types = Object.keys(tables);
  assert.equal(comments.length, count);
  comments.forEach((comment, at) => {
    assert.equal(comment.body, `comment ${at + 1}`);
    assert.equal(comment.entity.title, titleFor(at + 1, targets, types));
    assert.ok(comment.entity.createdAt instanceof Date);
  });
}

function checkPosts(posts, count) {
  assert.equal(posts.length, count);
  posts.forEach((post, at) => {
    const titles = Array.from(post.comments, ({ id }) => titleFor(id));
    assert.deepEqual(titles, Array(COMMENTS / 3 / TARGETS).fill(`Post ${at + 1}`));
  });
}

module.exports = { checkComments, checkPosts, seedFeed, TABLES, tablesOf, TYPES };
