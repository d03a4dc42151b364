import { armor, enums } from 'openpgp';

/** Blog software turns runs of hyphens into dashes. */
const DASHES = String.raw`[-\u2010-\u2015\u2212]{2,5}`;
const BASE64 = /^[A-Za-z0-9+/=]+$/;
const CHECKSUM = /^=[A-Za-z0-9+/]{4}$/;
/** In base64, these letters begin a public key packet or a signature packet, in the old and the new packet format. */
const FIRST_LINE = /^[mxiw](?=.{0,14}[A-Z\d]).{15}/;
const KINDS = ['SIGNED MESSAGE', 'SIGNATURE', 'PUBLIC KEY BLOCK', 'PRIVATE KEY BLOCK'] as const;
const ARMOR_LINE = new RegExp(
  `${DASHES}${loosely(' ', '?')}(${loosely('BEGIN')}|${loosely('END')})${loosely(' PGP ')}(${KINDS.map((kind) => loosely(kind)).join('|')})${loosely(' ', '?')}${DASHES}`,
  'gu',
);

/** A BEGIN or END line, and its place in a text. */
export interface ArmorLine {
  begins: boolean;
  kind: (typeof KINDS)[number];
  start: number;
  end: number;
}

/** Invisible characters must not keep a block that a person sees from being checked. */
function loosely(words: string, spaceCount = '{1,40}'): string {
  return Array.from(words, (letter) => String.raw`${letter === ' ' ? `\\s${spaceCount}` : letter}\p{Cf}{0,9}`).join('');
}

export function armorLinesIn(text: string): ArmorLine[] {
  return Array.from(text.matchAll(ARMOR_LINE), ({ 0: line, 1: edge = '', 2: kind = '', index }) => ({
    begins: edge.startsWith('B'),
    kind: kind.replace(/\p{Cf}/gu, '').replace(/\s+/g, ' ') as ArmorLine['kind'],
    start: index,
    end: index + line.length,
  }));
}

/** Each block of this kind, with its BEGIN and END lines. One that is cut off reaches to the next armor line. */
export function blocksIn(text: string, kind: ArmorLine['kind']): string[] {
  return armorLinesIn(text).flatMap((line, index, lines) => {
    const next = lines[index + 1];
    return line.begins && line.kind === kind ? text.slice(line.start, next?.begins ? next.start : next?.end) : [];
  });
}

/** Whether the bytes are OpenPGP packets rather than their ASCII armor. */
export function isBinary(bytes: Uint8Array): boolean {
  const [first = 0] = bytes;
  // Only a byte order mark starts text with so high a byte, and no key or signature has a packet type that high.
  return first >= 0x80 && first < 0xef;
}

/**
 * The packets in one armored key or signature, and the other words between its BEGIN and END lines, which nobody has
 * signed. The library's own reader needs the lines as they were written, but pages indent them, join them and drop the
 * blank line after the headers. Throws if the block is damaged.
 */
export function unarmored(block: string): { packets: Uint8Array; remarks: string } {
  const [first, last] = armorLinesIn(block);
  if (!first?.begins || !last || last.begins) throw new Error('its BEGIN or END line is missing');
  const inside = block.slice(first.end, last.start).replace(/\p{Cf}/gu, '');
  // A quoted mail has `>` before each line, and a block inside a signed message has `-` before its END line.
  const words = inside.split(/\s+/).filter((word) => !/^(>*|-)$/.test(word));
  const after = words.splice(words.findLastIndex((word) => CHECKSUM.test(word)) + 1 || words.length);
  const lastHeaderWord = words.findLastIndex((word) => !BASE64.test(word));
  const start = words.findIndex((word, index) => index > lastHeaderWord && FIRST_LINE.test(word));
  const encoded = start < 0 ? '' : words.splice(start).join('');
  const [, base64, checksum] = /^([A-Za-z0-9+/]+={0,2}?)(=[A-Za-z0-9+/]{4})?$/.exec(encoded) ?? [];
  if (!base64) throw new Error('its base64 is damaged');
  const packets = Buffer.from(base64, 'base64');
  if (checksum && !armor(enums.armor.signature, packets, 0, 0, undefined, true).includes(`\n${checksum}\n`)) {
    throw new Error('its checksum does not match');
  }
  return { packets, remarks: [...words, ...after].join(' ') };
}
