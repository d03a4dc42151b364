import { describe, expect, it } from 'vitest';
import { chunksOf } from '../../../src/collection/search/chunks.js';
import { FolderIndex } from '../../../src/collection/search/folder-index.js';
import { notSearchedIn } from '../../../src/collection/search/not-searched.js';
import { parseQuery, syntaxNote } from '../../../src/collection/search/query.js';
import { maskOf } from '../../../src/policy/secret-mask.js';
import { addDocument, filesIn, hitsIn, indexOf } from './indexed.js';

const FILLER = 'The tide came in, then went out again.\n';

describe('a query', () => {
  it.for([
    ['lodz zazolc', 'ŁÓDŹ, zażółć'],
    ['strasse', 'Die STRAẞE'],
    ['"istanbul isik"', 'İSTANBUL ışık'],
    ['οδος', 'ΟΔΌΣ'],
    ['елка', 'Ёлка'],
    ['café', 'cafe\u0301'],
    ['office', 'oﬃce'],
    ['acme', 'ＡＣＭＥ™'],
    ['acme', 'Acme¹'],
    ['محمد', 'مُحَمَّـــد'],
    ['احمد', 'أحمد'],
    ['سلام', 'ﺳﻼﻡ'],
    ['"شركة نفط"', 'بالشركة النفط'],
    ['الشركة', 'ولشركة'],
    ['الك*', 'الكتاب'],
    ['2024', '٢٠٢٤'],
    ['میخواهم', 'می\u200cخواهم'],
    ['שלום', 'בְּשָׁלוֹם'],
    ['삼성', '삼성전자는'],
    ['삼성', '삼성전자는'.normalize('NFD')],
    ['北京', '他在北\n京工作'],
    ['人民', '⼈民'],
    ['データ', 'そのﾃﾞｰﾀは'],
    ['iphone', '新しいiPhoneを'],
    ['กรุงเทพ', 'ไปกรุงเทพมหานคร'],
    ['भारत', 'यह भारत है'],
    ['kowalski', 'Kowal\u00adski'],
    ['kowalski', 'Kowal\u200bski'],
    ['kowalski', 'Kowal\u00ad\nski'],
    ['"paul kowalski ltd"', 'Jean-Paul Kowal-\r\n> ski Ltd'],
    ['"a well known fact"', 'a well-\nknown fact'],
    ['"well-known kowalski"', 'well-\nknown Kowal-\nski'],
    ['email', 'e-mail'],
    ['e-mail', 'email'],
    ['1000000', '1,000,000'],
    ["o'brien", 'O’Brien'],
    ['h2o', 'H_(2)O'],
    ['kowalski', '**K**owalski'],
    ['snake_case', 'snake\\_case'],
    ['"anna kowalski ltd"', '[Anna](http://a.test/x_(y)) **Kowalski**[^1] ⟦image: flag⟧ Ltd'],
    ['"anna kowalski ltd"', 'Anna[?] Kowalski[?]<br>Ltd'],
    ['"anna kowalski ltd"', 'Anna [Deleted by Bo: Nowak][Inserted by Bo: Kowalski] Ltd'],
    ['"anna nowak"', 'Anna ⟦struck: Nowak⟧'],
    ['a@b.org', '[write](mailto:a@b.org)'],
    ['C++', 'in C\\+\\+ and'],
    ['$100', 'costs $ 100'],
    ['kowal*', 'Kowalski'],
    ['"anna kowal"*', 'Anna Kowalski'],
    ['“anna kowalski”', 'Anna\nKowalski'],
    ['anna" - kowalski', 'Kowalski, Anna'],
    ['"anna', 'Anna'],
    ['AND NOT NEAR(a col:x ^b {c} OR', 'and not near a col x b c or'],
    ['--force', 'use --force'],
    ['->', 'a -> b'],
    ['***', 'a \\*\\*\\* b'],
    ['🧅', 'an 🧅'],
    ['"anna paid"', '\x1b[1;32mAnna\x1b[0m paid'],
    ['after', 'before\0after'],
  ])('%j finds %j, and shows it', ([query, text]) => {
    const hits = hitsIn(indexOf({ yes: `${FILLER.repeat(9)}${text}`, no: FILLER }), query);
    expect(hits.map(({ source }) => source.file)).toEqual(['yes']);
    expect(hits[0].position).toBeGreaterThanOrEqual(9 * FILLER.length);
  });

  it.for([
    ['anna', 'Annabel'],
    ['ski', 'Kowal\u00adski'],
    ['"anna kowalski"', 'Kowalski Anna'],
    ['C++', 'C + D, vitamin C'],
    ['C#', 'in C\n\n# Heading'],
    ['a@b.org', 'a b.org'],
    ['12', '1-2'],
    ['北京', '京北'],
    ['ガス', 'カス'],
    ['काल', 'कल'],
    ['array[0]', 'array'],
    ['image OR quote OR page', '[Page 1 of 2]\n⟦quote⟧ ⟦image: flag⟧'],
    ['"one two three four five six seven eight nine"', 'one two three four five six seven eight ten nine'],
  ])('%j does not find %j', ([query, text]) => {
    expect(filesIn(indexOf({ text }), query)).toEqual([]);
  });

  it('joins words, OR and -word over all pages of a document, and keeps members apart', () => {
    const members = ['anna', 'bo'].map((text) => ({ member: `${text}.txt`, text }));
    const index = indexOf({ both: ['anna', FILLER, 'bo'], anna: 'anna cy', bo: 'bo cy', zip: members });
    expect(filesIn(index, 'anna bo')).toEqual(['both']);
    expect(filesIn(index, 'anna -bo')).toEqual(['anna', 'zip']);
    expect(filesIn(index, 'cy anna OR bo')).toEqual(['anna', 'bo']);
    expect(filesIn(index, 'cy -"anna cy"')).toEqual(['bo']);
    expect(hitsIn(index, 'anna bo')).toMatchObject([{ snippet: expect.stringMatching(/anna.*bo|bo.*anna/) }]);
  });

  it('that only excludes gives what was read and lacks the word', () => {
    const index = indexOf({ anna: 'anna', bo: 'bo' });
    index.addGap(addDocument(index, 'locked', []), { reason: 'locked', detail: '' });
    index.add({ file: 'later', position: 0 });
    expect(hitsIn(index, '-anna')).toMatchObject([{ source: { file: 'bo' }, snippet: 'bo' }]);
  });

  it('is never a syntax error, unless it is empty', () => {
    const index = indexOf({ text: 'a b' });
    const pieces = [...'"*-():^+\\\'%¦\0\ud800\u200b\u0301ـ ', 'a', ' OR ', 'NEAR', 'ال', 'ͺ'];
    for (const one of pieces)
      for (const two of pieces)
        for (const three of ['', '"', '*', ' a'])
          try {
            hitsIn(index, one + two + three);
          } catch (error) {
            expect(error.message).toMatch(/^The query is empty/);
          }
    expect(() => parseQuery(' "" ')).toThrow('empty');
    expect(() => parseQuery('a '.repeat(101))).toThrow('more than 100');
  });

  it("is told when it has another engine's operator", () => {
    const notes = ['a AND b', '*ski', 'wom?n', 'a and b*'].map((query) => syntaxNote(parseQuery(query))?.split(' ')[0]);
    expect(notes).toEqual(['"AND"', '"*ski"', '"wom?n"', undefined]);
  });
});

describe('a phrase', () => {
  const words = Array.from({ length: 1500 }, (_, index) => `w${index}`);

  it.for([2, 8, 9, 40])('of %i words is found wherever the text was cut', (length) => {
    const text = words.join(' ');
    const index = indexOf({ text });
    const seam = chunksOf(text)[0].trim().split(' ').length;
    expect(seam).toBeLessThan(words.length - length);
    for (let first = seam - length - 1; first <= seam + 1; first++) {
      const hits = hitsIn(index, `"${words.slice(first, first + length).join(' ')}"`);
      expect(hits).toMatchObject([{ position: text.indexOf(`w${first} `) }]);
    }
  });

  it('is found over a page break, past a page number, a link and a running head', () => {
    const first = `[Page 1 of 2]\n${FILLER}paid to Acme Hol-\nHarbour Board\n1\n[Link: http://a.test/]\n`;
    const index = indexOf({ report: [first, `[Page 2 of 2]\nAnnual report\ndings in May\n${FILLER}`] });
    expect(hitsIn(index, '"acme holdings in may"')).toMatchObject([{ page: 1, otherPages: [] }]);
    expect(hitsIn(index, 'may')).toMatchObject([{ page: 2, otherPages: [] }]);
    expect(hitsIn(index, 'acme')).toMatchObject([{ page: 1, otherPages: [] }]);
  });
});

describe('hits', () => {
  it('rank a title first, then words that stand together', () => {
    const far = FILLER.repeat(300);
    const index = indexOf({ apart: `dues ${far} berth`, near: `dues berth ${far}`, other: far + far });
    addDocument(index, 'title', far, { title: 'Berth dues' });
    expect(hitsIn(index, 'berth dues').map(({ source }) => source.file)).toEqual(['title', 'near', 'apart']);
  });

  it('list further pages, up to ten', () => {
    const [hit] = hitsIn(indexOf({ log: [FILLER, ...Array(12).fill('anna')] }), 'anna');
    expect(hit).toMatchObject({ page: 2, otherPages: [3, 4, 5, 6, 7, 8, 9, 10, 11, 12], hasMorePages: true });
  });

  it("quote the original, without a link's address unless that matched", () => {
    const index = indexOf({ text: 'See [Łódź  port](http://pier.test/a) and\n[more](http://b.test/).' });
    expect(hitsIn(index, 'lodz')[0].snippet).toBe('See Łódź port and more.');
    expect(hitsIn(index, 'pier')[0].snippet).toBe('See [Łódź port](http://pier.test/a) and more.');
  });

  it('give an address once, in its newest version that matches', () => {
    const index = indexOf();
    const url = 'http://pier.test/';
    index.retire(addDocument(index, 'old', 'anna bo', { url }), 'changed');
    addDocument(index, 'new', 'anna', { url });
    expect(hitsIn(index, 'anna')).toMatchObject([{ source: { file: 'new' }, earlier: [{ file: 'old' }] }]);
    expect(hitsIn(index, 'bo')).toMatchObject([{ source: { file: 'old', retired: 'changed' }, earlier: [] }]);
  });

  it('neither show nor confirm any part of a secret that became known after the text was stored', () => {
    const mask = maskOf([{ name: 'pw', value: 'hunter zebra42', hosts: [] }]);
    const split = `${'a '.repeat(1993)}login hunter zebra42 end ${'b '.repeat(2000)}`;
    expect(chunksOf(split)[0]).toMatch(/login hunter $/);
    for (const text of ['login hunter zebra42 end', split]) {
      const index = indexOf({ text });
      for (const guess of ['hunt*', 'zebra4*', '"login hunter"']) expect(hitsIn(index, guess, mask)).toEqual([]);
      for (const query of ['login -zeb*', 'end']) {
        const [{ snippet }] = hitsIn(index, query, mask);
        expect(snippet).toContain('[secret:pw]');
        expect(snippet).not.toMatch(/hunter|zebra/);
      }
    }
  });
});

describe('the index', () => {
  it('gives parts back as they were, and forgets a reading that is cleared', () => {
    const parts = [
      { text: FILLER.repeat(500), page: 1, sheet: 'Dues' },
      { text: '北'.repeat(9000), member: 'a.txt' },
    ];
    const index = indexOf();
    const id = addDocument(index, 'zip', parts, { title: 'Harbour' });
    expect(index.partsOf(id)).toEqual(parts.map((part) => ({ kind: 'text', ...part })));
    index.addGap(id, { reason: 'cut', member: 'a.txt', detail: '' });
    expect(notSearchedIn(index)).toEqual([{ reason: 'cut', count: 1, first: ['zip/a.txt'] }]);
    index.clear(id);
    expect([filesIn(index, 'tide OR 北'), filesIn(index, 'harbour')]).toEqual([[], ['zip']]);
    expect(notSearchedIn(index)).toEqual([{ reason: 'still_to_come', count: 1, first: ['zip'] }]);
  });

  it('of a folder reads a file once, tells what is still to come, and stops when it is full', async () => {
    const read: string[] = [];
    const folder = new FolderIndex(async function* (name) {
      read.push(name);
      yield await Promise.resolve({ kind: 'text' as const, text: FILLER.repeat(name === 'big' ? 9000 : 1) });
    }, 200_000);
    const files = ['a', 'big', 'c'].map((name) => ({ name, stamp: '1' }));
    const reading = folder.update(files);
    expect(notSearchedIn(folder.index)).toMatchObject([{ reason: 'still_to_come', count: 3 }]);
    await Promise.all([reading, folder.update(files)]);
    expect(read).toEqual(['a', 'big']);
    expect(notSearchedIn(folder.index)).toEqual([{ reason: 'too_much_text', count: 1, first: ['c'] }]);
    folder.close();
  });
});
