import type { EntityMetadata } from 'typeorm';
import { DeclarationError } from '../../errors';
import type { Link, Reference } from '../associations/link';
import { distinct } from '../collections';
import { columnIn } from '../subtypes/key-columns';
import type { Column } from '../types';
import { show, suggestion } from '../wording';
import type { ParentHop, Value } from './rule';
import type { RuleSite } from './rule-site';
import { hopsUp, entityStoring, inTables, tableEntityOf } from './tables';
import { refuseRuleOverSharedKey } from '../associations/check-shared-key';

/** A row that a path has reached. */
export interface Position {
  readonly entity: EntityMetadata;
  /** The table that `hops` end in: that of the entity or of a supertype. */
  readonly table: EntityMetadata;
  readonly hops: readonly ParentHop[];
}

/** Where a path ends: in a column, or in a to-one link whose foreign key the row holds. */
export type PathEnd = { readonly at: Position } & (
  { readonly column: Column; readonly link?: undefined } | { readonly link: Link }
);

export function startOf({ entity }: RuleSite): Position {
  return { entity, table: tableEntityOf(entity), hops: [] };
}

/** Follows a path that is relative to the site. */
export function resolvePath(site: RuleSite, path: unknown): PathEnd {
  if (typeof path !== 'string' || !/^[^.]+(\.[^.]+)*$/.test(path)) {
    throw new DeclarationError(
      `${site.label} has the malformed path ${show(path)}. Join property names with dots, as in 'tag.category'.`,
    );
  }
  return follow(site, startOf(site), site.prefix + path);
}

export function follow(site: RuleSite, at: Position, path: string): PathEnd {
  const links = site.model.links.of(at.entity);
  const link = links.get(path);
  if (link) return { at, link: heldLink(site, link) };
  const column = at.entity.findColumnWithPropertyPathStrict(path);
  if (column && !column.isVirtualProperty) return { at, column };
  const through = [...links.values()].find((each) => path.startsWith(`${each.path}.`));
  if (through) return follow(site, cross(site, at, heldLink(site, through)), path.slice(through.path.length + 1));
  const columns = at.entity.columns.filter((each) => !each.isVirtualProperty);
  const known = distinct([...columns.map(({ propertyPath }) => propertyPath), ...links.keys()]);
  throw new DeclarationError(
    `${site.label} names ${show(path)}, but ${at.entity.name} has no such column or relation.${suggestion(path, known)}`,
  );
}

function heldLink({ label }: RuleSite, link: Link): Link {
  refuseRuleOverSharedKey(label, link);
  if (link.association ?? link.relation?.isWithJoinColumn) return link;
  throw new DeclarationError(
    `${label} names ${link.label}, whose foreign key ${link.entity.name} does not hold. Use a @ManyToOne, ` +
      `a @OneToOne with @JoinColumn or a @PolymorphicAs property, or declare the rule on the other side.`,
  );
}

/** The one foreign key behind a relation or a narrowed property. */
export function referenceOf({ label }: RuleSite, link: Link): Reference {
  const hop = link.branches[0]?.near;
  if (!hop || link.kind === 'association') {
    throw new DeclarationError(
      `${label} has a path through ${link.label}, which can point at several tables. ` +
        `Declare a @PolymorphicAs property for each target, and a rule through it.`,
    );
  }
  const { reference } = hop;
  if (hop.to !== reference.target) {
    throw new DeclarationError(
      `${label} names ${link.label}, but no foreign key tells a ${hop.to.name} from another ` +
        `${reference.target.name}. Use a property that is narrowed to ${reference.target.name}.`,
    );
  }
  return reference;
}

/** Goes on to the row that a link points at. */
export function cross(site: RuleSite, at: Position, link: Link): Position {
  const reference = referenceOf(site, link);
  const { association, relation } = link;
  if (association ? !association.enforced : !relation?.createForeignKeyConstraints) {
    throw new DeclarationError(
      `${site.label} has a path through ${link.label}, which has no foreign key to hold the parent in place. ` +
        `Remove its createForeignKeyConstraints: false.`,
    );
  }
  const [column] = reference.columns as [Column];
  const [key] = reference.key as [Column];
  if (reference.columns.some(({ asExpression }) => asExpression)) {
    throw new DeclarationError(
      `${site.label} has a path through ${link.label}, whose column is generated, so a trigger cannot read it. ` +
        `Use a relation over an ordinary column.`,
    );
  }
  const holder = entityStoring(site.model, at.entity, column);
  const table = entityStoring(site.model, reference.target, key);
  const hop = {
    reference: inTables(reference, holder, table),
    deferrable: (association ?? relation)?.deferrable !== undefined,
  };
  return { entity: reference.target, table, hops: [...valueAt(site, at, column).hops, hop] };
}

export function valueAt({ model, label }: RuleSite, at: Position, column: Column): Value {
  const table = column.isPrimary ? at.table : entityStoring(model, at.entity, column);
  if (!model.catalog.isKindOf(at.table, table)) {
    throw new DeclarationError(
      `${label} reads ${at.entity.name}.${column.propertyPath} through a foreign key to ${at.table.name}, which ` +
        `does not have it. Let the relation point at the primary key of ${at.entity.name}.`,
    );
  }
  return { hops: [...at.hops, ...hopsUp(model, at.table, table)], column: columnIn(table, column) };
}

export function ownColumn(site: RuleSite, path: string): Value {
  const end = resolvePath(site, path);
  if (!end.link && end.at.hops.length === 0) return valueAt(site, end.at, end.column);
  throw new DeclarationError(`${site.label} names ${show(path)}. Name a plain column of ${site.entity.name} itself.`);
}
