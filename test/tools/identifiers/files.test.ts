import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { afterAll, describe, expect, it } from 'vitest';
import { addDocument, makeCollection } from '../../collection/search/indexed.js';
import { zip } from '../../documents/archives/samples.js';
import { useReader } from '../../documents/reader.js';
import { drawn, LOCKED_PDF, pdf } from '../../documents/samples.js';
import { writeTree } from '../../harness/temp-folder.js';
import { MONERO, ONION, OTHER_ONION, P2PKH, SEGWIT } from '../../identifiers/samples.js';

describe('browser_extract_identifiers, in files', () => {
  const folder = writeTree(mkdtempSync(join(tmpdir(), 'tbm-')), {
    env: 'LOGIN=Night.Porter\nLOGIN_HOSTS=example.org\n',
  });
  afterAll(() => rmSync(folder, { recursive: true }));
  const reader = useReader(['--secrets', join(folder, 'env')]);
  const place = (name: string) => join(reader.server.outputDir, name);
  const extract = (name: string, more = {}) => reader.server.call('browser_extract_identifiers', { in: name, ...more });
  const values = ({ identifiers }: any) => identifiers.map(({ value }) => value);

  it('gives the file, member and page of each, and names what it could not read', async () => {
    const report = pdf([drawn('Nothing'), drawn(`Pay ${P2PKH}`)]);
    writeTree(place('leak'), {
      'a.zip': zip([['report.pdf', report]]),
      'b.txt': `${P2PKH} ${P2PKH}`,
      'c.pdf': LOCKED_PDF,
    });
    const reply = await extract('leak');
    expect(reply.identifiers).toEqual([
      {
        ...{
          n: 1,
          kind: 'bitcoin',
          value: P2PKH,
          status: 'valid',
          type: 'p2pkh',
          count: 3,
          where: { text: 3 },
          seen: true,
        },
        places: [{ filename: 'leak/a.zip/report.pdf', member: 'report.pdf', page: 2 }, { filename: 'leak/b.txt' }],
      },
    ]);
    expect(reply.not_searched).toEqual([{ reason: 'locked', count: 1, first: ['leak/c.pdf'] }]);
    expect(reply.$text).toContain(`Pay ${P2PKH}`);
    expect((await extract('leak', { kinds: ['email'] })).note).toMatch(/^None found in what was read/);
  });

  it("reads an HTML file's links and hidden parts", async () => {
    const html = `<p><b>front</b>_desk@example.org, tips [at] example [dot] org <a href="http://${ONION}/">${OTHER_ONION}</a><p hidden>${SEGWIT}`;
    const reply = await extract(reader.save(html, 'saved.html'));
    expect(reply.identifiers).toMatchObject([
      { value: OTHER_ONION, seen: true },
      { value: ONION, where: { link: 1 }, remarks: [`the target of a link that shows ${OTHER_ONION}`] },
      { value: SEGWIT, where: { hidden: 1 }, seen: false },
      { value: 'front_desk@example.org' },
      { value: 'tips@example.org' },
    ]);
    expect(reply.not_searched).toBeUndefined();
  });

  it('reads the comments, scripts, hidden fields and attributes of HTML, also in an archive, but no password', async () => {
    const html = `<p>Hello<!-- a@example.org --><script>to = 'b@example.org'</script><input type=hidden value=c@example.org>
      <button data-copy="d&#64;example.org">Copy</button><input value=e@example.org><input type=password value=f@example.org>`;
    for (const name of [reader.save(html, 'source.html'), reader.save(zip([['a.html', html]]), 'source.zip')]) {
      const { identifiers, not_searched } = await extract(name);
      expect(Object.fromEntries(identifiers.map(({ value, where }) => [value[0], where]))).toEqual({
        ...{ a: { comment: 1 }, b: { script: 1 }, c: { hidden_field: 1 }, d: { attribute: 1 }, e: { text: 1 } },
      });
      expect(not_searched).toBeUndefined();
    }
  });

  it("undoes Markdown's escapes, joins the index's parts, and counts earlier versions apart", async () => {
    makeCollection(place('forum'), (index) => {
      const parts = [{ text: `a\\_b@example.org ${MONERO.slice(0, 50)}` }, { text: MONERO.slice(50) }];
      index.retire(addDocument(index, 'files/1.txt', `a_b@example.org ${SEGWIT}`, { url: 'http://a/' }), 'changed');
      addDocument(index, 'files/2.txt', parts, { url: 'http://a/' });
    });
    expect((await extract('forum')).identifiers).toMatchObject([
      { value: SEGWIT, only_earlier: true, places: [{ url: 'http://a/', version: 'earlier' }] },
      { value: MONERO, status: 'valid' },
      { value: 'a_b@example.org', count: 1, places: [{ filename: 'forum/files/2.txt' }] },
    ]);
  });

  it('pages through a long list, and saves all of it', async () => {
    const addresses = Array.from({ length: 450 }, (_, n) => `clerk${n}@example.org`);
    const name = reader.save(addresses.join('\r\n'), 'list.txt');
    const listed = [];
    for (let offset = 0; offset !== undefined;) {
      const reply = await extract(name, { offset });
      listed.push(...values(reply));
      offset = reply.next_offset;
    }
    expect(listed).toEqual(addresses);
    const { path, rows } = await extract(name, { filename: 'all.csv' });
    expect(rows).toBe(450);
    expect(parse<any>(readFileSync(path), { bom: true, columns: true }).map(({ value }) => value)).toEqual(addresses);
  });

  it('saves the columns of the kept sample, with no cell that a spreadsheet would run', async () => {
    writeTree(place('notes'), { 'a.txt': `=1+1, ${SEGWIT}`, 'b.md': `[Pay](bitcoin:${SEGWIT}) or ${SEGWIT}q` });
    const { path } = await extract('notes', { filename: 'notes.csv' });
    const records = (file: string | URL) => parse<any>(readFileSync(file), { bom: true, columns: true });
    expect(records(path)).toEqual(records(new URL('identifiers.csv', import.meta.url)));
    expect(records(path)[0].context).toBe(`'=1+1, ${SEGWIT}`);
  });

  it('shows no secret, in any spelling', async () => {
    const name = reader.save('Night.Porter@example.org Night.Por\u200bter@example.org desk@example.org', 'a.txt');
    const reply = await extract(name);
    expect(values(reply)).toEqual(['desk@example.org']);
    expect(JSON.stringify(reply.$raw)).not.toMatch(/porter/i);
  });

  it('explains a filename that was meant to be read, and a missing file', async () => {
    const fail = (input: object) => reader.server.fail('browser_extract_identifiers', input);
    expect((await fail({ filename: 'report.pdf' })).error).toMatch(/give it as `in`/);
    expect((await fail({ in: 'nowhere' })).code).toBe('file_not_found');
  });
});
