import type { EntityMetadata } from 'typeorm';
import type { Reference } from '../../model/associations/link';
import { distinct, groupBy } from '../../model/collections';
import { digest, withSuffix } from '../../model/names';
import { storedName } from '../../model/subtypes/key-columns';
import { ownValue, type ParentHop, type Value } from '../../model/rules/rule';
import { rowMirrorObjects } from '../emulate/mirror-objects';
import { makerFor, type ObjectMaker, type SchemaObject } from '../objects';
import { namesOf, tableOf } from '../tables';
import type { Expressions } from './expressions';
import { heldKey, type Local, type Locals, mirrorLink, ownLocal, pointerOf, stemOf } from './locals';
import { missingParentOrigin } from './origins';

/** A column of the parent that a mirror column follows. */
interface Original {
  readonly of: string;
  readonly type: string;
  /** What the mirror column is named after. */
  readonly word: string;
  readonly boxed?: boolean;
}

/**
 * Brings values of parents into a row, where a check or a unique index can see them. A mirror is a copy of the parent's
 * key and values, tied to the parent by a foreign key that cascades. A longer path mirrors the parent's own mirror.
 */
export class Mirrors {
  /** A parent's objects come before those that copy from them. */
  readonly objects: SchemaObject[] = [];

  constructor(
    private readonly sql: Expressions,
    private readonly entity: EntityMetadata,
  ) {}

  /** Values that share a parent share a foreign key, so that they change together. */
  bring(table: EntityMetadata, values: readonly Value[]): Locals {
    const localsByValue = new Map<Value, Local>();
    const columnsBehind = (value: Value) =>
      value.hops[0] ? pointerOf(value.hops[0].reference) : ownLocal(this.sql, table, value).columns;
    const remote = values.filter(({ hops }) => hops.length > 0);
    for (const group of groupBy(remote, ({ hops }) => this.identify(hops[0] as ParentHop)).values()) {
      const hop = group[0]?.hops[0] as ParentHop;
      // One statement updates a subtype's tables, root first. Its own new values must not meet the old inherited ones.
      const beside = hop.toSupertype ? values.filter((value) => !group.includes(value)).flatMap(columnsBehind) : [];
      const locals = this.mirror(
        hop,
        group.map((value) => ({ ...value, hops: value.hops.slice(1) })),
        distinct(beside),
      );
      group.forEach((value, at) => localsByValue.set(value, locals[at] as Local));
    }
    return (value) => localsByValue.get(value) ?? ownLocal(this.sql, table, value);
  }

  private identify({ reference }: ParentHop): string {
    return `${this.sql.table(reference.target)} ${this.sql.pointsAt(reference, 'r', 'p')}`;
  }

  /** `values` are read from the parent that the hop leads to. */
  private mirror(hop: ParentHop, values: readonly Value[], beside: readonly string[]): Local[] {
    const { sql } = this;
    const { reference } = hop;
    const make = makerFor(sql.model, missingParentOrigin(this.entity, reference));
    const inParent = this.bring(reference.target, values);
    if (sql.byRow) {
      const { objects, locals } = rowMirrorObjects(sql, make, this.entity, hop, values.map(inParent));
      this.objects.push(...objects);
      return locals;
    }
    const keys = reference.key.map(ownValue).map((value) => this.expose(make, reference, value, inParent(value)));
    const exposed = values.map((value) => this.expose(make, reference, value, inParent(value)));
    const originals = [...new Map([...keys, ...exposed].map((each) => [each.of, each])).values()];
    const key = originals.map(({ of }) => of);
    const identity = [this.identify(hop), key, sql.model.catalog.rootOf(this.entity).tableName];
    const copies = originals.map((each) => ({
      ...each,
      name: withSuffix(`${stemOf(reference)}_${each.word}`, digest(each.of, identity)),
    }));
    this.tie(make, hop, copies, beside);

    const names = copies.map(({ name }) => name);
    const filled = (row?: string) =>
      `(${heldKey(sql, reference, row)[0]} IS NULL OR ${sql.column(names[0] as string, row)} IS NOT NULL)`;
    return exposed.map(({ of, boxed }, at) => {
      const name = names[key.indexOf(of)] as string;
      return {
        sql: (row) => (boxed ? sql.mechanisms.box.unwrap(sql.column(name, row)) : sql.column(name, row)),
        columns: [...pointerOf(reference), ...beside, ...names],
        type: inParent(values[at] as Value).type,
        notNull: false,
        filled,
      };
    });
  }

  /** A column of the parent that holds the value and is never null: a foreign key does not follow a null. */
  private expose(make: ObjectMaker, { target, key }: Reference, value: Value, local: Local): Original {
    const { box } = this.sql.mechanisms;
    const word = storedName(value.column);
    const plain = value.hops.length === 0 && !value.narrowedTo && !value.codes;
    if (local.notNull || (plain && namesOf(key).includes(word))) return { of: word, type: local.type, word };
    // One generated column cannot read another.
    const formula = plain ? value.column.asExpression : undefined;
    const type = box.type(local.type);
    const column = make.column(tableOf(target), `${word}_boxed`, { type, generated: box.wrap(formula ?? local.sql()) });
    this.objects.push(column);
    return { of: column.name, type, word, boxed: true };
  }

  private tie(
    make: ObjectMaker,
    { reference, deferrable }: ParentHop,
    copies: readonly (Original & { name: string })[],
    beside: readonly string[],
  ): void {
    const { sql } = this;
    const [table, parent, stem] = [tableOf(reference.holder), tableOf(reference.target), stemOf(reference)];
    const [columns, key] = [copies.map(({ name }) => name), copies.map(({ of }) => of)];
    const { backfill, triggers, onParent } = sql.mechanisms.mirror({
      ...mirrorLink(sql, reference),
      beside,
      copies,
      deferrable,
      missingParent: missingParentOrigin(this.entity, reference).message,
    });
    this.objects.push(
      ...copies.map(({ name, type }) =>
        make.column(table, stem, { name, type, onCreate: name === columns.at(-1) ? [{ run: backfill }] : undefined }),
      ),
      ...(key.length > reference.key.length ? [make.unique(parent, 'mirrored', { columns: key })] : []),
      make.index(table, `${stem}_mirror_index`, { columns: columns.slice(0, reference.key.length) }),
      // It has a copy of the key, so that it leaves the relation's own ON DELETE and ON UPDATE as they are.
      make.foreignKey(table, `${stem}_mirror`, {
        columns,
        references: parent,
        key,
        onDelete: 'SET NULL',
        onUpdate: 'CASCADE',
      }),
      ...make.triggers(table, stem, triggers),
      ...make.triggers(parent, table.name, onParent),
    );
  }
}
