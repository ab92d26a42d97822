const { entity } = require('./entities');
const { polytype, typeorm } = require('./project');

const TARGET_ROWS = 1000;

/** Tables with a prefix of their own: targets t0, t1 and so on, of which the first `count` are declared. */
async function openSchema({ open, pool }, entityPrefix, count, options, tables = count) {
  const { Column, Entity, PrimaryGeneratedColumn } = typeorm;
  const targets = Array.from({ length: tables }, (_, at) =>
    entity(`t${at}`, Entity(`t${at}`), { id: PrimaryGeneratedColumn() }),
  );
  const Comment = entity('Comment', Entity(), {
    id: PrimaryGeneratedColumn(),
    body: Column('text'),
    on: polytype.Polymorphic(() => targets.slice(0, count), {
      nullable: false,
      onDelete: 'CASCADE',
      ...options,
    }),
  });
  const dataSource = await open(polytype.PolytypeDataSource, [...targets, Comment], { entityPrefix });
  const comments = `${entityPrefix}comment`;
  return {
    dataSource,
    comments,
    async create() {
      await dataSource.synchronize();
      for (const { name } of targets)
        await pool.query(`INSERT INTO ${entityPrefix}${name} SELECT generate_series(1, ${TARGET_ROWS})`);
      await pool.query('ANALYZE');
    },
    fill: (rows) =>
      pool.query(
        `INSERT INTO ${comments} (body, "onType", "onId")
         SELECT 'comment ' || n, 't' || n % ${count}, n / ${count} % ${TARGET_ROWS} + 1 FROM generate_series(1, ${rows}) n`,
      ),
  };
}

module.exports = { openSchema, TARGET_ROWS };
