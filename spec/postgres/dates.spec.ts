import { types } from 'pg';
import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import { Polymorphic, PolymorphicMany } from 'typeorm-polytype';
import { withQuickDates } from '../../lib/dialect/postgres/quick-dates';
import { createDatabase, type Database } from '../support/database';

@Entity()
class Room {
  @PrimaryGeneratedColumn() id: number;
  @PolymorphicMany(() => Booking, 'place', { order: { id: 'ASC' } }) bookings: Booking[];
}

@Entity()
class Desk {
  @PrimaryGeneratedColumn() id: number;
}

@Entity()
class Booking {
  @PrimaryGeneratedColumn() id: number;
  @Column('timestamptz', { nullable: true }) zoned: Date;
  @Column('timestamp', { nullable: true }) local: Date;
  @Polymorphic(() => ({ room: Room, desk: Desk })) place: Room | Desk;
}

const entities = [Room, Desk, Booking];
const ODD = ['0044-03-15 12:00 BC', '0099-01-01', '0999-12-31 23:59:59.9', '1883-11-18 12:00', '10000-01-01', null];

let database: Database;
beforeAll(async () => {
  database = await createDatabase();
  const { sql } = await database.open(entities);
  await sql('INSERT INTO room DEFAULT VALUES; INSERT INTO desk DEFAULT VALUES');
  await sql(
    `INSERT INTO booking (zoned, local, "placeType", "placeId")
     SELECT at, at, 'room', 1 FROM (
       SELECT timestamptz '1965-01-01' + n * interval '23 days 7:11:13.001' FROM generate_series(0, 999) n
       UNION ALL SELECT timestamptz '2024-03-10' + n * interval '17:23.999997' FROM generate_series(0, 499) n
       UNION ALL SELECT unnest($1::timestamptz[])) times (at)`,
    [ODD],
  );
});
afterAll(() => database.drop());

async function bookings(extra: object) {
  const { manager, sql } = await database.open(entities, { synchronize: false, extra });
  const [room] = await manager.find(Room, { relations: { bookings: true } });
  const loaded = room.bookings.map(({ zoned, local }) => ({ zoned, local }));
  return { loaded, byDriver: await sql('SELECT zoned, local FROM booking ORDER BY id') };
}

it.each(['UTC', 'America/New_York', 'Asia/Tokyo', 'Asia/Kathmandu'])("loads pg's own dates in %s", async (zone) => {
  const { loaded, byDriver } = await bookings({ options: `-c timezone=${zone}` });
  expect(loaded).toHaveLength(1500 + ODD.length);
  expect(loaded).toEqual(byDriver);
});

it("gives way to the application's parser of timestamps", async () => {
  const parseDate = () => new Date(7);
  const getTypeParser = (oid, format) =>
    oid === types.builtins.TIMESTAMP ? parseDate : types.getTypeParser(oid, format);
  const { loaded } = await bookings({ types: { getTypeParser } });
  expect(loaded[0]).toEqual({ zoned: expect.any(Date), local: new Date(7) });
});

it("knows the installed pg's parser, and leaves it what is no usual date", () => {
  const stock = types.getTypeParser(types.builtins.TIMESTAMPTZ);
  const quick = withQuickDates(types).getTypeParser(types.builtins.TIMESTAMPTZ, 'text');
  expect(quick).not.toBe(stock);
  expect(['infinity', '-infinity', '2024-02-29'].map(quick)).toEqual([Infinity, -Infinity, new Date(2024, 1, 29)]);
});
