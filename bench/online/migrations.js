const { execFileSync } = require('node:child_process');
const { mkdtempSync, readdirSync, readFileSync, rmSync } = require('node:fs');
const { createRequire } = require('node:module');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { compileFunction } = require('node:vm');
const { polytype } = require('../support/project');

const fromProject = createRequire(require.resolve('../../package.json'));

/** The class that TypeORM's `migration:generate` would write. */
async function ordinaryMigration(dataSource) {
  const { upQueries } = await dataSource.driver.createSchemaBuilder().log();
  return class Enforce1700000000000 {
    async up(runner) {
      for (const { query, parameters } of upQueries) await runner.query(query, parameters);
    }
  };
}

/** The class that `typeorm-polytype migration:generate --online` writes. */
function onlineMigration({ options: { url } }) {
  const folder = mkdtempSync(join(tmpdir(), 'polytype-bench-'));
  try {
    const command = ['migration:generate', join(folder, 'Enforce'), '--online', '-d', require.resolve('./data-source')];
    const env = { ...process.env, DATABASE_URL: url };
    execFileSync(process.execPath, [fromProject.resolve('./dist/bin.js'), ...command], { env, stdio: 'pipe' });
    return load(readFileSync(join(folder, readdirSync(folder)[0]), 'utf8'));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function load(source) {
  const { transpile, ModuleKind, ScriptTarget } = fromProject('typescript');
  const code = transpile(source, { module: ModuleKind.CommonJS, target: ScriptTarget.ES2022 });
  const exported = {};
  compileFunction(code, ['exports', 'require'])(exported, (name) =>
    name === 'typeorm-polytype' ? polytype : fromProject(name),
  );
  return Object.values(exported)[0];
}

module.exports = { onlineMigration, ordinaryMigration };
