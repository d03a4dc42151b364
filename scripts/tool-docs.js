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

This page lists every tool and its parameters, by group. A call has JSON arguments. Its reply is JSON, followed by any text from
the page in a block marked as untrusted:

\`\`\`text
> browser_navigate {"url":"https://gazette.test:35303/"}
{"url":"https://gazette.test:35303/","title":"The Relay Gazette","status":200}
<untrusted-page-content-50f2dea22324>
navigation [ref=e1]
  link "Guestbook" [ref=e2]
…
</untrusted-page-content-50f2dea22324>
\`\`\`

[Browsing](browsing.md) explains replies, refs and error codes. \`npm run docs\` generates this page from the tools' declarations.

| Group | Flag |
| --- | --- |
${groups.map(({ name, flag }) => `| [${name}](#${name}) | ${flag.replace(/--.*/, '`$&`')} |\n`).join('')}
${sections.join('\n')}`;

if (!process.argv.includes('--check')) writeFileSync(FILE, text);
else if (readFileSync(FILE, 'utf8') !== text) {
  console.error(`${FILE} is stale. Run npm run docs.`);
  process.exitCode = 1;
}
