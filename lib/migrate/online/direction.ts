import type { Definition, Kind, TableName } from '../../dialect/definitions';
import type { Alteration, OnlineDdl, RowSearch, StepWork, TableFacts } from '../../dialect/online';
import type { OnlineStep } from '../../dialect/online-step';
import { groupBy } from '../../model/collections';
import { SchemaSql } from '../../schema/schema-sql';
import type { Context } from '../context';
import { Dependencies } from '../dependencies';
import type { Move } from '../move';
import type { ObjectChange } from './object-changes';

type Trigger = Definition<'trigger'>;

/** The up or the down of an online migration: what it changes, and the steps that it has so far. */
export class Direction {
  readonly steps: OnlineStep[] = [];
  readonly sql: SchemaSql;
  private readonly dependencies: Dependencies;
  private readonly changesByDefinition: Map<Definition | undefined, ObjectChange>;
  private readonly dropped = new Set<Definition>();

  constructor(
    readonly context: Context,
    readonly online: OnlineDdl,
    readonly factsOf: (table: TableName) => TableFacts,
    readonly changes: readonly ObjectChange[],
    readonly moves: readonly Move[],
  ) {
    this.sql = new SchemaSql(context.model);
    this.dependencies = new Dependencies(context.schema.currentSchema);
    this.changesByDefinition = new Map(changes.map((change) => [change.now, change]));
  }

  /** The objects that the database has afterwards. */
  wanted<K extends Kind>(...kinds: K[]): Definition<K>[] {
    return ofKind(
      this.changes.flatMap(({ now }) => now ?? []),
      kinds,
    );
  }

  /** Those of them that it does not have yet, or not as they should be. */
  coming<K extends Kind>(...kinds: K[]): Definition<K>[] {
    return this.wanted(...kinds).filter((each) => this.changeOf(each as Definition).state !== 'sound');
  }

  /** The objects that go, and that no step so far has dropped. */
  going<K extends Kind>(...kinds: K[]): Definition<K>[] {
    const all = this.changes.flatMap(({ old, now, state }) => (old && !now && state !== 'missing' ? old : []));
    return ofKind(
      all.filter((each) => !this.dropped.has(each)),
      kinds,
    );
  }

  changeOf(now: Definition): ObjectChange {
    return this.changesByDefinition.get(now) as ObjectChange;
  }

  isBuiltOn(object: Definition, bases: readonly Definition[]): boolean {
    return bases.some((base) => this.dependencies.onObject(object, base));
  }

  on<D extends Definition>(table: TableName, objects: readonly D[]): D[] {
    return objects.filter((each) => this.context.same(each.table, table));
  }

  /** Each table that one of the objects is on. */
  tablesOf(objects: readonly Definition[]): TableName[] {
    const groups = groupBy(objects, ({ table }) => this.context.keyOf(table));
    return [...groups.values()].map(([first]) => (first as Definition).table);
  }

  /** Selects the keys of the table's rows, from a query that selects 1. */
  withKeys(table: TableName, select: string): string {
    return select.replace(/^SELECT 1/, () => `SELECT ${this.sql.list(this.factsOf(table).key) || 1}`);
  }

  searchesFor(objects: readonly Definition[]): RowSearch[] {
    return objects.flatMap((object) => {
      const { search } = this.changeOf(object);
      if (search || object.kind !== 'check') return search ?? [];
      const select = `SELECT 1 FROM ${this.sql.table(object.table)} WHERE NOT (${object.expression})`;
      return { rows: this.withKeys(object.table, select), message: `Rows break the check ${object.name}.` };
    });
  }

  add(name: string, work: StepWork): void {
    this.steps.push({ name, ...work, refuse: work.refuse?.length ? work.refuse : undefined });
  }

  /** Takes an object out of those that go. */
  keep(object: Definition): void {
    this.dropped.add(object);
  }

  /** Adds a step, unless there is nothing to drop or create. `recorded` gives the record to write for an object. */
  alter(name: string, { table, drop = [], create = [] }: Alteration, recorded = (each: Definition) => each): void {
    if (drop.length + create.length === 0) return;
    for (const each of drop) this.dropped.add(each);
    const replaced = create.flatMap((each) => this.changeOf(each).old ?? []);
    const generated = replaced.flatMap((old) => (old.kind === 'column' && old.generated ? old.name : []));
    this.add(
      name,
      this.online.alter({ table, drop, create: create.map(recorded), generated, replaces: replaced.length > 0 }),
    );
  }
}

function ofKind<K extends Kind>(definitions: readonly Definition[], kinds: readonly K[]): Definition<K>[] {
  return definitions.filter(({ kind }) => (kinds as readonly Kind[]).includes(kind)) as unknown as Definition<K>[];
}

export function fillsGuards({ timing, late }: Trigger): boolean {
  return timing === 'BEFORE' && late === true;
}

/** A trigger of `counter` or `touch` on the owners' table. Beside the one that it replaces, it would count twice. */
export function followsOwners({ statementBody, events }: Trigger): boolean {
  return statementBody !== undefined || events.includes('TRUNCATE');
}
