// Writes docs/tools.md from what the built server lists. With --check it fails instead if that file is stale.
import { readFileSync, writeFileSync } from 'node:fs';
import { capabilityGroups, toolsWith } from './listed-tools.js';

const FILE = 'docs/tools.md';

const escape = (text) => text.replace(/[<|*]/g, '\\$&');

function typeOf({ type, items, properties, enum: choices }) {
  if (choices) return choices.map((choice) => `\`${choice}\``).join(', ');
  if (type === 'array') return `list of ${typeOf(items)}`;
  return type === 'object' && properties ? `\`{${Object.keys(properties).join(', ')}}\`` : type;
}

function toolSection({ name, description, inputSchema: { properties, required = [] } }, slim) {
  const rows = Object.entries(properties).map(([key, field]) => {
    const fallback = field.default === undefined ? '' : `; default \`${JSON.stringify(field.default)}\``;
    return `| \`${key}\`${required.includes(key) ? ' (required)' : ''} | ${typeOf(field)} | ${escape(field.description)}${fallback} |\n`;
  });
  const table = rows.length > 0 ? `\n| Parameter | Type | Meaning |\n| --- | --- | --- |\n${rows.join('')}` : '';
  return `### ${name}\n\n${escape(description)}${slim.has(name) ? ' Also under `--slim`.' : ''}\n${table}`;
}

const groups = await capabilityGroups();
const defaults = groups.filter(({ enabled }) => enabled).map(({ name }) => name);
const slim = new Set((await toolsWith(['--slim'])).map(({ name }) => name));
const sections = [];
for (const { name, summary, warning } of groups) {
  const tools = await toolsWith(['--caps', name, '--disable-caps', defaults.filter((other) => other !== name).join()]);
  sections.push(
    `## ${name}\n\n${summary}.${warning ? ` **${warning}**` : ''}\n`,
    ...tools.map((tool) => toolSection(tool, slim)),
  );
}

const text = `# Tools

Generated from the declarations by \`npm run docs\`. [Browsing](browsing.md) explains replies, refs and error codes.

| Group | Flag |
| --- | --- |
${groups.map(({ name, flag }) => `| [${name}](#${name}) | ${flag.replace(/--.*/, '`$&`')} |\n`).join('')}
${sections.join('\n')}`;

if (!process.argv.includes('--check')) writeFileSync(FILE, text);
else if (readFileSync(FILE, 'utf8') !== text) {
  console.error(`${FILE} is stale. Run npm run docs.`);
  process.exitCode = 1;
}
