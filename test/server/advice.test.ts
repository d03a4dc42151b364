import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { expect, it, onTestFinished } from 'vitest';
import { OPT_IN_GROUPS } from '../../src/session/config.js';
import type { Tool } from '../../src/tools/define.js';
import { GROUP_LOADERS } from '../../src/tools/group-loaders.js';
import { useScratch } from '../harness/scratch.js';
import { spawnServer } from '../harness/server.js';

const { save } = useScratch();
const SRC = fileURLToPath(new URL('../../src', import.meta.url));
const groups = await Promise.all(Object.values(GROUP_LOADERS).map((load) => load()));
const TOOLS = groups.flatMap(({ tools }): readonly Tool[] => tools);
const toolsIn = (text: string) => {
  const words = new Set(text.match(/\w+/g));
  return TOOLS.filter(({ name }) => words.has(name));
};

async function serverWith(...args: string[]) {
  const server = await spawnServer({ args });
  onTestFinished(() => server.close());
  return server;
}

it('is given only for a tool that the agent has', async () => {
  const errorOf = async (server) => (await server.fail('browser_output_read', { filename: 'a. browser_drag' })).error;
  expect(await errorOf(await serverWith())).toMatch(/a\. browser_drag"\. browser_output_list shows saved files\.$/);
  expect(await errorOf(await serverWith('--slim'))).toMatch(/^There is no file ".*a\. browser_drag"\.$/);
});

it("is left out of notes at any of their places, and never out of a page's data", async () => {
  const note = 'It failed. Try tor_new_circuit. See browser_snapshot, or tor_notes.txt.';
  const result = { note, notes: ['Try tor_status.', note], results: [{ error: note }], result: { note }, title: note };
  const module = `export const register = ({ addTool }) =>
    addTool({ name: 'advise', description: 'x', handler: () => (${JSON.stringify(result)}) })`;
  const server = await serverWith('--disable-caps', 'tor', '--tool-module', save('advise.mjs', module));
  const kept = 'It failed. See browser_snapshot, or tor_notes.txt.';
  expect(await server.call('advise')).toEqual({ ...result, note: kept, notes: [kept], results: [{ error: kept }] });
});

it.each([[['--slim']], [['--disable-caps', 'tor', '--caps', OPT_IN_GROUPS.join()]], [['--disable-caps', 'core']]])(
  'in the instructions and the tool list names only listed tools, with %j',
  async (args) => {
    const { client } = await serverWith(...args);
    const { tools } = await client.listTools();
    const named = toolsIn(client.getInstructions() + JSON.stringify(tools)).map(({ name }) => name);
    expect(named.toSorted()).toEqual(tools.map(({ name }) => name).toSorted());
    expect(client.getInstructions()).toContain('Never try to solve or evade a check.');
  },
);

it.each([[[]], [['--slim']]])(
  'in the instructions sends the agent to search before it reads, with %j',
  async (args) => {
    const { client } = await serverWith(...args);
    expect(client.getInstructions()).toMatch(/Search before you read: browser_search[^]*browser_read_document/);
  },
);

/** The strings and templates of a source file that are prose, with `x` for what a template fills in. */
function messagesIn(file: string): string[] {
  const messages: string[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isStringLiteralLike(node)) messages.push(node.text);
    if (ts.isTemplateExpression(node))
      messages.push([node.head, ...node.templateSpans.map(({ literal }) => literal)].map(({ text }) => text).join('x'));
    ts.forEachChild(node, visit);
  };
  const source = readFileSync(join(SRC, file), 'utf8');
  if (/\b(browser|tor)_/.test(source)) visit(ts.createSourceFile(file, source, ts.ScriptTarget.Latest));
  return messages.filter((text) => text.includes(' '));
}

// The server leaves out whole sentences, but never the first of an error, and nothing from a page's text.
it('for a tool that may be missing is written so that it can be left out', () => {
  const files = (readdirSync(SRC, { recursive: true }) as string[])
    .map((file) => file.replaceAll('\\', '/'))
    .filter((file) => file.endsWith('.ts') && !/^(cli|lab)\//.test(file));
  const faults = files.flatMap((file) => {
    const isSure = ({ group, slim }: Tool) =>
      (group === 'core' && slim) ||
      (file.startsWith(`tools/${group}/`) && (slim || OPT_IN_GROUPS.includes(group as never)));
    const isPageText = /^page\/(reading|watching)\//.test(file);
    return messagesIn(file)
      .map((text) => (isPageText ? text : text.split(/(?<=\.) /)[0]))
      .filter((text) => !toolsIn(text).every(isSure) && !describesOwnTool(text))
      .map((text) => `${file}: ${text}`);
  });
  expect(faults).toEqual([]);
});

/** The test of the tool list covers descriptions. */
function describesOwnTool(text: string): boolean {
  return TOOLS.some(({ description, input }) =>
    [description, ...Object.values<any>(input).map((field) => field.description)].some((each) =>
      each?.startsWith(text),
    ),
  );
}
