import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { run } from '../../../src/lab/provision/run.js';
import { useReader } from '../../documents/reader.js';
import { convertWithLibreOffice, ensureDocumentPrograms } from '../software/office.js';

const ARTICLE = Array.from({ length: 24 }, (_, index) => `Ferry ${index + 1} leaves the north pier at dawn.`).join(' ');
const [HEBREW, ARABIC] = ['המעבורת יוצאת עם שחר', 'تغادر سفينة السلام في الأسبوع الآخر'];
const row = (...cells: string[]) =>
  `<table:table-row>${cells.map((cell) => `<table:table-cell><text:p>${cell}</text:p></table:table-cell>`).join('')}</table:table-row>`;
const NAMESPACES = [
  ...['office', 'style', 'text', 'table', 'meta'].map(
    (name) => `xmlns:${name}="urn:oasis:names:tc:opendocument:xmlns:${name}:1.0"`,
  ),
  'xmlns:fo="urn:oasis:names:tc:opendocument:xmlns:xsl-fo-compatible:1.0" xmlns:dc="http://purl.org/dc/elements/1.1/"',
].join(' ');
const REPORT = `<?xml version="1.0" encoding="UTF-8"?>
<office:document ${NAMESPACES} office:version="1.3" office:mimetype="application/vnd.oasis.opendocument.text">
<office:meta><dc:title>Harbour report</dc:title><meta:initial-creator>Åsa Clerk</meta:initial-creator></office:meta>
<office:automatic-styles>
<style:style style:name="raised" style:family="text"><style:text-properties style:text-position="super 58%"/></style:style>
<style:style style:name="shadowed" style:family="text"><style:text-properties fo:text-shadow="1pt 1pt"/></style:style>
<style:style style:name="rtl" style:family="paragraph"><style:paragraph-properties style:writing-mode="rl-tb"/></style:style>
<style:style style:name="justified" style:family="paragraph"><style:paragraph-properties fo:text-align="justify"/></style:style>
<style:style style:name="two" style:family="section"><style:section-properties><style:columns fo:column-count="2" fo:column-gap="1cm"/></style:section-properties></style:style>
</office:automatic-styles>
<office:body><office:text>
<text:p><text:span text:style-name="shadowed">Total owed</text:span></text:p>
<text:p>A reserve of 10<text:span text:style-name="raised">6</text:span> litres</text:p>
<table:table><table:table-column table:number-columns-repeated="3"/>
${row('Entry', 'Paid in', 'Paid out')}${row('Mooring', '417', '')}${row('Tar', '', '38')}</table:table>
<text:section text:style-name="two" text:name="article"><text:p text:style-name="justified">${ARTICLE}</text:p></text:section>
<text:p text:style-name="rtl">${HEBREW}</text:p><text:p text:style-name="rtl">${ARABIC}</text:p>
</office:text></office:body></office:document>`;
const LOCKED = JSON.stringify({
  EncryptFile: { type: 'boolean', value: 'true' },
  DocumentOpenPassword: { type: 'string', value: 'tide' },
});

const reader = useReader();
let folder: string;
let report: Buffer;
let locked: Buffer;

beforeAll(async () => {
  await ensureDocumentPrograms();
  [report, locked] = await convertWithLibreOffice('report.fodt', REPORT, 'pdf', `pdf:writer_pdf_Export:${LOCKED}`);
  folder = mkdtempSync(join(tmpdir(), 'poppler-'));
  writeFileSync(join(folder, 'report.pdf'), report);
  return () => rmSync(folder, { recursive: true });
});

/** Runs one of poppler's programs, and gives the file that it writes. */
async function poppler(program: string, ...args: string[]) {
  await run(program, [...args, `${program}.out`], { cwd: folder });
  return readFileSync(join(folder, `${program}.out`));
}

function expectReport(text: string) {
  expect(text.match(/Total owed/g)).toHaveLength(1);
  expect(text).toContain('A reserve of 10^6 litres');
  expect(text).toContain(
    '| Entry | Paid in | Paid out |\n| --- | --- | --- |\n| Mooring | 417 |  |\n| Tar |  | 38 |\n',
  );
  for (const words of [ARTICLE, HEBREW, ARABIC]) expect(text.replace(/\s+/g, ' ')).toContain(words);
}

it("reads LibreOffice's PDF, with its metadata", async () => {
  const { $text, note } = await reader.read(report);
  expectReport($text);
  expect($text).toMatch(
    /Title: Harbour report\nAuthor: Åsa Clerk\nProgram: Writer\nProducer: LibreOffice.*\nCreated: \d{4}-/,
  );
  expect(note).toBeUndefined();
});

it("opens LibreOffice's encrypted PDF with its password", async () => {
  expectReport((await reader.read(locked, { password: 'tide' })).$text);
  expect((await reader.refusal(locked, { password: 'ebb' })).code).toBe('document_encrypted');
});

it('reads what cairo has drawn anew', async () => {
  expectReport((await reader.read(await poppler('pdftocairo', '-pdf', 'report.pdf'))).$text);
});

it('reads one page of what pdfunite has joined', async () => {
  const { $text, pages } = await reader.read(await poppler('pdfunite', 'report.pdf', 'report.pdf'), { page: 2 });
  expect([pages, $text.split('\n')[0]]).toEqual([2, '[Page 2 of 2]']);
  expectReport($text);
});

it('reads what pdfattach has attached', async () => {
  const file = reader.save(await poppler('pdfattach', 'report.pdf', 'report.pdf'));
  expect((await reader.read(file)).$text).toContain('[Attachments]\n- report.pdf');
  expectReport((await reader.read(`${file}/report.pdf`)).$text);
});

it('has the words that pdftotext finds', async () => {
  const wordsOf = (text: string) => text.match(/[\p{L}\p{N}]+/gu) ?? [];
  const theirs = wordsOf((await poppler('pdftotext', 'report.pdf')).toString());
  const ours = new Set(wordsOf((await reader.read(report)).$text));
  expect(theirs.filter((word) => ours.has(word)).length / theirs.length).toBeGreaterThan(0.97);
});
