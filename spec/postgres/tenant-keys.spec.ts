import { Column, Entity, PrimaryColumn } from 'typeorm';
import { Polymorphic, SubtypeOf, Supertype } from 'typeorm-polytype';
import { useEntities } from '../support/database';

function modelOf(type, options) {
  @Entity()
  @Supertype({ discriminator: 'kind', abstract: true })
  class Party {
    @PrimaryColumn(type) tenantId!: string;
    @PrimaryColumn('int') id!: number;
    @Column('int') rank!: number;
  }

  @Entity()
  @SubtypeOf(() => Party, 'person')
  class Person extends Party {
    @Column('int') age!: number;
  }

  @Entity()
  class Note {
    @PrimaryColumn(type) tenantId!: string;
    @PrimaryColumn('int') id!: number;
    @Polymorphic(() => ({ person: Person }), options) subject!: any;
  }

  return { Party, Person, Note };
}

const uuid = (digit) => `00000000-0000-0000-0000-00000000000${digit}`;

describe.each([
  ['uuid', [uuid(1), uuid(2)], { sharedKey: ['tenantId'] }],
  ['varchar', ['a,"b', 'c'], { sharedKey: ['tenantId'] }],
  ['bigint', ['1', '9007199254740993'], { layout: 'arc' }],
])('lists of keys with a tenant of type %s', (type, tenants, options) => {
  const { Party, Person, Note } = modelOf(type, options);
  const db = useEntities([Party, Person, Note]);
  const [tenantId] = tenants;
  const ages = async (where) =>
    (await db.manager.find(Note, { where, relations: { subject: true }, order: { tenantId: 'ASC', id: 'ASC' } })).map(
      ({ subject }) => subject.age,
    );

  it('name a common tenant by itself, under sharedKey only, and find the rows of one tenant or of several', async () => {
    const keys = tenants.flatMap((each) => [1, 2].map((id) => ({ tenantId: each, id })));
    const people = await db.manager.save(
      keys.map((key, at) => db.manager.create(Person, { ...key, rank: at, age: 0 })),
    );
    await db.manager.save(keys.map((key, at) => db.manager.create(Note, { ...key, subject: people[at] })));

    await db.manager.update(Person, { age: 0 }, { age: () => '10 + rank' });
    await db.manager.update(Person, { tenantId }, { age: () => '20 + rank' });
    expect(await ages({})).toEqual([20, 21, 12, 13]);

    const { result, statements } = await db.record(() => ages({ tenantId }));
    expect(result).toEqual([20, 21]);
    expect(statements[1].parameters.includes(tenantId)).toBe('sharedKey' in options);
  });
});
