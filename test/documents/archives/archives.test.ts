import { gzipSync } from 'node:zlib';
import { TextReader, Uint8ArrayWriter, ZipWriter } from '@zip.js/zip.js';
import { describe, expect, test } from 'vitest';
import type { ReadingContext } from '../../../src/documents/document.js';
import { open as openSevenZip } from '../../../src/documents/formats/archives/seven-zip.js';
import { sourceOfBytes } from '../../../src/documents/source.js';
import { useReader } from '../reader.js';
import { encode } from '../samples.js';
import { type File, fixture, MINUTES, rar, SAMPLES, tar, tarHeader, zip, zipOfMembers } from './samples.js';

const { read, refusal, save } = useReader();
const textOf = async (filename: string, more = {}) => (await read(filename, more)).$text.trim();
const namesIn = (text: string) => [...text.matchAll(/^- (.*) \([^(]*\)$/gm)].map(([, name]) => name);
const spoil = (bytes: Buffer, word: string) =>
  Buffer.from(bytes).fill('X', bytes.indexOf(word), bytes.indexOf(word) + 1);

async function streamedZip(options: object, ...contents: string[]) {
  const writer = new ZipWriter(new Uint8ArrayWriter(), { useWebWorkers: false, dataDescriptor: true, ...options });
  for (const [index, content] of contents.entries()) await writer.add(`${index}.txt`, new TextReader(content));
  return Buffer.from(await writer.close());
}

test.each(SAMPLES)('reads $name', async ({ name, type, make, words }) => {
  expect(await read(save(await make(), name))).toMatchObject({ type, $text: expect.stringContaining(words) });
});

describe.each([
  ['zip', (files: File[]) => zip(files, { stored: true }), ''],
  ['tar', tar, 'Z'],
  ['rar', rar, ''],
])('a %s archive', (type, pack, zone) => {
  test('lists sizes and dates, and every listed name opens its own member', async () => {
    const stored = ['a.txt', 'a.txt', '../up', '/root/b', 'new\nline', 'new_line', '*', '-p', 'a.txt/below'];
    const file = save(pack(stored.map((name, index) => [name, `Member ${index}`])));
    const text = await textOf(file);
    expect(text).toContain(`- a.txt (8 bytes, 2021-03-04T05:06:08${zone})\n- a (2).txt (`);
    const contents = [];
    for (const name of namesIn(text)) contents.push(await textOf(`${file}/${name}`));
    expect(contents).toEqual(stored.map((_, index) => `Member ${index}`));
  });

  test('that is cut lists what it has, and says so', async () => {
    const whole = pack(['first', 'second', 'third'].map((name) => [name, `Text of ${name}`]));
    const file = save(whole.subarray(0, whole.indexOf('Text of second') + 4));
    const { $text, note } = await read(file);
    expect(namesIn($text)).toEqual(['first', 'second']);
    expect(note).toContain('cut short');
    expect(await textOf(`${file}/first`)).toBe('Text of first');
    expect(await refusal(`${file}/second`)).toMatchObject({ code: 'document_unreadable' });
  });

  test('has its legacy names guessed', async () => {
    const file = save(pack([[encode('Протокол.txt', 'ibm866'), MINUTES]]));
    expect((await read(file)).note).toContain('ibm866 is a guess');
    expect(await read(`${file}/Протокол.txt`)).toMatchObject({ $text: expect.stringContaining('417') });
  });

  if (type !== 'tar')
    test('has its checksums checked', async () => {
      const file = save(spoil(pack([['a', MINUTES]]), '417'));
      expect(await refusal(`${file}/a`)).toMatchObject({ code: 'document_unreadable' });
    });
});

describe('a ZIP archive', () => {
  test.each([
    ['ibm866', 'Отчёт за май.doc', 'сад.txt'],
    ['windows-1251', 'договор аренды.pdf'],
    ['shift_jis', '予定表.txt', 'ソフト/資料.txt'],
    ['gbk', '会议记录.txt'],
    ['big5', '會議記錄.txt'],
    ['euc-kr', '회의록.txt'],
    ['utf-8', 'Паром.txt'],
  ])('has names in %s', async (charset, ...names) => {
    const bytesOf = (name: string) => (charset === 'utf-8' ? Buffer.from(name) : encode(name, charset));
    const { $text, note } = await read(zip(names.map((name) => [bytesOf(name), 'x'])));
    expect(namesIn($text)).toEqual(names);
    expect(note).toContain(`${charset} is a guess`);
  });

  test('has names in cp437 beside others in UTF-8', async () => {
    const names = [Buffer.from('M\x81ller caf\x82.txt', 'latin1'), Buffer.from('Паром.txt')];
    const { $text } = await read(zip(names.map((name) => [name, 'x'])));
    expect(namesIn($text)).toEqual(['Müller café.txt', 'Паром.txt']);
  });

  test('shows its comment and its empty folders', async () => {
    const files: File[] = ['full/', 'full/a', 'bare/'].map((name) => [name, '']);
    const file = save(zip(files, { comment: 'From the pier' }));
    const text = await textOf(file);
    expect(text).toContain('Comment: From the pier');
    expect(namesIn(text)).toEqual(['full/a', 'bare']);
    expect(await textOf(`${file}/bare`)).toBe('[Empty folder]');
  });

  test('is empty only if it is sound', async () => {
    expect((await read(zip([]))).$text).toContain('[The archive holds no files]');
    expect(await refusal(zip([['a', MINUTES]]).subarray(0, 20))).toMatchObject({ code: 'document_unreadable' });
  });

  test('that is cut does not pass for an archive that it holds', async () => {
    const whole = zip(
      [
        ['inner.zip', zip([['a', MINUTES]])],
        ['b', 'Last'],
      ],
      { stored: true },
    );
    const file = save(whole.subarray(0, whole.indexOf('Last') + 4));
    expect(namesIn(await textOf(file))).toEqual(['inner.zip', 'b']);
    expect(await textOf(`${file}/inner.zip/a`)).toContain('417');
  });

  test.each([false, true])('that was written as a stream and cut gives its members (zip64: %s)', async (zip64) => {
    const whole = await streamedZip({ zip64 }, 'One', MINUTES, 'Three');
    const file = save(whole.subarray(0, whole.indexOf('2.txt') + 2));
    expect(await textOf(`${file}/1.txt`)).toContain('417');
  });

  test.each([
    ['ZipCrypto', { zipCrypto: true, rawPassword: encode('пароль', 'ibm866') }],
    ['AES', { password: 'пароль' }],
  ])('under %s needs the right password', async (_, options) => {
    const file = save(await streamedZip(options, MINUTES));
    expect(await textOf(file)).toContain(', encrypted)');
    expect((await refusal(`${file}/0.txt`)).error).toContain('needs a password');
    expect((await refusal(`${file}/0.txt`, { password: 'no' })).error).toContain('does not open it');
    expect(await textOf(`${file}/0.txt`, { password: 'пароль' })).toContain('417');
  });

  test('tells damage under AES from a wrong password', async () => {
    const bytes = await streamedZip({ password: 'right', level: 0 }, MINUTES.repeat(20));
    bytes[200] ^= 1;
    expect(await refusal(`${save(bytes)}/0.txt`, { password: 'right' })).toMatchObject({ code: 'document_unreadable' });
  });

  test('refuses a member that declares gigabytes, and one that has more than it declares', async () => {
    for (const [declared, code] of [
      [2 ** 31, 'document_too_large'],
      [10, 'document_unreadable'],
    ] as const) {
      const bytes = zip([['a', MINUTES.repeat(1000)]]);
      for (const at of [22, bytes.lastIndexOf('PK\x01\x02') + 24]) bytes.writeUInt32LE(declared, at);
      expect(await refusal(`${save(bytes)}/a`)).toMatchObject({ code });
    }
  });

  test('gives a large stored member in place, and says that it is unchecked', async () => {
    const large = tar([['filler', Buffer.alloc(33 * 2 ** 20)]]);
    const reply = await read(`${save(zip([['large.tar', large]], { stored: true }))}/large.tar`);
    expect(reply).toMatchObject({ type: 'tar', note: expect.stringContaining('checksum was not checked') });
  });

  test('gives the last of many members', async () => {
    expect(await textOf(`${save(zipOfMembers(10_002))}/letters/10001.txt`)).toBe('Letter 10001');
  });
});

describe('a tar archive', () => {
  const linked = tar([
    ['a', MINUTES],
    tarHeader('hard', { type: 'Link', linkpath: 'a' }),
    tarHeader('soft', { type: 'SymbolicLink', linkpath: '/elsewhere' }),
  ]);

  test.each([
    ['plain', linked],
    ['compressed', gzipSync(linked)],
  ])('marks its links when %s', async (_, bytes) => {
    const file = save(bytes);
    expect(await textOf(file)).toMatch(/- hard \(24 bytes, .*, link to a\)\n- soft \(.*, link to \/elsewhere\)/);
    expect(await textOf(`${file}/hard`)).toContain('417');
    expect(await textOf(`${file}/soft`)).toBe('[Link to /elsewhere]');
  });

  test('is read on after the end of a first one', async () => {
    expect(namesIn((await read(Buffer.concat([tar([['a', '1']]), tar([['b', '2']])]))).$text)).toEqual(['a', 'b']);
  });

  test('gives no member if the checksum of its compression is wrong', async () => {
    const file = save(spoil(gzipSync(linked, { level: 0 }), '417'));
    expect((await read(file)).note).toContain('checksum is wrong');
    expect(await refusal(`${file}/a`)).toMatchObject({ code: 'document_unreadable' });
  });

  test('is streamed when it is compressed and too large to hold', async () => {
    const zeros = Array<Buffer>(210).fill(gzipSync(Buffer.alloc(2 ** 20)));
    const header = gzipSync(tarHeader('zeros', { size: zeros.length * 2 ** 20 }));
    const file = save(Buffer.concat([header, ...zeros, gzipSync(tar([['last', MINUTES]]))]));
    expect(namesIn(await textOf(file))).toEqual(['zeros', 'last']);
    expect(await textOf(`${file}/last`)).toContain('417');
    expect(await refusal(`${file}/zeros`)).toMatchObject({ code: 'document_too_large' });
  });
});

describe('a 7z archive', () => {
  test('with encrypted names needs the right password', async () => {
    const file = save(fixture('locked.7z'));
    expect((await refusal(file)).error).toContain('needs a password');
    expect((await refusal(file, { password: '-no *' })).error).toContain('does not open it');
    expect(await textOf(file, { password: 'harbour' })).toBe(
      '- minutes.txt (24 bytes, 2021-03-04T05:06:08Z, encrypted)',
    );
    expect(await textOf(`${file}/minutes.txt`, { password: 'harbour' })).toContain('417');
  });

  test('that is cut is not shown as empty', async () => {
    expect(await refusal(fixture('minutes.7z').subarray(0, 60))).toMatchObject({ code: 'document_unreadable' });
  });

  test('names the package that it needs', async () => {
    const source = sourceOfBytes(fixture('minutes.7z'), { name: 'minutes.7z' });
    await expect(openSevenZip(source, {} as ReadingContext)).rejects.toThrow('optional package 7z-wasm is missing');
  });
});

describe.each(['gz', 'bz2', 'xz', 'zst'])('a .%s file', (ending) => {
  const stream = ending === 'gz' ? gzipSync(MINUTES, { level: 0 }) : fixture(`minutes.txt.${ending}`);

  test('of several streams is read whole, or up to where it is cut', async () => {
    const { $text, note } = await read(Buffer.concat([stream, stream]));
    expect([$text.trim(), note]).toEqual([MINUTES.repeat(2).trim(), undefined]);
    const cut = await read(Buffer.concat([stream, stream.subarray(0, 12)]));
    expect([cut.$text.trim(), cut.note]).toEqual([MINUTES.trim(), expect.stringContaining('cut short')]);
  });

  test('has its checksum checked', async () => {
    const spoilt = ending === 'bz2' ? Buffer.from(stream).fill(0, 10, 14) : spoil(stream, '417');
    expect(await refusal(spoilt)).toMatchObject({ code: 'document_unreadable' });
  });
});

describe('a compressed file', () => {
  test('has the name and the members of its content', async () => {
    expect(await read(save(gzipSync('a,b\n1,2\n'), 'dues.csv.gz'))).toMatchObject({ type: 'csv' });
    expect(await textOf(`${save(gzipSync(zip([['a', MINUTES]])))}/a`)).toContain('417');
  });

  test('says that other data follows', async () => {
    const { $text, note } = await read(Buffer.concat([gzipSync(MINUTES), Buffer.from('<!-- cached -->')]));
    expect([$text.trim(), note]).toEqual([MINUTES.trim(), expect.stringContaining('data after')]);
  });

  test('that unpacks to gigabytes is refused', async () => {
    const streams = Array<Buffer>(4000).fill(gzipSync(Buffer.alloc(2 ** 20, 'a')));
    expect(await refusal(Buffer.concat(streams))).toMatchObject({ code: 'document_too_large' });
  });
});
