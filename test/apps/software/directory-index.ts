// A leak as it is published: 150 files of many kinds behind nginx's own index.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { unpackPackage } from '../../../src/lab/provision/apt.js';
import { makeOnce } from '../../../src/lab/provision/cache.js';
import { run } from '../../../src/lab/provision/run.js';
import { tar, zip } from '../../documents/archives/samples.js';
import { attached, HEAD, mbox, multipart, part } from '../../documents/mail/samples.js';
import * as word from '../../documents/office/samples.js';
import { printed } from '../../documents/pictures/pixels.js';
import { pdfOfScan } from '../../documents/pictures/scanned-pdf.js';
import { drawn, pdf } from '../../documents/samples.js';
import { textCell, xlsx } from '../../documents/sheets/samples.js';
import * as slides from '../../documents/slides/samples.js';
import { serveByNginx } from '../../tools/downloads/nginx.js';
import { cacheFolder } from './cache.js';
import { convertWithLibreOffice, ensureDocumentPrograms } from './office.js';

export const COMPANY = 'Mérida Freight';
const FILES = 150;
const FOLDERS = ['accounts', 'letters', 'minutes'];
const CLAUSE = `The dues were paid by ${COMPANY} in March.`;
const IN_ASCII = CLAUSE.replace('é', 'e');

type Files = Record<string, string | Buffer>;

const docxOf = (text: string) => word.docx(word.paragraph(word.run(text)));

/** Each has both words of the company's name, but not the name. */
const OTHERS: [ending: string, make: (text: string) => string | Buffer][] = [
  ['pdf', (text) => pdf([drawn('Harbour board'), drawn(text)])],
  ['docx', docxOf],
  ['txt', (text) => text],
  ['xlsx', (text) => xlsx([{ rows: `<row r="1">${textCell('A1', text)}</row>` }])],
  ['eml', (text) => `${HEAD}\n${text}\n`],
  ['zip', (text) => zip([['note.txt', text]])],
  ['csv', (text) => `entry,amount\n${text},417\n`],
];

async function filesThatNameIt(scratch: string): Promise<Files> {
  const newPage = '<p style="page-break-before: always">';
  const letter = `<meta charset="utf-8"><p>To the board</p>${newPage}Berths</p>${newPage}${CLAUSE}</p>`;
  const [report, docx, doc, odt, rtf] = await convertWithLibreOffice(
    'letter.html',
    letter,
    ...['pdf:writer_web_pdf_Export', 'docx:MS Word 2007 XML', 'doc:MS Word 97', 'odt:writer8', 'rtf:Rich Text Format'],
  );
  const [book, ods] = await convertWithLibreOffice('Payees.csv', `payee,amount\nMerida Freight,417\n`, 'xlsx', 'ods');
  writeFileSync(join(scratch, 'payees.xlsx'), book);
  await run('zip', ['-q', 'books.zip', 'payees.xlsx'], { cwd: scratch });
  return {
    'accounts/books.zip': readFileSync(join(scratch, 'books.zip')),
    'accounts/payees.ods': ods,
    'accounts/receipt.pdf': pdfOfScan(await printed('Paid by Merida Freight')),
    'accounts/report.pdf': report,
    'accounts/year.tar.gz': gzipSync(tar([['march/dues.pdf', pdf([drawn(IN_ASCII)])]])),
    'letters/forward.eml':
      HEAD + multipart('mixed', part('text/plain', 'See this.'), attached('offer.docx', docxOf(CLAUSE))),
    'letters/inbox.mbox': mbox(`${HEAD}\nNothing new.`, `${HEAD}\n${IN_ASCII}`),
    'letters/offer.docx': docx,
    'letters/old.doc': doc,
    'letters/windows.txt': Buffer.from(
      `Señor Muñoz, la compañía ${COMPANY} pagó también la cuota del año.\r\n`,
      'latin1',
    ),
    'minutes/board.odt': odt,
    'minutes/board.rtf': rtf,
    'minutes/notice.html': `<!doctype html><title>Notice</title><p>${CLAUSE.replace('é', '&eacute;')}`,
    'minutes/talk.pptx': slides.pptx(
      ['Berths', CLAUSE].map((text) => slides.page(slides.shape(slides.paragraph(text)))),
    ),
    'minutes/wrapped.pdf': pdf([drawn('Harbour board'), drawn(IN_ASCII.replace(' Freight', '\nFreight'))]),
  };
}

function writtenFiles(): Promise<string> {
  return makeOnce(cacheFolder('directory-index', readFileSync(new URL(import.meta.url))), async (draft) => {
    await ensureDocumentPrograms();
    for (const folder of ['scratch', ...FOLDERS]) mkdirSync(join(draft, folder));
    const files = await filesThatNameIt(join(draft, 'scratch'));
    rmSync(join(draft, 'scratch'), { recursive: true });
    for (let number = Object.keys(files).length; number < FILES; number++) {
      const [ending, make] = OTHERS[number % OTHERS.length];
      const text = `Entry ${number}: the freight from Merida was landed at berth ${number % 9}.`;
      files[`${FOLDERS[number % FOLDERS.length]}/entry-${number}.${ending}`] = make(text);
    }
    for (const [name, content] of Object.entries(files)) writeFileSync(join(draft, name), content);
  });
}

/** Gives the address of the index, which is served until the test ends. */
export async function serveDirectoryIndex(): Promise<string> {
  const types = join(await unpackPackage('nginx-common'), 'etc/nginx/mime.types');
  const directives = `include "${types}"; location /leak/ { alias "${await writtenFiles()}/"; autoindex on; }`;
  return new URL('/leak/', (await serveByNginx(Buffer.alloc(0), directives)).url).href;
}
