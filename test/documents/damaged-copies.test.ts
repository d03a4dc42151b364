import fc from 'fast-check';
import { unzipSync, zipSync } from 'fflate';
import { expect, it } from 'vitest';
import { ALL_SAMPLES } from './all-samples.js';
import { useReader } from './reader.js';

const reader = useReader();
/** `DAMAGED_COPIES=200` makes a longer search. */
const numRuns = Number(process.env.DAMAGED_COPIES ?? 3);
const share = fc.integer({ min: 0, max: 999 }).map((thousandths) => thousandths / 1000);
const damage = fc.record({
  kind: fc.constantFrom('cut', 'mutate'),
  changes: fc.array(fc.tuple(share, fc.nat(255)), { minLength: 1, maxLength: 8 }),
  part: fc.option(share, { freq: 2 }),
});

function damaged(bytes: Uint8Array, { kind, changes, part }): Uint8Array {
  // A checksum would keep most damage to a ZIP file from the parser of its parts.
  if (part !== null && Buffer.from(bytes).toString('latin1', 0, 2) === 'PK') {
    const parts = unzipSync(bytes);
    const name = Object.keys(parts)[Math.floor(part * Object.keys(parts).length)];
    return zipSync({ ...parts, [name]: damaged(parts[name], { kind, changes, part: null }) });
  }
  if (kind === 'cut') return bytes.subarray(0, Math.floor(changes[0][0] * bytes.length));
  const copy = Uint8Array.from(bytes);
  for (const [place, byte] of changes) copy[Math.floor(place * copy.length)] = byte;
  return copy;
}

it.for(ALL_SAMPLES)(
  'gives text or a clear error for damaged copies of $name',
  { timeout: 40_000 * numRuns },
  async (sample) => {
    const bytes = await sample.make();
    const holds = fc.asyncProperty(damage, async (each) => {
      const filename = reader.save(damaged(bytes, each), sample.name);
      const reply = await reader.server.send('browser_read_document', { filename });
      if (reply.$raw.isError) expect(`${reply.code}: ${reply.error}`).toMatch(/^document_\w+: The .+\.$/);
      else expect(reply.$text || reply.note, 'an empty reply says why').toBeTruthy();
    });
    await fc.assert(holds, { seed: ALL_SAMPLES.indexOf(sample) + 1, numRuns, unbiased: true, endOnFailure: true });
  },
);
