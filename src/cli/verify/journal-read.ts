import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import * as z from 'zod';
import { headOf, JOURNAL_FORMAT, parseHead, readSeal } from '../../session/journal/format.js';
import { MIB, readFileUpTo } from '../../support/files/text-file.js';
import { counted } from './findings.js';
import { sumFields } from './named-files.js';

const LARGEST_JOURNAL_BYTES = 256 * MIB;
const LINE_FEED = 0x0a;

const text = z.string().optional();
const lineSchema = z.object({
  kind: z.string(),
  time: z.string(),
  prev: z.string().nullable(),
  lost: z.int().optional(),
  version: z.int().optional(),
  server: text,
  output_dir: text,
  network: text,
  earlier: z.object({ name: z.string(), hash: z.string() }).optional(),
  collection: text,
  path: text,
  tool: text,
  arguments: z.record(z.string(), z.unknown()).optional(),
  url: text,
  title: text,
  status: z.number().optional(),
  outcome: text,
  error: text,
  pages: z
    .array(z.object({ url: z.string(), final_url: text, title: text, status: z.number().optional(), code: text }))
    .optional(),
  downloads: z.array(z.string()).optional(),
  files: z.array(z.object({ path: z.string(), ...sumFields })).default([]),
  deleted: z.array(z.string()).default([]),
});

export interface ReadLine {
  number: number;
  hash: string | undefined;
  /** The line's fields, which are absent if the line is changed, since then none of it can be believed. */
  fields?: z.output<typeof lineSchema>;
  fault?: string;
}

export interface ReadJournal {
  path: string;
  name: string;
  lines: ReadLine[];
  faults: string[];
  notes: string[];
}

/** Reads one journal and checks its chain. It goes by bytes, as the hashes do. */
export function readJournal(path: string): ReadJournal {
  const bytes = readFileUpTo(path, LARGEST_JOURNAL_BYTES);
  const name = basename(path);
  const journal: ReadJournal = { path, name, lines: [], faults: [], notes: [] };
  if (/^(efbbbf|fffe|feff)/.test(bytes.toString('hex', 0, 3)) || bytes.includes('}\r\n')) {
    journal.faults.push(`${name} is changed: it was saved again with another encoding or other line ends.`);
    return journal;
  }
  let start = 0;
  for (let end; (end = bytes.indexOf(LINE_FEED, start)) >= 0; start = end + 1) {
    const line = readLine(bytes.subarray(start, end), journal.lines.at(-1));
    if ((line.fields?.version ?? 0) > JOURNAL_FORMAT.version)
      throw new Error(`${name} was written by a newer torbrowser-mcp`);
    journal.lines.push(line);
    if (line.fault) journal.faults.push(`Line ${line.number} of ${name} ${line.fault}.`);
    // In a version 1 journal, lost lines are only a note, so that what once verified as whole still does.
    const findings = journal.lines[0]?.fields?.version === 1 ? journal.notes : journal.faults;
    if (line.fields?.lost) findings.push(unwritten(line.fields.lost, `before line ${line.number} of ${name}`));
  }
  checkEnd(journal, start < bytes.length);
  return journal;
}

function unwritten(count: number, where: string): string {
  return `${counted(count, 'line')} ${where} could not be written, so calls may be missing.`;
}

function readLine(bytes: Buffer, before: ReadLine | undefined): ReadLine {
  const number = (before?.number ?? 0) + 1;
  const { hash, holds } = readSeal(bytes);
  const fields = holds ? fieldsOf(bytes) : undefined;
  if (!fields) return { number, hash, fault: 'is changed' };
  // After a changed line there is nothing sound to follow.
  const follows = before ? !before.fields || fields.prev === before.hash : fields.prev === null;
  const fault = follows ? undefined : 'does not follow what is before it: lines were removed, added or moved';
  return { number, hash, fields, fault };
}

function fieldsOf(bytes: Buffer): ReadLine['fields'] {
  try {
    return lineSchema.parse(JSON.parse(bytes.toString()));
  } catch {
    return undefined;
  }
}

/** A chain cannot show that its own end is gone. The end line does, or the head file while there is none. */
function checkEnd({ path, name, lines, faults, notes }: ReadJournal, torn: boolean): void {
  if (lines.at(-1)?.fields?.kind === 'end') {
    if (torn) faults.push(`${name} has text after its end line.`);
    return;
  }
  const head = existsSync(headOf(path)) ? parseHead(readFileUpTo(headOf(path)).toString()) : undefined;
  // A kill can come between a line and the head that names it.
  if (head !== undefined && lines.some(({ hash }) => hash === head.hash)) {
    const rest = torn ? ' Its torn last line was passed over.' : '';
    if (head.lost > 0) faults.push(unwritten(head.lost, `at the end of ${name}`));
    else
      notes.push(
        `${name} is not closed: its server is still running or was killed, so its last calls may be missing.${rest}`,
      );
  } else if (head === undefined) {
    faults.push(
      `${name} has no end line, and no ${basename(headOf(path))} beside it: its last lines may be cut off or never written, so calls may be missing.`,
    );
  } else {
    faults.push(`${name} lacks the last line that was written to it.`);
  }
}
