import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { beforeAll, describe, expect, it } from 'vitest';
import { OPT_IN_GROUPS } from '../../src/session/config.js';
import { spawnServer } from '../harness/server.js';

async function listWith(...args: string[]) {
  const server = await spawnServer({ args });
  const { tools } = await server.client.listTools();
  await server.close();
  return tools;
}

let all, defaults, slim;
beforeAll(async () => {
  [all, defaults, slim] = [await listWith('--caps', OPT_IN_GROUPS.join()), await listWith(), await listWith('--slim')];
}, 60_000);

const signature = ({ name, inputSchema: { properties, required = [] } }) =>
  `${name}(${Object.keys(properties)
    .map((key) => (required.includes(key) ? key : `${key}?`))
    .join(', ')})`;

describe('the tool list', () => {
  it('is the pinned one', async () => {
    const isIn = (list, tool) => list.some(({ name }) => name === tool.name);
    const lines = all.map(
      (tool) => `${isIn(slim, tool) ? 'slim   ' : isIn(defaults, tool) ? 'default' : 'opt-in '} ${signature(tool)}\n`,
    );
    await expect(lines.join('')).toMatchFileSnapshot('pinned-tools.txt');
  });

  it("takes every call that the Python server's tools took", () => {
    // Each tool's parameters, with * on the required ones.
    const calls = JSON.parse(readFileSync(new URL('python-server-calls.json', import.meta.url), 'utf8'));
    for (const [name, parameters] of Object.entries<string>(calls)) {
      const { properties, required = [] } =
        all.find((tool) => tool.name === name)?.inputSchema ?? expect.fail(`${name} is missing`);
      const theirs = parameters.split(' ').filter(Boolean);
      expect(Object.keys(properties), name).toEqual(
        expect.arrayContaining(theirs.map((each) => each.replace('*', ''))),
      );
      expect(theirs, name).toEqual(expect.arrayContaining(required.map((each) => `${each}*`)));
    }
  });

  it('has plain schemas that both JSON Schema drafts accept', () => {
    const walk = (schema, where) => {
      expect(schema.type, where).toMatch(/^(object|array|string|number|integer|boolean)$/);
      expect(
        Object.keys(schema).filter((key) => /^(\$|anyOf|oneOf|allOf|not)/.test(key)),
        where,
      ).toEqual([]);
      if (schema.type === 'array') walk(schema.items, `${where}[]`);
      for (const [key, field] of Object.entries<any>(schema.properties ?? {})) {
        expect(field.description, `${where}.${key}`).toBeTruthy();
        walk(field, `${where}.${key}`);
      }
      expect(Object.keys(schema.properties ?? {}), where).toEqual(expect.arrayContaining(schema.required ?? []));
    };
    const validators = [new Ajv({ strict: true }), new Ajv2020({ strict: true })];
    for (const { name, inputSchema, annotations } of all) {
      walk(inputSchema, name);
      for (const validator of validators) validator.compile(inputSchema);
      expect(
        Object.values(annotations).map((hint) => typeof hint),
        name,
      ).toEqual(Array(4).fill('boolean'));
      if (annotations.readOnlyHint)
        expect(inputSchema.properties.filename?.description ?? '', name).not.toMatch(/save/i);
    }
  });

  it("fits clients' limits", () => {
    for (const { name } of all) expect(`mcp__tor-browser__${name}`).toMatch(/^mcp__tor-browser__[a-z0-9_]{1,41}$/);
    expect(slim.length).toBeLessThanOrEqual(31);
    expect(Buffer.byteLength(JSON.stringify({ tools: slim }))).toBeLessThanOrEqual(19_000);
    expect(Buffer.byteLength(JSON.stringify({ tools: defaults }))).toBeLessThanOrEqual(50_000);
  });

  it('loses a group to --disable-caps', async () => {
    const names = (await listWith('--disable-caps', 'state, tor')).map(({ name }) => name);
    expect(names.filter((name) => /cookie|storage|^tor_/.test(name))).toEqual([]);
    expect(names).toContain('browser_navigate');
  });
});
