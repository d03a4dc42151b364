// Reads each page of a WCXB split with `browser_read_urls`, and prints word F1 by the benchmark's types of page.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, it } from 'vitest';
import { useServer } from '../../harness/lab-server.js';
import { serveSite } from '../../harness/sites.js';
import { plainText, scoreOf } from './score.js';

const SPLIT = process.env.WCXB_SPLIT!;
const PAGES_PER_CALL = 6;
/** A saved page may run nothing and ask for nothing. */
const HEADERS = {
  'content-type': 'text/html; charset=utf-8',
  'content-encoding': 'gzip',
  'content-security-policy': "sandbox allow-same-origin; default-src 'none'; style-src 'unsafe-inline'",
};

const server = useServer();

function pageOf(file: string) {
  const { ground_truth: truth, _internal: about } = JSON.parse(readFileSync(join(SPLIT, 'ground-truth', file), 'utf8'));
  const type = about?.page_type?.primary ?? about?.page_type ?? 'article';
  return {
    id: basename(file, '.json'),
    type: type === 'category' ? 'collection' : type,
    truth: truth.main_content ?? '',
  };
}

function lineOf(name: string, rows: ReturnType<typeof scoreOf>[]) {
  const mean = (key) => (rows.reduce((total, row) => total + row[key], 0) / rows.length).toFixed(3);
  const underHalf = rows.filter(({ recall }) => recall < 0.5).length;
  return `| ${[name, rows.length, mean('f1'), mean('precision'), mean('recall'), underHalf].join(' | ')} |`;
}

it('scores the main content of each page', async () => {
  const pages = readdirSync(join(SPLIT, 'ground-truth'))
    .filter((file) => file.endsWith('.json'))
    .map(pageOf);
  const serve = (id) => (_, response) =>
    response.writeHead(200, HEADERS).end(readFileSync(join(SPLIT, 'html', `${id}.html.gz`)));
  const site = await serveSite(Object.fromEntries(pages.map(({ id }) => [`/${id}`, serve(id)])));
  const rows = [];
  for (let at = 0; at < pages.length; at += PAGES_PER_CALL) {
    const some = pages.slice(at, at + PAGES_PER_CALL);
    const urls = some.map(({ id }) => site.url(`/${id}`));
    const { path } = await server.call('browser_read_urls', { urls, timeout: 100, filename: 'pages.json' });
    const { results } = JSON.parse(readFileSync(path, 'utf8'));
    rmSync(path);
    rows.push(
      ...some.map(({ id, type, truth }, index) => ({
        id,
        type,
        ...results[index],
        ...scoreOf(plainText(results[index].text ?? ''), truth),
      })),
    );
  }
  if (process.env.WCXB_ROWS) writeFileSync(process.env.WCXB_ROWS, JSON.stringify(rows));

  const types = [...new Set(rows.map(({ type }) => type))].sort();
  const lines = [
    lineOf('all', rows),
    ...types.map((type) =>
      lineOf(
        type,
        rows.filter((row) => row.type === type),
      ),
    ),
  ];
  console.log(
    ['| Type | Pages | F1 | Precision | Recall | Under half |', `|${' --- |'.repeat(6)}`, ...lines].join('\n'),
  );
  expect(rows.filter(({ error, unfinished }) => error ?? unfinished).map(({ id, error }) => [id, error])).toEqual([]);
});
