import { describe, expect, it } from 'vitest';
import { useReader } from '../reader.js';
import { drawn, pdf } from '../samples.js';
import { at, stream } from './samples.js';

const reader = useReader();
/** The lines of a one-page PDF, after that which names the page. */
const linesOf = async (content: string, parts = {}) =>
  (await reader.read(pdf([content], parts))).$text.trimEnd().split('\n').slice(1);
/** Draws the cells that are not empty, each row from its last cell to its first if `backwards`. */
const grid = (rows: string[][], backwards = false) =>
  rows
    .map((row, line) => row.map((cell, column) => cell && at(50 + 150 * column, 700 - 20 * line, cell)))
    .flatMap((row) => (backwards ? row.reverse() : row))
    .join('');
const TURNED = ['0 1 -1 0 612 0', '-1 0 0 -1 612 792', '0 -1 1 0 0 792'];

describe('the text of a PDF', () => {
  it('gives cells from left to right, in whatever order they are drawn', async () => {
    const rows = [
      ['Bolts', '12', '350'],
      ['Rope', '7', '84'],
    ];
    expect(await linesOf(grid(rows, true))).toEqual([
      '| Bolts | 12 | 350 |',
      '| --- | --- | --- |',
      '| Rope | 7 | 84 |',
    ]);
    expect(await linesOf(grid([['Total', '434']], true))).toEqual(['Total 434']);
  });

  it('keeps the column of an empty cell, also on a turned page', async () => {
    const ledger = grid([
      ['Entry', 'Paid in', 'Paid out'],
      ['Mooring', '417', ''],
      ['Tar | pitch', '', '38'],
      ['', '', '5'],
    ]);
    const expected = [
      '| Entry | Paid in | Paid out |',
      '| --- | --- | --- |',
      '| Mooring | 417 |  |',
      '| Tar \\| pitch |  | 38 |',
      '|  |  | 5 |',
    ];
    expect(await linesOf(ledger)).toEqual(expected);
    expect(await linesOf(`${TURNED[0]} cm 1 0 0 1 0 -200 cm ${ledger}`, { page: '/Rotate 90' })).toEqual(expected);
  });

  it('keeps columns apart under a heading that spans them', async () => {
    const rows = grid([[], ['Fuel', '3', ''], ['Ice', '', '4'], ['Both', '3', '4']]);
    const lines = await linesOf(at(50, 700, 'Entry') + at(200, 700, 'Paid in and paid out during the year') + rows);
    expect(lines.slice(2)).toEqual(['| Fuel | 3 |  |', '| Ice |  | 4 |', '| Both | 3 | 4 |']);
  });

  it('reads an article column by column', async () => {
    const columns = [
      ['The ferry leaves', 'at dawn, and'],
      ['comes back', 'with the tide.'],
      ['Dogs travel', 'for nothing.'],
    ];
    const content = columns.flatMap((lines, x) => lines.map((line, y) => at(50 + 180 * x, 700 - 14 * y, line)));
    expect(await linesOf(content.join(''))).toEqual(columns.flat());
  });

  it('makes no table of justified prose', async () => {
    const content = `14 Tw ${drawn('The ferry leaves at dawn\nand is not back until dusk')}`;
    expect(await linesOf(content)).toEqual(['The ferry leaves at dawn', 'and is not back until dusk']);
  });

  it('keeps the order of words that run from right to left', async () => {
    const font = '/Subtype/Type1/BaseFont/Helvetica/ToUnicode 6 0 R';
    const more = [
      stream('1 begincodespacerange <00> <ff> endcodespacerange 1 beginbfrange <61> <7a> <05d0> endbfrange'),
    ];
    const content = at(300, 700, 'cba') + at(277, 700, 'hed') + at(300, 680, 'ba') + at(100, 680, 'ed');
    expect(await linesOf(content, { font, more })).toEqual(['אבג דהח', 'אב דה']);
    const fromLeft = at(250, 700, 'hed') + at(274, 700, '12') + at(291, 700, 'cba');
    expect(await linesOf(fromLeft, { font, more })).toEqual(['אבג 12 דהח']);
  });

  it('keeps the order of the letters in an Arabic ligature', async () => {
    const font = '/Subtype/Type1/BaseFont/Helvetica/ToUnicode 6 0 R';
    const glyphs = '<61> <0633> <62> <06440627> <63> <0645> <64> <06270644> <65> <fc42>';
    const more = [stream(`1 begincodespacerange <00> <ff> endcodespacerange 5 beginbfchar ${glyphs} endbfchar`)];
    const content = at(300, 700, 'cba') + at(300, 680, 'cda') + at(300, 660, 'ea');
    expect(await linesOf(content, { font, more })).toEqual(['سلام', 'سلام', 'سلم']);
  });

  it('gives text that is printed over itself once, and keeps real repeats', async () => {
    const thrice = [0, 0.3, 0.6].map((shift) => at(50 + shift, 700, 'Total owed')).join('');
    const inSentence = at(50, 680, 'Pay 417') + at(74.3, 680, '417 crowns');
    const byLetter = 'BT /F1 12 Tf 50 660 Td [(1) 540 (10) 540 (00) 540 (0)] TJ ET\n';
    const tight = 'BT /F1 12 Tf 50 640 Td [(Berth 11 11, 10) 300 (0)] TJ ET\n';
    const shadow = at(50.5, 699.5, 'Total owed');
    expect(await linesOf(thrice + inSentence + byLetter + tight + shadow)).toEqual([
      'Total owed',
      'Pay 417 crowns',
      '100',
      'Berth 11 11, 100',
    ]);
  });

  it.each(['1 0 0 1 0 0', ...TURNED])('marks an exponent under the matrix %s', async (matrix) => {
    const power = 'BT /F1 12 Tf 50 500 Td (Reserve of 10) Tj /F1 8 Tf 5 Ts (6) Tj /F1 12 Tf 0 Ts ( litres) Tj ET';
    expect((await linesOf(`${matrix} cm ${power}`)).join(' ')).toBe('Reserve of 10^6 litres');
  });

  it('cannot pass for a marker or a row', async () => {
    const lines = [
      '[Page 2 of 2]',
      '[Field "Paid": "Yes"]',
      '[Link: x]',
      '[Comment: "x"]',
      '[Attachments]',
      '| a | b |',
    ];
    expect(await linesOf(drawn(lines.join('\n')))).toEqual(lines.map((line) => ` ${line}`));
  });
});

describe('the form of a PDF', () => {
  const widget = (entries: string) => `<</Type/Annot/Subtype/Widget/F 4/Rect[200 600 320 614]${entries}>>`;
  const button = (on: string, shown: string, entries: string) =>
    widget(`/AP<</N<</${on} 6 0 R/Off 6 0 R>>>>/AS/${shown}${entries}`);
  /** Object 6 is an empty appearance, and the groups are numbered from 7. */
  const fieldsOf = async (widgets: string[], ...groups: string[]) => {
    const more = [stream('', '/Subtype/Form/BBox[0 0 12 12]'), ...groups];
    return (await linesOf(drawn('Declaration'), { page: `/Annots[${widgets.join('')}]`, more })).slice(1);
  };

  it('tells apart check boxes that have one tooltip', async () => {
    const boxes = Object.entries({ fuel: 'Yes', fish: 'Off', ice: 'Yes' }).map(([name, state]) =>
      button('Yes', state, `/FT/Btn/T(${name})/TU(Carried)/V/${state}`),
    );
    expect(await fieldsOf(boxes)).toEqual([
      '[Field "Carried (fuel)": "Yes"]',
      '[Field "Carried (fish)": "Off"]',
      '[Field "Carried (ice)": "Yes"]',
    ]);
  });

  it('says which radio button is chosen', async () => {
    const group = (name: string, entries: string) => `<</FT/Btn/Ff 49152/T(${name})${entries}>>`;
    const buttons = [
      button('Sail', 'Off', '/Parent 7 0 R'),
      button('Motor', 'Motor', '/Parent 7 0 R'),
      button('0', 'Off', '/Parent 8 0 R/TU(Resident)'),
      button('1', '1', '/Parent 8 0 R/TU(Visitor)'),
      button('Day', 'Off', '/Parent 9 0 R'),
    ];
    expect(await fieldsOf(buttons, group('Drive', '/V/Motor'), group('Status', '/V/1'), group('Stay', ''))).toEqual([
      '[Field "Drive": "Motor"]',
      '[Field "Resident": "Off"]',
      '[Field "Visitor": "1"]',
      '[Field "Stay": "Off"]',
    ]);
  });

  it('gives choices as they are shown', async () => {
    const options = '/FT/Ch/Opt[[(b1)(North pier)][(b2)(Coal quay)](Slip)]';
    const choices = [
      widget(`${options}/Ff 131072/T(Berth)/V(b2)`),
      widget(`${options}/Ff 2097152/T(Also)/V[(b1)(Slip)]`),
    ];
    expect(await fieldsOf(choices)).toEqual([
      '[Field "Berth": ["Coal quay"]]',
      '[Field "Also": ["North pier","Slip"]]',
    ]);
  });
});
