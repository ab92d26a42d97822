import { digest, withSuffix } from '../../../model/names';
import type { Definition } from '../../definitions';
import type { StepWork } from '../../online';
import { words } from '../../shared/sql-text';
import { recordStatements } from '../postgres-statements';
import { ownName, qualified, quote } from '../postgres-text';
import { exists, hasValidIndex, idOf } from './conditions';
import { BLOCKS_ALL, BLOCKS_WRITES, locksOn } from './locks';

type Index = Definition<'index' | 'unique'>;

const LONGEST_OID = '4294967295';

function create(index: Index, name: string, table: string, how?: 'CONCURRENTLY'): string {
  const parts = index.columns.map((each) => (typeof each === 'string' ? quote(each) : `(${each.expression})`));
  const { unique, where } = index.kind === 'index' ? index : { unique: true, where: undefined };
  const head = words('CREATE', unique && 'UNIQUE', 'INDEX', how, quote(name));
  return words(head, `ON ${table} (${parts.join(', ')})`, where && `WHERE ${where}`);
}

/** A build that was cut short leaves an invalid index, so each starts by dropping what has its name. */
export function buildIndex(index: Index, partitioned: boolean): StepWork[] {
  if (partitioned) return buildInPartitions(index);
  const { table, name } = index;
  const build = [
    `DROP INDEX CONCURRENTLY IF EXISTS ${ownName(index)}`,
    create(index, name, qualified(table), 'CONCURRENTLY'),
  ];
  if (index.kind === 'index') return [{ skipIf: isRecorded(index), run: [...build, ...recordStatements(index)] }];
  const add = `ALTER TABLE ${qualified(table)} ADD CONSTRAINT ${quote(name)} UNIQUE USING INDEX ${quote(name)}`;
  return [
    { skipIf: hasValidIndex(idOf(table), name), run: build },
    {
      skipIf: exists(index),
      locks: locksOn([table], BLOCKS_ALL),
      run: [words(add, timing(index)), ...recordStatements(index)],
    },
  ];
}

function timing(index: Index): string | undefined {
  return index.kind === 'unique' && index.deferrable ? `DEFERRABLE ${index.deferrable}` : undefined;
}

function isRecorded({ table, name }: Index): string {
  return hasValidIndex(idOf(table), name, ` AND obj_description(c.oid, 'pg_class') IS NOT NULL`);
}

/** The table's index takes over those of its partitions, and builds only that of one that was made in the meantime. */
function buildInPartitions(index: Index): StepWork[] {
  const table = qualified(index.table);
  const stem = withSuffix(index.name.replace(/_[0-9a-f]{8}$/, ''), `${digest(index.name)}_${LONGEST_OID}`);
  const name = `${stem.slice(0, -LONGEST_OID.length)}{oid}`;
  return [
    {
      eachPartitionOf: table,
      skipIf: `${isRecorded(index)} OR ${hasValidIndex('{oid}', name)}`,
      run: [
        `DROP INDEX CONCURRENTLY IF EXISTS {schema}.${quote(name)}`,
        create(index, name, '{partition}', 'CONCURRENTLY'),
      ],
    },
    {
      skipIf: isRecorded(index),
      locks: locksOn([table], BLOCKS_WRITES),
      run: [create(index, index.name, table), ...recordStatements(index)],
    },
  ];
}
