import { keyKindOf, storedTypeOf } from '../../model/key-kind';
import { isObject } from '../../model/types';
import { LEAVING, type SubtypeDialect } from '../subtype-dialect';

export const mysqlSubtypes: SubtypeDialect = {
  errorAbortsTransaction: false,
  sharesConnection: false,
  locksDerivedTables: false,
  latestClause: ' LOCK IN SHARE MODE',
  lockClause: () => ' FOR UPDATE',

  exactKey(expression, column) {
    const type = storedTypeOf(column);
    const lossy = type === 'bigint' || (keyKindOf(column) === 'other' && !type.includes('binary'));
    return lossy ? `CONCAT(${expression})` : expression;
  },

  together: (writes, returning) =>
    writes.map((write, at) => (returning ? `${write} RETURNING ${returning[at]}` : write)),
  concat: (texts) => `CONCAT(${texts.join(', ')})`,
  leaving: () => [`SET @${LEAVING} = TRUE`, `SET @${LEAVING} = NULL`],
  withGivenKeys: (insert) => insert,
  isDeadlock: (error) => isObject(error) && error.code === 'ER_LOCK_DEADLOCK',
  pastSnapshot: (error) =>
    isObject(error) && error.code === 'ER_CHECKREAD'
      ? ['SET SESSION innodb_snapshot_isolation = OFF', 'SET SESSION innodb_snapshot_isolation = ON']
      : undefined,
  isUniqueViolation: (error) => isObject(error) && error.code === 'ER_DUP_ENTRY',
};
