import CFB from 'cfb';
import { describe, expect, it } from 'vitest';
import { TABLES } from '../../../src/documents/formats/office/doc-file.js';
import { useReader } from '../reader.js';
import { encode } from '../samples.js';
import { DOT, IN_MINUTES } from './minutes.js';
import { epub, MINUTES_DOC, MINUTES_ODT, odfContent, odfManifest, odt, rtf } from './samples.js';

const reader = useReader();
const textOf = async (file: string | Buffer) => (await reader.read(file)).$text;
const refusalOf = async (file: Buffer) => JSON.stringify(await reader.refusal(file));
const numbers = (...all: number[]) => Buffer.from(Uint32Array.from(all).buffer);
const counted = (text: string) => Buffer.concat([numbers(text.length), Buffer.from(text, 'latin1')]);
/** A file as Windows' Packager embeds it. */
const PACKAGED = Buffer.concat([
  Buffer.from('\x02\0a.txt\0C:\\a.txt\0\0\0\x03\0'),
  counted('C:\\a.txt\0'),
  counted('Inner words'),
]);

/** The sample doc, with streams replaced or added. */
function changedDoc(change: (main: Buffer) => Record<string, Buffer>) {
  const file = CFB.read(Buffer.from(MINUTES_DOC), { type: 'buffer' });
  const main = Buffer.from(CFB.find(file, 'WordDocument')!.content);
  for (const [name, bytes] of Object.entries({ ...change(main), WordDocument: main }))
    CFB.utils.cfb_add(file, `/${name}`, bytes);
  return CFB.write(file, { type: 'buffer' }) as Buffer;
}

it.each([
  ['doc', MINUTES_DOC],
  ['odt', MINUTES_ODT],
])('gives the structure, changes, hidden text, comments and headers of a %s', async (_, file) => {
  const text = await textOf(file);
  for (const words of IN_MINUTES) expect(text).toContain(words);
});

describe('a doc', () => {
  it('whose lists are damaged keeps its text, and says that it has no numbers', async () => {
    const reply = await reader.read(
      changedDoc((main) => {
        main.writeUInt32LE(3, TABLES.lists + 4);
        return {};
      }),
    );
    expect(reply.$text).toContain('- Dredge\n- Paint');
    expect(reply.note).toContain('numbers of its lists and headings could not be read');
  });

  it('says that it is encrypted', async () => {
    const locked = changedDoc((main) => {
      main[11] |= 1;
      return {};
    });
    expect(await refusalOf(locked)).toContain('is encrypted');
  });

  it('has metadata in the code page that it names', async () => {
    const set = [numbers(0, 2, 1, 24, 4, 32, 2, 1251, 0x1e, 8), encode('Иванов\0\0', 'windows-1251')];
    const summary = Buffer.concat([Buffer.alloc(24), numbers(1, 0, 0, 0, 0, 48), ...set]);
    expect(await textOf(changedDoc(() => ({ '\x05SummaryInformation': summary })))).toContain('Author: Иванов\n');
  });

  it('opens an embedded file as a member', async () => {
    const native = Buffer.concat([numbers(PACKAGED.length), PACKAGED]);
    const file = reader.save(changedDoc(() => ({ 'ObjectPool/_1/\x01Ole10Native': native })));
    expect(await textOf(file)).toContain(`[Attachments]\n- picture1.png (${DOT.length} bytes)\n- object1`);
    expect(await textOf(`${file}/object1`)).toBe('Inner words');
  });

  it('lists the address in a field', async () => {
    const linking = changedDoc((main) => {
      main.write('\x13IMPORT http://a.example/\x14\x15', main.indexOf('[Deleted by Nobody', 0, 'utf16le'), 'utf16le');
      return {};
    });
    expect(await textOf(linking)).toContain('fetched]\n- http://a.example/\n');
  });

  it('from Word 95 gives its plain text, and says so', async () => {
    const old = changedDoc((main) => {
      main.writeUInt16LE(0xa5dc);
      main.writeUInt16LE(0, 10);
      numbers(1024, 1024 + main.write('Old words\r', 1024)).copy(main, 0x18);
      return {};
    });
    const reply = await reader.read(old);
    expect(reply.$text).toContain('Old words');
    expect(JSON.stringify(reply)).toContain('Word 95');
  });
});

describe('an odt', () => {
  it('says that it is encrypted', async () => {
    const manifest = odfManifest('<manifest:file-entry><manifest:encryption-data/></manifest:file-entry>');
    expect(await refusalOf(odt('', { 'META-INF/manifest.xml': manifest }))).toContain('is encrypted');
  });

  it('gives shapes on the page, hidden sections, and the address of a linked picture', async () => {
    const text = await textOf(
      odt(`<draw:custom-shape><text:p>One</text:p><text:p>Two</text:p></draw:custom-shape>
<text:section text:display="none"><text:p>Three</text:p></text:section>
<text:p><text:a xlink:href="http://link.example/">Four</text:a><draw:frame><draw:image xlink:href="http://spy.example/a.png"/></draw:frame></text:p>`),
    );
    expect(text).toContain(
      'fetched]\n- http://spy.example/a.png\n\nOne\n\nTwo\n\n[Hidden: Three]\n\n[Four](http://link.example/)',
    );
  });

  it('opens an embedded document as a member', async () => {
    const entry =
      '<manifest:file-entry manifest:full-path="Object 1/" manifest:media-type="application/vnd.oasis.opendocument.text"/>';
    const file = reader.save(
      odt('<text:p><draw:frame><draw:object xlink:href="./Object 1"/></draw:frame></text:p>', {
        'META-INF/manifest.xml': odfManifest(entry),
        'Object 1/content.xml': odfContent('text', '<text:p>Inner words</text:p>'),
      }),
    );
    expect(await textOf(file)).toBe('[Embedded file Object 1]\n\n[Attachments]\n- Object 1');
    expect(await textOf(`${file}/Object 1`)).toBe('Inner words');
  });
});

describe('an RTF document', () => {
  it('marks changes and hidden text, and gives comments and headers', async () => {
    const file = rtf(String.raw`{\*\revtbl{Unknown;}{Clerk;}}{\header Board\par}
Dues {\deleted\revauthdel1 390\par 391}{\revised\revauth1 417} \v soon\v0  rise{\*\atnauthor Auditor}{\*\annotation Why?}\par`);
    expect(await textOf(file)).toBe(
      'Dues [Deleted by Clerk: 390]\n\n[Deleted by Clerk: 391][Inserted by Clerk: 417] [Hidden: soon] rise[Comment 1]\n\n[Page header]\n\nBoard\n\n[Comment 1 by Auditor]\n\nWhy?',
    );
  });

  it('lists its metadata and the addresses that it would call', async () => {
    const file =
      rtf(String.raw`{\info{\author \'c8\'e2\u1072?\'ed}{\creatim\yr2020\mo1\dy2\hr3\min4}}{\*\template http://spy.example/t.dot}
{\field{\*\fldinst INCLUDEPICTURE "http://spy.example/a.png" \\d}{\fldrslt }}Text\par`);
    const text = await textOf(file);
    expect(text).toContain('Author: Иван\nCreated: 2020-01-02T03:04\n');
    expect(text).toContain('fetched]\n- http://spy.example/t.dot\n- http://spy.example/a.png\n');
  });

  it('opens an embedded file as a member', async () => {
    const data = Buffer.concat([numbers(0x501, 2), counted('Package\0'), numbers(0, 0, PACKAGED.length), PACKAGED]);
    const file = reader.save(rtf(String.raw`{\object\objemb{\*\objdata ${data.toString('hex')}}}\par`));
    expect(await textOf(file)).toContain('[Embedded file object1.txt]');
    expect(await textOf(`${file}/object1.txt`)).toBe('Inner words');
  });
});

describe('an EPUB book', () => {
  const encrypted = (algorithm: string, part: string) => ({
    'META-INF/encryption.xml': `<encryption><EncryptedData><EncryptionMethod Algorithm="${algorithm}"/><CipherData><CipherReference URI="${part}"/></CipherData></EncryptedData></encryption>`,
  });

  it('gives its chapters in order, with their pictures, and says which are missing', async () => {
    const first =
      '<h2>Ebb</h2><ul><li>Low<sup><a href="1.xhtml#n">1</a></sup></li></ul><p><img src="a.png" alt="Map"/></p>';
    const second = '<table><tr><td>Pier</td><td>12</td></tr></table><p id="n">1. At noon</p>';
    const reply = await reader.read(epub([first, second, undefined], { 'book/a.png': DOT }));
    expect(reply.$text).toContain('Title: Tides\nAuthor: Åse Berg\n');
    expect(reply.$text).toContain(
      '## Ebb\n\n- Low^1\n\n[Picture book/a.png: Map]\n\n| Pier | 12 |\n| --- | --- |\n\n1. At noon\n',
    );
    expect(JSON.stringify(reply)).toContain('1 of its 3 chapters');
  });

  it('says that it has DRM, which a scrambled font is not', async () => {
    const locked = epub(['<p>x</p>'], encrypted('http://www.w3.org/2001/04/xmlenc#aes128-cbc', 'book/0.xhtml'));
    expect(await refusalOf(locked)).toContain('DRM');
    expect(
      await textOf(epub(['<p>Open</p>'], encrypted('http://www.idpf.org/2008/embedding', 'book/a.otf'))),
    ).toContain('Open');
  });
});
