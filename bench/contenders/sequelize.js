const { DataTypes, Sequelize } = require('sequelize');
const { TABLES } = require('../support/feed');

/** As Sequelize's guide has it: one unconstrained association for each type, and a choice among them afterwards. */
module.exports = function sequelizeContender({ url, defer }, tables = TABLES) {
  const sequelize = new Sequelize(url, { logging: false, define: { timestamps: false, freezeTableName: true } });
  defer(() => sequelize.close());
  const { DATE, INTEGER, STRING, TEXT } = DataTypes;
  const Comment = sequelize.define('comment', { body: TEXT, createdAt: DATE, entityType: STRING, entityId: INTEGER });
  const key = { foreignKey: 'entityId', constraints: false };
  const targets = Object.entries(tables).map(([entityType, table]) => {
    const Target = sequelize.define(table, { title: STRING, body: TEXT, views: INTEGER, createdAt: DATE });
    Target.hasMany(Comment, { ...key, scope: { entityType } });
    Comment.belongsTo(Target, key);
    return Target;
  });
  return {
    name: 'Sequelize 6',
    slow: true,
    async comments(limit) {
      const comments = await Comment.findAll({ include: targets, order: ['id'], limit });
      for (const comment of comments) comment.entity = comment[tables[comment.entityType]];
      return comments;
    },
    posts: (limit) => targets[0].findAll({ include: Comment, order: ['id'], limit }),
  };
};
