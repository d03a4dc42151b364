import { once } from 'node:events';
import { copyFileSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { afterAll, beforeAll } from 'vitest';
import { type WebSocket, WebSocketServer } from 'ws';
import { makeOnce } from '../../../src/lab/provision/cache.js';
import { run } from '../../../src/lab/provision/run.js';
import { until } from '../../../src/support/wait.js';
import { type Pages, serveSite, type Site } from '../../harness/sites.js';
import { cacheFolder, INSTALL_TIMEOUT_MS } from './cache.js';
import { filesOf } from './files.js';

const HERE = fileURLToPath(new URL('.', import.meta.url));
const PAGES = join(HERE, '../pages');

/** The `node_modules` that holds the libraries of this folder's package.json. */
export async function installedLibraries(): Promise<string> {
  const folder = await makeOnce(cacheFolder('npm', readFileSync(join(HERE, 'package-lock.json'))), async (draft) => {
    console.error('Installing the libraries under test with npm.');
    for (const name of ['package.json', 'package-lock.json']) copyFileSync(join(HERE, name), join(draft, name));
    await run('npm', ['ci', '--prefix', draft, '--ignore-scripts', '--no-audit', '--no-fund', '--prefer-offline']);
  });
  return join(folder, 'node_modules');
}

/** Bundles `pages/NAME.ts` or `.tsx`, with its worker if it has one. */
async function bundled(name: string): Promise<string> {
  const modules = await installedLibraries();
  const entryPoints = readdirSync(PAGES)
    .filter((file) => file.startsWith(`${name}.`))
    .map((file) => join(PAGES, file));
  const sources = [...entryPoints, join(PAGES, 'page.ts'), join(PAGES, 'react-page.tsx')].map((file) =>
    readFileSync(file),
  );
  return makeOnce(cacheFolder(`pages/${name}`, modules, ...sources), async (outdir) => {
    await build({
      entryPoints,
      outdir,
      nodePaths: [modules],
      bundle: true,
      splitting: true,
      format: 'esm',
      minify: true,
      jsx: 'automatic',
      loader: { '.ttf': 'file', '.svg': 'dataurl' },
      tsconfigRaw: {},
      logLevel: 'error',
    });
  });
}

/** A site whose front page is `pages/NAME`, with these other routes. */
export function useLibrary(name: string, routes: Pages = {}) {
  const site = {} as Site;
  let newest: WebSocket | undefined;

  beforeAll(async () => {
    const folder = await bundled(name);
    const style = existsSync(join(folder, `${name}.css`)) ? `<link rel="stylesheet" href="/${name}.css">` : '';
    const front = `<!doctype html><html lang="en"><title>${name}</title>${style}<body><script type="module" src="/${name}.js"></script>`;
    const files = filesOf(folder);
    const served = await serveSite((request, response) => {
      const path = request.url.split('?')[0];
      if (path === '/') newest = undefined;
      const route = path === '/' ? front : (routes[path] ?? files);
      if (typeof route === 'function') return route(request, response);
      response.writeHead(200, { 'Content-Type': 'text/html; charset=utf-8' }).end(route);
    });
    new WebSocketServer({ server: served.server }).on('connection', (socket) => {
      newest = socket.on('error', () => undefined);
    });
    Object.assign(site, served);
  }, INSTALL_TIMEOUT_MS);
  afterAll(() => site.close?.());

  return {
    site,
    url: () => site.url('/'),
    /** What the library's own API says now. The answer does not pass through the product. */
    async state(): Promise<any> {
      const signal = AbortSignal.timeout(60_000);
      const socket = await until(() => newest, signal);
      socket.send('');
      return JSON.parse(String((await once(socket, 'message', { signal }))[0]));
    },
  };
}
