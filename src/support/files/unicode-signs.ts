const MARKS = Object.entries({ efbbbf: 'utf-8', fffe: 'utf-16le', feff: 'utf-16be' });
const SAMPLE_BYTES = 64 * 1024;

/** The decoding library can tell this too, but settings are read at every start, which loading it would slow. */
export function encodingByMark(bytes: Uint8Array): string | undefined {
  const start = Buffer.from(bytes.subarray(0, 3)).toString('hex');
  return MARKS.find(([mark]) => start.startsWith(mark))?.[1];
}

/** The Unicode encoding that a byte order mark or the pattern of zeros shows. */
export function unicodeBySigns(bytes: Buffer): string | undefined {
  return encodingByMark(bytes) ?? (bytes.includes(0) ? utf16ByZeros(bytes.subarray(0, SAMPLE_BYTES)) : undefined);
}

/** Even in other scripts, the digits, spaces and line ends of UTF-16 put zeros on one side only. */
function utf16ByZeros(sample: Buffer): string | undefined {
  const count = (side: number): number => sample.filter((byte, at) => byte === 0 && at % 2 === side).length;
  const [even, odd] = [count(0), count(1)];
  if (sample.length % 2 === 1 || Math.max(even, odd) < Math.max(4, sample.length / 20, 10 * Math.min(even, odd)))
    return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}
