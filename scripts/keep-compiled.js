// The specs start dozens of processes, and ts-node would compile the whole library anew in each.
const { createHash } = require('node:crypto');
const { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');

const service = process[Symbol.for('ts-node.register.instance')];
const folder = join(__dirname, '..', 'node_modules', '.cache', 'ts-node');
const settings = JSON.stringify([service.ts.version, service.config.options]);
const { compile } = service;
mkdirSync(folder, { recursive: true });

service.compile = (code, fileName) => {
  const digest = createHash('sha256').update(JSON.stringify([settings, fileName, code]));
  const kept = join(folder, digest.digest('hex'));
  if (existsSync(kept)) return readFileSync(kept, 'utf8');
  const output = compile(code, fileName);
  // So that another process never reads half of it.
  writeFileSync(`${kept}.${process.pid}`, output);
  renameSync(`${kept}.${process.pid}`, kept);
  return output;
};
