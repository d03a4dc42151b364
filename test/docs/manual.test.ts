import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { Ajv } from 'ajv';
import { expect, it, onTestFinished } from 'vitest';
import { OPT_IN_GROUPS } from '../../src/session/config.js';
import { spawnServer } from '../harness/server.js';
import { tempFolder } from '../harness/temp-folder.js';
import { examplesIn, PAGES, textOf } from './manual.js';

/** The example of this page calls a tool that the page itself defines. */
const WITH_OWN_TOOL = 'docs/extending.md';

async function toolsWith(args: string[]) {
  const server = await spawnServer({ args, defaultOutput: true });
  onTestFinished(server.close);
  return (await server.client.listTools()).tools;
}

const proseOf = (page: string) => textOf(page).replace(/^```[^]*?^```$/gm, '');

const anchorsOf = (page: string) =>
  [...proseOf(page).matchAll(/^#+ (.+)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

it('has an example with its reply on each page', () => {
  expect(PAGES.filter((page) => examplesIn(page).length === 0)).toEqual([]);
});

it("shows only calls that the tools' schemas accept", async () => {
  const tools = await toolsWith(['--caps', OPT_IN_GROUPS.join()]);
  const ajv = new Ajv();
  for (const page of PAGES.filter((each) => each !== WITH_OWN_TOOL)) {
    const lines = examplesIn(page).flat();
    for (const line of lines.filter((each) => /^> [a-z]+_/.test(each))) {
      const [, name, input] = /^> (\S+) ?(.*)/.exec(line);
      const { inputSchema } = tools.find((tool) => tool.name === name) ?? expect.fail(`${page} calls ${name}`);
      ajv.validate({ ...inputSchema, additionalProperties: false }, JSON.parse(input));
      expect(ajv.errors, `${page}: ${line}`).toBeNull();
    }
  }
});

it('links only to files and headings that exist, and from the README to each page', () => {
  const linksOf = (page: string) =>
    [...proseOf(page).matchAll(/\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)\)/g)].map(([, file, anchor]) => ({
      page,
      target: file ? posix.join(posix.dirname(page), file) : page,
      anchor,
    }));
  const isBroken = ({ target, anchor }) => !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
  expect(PAGES.flatMap(linksOf).filter(isBroken)).toEqual([]);
  expect(linksOf('README.md').map(({ target }) => target)).toEqual(expect.arrayContaining(PAGES.slice(1)));
});

const recipes = textOf('docs/recipes.md').split(/^## /m).slice(1);

it.each(recipes.map((recipe) => [recipe.split('\n')[0], recipe]))(
  'has flags that give the agent the tools of the recipe "%s"',
  async (_title, recipe) => {
    const home = tempFolder();
    mkdirSync(join(home, 'keys'));
    writeFileSync(join(home, 'forum.env'), 'FORUM_PASSWORD=correct-horse\nFORUM_PASSWORD_HOSTS=EXAMPLE.onion\n');
    const [, flags] = /^- Flags: (?:none|`(.+)`)$/m.exec(recipe);
    const tools = await toolsWith(flags?.split(' ').map((word) => word.replace('/home/me', home)) ?? []);
    const needed = /^- Tools: (.+)/m.exec(recipe)[1].match(/\w+/g);
    expect(tools.map(({ name }) => name)).toEqual(expect.arrayContaining(needed));
  },
);
