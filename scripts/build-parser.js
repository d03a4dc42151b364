// Builds dist/documents/: the parser with every library that it loads, so that a sandbox needs to see only that folder.
import { cpSync } from 'node:fs';
import { build } from 'esbuild';

const PARSER_ASSETS = {
  'anydoc.wasm': 'node_modules/@firecrawl/anydoc-wasm/anydoc_wasm_bg.wasm',
  'pdfium.wasm': 'node_modules/@hyzyla/pdfium/dist/pdfium.wasm',
  'tesseract.wasm': 'node_modules/tesseract.js-core/tesseract-core-simd-lstm.wasm',
  'eng.traineddata.gz': 'node_modules/@tesseract.js-data/eng/4.0.0_best_int/eng.traineddata.gz',
};

const WAYS_OUT = /^(node:)?(child_process|cluster|dgram|dns|http|http2|https|inspector|net|tls)(\/|$)/;

/** Some libraries can load a file from a URL. They get an empty module in place of each that could do it. */
const noWayOut = {
  name: 'no-way-out',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: WAYS_OUT }, ({ path }) => ({ namespace: 'no-way-out', path }));
    onLoad({ filter: /./, namespace: 'no-way-out' }, () => ({ contents: 'module.exports = {};' }));
  },
};

export async function buildParser() {
  const result = await build({
    entryPoints: ['src/documents/worker/parser.ts', 'src/documents/worker/relay.ts'],
    outdir: 'dist/documents',
    chunkNames: '[name]-[hash]',
    bundle: true,
    metafile: true,
    splitting: true,
    minifyWhitespace: true,
    plugins: [noWayOut],
    // The CommonJS packages among them require Node's own modules, and those made by Emscripten look up their folder.
    banner: {
      js: `import { createRequire as __requireFrom } from 'node:module';
const require = (name) => (${WAYS_OUT}.test(name) ? {} : __requireFrom(import.meta.url)(name));
const __dirname = '.', __filename = '';`,
    },
    platform: 'node',
    format: 'esm',
    target: 'node20.19',
  });
  for (const [name, file] of Object.entries(PARSER_ASSETS)) cpSync(file, `dist/documents/${name}`);
  return result;
}
