import {
  Column,
  DeleteDateColumn,
  Entity,
  IsNull,
  MoreThan,
  Not,
  PrimaryColumn,
  PrimaryGeneratedColumn,
  RelationId,
} from 'typeorm';
import {
  check,
  ConflictingChangeError,
  countRelated,
  DeclarationError,
  explainViolation,
  Polymorphic,
} from 'typeorm-polytype';
import {
  PolymorphicMany,
  PolymorphicOne,
  preload,
  Requires,
  scoped,
  UnsupportedOperationError,
} from 'typeorm-polytype';
import { diagram, SubtypeOf, Supertype } from 'typeorm-polytype';
import { modelOf } from '../../lib/model/model';
import { wantedObjects } from '../../lib/schema/wanted';
import { brokenRows, SOUND } from '../cli/support';
import { per, useEmptyDatabase, useEntities } from '../support/database';

const files = (rows) => rows.map((row) => row.file);

describe.each([
  ['a type and an id', { nullable: false, orphanedRowAction: 'delete' }],
  ['an arc', { layout: 'arc', orphanedRowAction: 'delete' }],
] as const)("ActiveStorage's attachments, with %s", (_, options) => {
  const named = (name: string) => ({ where: { name }, cascade: true });

  @Entity()
  class User {
    @PrimaryGeneratedColumn() id: number;
    @Column({ default: '' }) login: string;
    @PolymorphicMany(() => Attachment, 'record', { cascade: true }) attachments: any[];
    @PolymorphicOne(() => Attachment, 'record', named('avatar')) avatar: any;
    @PolymorphicOne(() => Attachment, 'record', named('banner')) banner: any;
    @PolymorphicMany(() => Attachment, 'record', { ...named('photos'), order: { position: 'DESC' } }) photos: any[];
    @RelationId('avatar') avatarId: number;
  }

  @Entity()
  class Team {
    @PrimaryGeneratedColumn() id: number;
    @PolymorphicOne(() => Attachment, 'record', { where: { name: 'avatar' } }) avatar: any;
    @PolymorphicOne(() => Attachment, 'record', { where: { name: 'banner' } }) banner: any;
  }

  @Entity()
  class Attachment {
    @PrimaryGeneratedColumn() id: number;
    @Column() name: string;
    @Column() file: string;
    @Column({ default: 0 }) position: number;
    @Polymorphic(() => ({ User, Team }), options) record: any;
  }

  const db = useEntities([User, Team, Attachment]);
  const all = { attachments: true, avatar: true, banner: true, photos: true };
  const load = (relations: object = all, id = 1) => db.manager.findOne(User, { where: { id }, relations });
  const stored = async () =>
    (await db.sql(`SELECT "name", "file" FROM "attachment" ORDER BY "file"`))
      .map((row) => `${row.file}:${row.name}`)
      .join(' ');
  const UNCHANGED = 'a:avatar b:banner p:photos q:photos r:photos t:avatar';

  beforeEach(async () => {
    const photos = [
      { file: 'p', position: 1 },
      { file: 'q', position: 3 },
      { file: 'r', position: 2 },
    ];
    await db.manager.save(User, [{ avatar: { file: 'a' }, banner: { file: 'b' }, photos }, {}]);
    const team = await db.manager.save(new Team());
    await db.manager.save(Attachment, { name: 'avatar', file: 't', record: team });
  });

  it('loads, joins, filters and counts each slot apart', async () => {
    expect(await stored()).toBe(UNCHANGED);
    const joined = db.manager.createQueryBuilder(User, 'u').orderBy('u.id').take(1);
    for (const name of Object.keys(all)) joined.leftJoinAndSelect(`u.${name}`, name);
    for (const user of [await load(), await joined.getOne()]) {
      expect([user.avatar.file, user.banner.file, files(user.photos)]).toEqual(['a', 'b', ['q', 'r', 'p']]);
      expect([user.attachments.length, user.avatarId]).toEqual([5, user.avatar.id]);
    }
    const count = (where) => db.manager.countBy(User, where);
    expect([await count({ avatar: { file: 'a' } }), await count({ avatar: { file: 'b' } })]).toEqual([1, 0]);
    expect([await count({ photos: MoreThan(2) }), await count({ photos: MoreThan(3) })]).toEqual([1, 0]);
    expect(await db.manager.countBy(Team, { banner: IsNull(), avatar: Not(IsNull()) })).toBe(1);
    expect([...(await countRelated(db.manager, await load({}), 'photos')).values()]).toEqual([3]);
    expect(files(await db.manager.createQueryBuilder().relation(User, 'photos').of(1).loadMany())).toEqual([
      'q',
      'r',
      'p',
    ]);
  });

  it('keeps the declared order unless the query has one', async () => {
    expect(files((await load({ photos: scoped({ take: 2 }) })).photos)).toEqual(['q', 'r']);
    expect(files((await load({ photos: scoped({ order: { file: 'ASC' } }) })).photos)).toEqual(['p', 'q', 'r']);
    const find = async (more) =>
      files((await db.manager.find(User, { relations: { photos: true }, ...more }))[0].photos);
    expect(await find({ where: { photos: { file: Not('r') } } })).toEqual(['q', 'p']);
    expect(await find({ where: { id: 1 }, order: { photos: { file: 'DESC' } } })).toEqual(['r', 'q', 'p']);
    const few = await db.manager
      .createQueryBuilder(User, 'u')
      .innerJoin('u.photos', 'p')
      .select(['u.login', 'p.file'])
      .getOne();
    expect(JSON.parse(JSON.stringify(few.photos))).toEqual([{ file: 'q' }, { file: 'r' }, { file: 'p' }]);
  });

  it('replaces one slot and leaves the others', async () => {
    await db.manager.save(User, { id: 1, banner: { file: 'c' }, photos: [] });
    expect(await stored()).toBe('a:avatar c:banner t:avatar');
  });

  it('has the database refuse a second row in a slot, and says which', async () => {
    const record = await load({});
    const error = await db.manager.insert(Attachment, { name: 'banner', file: 'x', record }).catch((each) => each);
    expect(explainViolation(db.dataSource, error)).toMatchObject({
      kind: 'one-owner',
      message: 'That User already has its banner.',
    });
    expect(await check(db.dataSource)).toEqual(SOUND);
    expect((await db.dataSource.driver.createSchemaBuilder().log()).upQueries).toEqual([]);
  });

  it('swaps two slots, and back', async () => {
    const user = await load();
    for (const expected of ['a:banner b:avatar', 'a:avatar b:banner']) {
      [user.avatar, user.banner] = [user.banner, user.avatar];
      await db.manager.save(user);
      await db.manager.save(user);
      expect(await stored()).toBe(`${expected} p:photos q:photos r:photos t:avatar`);
      expect([user.avatar.name, (await load()).avatar.file]).toEqual(['avatar', user.avatar.file]);
    }
  });

  it('swaps without a cascade, and between two parents', async () => {
    const [team] = await db.manager.find(Team, { relations: { avatar: true } });
    const user = await load({ avatar: true, banner: true });
    [team.avatar, team.banner, user.avatar, user.banner] = [user.avatar, user.banner, team.avatar, null];
    await db.manager.save([team, user]);
    [team.avatar, team.banner] = [team.banner, team.avatar];
    await db.manager.save(team);
    expect(await stored()).toBe('a:banner b:avatar p:photos q:photos r:photos t:avatar');
    const [again] = await db.manager.find(Team, { relations: { avatar: true, banner: true } });
    expect([again.avatar.file, again.banner.file, team.banner.name, (await load()).avatar.file]).toEqual([
      'b',
      'a',
      'banner',
      't',
    ]);
  });

  it('moves rows along the slots in one save', async () => {
    const user = await load();
    user.photos.push(user.banner);
    [user.banner, user.avatar] = [user.avatar, { file: 'c' }];
    await db.manager.save(user);
    expect(await stored()).toBe('a:banner b:photos c:avatar p:photos q:photos r:photos t:avatar');
  });

  it('does not take a row that the program renamed for an orphan', async () => {
    const user = await load({ avatar: true, attachments: true });
    user.attachments.find(({ file }) => file === 'a').name = 'former';
    user.avatar = { file: 'c' };
    await db.manager.save(user);
    expect(await stored()).toBe('a:former b:banner c:avatar p:photos q:photos r:photos t:avatar');
  });

  it('stays right beside the collection of all attachments', async () => {
    const user = await load();
    user.avatar = { file: 'c' };
    await db.manager.save(user);
    expect(files(user.attachments).sort()).toEqual(['b', 'p', 'q', 'r']);
    user.attachments = user.attachments.filter(({ file }) => file > 'p');
    await db.manager.save(user);
    await db.manager.save(user);
    expect([await stored(), user.banner, files(user.photos)]).toEqual([
      'c:avatar q:photos r:photos t:avatar',
      null,
      ['q', 'r'],
    ]);
  });

  it('saves a change to whichever instance of a row was changed', async () => {
    const user = await load();
    user.avatar.file = 'a2';
    user.attachments.find(({ file }) => file === 'b').file = 'b2';
    await db.manager.save(user);
    await db.manager.save(user);
    expect(await stored()).toBe('a2:avatar b2:banner p:photos q:photos r:photos t:avatar');
    user.banner.file = 'b3';
    user.attachments.find(({ file }) => file === 'b2').file = 'b4';
    await expect(db.manager.save(user)).rejects.toThrow(ConflictingChangeError);
  });

  it('refuses a row in two slots, and one that contradicts its slot', async () => {
    const shared = { file: 'x' };
    const changes = [
      (user) => (user.banner = user.avatar),
      (user) => (user.avatar = user.photos[0]),
      (user) => (user.avatar = user.banner = shared),
      (user) => (user.avatar = { file: 'x', name: 'banner' }),
    ];
    for (const change of changes) {
      const user = await load();
      change(user);
      await expect(db.manager.save(user)).rejects.toThrow(ConflictingChangeError);
    }
    expect(await stored()).toBe(UNCHANGED);
  });

  it('writes and minds the slot in the relation query builder', async () => {
    const { avatar, banner } = await load();
    const relation = (name, id = 1) => db.manager.createQueryBuilder().relation(User, name).of(id);
    await relation('photos').add(avatar);
    await relation('avatar', 2).set(banner);
    expect([await stored(), avatar.name]).toEqual(['a:photos b:avatar p:photos q:photos r:photos t:avatar', 'photos']);
    if (!('layout' in options)) return;
    await relation('photos', 2).remove(banner);
    await relation('banner', 2).set(null);
    await relation('photos').remove(avatar);
    expect([(await load(all, 2)).avatar.file, files((await load()).photos)]).toEqual(['b', ['q', 'r', 'p']]);
  });
});

describe('slots by other kinds of values', () => {
  const lower = { to: (value) => value?.toLowerCase(), from: (value) => value?.toUpperCase() };
  const one = (where) => PolymorphicOne(() => Image, 'of', { where, cascade: true });

  class Meta {
    @Column({ type: 'varchar', nullable: true, transformer: lower }) locale: string;
  }

  @Entity()
  class Page {
    @PrimaryGeneratedColumn() id: number;
    @DeleteDateColumn() deletedAt: Date;
    @one({ side: 0, dark: false, meta: { locale: null } }) front: any;
    @one({ side: 1, dark: false, meta: { locale: null } }) back: any;
    @one({ side: 0, dark: true, meta: { locale: null } }) night: any;
    @one({ side: 0, dark: false, meta: { locale: "D'É\\:x" } }) foreign: any;
    @PolymorphicOne(() => Setting, 'of', { where: { name: 'theme' }, cascade: true }) theme: any;
    @PolymorphicOne(() => Setting, 'of', { where: { name: 'font' }, cascade: true }) font: any;
    @PolymorphicOne(() => Seal, 'of', { where: { top: true }, cascade: true }) top: any;
    @PolymorphicOne(() => Seal, 'of', { where: { top: false }, cascade: true }) bottom: any;
    @PolymorphicMany(() => [Image, Seal], 'of', { order: { file: 'DESC' } }) all: any[];
  }

  @Entity()
  class Image {
    @PrimaryGeneratedColumn() id: number;
    @Column() file: string;
    @Column({ type: 'simple-enum', enum: [0, 1] }) side: number;
    @Column() dark: boolean = false;
    @Column(() => Meta) meta: Meta;
    @DeleteDateColumn() deletedAt: Date;
    @Polymorphic(() => ({ Page }), { orphanedRowAction: 'soft-delete' }) of: any;
  }

  @Entity()
  class Setting {
    @PrimaryColumn() ofType: string;
    @PrimaryColumn() ofId: number;
    @PrimaryColumn() name: string;
    @Column() file: string;
    @Polymorphic(() => ({ Page }), { nullable: false, orphanedRowAction: 'delete' }) of: any;
  }

  @Entity()
  class Seal {
    @PrimaryGeneratedColumn() id: number;
    @Column() file: string;
    @Column() top: boolean;
    @Polymorphic(() => ({ Page }), { nullable: false, orphanedRowAction: 'delete' }) of: any;
  }

  const db = useEntities([Page, Image, Setting, Seal]);
  const image = (file) => Object.assign(new Image(), { file });
  const slots = ['front', 'back', 'night', 'foreign'];
  const relations = Object.fromEntries([...slots, 'theme', 'font', 'top', 'bottom'].map((name) => [name, true]));
  const load = (more = {}) => db.manager.findOne(Page, { where: { id: 1 }, relations, ...more });
  const held = (page) => slots.map((name) => page[name]?.file).join('');

  beforeEach(async () => {
    const images = { front: image('a'), back: image('c'), night: image('e'), foreign: image('g') };
    const others = { top: { file: 'b' }, bottom: { file: 'f' }, theme: { file: 'dark' }, font: { file: 'serif' } };
    await db.manager.save(Page, { ...images, ...others });
  });

  it('writes, reads and rotates null, boolean, enum and transformed values', async () => {
    const page = await load();
    expect(held(page)).toBe('aceg');
    [page.front, page.back, page.night, page.foreign] = [page.back, page.night, page.foreign, page.front];
    await db.manager.save(page);
    expect(held(await load())).toBe('cega');
    const query = db.manager.createQueryBuilder(Page, 'p');
    for (const name of slots) query.loadRelationIdAndMap(`p.${name}Id`, `p.${name}`);
    expect(await query.getOne()).toMatchObject(Object.fromEntries(slots.map((name) => [`${name}Id`, page[name].id])));
    await expect(db.manager.save(Object.assign(image('x'), { side: 1, of: page }))).rejects.toThrow(
      /unique|duplicate/i,
    );
  });

  it('recovers the current row of each slot, and no former one', async () => {
    await db.manager.save(Page, { id: 1, front: image('x') });
    const page = await load({ relations: { front: true, back: true } });
    await db.manager.softRemove([page.front, page.back]);
    await db.sql(`UPDATE "image" SET "deletedAt" = '2000-01-01 00:00:00' WHERE "file" = 'a'`);
    const deleted = await load({ withDeleted: true });
    expect(held(deleted)).toBe('xceg');
    await db.manager.recover(Page, { id: 1, front: deleted.front, back: deleted.back });
    expect(held(await load())).toBe('xceg');
  });

  it('takes a slot for a part of the primary key', async () => {
    await db.manager.save(Page, { id: 1, theme: { file: 'light' } });
    const page = await load();
    [page.theme, page.font] = [page.font, page.theme];
    await db.manager.save(page);
    expect(await load()).toMatchObject({ theme: { file: 'serif' }, font: { file: 'light' } });
    expect(await db.manager.count(Setting)).toBe(2);
  });

  it('refuses a swap in which neither row has anywhere to wait, but moves one', async () => {
    const page = await load();
    [page.top, page.bottom] = [page.bottom, page.top];
    await expect(db.manager.save(page)).rejects.toThrow(UnsupportedOperationError);
    page.bottom = { file: 'z' };
    await db.manager.save(page);
    expect(await load()).toMatchObject({ top: { file: 'f' }, bottom: { file: 'z' } });
  });

  it('orders members of several classes among each other', async () => {
    const page = await load({ relations: {} });
    const { statements } = await db.record(() => preload(db.manager, page, { all: true }));
    expect([files(page.all).join(''), statements.length <= 3]).toEqual(['gfecba', true]);
    const joined = await db.manager.createQueryBuilder(Page, 'p').leftJoinAndSelect('p.all', 'a').getOne();
    expect(files(joined.all).join('')).toBe('gfecba');
    const few = await load({ relations: { all: scoped({ select: { file: true } }) } });
    expect(files(few.all).join('')).toBe('gfecba');
  });
});

describe('slots among subtypes', () => {
  @Entity()
  @Supertype()
  class Party {
    @PrimaryGeneratedColumn() id: number;
    @PolymorphicOne(() => Scan, 'of', { where: { name: 'front' }, cascade: true }) front: any;
    @PolymorphicOne(() => Scan, 'of', { where: { name: 'back' }, cascade: true }) back: any;
    @PolymorphicMany(() => Paper, 'of', { order: { file: 'DESC' } }) papers: any[];
  }
  @Entity()
  @SubtypeOf(() => Party)
  class Person extends Party {}
  @Entity()
  @Supertype()
  class Paper {
    @PrimaryGeneratedColumn() id: number;
    @Column() name: string;
    @Column() file: string;
    @Polymorphic(() => ({ Party }), { nullable: false }) of: any;
  }
  @Entity()
  @SubtypeOf(() => Paper)
  class Scan extends Paper {
    @Column({ default: 300 }) dpi: number;
  }
  const db = useEntities([Party, Person, Paper, Scan]);

  it('swaps, joins in order, and draws many owners for a target', async () => {
    const person = await db.manager.save(db.manager.create(Person, { front: { file: 'a' }, back: { file: 'b' } }));
    [person.front, person.back] = [person.back, person.front];
    await db.manager.save(person);
    const query = db.manager.createQueryBuilder(Party, 'p').leftJoinAndSelect('p.front', 'f');
    const party = await query.leftJoinAndSelect('p.papers', 'all').getOne();
    expect([party.front.file, party.papers.map(({ name }) => name)]).toEqual(['b', ['front', 'back']]);
    expect(await diagram(db.dataSource)).toContain(`"Paper" }o--|| "Party"`);
  });
});

describe.each([
  ['SET NULL', { onDelete: 'SET NULL' }],
  ['no constraints', { createForeignKeyConstraints: false }],
] as const)('slots over ids kept as text, with %s', (_, options) => {
  @Entity()
  class Shop {
    @PrimaryGeneratedColumn() id: number;
    @PolymorphicOne(() => Logo, 'of', { where: { size: 'small' } }) small: any;
    @PolymorphicOne(() => Logo, 'of', { where: { size: 'large' } }) large: any;
    @PolymorphicOne(() => Logo, 'of', { where: { size: 'old' }, order: { id: 'DESC' } }) lastOld: any;
  }
  @Entity()
  class Brand {
    @PrimaryGeneratedColumn('uuid') id: string;
  }
  @Entity()
  class Logo {
    @PrimaryGeneratedColumn() id: number;
    @Column({ type: 'simple-enum', enum: ['small', 'large', 'old'] }) size: string;
    @Polymorphic(() => ({ Shop, Brand }), options) of: any;
  }
  const db = useEntities([Shop, Brand, Logo]);

  it('picks, swaps and stays unique', async () => {
    const of = await db.manager.save(new Shop());
    for (const size of ['old', 'old', 'small', 'large']) await db.manager.insert(Logo, { size, of });
    const load = () =>
      db.manager.findOne(Shop, { where: { id: 1 }, relations: { small: true, large: true, lastOld: true } });
    const shop = await load();
    [shop.small, shop.large] = [shop.large, shop.small];
    await db.manager.save(shop);
    expect(await load()).toMatchObject({ small: { id: 4 }, large: { id: 3 }, lastOld: { id: 2 } });
    await expect(db.sql(`UPDATE "logo" SET "size" = 'small' WHERE "id" = 1`)).rejects.toThrow(/unique|duplicate/i);
    await db.sql(`DELETE FROM "shop"`);
    expect(await db.manager.countBy(Logo, { of: IsNull() })).toBe('onDelete' in options ? 4 : 0);
  });
});

describe('declaring slots', () => {
  const database = useEmptyDatabase();

  function model(slots: Record<string, object>, ...decorators: any[]) {
    @Entity()
    class User {
      @PrimaryGeneratedColumn() id: number;
    }
    @Entity()
    class Attachment {
      @PrimaryGeneratedColumn() id: number;
      @Column() name: string;
      @Column({ default: false }) shown: boolean;
      @Polymorphic(() => ({ User })) record: any;
    }
    for (const [name, options] of Object.entries(slots)) {
      const decorator: any = name === 'photos' ? PolymorphicMany : PolymorphicOne;
      decorator(() => Attachment, 'record', options)(User.prototype, name);
    }
    for (const decorator of decorators) decorator(User);
    return [User, Attachment];
  }
  const avatar = { where: { name: 'avatar' } };

  it('refuses what cannot work', async () => {
    const faults: [Record<string, object>, RegExp, ...any[]][] = [
      [{ avatar: {}, banner: {} }, /Nothing tells the Attachment of User.avatar from that of User.banner/],
      [{ avatar, banner: avatar }, /Nothing tells/],
      [{ avatar, banner: {} }, /Nothing tells the Attachment of User.banner/],
      [{ avatar: {}, photos: { where: { name: 'photos' } } }, /Nothing tells/],
      [{ avatar: { where: { nam: 'a' } } }, /no such column.*name/],
      [{ avatar: { where: { name: Not('a') } } }, /gives name an operator/],
      [{ avatar: { where: { name: undefined } } }, /gives name undefined/],
      [{ avatar: { where: { name: null } } }, /gives name null/],
      [{ avatar: { where: { shown: 'yes' } } }, /gives shown/],
      [{ avatar: { where: { recordId: 1 } } }, /stores the link itself/],
      [{ avatar: { where: { id: 1 } } }, /cannot be written/],
      [{ avatar: { where: [{ name: 'a' }] } }, /Give one object/],
      [{ photos: { order: { name: 'UP' } } }, /Use 'ASC' or 'DESC'/],
      [{ avatar }, /whose "where" it cannot enforce/, Requires('avatar' as never)],
    ];
    for (const [slots, message, ...decorators] of faults) {
      const error = await database.open(model(slots, ...decorators), { synchronize: false }).catch((each) => each);
      expect(error).toBeInstanceOf(DeclarationError);
      expect(error.message).toMatch(message);
    }
  });

  it('warns of a lazy avatar beside a plain banner, and lets neither replace the other unseen', async () => {
    const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
    const [User, Attachment]: any[] = model({ avatar: { lazy: true, cascade: true }, banner: { cascade: true } });
    const db = await database.open([User, Attachment]);
    const named: any[] = model({ lazyBanner: { lazy: true }, banner: { cascade: true } });
    const twins = await database.open(named);
    const warned = warn.mock.calls.filter(([, type]) => String(type) === 'PolytypeWarning').map(([message]) => message);
    warn.mockRestore();
    expect(warned).toEqual([expect.stringMatching(/User.avatar and User.banner hold the same row.*lazyBanner/)]);
    expect((await check(db.dataSource)).warnings).toMatchObject([{ rule: 'one-owner', message: warned[0] }]);
    expect(await check(twins.dataSource)).toEqual(SOUND);

    const attached = async () =>
      (await db.sql(`SELECT "name" FROM "attachment" WHERE "recordId" = 1`)).map(({ name }) => name);
    const user = await db.manager.save(db.manager.create<any, any>(User, { avatar: { name: 'a' } }));
    const loose = await db.manager.save(Attachment, { name: 'b' });
    for (const replace of [
      () => db.manager.save(Object.assign(user, { banner: { name: 'b' } })),
      () => db.manager.save(User, { id: 1, banner: null }),
      () => db.manager.save(db.manager.create(User, { id: 1, avatar: { name: 'b' } })),
      () => db.manager.createQueryBuilder().relation(User, 'banner').of(1).set(loose),
    ]) {
      await expect(replace()).rejects.toThrow(/would detach the row of User/);
    }
    expect(await attached()).toEqual(['a']);
    const loaded = await db.manager.findOne<any>(User, { where: { id: 1 }, relations: { banner: true } });
    await db.manager.save(Object.assign(loaded, { banner: { name: 'c' } }));
    expect(await attached()).toEqual(['c']);
    await twins.manager.save(named[0], { id: 1, banner: { name: 'd' } });
    expect(await attached()).toEqual(['d']);
  });

  it('finds the rows that crowd a slot before its index exists, and then migrates', async () => {
    const before = await database.open(model({}));
    await before.sql(`INSERT INTO "user" ("id") VALUES (1)`);
    for (const name of ['avatar', 'banner', 'avatar', 'photos', 'photos', 'Avatar']) {
      await before.sql(`INSERT INTO "attachment" ("name", "recordType", "recordId") VALUES ($1, 'User', 1)`, [name]);
    }
    const db = await database.open(model({ avatar, banner: { where: { name: 'banner' } } }), { synchronize: false });
    expect(await brokenRows(db)).toEqual(['Attachment one-owner: 1 3']);
    await db.sql(`DELETE FROM "attachment" WHERE "id" = 3`);
    await db.dataSource.synchronize();
    expect(await check(db.dataSource)).toEqual(SOUND);
    const indexes = wantedObjects(modelOf(db.dataSource)).filter(
      ({ origin, definition }) => origin.rule === 'one-owner' && definition.kind === 'index',
    );
    expect(indexes.map(({ name }) => name)).toEqual(
      per({
        postgres: ['attachment_recordUserId_one_2e1d3a1b', 'attachment_recordUserId_one_9fa38d8a'],
        mysql: ['attachment_recordUserId_one_7d81d625', 'attachment_recordUserId_one_09c81909'],
        sqlite: ['attachment_recordUserId_one_67309ce1', 'attachment_recordUserId_one_003ae3c8'],
      }),
    );
  });
});
