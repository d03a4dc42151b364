import { type BookType, utils, type WorkBook, write } from '@e965/xlsx';
import { strToU8, zipSync } from 'fflate';
import type { Sample } from '../reader.js';

const MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
const RELATION = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const CONTENT_TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml';
const ODS_TYPE = 'application/vnd.oasis.opendocument.spreadsheet';

export const ODF_NAMESPACES = [
  ...['office', 'table', 'text', 'style'].map(
    (name) => `xmlns:${name}="urn:oasis:names:tc:opendocument:xmlns:${name}:1.0"`,
  ),
  'xmlns:draw="urn:oasis:names:tc:opendocument:xmlns:drawing:1.0"',
  'xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:xlink="http://www.w3.org/1999/xlink"',
].join(' ');

const zip = (parts: Record<string, string>) =>
  Buffer.from(
    zipSync(Object.fromEntries(Object.entries(parts).map(([name, text]) => [name, strToU8(text)])), { level: 1 }),
  );

/** Their ids are r0, r1 and so on. */
export const relations = (...list: [kind: string, target: string][]) =>
  `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">${list
    .map(([kind, target], index) => {
      const mode = target.includes('://') ? ' TargetMode="External"' : '';
      return `<Relationship Id="r${index}" Type="${RELATION}/${kind}" Target="${target}"${mode}/>`;
    })
    .join('')}</Relationships>`;

interface XlsxSheet {
  name?: string;
  state?: string;
  before?: string;
  rows?: string;
  after?: string;
}

interface XlsxParts {
  /** The content of each shared string. */
  strings?: string[];
  /** The format of style 1, 2 and so on: a code, or the id of a built-in one. */
  formats?: (string | number)[];
  settings?: string;
  parts?: Record<string, string>;
}

export function xlsx(
  sheets: XlsxSheet[],
  { strings = [], formats = [], settings = '', parts }: XlsxParts = {},
): Buffer {
  const codes = formats.map((code, index) =>
    typeof code === 'string' ? `<numFmt numFmtId="${164 + index}" formatCode='${code}'/>` : '',
  );
  const styles = formats.map((code, index) => `<xf numFmtId="${typeof code === 'string' ? 164 + index : code}"/>`);
  const list = sheets.map(
    ({ name = 'Dues', state = 'visible' }, index) =>
      `<sheet name="${name}" sheetId="${index + 1}" state="${state}" r:id="r${index}"/>`,
  );
  return zip({
    '[Content_Types].xml': `<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Default Extension="xml" ContentType="${CONTENT_TYPE}.worksheet+xml"/><Override PartName="/xl/workbook.xml" ContentType="${CONTENT_TYPE}.sheet.main+xml"/></Types>`,
    '_rels/.rels': relations(['officeDocument', 'xl/workbook.xml']),
    'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${RELATION}">${settings}<sheets>${list.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': relations(
      ...sheets.map((_, index): [string, string] => ['worksheet', `worksheets/sheet${index + 1}.xml`]),
      ['sharedStrings', 'sharedStrings.xml'],
      ['styles', '/xl/styles.xml'],
      ['person', 'persons/person.xml'],
    ),
    'xl/sharedStrings.xml': `<sst ${MAIN}>${strings.map((content) => `<si>${content}</si>`).join('')}</sst>`,
    'xl/styles.xml': `<styleSheet ${MAIN}><numFmts>${codes.join('')}</numFmts><cellStyleXfs><xf/></cellStyleXfs><cellXfs><xf/>${styles.join('')}</cellXfs></styleSheet>`,
    ...Object.fromEntries(
      sheets.map(({ before = '', rows = '', after = '' }, index) => [
        `xl/worksheets/sheet${index + 1}.xml`,
        `<worksheet ${MAIN} xmlns:r="${RELATION}">${before}<sheetData>${rows}</sheetData>${after}</worksheet>`,
      ]),
    ),
    ...parts,
  });
}

export const textCell = (place: string, text: string) => `<c r="${place}" t="inlineStr"><is><t>${text}</t></is></c>`;

/** Ten columns: five of shared strings that all differ, and five of numbers and dates. Row N begins with `Vessel N`. */
export function largeXlsx(rows: number): Buffer {
  const strings: string[] = [];
  const lines = Array.from({ length: rows }, (_, index) => {
    const row = index + 1;
    const texts = ['Vessel', 'Owner', 'Port', 'Cargo', 'Agent'].map(
      (word, column) => `<c r="${'ABCDE'[column]}${row}" t="s"><v>${strings.push(`<t>${word} ${row}</t>`) - 1}</v></c>`,
    );
    const numbers = [row, row * 1.25, 40_000 + (row % 5000), (row % 1000) / 1000, row * 7].map(
      (value, column) => `<c r="${'FGHIJ'[column]}${row}" s="${column % 4}"><v>${value}</v></c>`,
    );
    return `<row r="${row}">${texts.join('')}${numbers.join('')}</row>`;
  });
  return xlsx([{ rows: lines.join('') }], { strings, formats: ['#,##0.00', 'dd.mm.yyyy', '0.0%'] });
}

/** A table with the style `hidden` is hidden. */
export function ods(tables: string, parts: Record<string, string> = {}): Buffer {
  return zip({
    mimetype: ODS_TYPE,
    'META-INF/manifest.xml': `<manifest:manifest xmlns:manifest="urn:oasis:names:tc:opendocument:xmlns:manifest:1.0"><manifest:file-entry manifest:full-path="/" manifest:media-type="${ODS_TYPE}"/><manifest:file-entry manifest:full-path="content.xml" manifest:media-type="text/xml"/></manifest:manifest>`,
    'content.xml': `<office:document-content ${ODF_NAMESPACES}><office:automatic-styles><style:style style:name="hidden" style:family="table"><style:table-properties table:display="false"/></style:style></office:automatic-styles><office:body><office:spreadsheet>${tables}</office:spreadsheet></office:body></office:document-content>`,
    ...parts,
  });
}

export const odsTable = (name: string, content: string, attributes = '') =>
  `<table:table table:name="${name}" ${attributes}>${content}</table:table>`;
export const odsRow = (cells: string, attributes = '') => `<table:table-row ${attributes}>${cells}</table:table-row>`;
export const odsCell = (text?: string, attributes = '', before = '') =>
  `<table:table-cell ${attributes}>${before}${text === undefined ? '' : `<text:p>${text}</text:p>`}</table:table-cell>`;

export const binaryWorkbook = (book: WorkBook, bookType: BookType) =>
  write(book, { type: 'buffer', bookType, cellStyles: true }) as Buffer;

export const SAMPLES: Sample[] = [
  {
    name: 'dues.xlsx',
    type: 'xlsx',
    make: () =>
      xlsx([{ rows: '<row r="1"><c r="A1" t="s"><v>0</v></c><c r="B1" s="1"><v>0.075</v></c></row>' }], {
        strings: ['<t>Harbour dues</t>'],
        formats: ['0.0%'],
      }),
    words: 'Harbour dues | 7.5%',
  },
  {
    name: 'dues.xls',
    type: 'xls',
    make: () => binaryWorkbook(utils.book_new(utils.aoa_to_sheet([['Harbour dues', 1250]]), 'Dues'), 'xls'),
    words: 'Harbour dues | 1250',
  },
  {
    name: 'dues.ods',
    type: 'ods',
    make: () => ods(odsTable('Dues', odsRow(odsCell('Harbour dues') + odsCell('1,250', 'office:value="1250"')))),
    words: 'Harbour dues | 1,250',
  },
  { name: 'dues.csv', type: 'csv', make: () => Buffer.from('Item,Sum\nHarbour dues,1250\n'), words: 'Harbour dues' },
];
