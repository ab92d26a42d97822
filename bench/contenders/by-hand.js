// One statement for each type, stitched through maps: with pg, which is the floor, and with plain TypeORM.
const { commentColumns, entity, targetColumns } = require('../support/entities');
const { TABLES, TYPES } = require('../support/feed');
const { typeorm } = require('../support/project');

function byHand(name, read, parallel = false) {
  return {
    name,
    async comments(count) {
      const comments = await read.comments(count);
      const idsByType = new Map();
      for (const { entityType, entityId } of comments) {
        if (!idsByType.has(entityType)) idsByType.set(entityType, new Set());
        idsByType.get(entityType).add(entityId);
      }
      const targetsByIdByType = new Map();
      const keep = (type, targets) => {
        const targetsById = new Map();
        for (const target of targets) targetsById.set(target.id, target);
        targetsByIdByType.set(type, targetsById);
      };
      if (parallel)
        await Promise.all([...idsByType].map(async ([type, ids]) => keep(type, await read.targets(type, [...ids]))));
      else for (const [type, ids] of idsByType) keep(type, await read.targets(type, [...ids]));
      for (const comment of comments) comment.entity = targetsByIdByType.get(comment.entityType).get(comment.entityId);
      return comments;
    },
    async posts(count) {
      const posts = await read.posts(count);
      const postsById = new Map();
      for (const post of posts) postsById.set(post.id, Object.assign(post, { comments: [] }));
      for (const comment of await read.commentsOn([...postsById.keys()]))
        postsById.get(comment.entityId).comments.push(comment);
      return posts;
    },
  };
}

function pgReads(pool, tables) {
  const rows = async (sql, parameters) => (await pool.query(sql, parameters)).rows;
  const comments = 'SELECT id, body, "createdAt", "entityType", "entityId" FROM comment';
  return {
    comments: (count) => rows(`${comments} ORDER BY id LIMIT ${count}`),
    targets: (type, ids) => rows(`SELECT * FROM ${tables[type]} WHERE id = ANY($1)`, [ids]),
    posts: (count) => rows(`SELECT * FROM post ORDER BY id LIMIT ${count}`),
    commentsOn: (ids) => rows(`${comments} WHERE "entityType" = 'Post' AND "entityId" = ANY($1)`, [ids]),
  };
}

const floor = ({ pool }, tables = TABLES) => byHand('hand-written pg', pgReads(pool, tables));

/** It takes a connection of the pool for each type, so it cannot run in a transaction. */
const inParallel = ({ pool }, tables = TABLES) => byHand('hand-written pg, in parallel', pgReads(pool, tables), true);

/** One statement, and so one round trip. It looks each target up by its key, where a LEFT JOIN of ten types scans them. */
function joined({ pool }, tables = TABLES) {
  const branches = Object.entries(tables).map(
    ([type, table]) =>
      `SELECT id, title, body, views, "createdAt" FROM ${table} WHERE c."entityType" = '${type}' AND id = c."entityId"`,
  );
  const columns = 'id, body, "createdAt", "entityType", "entityId"';
  return {
    name: 'hand-written pg, one join',
    async comments(count) {
      const text = `SELECT c.*, t.* FROM (SELECT ${columns} FROM comment ORDER BY id LIMIT ${count}) c
        LEFT JOIN LATERAL (${branches.join(' UNION ALL ')}) t ON true ORDER BY c.id`;
      const { rows } = await pool.query({ text, rowMode: 'array' });
      return rows.map((row) => {
        const entity = { id: row[5], title: row[6], body: row[7], views: row[8], createdAt: row[9] };
        return { id: row[0], body: row[1], createdAt: row[2], entityType: row[3], entityId: row[4], entity };
      });
    },
  };
}

async function plainTypeorm({ open }) {
  const { Any, DataSource, Entity } = typeorm;
  const targets = Object.fromEntries(TYPES.map((type) => [type, entity(type, Entity(), targetColumns())]));
  const Comment = entity('Comment', Entity(), commentColumns());
  const { manager } = await open(DataSource, [...Object.values(targets), Comment]);
  return byHand('hand-written TypeORM', {
    comments: (take) => manager.find(Comment, { order: { id: 'ASC' }, take }),
    targets: (type, ids) => manager.findBy(targets[type], { id: Any(ids) }),
    posts: (take) => manager.find(targets.Post, { order: { id: 'ASC' }, take }),
    commentsOn: (ids) => manager.findBy(Comment, { entityType: 'Post', entityId: Any(ids) }),
  });
}

module.exports = { floor, inParallel, joined, plainTypeorm };
