const { entity } = require('../support/entities');
const { polytype, typeorm } = require('../support/project');

/** Comments on posts and photos, with the index by which a program without foreign keys finds them. */
function entities(options) {
  const { Column, Entity, Index, PrimaryGeneratedColumn } = typeorm;
  const [post, photo] = ['Post', 'Photo'].map((name) => entity(name, Entity(), { id: PrimaryGeneratedColumn() }));
  const Comment = entity('Comment', [Entity(), Index('comment_subject', ['subjectType', 'subjectId'])], {
    id: PrimaryGeneratedColumn(),
    body: Column('text'),
    subject: polytype.Polymorphic(() => ({ post, photo }), { nullable: false, ...options }),
  });
  return [post, photo, Comment];
}

const STAGES = {
  unenforced: { createForeignKeyConstraints: false },
  generated: { onDelete: 'CASCADE' },
  trigger: { onDelete: 'CASCADE', guards: 'trigger' },
};

module.exports = {
  entitiesOf: (stage) => entities(STAGES[stage]),
  /** What the command line loads. */
  dataSource: new polytype.PolytypeDataSource({
    type: 'postgres',
    url: process.env.DATABASE_URL,
    entities: entities(STAGES.trigger),
    migrationsTransactionMode: 'each',
  }),
};
