import { closeSync, existsSync, lstatSync, mkdirSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import { codeOf, ToolError } from '../../common/errors.js';
import type { PathPolicy } from '../../policy/paths.js';
import { lackingBytes } from '../../support/files/free-space.js';
import type { DownloadRecord } from './record.js';

const LONGEST_NAME_BYTES = 200;

/** Where the files of downloads are on the disk. */
export class Places {
  constructor(
    private readonly paths: PathPolicy,
    private readonly files: { downloadsDir: string },
  ) {}

  get folder(): string {
    return this.files.downloadsDir;
  }

  fileOf({ path }: DownloadRecord): string {
    return resolve(this.paths.outputDir, path);
  }

  partOf({ part }: DownloadRecord): string {
    return join(this.folder, part);
  }

  /** Where the file is, or will be once it is complete. */
  goalOf({ path, destination, whole }: DownloadRecord): string {
    return resolve(this.paths.outputDir, (whole ? undefined : destination) ?? path);
  }

  /** As records spell a path, so that the output folder can be moved. */
  relative(path: string): string {
    return relative(this.paths.outputDir, path).split(sep).join('/');
  }

  /** A record may have come with someone else's folder, so it gets no more reach than a tool has. */
  isPermitted({ name, path, destination }: DownloadRecord): boolean {
    try {
      if (path !== `downloads/${name}` || /[\\/]|^\.*$/.test(name)) this.paths.resolveSaved(path);
      if (destination !== undefined) this.paths.resolveSaved(destination);
      return true;
    } catch {
      return false;
    }
  }

  /** The bytes that an unfinished download has saved. */
  savedBytes(record: DownloadRecord): number {
    return sizeOf(this.partOf(record)) || sizeOf(this.fileOf(record));
  }

  /** Makes an empty file under a free name like this one. The browser numbers its own downloads in the same way. */
  reserve(wanted: string, isTaken: (name: string) => boolean): string {
    mkdirSync(this.folder, { recursive: true, mode: 0o700 });
    const plain = wanted.replace(/[\p{C}\\/:*?"<>|]/gu, '_').replace(/^[. ]+|[. ]+$/g, '') || 'download';
    const [, whole = '', ending = ''] = /^(.*?)((?:\.tar)?\.\w{1,12})?$/s.exec(plain) ?? [];
    const stem = new TextDecoder().decode(Buffer.from(whole).subarray(0, LONGEST_NAME_BYTES), { stream: true });
    for (let number = 0; ; number++) {
      const name = number === 0 ? stem + ending : `${stem}(${number})${ending}`;
      if (isTaken(name)) continue;
      try {
        closeSync(openSync(join(this.folder, name), 'wx', 0o600));
        return name;
      } catch (error) {
        if (codeOf(error) !== 'EEXIST') throw error;
      }
    }
  }

  /** The browser gives a page's download its name even if it was cut, and frees the name if nothing came. */
  reclaim(record: DownloadRecord): void {
    const file = this.fileOf(record);
    if (sizeOf(file) > 0 && !existsSync(this.partOf(record))) renameSync(file, this.partOf(record));
    writeFileSync(file, '', { flag: 'a', mode: 0o600 });
  }

  /** Throws unless the rest of a download fits on the disk. */
  checkRoom(missingBytes: number): void {
    const lacking = lackingBytes(this.folder, missingBytes);
    if (lacking > 0) throw this.diskFull(lacking);
  }

  diskFull(lacking?: number): ToolError {
    const amount = lacking === undefined ? 'some space' : `at least ${Math.ceil(lacking / 1e6)} MB`;
    return new ToolError('disk_full', `The download would fill the disk that holds ${this.folder}. Free ${amount}.`);
  }

  remove(record: DownloadRecord): void {
    for (const path of [this.partOf(record), this.fileOf(record)]) rmSync(path, { force: true });
  }
}

export function sizeOf(path: string): number {
  return lstatSync(path, { throwIfNoEntry: false })?.size ?? 0;
}
