import type { Database } from '../support/database';
import { django } from './layouts/django';
import { laravel } from './layouts/laravel';
import { createTables, type Layout } from './layouts/layout';
import { rails } from './layouts/rails';
import { typeormPolymorphic } from './layouts/typeorm-polymorphic';
import { yii } from './layouts/yii';

export const layouts = [rails, laravel, django, yii, typeormPolymorphic('int'), typeormPolymorphic('varchar')];

export const UNENFORCED = { createForeignKeyConstraints: false };

/** Opens the layout's entities, and changes nothing. */
export async function open(database: Database, layout: Layout, options: object, dataSourceOptions = {}) {
  const entities = layout.declare(options);
  const db = await database.open(entities, { synchronize: false, ...dataSourceOptions });
  const [owners, firsts, seconds, others] = entities.map((entity) => db.manager.getRepository<any>(entity));
  return { ...db, entities, owners, firsts, seconds, others };
}

/** The layout's tables and rows, as they are found. */
export async function adopt(database: Database, layout: Layout, options = {}) {
  const db = await open(database, layout, { ...UNENFORCED, ...options });
  await createTables(db, layout);
  return db;
}

export const labels = (rows) => rows.map((row) => row?.label ?? row);
export const byId = { id: 'ASC' } as const;
