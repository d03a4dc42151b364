import { describe, expect, it } from 'vitest';
import { useReader } from '../reader.js';
import { drawn, pdf } from '../samples.js';
import { encryptedPdf, fileAt, SAMPLES, stream } from './samples.js';

const reader = useReader();
const COVER = [drawn('Cover sheet')];

it('reads the sample', async () => {
  for (const { make, type, words } of SAMPLES)
    expect(await reader.read(await make())).toMatchObject({ type, $text: expect.stringContaining(words) });
});

describe("a PDF's attachments", () => {
  const bundle = pdf(COVER, {
    catalog: `/Names<</EmbeddedFiles<</Names[(a)${fileAt(6, 'minutes.pdf', '/Desc(Of March)')}(b)${fileAt(7, 'note.txt')}(c)<</F(gone.txt)>>]>>>>`,
    page: `/Annots[<</Subtype/FileAttachment/Rect[0 0 9 9]/FS${fileAt(8, 'note.txt')}>>]`,
    more: [stream(pdf([drawn('Dues rise')]).toString('latin1')), stream('For all'), stream('Pinned')],
  });

  it('are announced, and listed after the last page', async () => {
    const { note, $text } = await reader.read(bundle);
    expect(note).toContain('It has 4 attachments');
    expect($text).toContain(
      '[Attachments]\n- minutes.pdf ("Of March")\n- note.txt\n- gone.txt\n- note (2).txt (on page 1)',
    );
  });

  it('are read as members', async () => {
    const file = reader.save(bundle);
    const inner = await reader.read(`${file}/minutes.pdf`);
    expect([inner.$text, inner.note]).toEqual([expect.stringContaining('Dues rise'), undefined]);
    expect((await reader.read(`${file}/note.txt`)).$text).toContain('For all');
    expect((await reader.read(`${file}/note (2).txt`)).$text).toContain('Pinned');
    expect((await reader.refusal(`${file}/gone.txt`)).error).toContain('does not hold it');
    expect((await reader.refusal(`${file}/other.txt`)).code).toBe('member_not_found');
  });
});

describe("a PDF's metadata", () => {
  const xmp = stream(
    '<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF><rdf:Description xmp:CreatorTool="Quill 2">' +
      '<dc:title><rdf:Alt><rdf:li>Dues</rdf:li></rdf:Alt></dc:title>' +
      '<dc:creator><rdf:Seq><rdf:li>Ada</rdf:li><rdf:li>Bo</rdf:li></rdf:Seq></dc:creator>' +
      '<xmp:CreateDate>2023-01-02T03:04:05Z</xmp:CreateDate></rdf:Description></rdf:RDF></x:xmpmeta>',
    '/Type/Metadata/Subtype/XML',
  );
  const factsOf = async (parts: object) => (await reader.read(pdf(COVER, parts))).$text.split('\n\n')[0].split('\n');

  it('comes from Info, with a zone only where the file has one', async () => {
    const trailer =
      '/Info<</Title<feff041f043e04400442>/Author(Clerk)/Company(Harbour Ltd)/Creator(Quill)/Producer(Press)' +
      "/CreationDate(D:20240305101500+05'30')/ModDate(D:202403061200)>>";
    expect(await factsOf({ trailer })).toEqual([
      '[Metadata]',
      'Title: Порт',
      'Author: Clerk',
      'Company: Harbour Ltd',
      'Program: Quill',
      'Producer: Press',
      'Created: 2024-03-05T10:15:00+05:30',
      'Modified: 2024-03-06T12:00:00',
    ]);
  });

  it('comes from XMP too, and gives both where they differ', async () => {
    expect(await factsOf({ catalog: '/Metadata 6 0 R', trailer: '/Info<</Author(Nobody)>>', more: [xmp] })).toEqual([
      '[Metadata]',
      'Title: Dues',
      'Author: Nobody',
      'Author in XMP: Ada, Bo',
      'Program: Quill 2',
      'Created: 2023-01-02T03:04:05Z',
    ]);
  });
});

describe('what a PDF would do when opened', () => {
  it('is listed, without the links that need a click', async () => {
    const { $text, note } = await reader.read(
      pdf(COVER, {
        catalog: '/OpenAction 6 0 R',
        page:
          '/AA<</O<</S/SubmitForm/F<</FS/URL/F(https://pier.test/form)>>>>>>' +
          '/Annots[<</Subtype/Link/Rect[0 0 9 9]/A<</S/URI/URI(https://pier.test/click)>>/AA<</PV<</S/Launch/F(run.bat)>>>>>>]',
        resources: '/XObject<</Far 7 0 R/Own 8 0 R>>',
        more: [
          '<</S/URI/URI(https://pier.test/open)/Next[<</S/GoToR/F(//pier.test/a.pdf)/D[0/Fit]>> 6 0 R]>>',
          stream('', '/Subtype/Image/F<</FS/URL/F(https://pier.test/dot.jpg)>>'),
          stream('', '/Subtype/Form/Resources<</XObject<</Own 8 0 R>>>>'),
        ],
      }),
    );
    expect($text.split('\n\n')[0].split('\n- ').slice(1)).toEqual([
      'https://pier.test/open',
      'https://pier.test/form',
      'run.bat',
      '//pier.test/a.pdf',
      'https://pier.test/dot.jpg',
    ]);
    expect(note).toBeUndefined();
  });

  const script = '<</S/JavaScript/JS(app.alert(1))>>';
  it.each([
    { catalog: `/OpenAction${script}` },
    { catalog: `/Names<</JavaScript<</Names[(a)${script}]>>>>` },
    { page: `/Annots[<</Subtype/Widget/FT/Tx/T(Sum)/Rect[0 0 9 9]/AA<</C${script}>>>>]` },
  ])('includes scripts, in %o', async (parts) => {
    expect((await reader.read(pdf(COVER, parts))).note).toBe('It holds scripts, which are not run.');
  });
});

describe('an encrypted PDF', () => {
  it('opens only with its password', async () => {
    const file = reader.save(encryptedPdf('Dues rise', 'tide'));
    expect((await reader.read(file, { password: 'tide' })).$text).toContain('Dues rise');
    const [missing, wrong] = [await reader.refusal(file), await reader.refusal(file, { password: 'ebb' })];
    expect(missing).toMatchObject({ code: 'document_encrypted', error: expect.stringContaining('needs a password') });
    expect(wrong).toMatchObject({ code: 'document_encrypted', error: expect.stringContaining('does not open it') });
  });

  it('opens if it only forbids copying, also with a password that is meant for another file', async () => {
    const file = reader.save(encryptedPdf('Dues rise', ''));
    for (const password of [undefined, 'ebb'])
      expect((await reader.read(file, { password })).$text).toContain('Dues rise');
  });
});
