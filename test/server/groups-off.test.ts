import { readFileSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { OPT_IN_GROUPS } from '../../src/session/config.js';
import { GROUP_LOADERS } from '../../src/tools/group-loaders.js';
import { spawnServer } from '../harness/server.js';
import { useScratch } from '../harness/scratch.js';

const { save } = useScratch();

/** The opt-in groups of which a server lists a tool, and those whose declarations it has loaded. */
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
  const code = chunks.map((url) => readFileSync(fileURLToPath(url), 'utf8')).join('');
  const [listed, loaded] = [[], []];
  for (const group of OPT_IN_GROUPS) {
    const names = (await GROUP_LOADERS[group]()).tools.map(({ name }) => name);
    if (tools.some(({ name }) => names.includes(name))) listed.push(group);
    if (names.some((name) => code.includes(`name:"${name}"`))) loaded.push(group);
  }
  return { listed, loaded };
}

it.each([[[]], [['vision', 'pdf']]])(
  'loads and lists only the opt-in groups %j',
  { timeout: 90_000 },
  async (groups) => {
    expect(await groupsIn(groups.flatMap((group) => ['--caps', group]))).toEqual({ listed: groups, loaded: groups });
  },
);
