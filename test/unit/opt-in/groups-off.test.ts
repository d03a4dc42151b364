import { readFileSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { OPT_IN_GROUPS } from '../../../src/session/config.js';
import { GROUPS } from '../../../src/tools/groups.js';
import { spawnServer } from '../../support/server.js';
import { useScratch } from './scratch.js';

const { save } = useScratch();

/** The opt-in groups of which a server lists a tool, and those of which it has loaded a source file. */
async function groupsIn(args: string[]) {
  const record = save('loaded.txt', '');
  const hooks = save(
    'hooks.mjs',
    `import { appendFileSync } from 'node:fs';
     export const load = (url, context, next) => (appendFileSync(${JSON.stringify(record)}, url + '\\n'), next(url, context));`,
  );
  const preload = save(
    'preload.mjs',
    `(await import('node:module')).register(${JSON.stringify(pathToFileURL(hooks))})`,
  );
  const server = await spawnServer({ args, env: { NODE_OPTIONS: `--import ${pathToFileURL(preload)}` } });
  const { tools } = await server.client.listTools().finally(() => server.close());
  const chunks = readFileSync(record, 'utf8')
    .split('\n')
    .filter((url) => url.includes('/dist/chunks/'));
  // The bundler heads each source file's code with its path.
  const code = chunks.map((url) => readFileSync(fileURLToPath(url), 'utf8')).join('');
  const listed = [];
  for (const group of OPT_IN_GROUPS) {
    const names = (await GROUPS[group].load()).tools.map(({ name }) => name);
    if (tools.some(({ name }) => names.includes(name))) listed.push(group);
  }
  // A group's state.ts is an empty holder, which a default tool may look into.
  const isLoaded = (group: string) => new RegExp(`// src/tools/${group}/(?!state\\.ts)`).test(code);
  return { listed, loaded: OPT_IN_GROUPS.filter(isLoaded) };
}

it.each([[[]], [['vision', 'pdf']]])(
  'loads and lists only the opt-in groups %j',
  { timeout: 90_000 },
  async (groups) => {
    expect(await groupsIn(groups.flatMap((group) => ['--caps', group]))).toEqual({ listed: groups, loaded: groups });
  },
);
