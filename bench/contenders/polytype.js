const { entity, targetColumns } = require('../support/entities');
const { TABLES } = require('../support/feed');
const { polytype, typeorm } = require('../support/project');

module.exports = async function ours({ open }, options, tables = TABLES) {
  const { Column, Entity, PrimaryGeneratedColumn } = typeorm;
  const { Polymorphic, PolymorphicMany, PolytypeDataSource } = polytype;
  const targets = Object.keys(tables).map((type) =>
    entity(type, Entity(), { ...targetColumns(), comments: PolymorphicMany(() => Comment, 'entity') }),
  );
  const Comment = entity('Comment', Entity(), {
    id: PrimaryGeneratedColumn(),
    body: Column('text'),
    createdAt: Column('timestamptz'),
    entity: Polymorphic(() => targets, { nullable: false }),
  });
  const { manager } = await open(PolytypeDataSource, [...targets, Comment], options);
  return {
    name: 'typeorm-polytype',
    manager,
    Comment,
    targets,
    comments: (take) => manager.find(Comment, { relations: { entity: true }, order: { id: 'ASC' }, take }),
    posts: (take) => manager.find(targets[0], { relations: { comments: true }, order: { id: 'ASC' }, take }),
  };
};
