// WACZ 1.1.1: a ZIP file of WARC files, their index, a list of pages, and a manifest with the hash of each.
import { createHash } from 'node:crypto';
import { posix } from 'node:path';
import { unzipSync, zipSync } from 'fflate';
import * as z from 'zod';
import { ToolError } from '../common/errors.js';
import type { Warc } from './warc.js';

/** An archive is rewritten in memory for each page that is added. */
export const LARGEST_ARCHIVE = 256 * 1024 * 1024;

const FORMAT = 'torbrowser-mcp-archive';
const VERSION = 1;
const [MANIFEST, DIGEST] = ['datapackage.json', 'datapackage-digest.json'];
const [INDEX, PAGES] = ['indexes/index.cdx', 'pages/pages.jsonl'];
const PAGES_HEADER = { format: 'json-pages-1.0', id: 'pages', title: 'All Pages', hasText: true };
/** ZIP keeps local time, which would give away the user's time zone. */
const NO_TIME = new Date(2000, 0, 1);

const Manifest = z.looseObject({
  torbrowser_mcp: z.object({ format: z.literal(FORMAT), version: z.int() }),
  resources: z.array(z.object({ path: z.string(), hash: z.string() })),
});

export interface ArchivedPage {
  /** What a replay opens. */
  entry: { url: string; ts: string; title: string; text: string };
  warc: Warc;
  /** By the ends of their names, such as `text.txt`. */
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

export class Wacz {
  #manifest: object = {};
  readonly #files = new Map<string, Uint8Array>();

  /** Takes only an archive of ours that is whole, since writing it again would give damage a fresh hash. */
  static read(bytes: Uint8Array): Wacz {
    const { [MANIFEST]: manifestBytes, [DIGEST]: digestBytes, ...files } = unzip(bytes);
    const manifest = Manifest.safeParse(parseJson(manifestBytes)).data;
    if (!manifestBytes || !manifest) throw refusal('not_our_archive', 'is not an archive that this server wrote');
    if (manifest.torbrowser_mcp.version > VERSION)
      throw refusal('not_our_archive', 'is from a newer version of this server');
    const listed = new Map(manifest.resources.map(({ path, hash }) => [path, hash]));
    const changed = [...new Set([...listed.keys(), ...Object.keys(files), INDEX, PAGES])].filter((path) => {
      const file = files[path];
      return !file || hashOf(file) !== listed.get(path);
    });
    if ((parseJson(digestBytes) as { hash?: string } | undefined)?.hash !== hashOf(manifestBytes))
      changed.push(MANIFEST);
    if (changed.length > 0)
      throw refusal('archive_changed', `no longer matches its own hashes (${changed.slice(0, 3).join(', ')})`);
    const archive = new Wacz();
    archive.#manifest = parseJson(manifestBytes) as object;
    for (const [path, file] of Object.entries(files)) archive.#files.set(path, file);
    return archive;
  }

  get pageCount(): number {
    return this.#linesOf(PAGES).slice(1).length;
  }

  /** The name that the next page's WARC file must have. */
  get nextWarcName(): string {
    return `${this.#nextId}.warc.gz`;
  }

  add({ entry, warc, evidence }: ArchivedPage): void {
    const id = this.#nextId;
    this.#files.set(`archive/${this.nextWarcName}`, warc.bytes);
    for (const [ending, bytes] of Object.entries(evidence)) this.#files.set(`evidence/${id}-${ending}`, bytes);
    this.#setLines(INDEX, [...this.#linesOf(INDEX), ...warc.index].sort());
    const [header = JSON.stringify(PAGES_HEADER), ...pages] = this.#linesOf(PAGES);
    this.#setLines(PAGES, [header, ...pages, JSON.stringify({ id, ...entry })]);
    this.#manifest = { title: entry.title, mainPageUrl: entry.url, mainPageDate: entry.ts, ...this.#manifest };
  }

  toBytes(software: string): Uint8Array {
    if ([...this.#files.values()].reduce((sum, { length }) => sum + length, 0) > LARGEST_ARCHIVE) throw archiveFull();
    const now = new Date().toISOString();
    const manifest = jsonBytes({
      profile: 'data-package',
      wacz_version: '1.1.1',
      created: now,
      ...this.#manifest,
      modified: now,
      software,
      torbrowser_mcp: { format: FORMAT, version: VERSION },
      resources: [...this.#files].map(([path, bytes]) => ({
        name: posix.basename(path),
        path,
        hash: hashOf(bytes),
        bytes: bytes.length,
      })),
    });
    const digest = jsonBytes({ path: MANIFEST, hash: hashOf(manifest) });
    return zipSync(
      { ...Object.fromEntries(this.#files), [MANIFEST]: manifest, [DIGEST]: digest },
      { level: 0, mtime: NO_TIME },
    );
  }

  get #nextId(): string {
    return String(this.pageCount + 1).padStart(4, '0');
  }

  #linesOf(path: string): string[] {
    return new TextDecoder().decode(this.#files.get(path)).split('\n').filter(Boolean);
  }

  #setLines(path: string, lines: string[]): void {
    this.#files.set(path, Buffer.from(lines.map((line) => `${line}\n`).join('')));
  }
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

/** Gives nothing for what is not a ZIP file of the size that ours have. */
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
