import { storedTypeOf } from '../../model/key-kind';
import { LEAVING, type SubtypeDialect } from '../subtype-dialect';

export const sqliteSubtypes: SubtypeDialect = {
  errorAbortsTransaction: false,
  sharesConnection: true,
  locksDerivedTables: true,
  latestClause: '',
  lockClause: () => '',

  exactKey: (expression, column) =>
    /bigint|int8/.test(storedTypeOf(column)) ? `CAST(${expression} AS TEXT)` : expression,

  together: (writes) => [...writes],
  concat: (texts) => texts.join(' || '),
  leaving: (root, condition) => [
    `UPDATE ${root} SET "${LEAVING}" = TRUE WHERE ${condition}`,
    `UPDATE ${root} SET "${LEAVING}" = NULL WHERE ${condition}`,
  ],
  withGivenKeys: (insert) => insert,
  isUniqueViolation: (error) =>
    String((error as Partial<Error> | undefined)?.message).includes('UNIQUE constraint failed'),
};
