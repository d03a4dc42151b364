import { expect, it } from 'vitest';
import { continuationOf } from '../../../src/tools/extract/csv.js';

const HEADERS = ['Név', 'Said\n"aloud"'];
const FILE = 'Név,"Said\n""aloud"""\r\nAnn,1\r\n';
const added = (file, headers = HEADERS, rows = [['Bo', '2']]) => continuationOf(Buffer.from(file), headers, rows).text;

it.each([
  ['as it was saved', `\ufeff${FILE}`, 'Bo,2\r\n'],
  ['with other line ends, in its cells too', FILE.replace('\n', '\r\n'), 'Bo,2\r\n'],
  ['with Unix line ends and none at its end', FILE.replaceAll('\r', '').trim(), '\nBo,2\n'],
  ['with every cell quoted', FILE.replace('Név', '"Név"'), 'Bo,2\r\n'],
])('adds to a file %s', (_, file, text) => expect(added(file)).toBe(text));

it('adds a table with no header by its width, without a first row that repeats the header', () => {
  expect(added(FILE, [], [HEADERS, ['Bo', '2']])).toBe('Bo,2\r\n');
  expect(() => added(FILE, [], [['Bo', '2', '3']])).toThrow(/begins with the columns/);
});

it.each([
  [Buffer.from(FILE, 'latin1'), /not in UTF-8/],
  [Buffer.from(`\ufeff${FILE}`, 'utf16le'), /not in UTF-8/],
  [FILE.replaceAll(',', ';'), /semicolons/],
  [`Title\r\n${FILE}`, /begins with the columns \["Title"\]/],
])('names why it cannot add to a file: %#', (file, cause) => expect(() => added(file)).toThrow(cause));
