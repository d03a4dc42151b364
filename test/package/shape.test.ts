import { join, resolve } from 'node:path';
import { Linter } from 'eslint';
import ts from 'typescript';
import typescript from 'typescript-eslint';
import { expect, it } from 'vitest';
import { importRules } from '../../scripts/import-rules.js';

/** The compiler's errors for one more file in the project of this folder. */
function typeErrors(project: string, code: string): string[] {
  const { options } = ts.getParsedCommandLineOfConfigFile(resolve(project, 'tsconfig.json'), {}, ts.sys as any);
  const file = resolve('src', 'probe.ts');
  const host = ts.createCompilerHost(options);
  const { readFile } = host;
  host.readFile = (name) => (resolve(name) === file ? `export const probe = ${code};` : readFile(name));
  const program = ts.createProgram([file], options, host);
  return program.getSemanticDiagnostics(program.getSourceFile(file)).map(({ messageText }) => String(messageText));
}

it.each([
  ['.', 'process.pid', 'document'],
  ['src/page', 'document.title', 'process'],
  ['src/privileged', 'document.title', 'process'],
])('the project in %s knows %s and not %s', (project, own, foreign) => {
  expect(typeErrors(project, `[${own}, ${foreign}]`)).toEqual([expect.stringContaining(`find name '${foreign}'`)]);
});

it.each([
  ['browser/core/tab.ts', "import type { Tabs } from './tabs.js';", 'closes a circle'],
  ['tor/probe.ts', "import { Browser } from '../browser/browser.js';", 'one way'],
  ['browser/probe.ts', "import { refOf } from '../page/calls/element-refs.js';", 'only the types'],
])('the linter refuses in %s: %s', (file, code, words) => {
  const config = {
    files: ['**/*.ts'],
    languageOptions: { parser: typescript.parser },
    plugins: { imports: importRules },
    rules: { 'imports/no-circle': 'error', 'imports/one-way': 'error' },
  } as Linter.Config;
  const messages = new Linter().verify(code, config, join(process.cwd(), 'src', file));
  expect(messages.map(({ message }) => message)).toEqual([expect.stringContaining(words)]);
});
