import { expect, it } from 'vitest';
import { KINDS } from '../../src/identifiers/identifier.js';
import { Scanner } from '../../src/identifiers/scanner.js';
import { passagesOfMarkdown, passagesOfPageText } from '../../src/identifiers/stored-passages.js';
import { Tally } from '../../src/identifiers/tally.js';
import { NEAR_MISSES, textOf } from './near-misses.js';

/** The CPU time to scan this much text, which is shared evenly among the near misses. */
async function costOf(chars: number) {
  const pieces = Object.values(NEAR_MISSES);
  const text = pieces.map((piece) => textOf(piece, chars / pieces.length)).join('\n');
  const [scanner, tally, origin] = [new Scanner({ kinds: KINDS, mask: (each) => each }), new Tally(KINDS), {}];
  const before = process.cpuUsage();
  passagesOfPageText(text);
  for (const passage of passagesOfMarkdown(text)) await scanner.scan(passage, (each) => tally.add(each, origin));
  const entries = tally.entries();
  expect(entries.filter(({ status }) => status === 'invalid').length).toBeGreaterThan(chars / 1000);
  return process.cpuUsage(before).user;
}

// Quadratic time would give a ratio of 100.
it('scans 10 MB of near misses in about ten times the time of 1 MB', { timeout: 180_000 }, async () => {
  const small = await costOf(1e6);
  expect((await costOf(1e7)) / small).toBeLessThan(30);
});
