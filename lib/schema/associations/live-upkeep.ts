import type { LiveSchema } from '../../dialect/ddl';
import type { Definition, Kind, TableName } from '../../dialect/definitions';
import { ROW_EVENTS } from '../../dialect/upkeep';
import type { AssociationTarget } from '../../model/associations/link';
import type { Model } from '../../model/model';
import type { Column } from '../../model/types';
import { hasStem } from '../objects';
import { sameTable, tableOf } from '../tables';
import type { Kept } from './kept-columns';
import { targetTable } from './stored-association';

/** Tells from the records whether another data source, which synchronizes the owner, has made what an option needs. */
export class LiveUpkeep {
  constructor(
    private readonly model: Model,
    private readonly schema: LiveSchema,
  ) {}

  /** The sound objects of ours on a table. */
  on<K extends Kind>(table: TableName, kind: K): Definition<K>[] {
    return this.schema.objects
      .filter(({ definition: each, state }) => state === 'sound' && each.kind === kind && this.same(each.table, table))
      .map(({ definition }) => definition as unknown as Definition<K>);
  }

  keeps({ stored, table, column }: Kept, option: 'counter' | 'touch'): boolean {
    const stem = `${stored.association.path}_${option === 'counter' ? 'count' : 'touch'}`;
    const names = [table.name, column].map((name) => this.model.dialect.quote(name));
    const writers = this.on(stored.table, 'trigger').filter(({ body }) => names.every((name) => body.includes(name)));
    return ROW_EVENTS.every((event) =>
      writers.some((trigger) => trigger.events.includes(event) && hasStem(trigger, `${stem}_${event.toLowerCase()}`)),
    );
  }

  /** Of a target in the type-id layout. */
  acts(target: AssociationTarget, option: 'onDelete' | 'onUpdate'): boolean {
    const { association, columns } = target;
    const [table, references] = [tableOf(association.owner), targetTable(this.model, target)];
    const id = this.model.dialect.quote((columns.at(-1) as Column).databaseName);
    const guards = this.on(table, 'column').filter(({ generated, filled }) => (generated ?? filled)?.includes(id));
    const keys = this.on(table, 'foreignKey').filter(
      (key) => this.same(key.references, references) && guards.some(({ name }) => key.columns.includes(name)),
    );
    if (association[option] !== 'SET NULL') return keys.some((key) => key[option] === association[option]);
    const clearing = this.on(references, 'trigger').filter(({ home }) => this.same(home, table));
    return keys.length > 0 && clearing.some(({ body }) => body.includes(`${id} = NULL`));
  }

  private same(one: TableName, other: TableName): boolean {
    return sameTable(one, other, this.schema.currentSchema);
  }
}
