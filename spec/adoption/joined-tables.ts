import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import { SubtypeOf, Supertype, type SupertypeOptions } from 'typeorm-polytype';
import { dialect, per } from '../support/database';

const serial = (type: string) =>
  per({
    postgres: `${type === 'bigint' ? 'bigserial' : 'serial'} NOT NULL PRIMARY KEY`,
    mysql: `${type} AUTO_INCREMENT NOT NULL PRIMARY KEY`,
    sqlite: 'integer NOT NULL PRIMARY KEY AUTOINCREMENT',
  });

function djangoChild(name: string, column: string, [parent, parentKey]: string[], constraint: string): string[] {
  const [key, table] = [`"${parent}_ptr_id"`, `"app_${name}"`];
  const references = `REFERENCES "app_${parent}" ("${parentKey}")${dialect === 'mysql' ? '' : ' DEFERRABLE INITIALLY DEFERRED'}`;
  const create = `CREATE TABLE ${table} (${key} bigint NOT NULL PRIMARY KEY${dialect === 'sqlite' ? ` ${references}` : ''}, "${column}" integer NOT NULL)`;
  if (dialect === 'sqlite') return [create];
  return [create, `ALTER TABLE ${table} ADD CONSTRAINT "${constraint}" FOREIGN KEY (${key}) ${references}`];
}

/** What Django 3.2 creates on PostgreSQL and SQLite for multi-table inheritance, and the like for MySQL. */
export const DJANGO = [
  `CREATE TABLE "app_place" ("id" ${serial('bigint')}, "name" varchar(50) NOT NULL)`,
  ...djangoChild('restaurant', 'seats', ['place', 'id'], 'app_restaurant_place_ptr_id_05c89216_fk_app_place_id'),
  ...djangoChild(
    'pizzeria',
    'ovens',
    ['restaurant', 'place_ptr_id'],
    'app_pizzeria_restaurant_ptr_id_d2da7fa6_fk_app_resta',
  ),
  ...djangoChild('bar', 'taps', ['place', 'id'], 'app_bar_place_ptr_id_ed495ac6_fk_app_place_id'),
  `INSERT INTO "app_place" ("name") VALUES ('square'), ('diner'), ('luigi'), ('pub')`,
  `INSERT INTO "app_restaurant" VALUES (2, 20), (3, 30)`,
  `INSERT INTO "app_pizzeria" VALUES (3, 1)`,
  `INSERT INTO "app_bar" VALUES (4, 8)`,
];

export function django(options: SupertypeOptions = { discriminator: false, createForeignKeyConstraints: false }) {
  @Entity('app_place')
  @Supertype(options)
  class Place {
    @PrimaryGeneratedColumn({ type: dialect === 'sqlite' ? 'integer' : 'bigint' }) id: any;
    @Column({ length: 50 }) name: string;
  }

  @Entity('app_restaurant')
  @SubtypeOf(() => Place, 'restaurant', { keyColumn: 'place_ptr_id' })
  class Restaurant extends Place {
    @Column() seats: number;
  }

  @Entity('app_pizzeria')
  @SubtypeOf(() => Restaurant, 'pizzeria', { keyColumn: 'restaurant_ptr_id' })
  class Pizzeria extends Restaurant {
    @Column() ovens: number;
  }

  @Entity('app_bar')
  @SubtypeOf(() => Place, 'bar', { keyColumn: 'place_ptr_id' })
  class Bar extends Place {
    @Column() taps: number;
  }
  return { Place, Restaurant, Pizzeria, Bar };
}

interface Staff {
  readonly discriminator?: string;
  readonly key: string;
  readonly action?: string;
}

/**
 * SQLAlchemy's is as 1.4 creates it. The other two were not made by their frameworks, and only imitate their shapes:
 * Doctrine repeats the key's name and cascades, and Hibernate has no discriminator.
 */
export const STAFF: Record<string, Staff> = {
  SQLAlchemy: { discriminator: '"type" VARCHAR(50)', key: 'employee_id' },
  Doctrine: { discriminator: '"discr" VARCHAR(50) NOT NULL', key: 'id', action: ' ON DELETE CASCADE' },
  Hibernate: { key: 'engineer_id' },
};

export function staffTables({ discriminator, key, action = '' }: Staff): string[] {
  return [
    `CREATE TABLE "employee" ("id" ${serial('integer')}, "name" VARCHAR(50)${discriminator ? `, ${discriminator}` : ''})`,
    `CREATE TABLE "engineer" ("${key}" INTEGER NOT NULL, "language" VARCHAR(30), PRIMARY KEY ("${key}"), FOREIGN KEY ("${key}") REFERENCES "employee" ("id")${action})`,
  ];
}

export function staff(
  { discriminator, key }: Staff,
  options: SupertypeOptions = {},
  nullable = !discriminator?.includes('NOT NULL'),
) {
  @Entity()
  @Supertype({
    discriminator: discriminator ? 'type' : false,
    value: 'employee',
    createForeignKeyConstraints: false,
    ...options,
  })
  class Employee {
    @PrimaryGeneratedColumn() id: number;
    @Column({ length: 50, nullable: true }) name: string;
    declare type: string;
  }
  if (discriminator)
    Column('varchar', { name: discriminator.split('"')[1], length: 50, nullable })(Employee.prototype, 'type');

  @Entity()
  @SubtypeOf(() => Employee, 'engineer', { keyColumn: key })
  class Engineer extends Employee {
    @Column({ length: 30, nullable: true }) language: string;
  }
  return { Employee, Engineer };
}
