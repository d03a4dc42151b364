import { utils, write } from '@e965/xlsx';
import CFB from 'cfb';
import { expect, it } from 'vitest';
import { useReader } from '../reader.js';
import { binaryWorkbook } from './samples.js';

const reader = useReader();

it.each(['xls', 'xlsb'] as const)('reads the formats and hidden parts of an %s workbook', async (bookType) => {
  const sheet = utils.aoa_to_sheet([
    ['Причал', null, 4111111111111111, { t: 'n', v: 43894, z: 'dd.mm.yyyy' }, { t: 'e', v: 7 }, true],
  ]);
  sheet['!cols'] = [{ wch: 9 }, { wch: 9 }, { wch: 9, hidden: true }];
  utils.cell_set_hyperlink(sheet.A1, 'http://registry.example/7');
  sheet['!merges'] = [utils.decode_range('A1:B1')];
  const book = utils.book_new(sheet, 'Dues');
  utils.book_append_sheet(book, utils.aoa_to_sheet([['Cash']]), 'Own');
  book.Workbook = { WBProps: { date1904: true }, Sheets: [{ Hidden: 0 }, { Hidden: 2 }] };
  const file = reader.save(binaryWorkbook(book, bookType));
  const { $text } = await reader.read(file);
  expect($text).toContain('| Row | A | B | C [hidden] | D | E | F |');
  expect($text).toContain('| 1 | Причал |  | 4111111111111111 | 05.03.2024 | #DIV/0! | TRUE |');
  expect($text).toContain('[Merged cells: A1:B1]\n[Link in A1] http://registry.example/7');
  expect((await reader.read(file, { page: 2 })).$text).toMatch(/^\[Sheet 2 of 2: Own\] \[very hidden\]\n[^]*Cash/);
});

it('says that an xls workbook is encrypted', async () => {
  const file = CFB.utils.cfb_new();
  const [start, filePass] = [`0908100000060500${'00'.repeat(12)}`, '2f000600000012345678'];
  CFB.utils.cfb_add(file, 'Workbook', Buffer.from(start + filePass, 'hex'));
  expect(JSON.stringify(await reader.refusal(CFB.write(file, { type: 'buffer' }) as Buffer))).toContain('is encrypted');
});

it('lists the workbooks to which an xls file links, and names what it leaves out', async () => {
  const file = CFB.read(binaryWorkbook(utils.book_new(utils.aoa_to_sheet([[1]]), 'Dues'), 'xls'), { type: 'buffer' });
  const path = '\x01\x01@files.example\x03port\x03rates.xls';
  const link = Buffer.from([0xae, 1, path.length + 5, 0, 0, 0, path.length, 0, 0, ...Buffer.from(path)]);
  const records = Buffer.from(CFB.find(file, 'Workbook')!.content);
  CFB.utils.cfb_add(file, 'Workbook', Buffer.concat([records, link, Buffer.from('02100000', 'hex')]));
  CFB.utils.cfb_add(file, '_VBA_PROJECT_CUR/PROJECT', Buffer.from('macro'));
  const reply = await reader.read(CFB.write(file, { type: 'buffer' }) as Buffer);
  expect(reply.$text).toContain('- \\\\files.example\\port\\rates.xls');
  for (const kind of ['Charts', 'Macros']) expect(reply.note).toContain(kind);
});

it.each(['biff2', 'biff3', 'biff4'] as const)('reads a sheet in %s, which has no container', async (bookType) => {
  const bytes = write(utils.book_new(utils.aoa_to_sheet([['Mooring', null, 417]])), { type: 'buffer', bookType });
  const { type, $text } = await reader.read(bytes);
  expect([type, $text]).toEqual(['xls', expect.stringContaining('| 1 | Mooring |  | 417 |')]);
});
