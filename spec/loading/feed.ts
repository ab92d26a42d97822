import { Column, Entity, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';
import { Polymorphic, PolymorphicMany, SubtypeOf, Supertype } from 'typeorm-polytype';
import { entity } from '../schema/support';
import { JSON_TYPE, type Opened } from '../support/database';

const upperCase = { to: (value) => value, from: (value) => value?.toUpperCase() };

export const Team = entity('team');
export const Author = entity('author', {
  name: Column('varchar', { transformer: upperCase }),
  settings: Column(JSON_TYPE),
  team: ManyToOne(() => Team),
});

/** Their foreign key to the author is no property. */
export const targets = Array.from({ length: 10 }, (_, at) =>
  entity(`item${at}`, {
    title: Column('varchar'),
    author: ManyToOne(() => Author),
    notes: PolymorphicMany(() => Note, 'subject'),
  }),
);

@Entity()
@Supertype({ discriminator: 'kind', abstract: true })
export class Vehicle {
  @PrimaryGeneratedColumn() id: number;
}

export const subtypes = Array.from({ length: 6 }, (_, at) => {
  const name = `Model${at}`;
  const type: any = { [name]: class extends Vehicle {} }[name];
  Column(JSON_TYPE)(type.prototype, 'parts');
  SubtypeOf(() => Vehicle, name)(type);
  Entity(name.toLowerCase())(type);
  return type;
});

export const Note = entity('note', {
  subject: Polymorphic(() => targets),
  writerId: Column('int'),
  writer: ManyToOne(() => Author),
  editorId: Column('int'),
  editor: ManyToOne(() => Author),
});

/** Its properties are eager, lazy, and of subtypes. */
export const Pin = entity('pin', {
  shown: Polymorphic(() => targets.slice(0, 2), { eager: true }),
  beside: Polymorphic(() => targets.slice(2, 4), { eager: true }),
  next: Polymorphic(() => targets.slice(4, 6), { lazy: true }),
  last: Polymorphic(() => targets.slice(6, 8), { lazy: true }),
  bought: Polymorphic(() => [Vehicle]),
  sold: Polymorphic(() => [Vehicle]),
});

export const feed = [Team, Author, ...targets, Vehicle, ...subtypes, Note, Pin];

/** Each target has rows 1 and 2, by authors 1 and 2. Note n is on row ceil(n / 10) of target (n - 1) mod 10. */
export async function seedFeed({ sql, manager }: Opened) {
  await sql(`INSERT INTO "team" ("id") VALUES (1), (2)`);
  await sql(
    `INSERT INTO "author" ("id", "name", "settings", "teamId")
     VALUES (1, 'ann', '{"tags":["a"]}', 1), (2, 'bob', '{"tags":["b"]}', 2)`,
  );
  for (const at of targets.keys()) {
    await sql(
      `INSERT INTO "item${at}" ("id", "title", "authorId") VALUES (1, 'first of ${at}', 1), (2, 'second of ${at}', 2)`,
    );
  }
  const notes = Array.from(
    { length: 20 },
    (_, at) => `(${at + 1}, 'Item${at % 10}', ${at < 10 ? 1 : 2}, 1, ${(at % 2) + 1})`,
  );
  await sql(`INSERT INTO "note" ("id", "subjectType", "subjectId", "writerId", "editorId") VALUES ${notes.join(', ')}`);
  for (let at = 0; at < 20; at++) await manager.save(manager.create(subtypes[at % 6], { parts: [at + 1] }));
  const columns = ['shown', 'beside', 'next', 'last', 'bought', 'sold'].map((name) => `"${name}Type", "${name}Id"`);
  await sql(
    `INSERT INTO "pin" ("id", ${columns.join(', ')}) VALUES
     (1, 'Item0', 1, 'Item2', 1, 'Item4', 1, 'Item6', 1, 'Vehicle', 1, 'Vehicle', 1),
     (2, 'Item1', 1, 'Item3', 1, 'Item5', 1, 'Item7', 1, 'Vehicle', 2, 'Vehicle', 3)`,
  );
}

export const page = (manager, relations: object = { subject: true }): Promise<any[]> =>
  manager.find(Note, { relations, order: { id: 'ASC' }, take: 20 });

export const titlesOf = (notes) => notes.map(({ subject }) => subject.title);

export const TITLES = Array.from({ length: 20 }, (_, at) => `${at < 10 ? 'first' : 'second'} of ${at % 10}`);
