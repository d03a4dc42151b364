import { describe, expect, it } from 'vitest';
import { useReader } from '../reader.js';
import { largeXlsx, relations, SAMPLES, textCell, xlsx } from './samples.js';

const reader = useReader();

/** Reads a column with one number and format in each row, and gives what each cell shows. */
async function shown(cases: [stored: string, format: string | number, ...unknown[]][], settings = '') {
  const rows = cases.map(([stored], index) => `<row><c s="${index + 1}"><v>${stored}</v></c></row>`).join('');
  const reply = await reader.read(xlsx([{ rows }], { formats: cases.map(([, format]) => format), settings }));
  return { note: reply.note, cells: [...reply.$text.matchAll(/^\| \d+ \| (.*) \|$/gm)].map((match) => match[1]) };
}

it.each(SAMPLES)('reads the sample $name', async ({ name, type, make, words }) => {
  const reply = await reader.read(reader.save(await make(), name));
  expect(reply.type).toBe(type);
  expect(reply.$text).toContain(words);
});

describe('xlsx', () => {
  it('shows numbers and dates in their formats, and loses no digit', async () => {
    const cases: [string, string | number, string][] = [
      ['4111111111111111', 0, '4111111111111111'],
      ['4.111111111111111E+15', 'General', '4111111111111111'],
      ['12345678901234567890', 0, '12345678901234567890'],
      ['4111111111111111', 11, '4.11E+15 [stored: 4111111111111111]'],
      ['0.30000000000000004', 0, '0.3'],
      ['1234567.891234', 0, '1234567.891234'],
      ['0.075', '0.0%', '7.5%'],
      ['0.075', '0.0\\ %', '7.5%'],
      ['-5', '0.00;[Red]0.00', '5.00 [stored: -5]'],
      ['12', 'General" m"', '12 m'],
      ['1234567.5', '#,###,##0.00 EUR', '1,234,567.50 EUR'],
      ['1.005', 2, '1.01'],
      ['-1234.5', '#,##0.00_);[Red](#,##0.00)', '(1,234.50)'],
      ['1234.5', '#,##0.00 ₽', '1,234.50 ₽'],
      ['-1234.5', '[$€-407]#,##0.00', '-€1,234.50'],
      ['12', '[$-409]0.00', '12.00'],
      ['42', '00000', '00042'],
      ['42', ';;;', '42 [hidden by its format]'],
      ['45356', 'dd.mm.yyyy', '05.03.2024'],
      ['45356', 'yyyy年m月d日', '2024年3月5日'],
      ['45356', 14, '2024-03-05'],
      ['45356.75', 22, '2024-03-05 18:00'],
      ['-1000', 'dd.mm.yyyy', '1897-04-04'],
      ['0.75', 18, '6:00 PM'],
      ['0.500005787', 'hh:mm:ss.0', '12:00:00.5'],
      ['1.5', 46, '36:00:00'],
    ];
    const { cells, note } = await shown(cases);
    expect(cells).toEqual(cases.map(([, , expected]) => expected));
    expect(note).toContain('Some numbers are rounded');
    expect(note).toContain('Some number formats could not be applied');
  });

  it('counts dates, but not durations, from 1904 if the workbook does', async () => {
    const cases: [string, string][] = [
      ['43894', 'dd.mm.yyyy'],
      ['1.5', '[h]:mm'],
      ['-0.25', '[h]:mm'],
    ];
    expect((await shown(cases, '<workbookPr date1904="1"/>')).cells).toEqual(['05.03.2024', '36:00', '-6:00']);
  });

  it('gives each sheet as a page, and marks what is hidden', async () => {
    const file = reader.save(
      xlsx([
        {
          before: '<cols><col min="3" max="16384" hidden="1"/></cols>',
          rows: `<row r="1">${textCell('A1', 'Ship')}${textCell('C1', 'Fee')}</row><row r="4" hidden="1">${textCell('B4', 'Aurora')}</row>`,
          after: '<mergeCells><mergeCell ref="A1:B1"/></mergeCells>',
        },
        { name: 'Old', state: 'hidden' },
        { name: 'Own', state: 'veryHidden', rows: `<row>${textCell('A1', 'Cash')}</row>` },
      ]),
    );
    const last = '[Sheet 3 of 3: Own] [very hidden]\n| Row | A |\n| --- | --- |\n| 1 | Cash |';
    const reply = await reader.read(file);
    expect(reply.pages).toBe(3);
    expect(reply.$text.split('\n')).toEqual([
      ...['[Metadata]', 'Sheets: Dues, Old [hidden], Own [very hidden]', ''],
      ...['[Sheet 1 of 3: Dues]', '| Row | A | B | C [hidden] |', '| --- | --- | --- | --- |'],
      ...['| 1 | Ship |  | Fee |', '| 4 [hidden] |  | Aurora |  |', '', '[Merged cells: A1:B1]', ''],
      ...['[Sheet 2 of 3: Old] [hidden]', '[No cells]', '', ...last.split('\n')],
    ]);
    expect((await reader.read(file, { page: 3 })).$text).toBe(last);
  });

  it('gives the stored results of formulas, errors, truth values and rich text', async () => {
    const cells = [
      '<c><f>1+1</f><v>2</v></c><c><f>SUM(A1:A9)</f><v/></c><c t="str"><f>""</f><v></v></c>',
      '<c t="e"><f>1/0</f><v>#DIV/0!</v></c><c t="b"><v>1</v></c><c t="s"><v>0</v></c>',
    ];
    const strings = ['<r><t>R&amp;D</t></r><r><t xml:space="preserve"> one_x000D_\ntwo</t></r><rPh><t>guide</t></rPh>'];
    const settings = '<calcPr fullCalcOnLoad="1"/>';
    const reply = await reader.read(xlsx([{ rows: `<row>${cells.join('')}</row>` }], { strings, settings }));
    expect(reply.$text).toContain(
      '| 1 | 2 | [formula with no stored result] =SUM(A1:A9) |  | #DIV/0! | TRUE | R&D one<br>two |',
    );
    expect(reply.note).toContain('asks to be calculated');
  });

  it('gives comments once, with their authors, and links', async () => {
    const parts = {
      'xl/worksheets/_rels/sheet1.xml.rels': relations(
        ['hyperlink', 'http://registry.example/7'],
        ['comments', '../comments1.xml'],
        ['threadedComment', '../threads.xml'],
      ),
      'xl/comments1.xml':
        '<comments><authors><author>Ada</author></authors><comment ref="B2" authorId="0"><text><t>Paid\ntwice</t></text></comment><comment ref="C3"><text><t>Notice</t></text></comment></comments>',
      'xl/threads.xml': '<all><threadedComment ref="C3" personId="p"><text>Why?</text></threadedComment></all>',
      'xl/persons/person.xml': '<personList><person id="p" displayName="Bo"/></personList>',
    };
    const after = '<hyperlinks><hyperlink ref="A1" r:id="r0"/></hyperlinks>';
    expect((await reader.read(xlsx([{ after }], { parts }))).$text.split('\n').slice(-3)).toEqual([
      '[Link in A1] http://registry.example/7',
      '[Comment on C3 by Bo] Why?',
      '[Comment on B2 by Ada] Paid twice',
    ]);
  });

  it('lets no text of the file pass for a marker or a cell', async () => {
    const rows = `<row>${textCell('A1', 'a | b\n[Sheet 2 of 2: X] [sic]')}</row>`;
    const { $text } = await reader.read(xlsx([{ name: 'A] [hidden', rows }]));
    expect($text).toContain('[Sheet 1 of 1: A\\] \\[hidden]\n');
    expect($text).toContain('| 1 | a \\| b<br>\\[Sheet 2 of 2: X] [sic] |');
  });

  it('names what it leaves out', async () => {
    const parts = {
      'xl/charts/chart1.xml': '<chart/>',
      'xl/media/image1.png': 'picture',
      'xl/vbaProject.bin': 'macro',
      'xl/drawings/drawing1.xml': '<xdr:wsDr><a:t>Draft</a:t></xdr:wsDr>',
    };
    const { note } = await reader.read(xlsx([{ after: '<oddHeader>Internal</oddHeader>' }], { parts }));
    for (const kind of ['Charts', 'Pictures', 'Macros', 'Text boxes', 'headers']) expect(note).toContain(kind);
    const usual =
      '<oddHeader>&amp;C&amp;"Times,Regular"&amp;12&amp;A</oddHeader><oddFooter>&amp;12Page &amp;P</oddFooter>';
    expect((await reader.read(xlsx([{ after: usual }]))).note).toBeUndefined();
  });

  it('stays small for a sheet with a cell in its last corner', async () => {
    const rows = `<row r="1">${textCell('A1', 'near')}</row><row r="1048576">${textCell('XFD1048576', 'far')}</row>`;
    const { $text } = await reader.read(xlsx([{ before: '<dimension ref="A1:XFD1048576"/>', rows }]));
    expect($text).toContain('| Row | A | XFD |\n| --- | --- | --- |\n| 1 | near |  |\n| 1048576 |  | far |');
  });

  it('splits scattered cells into narrow tables', async () => {
    const rows = Array.from({ length: 600 }, (_, index) => `<row>${'<c/>'.repeat(index)}<c><v>7</v></c></row>`);
    const { $text } = await reader.whole(xlsx([{ rows: rows.join('') }]));
    expect($text.match(/\| 7 (?=\|)/g)).toHaveLength(601);
    expect($text.length).toBeLessThan(600 * 200);
  });

  it('reads a long sheet to its end as one table', async () => {
    const { $text } = await reader.whole(largeXlsx(2500));
    expect($text.match(/^\| Row /gm)).toHaveLength(1);
    expect($text).toContain('| Agent 2500 | 2500 | 3,125.00 | 10.05.2016 | 50.0% | 17500 |');
  });

  it('keeps the rows before the place where a sheet breaks off', async () => {
    const parts = { 'xl/worksheets/sheet1.xml': `<worksheet><sheetData><row>${textCell('A1', 'kept')}</row><row>` };
    const reply = await reader.read(xlsx([{}], { parts }));
    expect(reply.$text).toContain('| 1 | kept |');
    expect(reply.note).toContain('damaged');
  });
});
