import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import type { DataSource } from 'typeorm';
import { InvalidArgumentError } from '../errors';
import { ownOnlineSteps, ownStatements } from '../typeorm/own-migration';
import { type Language, onlineFile, ordinaryFile } from './migration-file';

export interface MigrationRequest {
  readonly path: string;
  readonly online: boolean;
  readonly language: Language;
  readonly timestamp: number;
}

/** Writes the migration, named as TypeORM's command would name it. Gives its path, or nothing if there is no change. */
export async function writeMigration(dataSource: DataSource, request: MigrationRequest): Promise<string | undefined> {
  const { online, language, timestamp } = request;
  const path = resolve(request.path);
  const name =
    ` ${basename(path)}`.replace(/[\s_-](\w)/g, (_, first: string) => first.toUpperCase()).trim() + timestamp;
  if (!/^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(name)) {
    throw new InvalidArgumentError(
      'The path must end in a name fit for a class, without an extension, such as src/migrations/Enforce.',
    );
  }
  const source = online
    ? await ownOnlineSteps(dataSource).then((change) => change.up.length > 0 && onlineFile(name, language, change))
    : await ownStatements(dataSource).then((change) => change.up.length > 0 && ordinaryFile(name, language, change));
  if (!source) return undefined;
  const file = join(dirname(path), `${timestamp}-${basename(path)}.${language === 'typescript' ? 'ts' : 'js'}`);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, source, { flag: 'wx' });
  return file;
}
