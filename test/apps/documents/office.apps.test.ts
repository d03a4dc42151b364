import { beforeAll, expect, it } from 'vitest';
import { DOT, IN_MINUTES, MINUTES, ODF_NAMESPACES } from '../../documents/office/minutes.js';
import { useReader } from '../../documents/reader.js';
import { convertWithLibreOffice, ensureDocumentPrograms } from '../software/office.js';

const TYPES = ['docx', 'doc', 'odt', 'rtf', 'epub'];
const reader = useReader();
let files: Buffer[];

beforeAll(async () => {
  await ensureDocumentPrograms();
  files = await convertWithLibreOffice('minutes.fodt', MINUTES, ...TYPES);
});

it.each(TYPES)('reads the %s that LibreOffice writes, and reaches its picture', async (type) => {
  const file = reader.save(files[TYPES.indexOf(type)]);
  const reply = await reader.read(file);
  const text = reply.$text ?? '';
  expect(reply.type).toBe(type);
  // LibreOffice writes no changes, comments, headers or lists into a book.
  const expected = type === 'epub' ? ['Title: Протокол\n', '| North\\|East |  | 12 |', 'Before tax'] : IN_MINUTES;
  for (const words of expected) expect(text).toContain(words);
  expect(text.match(/Boxed words/g)).toHaveLength(1);
  const picture = /\[Picture ([^\]:]+)/.exec(text)?.[1];
  expect(text).toContain(`- ${picture} (${DOT.length} bytes)`);
  expect((await reader.read(`${file}/${picture}`)).type).toBe('png');
});

it('numbers the clauses of a contract as LibreOffice does, in each format that it writes', async () => {
  const level = (place: number) =>
    `<text:list-level-style-number text:level="${place}" style:num-format="1" style:num-suffix="." text:display-levels="${place}"/>`;
  const clause = (words: string, inner = '') =>
    `<text:list-item>${words && `<text:p>${words}</text:p>`}${inner && `<text:list>${inner}</text:list>`}</text:list-item>`;
  const clauses = (...all: string[]) =>
    `<text:list text:style-name="Clauses" text:continue-numbering="true">${all.join('')}</text:list>`;
  const contract = `<?xml version="1.0" encoding="UTF-8"?>
<office:document ${ODF_NAMESPACES} office:version="1.2" office:mimetype="application/vnd.oasis.opendocument.text">
<office:styles><text:list-style style:name="Clauses">${level(1)}${level(2)}</text:list-style></office:styles>
<office:body><office:text>
${clauses(clause('', clause('Terms')), clause('Dues', clause('Yearly')))}
<text:p>See the annex.</text:p>
${clauses(clause('', clause('Daily')))}
<table:table><table:table-column/><table:table-row><table:table-cell>${clauses(clause('Fines'))}</table:table-cell></table:table-row></table:table>
${clauses(clause('Signatures'))}
</office:text></office:body></office:document>`;
  const clausesIn = (text: string) => text.match(/\d[\d.]*\. [A-Z]\w+/g);
  const [shown, ...written] = await convertWithLibreOffice(
    'contract.fodt',
    contract,
    'txt:Text',
    'docx',
    'doc',
    'odt',
    'rtf',
  );
  const expected = ['1.1. Terms', '2. Dues', '2.1. Yearly', '2.2. Daily', '3. Fines', '4. Signatures'];
  expect(clausesIn(shown.toString())).toEqual(expected);
  for (const file of written) {
    const { type, $text } = await reader.read(file);
    expect(clausesIn($text), type).toEqual(expected);
  }
});
