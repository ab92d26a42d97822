const { availableParallelism } = require('node:os');

// POLYTYPE_TYPEORM names the installed package that stands in for "typeorm", such as "typeorm-0.3".
const typeorm = process.env.POLYTYPE_TYPEORM;

// The processes that specs start get the same version.
const preload = `--require ${JSON.stringify(require.resolve('./scripts/select-typeorm'))}`;
if (typeorm && !process.env.NODE_OPTIONS?.includes(preload)) {
  process.env.NODE_OPTIONS = `${process.env.NODE_OPTIONS ?? ''} ${preload}`;
}

// POLYTYPE_DATABASE lists the databases to run on, with commas: postgres, mariadb, mysql, better-sqlite3, sqljs.
const chosen = process.env.POLYTYPE_DATABASE;
const databases = (chosen || 'postgres,better-sqlite3,sqljs').split(',');

// POLYTYPE_CLASS_FIELDS=on compiles the specs with `useDefineForClassFields`, the default of ES2022 and of NestJS.
const classFields = process.env.POLYTYPE_CLASS_FIELDS === 'on';

// These use no database, or only PostgreSQL, so they run with that alone.
const ONCE = [
  'types',
  'sample',
  'postgres',
  'citus',
  'rules/types',
  'cli/(command|diagram)',
  'adoption/(docs|enforcing)',
  'dialects/docs',
  'online/(changes|running)',
  'integrations/seam-list',
];
// sql.js is the same engine behind another driver. Its databases are out of reach of other processes.
const ON_SQLJS =
  'associations/(reading|writing|keys|through|filters|joins|shapes|shared-columns)|schema|dialects|subtypes/writing';
const NOT_ON_SQLJS = ['schema/cli', ...(chosen ? [] : [`(?!${ON_SQLJS})`])];

const project = (database) => ({
  displayName: database,
  globals: { POLYTYPE_DATABASE: database },
  roots: ['<rootDir>/spec'],
  testMatch: ['**/*.spec.ts'],
  testPathIgnorePatterns: [
    // These install from the registry: see "npm run test:package".
    'package/',
    ...(database === 'postgres' ? [] : ONCE),
    // These start servers of their own.
    ...(database === 'mariadb' ? [] : ['mariadb/']),
    ...(database === 'sqljs' ? NOT_ON_SQLJS : []),
  ].map((path) => `<rootDir>/spec/${path}`),
  setupFiles: ['<rootDir>/spec/support/plain-output.js'],
  setupFilesAfterEnv: database === 'postgres' ? ['<rootDir>/spec/support/no-overlap.js'] : [],
  transform: {
    ...(classFields && { '/(spec|sample-app)/.*\\.ts$': '<rootDir>/spec/support/class-fields.js' }),
    '\\.ts$': ['ts-jest', { diagnostics: false }],
  },
  moduleNameMapper: {
    '^typeorm-polytype$': '<rootDir>/index.ts',
    ...(typeorm && { '^typeorm(/.*)?$': `${typeorm}$1` }),
  },
});

module.exports = {
  projects: databases.map(project),
  testTimeout: 60_000,
  // Workers mostly wait for the database, so there is one more than cores. Five would exhaust its connections.
  maxWorkers: Math.min(availableParallelism() + 1, 4),
  workerIdleMemoryLimit: '1GB',
};
