import CFB from 'cfb';
import type { Sample } from '../reader.js';

export const HEAD = 'From: clerk@mill.test\nTo: carter@mill.test\nSubject: Collection\n';

export function multipart(kind: string, ...parts: string[]) {
  const boundary = `${kind.split(';')[0]}-${parts.join('').length}`;
  const content = parts.map((part) => `--${boundary}\n${part}\n`).join('');
  return `Content-Type: multipart/${kind}; boundary=${boundary}\n\n${content}--${boundary}--\n`;
}

export const part = (type: string, content: string) => `Content-Type: ${type}\n\n${content}`;

export const attached = (name: string, content: string | Buffer, type = 'application/octet-stream') =>
  `Content-Type: ${type}\nContent-Disposition: attachment; filename="${name}"\nContent-Transfer-Encoding: base64\n\n${Buffer.from(content).toString('base64')}`;

export const mbox = (...messages: string[]) =>
  messages.map((message) => `From clerk@mill.test Thu Mar  4 09:30:00 2021\n${message}\n`).join('');

/** Properties by their tags, and folders by their names. */
export interface Storage {
  [tag: string]: string | Buffer | number | Date | Storage;
}

export function msg(root: Storage): Buffer {
  const file = CFB.utils.cfb_new();
  const add = (path: string, storage: Storage, headerBytes: number) => {
    const fixed = [Buffer.alloc(headerBytes)];
    for (const [tag, value] of Object.entries(storage)) {
      if (typeof value === 'string' || value instanceof Buffer) {
        const bytes = typeof value === 'string' ? Buffer.from(value, 'utf16le') : value;
        CFB.utils.cfb_add(file, `${path}__substg1.0_${tag}`, bytes);
      } else if (typeof value === 'number' || value instanceof Date) {
        const entry = Buffer.alloc(16);
        entry.writeUInt32LE(parseInt(tag, 16));
        entry.writeBigUInt64LE(
          value instanceof Date ? BigInt(+value + 11_644_473_600_000) * 10_000n : BigInt(value),
          8,
        );
        fixed.push(entry);
      } else add(`${path}${tag}/`, value as Storage, tag.endsWith('000D') ? 24 : 8);
    }
    CFB.utils.cfb_add(file, `${path}__properties_version1.0`, Buffer.concat(fixed));
  };
  add('/', root, 32);
  return Buffer.from(CFB.write(file, { type: 'buffer' }) as Buffer);
}

const WORDS = 'The flour is ready on Thursday.';
export const LETTER =
  HEAD + multipart('mixed', part('text/plain', WORDS), attached('dues.txt', 'Dues are 417 crowns.'));

export const OUTLOOK_MESSAGE: Storage = {
  '0037001F': 'Collection',
  '0C1A001F': 'Clerk',
  '0C1F001F': 'clerk@mill.test',
  '00390040': new Date('2021-03-04T09:30:00Z'),
  '1000001F': WORDS,
  '__recip_version1.0_#00000000': { '3001001F': 'Carter', '39FE001F': 'carter@mill.test', '0C150003': 1 },
  '__recip_version1.0_#00000001': { '3001001F': 'Miller', '3003001F': 'miller@mill.test', '0C150003': 3 },
  '__attach_version1.0_#00000000': { '3707001F': 'dues.txt', '37010102': Buffer.from('Dues are 417 crowns.') },
};

export const SAMPLES: Sample[] = [
  { name: 'letter.eml', type: 'eml', make: () => Buffer.from(LETTER), words: WORDS },
  { name: 'box.mbox', type: 'mbox', make: () => Buffer.from(mbox(`${HEAD}\nGood morning.\n`, LETTER)), words: WORDS },
  { name: 'letter.msg', type: 'msg', make: () => msg(OUTLOOK_MESSAGE), words: WORDS },
];
