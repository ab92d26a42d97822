import { existsSync, readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { DataSource } from 'typeorm';
import { InvalidArgumentError } from '../errors';
import { loadDataSource } from '../typeorm/load-data-source';
import type { Request } from './arguments';
import { check } from '../check/check';
import { recount } from '../recount/recount';
import type { Access } from '../typeorm/reading-data-source';
import { recountAsText, reportAsJson, reportAsText } from './format-report';
import { diagram } from '../diagram/diagram';
import { enableTypeScript } from './enable-typescript';
import { writeMigration } from './generate';
import { withProgress } from './progress';
import type { Secrets } from './secrets';

export interface Outcome {
  readonly output: string;
  readonly code: number;
}

export async function run({ command, file, json, migration }: Request, secrets: Secrets): Promise<Outcome> {
  const dataSource = await load(file, secrets, command === 'recount' ? 'write' : 'read');
  if (migration) {
    const written = await writeMigration(dataSource, migration);
    if (written === undefined) return { output: 'No changes were found in the objects of typeorm-polytype.', code: 1 };
    return { output: `Migration ${written} has been generated successfully.`, code: 0 };
  }
  if (command === 'diagram') return { output: await diagram(dataSource), code: 0 };
  if (command === 'recount') {
    const columns = await withProgress(process.stderr, (tell) =>
      recount(dataSource, { onProgress: (column) => tell(recountAsText([column])) }),
    );
    return { output: recountAsText(columns), code: 0 };
  }
  const report = await withProgress(process.stderr, (tell) =>
    check(dataSource, { onProgress: ({ done, total, label }) => tell(`[${done + 1}/${total}] ${label}`) }),
  );
  return { output: json ? reportAsJson(report) : reportAsText(report), code: report.sound ? 0 : 1 };
}

async function load(file: string, secrets: Secrets, access: Access): Promise<DataSource> {
  // As with TypeORM's command line, the extension may be left out.
  const path = ['', '.js', '.ts']
    .map((extension) => resolve(file + extension))
    .find((each) => existsSync(each) && statSync(each).isFile());
  if (path === undefined) throw new InvalidArgumentError(`There is no data source file "${file}".`);
  // A file that throws leaves no options to learn its password from.
  secrets.learnText(readFileSync(path, 'utf8'));
  enableTypeScript(path);
  const dataSource = await loadDataSource(path, access);
  secrets.learn(dataSource.options);
  return dataSource;
}
