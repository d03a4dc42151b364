import { createHash } from 'node:crypto';

export const JOURNAL_FORMAT = { format: 'torbrowser-mcp-journal', version: 2 } as const;

/** `path` starts at the output folder, with `/` between folders. */
export interface FileSum {
  path: string;
  bytes: number;
  sha256: string;
}

export type StartLine = typeof JOURNAL_FORMAT & {
  kind: 'start';
  time: string;
  server: string;
  /** The output folder, relative to the journal's folder, so that the two can be moved together. */
  output_dir: string;
  /** This is present only if the network was not the public Tor network. */
  network?: string;
  /** The newest other journal in the folder, and the hash of what was then its last line. */
  earlier?: { name: string; hash: string };
};

/** An address that a call loaded outside the current tab. A site that answered has a `status`, even beside a `code`. */
export interface LoadedPage {
  url: string;
  /** Where the address led, if it redirected. */
  final_url?: string;
  title?: string;
  status?: number;
  /** The code of the error that the load ended with. */
  code?: string;
}

export interface CallLine {
  kind: 'call';
  /** When the call was made. */
  time: string;
  ms: number;
  tool: string;
  arguments: unknown;
  url?: string;
  title?: string;
  status?: number;
  /** `ok`, an error's code, or `unfinished` if the server ended first. */
  outcome: string;
  error?: string;
  pages?: LoadedPage[];
  /** The URLs of the downloads that the call started. */
  downloads?: string[];
  files?: FileSum[];
  deleted?: string[];
}

/** A download that has finished, or what was saved after its call had ended. */
export interface FilesLine {
  kind: 'download' | 'late';
  time: string;
  url?: string;
  files: FileSum[];
}

/** A page or file that a crawl has saved. */
export interface CollectedLine {
  kind: 'collected';
  time: string;
  collection: string;
  pages: LoadedPage[];
  files: FileSum[];
}

/** This line is written before the change that it names, so that a kill never makes the change look like tampering. */
export interface IntentLine {
  /** `growing`: pages are being added to this archive. `taken`: a crawl moves or removes this download. */
  kind: 'growing' | 'taken';
  time: string;
  path: string;
}

export type Line = StartLine | CallLine | FilesLine | CollectedLine | IntentLine | { kind: 'end'; time: string };

const SEAL = /,"hash":"([\da-f]{64})"\}$/;
const SEAL_BYTES = ',"hash":""}'.length + 64;

/** A line's hash is that of all its bytes before `,"hash"`, which is its last key. */
export function seal(fields: object): { text: string; hash: string } {
  const start = JSON.stringify(fields).slice(0, -1);
  const hash = createHash('sha256').update(start).digest('hex');
  return { text: `${start},"hash":"${hash}"}\n`, hash };
}

/** The hash that a line states, and whether its bytes still have it. */
export function readSeal(line: Buffer): { hash: string | undefined; holds: boolean } {
  const hash = SEAL.exec(line.subarray(-SEAL_BYTES).toString('latin1'))?.[1];
  return { hash, holds: hash === createHash('sha256').update(line.subarray(0, -SEAL_BYTES)).digest('hex') };
}

export const HEAD_ENDING = '.head';

/** The head file holds a journal's last hash until its end line is written. That tells a kill from a truncated file. */
export function headOf(journal: string): string {
  return journal + HEAD_ENDING;
}

/**
 * `lost` counts the lines since that hash that could not be written. The text has a fixed length, to overwrite in
 * place.
 */
export function headText(hash: string, lost: number): string {
  return `${hash} ${String(lost).padStart(10, '0')}\n`;
}

/** A head of version 1 has the hash alone. */
export function parseHead(text: string): { hash: string; lost: number } {
  const [hash = '', lost] = text.trim().split(' ');
  return { hash, lost: Number(lost ?? 0) };
}
