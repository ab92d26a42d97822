const { execFileSync } = require('node:child_process');
const { existsSync } = require('node:fs');
const { join } = require('node:path');

/** MikroORM 7 needs Node 22, so it meets the floor and us again in a process of that version. */
function runForMikroOrm(...args) {
  const packaged = join(__dirname, `../node_modules/node-${process.platform}-${process.arch}/bin/node`);
  const node = Number.parseInt(process.versions.node) >= 22 ? process.execPath : packaged;
  if (existsSync(node)) execFileSync(node, args, { stdio: 'inherit' });
  else console.log('\nMikroORM 7 is left out: run the benchmark on Node 22 or later to include it.');
}

module.exports = { runForMikroOrm };
