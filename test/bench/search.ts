import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, it, onTestFinished } from 'vitest';
import { run } from '../../src/lab/provision/run.js';
import { addDocument, makeCollection } from '../collection/search/indexed.js';
import { spawnServer } from '../harness/server.js';
import { interleave, printTable, report, timed } from './figures.js';

const DOCUMENTS = 10_000;
const DOCUMENT_CHARS = 10_000;
const NAME = 'Annika Kowalski';
const NAMED = 15;
const VOCABULARY = 50_000;

afterAll(printTable);

/** Made-up words, of which a few are common and most are rare, as in a language. Every run has the same. */
function textMaker() {
  let state = 1;
  const random = () => (state = (state * 48_271) % 0x7fffffff) / 0x7fffffff;
  const letter = () => 'eeettaaooinnsshrdlcumwfgypbvk'[Math.floor(random() * 29)];
  const words = Array.from({ length: VOCABULARY }, (_, rank) =>
    Array.from({ length: 2 + Math.log2(rank + 1) / 2 }, letter).join(''),
  );
  return () => {
    let text = '';
    while (text.length < DOCUMENT_CHARS)
      text += words[Math.floor(VOCABULARY ** random()) - 1] + (random() < 0.08 ? '.\n' : ' ');
    return text;
  };
}

it('a search for a name', async () => {
  const server = await spawnServer();
  onTestFinished(() => server.close());
  const folder = join(server.outputDir, 'leak');
  mkdirSync(join(folder, 'pages'), { recursive: true });
  const nextText = textMaker();
  makeCollection(folder, (index) => {
    for (let position = 0; position < DOCUMENTS; position++) {
      // Each half of the name is in many more documents than the whole.
      const name = position % Math.ceil(DOCUMENTS / NAMED) === 0 ? NAME : (NAME.split(' ')[position % 50] ?? '');
      const text = nextText().replace(/^[^]{5000,}?\n/, `$&${name} `);
      const file = `pages/${position}.txt`;
      writeFileSync(join(folder, file), text);
      addDocument(index, file, text, { url: `http://leak.test/${position}`, position });
    }
  });
  const search = (query: string, total: number) => () =>
    timed(async () => expect(await server.call('browser_search', { in: 'leak', query })).toMatchObject({ total }));
  const grep = () =>
    timed(() => run('grep', ['-ri', NAME, join(folder, 'pages')], { env: { ...process.env, LC_ALL: 'C.UTF-8' } }));
  const [ours, theirs] = await interleave(15, [search(`"${NAME}"`, NAMED), grep]);
  report('A name in 10,000 documents (100 MB)', 'ms', ours, { 'grep -ri': theirs }, { atMost: 0.25 });
  const [common] = await interleave(3, [search(nextText().match(/\b\w\w\b/)[0], DOCUMENTS)]);
  report('A word that is in all of them', 'ms', common, { 'grep -ri for the name': theirs });
});
