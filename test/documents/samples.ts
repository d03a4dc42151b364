import { deflateSync } from 'node:zlib';

/** Encodes text in a legacy charset, by inverting Node's decoder. */
export function encode(text: string, charset: string): Buffer {
  const table = new Map<string, number[]>();
  const learn = (...bytes: number[]) => {
    const decoder = new TextDecoder(charset);
    const letter = decoder.decode(Uint8Array.from(bytes), { stream: true }) + decoder.decode();
    if (!table.has(letter)) table.set(letter, bytes);
  };
  for (let first = 0; first < 256; first++) learn(first);
  for (let first = 0x81; first < 256 && [...text].some((letter) => !table.has(letter)); first++)
    for (let second = 0x40; second < 255; second++) learn(first, second);
  return Buffer.from([...text].flatMap((letter) => table.get(letter)!));
}

export const drawn = (text: string) =>
  `BT /F1 10 Tf 12 TL 50 760 Td ${text
    .split('\n')
    .map((line) => `(${line}) '`)
    .join(' ')} ET`;

interface PdfParts {
  catalog?: string;
  trailer?: string;
  page?: string;
  font?: string;
  filter?: string;
  resources?: string;
  /** Further objects. They are numbered after the pages, so from 6 in a PDF of one page. */
  more?: string[];
}

/** A PDF with a page for each content stream. A string is deflated, and bytes are taken as they are. */
export function pdf(contents: (string | Buffer)[], parts: PdfParts = {}): Buffer {
  const {
    catalog = '',
    trailer = '',
    page = '',
    font = '/Subtype/Type1/BaseFont/Helvetica',
    filter = '/FlateDecode',
    resources = '',
    more = [],
  } = parts;
  const objects = [
    `<</Type/Catalog/Pages 2 0 R${catalog}>>`,
    `<</Type/Pages/Kids[${contents.map((_, index) => `${4 + 2 * index} 0 R`).join(' ')}]/Count ${contents.length}>>`,
    `<</Type/Font${font}>>`,
    ...contents.flatMap((content, index) => {
      const stream = (typeof content === 'string' ? deflateSync(content) : content).toString('latin1');
      return [
        `<</Type/Page/Parent 2 0 R/MediaBox[0 0 612 792]/Contents ${5 + 2 * index} 0 R/Resources<</Font<</F1 3 0 R>>${resources}>>${page}>>`,
        `<</Length ${stream.length}/Filter ${filter}>>\nstream\n${stream}\nendstream`,
      ];
    }),
    ...more,
  ];
  let file = '%PDF-1.4\n';
  let table = `xref\n0 ${objects.length + 1}\n0000000000 65535 f \n`;
  for (const [index, object] of objects.entries()) {
    table += `${String(file.length).padStart(10, '0')} 00000 n \n`;
    file += `${index + 1} 0 obj\n${object}\nendobj\n`;
  }
  const end = `trailer\n<</Size ${objects.length + 1}/Root 1 0 R${trailer}>>\nstartxref\n${file.length}\n%%EOF\n`;
  return Buffer.from(file + table + end, 'latin1');
}

export const LOCKED_PDF = pdf([drawn('Hidden')], {
  trailer: `/ID[<00><00>]/Encrypt<</Filter/Standard/V 1/R 2/P -4/O<${'ab'.repeat(32)}>/U<${'cd'.repeat(32)}>>>`,
});
