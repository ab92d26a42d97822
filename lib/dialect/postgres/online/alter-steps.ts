import type { Definition } from '../../definitions';
import type { Alteration, StepWork } from '../../online';
import { words } from '../../shared/sql-text';
import { dropExpression } from '../postgres-columns';
import { createStatements, dropStatements, recordStatements } from '../postgres-statements';
import { oneLine, postgresText, qualified, quote } from '../postgres-text';
import { exists, hasConstraint, idOf } from './conditions';
import { BLOCKS_ALL, BLOCKS_NOBODY, BLOCKS_WRITES, locksOn } from './locks';

type Key = Definition<'foreignKey'>;

export function alter({ table, drop = [], create = [], generated = [], replaces }: Alteration): StepWork {
  const referenced = drop.flatMap((each) => (each.kind === 'foreignKey' ? each.references : []));
  const addsOnlyTriggers = !replaces && drop.length === 0 && create.every(({ kind }) => kind === 'trigger');
  const converted = create.filter((each) => each.kind === 'column').filter(({ name }) => generated.includes(name));
  const done = [...create.map(exists), ...drop.map((each) => `NOT ${exists(each)}`)];
  return {
    skipIf: replaces ? undefined : done.join(' AND '),
    locks: locksOn([table, ...referenced], addsOnlyTriggers ? BLOCKS_WRITES : BLOCKS_ALL),
    run: [
      ...drop.flatMap(dropStatements),
      ...converted.map(dropExpression),
      ...create.flatMap(createWithoutReading),
    ].map(oneLine),
  };
}

/** Each may exist already, where a migration that stopped halfway is reverted. */
function createWithoutReading(object: Definition): string[] {
  const table = `ALTER TABLE ${qualified(object.table)}`;
  const record = recordStatements(object);
  if (object.kind === 'column') {
    const generated = object.generated && `GENERATED ALWAYS AS (${object.generated}) STORED`;
    const add = words(table, `ADD IF NOT EXISTS ${quote(object.name)} ${object.type}`, generated);
    return [add, ...record];
  }
  if (object.kind === 'check') {
    const add = `${table} ADD CONSTRAINT ${quote(object.name)} CHECK (${object.expression}) NOT VALID`;
    return [...dropStatements(object), add, ...record];
  }
  const statements = createStatements([{ ...object, onCreate: undefined }]).slice(0, -record.length);
  return [...dropStatements(object), ...statements, ...record];
}

function addKeyTo(table: string, key: Key): string {
  return words(
    `ALTER TABLE ${table} ADD`,
    postgresText.foreignKey(key),
    key.deferrable && `DEFERRABLE ${key.deferrable}`,
  );
}

/** Before version 18, only a partition can have a foreign key that is not valid. */
export function addKey(key: Key, partitioned: boolean, replaces: boolean): StepWork {
  if (partitioned) {
    return {
      eachPartitionOf: qualified(key.table),
      skipIf: `${exists(key)} OR ${hasConstraint('{oid}', key.name)}`,
      locks: locksOn(['{partition}', key.references], BLOCKS_WRITES),
      run: [`${addKeyTo('{partition}', key)} NOT VALID`],
    };
  }
  return {
    skipIf: replaces ? undefined : exists(key),
    locks: locksOn([key.table, key.references], replaces ? BLOCKS_ALL : BLOCKS_WRITES),
    run: [
      ...(replaces ? dropStatements(key) : []),
      `${addKeyTo(qualified(key.table), key)} NOT VALID`,
      ...recordStatements(key),
    ],
  };
}

export function validate(constraint: Definition<'check' | 'foreignKey'>, partitioned: boolean): StepWork[] {
  const { table, name } = constraint;
  const on = (place: string, id: string): StepWork => ({
    skipIf: hasConstraint(id, name, ' AND convalidated'),
    locks: locksOn([place], BLOCKS_NOBODY),
    run: [`ALTER TABLE ${place} VALIDATE CONSTRAINT ${quote(name)}`],
  });
  if (!partitioned || constraint.kind === 'check') return [on(qualified(table), idOf(table))];
  const each = on('{partition}', '{oid}');
  // The table takes over the valid keys of its partitions, and reads only one that was made in the meantime.
  const whole = {
    skipIf: exists(constraint),
    locks: locksOn([table, constraint.references], BLOCKS_ALL),
    run: [addKeyTo(qualified(table), constraint), ...recordStatements(constraint)],
  };
  const skipIf = `${exists(constraint)} OR NOT ${hasConstraint('{oid}', name, ' AND NOT convalidated')}`;
  return [{ eachPartitionOf: qualified(table), ...each, skipIf }, whole];
}
