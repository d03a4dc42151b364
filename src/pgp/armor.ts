import { armor, enums } from 'openpgp';

const BASE64 = /^[A-Za-z0-9+/=]+$/;
/** In base64, these letters begin a public key packet or a signature packet, in the old and the new packet format. */
const FIRST_LINE = /^[mxiw].{15}/;

/** Whether the bytes are OpenPGP packets rather than their ASCII armor. */
export function isBinary(bytes: Uint8Array): boolean {
  const [first = 0] = bytes;
  // Only a byte order mark starts text with so high a byte, and no key or signature has a packet type that high.
  return first >= 0x80 && first < 0xef;
}

/**
 * The packets in one armored key or signature. The library's own reader needs the lines as they were written, but pages
 * indent them, join them and drop the blank line after the headers. Throws if the block is damaged.
 */
export function packetsIn(block: string): Uint8Array {
  const [, inside] = /-----BEGIN\sPGP\s[A-Z\s]{1,30}-----([^]*?)-----END\sPGP\s/.exec(block) ?? [];
  if (inside === undefined) throw new Error('its BEGIN or END line is missing');
  const words = inside
    .replace(/\p{Cf}/gu, '')
    .split(/\s+/)
    .filter(Boolean);
  const tail = words.slice(words.findLastIndex((word) => !BASE64.test(word)) + 1);
  const start = tail.findIndex((word) => FIRST_LINE.test(word));
  if (start < 0) throw new Error('its base64 is damaged');
  const encoded = tail.slice(start).join('');
  const [checksum = ''] = /=[A-Za-z0-9+/]{4}$/.exec(encoded.slice(-5)) ?? [];
  const packets = Buffer.from(encoded.slice(0, encoded.length - checksum.length), 'base64');
  if (checksum && !armor(enums.armor.signature, packets, 0, 0, undefined, true).includes(`\n${checksum}\n`)) {
    throw new Error('its checksum does not match');
  }
  return packets;
}
