// People cite a clause by its number, so a wrong one is worse than none.
import { describe, expect, it } from 'vitest';
import { useReader } from '../reader.js';
import { ODF_NAMESPACES } from './minutes.js';
import { docx, odt, paragraph, rtf, run, wordPart } from './samples.js';

const reader = useReader();
const linesOf = async (file: Buffer) => (await reader.read(file)).$text.split('\n').filter(Boolean);

describe('a docx', () => {
  const level = (depth: number, pattern: string, format = 'decimal', more = '<w:start w:val="1"/>') =>
    `<w:lvl w:ilvl="${depth}">${more}<w:numFmt w:val="${format}"/><w:lvlText w:val="${pattern}"/></w:lvl>`;
  const CLAUSES = level(0, '%1.') + level(1, '%1.%2') + level(2, '%1.%2.%3');
  const listed = (depth: number, list = 1) => `<w:numPr><w:ilvl w:val="${depth}"/><w:numId w:val="${list}"/></w:numPr>`;
  const item = (text: string, depth = 0, list = 1, more = '') =>
    paragraph(`<w:pPr>${listed(depth, list)}${more}</w:pPr>`, run(text));
  const num = (id: number, more = '') => `<w:num w:numId="${id}"><w:abstractNumId w:val="0"/>${more}</w:num>`;
  const RESTART = '<w:lvlOverride w:ilvl="0"><w:startOverride w:val="1"/></w:lvlOverride>';
  const numbered = (body: string[], levels = CLAUSES, styles = '') =>
    linesOf(
      docx(body.join(''), {
        'word/numbering.xml': wordPart(
          'numbering',
          `<w:abstractNum w:abstractNumId="0">${levels}</w:abstractNum>${num(1)}${num(2, RESTART)}${num(3)}`,
        ),
        'word/styles.xml': wordPart('styles', styles),
      }),
    );

  it('counts on from "Restart at 1", and through lists that share a definition', async () => {
    const body = [item('a'), item('b'), item('c', 0, 2), item('d'), item('e', 1), item('f', 0, 3), item('g', 0, 2)];
    expect(await numbered(body)).toEqual(['1. a', '2. b', '1. c', '2. d', '   2.1 e', '3. f', '4. g']);
  });

  it('numbers a heading at the level that its style names, and counts a skipped level as used', async () => {
    const style = (depth: number) =>
      `<w:style w:type="paragraph" w:styleId="H${depth}"><w:pPr>${listed(depth)}<w:outlineLvl w:val="${depth}"/></w:pPr></w:style>`;
    const heading = (depth: number) => paragraph(`<w:pPr><w:pStyle w:val="H${depth}"/></w:pPr>`, run('Dues'));
    expect(await numbered([0, 1, 0, 2, 1].map(heading), CLAUSES, [0, 1, 2].map(style).join(''))).toEqual(
      ['# 1.', '## 1.1', '# 2.', '### 2.1.1', '## 2.2'].map((start) => `${start} Dues`),
    );
  });

  it('gives a deleted clause its old number, and the next one its new', async () => {
    const deleted = paragraph(
      `<w:pPr>${listed(0)}<w:rPr><w:del w:author="Clerk"/></w:rPr></w:pPr>`,
      '<w:del w:author="Clerk"><w:r><w:delText>b</w:delText></w:r></w:del>',
    );
    expect(await numbered([item('a'), deleted, item('c')])).toEqual(['1. a', '2. [Deleted by Clerk: b]', '2. c']);
  });

  it('counts in tables, and not in a text box that is stored twice', async () => {
    const box = `<w:pict><v:shape><v:textbox><w:txbxContent>${item('boxed')}</w:txbxContent></v:textbox></v:shape></w:pict>`;
    const twice = `<mc:AlternateContent><mc:Choice Requires="wps">${box}</mc:Choice><mc:Fallback>${box}</mc:Fallback></mc:AlternateContent>`;
    const table = `<w:tbl><w:tr><w:tc>${item('b')}</w:tc><w:tc>${item('c')}</w:tc></w:tr></w:tbl>`;
    const lines = await numbered([item('a'), paragraph(`<w:r>${twice}</w:r>`), table, item('d')]);
    expect(lines).toEqual(['1. a', '1. boxed', '| 2. b | 3. c |', '| --- | --- |', '4. d']);
  });

  it.each([
    ['lowerLetter', 28, '(bb) a'],
    ['russianLower', 10, '(к) a'],
    ['upperRoman', 14, '(XIV) a'],
    ['decimalZero', 7, '(07) a'],
    ['chineseCounting', 12, '(12) a'],
    ['bullet', 1, '- a'],
    ['none', 1, 'a'],
  ])('writes the format %s', async (format, start, line) => {
    expect(await numbered([item('a')], level(0, '(%1)', format, `<w:start w:val="${start}"/>`))).toEqual([line]);
  });
});

describe('an odt', () => {
  const levels = (name: string) =>
    [1, 2].map(
      (place) =>
        `<text:${name} text:level="${place}" style:num-format="1" style:num-suffix="." text:display-levels="${place}"/>`,
    );
  const STYLES = `<office:document-styles ${ODF_NAMESPACES}><office:styles>
    <text:list-style style:name="Clauses">${levels('list-level-style-number').join('')}</text:list-style>
    <text:outline-style style:name="Outline">${levels('outline-level-style').join('')}</text:outline-style>
    <style:style style:name="Bare" style:family="paragraph" style:list-style-name=""/>
    </office:styles></office:document-styles>`;
  const item = (content: string, more = '') => `<text:list-item ${more}>${content}</text:list-item>`;
  const text = (words: string) => `<text:p>${words}</text:p>`;
  const list = (more: string, ...items: string[]) => `<text:list ${more}>${items.join('')}</text:list>`;
  const clauses = (more: string, ...items: string[]) => list(`text:style-name="Clauses" ${more}`, ...items);
  const heading = (words: string, place: number, more = '') =>
    `<text:h text:outline-level="${place}" ${more}>${words}</text:h>`;
  const numbered = (...body: string[]) => linesOf(odt(body.join(''), { 'styles.xml': STYLES }));

  it('goes on at a deeper level after a paragraph that interrupts the list', async () => {
    const lines = await numbered(
      clauses('xml:id="first"', item(text('a') + list('', item(text('b'))))),
      text('Between'),
      clauses('text:continue-numbering="true"', item(list('', item(text('c')))), item(text('d'))),
      clauses('', item(text('e')), item(text('f'), 'text:start-value="7"')),
      clauses('text:continue-list="first"', item(text('g'))),
    );
    expect(lines).toEqual(['1. a', '   1.1. b', 'Between', '1.2. c', '2. d', '1. e', '7. f', '3. g']);
  });

  it('numbers a heading once, by its list or the outline, and not if its style says so', async () => {
    const lines = await numbered(
      heading('a', 1),
      heading('b', 2),
      heading('c', 1, 'text:style-name="Bare"'),
      clauses('', item(heading('d', 1), 'text:start-value="5"')),
      heading('e', 1),
    );
    expect(lines).toEqual(['# 1. a', '## 1.1. b', '# c', '# 5. d', '# 2. e']);
  });
});

it('an RTF file has the numbers that it stores, also in tables and headings', async () => {
  const lists = String.raw`{\*\listtable{\list{\listlevel\levelnfc0\levelstartat1{\leveltext\'02\'00.;}{\levelnumbers\'01;}}\listid1}}
{\*\listoverridetable{\listoverride\listid1\ls1}}`;
  const item = (label: string, words: string, more = '') =>
    String.raw`{\listtext\pard\plain ${label}\tab}\pard\ls1${more} ${words}`;
  const body = [
    String.raw`${item('Article 4', 'Dues', String.raw`\outlinelevel0`)}\par`,
    String.raw`\trowd\cellx1000\cellx2000${item('4.1', 'a', String.raw`\intbl`)}\cell ${item('4.2', 'b', String.raw`\intbl`)}\cell\row`,
    String.raw`${item(String.raw`\'e1)`, 'c')}\par ${item('o', 'd')}\par`,
  ];
  expect(await linesOf(rtf(lists + body.join('')))).toEqual([
    '# Article 4 Dues',
    '| 4.1 a | 4.2 b |',
    '| --- | --- |',
    'б) c',
    '- d',
  ]);
});
