import { basename } from 'node:path';
import { pipeline, Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { createGunzip } from 'node:zlib';
import * as z from 'zod';
import { codeOf, messageOf } from '../../common/errors.js';
import { hashFile } from '../../support/files/file-hash.js';
import { MIB } from '../../support/files/text-file.js';
import { StatedDigest } from './digest.js';
import { counted, type Findings } from './findings.js';
import { checkWarc, type WarcTally } from './warc.js';
import { contentOf, listZip, type ZipEntry } from './zip.js';

const [PACKAGE, DIGEST] = ['datapackage.json', 'datapackage-digest.json'];
const LARGEST_PACKAGE_BYTES = 64 * MIB;
const JS_WACZ_PIECE_BYTES = 64 * 1024;

const resourceSchema = z.union([
  z.object({ path: z.string(), hash: z.string(), bytes: z.number().optional() }),
  // WACZ 1.0 lists a file in this form.
  z
    .object({ path: z.string(), hashing: z.string(), stats: z.object({ hash: z.string(), bytes: z.number() }) })
    .transform(({ path, hashing, stats }) => ({ path, hash: `${hashing}:${stats.hash}`, bytes: stats.bytes })),
]);
const packageSchema = z.object({ resources: z.array(resourceSchema).min(1), software: z.string().catch('') });
const digestSchema = z.object({ hash: z.string(), signedData: z.unknown().optional() });

/** Checks a web archive from its digest down to each WARC record, whichever program wrote it. */
export async function verifyWacz(path: string): Promise<Findings> {
  const { bytes: size, sha256 } = await hashFile(path);
  const [faults, notes]: [string[], string[]] = [[], []];
  const entries = new Map<string, ZipEntry>();
  for (const entry of await listZip(path, size)) {
    if (entries.has(entry.name)) faults.push(`${entry.name} is in the archive twice.`);
    if (!entry.name.endsWith('/') || entry.size > 0) entries.set(entry.name, entry);
  }

  const dataPackage = await readJson(path, entries.get(PACKAGE), packageSchema);
  if (!dataPackage) throw new Error(`it has no ${PACKAGE}`);
  const digest = await readJson(path, entries.get(DIGEST), digestSchema);
  const stated = digest && StatedDigest.of(digest.json.hash);
  stated?.update(dataPackage.bytes);
  if (!digest) notes.push(`It has no ${DIGEST}, so nothing in it vouches for its list of hashes.`);
  else if (!stated?.holds()) faults.push(`${PACKAGE} is changed: it does not have the hash in ${DIGEST}.`);
  if (digest?.json.signedData) notes.push('It has a signature, which was not checked.');

  const { resources, software } = dataPackage.json;
  const tally: WarcTally = { records: 0, unchecked: 0, faults: [] };
  for (const resource of resources) {
    const entry = entries.get(resource.path);
    let fault = entry ? await faultOf(contentOf(path, entry), entry, resource) : 'is missing';
    if (entry && fault && software.includes('js-wacz')) {
      fault = await faultOf(asJsWaczHashes(contentOf(path, entry)), entry, resource);
      if (!fault) notes.push(`${entry.name} has its hash only as js-wacz takes it, with each 64 KiB counted twice.`);
    }
    if (fault) faults.push(`${resource.path} ${fault}.`);
    if (!entry || !/\.warc(\.gz)?$/i.test(entry.name)) continue;
    // A fault of the file as a whole is said once.
    await checkWarc(await unpacked(path, entry), tally).catch((error: unknown) => {
      if (!fault) tally.faults.push(causeOf(error));
    });
    for (const each of tally.faults.splice(0)) faults.push(`In ${entry.name}, ${each}.`);
  }
  const listed = new Set([PACKAGE, DIGEST, ...resources.map((resource) => resource.path)]);
  for (const name of entries.keys()) if (!listed.has(name)) faults.push(`${name} was added: ${PACKAGE} lacks it.`);
  if (tally.unchecked > 0)
    notes.push(`Covered only by their file's hash, with no digest to check: ${counted(tally.unchecked, 'record')}.`);

  const summary = `a web archive of ${counted(resources.length, 'file')} and ${counted(tally.records, 'WARC record')}`;
  return { summary, faults, notes, fingerprints: [{ name: basename(path), hash: sha256 }] };
}

async function faultOf(
  pieces: AsyncIterable<Buffer>,
  entry: ZipEntry,
  { hash, bytes = entry.size }: z.output<typeof resourceSchema>,
): Promise<string | undefined> {
  const digest = StatedDigest.of(hash);
  if (!digest) return 'has a hash of an unknown kind';
  try {
    for await (const piece of pieces) digest.update(piece);
  } catch (error) {
    return `is changed: ${causeOf(error)}`;
  }
  return bytes === entry.size && digest.holds() ? undefined : `is changed: it does not have the hash in ${PACKAGE}`;
}

/** js-wacz 0.1 feeds each piece of a file to its hash twice. Such a hash still covers every byte. */
async function* asJsWaczHashes(pieces: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let held = Buffer.alloc(0);
  for await (const piece of pieces) {
    held = Buffer.concat([held, piece]);
    for (; held.length >= JS_WACZ_PIECE_BYTES; held = held.subarray(JS_WACZ_PIECE_BYTES))
      yield* Array<Buffer>(2).fill(held.subarray(0, JS_WACZ_PIECE_BYTES));
  }
  yield* [held, held];
}

/** Decompresses a WARC file if its first bytes say gzip, since some programs compress one and keep its name. */
async function unpacked(path: string, entry: ZipEntry): Promise<AsyncIterable<Buffer>> {
  const start = contentOf(path, entry);
  const first = await start.next().catch(() => undefined);
  await start.return(undefined);
  const pieces = contentOf(path, entry);
  const packed = first?.done === false && first.value[0] === 0x1f;
  return packed ? pipeline(Readable.from(pieces), createGunzip(), () => undefined) : pieces;
}

async function readJson<T>(
  path: string,
  entry: ZipEntry | undefined,
  schema: z.ZodType<T>,
): Promise<{ bytes: Buffer; json: T } | undefined> {
  if (!entry) return undefined;
  if (entry.size > LARGEST_PACKAGE_BYTES)
    throw new Error(`its ${entry.name} is larger than ${LARGEST_PACKAGE_BYTES / MIB} MiB`);
  try {
    const bytes = await buffer(contentOf(path, entry));
    return { bytes, json: schema.parse(JSON.parse(new TextDecoder().decode(bytes))) };
  } catch (error) {
    throw new Error(`its ${entry.name} is damaged, or lacks the hashes`, { cause: error });
  }
}

function causeOf(error: unknown): string {
  return codeOf(error)?.startsWith('Z_') ? 'the packed data is damaged' : messageOf(error);
}
