const { TABLES } = require('../support/feed');

module.exports = async function mikroOrm({ url, defer }, tables = TABLES) {
  const types = Object.keys(tables);
  const { EntitySchema, MikroORM } = await import('@mikro-orm/postgresql');
  const id = { type: 'integer', primary: true };
  const createdAt = { type: 'datetime', fieldName: 'createdAt' };
  const targets = types.map(
    (name) =>
      new EntitySchema({
        name,
        tableName: tables[name],
        properties: {
          id,
          title: { type: 'string' },
          body: { type: 'text' },
          views: { type: 'integer' },
          createdAt,
          comments: { kind: '1:m', entity: () => Comment, mappedBy: 'entity' },
        },
      }),
  );
  const Comment = new EntitySchema({
    name: 'Comment',
    tableName: 'comment',
    properties: {
      id,
      body: { type: 'text' },
      createdAt,
      entity: {
        kind: 'm:1',
        entity: () => targets,
        fieldNames: ['entityType', 'entityId'],
        discriminatorMap: Object.fromEntries(types.map((name) => [name, name])),
      },
    },
  });
  const orm = await MikroORM.init({ clientUrl: url, entities: [...targets, Comment] });
  defer(() => orm.close());
  const finder = (target, relation) => (limit) =>
    orm.em.fork().find(target, {}, { populate: [relation], orderBy: { id: 'asc' }, limit });
  return { name: 'MikroORM 7', slow: true, comments: finder(Comment, 'entity'), posts: finder(targets[0], 'comments') };
};
