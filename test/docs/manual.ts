import { readdirSync, readFileSync } from 'node:fs';

const ROOT = new URL('../../', import.meta.url);

export const PAGES = [
  'README.md',
  ...readdirSync(new URL('docs', ROOT))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

export const textOf = (page: string) => readFileSync(new URL(page, ROOT), 'utf8');

/** The lines of each block that shows a call or a command with its reply. */
export const examplesIn = (page: string) =>
  [...textOf(page).matchAll(/^```\w*\n([^]*?)\n```$/gm)]
    .map(([, block]) => block.split('\n'))
    .filter(([first, ...rest]) => /^[>$] /.test(first) && rest.some((line) => !/^[>$] /.test(line)));
