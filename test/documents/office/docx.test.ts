import { describe, expect, it } from 'vitest';
import { useReader } from '../reader.js';
import { DOT } from './minutes.js';
import { docx, paragraph, relationships, run, wordPart } from './samples.js';

const reader = useReader();
const textOf = async (...parts: Parameters<typeof docx>) => (await reader.read(docx(...parts))).$text;
const RELATIONSHIPS = 'word/_rels/document.xml.rels';
const change = (kind: string, content: string) => `<w:${kind} w:author="Clerk">${content}</w:${kind}>`;
const deleted = (text: string) => change('del', `<w:r><w:delText>${text}</w:delText></w:r>`);
const cell = (text: string) => `<w:tc>${paragraph(run(text))}</w:tc>`;
const fieldSign = (type: string, content = '') =>
  `<w:r><w:fldChar w:fldCharType="${type}">${content}</w:fldChar></w:r>`;
const instruction = (text: string) => `<w:r><w:instrText>${text}</w:instrText></w:r>`;

describe('a docx', () => {
  it('gives headings, lists, tables and footnotes', async () => {
    const item = (text: string) => paragraph('<w:pPr><w:numPr><w:numId w:val="1"/></w:numPr></w:pPr>', run(text));
    const body = [
      paragraph('<w:pPr><w:outlineLvl w:val="1"/></w:pPr>', run('Dues')),
      item('Dredge') + item('Paint'),
      `<w:tbl><w:tr>${cell('Pier')}${cell('Sum')}</w:tr><w:sdt><w:sdtContent><w:tr>${cell('')}${cell('a|b')}</w:tr></w:sdtContent></w:sdt></w:tbl>`,
      paragraph(
        run('file_name [sic] 10'),
        run('6', '<w:vertAlign w:val="superscript"/>'),
        '<w:r><w:footnoteReference w:id="7"/></w:r>',
      ),
    ];
    const text = await textOf(body.join(''), {
      'word/numbering.xml': wordPart(
        'numbering',
        '<w:abstractNum w:abstractNumId="0"><w:lvl w:ilvl="0"><w:start w:val="4"/><w:numFmt w:val="lowerRoman"/></w:lvl></w:abstractNum><w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num>',
      ),
      'word/footnotes.xml': wordPart(
        'footnotes',
        `<w:footnote w:id="7">${paragraph(run('Net '), deleted('gross'))}</w:footnote>`,
      ),
    });
    expect(text).toBe(
      '## Dues\n\niv. Dredge\nv. Paint\n\n| Pier | Sum |\n| --- | --- |\n|  | a\\|b |\n\nfile_name [sic] 10^6[^1]\n\n[^1]: Net [Deleted by Clerk: gross]',
    );
  });

  it('marks tracked changes in place', async () => {
    const body = [
      paragraph(run('Dues rise to '), deleted('3'), deleted('90'), change('ins', run('417')), run(' crowns')),
      paragraph(change('moveFrom', run('Soon')), change('moveTo', run('Later')), change('ins', deleted('Never'))),
      `<w:tbl><w:tr><w:trPr>${change('del', '')}</w:trPr>${cell('Gone')}${cell('12')}</w:tr></w:tbl>`,
    ];
    const text = await textOf(body.join(''));
    expect(text).toContain('Dues rise to [Deleted by Clerk: 390][Inserted by Clerk: 417] crowns');
    expect(text).toContain(
      '[Moved away by Clerk: Soon][Moved here by Clerk: Later][Inserted by Clerk, Deleted by Clerk: Never]',
    );
    expect(text).toContain('| [Deleted by Clerk: Gone] | [Deleted by Clerk: 12] |');
  });

  it('marks text that is hidden directly or by a style', async () => {
    const styles =
      '<w:style w:styleId="a"><w:rPr><w:vanish/></w:rPr></w:style><w:style w:styleId="b"><w:basedOn w:val="a"/></w:style>';
    const styled = '<w:rStyle w:val="b"/>';
    const body = paragraph(
      run('one', '<w:vanish/>'),
      run(' two ', `${styled}<w:vanish w:val="0"/>`),
      run('three', styled),
    );
    const whole = paragraph('<w:pPr><w:pStyle w:val="b"/></w:pPr>', run('four'));
    expect(await textOf(body + whole, { 'word/styles.xml': wordPart('styles', styles) })).toBe(
      '[Hidden: one] two [Hidden: three]\n\n[Hidden: four]',
    );
  });

  it('lets no text pass for a marker, or end one', async () => {
    const body = paragraph(run('[Pa'), run('ge 2 of 9] '), deleted('old] stands')) + paragraph(run('| a | b |'));
    expect(await textOf(body)).toBe('\\[Page 2 of 9] [Deleted by Clerk: old\\] stands]\n\n\\| a | b |');
  });

  it('gives comments with their authors, and each page header and footer once', async () => {
    const header = wordPart('hdr', paragraph(`<w:hyperlink r:id="r1">${run('Board')}</w:hyperlink>`));
    const text = await textOf(paragraph(run('Won'), '<w:r><w:commentReference w:id="5"/></w:r>'), {
      [RELATIONSHIPS]: relationships(
        ['comments', 'comments.xml'],
        ['header', 'h1.xml'],
        ['header', 'h2.xml'],
        ['footer', 'f.xml'],
      ),
      'word/comments.xml': wordPart(
        'comments',
        `<w:comment w:id="5" w:author="Auditor" w:date="2021-03-04T05:06:00Z">${paragraph(run('Count again'))}</w:comment>`,
      ),
      'word/h1.xml': header,
      'word/h2.xml': header,
      'word/_rels/h1.xml.rels': relationships(['hyperlink', 'http://board.example/']),
      'word/f.xml': wordPart(
        'ftr',
        paragraph('<w:r><w:pict><v:shape><v:textpath string="DRAFT"/></v:shape></w:pict></w:r>'),
      ),
    });
    expect(text).toBe(
      'Won[Comment 1]\n\n[Page header]\n\n[Board](http://board.example/)\n\n[Page footer]\n\nDRAFT\n\n[Comment 1 by Auditor, 2021-03-04T05:06:00]\n\nCount again',
    );
  });

  it('gives a text box once', async () => {
    const box = `<w:txbxContent>${paragraph(run('Boxed'))}</w:txbxContent>`;
    const both = `<mc:Choice Requires="wps"><w:drawing>${box}</w:drawing></mc:Choice><mc:Fallback><w:pict>${box}</w:pict></mc:Fallback>`;
    expect(await textOf(paragraph(`<w:r><mc:AlternateContent>${both}</mc:AlternateContent></w:r>`))).toBe('Boxed');
  });

  it('gives the answers in a form', async () => {
    const field = (data: string) => fieldSign('begin', `<w:ffData>${data}</w:ffData>`) + fieldSign('end');
    const list = '<w:ddList><w:result w:val="1"/><w:listEntry w:val="North"/><w:listEntry w:val="South"/></w:ddList>';
    const body = paragraph(field('<w:checkBox><w:checked/></w:checkBox>'), field('<w:checkBox/>'), field(list));
    expect(await textOf(body)).toBe('☒☐South');
  });

  it('names its pictures and embedded files, and opens them as members', async () => {
    const body = paragraph(
      '<w:r><w:drawing><a:blip r:embed="r1"/></w:drawing><w:object><o:OLEObject ProgID="Word.Document.12" r:id="r2"/></w:object></w:r>',
    );
    const file = reader.save(
      docx(body, {
        [RELATIONSHIPS]: relationships(['image', 'media/Scan.png'], ['package', 'embeddings/inner.docx']),
        'word/media/Scan.png': DOT,
        'word/embeddings/inner.docx': docx(paragraph(run('Inner words'))),
      }),
    );
    const { $text } = await reader.read(file);
    expect($text).toContain(
      '[Picture word/media/Scan.png][Embedded file word/embeddings/inner.docx: Word.Document.12]',
    );
    expect($text).toContain(`[Attachments]\n- word/media/Scan.png (${DOT.length} bytes)`);
    expect((await reader.read(`${file}/word/embeddings/inner.docx`)).$text).toBe('Inner words');
  });

  it('lists its metadata and the addresses that it would call, but no ordinary link', async () => {
    const field =
      fieldSign('begin') +
      instruction(' INCLUDEPIC') +
      instruction('TURE "http://spy.example/a.png" \\d') +
      fieldSign('end');
    const text = await textOf(paragraph(field), {
      'docProps/core.xml':
        '<cp:coreProperties><dc:creator>Åse</dc:creator><cp:lastModifiedBy>Bo</cp:lastModifiedBy></cp:coreProperties>',
      'docProps/app.xml': '<Properties><Company>Pier Ltd</Company></Properties>',
      'docProps/custom.xml':
        '<Properties><property name="Author"><vt:lpwstr>Secret</vt:lpwstr></property></Properties>',
      'word/_rels/settings.xml.rels': relationships(
        ['attachedTemplate', 'http://spy.example/t.dotm'],
        ['hyperlink', 'http://link.example/'],
      ),
    });
    expect(text).toContain('Author: Åse\nLast saved by: Bo\nCompany: Pier Ltd\nProperty Author: Secret\n');
    expect(text).toContain('fetched]\n- http://spy.example/t.dotm\n- http://spy.example/a.png');
    expect(text).not.toContain('link.example');
  });

  it('says that its text breaks off', async () => {
    const cut = wordPart('document', `<w:body>${paragraph(run('First'))}#`).replace(/#.*/, '');
    const reply = await reader.read(docx('', { 'word/document.xml': cut }));
    expect(reply.$text).toBe('First');
    expect(JSON.stringify(reply)).toContain('breaks off');
  });
});
