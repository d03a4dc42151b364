// WACZ 1.1.1: a ZIP file of WARC files, their index, a list of pages, and a manifest with the hash of each.
import { createHash } from 'node:crypto';
import { posix } from 'node:path';
import { unzipSync } from 'fflate';
import * as z from 'zod';
import { ToolError } from '../common/errors.js';
import { PageList, PAGES } from './page-list.js';
import type { Warc } from './warc.js';
import { deflated, MOST_MEMBERS, sizeOf, stored, ZipBody, type ZipEnding } from './zip.js';

/** An archive that an earlier server wrote is checked in memory before it gets a page. */
export const LARGEST_ARCHIVE = 256 * 1024 * 1024;

const FORMAT = 'torbrowser-mcp-archive';
/** Version 1 had one index for all pages. It stays as it is when such an archive gets more. */
const VERSION = 2;
const [MANIFEST, DIGEST] = ['datapackage.json', 'datapackage-digest.json'];

const Manifest = z.looseObject({
  torbrowser_mcp: z.object({ format: z.literal(FORMAT), version: z.int() }),
  resources: z.array(z.object({ path: z.string(), hash: z.string() })),
});

type NamedFile = [path: string, bytes: Uint8Array];

export interface ArchivedPage {
  /** What a replay opens. */
  entry: { url: string; ts: string; title: string; text: string };
  warc: Warc;
  /** The page's evidence files, by the ends of their names, such as `text.txt`. */
  evidence: Record<string, Uint8Array>;
}

export function sha256(bytes: Uint8Array): string {
  return createHash('sha256').update(bytes).digest('hex');
}

export function archiveFull(): ToolError {
  return new ToolError(
    'archive_full',
    `Nothing was saved: an archive holds ${LARGEST_ARCHIVE >> 20} MiB. Use a new filename.`,
  );
}

/**
 * Each page's files are written once, in the ZIP file's body. The lists of all pages are in its ending, which is
 * replaced.
 */
export class Wacz {
  #manifest: object = {};
  #pages = new PageList();
  readonly #resources: object[] = [];
  readonly #body = new ZipBody();
  #ending = this.#body.ending([]);

  /**
   * Takes only an archive of ours that is whole, since writing it again would give damage a fresh hash. `body` is what
   * comes before the ending as this version lays it out.
   */
  static read(bytes: Uint8Array): { archive: Wacz; body: Uint8Array[] } {
    const { [MANIFEST]: manifestBytes, [DIGEST]: digestBytes, ...files } = unzip(bytes);
    const manifest = Manifest.safeParse(parseJson(manifestBytes)).data;
    if (!manifestBytes || !manifest) throw refusal('not_our_archive', 'is not an archive that this server wrote');
    if (manifest.torbrowser_mcp.version > VERSION)
      throw refusal('not_our_archive', 'is from a newer version of this server');
    const listed = new Map(manifest.resources.map(({ path, hash }) => [path, hash]));
    const changed = [...new Set([...listed.keys(), ...Object.keys(files), PAGES])].filter((path) => {
      const file = files[path];
      return !file || hashOf(file) !== listed.get(path);
    });
    if ((parseJson(digestBytes) as { hash?: string } | undefined)?.hash !== hashOf(manifestBytes))
      changed.push(MANIFEST);
    if (changed.length > 0)
      throw refusal('archive_changed', `no longer matches its own hashes (${changed.slice(0, 3).join(', ')})`);
    const { [PAGES]: pages, ...pagesFiles } = files;
    const archive = new Wacz();
    archive.#manifest = parseJson(manifestBytes) as object;
    archive.#pages = new PageList(new TextDecoder().decode(pages));
    const body = archive.#addFiles(Object.entries(pagesFiles));
    archive.#endWith(manifestBytes);
    return { archive, body };
  }

  get pageCount(): number {
    return this.#pages.count;
  }

  /** What the names of the next page's files start with. */
  get nextId(): string {
    return String(this.pageCount + 1).padStart(4, '0');
  }

  /** The name that the next page's WARC file must have. */
  get nextWarcName(): string {
    return `${this.nextId}.warc.gz`;
  }

  get ending(): ZipEnding {
    return this.#ending;
  }

  get size(): number {
    return this.#ending.start + this.#ending.size;
  }

  get sha256(): string {
    return this.#body.sha256With(this.#ending);
  }

  /** Gives the bytes that take the place of the ending. A page that does not fit changes nothing. */
  add({ entry, warc, evidence }: ArchivedPage, software: string): Uint8Array[] {
    const id = this.nextId;
    const index = warc.index.toSorted().map((line) => `${line}\n`);
    const files: NamedFile[] = [
      [`archive/${this.nextWarcName}`, warc.bytes],
      [`indexes/${id}.cdx`, Buffer.from(index.join(''))],
      ...Object.entries(evidence).map(([ending, bytes]): NamedFile => [`evidence/${id}-${ending}`, bytes]),
    ];
    const members = this.#resources.length + files.length + [PAGES, MANIFEST, DIGEST].length;
    if (members >= MOST_MEMBERS || this.size + sizeOf(files.map(([, bytes]) => bytes)) > LARGEST_ARCHIVE)
      throw archiveFull();

    const parts = this.#addFiles(files);
    this.#pages.add(JSON.stringify({ id, ...entry }));
    const now = new Date().toISOString();
    this.#manifest = {
      profile: 'data-package',
      wacz_version: '1.1.1',
      created: now,
      title: entry.title,
      mainPageUrl: entry.url,
      mainPageDate: entry.ts,
      ...this.#manifest,
      modified: now,
      software,
      torbrowser_mcp: { format: FORMAT, version: VERSION },
      resources: [...this.#resources, resource(PAGES, this.#pages.sha256, this.#pages.member.size)],
    };
    this.#endWith(jsonBytes(this.#manifest));
    return [...parts, this.#ending.placedAt(this.#ending.start)];
  }

  #addFiles(files: NamedFile[]): Uint8Array[] {
    return files.flatMap(([path, bytes]) => {
      this.#resources.push(resource(path, sha256(bytes), bytes.length));
      return this.#body.add(stored(path, bytes));
    });
  }

  #endWith(manifest: Uint8Array): void {
    const digest = jsonBytes({ path: MANIFEST, hash: hashOf(manifest) });
    this.#ending = this.#body.ending([this.#pages.member, deflated(MANIFEST, manifest), stored(DIGEST, digest)]);
  }
}

function resource(path: string, hash: string, bytes: number): object {
  return { name: posix.basename(path), path, hash: `sha256:${hash}`, bytes };
}

export function jsonBytes(value: unknown): Buffer {
  return Buffer.from(`${JSON.stringify(value, null, 2)}\n`);
}

function hashOf(bytes: Uint8Array): string {
  return `sha256:${sha256(bytes)}`;
}

function refusal(code: string, fault: string): ToolError {
  return new ToolError(code, `The file of that name ${fault}, and was left as it is. Use another filename.`);
}

/** Unpacks a ZIP file. It gives no files if the bytes are no ZIP file, or unpack to more than one of ours could. */
function unzip(bytes: Uint8Array): Record<string, Uint8Array> {
  let room = 2 * LARGEST_ARCHIVE;
  try {
    const files = unzipSync(bytes, { filter: ({ size, originalSize }) => (room -= Math.max(size, originalSize)) >= 0 });
    return room >= 0 ? files : {};
  } catch {
    return {};
  }
}

function parseJson(bytes: Uint8Array | undefined): unknown {
  try {
    return JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    return undefined;
  }
}
