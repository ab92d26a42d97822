import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Column, DeleteDateColumn, Entity, PrimaryColumn, Unique } from 'typeorm';
import { check, OnePer, explainViolation, Polymorphic, PolymorphicOne, SchemaChangeError } from 'typeorm-polytype';
import {
  PolymorphicMany,
  Requires,
  SubtypeOf,
  Supertype,
  UniqueUnordered,
  UnsupportedOperationError,
} from 'typeorm-polytype';
import { modelOf } from '../../lib/model/model';
import { wantedObjects } from '../../lib/schema/wanted';
import { ownStatements } from '../../lib/typeorm/own-migration';
import { generate } from '../online/support';
import { createCluster, describeOnCitus, distribute, distribution, onNode } from '../support/citus';
import { createDatabase, type Database, type Opened } from '../support/database';
import { crm, TABLES } from './model';

let timestamp = 1600000000000;

/** Runs the statements as a migration, and gives what reverts it. */
async function migrate({ dataSource }: Opened, up: string[], down: string[] = []) {
  const run = (statements: string[]) => async (runner) => {
    for (const sql of statements) await runner.query(sql);
  };
  dataSource.migrations.splice(0, Infinity, { name: `Step${++timestamp}`, up: run(up), down: run(down) });
  await dataSource.runMigrations();
  return () => dataSource.undoLastMigration();
}

/** What TypeORM's generator writes. */
async function pending({ dataSource }: Opened): Promise<[up: string[], down: string[]]> {
  const { upQueries, downQueries } = await dataSource.driver.createSchemaBuilder().log();
  return [upQueries.map(({ query }) => query), downQueries.map(({ query }) => query).reverse()];
}

async function expectSettled(db: Opened) {
  expect(await pending(db)).toEqual([[], []]);
  expect(await ownStatements(db.dataSource)).toEqual({ up: [], down: [] });
  expect((await check(db.dataSource)).findings).toEqual([]);
}

/** Notes on deals, and on manuals that all tenants share. */
function small(options, { targets = ['deal'], more = (_classes) => {} } = {}) {
  class Deal {}
  class Manual {}
  class Note {}
  for (const each of [Deal, Manual, Note]) {
    Entity(each.name.toLowerCase())(each);
    if (each !== Manual) PrimaryColumn('int')(each.prototype, 'tenantId');
    PrimaryColumn('int')(each.prototype, 'id');
    Column('int', { default: 0 })(each.prototype, 'total');
  }
  const listed = Object.fromEntries(targets.map((name) => [name, { deal: Deal, manual: Manual, note: Note }[name]]));
  (Polymorphic(() => listed, { sharedKey: ['tenantId'], ...options }) as any)(Note.prototype, 'subject');
  return [Deal, Manual, Note, ...((more({ Deal, Manual, Note }) as any) ?? [])];
}
const SMALL = { reference: ['manual'], distributed: ['deal', 'note'] };

it('distributes tables by the statement in docs/citus.md', () => {
  expect(readFileSync(join(__dirname, '../../docs/citus.md'), 'utf8')).toContain(distribution(SMALL)[0]);
});

describeOnCitus('migrations on Citus', () => {
  let database: Database;
  let opened: Opened[];
  const open = async (entities, options = {}) => (opened[opened.length] = await database.open(entities, options));
  const later = (entities) => open(entities, { synchronize: false });

  beforeAll(async () => void (database = await createCluster()));
  beforeEach(() => void (opened = []));
  afterEach(async () => {
    const [{ tables, routines }] = await onNode(
      database.connection.url,
      `SELECT (SELECT string_agg(quote_ident(tablename), ', ') FROM pg_tables WHERE schemaname = 'public') AS tables,
        (SELECT string_agg(oid::regprocedure::text, ', ') FROM pg_proc WHERE pronamespace = 'public'::regnamespace) AS routines`,
    );
    const drops = [tables && `DROP TABLE ${tables} CASCADE`, routines && `DROP FUNCTION ${routines}`];
    await onNode(database.connection.url, ...drops.filter(Boolean));
    for (const { dataSource } of opened) await dataSource.destroy();
  });
  afterAll(() => database.drop());

  it.each(['generated', 'trigger'])('adds a target and takes it back, with %s guards', async (guards) => {
    const first = await later(crm({ guards }).entities);
    const [tables] = await pending(first);
    const second = crm({ guards }, {}, { withLeads: true });
    await migrate(first, [...tables, ...distribution(TABLES)]);
    await first.sql(`INSERT INTO deal ("tenantId", id) VALUES (1, 1), (2, 1)`);
    await first.sql(`INSERT INTO lead VALUES (2, 1)`);
    const add = (tenant, id, type) =>
      first.sql(
        `INSERT INTO note ("tenantId", id, "subjectType", "subjectId") VALUES (${tenant}, ${id}, '${type}', 1)`,
      );
    await add(1, 1, 'deal');
    await expectSettled(first);

    const next = await later(second.entities);
    const revert = await migrate(next, ...(await pending(next)));
    await expectSettled(next);
    await expect(add(1, 2, 'lead')).rejects.toThrow(/foreign key/);
    await add(2, 2, 'lead');
    await expect(revert()).rejects.toThrow(/note_subject_type/);
    await first.sql(`DELETE FROM note WHERE id = 2`);
    await revert();
    await expectSettled(first);

    const own = await generate(database, second.entities, { online: false });
    opened.push(own);
    await own.run();
    await expectSettled(own);
    await own.revert();
    await expectSettled(first);
    await expect(generate(database, second.entities)).rejects.toThrow(UnsupportedOperationError);
  });

  it('gives the names of PostgreSQL, and takes over what was made there', async () => {
    const plain = await createDatabase();
    try {
      const before = await plain.open(crm().entities, { synchronize: false });
      const db = await later(crm().entities);
      const names = ({ dataSource }: Opened) => wantedObjects(modelOf(dataSource)).map(({ name }) => name);
      expect(names(db).filter((name) => !name.includes('_kind_to_'))).toEqual(names(before));
      // As if it had run before the extension was there.
      await migrate(db, ['SET LOCAL citus.enable_metadata_sync = off', ...(await pending(before))[0]]);
      await migrate(db, (await pending(db))[0]);
      await migrate(db, distribution(TABLES));
      await expectSettled(db);
    } finally {
      await plain.drop();
    }
  });

  it('changes the guards, adds a counter and clears by SET NULL on distributed tables', async () => {
    const db = await open(small({}));
    await distribute(db, SMALL);
    await db.sql(`INSERT INTO deal VALUES (1, 1), (2, 1)`);
    await db.sql(
      `INSERT INTO note ("tenantId", id, "subjectType", "subjectId") VALUES (1, 1, 'deal', 1), (2, 1, 'deal', 1)`,
    );
    await expectSettled(await open(small({ guards: 'trigger', counter: 'total', onDelete: 'SET NULL' })));
    await db.sql(`DELETE FROM deal WHERE "tenantId" = 1`);
    expect(await db.sql(`SELECT "tenantId", "subjectId" FROM note ORDER BY 1`)).toEqual([
      { tenantId: 1, subjectId: null },
      { tenantId: 2, subjectId: 1 },
    ]);
    expect(await db.sql(`SELECT total FROM deal`)).toEqual([{ total: 1 }]);
  });

  it('counts and touches for a subtype whose root is soft-deleted', async () => {
    const more = ({ Deal }) => {
      @Entity('item')
      @Supertype()
      class Item {
        @PrimaryColumn('int') tenantId: number;
        @PrimaryColumn('int') id: number;
        @DeleteDateColumn() deletedAt: Date;
      }
      Column('timestamptz', { nullable: true })(Deal.prototype, 'seen');
      @Entity('task')
      @SubtypeOf(() => Item)
      class Task extends Item {
        @Polymorphic(() => ({ deal: Deal }), { sharedKey: ['tenantId'], counter: 'total', touch: 'seen' } as any)
        on: any;
      }
      return [Item, Task];
    };
    const db = await open(small({}, { more }));
    await distribute(db, { ...SMALL, distributed: [...SMALL.distributed, 'item', 'task'] });
    await db.sql(`INSERT INTO deal ("tenantId", id) VALUES (1, 1), (2, 1)`);
    for (const on of await db.manager.find('Deal')) await db.manager.save(db.manager.create('Task', { id: 1, on }));
    await db.sql(`UPDATE deal SET seen = NULL`);
    await db.sql(`UPDATE item SET "deletedAt" = now() WHERE "tenantId" = 2`);
    expect(await db.sql(`SELECT total, seen IS NOT NULL AS seen FROM deal ORDER BY "tenantId"`)).toEqual([
      { total: 1, seen: false },
      { total: 0, seen: true },
    ]);
    await expectSettled(db);
  });

  it('counts owners in the table of their targets, through a cascade', async () => {
    const options = { counter: 'total', onDelete: 'CASCADE' };
    const db = await open(small(options, { targets: ['deal', 'note'] }));
    await distribute(db, SMALL);
    await db.sql(`INSERT INTO deal VALUES (1, 1), (2, 1)`);
    for (const tenant of [1, 2]) {
      await db.sql(`INSERT INTO note ("tenantId", id, "subjectType", "subjectId")
        VALUES (${tenant}, 1, 'deal', 1), (${tenant}, 2, 'note', 1), (${tenant}, 3, 'note', 2)`);
    }
    await db.sql(`DELETE FROM note WHERE "tenantId" = 1 AND id = 2`);
    const totals = await db.sql(`SELECT total FROM note ORDER BY "tenantId", id`);
    expect(totals.map(({ total }) => total)).toEqual([0, 1, 1, 0]);
    await expectSettled(db);
  });

  it('carries the values from a type and an id to an arc', async () => {
    const db = await open(small({ counter: 'total' }));
    await distribute(db, SMALL);
    await db.sql(`INSERT INTO deal VALUES (1, 1), (2, 1)`);
    await db.sql(`INSERT INTO note ("tenantId", id, "subjectType", "subjectId") VALUES (2, 1, 'deal', 1)`);
    await expectSettled(await open(small({ counter: 'total', layout: 'arc' })));
    expect(await db.sql(`SELECT "tenantId", "subjectDealId" FROM note`)).toEqual([{ tenantId: 2, subjectDealId: 1 }]);
  });

  it('lets no role attach the function of a trigger to a table of its own', async () => {
    const db = await open(small({ counter: 'total' }));
    const [{ name }] = await db.sql(`SELECT proname AS name FROM pg_proc WHERE proname LIKE 'note%count_insert%'`);
    await db.sql(`INSERT INTO deal VALUES (1, 1)`);
    await db.sql(`CREATE TABLE forged AS SELECT 1 AS "tenantId", 1 AS "subjectDealId" LIMIT 0`);
    await db.sql(`ALTER TABLE forged OWNER TO pg_monitor`);
    await db.sql(`CREATE TRIGGER forged AFTER INSERT ON forged FOR EACH ROW EXECUTE FUNCTION "${name}"()`);
    await expect(db.sql(`INSERT INTO forged VALUES (1, 1)`)).rejects.toThrow(/made for another table/);
  });

  it('checks a deferrable association at commit', async () => {
    const db = await open(small({ deferrable: 'INITIALLY DEFERRED' }));
    await distribute(db, SMALL);
    const write = (dealOf: number) =>
      db.dataSource.transaction(async (manager) => {
        await manager.query(`INSERT INTO note ("tenantId", id, "subjectType", "subjectId") VALUES (1, 1, 'deal', 1)`);
        await manager.query(`INSERT INTO deal VALUES (${dealOf}, 1)`);
      });
    await expect(write(2)).rejects.toThrow(/foreign key|could not commit/);
    await write(1);
    expect(await db.sql(`SELECT "tenantId" FROM deal`)).toEqual([{ tenantId: 1 }]);
  });

  it('counts in a distributed schema', async () => {
    await onNode(database.connection.url, `CREATE SCHEMA acme`);
    const db = await open(small({ counter: 'total' }), { schema: 'acme' });
    await migrate(db, [`SELECT citus_schema_distribute('acme')`]);
    await db.sql(`INSERT INTO acme.deal VALUES (1, 1)`);
    await db.sql(`INSERT INTO acme.note ("tenantId", id, "subjectType", "subjectId") VALUES (1, 1, 'deal', 1)`);
    expect(await db.sql(`SELECT total FROM acme.deal`)).toEqual([{ total: 1 }]);
    // Citus has made the foreign key anew, without its comment.
    expect((await check(db.dataSource)).findings).toMatchObject([{ type: 'foreignKey', state: 'changed' }]);
    await migrate(db, ...(await pending(db)));
    await expectSettled(db);
    await db.sql(`DROP SCHEMA acme CASCADE`);
  });

  it('keeps a unique rule that has the tenant', async () => {
    const more = ({ Note }) => void (OnePer as any)(['tenantId'], { property: 'total', value: 1 })(Note);
    const db = await open(small({}, { more }));
    await distribute(db, SMALL);
    await db.sql(`INSERT INTO note ("tenantId", id, total) VALUES (1, 1, 1), (2, 1, 1)`);
    const failure = await db.sql(`INSERT INTO note ("tenantId", id, total) VALUES (1, 2, 1)`).catch((error) => error);
    expect(explainViolation(db.dataSource, failure)).toMatchObject({ kind: 'one-per' });
    await expectSettled(db);
  });

  it('explains constraints whose names are cut on the shards', async () => {
    const path = 'aPropertyWithANameThatIsLongEnoughToBeCut';
    const more = ({ Deal, Manual, Note }) =>
      (Polymorphic(() => ({ deal: Deal, manual: Manual }), { sharedKey: ['tenantId'], nullable: false }) as any)(
        Note.prototype,
        path,
      );
    const db = await open(small({}, { more }));
    await distribute(db, SMALL);
    const explained = (values: string) =>
      db
        .sql(`INSERT INTO note ("tenantId", id, "${path}Type", "${path}Id") VALUES (1, 1, ${values})`)
        .catch((error) => explainViolation(db.dataSource, error));
    expect(await explained(`'deal', 1`)).toMatchObject({ properties: [path], message: expect.stringMatching(/Deal/) });
    expect(await explained(`'manual', 1`)).toMatchObject({ message: expect.stringMatching(/Manual/) });
    expect(await explained(`NULL, NULL`)).toMatchObject({ properties: [path], kind: 'required' });
  });

  const BOTH = { targets: ['deal', 'manual'] };
  const one = ({ Manual, Note }) => (PolymorphicOne as any)(() => Note, 'subject')(Manual.prototype, 'note');
  const unordered = ({ Note }) => void (UniqueUnordered as any)(['id', 'total'])(Note);
  const required = ({ Manual, Note }) => {
    (PolymorphicMany as any)(() => Note, 'subject')(Manual.prototype, 'notes');
    (Requires as any)('notes')(Manual);
  };
  const spanning = () => {
    @Entity('item')
    @Supertype()
    class Item {
      @PrimaryColumn('int') tenantId: number;
      @PrimaryColumn('int') id: number;
      @Column('int', { default: 0 }) place: number;
    }
    @Entity('task')
    @SubtypeOf(() => Item)
    @Unique(['tenantId', 'place', 'rank'])
    class Task extends Item {
      @Column('int', { default: 0 }) rank: number;
    }
    return [Item, Task];
  };

  it.each([
    ['a counter on a reference table', small({ counter: 'total' }, BOTH), /trigger of "note" reach "manual"/],
    ['SET NULL from a reference table', small({ onDelete: 'SET NULL' }, BOTH), /trigger of "manual" reach "note"/],
    ['onUpdate', small({ layout: 'arc', onUpdate: 'CASCADE' }), /Remove onUpdate/],
    ['one owner of a shared target', small({}, { ...BOTH, more: one }), /unique index of "note" that lacks "tenantId"/],
    ['a unique rule without the tenant', small({}, { more: unordered }), /unique index of "note" that lacks/],
    [
      'a rule over other rows',
      small({ sharedKey: undefined }, { targets: ['manual'], more: required }),
      /that of a rule/,
    ],
    ['no sharedKey', small({ layout: 'arc', sharedKey: undefined }), /Add a sharedKey/],
  ])('refuses %s on distributed tables, and check reports it', async (_, entities, message) => {
    const db = await open(entities, { synchronize: false });
    const bare = ({ columns }) =>
      columns.filter(({ isPrimary }) => isPrimary).map(({ databaseName }) => `"${databaseName}"`);
    for (const entity of db.dataSource.entityMetadatas) {
      const key = bare(entity);
      await db.sql(`CREATE TABLE ${entity.tableName} (${key.join(' int, ')} int, PRIMARY KEY (${key}))`);
    }
    await distribute(db, SMALL);
    await expect(db.dataSource.synchronize()).rejects.toThrow(message);
    const { findings } = await check(db.dataSource);
    expect(findings.map((each: any) => `${each.message} ${each.remedy}`).join('\n')).toMatch(message);
  });

  it('does not commit a distribution that would break a trigger', async () => {
    const db = await open(small({ counter: 'total' }, BOTH));
    const failure = await migrate(db, distribution(SMALL)).catch((error) => error);
    expect(failure).toBeInstanceOf(SchemaChangeError);
    expect(failure.message).toMatch(/reach "manual".*do without counter/);
    expect(await db.sql(`SELECT * FROM pg_dist_partition`)).toEqual([]);
  });

  it('refuses a unique key over inherited columns', async () => {
    const db = await open(spanning());
    await expect(migrate(db, distribution({ distributed: ['item', 'task'] }))).rejects.toThrow(
      /over inherited columns/,
    );
    expect(await db.sql(`SELECT * FROM pg_dist_partition`)).toEqual([]);
  });
});
