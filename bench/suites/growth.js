// How writes grow from 1,000 to 10,000 rows, beside the same work on ordinary entities.
const assert = require('node:assert/strict');
const { entity } = require('../support/entities');
const { median, table, timed } = require('../support/measure');
const { polytype, typeorm } = require('../support/project');

const SIZES = [1000, 10_000];
const ROUNDS = 9;
/** No further round starts after this long: one of TypeORM's own can take half a minute. */
const PATIENCE_MS = 8000;
const KINDS = ['car', 'truck', 'bike'];

module.exports = async function growth(database) {
  const sides = [await ours(database), await ordinary(database)];
  const rows = [];
  for (const [title, work] of Object.entries(WORK)) {
    for (const side of sides) {
      const times = SIZES.map(() => []);
      await (await work(side, SIZES[0])).run();
      const end = performance.now() + PATIENCE_MS;
      for (let round = 0; round < ROUNDS && performance.now() < end; round++) {
        for (const [at, size] of SIZES.entries()) {
          const { run, check } = await work(side, size);
          times[at].push(await timed(run));
          await check();
        }
      }
      const [small, large] = times.map(median);
      rows.push({
        '': `${title}: ${side.name}`,
        '1,000 rows, ms': small.toFixed(1),
        '10,000 rows, ms': large.toFixed(1),
        rounds: times[0].length,
        growth: (large / small).toFixed(1),
      });
    }
  }
  table('Ten times the rows in one write', rows);
};

const WORK = {
  async 'Saving an unchanged parent with its collection'({ manager, Parent, Child, fillCollection }, size) {
    await fillCollection(size);
    const parent = await manager.findOne(Parent, { where: { id: 1 }, relations: { children: true } });
    assert.equal(parent.children.length, size);
    return { run: () => manager.save(parent), check: async () => assert.equal(await manager.count(Child), size) };
  },
  async 'Removing loaded rows'({ manager, Root, fillRows }, size) {
    await fillRows(size);
    const rows = await manager.find(Root);
    assert.equal(rows.length, size);
    return { run: () => manager.remove(rows), check: async () => assert.equal(await manager.count(Root), 0) };
  },
};

const keyed = () => ({ id: typeorm.PrimaryGeneratedColumn(), title: typeorm.Column('varchar') });
const sized = () => ({ size: typeorm.Column('int') });
const series = (size) => `FROM generate_series(1, ${size}) n`;

async function ours({ pool, open }) {
  const { Entity } = typeorm;
  const { Polymorphic, PolymorphicMany, PolytypeDataSource, SubtypeOf, Supertype } = polytype;
  const targets = ['Post', 'Photo'].map((name) =>
    entity(name, Entity(), { ...keyed(), children: PolymorphicMany(() => Child, 'parent', { cascade: true }) }),
  );
  const Child = entity('Comment', Entity(), { ...keyed(), parent: Polymorphic(() => targets) });
  const Root = entity('Vehicle', [Supertype({ discriminator: 'kind', abstract: true }), Entity()], keyed());
  const subtypes = KINDS.map((kind) => entity(kind, [SubtypeOf(() => Root, kind), Entity()], sized(), Root));
  const { manager } = await open(PolytypeDataSource, [...targets, Child, Root, ...subtypes], { synchronize: true });
  const fillKinds = KINDS.map(
    (kind) => `INSERT INTO ${kind} (id, size) SELECT id, id FROM vehicle WHERE kind = '${kind}'`,
  );
  return {
    ...{ name: 'typeorm-polytype', manager, Parent: targets[0], Child, Root },
    fillCollection: (size) =>
      pool.query(`TRUNCATE post, photo, comment; INSERT INTO post VALUES (1, 'post'); INSERT INTO photo VALUES (1, 'photo');
        INSERT INTO comment (title, "parentType", "parentId") SELECT n, 'Post', 1 ${series(size)}; ANALYZE`),
    fillRows: (size) =>
      pool.query(`TRUNCATE vehicle CASCADE;
        INSERT INTO vehicle (title, kind) SELECT n, ('{${KINDS}}'::text[])[n % 3 + 1] ${series(size)};
        ${fillKinds.join('; ')}; ANALYZE`),
  };
}

async function ordinary({ pool, open }) {
  const { DataSource, Entity, Index, ManyToOne, OneToMany } = typeorm;
  const Parent = entity('Article', Entity(), {
    ...keyed(),
    children: OneToMany(() => Child, 'parent', { cascade: true }),
  });
  const Child = entity('Remark', Entity(), { ...keyed(), parent: [ManyToOne(() => Parent, 'children'), Index()] });
  const Root = entity('Flat', Entity(), { ...keyed(), ...sized() });
  const { manager } = await open(DataSource, [Parent, Child, Root], { synchronize: true });
  return {
    ...{ name: 'TypeORM, ordinary entities', manager, Parent, Child, Root },
    fillCollection: (size) =>
      pool.query(`TRUNCATE article, remark; INSERT INTO article VALUES (1, 'article');
        INSERT INTO remark (title, "parentId") SELECT n, 1 ${series(size)}; ANALYZE`),
    fillRows: (size) =>
      pool.query(`TRUNCATE flat; INSERT INTO flat (title, size) SELECT n, n ${series(size)}; ANALYZE`),
  };
}
