import { expect, it } from 'vitest';
import { useReader } from '../reader.js';
import { encode } from '../samples.js';

const reader = useReader();
const read = (content: string | Buffer, name = 'dues.csv') => reader.whole(reader.save(content, name));

it('gives a CSV file as a table, with quoted fields, blank lines and ragged rows', async () => {
  const { $text } = await read('Ship,Card\r\n"Aurora, ""II""\nof Riga",004111111111111111\n\n,5" pipe,extra\nlast');
  expect($text.split('\n')).toEqual([
    '| Row | A | B | C |',
    '| --- | --- | --- | --- |',
    '| 1 | Ship | Card |  |',
    '| 2 | Aurora, "II"<br>of Riga | 004111111111111111 |  |',
    '| 4 |  | 5" pipe | extra |',
    '| 5 | last |  |  |',
  ]);
});

it.each([
  ['semicolons', 'Aurora;1,5\nBorealis;2,5\n', 'dues.csv'],
  ['tabs', 'Aurora\t1,5\nBorealis, Riga\n', 'dues.tsv'],
  ['a declared delimiter', '\ufeffsep=:\r\nAurora:1,5\r\n', 'dues.csv'],
  ['UTF-16', Buffer.from('\ufeffAurora\t1,5\r\n', 'utf16le'), 'dues.csv'],
])('reads a table with %s', async (_, content, name) => {
  expect((await read(content, name)).$text).toContain('| 1 | Aurora | 1,5 |');
});

it('guesses a legacy charset from letters that come late in the file', async () => {
  const sentence = 'Протокол заседания портовой комиссии о сборах за стоянку судов у причала';
  const blank = Buffer.from(`${' '.repeat(1023)}\n`.repeat(1100));
  const reply = await read(Buffer.concat([Buffer.from('a;b\n'), blank, encode(`${sentence};7\n`, 'windows-1251')]));
  expect(reply.$text).toContain(`| 1102 | ${sentence} | 7 |`);
  expect(reply.note).toContain('windows-1251 is a guess');
});

it('reads on after a quotation mark that is never closed', async () => {
  const reply = await read('"é, b",c\n"open,1\nnext,2\n');
  expect(reply.$text).toContain('| 1 | é, b | c |\n| 2 | "open | 1 |\n| 3 | next | 2 |');
  expect(reply.note).toContain('row 2 is never closed');
});

it('begins another table when late rows need more columns', async () => {
  const { $text } = await read(`${'a,b\n'.repeat(1000)}a,b,c\n`);
  expect($text).toContain('| 1000 | a | b |\n\n| Row | A | B | C |\n| --- | --- | --- | --- |\n| 1001 | a | b | c |');
});
