import { expect, it } from 'vitest';
import { useReader } from '../reader.js';
import { ods, odsCell, odsRow, odsTable } from './samples.js';

const reader = useReader();
const columns = (count: number) => `table:number-columns-repeated="${count}"`;
const rows = (count: number) => `table:number-rows-repeated="${count}"`;

it('gives each sheet of an ods file as a page, with hidden parts, comments and merged cells', async () => {
  const comment =
    '<office:annotation><dc:creator>Ada</dc:creator><dc:date>2024</dc:date><text:p>Paid twice</text:p></office:annotation>';
  const first = [
    `<table:table-column ${columns(2)}/><table:table-column table:visibility="collapse"/>`,
    odsRow(`${odsCell('Ship', 'table:number-columns-spanned="2"')}<table:covered-table-cell/>${odsCell('Fee')}`),
    odsRow(odsCell(), rows(2)),
    odsRow(
      odsCell(undefined, columns(2)) + odsCell('a<text:s/>b</text:p><text:p>c', '', comment),
      'table:visibility="filter"',
    ),
  ];
  const second = odsTable('Own', odsRow(odsCell('Cash')), 'table:style-name="hidden"');
  const file = reader.save(ods(odsTable('Dues', first.join('')) + second));
  const last = '[Sheet 2 of 2: Own] [hidden]\n| Row | A |\n| --- | --- |\n| 1 | Cash |';
  expect((await reader.read(file)).$text.split('\n')).toEqual([
    ...['[Metadata]', 'Sheets: Dues, Own [hidden]', ''],
    ...['[Sheet 1 of 2: Dues]', '| Row | A | B | C [hidden] |', '| --- | --- | --- | --- |'],
    ...['| 1 | Ship |  | Fee |', '| 4 [hidden] |  |  | a b<br>c |', ''],
    ...['[Merged cells: A1:B1]', '[Comment on C4 by Ada] Paid twice', '', ...last.split('\n')],
  ]);
  expect((await reader.read(file, { page: 2 })).$text).toBe(last);
});

it('gives the value where the shown text lacks it', async () => {
  const cells = [
    odsCell('4.11111E+15', 'office:value="4111111111111111"'),
    odsCell('###', 'office:date-value="2024-03-05"'),
    odsCell(undefined, 'office:value="12.5"'),
    odsCell(undefined, 'table:formula="of:=1+1"'),
  ];
  expect((await reader.read(ods(odsTable('Dues', odsRow(cells.join('')))))).$text).toContain(
    '| 1 | 4111111111111111 | 2024-03-05 | 12.5 | [formula with no stored result] =1+1 |',
  );
});

it('writes out short runs of equal cells and rows, and marks long ones', async () => {
  const content = [
    odsRow(odsCell('x', columns(2)), rows(2)),
    odsRow(odsCell(undefined, columns(16_384)), rows(1000)),
    odsRow(odsCell('y', columns(16_384)), rows(1_000_000)),
  ];
  expect((await reader.read(ods(odsTable('Dues', content.join(''))))).$text.split('\n').slice(-3)).toEqual([
    '| 1 | x | x |',
    '| 2 | x | x |',
    '| 1003 [repeated to row 1001002] | y [repeated to column XFD] |  |',
  ]);
});

it('keeps the text of drawings out of the cells, and says so', async () => {
  const drawing = `<draw:frame><draw:image/><draw:text-box><text:p>Draft</text:p>${odsTable('Inner', '')}</draw:text-box></draw:frame>`;
  const file = ods(odsTable('Dues', odsRow(odsCell('Ship', '', drawing))), { 'Basic/Standard/Module1.xml': '<m/>' });
  const reply = await reader.read(file);
  expect(reply.pages).toBe(1);
  expect(reply.$text).toContain('| 1 | Ship |');
  for (const kind of ['Pictures', 'Text boxes', 'Macros']) expect(reply.note).toContain(kind);
});

it('gives links, and names the headers of printed pages', async () => {
  const cell = odsCell('<text:a xlink:href="http://registry.example/7">Ship</text:a>');
  const styles = '<style:header><text:p>Internal</text:p></style:header>';
  const reply = await reader.read(ods(odsTable('Dues', odsRow(cell)), { 'styles.xml': styles }));
  expect(reply.$text).toContain('| 1 | Ship |\n\n[Link in A1] http://registry.example/7');
  expect(reply.note).toContain('headers and footers');
});

it('says that an ods file is encrypted', async () => {
  const file = ods('', { 'META-INF/manifest.xml': '<manifest:encryption-data/>' });
  expect(JSON.stringify(await reader.refusal(file))).toContain('is encrypted');
});
