import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative, resolve } from 'node:path';

// The tools' result types are inferred in part from code that runs in pages.
const DOM_TYPES = '/// <reference lib="dom" />\n/// <reference lib="dom.iterable" />\n';

/** Writes the declarations that the package's exports lead to, as they lie under dist/types, into `folder`. */
export function publishTypes(folder) {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '--build'], { stdio: 'inherit' });
  const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
  const reached = new Set(Object.values(exports).map(({ types }) => relative('dist/types', types)));
  for (const name of reached) {
    const text = readFileSync(join('.types/src', name), 'utf8');
    for (const [, path] of text.matchAll(/["'](\.\.?\/[^"']+)\.js["']/g))
      reached.add(join(dirname(name), `${path}.d.ts`));
    const file = resolve(folder, name);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, name === 'index.d.ts' ? DOM_TYPES + text : text);
  }
}
