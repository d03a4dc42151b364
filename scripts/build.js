// Builds dist/: the Node entry points, and each `*.script.ts` as one text that the browser can run.
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { buildParser } from './build-parser.js';
import { publishTypes } from './publish-types.js';
import { keepStartTogether, leaveOutUnused } from './quick-start.js';
import { writeStandaloneFunctions } from './standalone-functions.js';
import { writeThirdPartyNotices } from './third-party-notices.js';

// Loaded from node_modules these are some 300 files, which would be most of the time to the first answer.
const NEEDED_AT_START = ['@modelcontextprotocol/sdk', 'commander', 'env-paths', 'pino', 'zod'];
const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

const entryPoints = { cli: 'src/cli/main.ts', index: 'src/index.ts', 'tor-control': 'src/tor/control/index.ts' };
const sources = readdirSync('src', { recursive: true }).map((file) => join('src', file));
const endingIn = (suffix) => sources.filter((file) => file.endsWith(suffix));

for (const folder of ['dist/chunks', 'dist/documents', 'dist/scripts'])
  rmSync(folder, { recursive: true, force: true });

const results = await Promise.all([
  build({
    entryPoints: Object.fromEntries(Object.entries(entryPoints).filter(([, file]) => existsSync(file))),
    outdir: 'dist',
    chunkNames: 'chunks/[name]-[hash]',
    bundle: true,
    metafile: true,
    splitting: true,
    // Names stay, for stack traces.
    minifyWhitespace: true,
    plugins: [leaveOutUnused, keepStartTogether],
    external: Object.keys(dependencies).filter((name) => !NEEDED_AT_START.includes(name)),
    // The CommonJS packages among them require Node's own modules.
    banner: {
      js: "import { createRequire as __requireFrom } from 'node:module'; const require = __requireFrom(import.meta.url);",
    },
    platform: 'node',
    format: 'esm',
    target: 'node20.19',
  }),
  build({
    entryPoints: endingIn('.script.ts').map((file) => ({ in: file, out: basename(file, '.script.ts') })),
    outdir: 'dist/scripts',
    bundle: true,
    metafile: true,
    // A page script is compiled anew in each document.
    minify: true,
    format: 'iife',
    globalName: 'api',
    target: 'firefox140',
  }),
  buildParser(),
]);
await writeStandaloneFunctions(endingIn('.standalone.ts'), 'dist/scripts/standalone');
writeThirdPartyNotices(results.map(({ metafile }) => metafile));

if (process.argv.includes('--types')) {
  rmSync('dist/types', { recursive: true, force: true });
  publishTypes('dist/types');
}
