import { lstatSync, mkdirSync } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { basename, dirname, extname, join } from 'node:path';
import { isCollection, STORE_NAME } from '../collection/store-name.js';
import { pathRefusal } from '../policy/path-names.js';
import { isWithin, type PathPolicy } from '../policy/paths.js';
import type { Redactor } from '../policy/redactor.js';
import { unicodeBySigns } from '../support/files/unicode-signs.js';
import { type Content, Draft, type SavedFile, writeWhole } from '../support/files/whole-file.js';

/** A larger file is treated as bytes, so that it never has to be read whole. */
export const LARGEST_TEXT_BYTES = 64 * 1024 * 1024;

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

  /**
   * Whether a folder is a collection. The downloads and output folders never count, since a site can name a download
   * like a collection's store.
   */
  isCollection(folder: string): boolean {
    return isCollection(folder) && folder !== this.downloadsDir && !isWithin(this.paths.outputDir, folder);
  }

  /** A collection's index and the files that it names must stay in step, so only its crawl changes them. */
  refuseInCollection(name: string, path: string): void {
    for (let folder = dirname(path); folder !== dirname(folder); folder = dirname(folder)) {
      if (!this.isCollection(folder)) continue;
      const collection = JSON.stringify(basename(folder));
      throw pathRefusal(
        name,
        `it is in the collection ${collection}, which only browser_crawl changes. browser_output_delete removes a collection as a whole.`,
      );
    }
  }

  /** Checks a name and makes its folder. Call it before slow or irreversible work whose result goes there. */
  prepare(name: string): string {
    const path = this.paths.resolveOutput(name);
    const existing = lstatSync(path, { throwIfNoEntry: false });
    if (path === this.paths.outputDir || existing?.isDirectory()) throw pathRefusal(name, 'it is a folder.');
    if (existing && !existing.isFile()) throw pathRefusal(name, 'it is a device or a pipe.');
    if (path === this.downloadsDir || dirname(path) === this.downloadsDir) {
      throw pathRefusal(name, "downloads/ is kept for the browser's downloads.");
    }
    this.refuseInCollection(name, path);
    if (basename(path).toLowerCase() === STORE_NAME) throw pathRefusal(name, 'that name marks a collection.');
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

  /** Writes content that arrives over time. It is not masked. */
  async writePieces(name: string, content: Content): Promise<SavedFile> {
    return writeWhole(this.prepare(name), content);
  }

  /** Gives the draft itself, or a masked copy if it is text with a secret in it. Masking would ruin a binary file. */
  async maskedIfText(draft: Draft): Promise<Draft> {
    if ((await stat(draft.path)).size > LARGEST_TEXT_BYTES) return draft;
    const bytes = await readFile(draft.path);
    const isBinary = bytes.includes(0) && !unicodeBySigns(bytes)?.startsWith('utf-16');
    const masked = isBinary ? bytes : this.redactor.bytes(bytes);
    if (masked === bytes) return draft;
    await draft.discard();
    return Draft.write(dirname(draft.path), [masked]);
  }

  writeBytes(name: string, data: Uint8Array): Promise<SavedFile> {
    return this.writePieces(name, [data]);
  }

  writeText(name: string, text: string): Promise<SavedFile> {
    return this.writeBytes(name, Buffer.from(this.redactor.text(text)));
  }

  writeJson(name: string, value: unknown): Promise<SavedFile> {
    return this.writeBytes(name, Buffer.from(`${JSON.stringify(this.redactor.value(value ?? null), null, 2)}\n`));
  }
}
