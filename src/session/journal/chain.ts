import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { headOf, headText, type Line, readSeal, seal, type StartLine } from './format.js';

const JOURNAL_NAME = /^journal-.*\.jsonl$/;
const TAIL_BYTES = 1024 * 1024;

/** The file of one run. It appears with its first line, and each line is on disk before `append` returns. */
export class Chain {
  #path: string | undefined;
  #size = 0;
  #hash: string | undefined;
  #lost = 0;

  constructor(
    private readonly folder: string,
    private readonly start: () => StartLine,
  ) {}

  /**
   * Appends a line. If that throws, the file is unchanged, and the head file and the next line count this one as lost.
   */
  append(line: Line): void {
    try {
      if (this.#size === 0) this.#write({ ...this.start(), earlier: newestJournal(this.folder) });
      this.#write({ ...line, lost: this.#lost || undefined });
      this.#lost = 0;
    } catch (error) {
      this.#lost++;
      throw error;
    } finally {
      this.#writeHead();
    }
  }

  /** Writes the end line and gives its hash, unless the journal is empty. */
  end(): string | undefined {
    if (this.#path === undefined) return undefined;
    this.append({ kind: 'end', time: new Date().toISOString() });
    fs.rmSync(headOf(this.#path), { force: true });
    return this.#hash;
  }

  #write(fields: object): void {
    const { text, hash } = seal({ ...fields, prev: this.#hash ?? null });
    const path = (this.#path ??= this.#create());
    // The file is reopened each time, since writing to one that was deleted or replaced would still succeed.
    withFile(path, 'r+', (file) => {
      if (fs.fstatSync(file).size !== this.#size) throw new Error('another program has changed it');
    });
    withFile(path, 'a', (file) => {
      try {
        fs.writeFileSync(file, text);
        fs.fdatasyncSync(file);
      } catch (error) {
        fs.truncateSync(path, this.#size);
        throw error;
      }
    });
    this.#size += Buffer.byteLength(text);
    this.#hash = hash;
  }

  #writeHead(): void {
    if (this.#path === undefined || this.#hash === undefined) return;
    const [head, text] = [headOf(this.#path), headText(this.#hash, this.#lost)];
    try {
      // The head is overwritten in place, so that a kill never leaves it empty and a full disk does not stop it.
      withFile(head, fs.constants.O_WRONLY | fs.constants.O_CREAT, (file) => fs.writeSync(file, text));
    } catch {
      // An older head still matches an earlier line, so it would vouch for a journal that has lost some.
      if (this.#lost > 0) fs.rmSync(head, { force: true });
    }
  }

  #create(): string {
    const stamp = new Date().toISOString().replace(/[-:.]/g, '');
    const path = join(this.folder, `journal-${stamp}-${randomBytes(3).toString('hex')}.jsonl`);
    fs.writeFileSync(path, '', { flag: 'wx', mode: 0o600 });
    return path;
  }
}

function withFile<T>(path: string, flags: string | number, use: (file: number) => T): T {
  const file = fs.openSync(path, flags, 0o600);
  try {
    return use(file);
  } finally {
    fs.closeSync(file);
  }
}

function newestJournal(folder: string): StartLine['earlier'] {
  const names = fs.readdirSync(folder).filter((name) => JOURNAL_NAME.test(name));
  for (const name of names.sort().reverse()) {
    const hash = lastHashIn(join(folder, name));
    if (hash) return { name, hash };
  }
  return undefined;
}

function lastHashIn(path: string): string | undefined {
  try {
    return withFile(path, 'r', (file) => {
      const { size } = fs.fstatSync(file);
      const tail = Buffer.alloc(Math.min(size, TAIL_BYTES));
      fs.readSync(file, tail, 0, tail.length, size - tail.length);
      return readSeal(tail.subarray(0, tail.lastIndexOf('\n'))).hash;
    });
  } catch {
    // Another run's file that cannot be read is no reason to keep no journal of this one.
    return undefined;
  }
}
