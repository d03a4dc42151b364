import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { constants, deflateRawSync, gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { PARSER_FOLDER } from '../../src/documents/assets.js';
import { FORMATS } from '../../src/documents/formats.js';
import { useScratch } from '../harness/scratch.js';
import { ALL_SAMPLES, sampleOf } from './all-samples.js';
import { useReader } from './reader.js';
import { drawn, pdf } from './samples.js';

const SECRET = 'tide-table-9931';
const scratch = useScratch();
const secrets = scratch.save('secrets.env', `PASSWORD=${SECRET}\n`);
const journal = join(scratch.folder, 'journal');
const reader = useReader(['--secrets', secrets, '--max-reply-chars', '4000', '--journal', journal]);
const { read, refusal, save, whole } = reader;
const filesBelow = (folder: string) => readdirSync(folder, { recursive: true }).sort();
const bytesRead = () => Number(/^rchar: (\d+)/m.exec(readFileSync(`/proc/${reader.server.pid}/io`, 'utf8'))[1]);

describe('the type', () => {
  it('has a sample for each format that code or a Debian program can write', () => {
    const sampled = ALL_SAMPLES.map(({ name, type }) => [type, name.split('.').pop()]).flat();
    expect(Object.keys(FORMATS).filter((type) => !sampled.includes(type))).toEqual(['pst']);
  });

  it.for(['docx', 'xls', 'odp', 'eml', 'pdf', 'zip', 'rtf', 'feed'])('of %s comes from the bytes', async (type) => {
    const { make, words } = sampleOf(type);
    const reply = await whole(save(await make(), 'holiday.jpg'));
    expect([reply.type, reply.$text]).toEqual([type, expect.stringContaining(words)]);
  });

  it.each(['BMW;Bergen;417\n', 'MZ Harbour Ltd owes 417\n', 'ID3 tags of the tapes\n', 'See %PDF-1.7 for the rest\n'])(
    'is text for %j, which begins like another format',
    async (text) => {
      expect(await read(Buffer.from(text)).then(({ type, $text }) => [type, `${$text}\n`])).toEqual(['text', text]);
    },
  );

  it.each([
    '<!DOCTYPE rss [<!ENTITY pier "North">]>\n<rss><channel><title>Pier news</title></channel></rss>',
    '<m:urlset xmlns:m="http://www.sitemaps.org/schemas/sitemap/0.9"><m:url/></m:urlset>',
  ])('is feed for %j', async (xml) => expect((await read(Buffer.from(xml))).type).toBe('feed'));

  it('is named in one line when nothing reads it', async () => {
    const database = Buffer.concat([Buffer.from('SQLite format 3\0'), Buffer.alloc(500)]);
    expect(await refusal(save(database, 'notes.docx'))).toEqual({
      code: 'document_unsupported',
      type: 'sqlite',
      error: 'The SQLITE file (application/x-sqlite3) cannot be read as text.',
    });
    expect((await refusal(Buffer.of(1, 0, 2, 0, 0, 0, 255))).error).toMatch(/unknown format/);
  });

  it('is said of an empty file', async () => {
    expect((await read(Buffer.alloc(0))).note).toMatch(/is empty/);
  });
});

describe('a member', () => {
  const mail = async () =>
    'From: clerk@mill.test\r\nSubject: Dues\r\nContent-Type: multipart/mixed; boundary=b\r\n\r\n--b\r\n\r\nSee the sheet.\r\n--b\r\n' +
    'Content-Disposition: attachment; filename=dues.xlsx\r\nContent-Transfer-Encoding: base64\r\n\r\n' +
    `${(await sampleOf('xlsx').make()).toString('base64')}\r\n--b--\r\n`;

  it('is a path through an archive and a mail, and nothing is unpacked', async () => {
    const leak = save(zipSync({ 'post/1.eml': Buffer.from(await mail()) }), 'leak.zip');
    const before = [filesBelow(reader.server.outputDir), filesBelow(reader.server.temp)];
    const reply = await read(`${leak}/post/1.eml/dues.xlsx`);
    expect(reply).toMatchObject({ type: 'xlsx', member: 'post/1.eml/dues.xlsx' });
    expect(reply.$text).toContain(sampleOf('xlsx').words);
    expect([filesBelow(reader.server.outputDir), filesBelow(reader.server.temp)]).toEqual(before);
    expect((await read(join(reader.server.outputDir, `${leak}/post/1.eml`))).$text).toContain('See the sheet.');
  });

  it('that is missing is told from one in a file that has none', async () => {
    const leak = save(zipSync({ 'a.txt': Buffer.from('a') }), 'leak.zip');
    expect(await refusal(`${leak}/b.txt`)).toMatchObject({ code: 'member_not_found', type: 'zip' });
    expect((await refusal(`${leak}/a.txt/c`)).error).toBe('The text file has no members.');
    expect((await refusal(`${leak}/../../../secrets.env`)).code).toBe('member_not_found');
  });

  it('is no way around the path policy', async () => {
    const outside = scratch.save('outside.zip', zipSync({ 'a.txt': Buffer.from('a') }));
    const [direct, through] = [await refusal(outside), await refusal(`${outside}/a.txt`)];
    expect([direct.code, through.code]).toEqual(['path_not_allowed', 'path_not_allowed']);
  });
});

describe('paging', () => {
  it('gives all the text with secrets masked', async () => {
    const lines = Array.from({ length: 3000 }, (_, line) => `Entry ${line} has the key ${SECRET}\n`);
    const filename = save(lines.join(''), 'log.txt');
    const first = await read(filename);
    const { $text } = await whole(filename);
    const [mask] = /(?<=key ).*/.exec(first.$text);
    expect([mask === SECRET, `${$text}\n` === lines.join('').replaceAll(SECRET, mask)]).toEqual([false, true]);
  });

  it('reads the file only once', async () => {
    // The file is far larger than the code that a spare thread loads meanwhile.
    const text = 'A line of the log\n'.repeat(500_000);
    const filename = save(text, 'log.txt');
    const atStart = bytesRead();
    await read(filename);
    for (const offset of [90_000, 900_000, 18]) expect((await read(filename, { offset })).$text).toMatch(/^A line of/);
    expect(Math.floor((bytesRead() - atStart) / text.length)).toBe(1);
  });

  it('begins at a page, and says when there is none', async () => {
    const filename = save(pdf([drawn('One'), drawn('Two')]));
    expect((await read(filename, { page: 2 })).$text).toBe('[Page 2 of 2]\nTwo');
    expect((await refusal(filename, { page: 3 })).error).toMatch(/the last page is 2/);
    expect((await refusal(Buffer.from('text'), { page: 2 })).error).toMatch(/has no pages/);
    expect((await refusal(Buffer.from('text'), { image: true })).error).toMatch(/has no image/);
  });

  it('reads a file anew once it has changed', async () => {
    const filename = save('Before');
    await read(filename);
    writeFileSync(join(reader.server.outputDir, filename), 'After');
    expect((await read(filename)).$text).toBe('After');
  });

  it('serves more calls at once than there are readings kept', async () => {
    const texts = Array.from({ length: 6 }, (_, index) => `File ${index}\n`.repeat(20_000));
    const replies = await Promise.all(texts.map((text) => read(Buffer.from(text), { offset: 100_002 })));
    expect(replies.map(({ $text, note }) => [$text.slice(0, 6), note])).toEqual(
      texts.map((text) => [text.slice(0, 6), undefined]),
    );
  });
});

describe('a hostile file', () => {
  it('is refused when it lies too deep', async () => {
    let bytes = Buffer.from('Found');
    for (let depth = 1; depth < 8; depth++) bytes = gzipSync(bytes);
    expect((await read(bytes)).$text).toContain('Found');
    expect(await refusal(gzipSync(bytes))).toMatchObject({
      code: 'document_too_large',
      error: expect.stringMatching(/too deep/),
    });
  });

  it('is refused when it unpacks to gigabytes, while the server keeps answering', async () => {
    const block = deflateRawSync(Buffer.alloc(32 * 1024 * 1024, 'a'), { finishFlush: constants.Z_FULL_FLUSH });
    const bomb = Buffer.concat([gzipSync('').subarray(0, 10), ...Array(100).fill(block)]);
    const order: string[] = [];
    const refused = refusal(bomb).finally(() => order.push('bomb'));
    await reader.server.call('browser_output_list', { limit: 1 }).then(() => order.push('list'));
    expect([(await refused).code, order]).toEqual(['document_too_large', ['list', 'bomb']]);
    expect((await read(Buffer.from('Next'))).$text).toBe('Next');
  });

  it("meets a parser that has none of Node's ways to the network or to other programs", () => {
    const code = readdirSync(PARSER_FOLDER).filter((name) => name.endsWith('.js'));
    const loaded = code.flatMap((name) =>
      Array.from(
        readFileSync(join(PARSER_FOLDER, name), 'utf8').matchAll(
          /(?:from|import|require)\s*\(?"(?:node:)?([a-z_0-9/]+)"/g,
        ),
        ([, module]) => module,
      ),
    );
    expect(loaded).toContain('worker_threads');
    expect(loaded.filter((name) => /^(child_process|cluster|dgram|dns|https?2?|net|tls)\b/.test(name))).toEqual([]);
  });
});

it('keeps a password out of the journal', async () => {
  await read(Buffer.from('Open'), { password: 'north-pier-17' });
  const entries = () =>
    filesBelow(journal)
      .filter((name) => name.endsWith('.jsonl'))
      .map((name) => readFileSync(join(journal, name), 'utf8'))
      .join('');
  await expect.poll(entries).toContain('"password"');
  expect(entries()).not.toContain('north-pier-17');
});
