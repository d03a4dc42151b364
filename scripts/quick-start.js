// esbuild plugins that shorten the time from spawn to the first answer.
import { resolve } from 'node:path';

const LEFT_OUT = [
  // The SDK wants ajv for `elicitInput` and output schemas. We use neither.
  [
    /validation[\\/]ajv-provider\.js$/,
    "export class AjvJsonSchemaValidator { getValidator() { throw new Error('The build leaves ajv out.'); } }",
  ],
];

/** Drops parts of dependencies that would be compiled at every start and never used. */
export const leaveOutUnused = {
  name: 'leave-out-unused',
  setup({ onLoad, onResolve }) {
    for (const [filter, contents] of LEFT_OUT) onLoad({ filter }, () => ({ contents }));
    // Tool modules are handed all of zod. They get the installed one, so that the bundle holds only what we use.
    onResolve({ filter: /^zod$/ }, ({ importer }) => (importer.endsWith('tool-module.ts') ? { external: true } : null));
  },
};

const DEFAULT_GROUPS = ['core', 'state', 'extract', 'diagnostics', 'tor', 'network-observe'];
const USUAL_START = ['src/server/load-tools.ts', ...DEFAULT_GROUPS.map((name) => `src/tools/${name}/index.ts`)];

/**
 * esbuild makes a chunk for each set of lazy imports that share a file, which would cut the usual start into some 70.
 * When every lazy import counts as needing all of that start, its files stay together.
 */
export const keepStartTogether = {
  name: 'keep-start-together',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^\./ }, ({ kind, path, resolveDir }) => {
      if (kind !== 'dynamic-import' || path === './program.js') return undefined;
      return { namespace: 'lazy', path: resolve(resolveDir, path) };
    });
    onLoad({ filter: /./, namespace: 'lazy' }, ({ path }) => {
      const imports = USUAL_START.map((file) => `import './${file}';`).join('');
      return { contents: `${imports} export * from ${JSON.stringify(path)};`, resolveDir: process.cwd() };
    });
  },
};
