import { parseArgs } from 'node:util';
import { InvalidArgumentError } from '../errors';
import { show, suggestion } from '../model/wording';
import type { MigrationRequest } from './generate';

export const HELP = `Usage: typeorm-polytype <command> -d <file>

Commands:
  check     Report constraints that are not as declared, and rows that break or would break one. Only reads.
  diagram   Print a Mermaid diagram of the associations, subtypes and rules. Needs no database.
  recount   Correct the counter columns, in batches, while the application goes on writing.
  migration:generate <path>
            Write a migration of this package's objects alone. It drops nothing that the entities leave out.

Options:
  -d, --dataSource <file>   The JavaScript or TypeScript file that exports the PolytypeDataSource
      --json                Print the report of check as JSON
  -h, --help                Print this text

Options of migration:generate:
      --online              Make the change in steps that block no write for long. PostgreSQL only
  -o, --outputJs            Write JavaScript, as CommonJS
      --esm                 With --outputJs, write an ES module
  -t, --timestamp <number>  The timestamp in its name

Exit code: 0 if all is sound, 1 if check has findings or there is nothing to generate, 2 if the command could not run.`;

const COMMANDS = ['check', 'diagram', 'recount', 'migration:generate'] as const;

export interface Request {
  readonly command: (typeof COMMANDS)[number];
  readonly file: string;
  readonly json: boolean;
  /** Of `migration:generate`. */
  readonly migration?: MigrationRequest;
}

export function readArguments(args: string[]): Request | 'help' {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      dataSource: { type: 'string', short: 'd' },
      json: { type: 'boolean' },
      online: { type: 'boolean' },
      outputJs: { type: 'boolean', short: 'o' },
      esm: { type: 'boolean' },
      timestamp: { type: 'string', short: 't' },
      help: { type: 'boolean', short: 'h' },
    },
  });
  if (values.help) return 'help';
  const { dataSource: file, json = false } = values;
  const [name, ...rest] = positionals;
  const command = COMMANDS.find((each) => each === name);
  if (name === undefined) refuse('Name a command: check, diagram, recount or migration:generate.');
  // Only a word is repeated: anything else may be a URL with a password.
  if (!command)
    refuse(
      `There is no command ${/^(migration:)?\w+$/.test(name) ? show(name) : 'of that name'}.${suggestion(name, COMMANDS)}`,
    );
  if (json && command !== 'check') refuse('Only check takes --json.');
  if (command === 'migration:generate') {
    const [path, extra] = rest;
    if (!file || !path || extra !== undefined)
      refuse(`Name the migration and the data source file: ${command} src/migrations/Enforce -d src/data-source.ts.`);
    const { online = false, outputJs, esm, timestamp = String(Date.now()) } = values;
    if (!/^\d{1,15}$/.test(timestamp)) refuse('--timestamp takes a whole number of milliseconds.');
    const language = outputJs ? (esm ? 'esm' : 'commonjs') : 'typescript';
    return { command, file, json, migration: { path, online, language, timestamp: Number(timestamp) } };
  }
  const stray = (['online', 'outputJs', 'esm', 'timestamp'] as const).find((option) => option in values);
  if (stray) refuse(`Only migration:generate takes --${stray}.`);
  if (!file || rest.length > 0)
    refuse(`Name the data source file, and nothing else: ${command} -d src/data-source.ts.`);
  return { command, file, json };
}

function refuse(message: string): never {
  throw new InvalidArgumentError(`${message} See --help.`);
}
