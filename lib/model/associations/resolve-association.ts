import type { EntityMetadata } from 'typeorm';
import { DeclarationError } from '../../errors';
import { pairProperties, PENDING_TYPE, targetProperty } from './added-columns';
import { checkEmbeddedArc } from './arc-columns';
import { checkAssociation, checkAssociationOptions } from './association-options';
import type { Catalog } from '../catalog';
import { assignKeyColumnType, assignTypeColumnType } from '../column-types';
import type { AssociationDeclaration } from './declarations';
import type { Association, AssociationTarget } from './link';
import { howToLeaveOut, type KeyedTarget, keyedTargets } from './keyed-targets';
import { checkMaintained, maintainedColumn } from './maintained-columns';
import { digest, fitName, withSuffix } from '../names';
import { classChain } from '../registry';
import { declaredColumn, type Site } from '../site';
import { sharedColumnsOf } from './shared-key';
import { checkSharedKey } from './check-shared-key';
import { checkTypeValue, listTargets } from './target-list';
import type { TargetSets } from './target-sets';
import type { Class, Column, TypeValue } from '../types';
import { show, suggestion } from '../wording';

type AssociationSite = Site<AssociationDeclaration>;

export function resolveAssociation(site: AssociationSite, catalog: Catalog, sets: TargetSets): Association {
  checkAssociationOptions(site);
  const { declaration, entity: owner, label } = site;
  const { options } = declaration;
  const added = sets.addedAt(owner.target as Class, site.path);
  const shared = sharedColumnsOf(site);
  const listed = keyedTargets(site, listTargets(declaration, label, sets.offered, added), shared, catalog);
  // Options may name a target that only other data sources have.
  const known = [
    ...listed.map(({ typeValue }) => String(typeValue)),
    ...sets.absentAt(owner.target as Class, site.path),
  ];
  checkAliases(site, known);
  checkMaintained(site, known);
  checkEmbeddedArc(site, sets);
  const enforced = options.createForeignKeyConstraints !== false && owner.tableType !== 'view';
  const pair = options.layout === 'arc' ? undefined : resolvePair(site, listed, catalog);
  const targets: AssociationTarget[] = [];
  const columns = pair ? [pair.type, pair.id] : [];
  const targetsByTypeValue = new Map<string, AssociationTarget>();
  const association: Association = {
    owner,
    path: site.path,
    label,
    declaredOn: declaration.declaredOn,
    pair,
    columns,
    shared,
    targets,
    open: declaration.targets?.length !== 0 || added.length > 0,
    targetsByTypeValue,
    keepsUnknownTypes: options.unknownTypes === 'keep',
    nullable: options.nullable !== false && columns.every((column) => column.isNullable),
    enforced,
    guards: options.guards ?? 'generated',
    onDelete: options.onDelete ?? 'NO ACTION',
    onUpdate: options.onUpdate ?? 'NO ACTION',
    deferrable: options.deferrable,
    orphanedRowAction: options.orphanedRowAction ?? 'nullify',
  };
  // Nothing creates guard columns in a table that TypeORM does not synchronize, so queries must not count on them.
  const guarded =
    enforced &&
    catalog.rootOf(owner).synchronize &&
    columns.every((column) => firstToHave(owner, column, catalog).synchronize);
  for (const each of listed) {
    const values = [each.typeValue, ...aliasesOf(site, each.typeValue)];
    const own = pair ? [pair.id] : resolveArcColumns(site, each);
    const target: AssociationTarget = Object.freeze({
      association,
      holder: owner,
      columns: [...each.shared.map((column) => column.own), ...own],
      target: each.entity,
      key: [...each.shared.map((column) => column.theirs), ...each.key],
      shared: each.shared.length,
      typeValue: each.typeValue,
      type: pair && { column: pair.type, values },
      guard: pair && guarded ? guardName(site, each) : undefined,
      counter: maintainedColumn(site, each, 'counter', catalog),
      touch: maintainedColumn(site, each, 'touch', catalog),
    });
    targets.push(target);
    if (!pair) columns.push(...own);
    for (const value of values) targetsByTypeValue.set(String(value), target);
  }
  checkAssociation(association);
  checkSharedKey(association, catalog);
  return Object.freeze(association);
}

/** The topmost of the owner and its ancestors that has the column. */
function firstToHave(owner: EntityMetadata, { databaseName }: Column, catalog: Catalog): EntityMetadata {
  return catalog
    .kindsOf(catalog.rootOf(owner))
    .filter((kind) => catalog.isKindOf(owner, kind) && kind.findColumnWithDatabaseName(databaseName))
    .reduce((top, kind) => (catalog.isKindOf(top, kind) ? kind : top), owner);
}

function resolvePair(site: AssociationSite, listed: KeyedTarget[], catalog: Catalog): { type: Column; id: Column } {
  const { declaration, entity, prefix, label } = site;
  const [type, id] = pairProperties(declaration).map((name) => declaredColumn(entity, prefix + name, label)) as [
    Column,
    Column,
  ];
  if (type === id) throw new DeclarationError(`${label} needs two different properties for its type and its id.`);
  // In a single table, the rows of other children have no value for what one child declares.
  const root = catalog.rootOf(entity);
  const sharesTable = site.embedded
    ? root.inheritancePattern === 'STI'
    : entity.tableType === 'entity-child' && !classChain(root.target).includes(declaration.declaredOn);
  for (const column of [type, id]) {
    if (column.type === PENDING_TYPE) column.isNullable = sharesTable || declaration.options.nullable !== false;
  }
  if (id.type === PENDING_TYPE && declaration.options.unknownTypes === 'keep') id.isNullable = true;
  const values = listed.map(({ typeValue }) => typeValue);
  assignTypeColumnType(type, [...values, ...values.flatMap((value) => aliasesOf(site, value))], label);
  const keys = listed.flatMap(({ key }) => key);
  assignKeyColumnType(id, keys, label, (name) => howToLeaveOut(declaration, name));
  return { type, id };
}

function resolveArcColumns({ declaration, entity, prefix, label }: AssociationSite, target: KeyedTarget): Column[] {
  return target.key.map((key) => {
    const column = declaredColumn(entity, prefix + targetProperty(declaration, target.word, key.propertyPath), label);
    if (!column.isNullable) {
      throw new DeclarationError(`${label} is an arc, so ${column.propertyPath} must be declared nullable.`);
    }
    if (column.type === PENDING_TYPE) column.databaseName = fitName(column.databaseName);
    assignKeyColumnType(column, [key], label);
    return column;
  });
}

function checkAliases({ declaration, label }: AssociationSite, known: readonly string[]): void {
  for (const [alias, value] of Object.entries(declaration.options.aliases ?? {})) {
    checkTypeValue(alias, label);
    if (known.includes(alias)) {
      throw new DeclarationError(`${label} has ${show(alias)} both as a type value and as an alias. Remove the alias.`);
    }
    if (!known.includes(String(value))) {
      throw new DeclarationError(
        `${label} makes ${show(alias)} an alias of ${show(value)}, which is none of its type values.` +
          suggestion(String(value), known),
      );
    }
  }
}

function aliasesOf({ declaration }: AssociationSite, typeValue: TypeValue): TypeValue[] {
  return Object.entries(declaration.options.aliases ?? {})
    .filter(([, value]) => String(value) === String(typeValue))
    .map(([alias]) => (typeof typeValue === 'number' && /^-?\d+$/.test(alias) ? Number(alias) : alias));
}

function guardName({ declaration, entity, embedded }: AssociationSite, { word }: KeyedTarget): string {
  const { namingStrategy } = entity.connection;
  const name = namingStrategy.columnName(
    targetProperty(declaration, word, 'id'),
    undefined,
    embedded?.parentPrefixes ?? [],
  );
  const table = (entity.parentEntityMetadata as EntityMetadata | undefined) ?? entity;
  const taken = table.columns.some((column) => column.databaseName.toLowerCase() === name.toLowerCase());
  return taken ? withSuffix(name, digest('guard', name)) : fitName(name);
}
