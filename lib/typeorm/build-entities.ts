import { type DataSource, type EntityMetadata, EntitySchema, getMetadataArgsStorage } from 'typeorm';
import { EntitySchemaTransformer } from 'typeorm/entity-schema/EntitySchemaTransformer';
import { EntityMetadataBuilder } from 'typeorm/metadata-builder/EntityMetadataBuilder';
import { importClassesFromDirectories } from 'typeorm/util/DirectoryExportedClassesLoader';
import { addAssociationColumns } from '../model/associations/added-columns';
import { ArcColumns } from '../model/associations/arc-columns';
import { prepareSubtypes } from '../model/subtypes/prepare-subtypes';
import type { ArgsStorage, Class } from '../model/types';
import { namesLink } from './stand-ins/relation-ids';
import { isTripwire } from './tripwire';

/** Builds TypeORM's metadata from a private copy of what decorators recorded, with our columns added. */
export async function buildEntities(dataSource: DataSource): Promise<EntityMetadata[]> {
  const listed: unknown[] = Object.values(dataSource.options.entities ?? []);
  const globs = listed.filter((each) => typeof each === 'string');
  const found = [...listed, ...(await importClassesFromDirectories(dataSource.logger, globs))];
  const classes = found.filter((each): each is Class => typeof each === 'function');
  const schemas = found.filter((each): each is EntitySchema => each instanceof EntitySchema);

  const storage = privateStorage();
  Object.assign(storage, { relationIds: storage.relationIds.filter((args) => !namesLink(args)) });
  addAssociationColumns(storage, new ArcColumns(storage, classes, schemas));
  prepareSubtypes(storage, classes);
  return [
    ...new EntityMetadataBuilder(dataSource, storage).build(classes),
    ...new EntityMetadataBuilder(dataSource, new EntitySchemaTransformer().transform(schemas)).build(),
  ];
}

/** Its lists are its own. Their items are shared with other data sources: replace one, never change it. */
function privateStorage(): ArgsStorage {
  const shared = getMetadataArgsStorage();
  const lists = Object.entries(shared).map(([name, list]: [string, unknown]) => [
    name,
    Array.isArray(list) ? (list as object[]).filter((args) => !isTripwire(args)) : list,
  ]);
  return Object.assign(Object.create(shared) as ArgsStorage, Object.fromEntries(lists) as object);
}
