import { type EntityMetadata, getMetadataArgsStorage } from 'typeorm';
import { DeclarationError } from '../../../errors';
import { distinct } from '../../collections';
import { fitName } from '../../names';
import { classChain } from '../../registry';
import type { Column, TypeValue } from '../../types';
import { ownValue, type Rule } from '../rule';
import { headOf, type RuleDefinition, type RuleSite } from '../rule-site';

interface Use {
  readonly property: string;
  readonly column: Column;
  readonly required: boolean;
}

/** One column of a `@VariantChecks` table. It is null unless the discriminator is among `allowed`. */
export interface VariantRule extends Rule {
  readonly column: Column;
  readonly discriminator: Column;
  readonly allowed: readonly TypeValue[];
  /** Those of `allowed` under which it is never null. */
  readonly required: readonly TypeValue[];
}

/** One rule for each column that the root itself does not declare. */
export const variantChecks: RuleDefinition<object, VariantRule> = {
  resolve(site) {
    const { entity: root, model, label } = site;
    const discriminator = root.discriminatorColumn;
    if (root.inheritancePattern !== 'STI' || root.tableType === 'entity-child' || !discriminator || site.prefix) {
      throw new DeclarationError(`${label} belongs on the class that has @TableInheritance. Move it there.`);
    }
    const kinds = model.catalog.kindsOf(root);
    const uses = kinds.flatMap((kind) => usesOf(site, kind).map((use) => ({ ...use, kind })));
    return distinct(uses.map(({ column }) => column.databaseName)).flatMap((columnName): VariantRule | [] => {
      const users = uses.filter(({ column }) => column.databaseName === columnName);
      const [{ column, property, kind: firstKind }] = users as [(typeof users)[number]];
      if (firstKind === root || column.isPrimary || column.asExpression) return [];
      if (column.default !== undefined && column.default !== null) {
        throw new DeclarationError(
          `${label} needs ${firstKind.name}.${property} to be null for other variants, but its default would fill it. ` +
            `Move the default to a property initializer, or the column to ${root.name}.`,
        );
      }
      // TypeORM makes a child's mandatory join column NOT NULL for the whole table. This rule takes that over.
      for (const each of kinds.flatMap(({ columns }) => columns)) {
        if (each.databaseName === columnName) each.isNullable = true;
      }
      const valuesOf = (some: typeof users) =>
        distinct(some.flatMap(({ kind }): TypeValue | [] => kind.discriminatorValue ?? [])).sort();
      const head = headOf(site, [property]);
      return {
        ...head,
        name: head.name && fitName(`${head.name}_${columnName}`),
        table: root,
        values: [ownValue(column)],
        column,
        discriminator,
        allowed: valuesOf(users),
        required: valuesOf(users.filter(({ required }) => required)),
      };
    });
  },
};

function usesOf({ model, entity: root }: RuleSite, kind: EntityMetadata): Use[] {
  const associations = model.links
    .associationsOf(kind)
    .flatMap(({ path, columns, pair, nullable, keepsUnknownTypes }) =>
      columns.map((column) => ({
        property: path,
        column,
        required: pair !== undefined && !nullable && !(keepsUnknownTypes && column === pair.id),
      })),
    );
  return [...associations, ...declaredUses(root, kind.target, '')];
}

/** Read from the decorators: TypeORM's metadata merges the children's columns and makes them all nullable. */
function declaredUses(root: EntityMetadata, target: unknown, prefix: string): Use[] {
  const storage = getMetadataArgsStorage();
  const chain: unknown[] = classChain(target);
  const declared = <T extends { target: unknown }>(list: T[]) => list.filter((args) => chain.includes(args.target));
  const uses = (property: string, columns: (Column | undefined)[], required: boolean) =>
    columns.flatMap((column) => (column && !column.isVirtualProperty ? { property, column, required } : []));
  return [
    ...declared(storage.relations).flatMap(({ propertyName, options }) => {
      const columns = root.findRelationWithPropertyPath(prefix + propertyName)?.joinColumns ?? [];
      const own = columns.filter(({ entityMetadata }) => !entityMetadata.isJunction);
      return uses(prefix + propertyName, own, options.nullable === false);
    }),
    ...declared(storage.columns).flatMap(({ propertyName, options }) =>
      uses(prefix + propertyName, [root.findColumnWithPropertyPathStrict(prefix + propertyName)], !options.nullable),
    ),
    ...declared(storage.embeddeds).flatMap(({ propertyName, type }) =>
      declaredUses(root, type(), `${prefix}${propertyName}.`),
    ),
  ];
}
