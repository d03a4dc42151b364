import { beforeAll, expect, it } from 'vitest';
import { useReader } from '../../documents/reader.js';
import { relations, textCell, xlsx } from '../../documents/sheets/samples.js';
import { convertWithLibreOffice, ensureDocumentPrograms } from '../software/office.js';

const TYPES = ['xlsx', 'xls', 'ods', 'csv'];
const NUMBERS = ['45356', '0.075', '1.5', '1234.5'].map((value, index) => `<c s="${index + 1}"><v>${value}</v></c>`);
const ORIGINAL = xlsx(
  [
    {
      before: '<cols><col min="3" max="3" width="12" hidden="1"/></cols>',
      rows: [
        `<row r="1">${textCell('A1', 'Причал')}${textCell('C1', 'Fee')}</row>`,
        `<row r="2">${NUMBERS.join('')}</row>`,
        '<row r="3" hidden="1"><c><v>411111111111111</v></c><c><f>6*7</f></c><c><f>1/0</f></c></row>',
      ].join(''),
      after: '<mergeCells><mergeCell ref="A1:B1"/></mergeCells>',
    },
    { name: 'Own', state: 'hidden', rows: `<row r="1">${textCell('A1', 'Cash')}</row>` },
  ],
  {
    formats: ['dd.mm.yyyy', '0.0%', '[h]:mm', '#,##0.00'],
    parts: {
      'xl/worksheets/_rels/sheet1.xml.rels': relations(['comments', '../comments1.xml']),
      'xl/comments1.xml':
        '<comments xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><authors><author>Ada</author></authors><commentList><comment ref="D2" authorId="0"><text><t>Paid twice</t></text></comment></commentList></comments>',
    },
  },
);

const reader = useReader();
let made: Buffer[];

beforeAll(async () => {
  await ensureDocumentPrograms();
  const targets = [...TYPES.slice(0, -1), 'csv:Text - txt - csv (StarCalc):59,34,76'];
  made = await convertWithLibreOffice('dues.xlsx', ORIGINAL, ...targets);
});

const read = (type: string) => reader.read(reader.save(made[TYPES.indexOf(type)], `dues.${type}`));

it.each(['xlsx', 'xls', 'ods'])('reads an %s workbook that LibreOffice saved', async (type) => {
  const reply = await read(type);
  expect(reply).toMatchObject({ type, pages: 2 });
  expect(reply.$text).toContain(
    [
      '[Sheet 1 of 2: Dues]',
      '| Row | A | B | C [hidden] | D |',
      '| --- | --- | --- | --- | --- |',
      '| 1 | Причал |  | Fee |  |',
      '| 2 | 05.03.2024 | 7.5% | 36:00 | 1,234.50 |',
      '| 3 [hidden] | 411111111111111 | 42 | #DIV/0! |  |',
      '',
      '[Merged cells: A1:B1]',
    ].join('\n'),
  );
  expect(reply.$text).toMatch(/^\[Comment on D2.*\] Paid twice$/m);
  expect(reply.$text).toMatch(/^\[Sheet 2 of 2: Own\] \[hidden\]\n[^]*\| 1 \| Cash \|/m);
});

it('reads a CSV file that LibreOffice saved', async () => {
  expect((await read('csv')).$text).toContain(
    '| 1 | Причал |  | Fee |  |\n| 2 | 05.03.2024 | 7.5% | 36:00 | 1,234.50 |',
  );
});
