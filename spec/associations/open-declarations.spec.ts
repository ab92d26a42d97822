import { ChildEntity, Column, DataSource, Entity, EntitySchema, JoinTable, ManyToMany, PrimaryColumn } from 'typeorm';
import { PrimaryGeneratedColumn, TableInheritance, ViewColumn, ViewEntity } from 'typeorm';
import {
  check,
  DeclarationError,
  Polymorphic,
  PolymorphicMany,
  SubtypeOf,
  Supertype,
  TargetOf,
} from 'typeorm-polytype';
import { modelOf } from '../../lib/model/model';
import { SOUND } from '../cli/support';
import { entity, UUID } from '../schema/support';
import { createDatabase, type Database, useEmptyDatabase } from '../support/database';

/** A class of this name, with a decorator for each property. */
function type(name: string, Base: any = Object, properties = {}, ...decorators): any {
  const made = Object.defineProperty(Base === Object ? class {} : class extends Base {}, 'name', { value: name });
  for (const [property, decorate] of Object.entries<any>(properties)) decorate(made.prototype, property);
  for (const decorate of decorators) decorate(made);
  return made;
}
const id = () => ({ id: PrimaryGeneratedColumn() });
const note = (...args) => entity('note', { on: (Polymorphic as any)(...args) });
const of = (Owner, value?, path = 'on') => TargetOf<any>(() => Owner, path, value);
const target = (table, ...decorators) => entity(table, {}, {}, ...decorators);

describe('which classes are targets', () => {
  let database: Database;
  beforeAll(async () => void (database = await createDatabase()));
  afterAll(() => database.drop());

  /** The type values of each association, after a check that no entity has a column that none of its own uses. */
  async function targets(entities) {
    const { dataSource } = await database.open(entities, { synchronize: false });
    const { associations } = modelOf(dataSource).links;
    const used = associations.flatMap(({ owner, columns }) =>
      columns.map((each) => `${owner.tableName}.${each.databaseName}`),
    );
    const added = dataSource.entityMetadatas.flatMap(({ tableName, columns }) =>
      columns.filter((each) => /^on[A-Z]/.test(each.propertyName)).map((each) => `${tableName}.${each.databaseName}`),
    );
    expect(used).toEqual(expect.arrayContaining(added));
    await dataSource.destroy();
    return Object.fromEntries(
      associations.map((each) => [each.label, each.targets.map(({ typeValue }) => typeValue).join()]),
    );
  }

  describe.each(['type-id', 'arc'])('in the %s layout', (layout: any) => {
    it('are those of each data source', async () => {
      const Note = note({ layout });
      const [A, B] = [target('a', of(Note)), target('b', of(Note, 'b'))];
      expect(await targets([Note, B, A])).toEqual({ 'Note.on': 'A,b' });
      expect(await targets([Note, B])).toEqual({ 'Note.on': 'b' });
      expect(await targets([A, B])).toEqual({});
    });

    it('join a written list, which may have them already', async () => {
      const Note = note(() => ({ z: Z, y: Y }), { layout });
      const [Z, Y, A] = [target('z', of(Note)), target('y', of(Note, 'y')), target('a', of(Note, 'a'))];
      expect(await targets([Note, A, Y, Z])).toEqual({ 'Note.on': 'z,y,a' });
    });

    it('inherit the decorator from a base class, but not from an entity', async () => {
      const Note = note({ layout });
      const Base = type('Base', Object, id(), of(Note));
      const Own = type('Own', Base, {}, Entity(), of(Note, 'own'));
      const Root = type('Root', Base, {}, Entity(), TableInheritance({ column: { name: 'kind', type: 'varchar' } }));
      const Child = type('Child', Root, {}, ChildEntity());
      const Named = type('Named', Root, {}, ChildEntity(), of(Note));
      const Vehicle = type('Vehicle', Base, {}, Entity(), Supertype());
      const Car = type(
        'Car',
        Vehicle,
        {},
        Entity(),
        SubtypeOf(() => Vehicle),
      );
      const Post = target('post', of(Note));
      const Copy = type('Copy', Post, {}, Entity());
      expect(await targets([Note, Own, Root, Child, Named, Vehicle, Car, Post, Copy])).toEqual({
        'Note.on': 'Named,Post,Root,Vehicle,own',
      });
      expect(await targets([Note, Copy])).toEqual({ 'Note.on': '' });
    });

    it('reach every heir of a base class, or the one that is named', async () => {
      const Base = type('Base', Object, { ...id(), on: Polymorphic({ layout }) });
      const [Like, Flag] = [type('Like', Base, {}, Entity()), type('Flag', Base, {}, Entity())];
      const entities = [Like, Flag, target('a', of(Base)), target('b', of(Like))];
      expect(await targets(entities)).toEqual({ 'Like.on': 'A,B', 'Flag.on': 'A' });
    });

    it('are the same for all entities that share the columns', async () => {
      const Root = entity(
        'root',
        { on: Polymorphic({ layout }) },
        {},
        TableInheritance({ column: { name: 'kind', type: 'varchar' } }),
      );
      const [One, Two] = [type('One', Root, {}, ChildEntity()), type('Two', Root, {}, ChildEntity())];
      expect(await targets([Root, One, Two, target('a', of(One))])).toEqual({
        'Root.on': 'A',
        'One.on': 'A',
        'Two.on': 'A',
      });
      const Top = entity('top', { on: Polymorphic({ layout }) }, {}, Supertype());
      const Sub = type(
        'Sub',
        Top,
        {},
        Entity(),
        SubtypeOf(() => Top),
      );
      expect(await targets([Top, Sub, target('a', of(Sub))])).toEqual({ 'Top.on': 'A', 'Sub.on': 'A' });
    });

    it('reach an embedded by its class or by its path', async () => {
      const Meta = type('Meta', Object, { on: Polymorphic({ layout }) });
      const [Like, Flag] = ['like', 'flag'].map((table) => entity(table, { meta: Column(() => Meta) }));
      const [A, B] = [target('a', of(Meta)), target('b', of(Like, undefined, 'meta.on'))];
      expect(await targets([Like, Flag, A])).toEqual({ 'Like.meta.on': 'A', 'Flag.meta.on': 'A' });
      expect(await targets([Like, A, B])).toEqual({ 'Like.meta.on': 'A,B' });
      const apart = targets([Like, Flag, A, B]);
      if (layout === 'arc') await expect(apart).rejects.toThrow(`@TargetOf(() => Meta, 'on')`);
      else expect(await apart).toEqual({ 'Like.meta.on': 'A,B', 'Flag.meta.on': 'A' });
    });

    it('reach an embedded of a single-table child', async () => {
      const Meta = type('Meta', Object, { on: Polymorphic({ layout }) });
      const Root = target('root', TableInheritance({ column: { name: 'kind', type: 'varchar' } }));
      const Child = type('Child', Root, { meta: Column(() => Meta) }, ChildEntity());
      const entities = [Root, Child, target('a', of(Meta)), target('b', of(Child, undefined, 'meta.on'))];
      expect(await targets(entities)).toEqual({ 'Root.meta.on': 'A,B', 'Child.meta.on': 'A,B' });
    });

    it('are what a list function makes of the entity classes', async () => {
      const Note = note((entities) => entities, { layout });
      const Z = target('z');
      const A = entity('a', {
        zs: (...at: [any, any]) => [ManyToMany(() => Z), JoinTable()].map((each) => each(...at)),
      });
      const View = type('View', Object, { id: ViewColumn({}) }, ViewEntity({ expression: 'SELECT 1 AS id' }));
      const columns = { id: { type: Number, primary: true } };
      const schemas = [
        new EntitySchema({ name: 'Bare', columns }),
        new EntitySchema({ name: 'Mapped', target: type('Mapped'), columns }),
      ];
      expect(await targets([Z, View, Note, ...schemas, A, type('NoEntity')])).toEqual({ 'Note.on': 'A,Mapped,Note,Z' });
    });
  });

  it('lets options name a target that only other data sources have', async () => {
    const Note = note({ aliases: { bill: 'invoice' }, counter: { invoice: 'notes' } });
    const Invoice = entity('invoice', { notes: Column('int') }, {}, of(Note, 'invoice'));
    expect(await targets([Note])).toEqual({ 'Note.on': '' });
    expect(await targets([Note, Invoice])).toEqual({ 'Note.on': 'invoice' });
  });

  it('leaves a target usable on a plain DataSource that lacks the owner', async () => {
    const A = target('a', of(note()));
    const plain = await new DataSource({ ...database.connection, entities: [A] }).initialize();
    expect(plain.getMetadata(A).columns).toHaveLength(1);
    await plain.destroy();
  });

  const keyed = (table, ...types) =>
    type(table, Object, Object.fromEntries(types.map((each, at) => [`k${at}`, PrimaryColumn(each)])), Entity());
  const inverse = (Note, ...decorators) =>
    entity('invoice', { notes: PolymorphicMany(() => Note, 'on') }, {}, ...decorators);
  it.each<[string, any[], (Note) => any[], RegExp | string]>([
    ['a misspelt name', [], (N) => [target('a', of(N, 'a', 'onn'))], /@TargetOf on A names "onn".*Did you mean "on"/],
    ['an undefined owner', [], () => [target('a', of(undefined))], /@TargetOf on A names a class that is undefined/],
    ['an owner without its function', [], (N) => [target('a', TargetOf<any>(N, 'on'))], /needs a function/],
    ['an empty type value', [], (N) => [target('a', of(N, ''))], /@TargetOf on A has the type value ""/],
    ['one value twice', [], (N) => [target('b', of(N, 'x')), target('a', of(N, 'x'))], /both A and B as "x"/],
    ['two values', [], (N) => [target('a', of(N, 'x'), of(N, 'y'))], /stores A as "x", but a @TargetOf on A says "y"/],
    ['mixed values', [{ layout: 'arc' }], (N) => [target('a', of(N, 1)), target('b', of(N))], /A has 1, and B has "B"/],
    [
      'an alias as a value',
      [{ aliases: { x: 'A' } }],
      (N) => [target('a', of(N)), target('b', of(N, 'x'))],
      /both as a type value and as an alias/,
    ],
    [
      'an inverse side alone',
      [],
      (N) => [inverse(N)],
      /has no targets[^]*\n {2}@TargetOf\(\(\) => Note, 'on', 'invoice'\)$/,
    ],
    [
      'an inverse side beside numbers',
      [],
      (N) => [inverse(N), target('a', of(N, 4))],
      `@TargetOf(() => Note, 'on', 5)`,
    ],
    ['a composite key', [(all) => all], () => [keyed('Line', 'int', 'int')], /Line has 2[^]*entity !== Line/],
    ['a key of another type', [(all) => all], () => [keyed('Day', 'date')], /Day.k0[^]*entity !== Day/],
    ['a list without its function', [{ a: target('a') }], () => [], /needs a function that returns its targets/],
    ['a misspelt option', [{ onDelte: 'CASCADE' }], () => [], /Did you mean "onDelete"/],
    [
      'a counter that a target lacks',
      [{ counter: 'n' }],
      (N) => [target('a', of(N))],
      /A has no such column[^]*counter: \{/,
    ],
    [
      'a counter of no target',
      [{ counter: { pots: 'n' } }],
      (N) => [target('post', of(N, 'post'))],
      /names "pots".*Did you mean "post"/,
    ],
    [
      'a counter of an alias',
      [{ touch: { x: 'n' }, aliases: { x: 'A' } }],
      (N) => [target('a', of(N))],
      /the alias "x". Name "A"/,
    ],
    [
      'a counter that is no name',
      [{ counter: { A: true } }],
      (N) => [target('a', of(N))],
      /needs the name of a column/,
    ],
  ])('refuses %s', async (_, args, others, message) => {
    const Note = note(...args);
    const opening = database.open([Note, ...others(Note)], { synchronize: false });
    await expect(opening).rejects.toThrow(message);
    await expect(opening).rejects.toThrow(DeclarationError);
  });
});

describe('an audit log over every entity', () => {
  const database = useEmptyDatabase();

  it.each([
    ['type-id', { createForeignKeyConstraints: false }],
    ['type-id', {}],
    ['arc', { layout: 'arc' }],
  ])('points at subtypes, keys of each kind and itself: %s %j', async (layout, options) => {
    const Note = note((entities) => entities, options);
    const Video = entity('video', { id: PrimaryColumn('uuid') });
    const Vehicle = target('vehicle', Supertype());
    const Car = type(
      'Car',
      Vehicle,
      {},
      Entity(),
      SubtypeOf(() => Vehicle),
    );
    const Line = type('Line', Object, { id: PrimaryColumn('int'), at: PrimaryColumn('int') }, Entity());
    const composite = layout === 'arc' ? [Line] : [];
    const { manager, dataSource } = await database.open([Note, Video, Vehicle, Car, ...composite]);
    const subjects = [manager.create(Video, { id: UUID }), new Car(), new Vehicle(), new Note()];
    subjects.push(...composite.map(() => manager.create(Line, { id: 1, at: 2 })));
    for (const subject of subjects) await manager.save(subject);
    for (const on of subjects) await manager.save(manager.create(Note, { on }));
    const [, ...notes] = await manager.find<any>(Note, { relations: { on: true }, order: { id: 'ASC' } });
    const shown = (each) => [each.constructor.name, each.id];
    expect(notes.map(({ on }) => shown(on))).toEqual(subjects.map(shown));
    expect(await check(dataSource)).toMatchObject(SOUND);
  });
});
