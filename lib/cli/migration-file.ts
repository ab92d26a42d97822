import type { Change } from '../migrate/adapter';
import type { OnlineChange } from '../migrate/online/online-change';

export type Language = 'typescript' | 'commonjs' | 'esm';

const indented = (text: string): string => text.replace(/^(?=.)/gm, '  ');

/** A template literal, in which SQL keeps both its kinds of quotes. */
function sourceOfText(text: string): string {
  const escaped = text.replace(/[\\`]|\$(?=\{)/g, '\\$&');
  return `\`${escaped.replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, (each) => `\\u{${each.charCodeAt(0).toString(16)}}`)}\``;
}

function sourceOf(value: unknown): string {
  if (typeof value === 'string') return sourceOfText(value);
  const entries = Object.entries(value as object).filter(([, each]) => each !== undefined);
  const isList = Array.isArray(value);
  const parts = entries.map(([key, each]) => (isList ? sourceOf(each) : `${key}: ${sourceOf(each)}`));
  const line = isList ? `[${parts.join(', ')}]` : `{ ${parts.join(', ')} }`;
  if (line.length <= 100 && !line.includes('\n')) return line;
  return `${isList ? '[' : '{'}\n${indented(parts.map((part) => `${part},`).join('\n'))}\n${isList ? ']' : '}'}`;
}

function classSource(language: Language, head: string, members: readonly string[]): string {
  const exported = language === 'commonjs' ? 'module.exports =' : 'export';
  return `${exported} class ${head} {\n${indented(members.join('\n\n'))}\n}\n`;
}

export function ordinaryFile(name: string, language: Language, { up, down }: Change): string {
  const typed = language === 'typescript';
  const method = (direction: string, statements: readonly string[]): string => {
    const head = typed ? `${direction}(queryRunner: QueryRunner): Promise<void>` : `${direction}(queryRunner)`;
    const calls = statements.map((sql) => `await queryRunner.query(${sourceOfText(sql)});`);
    return `async ${head} {\n${indented(calls.join('\n'))}\n}`;
  };
  const members = [`name = '${name}';`, method('up', up), method('down', down)];
  if (!typed) return classSource(language, name, members);
  const imports = `import type { MigrationInterface, QueryRunner } from 'typeorm';`;
  return `${imports}\n\n${classSource(language, `${name} implements MigrationInterface`, members)}`;
}

export function onlineFile(name: string, language: Language, { up, down }: OnlineChange): string {
  const imports =
    language === 'commonjs'
      ? `const { OnlineMigration } = require('typeorm-polytype');`
      : `import { OnlineMigration } from 'typeorm-polytype';`;
  const note = `// Needs migrationsTransactionMode: 'each' or 'none'. If it stops, run it again: it skips what is done.`;
  const members = [`name = '${name}';`, `upSteps = ${sourceOf(up)};`, `downSteps = ${sourceOf(down)};`];
  return `${imports}\n\n${note}\n${classSource(language, `${name} extends OnlineMigration`, members)}`;
}
