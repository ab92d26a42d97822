import {
  ChildEntity,
  Column,
  Entity,
  IsNull,
  ManyToOne,
  MoreThan,
  PrimaryGeneratedColumn,
  TableInheritance,
} from 'typeorm';
import {
  check,
  countRelated,
  Polymorphic,
  PolymorphicMany,
  PolymorphicOne,
  PolymorphicThrough,
} from 'typeorm-polytype';
import { preload, scoped, SubtypeOf, Supertype, TargetOf } from 'typeorm-polytype';
import { SOUND } from '../cli/support';
import { migrate, rows } from '../schema/support';
import { useEmptyDatabase, useEntities } from '../support/database';

const files = (list) => list.map(({ file }) => file).join('');
const byId = { id: 'ASC' } as const;

describe.each([
  [
    'single-table children',
    () => TableInheritance({ column: { name: 'kind', type: 'varchar' } }),
    () => [ChildEntity()],
    {},
  ],
  [
    'single-table children, in an arc',
    () => TableInheritance({ column: { name: 'kind', type: 'varchar' } }),
    () => [ChildEntity()],
    { layout: 'arc' },
  ],
  ['subtypes', Supertype, (of) => [SubtypeOf(of), Entity()], { unknownTypes: 'keep' }],
] as const)('slots and junctions of an open association among %s', (_, root: any, decorators: any, layout) => {
  const child = (of) => (target) => decorators(of).forEach((each) => each(target));
  const named = (name: string, more = {}) => ({ where: { name }, cascade: true, ...more });
  const context = (name: string) => ({ where: { context: name }, order: { file: 'DESC' } }) as any;

  @Entity('party')
  @root()
  @TargetOf(() => Upload, 'record', 'party')
  @TargetOf(() => Tagging, 'taggable', 'party')
  class Party {
    @PrimaryGeneratedColumn() id: number;
    @Column({ default: 0 }) uploadCount: number;
    @PolymorphicMany(() => Upload, 'record', { order: { file: 'ASC' } }) uploads: any[];
    @PolymorphicOne(() => Picture, 'record', named('avatar')) avatar: any;
    @PolymorphicOne(() => Picture, 'record', named('banner', { lazy: true })) banner: any;
    @PolymorphicThrough(() => Tagging, 'taggable', 'tag', context('skills')) skills: any[];
  }
  @child(() => Party)
  class Person extends Party {
    @Polymorphic(() => ({ Shop })) sponsor: any;
    @PolymorphicOne(() => Paper, 'record', named('passport')) passport: any;
    @PolymorphicMany(() => Picture, 'record', named('photos', { order: { file: 'DESC' } })) photos: any[];
    @PolymorphicThrough(() => Tagging, 'taggable', 'tag', context('hobbies')) hobbies: any[];
  }
  @child(() => Party)
  class Firm extends Party {
    @Polymorphic(() => ({ Shop })) sponsor: any;
    @PolymorphicOne(() => Paper, 'record', named('charter', { eager: true })) charter: any;
    @PolymorphicMany(() => Picture, 'record', named('gallery', { order: { file: 'ASC' } })) photos: any[];
  }
  @Entity('shop')
  @TargetOf(() => Upload, 'record', 'shop')
  @TargetOf(() => Tagging, 'taggable', 'shop')
  class Shop {
    @PrimaryGeneratedColumn() id: number;
    @PolymorphicOne(() => Picture, 'record', named('logo')) avatar: any;
    @PolymorphicThrough(() => Tagging, 'taggable', 'tag', context('skills')) skills: any[];
  }

  @Entity('upload')
  @root()
  class Upload {
    @PrimaryGeneratedColumn() id: number;
    @Column() name: string;
    @Column() file: string;
    @Polymorphic({ ...layout, orphanedRowAction: 'delete', counter: { party: 'uploadCount' } } as any) record: any;
  }
  @child(() => Upload)
  class Picture extends Upload {}
  @child(() => Upload)
  class Paper extends Upload {}

  @Entity('tag')
  class Tag {
    @PrimaryGeneratedColumn() id: number;
    @Column() file: string;
    @PolymorphicThrough(() => Tagging, 'tag', 'taggable') tagged: any[];
    @PolymorphicThrough(() => Tagging, 'tag', 'taggable', { where: { context: 'hobbies' } }) fans: any[];
  }
  @Entity('tagging')
  class Tagging {
    @PrimaryGeneratedColumn() id: number;
    @Column({ default: 'tags' }) context: string;
    @ManyToOne(() => Tag) tag: Tag;
    @Polymorphic({ ...layout }) taggable: any;
  }

  const db = useEntities([Party, Person, Firm, Shop, Upload, Picture, Paper, Tag, Tagging]);
  const stored = async () =>
    (await rows(db, `SELECT "file", "name" FROM "upload" ORDER BY "file"`)).map((row) => row.join(':')).join(' ');
  const counts = async () => (await rows(db, `SELECT "uploadCount" FROM "party" ORDER BY "id"`)).flat();
  const all: any = { uploads: true, avatar: true, passport: true, photos: true, skills: true, hobbies: true };
  const shown = (party) => [
    files(party.uploads),
    party.avatar?.file,
    (party.passport ?? party.charter).file,
    files(party.photos),
    files(party.skills),
    party.hobbies && files(party.hobbies),
  ];
  const SHOWN = [
    ['abcde', 'a', 'c', 'ed', 'yx', 'zy'],
    ['fghi', undefined, 'g', 'hi', 'z', undefined],
  ];

  beforeEach(async () => {
    const { manager } = db;
    const [x, y, z] = await manager.save(Tag, [{ file: 'x' }, { file: 'y' }, { file: 'z' }]);
    const [a, b, c, d, e, f, g, h, i, j] = [...'abcdefghij'].map((file) => ({ file }));
    await manager.save(
      manager.create(Person, { avatar: a, banner: b, passport: c, photos: [d, e], skills: [x, y], hobbies: [y, z] }),
    );
    await manager.save(manager.create(Firm, { banner: f, charter: g, photos: [h, i], skills: [z] }));
    await manager.save(manager.create(Shop, { avatar: j, skills: [y] }));
  });

  it('loads each in one find, by preload and lazily', async () => {
    expect(await stored()).toBe(
      'a:avatar b:banner c:passport d:photos e:photos f:banner g:charter h:gallery i:gallery j:logo',
    );
    for (const relationLoadStrategy of ['join', 'query'] as const) {
      expect((await db.manager.find(Party, { relations: all, order: byId, relationLoadStrategy })).map(shown)).toEqual(
        SHOWN,
      );
    }
    const parties = await preload(db.manager, await db.manager.find(Party, { order: byId }), all);
    expect(parties.map(shown)).toEqual(SHOWN);
    expect(files(await Promise.all(parties.map(({ banner }: any) => banner)))).toBe('bf');
    expect(await check(db.dataSource)).toEqual(SOUND);
  });

  it('keeps apart properties of one name that meet on one level', async () => {
    const relations: any = {
      tagged: { avatar: true, photos: scoped({ take: 1 }), skills: true },
      fans: { avatar: true, photos: true },
    };
    const tags = await db.manager.find(Tag, { relations, order: byId });
    const brief = (list) =>
      list.map((each) => `${each.avatar?.file ?? '-'}${files(each.photos ?? [])}${files(each.skills ?? [])}`).sort();
    expect(tags.map(({ tagged, fans }) => [brief(tagged), brief(fans)])).toEqual([
      [['aeyx'], []],
      [['aeyx', 'jy'], ['aed']],
      [['-hz', 'aeyx'], ['aed']],
    ]);
  });

  it('counts and filters each', async () => {
    const parties = await db.manager.find(Party, { order: byId });
    const count = async (list, name) => [...(await countRelated(db.manager, list, name)).values()];
    expect([await count(parties, 'photos'), await count(parties, 'skills'), await counts()]).toEqual([
      [2, 2],
      [2, 1],
      [5, 4],
    ]);
    expect(await count(await db.manager.find(Tag, { order: byId }), 'tagged')).toEqual([1, 2, 2]);
    const ids = async (entity, where) =>
      (await db.manager.find<any>(entity, { where, order: byId })).map(({ id }) => id);
    expect(await ids(Party, { avatar: IsNull(), banner: { file: 'f' } })).toEqual([2]);
    expect(await ids(Person, { photos: MoreThan(1), hobbies: { file: 'z' }, skills: { file: 'x' } })).toEqual([1]);
    expect(await ids(Person, { hobbies: { file: 'x' } })).toEqual([]);
    expect(await ids(Party, { passport: IsNull() })).toEqual([2]);
    const byPhoto = ids(Party, { photos: { file: 'h' } });
    // One join from the root of a single table cannot serve two properties of one name.
    if (root === Supertype) expect(await byPhoto).toEqual([2]);
    else await expect(byPhoto).rejects.toThrow(/lead to different/);
  });

  it('joins each', async () => {
    const query = db.manager.createQueryBuilder(Person, 'p');
    for (const name of Object.keys(all)) query.leftJoinAndSelect(`p.${name}`, name);
    expect((await query.getMany()).map(shown)).toEqual([SHOWN[0]]);
  });

  it('swaps a lazy slot with a plain one, replaces, and keeps the counter', async () => {
    const person = await db.manager.findOne(Person, { where: { id: 1 }, relations: all });
    [person.avatar, person.banner] = [await person.banner, Promise.resolve(person.avatar)];
    person.passport = db.manager.create(Paper, { file: 'k' });
    person.photos.pop();
    person.hobbies = person.hobbies.filter(({ file }) => file !== 'y');
    await db.manager.save(person);
    await db.manager.save(person);
    expect(await stored()).toBe('a:banner b:avatar e:photos f:banner g:charter h:gallery i:gallery j:logo k:passport');
    expect(await counts()).toEqual([4, 4]);
    expect(shown(await db.manager.findOne(Person, { where: { id: 1 }, relations: all }))).toEqual([
      'abek',
      'b',
      'k',
      'e',
      'yx',
      'z',
    ]);
  });

  it('moves a row to a slot of another class of parent', async () => {
    const person = await db.manager.findOne(Person, { where: { id: 1 }, relations: all });
    const shop = await db.manager.findOne(Shop, { where: { id: 1 }, relations: { avatar: true } });
    [person.avatar, shop.avatar] = [shop.avatar, person.avatar];
    await db.manager.save([person, shop]);
    await db.manager.save([person, shop]);
    expect(await stored()).toBe(
      'a:logo b:banner c:passport d:photos e:photos f:banner g:charter h:gallery i:gallery j:avatar',
    );
    expect(await counts()).toEqual([5, 4]);
    expect((await db.manager.findOne(Shop, { where: { id: 1 }, relations: { avatar: true } })).avatar.file).toBe('a');
  });

  it('leaves a row in the slot to which another request has moved it', async () => {
    const stale = await db.manager.findOne(Person, { where: { id: 1 }, relations: all });
    const moved = await db.manager.findOneBy(Picture, { file: 'a' });
    await db.manager.save(Shop, { id: 1, avatar: moved });
    stale.photos[0].name = 'former';
    for (const _ of [1, 2]) await db.manager.save(stale);
    expect(await stored()).toBe('a:logo b:banner c:passport d:photos e:former f:banner g:charter h:gallery i:gallery');
    expect((await db.manager.findOne(Shop, { where: { id: 1 }, relations: { avatar: true } })).avatar.file).toBe('a');
  });

  if (root !== Supertype) {
    it("follows the property of each parent's own class in the relation query builder of the root", async () => {
      const photos = (of) => db.manager.createQueryBuilder().relation(Party, 'photos').of(of);
      expect([files(await photos(2).loadMany()), files(await photos([1, 2]).loadMany())]).toEqual(['hi', 'edhi']);
      await photos(2).add(await db.manager.findOneBy(Picture, { file: 'd' }));
      await photos(await db.manager.findOneBy(Party, { id: 1 })).add(
        await db.manager.findOneBy(Picture, { file: 'i' }),
      );
      expect([files(await photos(1).loadMany()), files(await photos(2).loadMany())]).toEqual(['ie', 'dh']);

      const sponsor = (of) => db.manager.createQueryBuilder().relation(Party, 'sponsor').of(of);
      await sponsor(2).set(await db.manager.findOneBy(Shop, { id: 1 }));
      expect([await sponsor(1).loadOne(), await sponsor(2).loadOne()]).toEqual([undefined, { id: 1 }]);
    });
  }

  it('loses nothing when a parent comes back as JSON', async () => {
    const before = await stored();
    const load = () => db.manager.findOne(Person, { where: { id: 1 }, relations: all });
    const json = async () => JSON.parse(JSON.stringify(await load()));
    await db.manager.save(Person, await json());
    await db.manager.save(await db.manager.preload(Person, await json()));
    await db.manager.save(db.manager.merge(Person, await load(), await json()));
    expect([await stored(), shown(await load())]).toEqual([before, SHOWN[0]]);
    const body = await json();
    await db.manager.save(Person, { ...body, avatar: { file: 'k' }, skills: [] });
    expect(shown(await load())).toEqual(['bcdek', 'k', 'c', 'ed', '', 'zy']);
  });
});

describe('migrating slots and junction options', () => {
  const database = useEmptyDatabase();
  function model(slots: Record<string, object>, through: Record<string, object>) {
    @Entity('user')
    class User {
      @PrimaryGeneratedColumn() id: number;
    }
    @Entity('item')
    class Item {
      @PrimaryGeneratedColumn() id: number;
      @Column({ default: 'avatar' }) name: string;
      @Polymorphic(() => ({ User })) record: any;
    }
    @Entity('link')
    class Link {
      @PrimaryGeneratedColumn() id: number;
      @Column({ default: 'a' }) context: string;
      @ManyToOne(() => Item) item: Item;
      @Polymorphic(() => ({ User })) user: any;
    }
    for (const [name, options] of Object.entries(slots))
      (PolymorphicOne as any)(() => Item, 'record', options)(User.prototype, name);
    for (const [name, options] of Object.entries(through))
      (PolymorphicThrough as any)(() => Link, 'user', 'item', options)(User.prototype, name);
    return [User, Item, Link];
  }

  it('goes up and down between them', async () => {
    const where = (name) => ({ where: { name } });
    const models = [
      model({ avatar: {} }, { items: {} }),
      model({ avatar: where('avatar'), banner: where('banner') }, { items: {}, as: { where: { context: 'a' } } }),
      model({ avatar: where('face') }, { items: { unique: false }, as: { where: { context: 'a' } } }),
    ];
    const db = await database.open(models[0]);
    await db.sql(
      `INSERT INTO "user" ("id") VALUES (1); INSERT INTO "item" ("recordType", "recordId") VALUES ('User', 1)`,
    );
    await db.sql(`INSERT INTO "link" ("itemId", "userType", "userId") VALUES (1, 'User', 1)`);
    for (const entities of models.slice(1))
      expect(await check((await migrate(database, entities)).dataSource)).toEqual(SOUND);
    expect(await rows(db, `SELECT "itemId", "userId", "context" FROM "link"`)).toEqual([[1, 1, 'a']]);
  });
});

describe("counters and touches for some targets, beside unknownTypes: 'keep'", () => {
  @Entity('post')
  class Post {
    @PrimaryGeneratedColumn() id: number;
    @Column({ default: 0 }) noteCount: number;
  }
  @Entity('photo')
  @TargetOf(() => Note, 'on', 'photo')
  class Photo {
    @PrimaryGeneratedColumn() id: number;
    @Column({ nullable: true }) notedAt: Date;
  }
  @Entity('note')
  class Note {
    @PrimaryGeneratedColumn() id: number;
    @Polymorphic(() => ({ post: Post }), {
      unknownTypes: 'keep',
      counter: { post: 'noteCount' },
      touch: { photo: 'notedAt' },
    } as any)
    on: any;
  }
  const db = useEntities([Post, Photo, Note]);

  it('passes over kept rows, and follows a row into and out of a declared type', async () => {
    await db.sql(`INSERT INTO "post" ("id") VALUES (1); INSERT INTO "photo" ("id") VALUES (1)`);
    const after = async (sql) => {
      await db.sql(`UPDATE "photo" SET "notedAt" = NULL`);
      await db.sql(sql);
      const [[count, at]] = await rows(db, `SELECT "noteCount", "notedAt" FROM "post", "photo"`);
      return [count, at !== null];
    };
    const retype = (type) => after(`UPDATE "note" SET "onType" = '${type}' WHERE "id" = 1`);
    expect(
      await after(`INSERT INTO "note" ("onType", "onId") VALUES ('Photo', 1), ('Post', 1), ('commit', NULL)`),
    ).toEqual([0, false]);
    expect([await retype('photo'), await retype('PHOTO'), await retype('post'), await retype('POST')]).toEqual([
      [0, true],
      [0, true],
      [1, false],
      [0, false],
    ]);
    expect(await after(`DELETE FROM "note"`)).toEqual([0, false]);
    expect(await check(db.dataSource)).toEqual(SOUND);
  });
});
