import { createHash } from 'node:crypto';
import type { Sample } from '../reader.js';
import { drawn, pdf } from '../samples.js';

export const at = (x: number, y: number, text: string, size = 12) => `BT /F1 ${size} Tf ${x} ${y} Td (${text}) Tj ET\n`;

export const stream = (data: string, entries = '') =>
  `<<${entries}/Length ${data.length}>>\nstream\n${data}\nendstream`;

/** A file specification whose content is the object `number`. */
export const fileAt = (number: number, name: string, entries = '') =>
  `<</Type/Filespec/F(${name})/EF<</F ${number} 0 R>>${entries}>>`;

const md5 = (...parts: Buffer[]) => createHash('md5').update(Buffer.concat(parts)).digest();

/** Node's OpenSSL no longer has this cipher. */
function rc4(key: Buffer, data: Buffer): Buffer {
  const state = Array.from({ length: 256 }, (_, index) => index);
  let other = 0;
  const mix = (index: number, extra: number) => {
    other = (other + state[index] + extra) % 256;
    [state[index], state[other]] = [state[other], state[index]];
    return state[(state[index] + state[other]) % 256];
  };
  for (let index = 0; index < 256; index++) mix(index, key[index % key.length]);
  other = 0;
  return Buffer.from(data.map((byte, index) => byte ^ mix((index + 1) % 256, 0)));
}

/** Encrypted by revision 2 of the standard handler, with copying forbidden. With an empty password it opens unasked. */
export function encryptedPdf(text: string, password: string): Buffer {
  const padding = Buffer.from('28bf4e5e4e758a4164004e56fffa01082e2e00b6d0683e802f0ca9fe6453697a', 'hex');
  const padded = Buffer.concat([Buffer.from(password), padding], 32);
  const [owner, id, rights] = [Buffer.alloc(32, 1), Buffer.alloc(16, 2), Buffer.from('c0ffffff', 'hex')];
  const key = md5(padded, owner, rights, id).subarray(0, 5);
  const contentKey = md5(key, Buffer.of(5, 0, 0, 0, 0)).subarray(0, 10);
  const hex = (bytes: Buffer) => `<${bytes.toString('hex')}>`;
  return pdf([rc4(contentKey, Buffer.from(drawn(text)))], {
    filter: '[]',
    trailer: `/ID[${hex(id)}${hex(id)}]/Encrypt<</Filter/Standard/V 1/R 2/P -64/O${hex(owner)}/U${hex(rc4(key, padding))}>>`,
  });
}

export const SAMPLES: Sample[] = [
  {
    name: 'notice.pdf',
    type: 'pdf',
    words: 'Dues rise to 417 crowns',
    make: () =>
      pdf([drawn('Dues rise to 417 crowns')], {
        catalog: `/Names<</EmbeddedFiles<</Names[(a)${fileAt(6, 'minutes.txt')}]>>>>`,
        page: '/Annots[<</Subtype/Widget/FT/Tx/T(Boat)/V(Wren)/Rect[0 0 9 9]>>]',
        trailer: '/Info<</Author(Harbour clerk)/CreationDate(D:20240305101500Z)>>',
        more: [stream('The vote was close.')],
      }),
  },
];
