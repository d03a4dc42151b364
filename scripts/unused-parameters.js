// Fails if a tool, or one of its parameters, is in none of the successful calls that the tests noted in CALL_RECORD.
import { readFileSync } from 'node:fs';
import { capabilityGroups, toolsWith } from './listed-tools.js';

function pathsIn(schema, path) {
  const { properties = {} } = schema.items ?? schema;
  return [path, ...Object.entries(properties).flatMap(([key, inner]) => pathsIn(inner, `${path}.${key}`))];
}

if (!process.env.CALL_RECORD) throw new Error('Set CALL_RECORD to a file, run the tests, and then run this.');
const used = new Set(readFileSync(process.env.CALL_RECORD, 'utf8').split('\n'));
const tools = await toolsWith(['--caps', (await capabilityGroups()).map(({ name }) => name).join()]);
const offered = tools.flatMap(({ name, inputSchema }) => pathsIn(inputSchema, name));
const unused = offered.filter((path) => !used.has(path));

if (unused.length > 0) {
  console.error(`No successful call in a test used:\n${unused.map((path) => `  ${path}\n`).join('')}`);
  process.exitCode = 1;
} else
  console.log(`Successful calls used all ${tools.length} tools and their ${offered.length - tools.length} parameters.`);
