import { readFileSync } from 'node:fs';
import { crc32, deflateRawSync, gzipSync } from 'node:zlib';
import { Header } from 'tar/header';
import type { Sample } from '../reader.js';

export const MINUTES = 'Dues rise to 417 crowns\n';
/** 2021-03-04T05:06:08. */
const DOS_TIME = 0x526428c4;

type Bytes = string | Buffer;
export type File = [name: Bytes, content: Bytes];

/** Each holds MINUTES, and was made by the format's own program. The password of locked.7z is "harbour". */
export const fixture = (name: string) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));

function numbers(...pairs: [bytes: number, value: number][]) {
  return Buffer.concat(
    pairs.map(([bytes, value]) => {
      const buffer = Buffer.alloc(bytes);
      buffer.writeUIntLE(value, 0, Math.min(bytes, 6));
      return buffer;
    }),
  );
}

/** A name that is given as bytes declares no charset. */
export function zip(files: File[], { stored = false, comment = '' } = {}): Buffer {
  const [local, central]: Buffer[][] = [[], []];
  let offset = 0;
  for (const [path, content] of files) {
    const [name, data] = [Buffer.from(path), Buffer.from(content)];
    const packed = stored ? data : deflateRawSync(data);
    const shared = Buffer.concat([
      numbers([2, 20], [2, typeof path === 'string' ? 0x800 : 0], [2, stored ? 0 : 8], [4, DOS_TIME]),
      numbers([4, crc32(data)], [4, packed.length], [4, data.length], [2, name.length], [2, 0]),
    ]);
    local.push(numbers([4, 0x04034b50]), shared, name, packed);
    central.push(numbers([4, 0x02014b50], [2, 20]), shared, numbers([10, 0], [4, offset]), name);
    offset += 30 + name.length + packed.length;
  }
  const [directory, count] = [Buffer.concat(central), files.length];
  const zip64 = [
    numbers([4, 0x06064b50], [8, 44], [2, 45], [2, 45], [8, 0], [8, count], [8, count], [8, directory.length]),
    numbers([8, offset], [4, 0x07064b50], [4, 0], [8, offset + directory.length], [4, 1]),
  ];
  const few = Math.min(count, 0xffff);
  return Buffer.concat([
    ...local,
    directory,
    ...(few === 0xffff ? zip64 : []),
    numbers([4, 0x06054b50], [4, 0], [2, few], [2, few], [4, directory.length], [4, offset], [2, comment.length]),
    Buffer.from(comment),
  ]);
}

/** Member number N, from 0, is `letters/N.txt`, and holds `Letter N`. */
export function zipOfMembers(count: number): Buffer {
  return zip(
    Array.from({ length: count }, (_, index): File => [`letters/${index}.txt`, `Letter ${index}\n`]),
    { stored: true },
  );
}

export function tarHeader(name: Bytes, more: ConstructorParameters<typeof Header>[0] & object = {}): Buffer {
  const block = Buffer.alloc(512);
  new Header({ path: 'x', type: 'File', size: 0, mtime: new Date('2021-03-04T05:06:08Z'), ...more }).encode(block);
  Buffer.from(name).copy(block);
  const sum = block.fill(' ', 148, 156).reduce((total, byte) => total + byte, 0);
  block.write(`${sum.toString(8).padStart(6, '0')}\0`, 148);
  return block;
}

export const TAR_END = Buffer.alloc(1024);

/** An entry is a file, or a header with no content. */
export function tar(entries: (File | Buffer)[]): Buffer {
  const blocks = entries.flatMap((entry) => {
    if (Buffer.isBuffer(entry)) return entry;
    const data = Buffer.from(entry[1]);
    return [tarHeader(entry[0], { size: data.length }), data, Buffer.alloc(-data.length & 511)];
  });
  return Buffer.concat([...blocks, TAR_END]);
}

/** A RAR 4 archive of stored files. */
export function rar(files: File[]): Buffer {
  const block = (type: number, flags: number, ...parts: Buffer[]) => {
    const body = Buffer.concat(parts);
    const header = Buffer.concat([numbers([1, type], [2, flags], [2, 7 + body.length]), body]);
    return Buffer.concat([numbers([2, crc32(header) & 0xffff]), header]);
  };
  const members = files.flatMap(([path, content]) => {
    const [name, data] = [Buffer.from(path), Buffer.from(content)];
    const sizes = numbers([4, data.length], [4, data.length], [1, 3], [4, crc32(data)], [4, DOS_TIME]);
    return [block(0x74, 0x8000, sizes, numbers([1, 20], [1, 0x30], [2, name.length], [4, 0o100644]), name), data];
  });
  const signature = Buffer.from('Rar!\x1a\x07\0', 'latin1');
  return Buffer.concat([signature, block(0x73, 0, Buffer.alloc(6)), ...members, block(0x7b, 0x4000)]);
}

const FILES: File[] = [['minutes.txt', MINUTES]];

/** A compressed file has the type of its content. */
export const SAMPLES: Sample[] = [
  { name: 'minutes.zip', type: 'zip', make: () => zip(FILES), words: 'minutes.txt' },
  { name: 'minutes.7z', type: '7z', make: () => fixture('minutes.7z'), words: 'minutes.txt' },
  { name: 'minutes.rar', type: 'rar', make: () => rar(FILES), words: 'minutes.txt' },
  { name: 'minutes.tar', type: 'tar', make: () => tar(FILES), words: 'minutes.txt' },
  { name: 'minutes.tar.gz', type: 'tar', make: () => gzipSync(tar(FILES)), words: 'minutes.txt' },
  { name: 'minutes.txt.gz', type: 'text', make: () => gzipSync(MINUTES), words: '417 crowns' },
  ...['bz2', 'xz', 'zst'].map((ending) => {
    const name = `minutes.txt.${ending}`;
    return { name, type: 'text', make: () => fixture(name), words: '417 crowns' };
  }),
];
