import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Capabilities } from '../../lib/dialect/capabilities';
import { DIALECTS } from '../../lib/dialect/dialects';

/** Each row of the table, and what the code decides it from. */
const NEEDS: Record<string, (keyof Capabilities)[]> = {
  'Associations in both layouts, with foreign keys and checks': [],
  'Preloading, joins, filters and cascades': [],
  '`counter`, `touch` and `SET NULL`': [],
  'The same, where the target is in the table of its owners': ['triggersWriteAnyTable'],
  "`counter` and `touch`, where owners cascade from their own table or from a target's": ['cascadesFireTriggers'],
  '`deferrable`': ['deferredKeys'],
  'Subtypes, disjoint and overlapping': [],
  'A base row cannot be committed without its subtype row': ['deferredKeys'],
  'A cascade from a hierarchy into one of its own subtypes': ['cascadesFireTriggers'],
  'Migrations, `synchronize` and `check`': [],
  'A schema change that fails is undone': ['transactionalDdl'],
  '`@UniqueUnordered`, `@UniqueAcross`, `@UniqueElements`, `@OnePer`': [],
  '`@SameParent`, `@ParentCheck`, `@VariantChecks`': [],
  '`@Requires`': ['deferredKeys'],
  '`@OnePer` with `demoteTo`': ['triggersWriteAnyTable'],
  'A rule whose path leads from a table to itself': ['triggersWriteAnyTable'],
  'A rule that the action of a foreign key could break': ['cascadesFireTriggers'],
  '`@UniqueUnordered` over an auto-increment key': ['readsGeneratedKeys'],
  'A rule over an array column': ['arrays'],
  '`explainViolation` for what a foreign key refuses': ['namesForeignKeys'],
};

it('has a table in docs/databases.md that matches the capabilities', () => {
  const page = readFileSync(join(__dirname, '../../docs/databases.md'), 'utf8');
  const [head, , ...rows] = /^\| Feature.*?\n\n/ms
    .exec(page)[0]
    .trim()
    .split('\n')
    .map((line) =>
      line
        .split('|')
        .slice(1, -1)
        .map((cell) => cell.trim()),
    );
  expect(head).toEqual(['Feature', 'PostgreSQL', 'MySQL, MariaDB', 'SQLite', 'Citus, distributed']);
  // What Citus can do depends on how each table is distributed, and not on a capability. spec/citus tests it.
  expect(rows.map((cells) => cells.pop())).not.toContain('');
  expect(rows.map(([feature, ...cells]) => [feature, ...cells.map((cell) => cell === 'yes')])).toEqual(
    Object.entries(NEEDS).map(([feature, needs]) => [
      feature,
      ...DIALECTS.map(({ can }) => needs.every((each) => can[each])),
    ]),
  );
});
