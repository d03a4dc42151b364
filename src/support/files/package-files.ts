import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

// This module runs from src/ under the tests and from a chunk of dist/ otherwise, so its depth is not fixed.
function findPackageRoot(folder: string): string {
  return existsSync(join(folder, 'package.json')) ? folder : findPackageRoot(dirname(folder));
}

const packageRoot = findPackageRoot(dirname(fileURLToPath(import.meta.url)));
const manifest = JSON.parse(readFileSync(join(packageRoot, 'package.json'), 'utf8')) as { version: string };
const scripts = new Map<string, string>();

export const packageVersion: string = manifest.version;
export const cliPath: string = join(packageRoot, 'dist', 'cli.js');

/** The built text of `<name>.script.ts`. Running it declares `api`, an object of that file's exports. */
export function browserScript(name: string): string {
  const text = scripts.get(name) ?? readFileSync(join(packageRoot, 'dist', 'scripts', `${name}.js`), 'utf8');
  scripts.set(name, text);
  return text;
}

/** The built text of one function that a `*.standalone.ts` file exports, to be sent to the browser as an expression. */
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- It ties the name to that file's exports.
export function standaloneFunction<Module>(name: keyof Module & string): string {
  return browserScript(join('standalone', name));
}
