import { deflateSync } from 'node:zlib';
import { type Pixels, reds } from './pixels.js';

interface Scanning {
  strips?: number;
  /** The picture is drawn small inside a form, which is then enlarged. */
  inForm?: boolean;
  /** The share of the page's width and height that the picture takes. */
  share?: number;
  /** Content that is drawn afterwards. It can use the font /F1, and /Faint for half opacity. */
  over?: string;
  /** More entries of the page. */
  page?: string;
}

/** A page that shows the pixels as a grey picture, two to a point. */
export function pdfOfScan(pixels: Pixels, { strips = 1, inForm, share = 1, over = '', page = '' }: Scanning = {}) {
  const [width, height, rows] = [pixels.width / 2, pixels.height / 2, pixels.height / strips];
  const stream = (entries: string, bytes: Buffer | string) => {
    const packed = deflateSync(bytes).toString('latin1');
    return `<<${entries}/Filter/FlateDecode/Length ${packed.length}>>\nstream\n${packed}\nendstream`;
  };
  const pieces = Array.from({ length: strips }, (_, index) => ({
    name: `/I${index} ${6 + index} 0 R`,
    drawing: `q ${width} 0 0 ${rows / 2} 0 ${height - ((index + 1) * rows) / 2} cm /I${index} Do Q `,
    object: stream(
      `/Subtype/Image/Width ${pixels.width}/Height ${rows}/ColorSpace/DeviceGray/BitsPerComponent 8`,
      reds(pixels).subarray(index * rows * pixels.width, (index + 1) * rows * pixels.width),
    ),
  }));
  const [names, drawing] = [pieces.map(({ name }) => name).join(''), pieces.map((piece) => piece.drawing).join('')];
  const box = `[0 0 ${width} ${height}]`;
  const resources =
    `/XObject<<${names}/Form 5 0 R>>/ExtGState<</Faint<</ca 0.5>>>>` +
    '/Font<</F1<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>';
  const objects = [
    '<</Type/Catalog/Pages 2 0 R>>',
    '<</Type/Pages/Kids[3 0 R]/Count 1>>',
    `<</Type/Page/Parent 2 0 R/MediaBox${box}/Contents 4 0 R/Resources<<${resources}>>${page}>>`,
    stream('', `q ${share} 0 0 ${share} 0 0 cm ${inForm ? '10 0 0 10 0 0 cm /Form Do' : drawing} Q ${over}`),
    stream(`/Subtype/Form/BBox${box}/Resources<</XObject<<${names}>>>>`, `0.1 0 0 0.1 0 0 cm ${drawing}`),
    ...pieces.map(({ object }) => object),
  ];
  let file = '%PDF-1.4\n';
  let table = `xref\n0 ${objects.length + 1}\n0000000000 65535 f \n`;
  for (const [index, object] of objects.entries()) {
    table += `${String(file.length).padStart(10, '0')} 00000 n \n`;
    file += `${index + 1} 0 obj\n${object}\nendobj\n`;
  }
  const end = `trailer\n<</Size ${objects.length + 1}/Root 1 0 R>>\nstartxref\n${file.length}\n%%EOF\n`;
  return Buffer.from(file + table + end, 'latin1');
}
