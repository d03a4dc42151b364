import { randomBytes } from 'node:crypto';
import { createRequire } from 'node:module';
import { gzipSync } from 'node:zlib';
import { afterAll, describe, expect, it, vi } from 'vitest';
import { Documents, type FileToRead } from '../../src/documents/documents.js';
import { failure, outOfMemory, outOfTime } from '../../src/documents/faults.js';
import type { Finding } from '../../src/documents/parts.js';
import type { ParserMessage, StartParser } from '../../src/documents/worker/messages.js';
import { parsersInThreads } from '../../src/documents/worker/thread.js';
import { backgroundWait } from '../../src/support/wait.js';
import { useScratch } from '../harness/scratch.js';
import { ALL_SAMPLES, sampleOf } from './all-samples.js';
import { type File, fixture, rar, tar, zip, zipOfMembers } from './archives/samples.js';
import { attached, HEAD, mbox, multipart, part } from './mail/samples.js';
import { scannedPdf } from './pictures/samples.js';
import { drawn, encode, LOCKED_PDF, pdf } from './samples.js';
import { odsCell, odsRow, odsTable, ods } from './sheets/samples.js';

const SECRET = 'tide table\n9931';
const scratch = useScratch();
const threads = parsersInThreads();
const settings = async () => ({ sevenZip: createRequire(import.meta.url).resolve('7z-wasm') });
const documentsWith = (start: StartParser) =>
  new Documents({ start, settings, mask: (text) => text.replaceAll(SECRET, '***') });
const start = vi.fn(threads);
const documents = documentsWith(start);
afterAll(() => documents.clear());

const NEVER = new AbortController().signal;
let files = 0;
const saved = (bytes: Buffer | string, name = 'file') => ({ path: scratch.save(`${++files}-${name}`, bytes) });
const pagesOf = (...texts: string[]) => pdf(texts.map(drawn));
const readAt = (file: FileToRead, page?: number, offset = 0) =>
  documents.read(
    { ...file, firstPage: page, ocr: true, withFacts: true },
    { offset, chars: 20_000, patienceMs: 20_000 },
    backgroundWait(30_000),
  );

async function whole(file: FileToRead, reader = documents) {
  const findings: Finding[] = [];
  for await (const finding of reader.readWhole(file, NEVER)) findings.push(finding);
  const parts = findings.filter((each) => each.kind === 'text');
  return {
    findings,
    parts,
    gaps: findings.filter((each) => each.kind === 'gap').map(({ member, reason, detail }) => [member, reason, detail]),
    placesOf: (words: string) =>
      parts.filter(({ text }) => text.includes(words)).map(({ member, page }) => [member, page]),
  };
}

describe('the parts', () => {
  it('hold the words of every format, and each reads the same by its member and page', async () => {
    const members = await Promise.all(
      ALL_SAMPLES.map(async ({ name, make }, index): Promise<File> => [`${index}/${name}`, await make()]),
    );
    const file = saved(zip(members));
    const { parts } = await whole(file);
    for (const [index, { words }] of ALL_SAMPLES.entries()) {
      const own = parts.filter(({ member }) => member?.startsWith(`${index}/`));
      expect(own.map(({ text }) => text).join('\n')).toContain(words);
    }
    // A reading of its own costs a thread, so only the later pages and the members of members are read again.
    for (const { member, page, text } of parts.filter((each) => each.page > 1 || /\.\w+\/.*\.[^t]/.test(each.member)))
      expect((await readAt({ ...file, member }, page)).text.slice(0, text.length)).toBe(text);
  }, 90_000);

  it('go by the real pages, whatever the text claims', async () => {
    const { placesOf, gaps } = await whole(saved(pagesOf('[Page 3 of 3]', 'Dues', 'Tolls')));
    expect([placesOf('Dues'), placesOf('Tolls'), gaps]).toEqual([[[undefined, 2]], [[undefined, 3]], []]);
  });

  it('name their sheet', async () => {
    const sheet = (name: string) => odsTable(name, odsRow(odsCell('417')));
    const { parts } = await whole(saved(ods(sheet('Dues') + sheet('Tolls [old]'))));
    expect(parts.map(({ page, sheet }) => [page, sheet])).toEqual([
      [1, 'Dues'],
      [2, 'Tolls [old]'],
    ]);
  });

  it('give a message of a mailbox once, and its attachments as members', async () => {
    const letter =
      HEAD +
      multipart('mixed', part('text/plain', 'Enclosed'), attached('dues.zip', zip([['a.pdf', pagesOf('One', 'Two')]])));
    const { parts, placesOf, gaps } = await whole(saved(mbox(`X-Trace: 1\n${HEAD}\nFirst\n`, letter)));
    expect([placesOf('Enclosed'), placesOf('Two'), gaps]).toEqual([
      [[undefined, 2]],
      [['2.eml/dues.zip/a.pdf', 2]],
      [],
    ]);
    expect(parts).toHaveLength(5);
  });

  it('begin at the member that is asked for', async () => {
    const file = saved(
      zip([
        ['a.txt', 'Dues'],
        ['b.zip', zip([['c.txt', 'Dues']])],
      ]),
    );
    expect((await whole({ ...file, member: 'b.zip' })).placesOf('Dues')).toEqual([['b.zip/c.txt', undefined]]);
  });

  it('cut a long text at line ends, split no secret, and keep the offsets of a reading', async () => {
    const file = saved(`Dues ${SECRET}, paid\n`.repeat(120_000));
    const texts = (await whole(file)).parts.map(({ text }) => text);
    expect(texts.map((text) => text.length < 1_000_000 && text.endsWith('paid\n'))).toEqual([true, true, true, true]);
    expect(texts.join('') === 'Dues ***, paid\n'.repeat(120_000)).toBe(true);
    expect((await readAt(file, undefined, texts[0].length + 5)).text).toMatch(/^\*\*\*, paid/);
  });

  it('hold all of a text that is too large for a parser to hold', async () => {
    const [line, lines] = ['Портовые сборы уплачены\n', 5_000_000];
    let chars = 0;
    for await (const finding of documents.readWhole(saved(Buffer.alloc(Buffer.byteLength(line) * lines, line)), NEVER))
      chars += finding.kind === 'text' && !finding.text.includes('\ufffd') ? finding.text.length : NaN;
    expect(chars).toBe(line.length * lines);
  }, 60_000);

  const letters = Array.from({ length: 500 }, (_, index): File => [
    `${index}.txt`,
    `Letter ${index}. ${randomBytes(2000).toString('hex')}`,
  ]);
  it.for([
    ['zip', zip],
    ['rar', rar],
    ['tar.gz', (all) => gzipSync(tar(all))],
  ] as [string, (all: File[]) => Buffer][])(
    'of 500 members of a %s come from one parser within seconds',
    { timeout: 10_000 },
    async ([, pack]) => {
      start.mockClear();
      const { parts } = await whole(saved(pack(letters)));
      expect(parts.slice(1).map(({ member, text }) => [member, text])).toEqual(letters);
      expect(start).toHaveBeenCalledOnce();
    },
  );

  it('come with the entries of a packed sitemap, but not of one that is a member', async () => {
    const sitemap = '<sitemapindex><sitemap><loc>https://pier.test/a.xml</loc></sitemap></sitemapindex>';
    const feedsOf = async (bytes: Buffer) => (await whole(saved(bytes))).findings.filter(({ kind }) => kind === 'feed');
    expect(await feedsOf(gzipSync(sitemap))).toMatchObject([{ links: [{ href: 'https://pier.test/a.xml' }] }]);
    expect(await feedsOf(zip([['a.xml', sitemap]]))).toEqual([]);
  });
});

describe('a gap', () => {
  it('names each member that is locked, damaged or of no known format, and the others are read', async () => {
    const { gaps, placesOf } = await whole(
      saved(
        zip([
          ['locked.pdf', LOCKED_PDF],
          ['cut.docx', (await sampleOf('doc').make()).subarray(0, 600)],
          ['noise.bin', Buffer.alloc(64, '\0\x01\xfe')],
          ['secret.eml', `${HEAD}\n-----BEGIN PGP MESSAGE-----\n`],
          ['locked.7z', fixture('locked.7z')],
          ['last.txt', 'Tolls'],
        ]),
      ),
    );
    expect(gaps.map(([member, reason]) => `${member.split('/')[0]} ${reason}`)).toEqual([
      'locked.pdf locked',
      'cut.docx unreadable',
      'noise.bin unreadable',
      'secret.eml locked',
      'locked.7z locked',
    ]);
    expect([gaps[0][2], placesOf('Tolls')]).toEqual([
      'The PDF is encrypted, and needs a password.',
      [['last.txt', undefined]],
    ]);
  });

  it('is no guessed charset, empty file or folder', async () => {
    const russian = encode('Портовые сборы уплачены полностью и в срок', 'windows-1251');
    expect(
      (
        await whole(
          saved(
            zip([
              ['a.txt', russian],
              ['b.txt', ''],
              ['c/', ''],
            ]),
          ),
        )
      ).gaps,
    ).toEqual([]);
  });

  it('tells of an archive that is cut short, whose first members are read', async () => {
    const { gaps, placesOf } = await whole(
      saved(
        tar([
          ['a.txt', 'Dues'],
          ['b.txt', 'x'.repeat(5000)],
        ]).subarray(0, 3000),
      ),
    );
    expect([placesOf('Dues'), gaps.map(([member]) => member)]).toEqual([
      [['a.txt', undefined]],
      expect.arrayContaining([undefined, 'b.txt']),
    ]);
  });

  it('tells of a file that is gone', async () => {
    expect((await whole({ path: `${scratch.folder}/gone` })).gaps).toEqual([
      [undefined, 'unreadable', 'The file cannot be opened (ENOENT).'],
    ]);
  });

  it('ends files that lie too deep inside one another', async () => {
    const nested = Array.from({ length: 12 }).reduce<Buffer>((inner) => zip([['z', inner]]), Buffer.from('Dues'));
    expect((await whole(saved(nested))).gaps).toEqual([
      ['z/z/z/z/z/z/z/z', 'cut', expect.stringContaining('too deep')],
    ]);
  });

  const copies = (count: number, content: Buffer) =>
    zip(Array.from({ length: count }, (_, index): File => [`${index}`, content]));
  it.for([
    ['more than 50000 members', () => copies(60, zipOfMembers(1000))],
    ['too much text', () => copies(9, gzipSync(Buffer.alloc(10_000_000, 'Dues\n')))],
    ['unpacks to too much', () => copies(40, gzipSync(Buffer.alloc(30_000_000, '\0\x01\xfe')))],
  ] as [string, () => Buffer][])('ends a bomb, saying "%s"', { timeout: 60_000 }, async ([words, make]) => {
    expect((await whole(saved(make()))).gaps.at(-1)).toEqual([undefined, 'cut', expect.stringContaining(words)]);
  });
});

describe('a parser that dies', () => {
  /** Real parsers, which fail in place of giving a text with `words`, as often as `times`. */
  const dyingAt = (words: string, fault = outOfTime(), times = Infinity) =>
    documentsWith((job, receive) =>
      threads(job, (message: ParserMessage) =>
        receive(message.kind === 'text' && message.text.includes(words) && times-- > 0 ? failure(fault) : message),
      ),
    );
  const file = () =>
    saved(
      zip([
        ['a.pdf', pagesOf('One', 'Two', 'Three')],
        ['b.txt', 'Four'],
        ['c.txt', 'Five'],
      ]),
    );
  const wordsOf = ({ parts }: Awaited<ReturnType<typeof whole>>) =>
    parts.flatMap(({ text }) => text.match(/One|Two|Three|Four|Five/g) ?? []).join(' ');

  it('costs only its page', async () => {
    const read = await whole(file(), dyingAt('Two'));
    expect([wordsOf(read), read.placesOf('Three'), read.gaps]).toEqual([
      'One Three Four Five',
      [['a.pdf', 3]],
      [['a.pdf', 'cut', 'The PDF takes too long to read. Page 2 is not read to its end.']],
    ]);
  });

  it('costs only its member', async () => {
    const read = await whole(file(), dyingAt('Four', outOfMemory()));
    expect([wordsOf(read), read.gaps.map(([member]) => member)]).toEqual(['One Two Three Five', ['b.txt']]);
  });

  it('costs nothing if earlier members had used up its memory', async () => {
    const long = `${'Dues\n'.repeat(40_000)}Tolls\n`;
    const { parts, gaps } = await whole(
      saved(
        zip([
          ['a.txt', 'One'],
          ['b.txt', long],
        ]),
      ),
      dyingAt('Tolls', outOfMemory(), 1),
    );
    expect([parts.slice(1).map(({ text }) => text.length), gaps]).toEqual([[3, long.length], []]);
  });

  it('is not started for every page of a file in which all fail', async () => {
    const { gaps } = await whole(saved(pagesOf(...Array<string>(9).fill('Dues'))), dyingAt('Dues'));
    expect(gaps.map(([, , detail]) => detail).slice(2)).toEqual([
      'The PDF takes too long to read. Its text stops in page 3.',
    ]);
  });
});

describe('beside other readings', () => {
  const scans = async () => saved(zip(Array<File>(40).fill(['scan.pdf', await scannedPdf()])));

  it('lets a call through in the midst of OCR, and ends when its signal aborts', async () => {
    const [file, stop] = [await scans(), new AbortController()];
    let read = 0;
    const crawls = [1, 2].map(async () => {
      for await (const finding of documents.readWhole(file, stop.signal)) if ('page' in finding && finding.page) read++;
    });
    await vi.waitUntil(() => read > 0, 30_000);
    const before = read;
    expect((await readAt(saved('Dues'))).text).toBe('Dues');
    expect(read - before).toBeLessThan(10);
    stop.abort(new Error('Stopped'));
    await Promise.all(crawls.map((crawl) => expect(crawl).rejects.toThrow('Stopped')));
  }, 60_000);

  it('leaves the kept readings alone', async () => {
    const file = saved('Dues');
    await readAt(file);
    for (let count = 0; count < 4; count++) await whole(saved('Tolls'));
    start.mockClear();
    await readAt(file);
    expect(start).not.toHaveBeenCalled();
  });

  it('throws when the readings are cleared, and blames no file', async () => {
    const findings = documents.readWhole(saved(zipOfMembers(3)), NEVER);
    await findings.next();
    await documents.clear();
    await expect(findings.next()).rejects.toMatchObject({ code: 'cancelled' });
  });
});
