import { constants, createWriteStream, lstatSync, mkdirSync, openSync, type WriteStream } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { dirname, extname, join } from 'node:path';
import { finished } from 'node:stream/promises';
import { pathRefusal } from '../policy/path-names.js';
import type { PathPolicy } from '../policy/paths.js';
import type { Redactor } from '../policy/redactor.js';
import { unicodeBySigns } from '../support/documents/charsets.js';

/** A larger file is treated as bytes, which needs no reading of the whole. */
export const LARGEST_TEXT_BYTES = 64 * 1024 * 1024;

export interface SavedFile {
  path: string;
  bytes: number;
}

/** The one way that tools write files: inside the path policy, for the owner alone, with text masked. */
export class OutputFiles {
  constructor(
    private readonly paths: PathPolicy,
    private readonly redactor: Redactor,
  ) {}

  /** Sites choose the names of downloads, so those get a folder that tools do not write to. */
  get downloadsDir(): string {
    return join(this.paths.outputDir, 'downloads');
  }

  /** Checks a name and makes its folder. Call it before slow or irreversible work whose result goes there. */
  prepare(name: string): string {
    const path = this.paths.resolveOutput(name);
    const existing = lstatSync(path, { throwIfNoEntry: false });
    if (path === this.paths.outputDir || existing?.isDirectory()) throw pathRefusal(name, 'it is a folder.');
    if (path === this.downloadsDir || dirname(path) === this.downloadsDir) {
      throw pathRefusal(name, "downloads/ is kept for the browser's downloads.");
    }
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    return path;
  }

  /** A default name such as `screenshot-1700000000000.png` that no file has yet. */
  freshName(pattern: string): string {
    const extension = extname(pattern);
    const stem = pattern.slice(0, pattern.length - extension.length);
    for (let stamp = Date.now(); ; stamp++) {
      const name = `${stem}-${stamp}${extension}`;
      if (!lstatSync(this.paths.resolveOutput(name), { throwIfNoEntry: false })) return name;
    }
  }

  /** For bytes that arrive over time. They are not masked. */
  stream(name: string): WriteStream {
    const path = this.prepare(name);
    const flags = constants.O_WRONLY | constants.O_CREAT | constants.O_TRUNC | constants.O_NOFOLLOW;
    return createWriteStream(path, { fd: openSync(path, flags, 0o600) });
  }

  /** Masks a file that was streamed, and gives it if that changed it. A mask would ruin a binary file. */
  async maskIfText(path: string): Promise<SavedFile | undefined> {
    if ((await stat(path)).size > LARGEST_TEXT_BYTES) return undefined;
    const bytes = await readFile(path);
    const isBinary = bytes.includes(0) && !unicodeBySigns(bytes)?.startsWith('utf-16');
    const masked = isBinary ? bytes : this.redactor.bytes(bytes);
    return masked === bytes ? undefined : this.writeBytes(path, masked);
  }

  async writeBytes(name: string, data: Uint8Array): Promise<SavedFile> {
    await finished(this.stream(name).end(data));
    return { path: this.paths.resolveOutput(name), bytes: data.length };
  }

  writeText(name: string, text: string): Promise<SavedFile> {
    return this.writeBytes(name, Buffer.from(this.redactor.text(text)));
  }

  writeJson(name: string, value: unknown): Promise<SavedFile> {
    return this.writeBytes(name, Buffer.from(`${JSON.stringify(this.redactor.value(value ?? null), null, 2)}\n`));
  }
}
