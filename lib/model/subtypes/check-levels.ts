import type { EntityMetadata } from 'typeorm';
import { DeclarationError } from '../../errors';
import { groupBy } from '../collections';
import { isPlainObject } from '../types';
import { listOf, show } from '../wording';
import { subtypeDeclarations } from './declarations';
import { keyNamesOf } from './key-columns';
import { isInTable, type Level, levelStoring } from './level';
import { ownConstraints } from './own-constraints';

/** Refuses a level whose columns or options cannot be stored as declared. */
export function checkLevel(level: Level): void {
  const { entity, parent, chain, columns, overlapping } = level;
  const [{ entity: root }] = chain;
  const fail = (fault: string): never => {
    throw new DeclarationError(`${entity.name} ${fault}`);
  };
  if (level.abstract && overlapping) fail(`cannot be abstract: overlapping subtypes are optional. Remove "abstract".`);
  if (level.abstract && level.children.length === 0) {
    fail(`is abstract, but has no subtype. Add its subtypes to the data source's "entities".`);
  }
  if (!parent && !overlapping && !level.discriminator && level.enforced) {
    fail(
      `has no discriminator, without which no constraint can keep a row to one subtype. Either write:\n` +
        `  @Supertype({ discriminator: false, createForeignKeyConstraints: false })\n` +
        `or remove "discriminator: false", and generate a migration, which adds the column and fills it.`,
    );
  }
  if (!parent) return;
  checkKeyColumn(level, fail);
  if (overlapping && subtypeDeclarations.own(entity.target)[0]?.value !== undefined) {
    fail(`has a discriminator value, but the subtypes of ${root.name} overlap. Remove the value.`);
  }
  if (chain.some((other) => other !== level && other.entity.tablePath === entity.tablePath)) {
    fail(`has the table of its supertype. Give it its own, or use @TableInheritance for a single table.`);
  }
  if (columns.some(({ isPrimary }) => isPrimary))
    fail(`adds to the primary key. Declare the whole key on ${root.name}.`);
  if (!overlapping && columns.some(({ isDeleteDate }) => isDeleteDate)) {
    fail(`has a @DeleteDateColumn that queries on ${root.name} would not see. Move it to ${root.name}.`);
  }
  for (const [name, same] of groupBy(entity.columns, ({ databaseName }) => databaseName)) {
    if (same.length > 1 && parent.entity.findColumnWithDatabaseName(name)) {
      fail(`has a column "${name}", as ${parent.entity.name} has. Give it another name.`);
    }
  }
  ownConstraints(level, parent);
}

function checkKeyColumn({ entity, columns, discriminator }: Level, fail: (fault: string) => never): void {
  const given: unknown = subtypeDeclarations.own(entity.target)[0]?.options.keyColumn;
  if (given === undefined) return;
  const paths = entity.primaryColumns.map(({ propertyPath }) => propertyPath);
  const example = `{ keyColumn: { ${paths.map((path) => `${show(path)}: 'its_column'`).join(', ')} } }`;
  if (typeof given === 'string' && paths.length > 1)
    fail(`has one keyColumn for a composite key. Name the columns that differ by their properties:\n  ${example}`);
  for (const [path, name] of isPlainObject(given) ? Object.entries(given) : [[paths[0], given] as const]) {
    if (!paths.includes(path ?? ''))
      fail(`has a keyColumn for ${show(path)}, which is not in its key. Write:\n  ${example}`);
    if (typeof name !== 'string' || !/^[^.]{1,63}$/.test(name))
      fail(`has the keyColumn ${show(name)}. Use the name of a column.`);
  }
  const others = [...columns, ...(discriminator ? [discriminator] : [])].map(({ databaseName }) => databaseName);
  const taken = keyNamesOf(entity).find((name, at, all) => others.includes(name) || all.indexOf(name) < at);
  if (taken !== undefined) {
    fail(
      `has the keyColumn ${show(taken)}, and another column of that name. The inherited ${listOf(paths)} ` +
        `holds the key: remove the other property, or give its column another name.`,
    );
  }
}

/** A foreign key to a subtype is a key to its table, which has no inherited column but the primary key. */
export function checkForeignKeys(entity: EntityMetadata, levelOf: (entity: EntityMetadata) => Level | undefined): void {
  for (const { referencedEntityMetadata, referencedColumns } of entity.foreignKeys) {
    const level = levelOf(referencedEntityMetadata);
    const stray = level && referencedColumns.find((column) => !isInTable(level, column));
    if (!stray) continue;
    const holder = levelStoring(level, stray).entity.name;
    throw new DeclarationError(
      `${entity.name} has a foreign key to ${level.entity.name}.${stray.propertyPath}, which is in the table of ` +
        `${holder}. Point it at the primary key, or at ${holder}.`,
    );
  }
}
