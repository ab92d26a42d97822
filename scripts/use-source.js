// ts-node preloads this (see tsconfig.json): "typeorm-polytype" then means the source, so nothing needs building.
const { join } = require('node:path');

require('./select-typeorm');
require('./alias')((request) => (request === 'typeorm-polytype' ? join(__dirname, '..', 'index.ts') : request));
// Only under the specs, since stack traces then lose their source maps.
if (process.env.JEST_WORKER_ID && process[Symbol.for('ts-node.register.instance')]) require('./keep-compiled');
