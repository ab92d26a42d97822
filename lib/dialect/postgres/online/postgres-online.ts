import type { LockApart } from '../../ddl';
import type { OnlineDdl, TableFacts } from '../../online';
import { recordStatements } from '../postgres-statements';
import { qualified, regclass } from '../postgres-text';
import { addKey, alter, validate } from './alter-steps';
import { primaryKeyOf } from './batches';
import { exists, isValid } from './conditions';
import type { Client } from './connection';
import { asFill, fillGuards, followsAnyUpdate, spare } from './fill-steps';
import { buildIndex } from './index-steps';
import { BLOCKS_ALL, BLOCKS_NOBODY, locksOn } from './locks';
import { PostgresSession, TURN_KEY } from './session';

export function postgresOnline(apart: LockApart): OnlineDdl {
  return {
    async facts(query, name) {
      const table = qualified(name);
      const [facts] = (await query(
        `SELECT relkind = 'p' AS partitioned, EXISTS (SELECT FROM ${table}) AS "hasRows", ${primaryKeyOf(table)} AS key
         FROM pg_class WHERE oid = ${regclass(table)}`,
      )) as [TableFacts];
      return facts;
    },
    alter,
    exclusively: (tables, run) => ({ locks: locksOn(tables, BLOCKS_ALL), run }),
    buildIndex,
    addKey,
    validate,
    record: (definitions) => ({
      locks: locksOn(
        definitions.map(({ table }) => table),
        BLOCKS_NOBODY,
      ),
      run: definitions.flatMap(recordStatements),
    }),
    spare,
    followsAnyUpdate,
    fillGuards,
    asFill,
    exists,
    isValid,
    session: (client) => new PostgresSession(client as Client),
    lockApart: { ...apart, attempt: `SELECT pg_try_advisory_xact_lock(${TURN_KEY}) AS taken` },
  };
}
