import type { Counter, KeptColumn, OwnerColumns, Owners, RowEvent, Upkeep } from '../upkeep';
import type { RowTriggers } from './row-triggers';
import { allEqual, words } from './sql-text';

const ROWS: Readonly<Record<RowEvent, readonly string[]>> = {
  INSERT: ['NEW'],
  UPDATE: ['OLD', 'NEW'],
  DELETE: ['OLD'],
};

/** Counters and touches, one owner at a time. */
export function rowUpkeep(triggers: RowTriggers): Upkeep {
  const { text, now, differ, changed, write, stays, lock } = triggers;
  const { quote, qualified, columnsOf } = text;

  const total = (allOwners: readonly Owners[], target = 't'): string =>
    allOwners
      .map((owners) => {
        const where = [allEqual(columnsOf('r', owners.columns), columnsOf(target, owners.key)), owners.where('r')];
        return `(SELECT count(*) FROM ${qualified(owners.table)} r WHERE ${where.filter(Boolean).join(' AND ')})`;
      })
      .join(' + ');

  /** Sets the column in the target of the row. */
  const set = ({ table, column, owners }: KeptColumn, row: string, value: string, premises: string[]): string => {
    const held = owners.held(row);
    return write(
      `UPDATE ${qualified(table)} SET ${quote(column)} = ${value}`,
      allEqual(columnsOf(qualified(table), owners.key), held),
      [
        ...held.map((each) => `${each} IS NOT NULL`),
        ...premises.filter(Boolean),
        ...(row === 'OLD' ? stays(owners.table.name, owners.foreignKey) : []),
      ],
    );
  };

  const moved = (owners: Owners): string => {
    const [before, after] = ['OLD', 'NEW'].map((row) => {
      const counted = owners.where(row);
      return [...owners.held(row), ...(counted ? [`(${counted})`] : [])];
    }) as [string[], string[]];
    return `(${before.map((each, at) => differ(each, after[at] as string)).join(' OR ')})`;
  };

  const count = (event: RowEvent, counter: Counter, row: string): string => {
    const { owners, recounts, allOwners, table, column } = counter;
    const premises = event === 'UPDATE' ? [moved(owners)] : [];
    if (recounts) return set(counter, row, total(allOwners, qualified(table)), premises);
    const value = `COALESCE(${quote(column)}, 0) ${row === 'OLD' ? '-' : '+'} 1`;
    return set(counter, row, value, [...premises, owners.where(row)]);
  };

  /** An earlier row of the same statement may point at the new one. */
  const countEarlierOwners = ({ table, column, owners, allOwners }: Counter): string[] => {
    const name = qualified(table);
    if (name !== qualified(owners.table)) return [];
    const itself = allEqual(columnsOf(name, owners.key), columnsOf('NEW', owners.key));
    const count = total(allOwners, 'NEW');
    return [write(`UPDATE ${name} SET ${quote(column)} = ${count}`, itself, [`${count} > 0`])];
  };

  const anyChanged = ({ others }: OwnerColumns): string =>
    others.map((name) => changed(`OLD.${quote(name)}`, `NEW.${quote(name)}`)).join(' OR ');

  return {
    now,
    changed: anyChanged,
    total,
    // The check of a foreign key takes a shared lock on the target. Two writers that hold one cannot both update it.
    lock:
      lock &&
      ((event, columns) =>
        words(
          ...columns.map(({ table, owners }) => {
            const held = owners.held('NEW');
            const premises = [`${held[owners.shared]} IS NOT NULL`, ...(event === 'UPDATE' ? [moved(owners)] : [])];
            return lock(`${qualified(table)} t WHERE ${allEqual(columnsOf('t', owners.key), held)}`, premises);
          }),
        )),
    count: (event, counters) => ({
      body: words(
        ...counters.flatMap((counter) => ROWS[event].map((row) => count(event, counter, row))),
        ...(event === 'INSERT' ? counters.flatMap(countEarlierOwners) : []),
      ),
    }),
    touch(event, columns, owner) {
      const statements = columns.flatMap((kept) =>
        ROWS[event].map((row) =>
          set(kept, row, now, [kept.owners.where(row), event === 'UPDATE' && row === 'OLD' ? moved(kept.owners) : '']),
        ),
      );
      const when = event === 'UPDATE' && owner.ignored.length > 0 ? anyChanged(owner) : undefined;
      return { body: words(...statements), when };
    },
    recount({ table, column, owners, allOwners }, condition) {
      const name = qualified(table);
      const set = `SET ${quote(column)} =`;
      // MySQL cannot select from the table that it updates, and SQLite gives it no alias in a trigger.
      if (!text.dialect.can.triggersWriteAnyTable)
        return `UPDATE ${name} t ${set} ${total(allOwners)} WHERE ${condition};`;
      const keys = `SELECT ${columnsOf('t', owners.key).join(', ')} FROM ${name} t WHERE ${condition}`;
      return `UPDATE ${name} ${set} ${total(allOwners, name)} WHERE (${text.quoteAll(owners.key)}) IN (${keys});`;
    },
  };
}
