import { ETHEREUM, MONERO, ONION, P2PKH, SEGWIT } from './samples.js';

const BEGIN = '-----BEGIN PGP PUBLIC KEY BLOCK-----\n';
/** The address with nine letters changed, in another way for each number. */
const changed = (address: string) => (n: number) =>
  `${address.slice(0, 8)}${n
    .toString(5)
    .padStart(9, '0')
    .replace(/\d/g, (digit) => 'acdef'[Number(digit)])}${address.slice(17)}\n`;

/** Each gives the nth piece of a text that is nearly, but never quite, a list of identifiers. */
export const NEAR_MISSES: Record<string, (n: number) => string> = {
  ...Object.fromEntries(
    [
      ...[
        'a@',
        'a.',
        'a@a.',
        'a@a.a ',
        '[at]',
        'a [at] a [dot] ',
        ' at a dot',
        '1',
        '1Aa',
        'ab12',
        'ab12 ',
        '0x',
        'bc1',
        ' ',
        '\n',
      ],
      ...[
        '.onion',
        'a .onion',
        'PGP key ',
        '\\',
        '[',
        '[a](',
        '[Hidden: ',
        '[Hidden: [a]',
        '**a',
        '⟦a: ',
        '%40',
        '\u200b',
        BEGIN,
      ],
    ].map((piece) => [JSON.stringify(piece), () => piece]),
  ),
  onions: changed(ONION),
  base58: changed(P2PKH),
  bech32: changed(SEGWIT),
  monero: changed(MONERO),
  ethereum: changed(ETHEREUM),
  hosts: (n) => `a@${n.toString(36)}.zz `,
  hashes: (n) => `${n.toString(16).padStart(40, 'e')}\n`,
  blocks: (n) => `${BEGIN}${String(n).padStart(64, 'm')}\n${n % 2 ? BEGIN.replace('BEGIN', 'END') : ''}`,
};

export function textOf(piece: (n: number) => string, chars: number): string {
  const pieces: string[] = [];
  for (let length = 0; length < chars; length += pieces.at(-1).length) pieces.push(piece(pieces.length));
  return pieces.join('');
}
