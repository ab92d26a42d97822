import {
  type DataSource,
  EntityManager,
  type EntityTarget,
  InstanceChecker,
  type ObjectLiteral,
  type QueryRunner,
  type SaveOptions,
} from 'typeorm';
import { entityOf } from '../entity/member';
import { findModel } from '../model/model';
import { isObject, type Row, toArray } from '../model/types';
import { needsUs, noteCascaded } from '../persist/cascade';
import { preloadMembers } from '../persist/preload-members';
import { realKind } from '../persist/stored-kind';
import type { Mode } from '../persist/subject';
import { typedCriteria } from '../persist/typed-criteria';
import { conflictColumns, syncInserted } from '../persist/value-sets';
import { EntityMerger } from './entity-merger';
import { persist } from './persist';
import { PolytypeTreeRepository } from './tree-repository';
import { entryOf } from '../model/collections';

type Conflict = string[] | { conflictPaths: string[] | Row };

/** The manager's methods that we extend, without their overloads. */
interface ManagerInternals extends Pick<EntityManager, 'connection' | 'queryRunner' | 'createQueryBuilder'> {
  plainObjectToEntityTransformer: unknown;
  save(...args: unknown[]): Promise<unknown>;
  remove(...args: unknown[]): Promise<unknown>;
  softRemove(...args: unknown[]): Promise<unknown>;
  recover(...args: unknown[]): Promise<unknown>;
  update(...args: unknown[]): Promise<unknown>;
  delete(...args: unknown[]): Promise<unknown>;
  softDelete(...args: unknown[]): Promise<unknown>;
  restore(...args: unknown[]): Promise<unknown>;
  clear(target: EntityTarget<ObjectLiteral>, options?: { cascade?: boolean }): Promise<void>;
  create(target: EntityTarget<ObjectLiteral>, values?: unknown): unknown;
  getTreeRepository(target: EntityTarget<ObjectLiteral>): object;
  preload(target: EntityTarget<ObjectLiteral>, like: Row): Promise<Row | undefined>;
  upsert(target: EntityTarget<ObjectLiteral>, rows: Row | Row[], conflict: Conflict): Promise<unknown>;
}

function extend(Base: unknown) {
  return class PolytypeEntityManager extends (Base as new (
    dataSource: DataSource,
    runner?: QueryRunner,
  ) => ManagerInternals) {
    override plainObjectToEntityTransformer = new EntityMerger(this.connection);

    override save(...args: unknown[]) {
      return persistOurs(this, 'save', args) ?? super.save(...args);
    }

    override remove(...args: unknown[]) {
      return persistOurs(this, 'remove', args) ?? super.remove(...args);
    }

    override softRemove(...args: unknown[]) {
      return persistOurs(this, 'soft-remove', args) ?? super.softRemove(...args);
    }

    override recover(...args: unknown[]) {
      return persistOurs(this, 'recover', args) ?? super.recover(...args);
    }

    override update(...args: unknown[]) {
      return super.update(...withTypedCriteria(this, args));
    }

    override delete(...args: unknown[]) {
      return super.delete(...withTypedCriteria(this, args));
    }

    override softDelete(...args: unknown[]) {
      return super.softDelete(...withTypedCriteria(this, args));
    }

    override restore(...args: unknown[]) {
      return super.restore(...withTypedCriteria(this, args));
    }

    /** Without constraints, nothing would carry a TRUNCATE to the other tables of a hierarchy. */
    override async clear(target: EntityTarget<ObjectLiteral>, options?: { cascade?: boolean }) {
      const level = findModel(this.connection)?.hierarchies.levelOf(this.connection.getMetadata(target));
      if (!level || level.enforced || (!level.parent && options?.cascade)) return super.clear(target, options);
      await this.createQueryBuilder().delete().from(target).callListeners(false).execute();
    }

    /** Values that name a subtype, by their class or their discriminator, make an instance of it. */
    override create(target: EntityTarget<ObjectLiteral>, values?: unknown) {
      const entity = this.connection.getMetadata(target);
      const model = findModel(this.connection);
      const named = model?.hierarchies.includes(entity) && isObject(values) && !Array.isArray(values);
      return super.create(model && named ? realKind(model, entity, values).target : target, values);
    }

    override async preload(target: EntityTarget<ObjectLiteral>, like: Row) {
      const result = await super.preload(target, like);
      const model = findModel(this.connection);
      if (result && model)
        await preloadMembers(
          model,
          this as unknown as EntityManager,
          realKind(model, this.connection.getMetadata(target), result),
          like,
          result,
        );
      return result;
    }

    override getTreeRepository(target: EntityTarget<ObjectLiteral>) {
      // In place, since TypeORM keeps the repository that it has made.
      return Object.setPrototypeOf(super.getTreeRepository(target), PolytypeTreeRepository.prototype) as object;
    }

    /** TypeORM overwrites the columns that have a value, so an association must be in its columns first. */
    override async upsert(target: EntityTarget<ObjectLiteral>, rows: Row | Row[], conflict: Conflict) {
      const model = findModel(this.connection);
      const entity = this.connection.getMetadata(target);
      if (!model?.links.involves(entity)) return super.upsert(target, rows, conflict);
      const options = Array.isArray(conflict) ? { conflictPaths: conflict } : conflict;
      const paths = Array.isArray(options.conflictPaths) ? options.conflictPaths : Object.keys(options.conflictPaths);
      const conflictPaths = conflictColumns(model, entity, paths);
      syncInserted(model, entity, toArray<Row>(rows), true);
      return super.upsert(target, rows, { ...options, conflictPaths });
    }
  };
}

function withTypedCriteria({ connection }: ManagerInternals, args: unknown[]): unknown[] {
  const model = findModel(connection);
  const [target, criteria, ...rest] = args as [EntityTarget<ObjectLiteral>, ...unknown[]];
  if (!model || !isObject(criteria) || !connection.hasMetadata(target)) return args;
  return [target, typedCriteria(model, connection.getMetadata(target), criteria), ...rest];
}

/** Undefined where TypeORM's own method will do, as it also will for arguments that it is going to refuse. */
function persistOurs(
  { connection, queryRunner }: ManagerInternals,
  mode: Mode,
  args: unknown[],
): Promise<unknown> | undefined {
  const model = findModel(connection);
  const [first] = args;
  const targeted =
    args.length > 1 &&
    (typeof first === 'function' || typeof first === 'string' || InstanceChecker.isEntitySchema(first));
  const [given, options] = args.slice(targeted ? 1 : 0);
  const entities = toArray(given);
  if (!model || !entities.every(isObject) || (targeted && !connection.hasMetadata(first))) return undefined;
  const named = targeted ? connection.getMetadata(first) : undefined;
  if (named && !needsUs(model, named)) return void noteCascaded(model, mode, named, entities);
  const roots = entities.flatMap((entity) => {
    const metadata = named ?? entityOf(model, entity);
    return metadata ? [{ entity, metadata }] : [];
  });
  if (roots.length < entities.length) return undefined;
  if (!roots.some(({ metadata }) => needsUs(model, metadata))) {
    for (const { entity, metadata } of roots) noteCascaded(model, mode, metadata, [entity]);
    return undefined;
  }
  return (async () => {
    const exact = roots.map(({ entity, metadata }) => ({ entity, metadata: metadata.findInheritanceMetadata(entity) }));
    await persist(model, queryRunner, mode, exact, options as SaveOptions | undefined);
    return given;
  })();
}

const managersByStockClass = new WeakMap<object, ReturnType<typeof extend>>();
const managersByDataSource = new WeakMap<DataSource, ReturnType<typeof extend>>();

/** @param stock Makes a manager of the class that TypeORM has for this driver. */
export function createManager(dataSource: DataSource, stock: () => EntityManager, runner?: QueryRunner): EntityManager {
  const Manager = entryOf(managersByDataSource, dataSource, () => {
    const Stock = stock().constructor;
    return entryOf(managersByStockClass, Stock, () => extend(Stock));
  });
  return new Manager(dataSource, runner) as unknown as EntityManager;
}
