import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { UsageError } from '../../common/errors.js';
import { type FileSum, HEAD_ENDING } from '../../session/journal/format.js';
import { counted, type Findings } from './findings.js';
import { type ReadJournal, readJournal, type ReadLine } from './journal-read.js';
import { checkFile, type FileCheck } from './named-files.js';

/** A file that a later call replaced, deleted or moved is no fault, and can no longer be checked under this name. */
type Fate = 'replaced' | 'deleted' | 'moved';
export type FileState = FileCheck | { state: Fate };

export interface JournalFindings extends Findings {
  journals: ReadJournal[];
  files: Map<FileSum, FileState>;
}

interface Placed {
  fields: NonNullable<ReadLine['fields']>;
  where: string;
  folder: string;
}

/** Checks a journal, or all in a folder, and the files that they name. */
export async function verifyJournals(path: string, filesFolder?: string): Promise<JournalFindings> {
  const isFolder = statSync(path).isDirectory();
  const names = isFolder ? readdirSync(path).sort() : [];
  const paths = isFolder
    ? names.filter((name) => /^[^.].*\.jsonl$/.test(name)).map((name) => join(path, name))
    : [path];
  const journals = paths.map(readJournal);
  const lines = journals.flatMap((journal) => journal.lines);
  const hashes = new Set(lines.flatMap(({ fields, hash }) => (fields && hash) ?? []));
  const gaps = isFolder ? gapsIn(names, journals, hashes) : [];
  if (journals.length + gaps.length === 0) throw new UsageError(`${path} holds no journal.`);

  const { files, faults, notes } = await checkFiles(inOrder(journals, filesFolder));
  const calls = lines.filter(({ fields }) => fields?.kind === 'call').length;
  const gone = [...files.values()].filter(({ state }) => state === 'replaced' || state === 'deleted').length;
  const networks = new Set(lines.flatMap(({ fields }) => fields?.network ?? []));
  return {
    summary: `${counted(journals.length, 'journal')} of ${counted(calls, 'call')} and ${counted(files.size, 'file')}`,
    faults: [...journals.flatMap((journal) => journal.faults), ...gaps, ...faults],
    notes: [
      ...networks,
      ...journals.flatMap((journal) => journal.notes),
      ...notes,
      ...(gone > 0 ? [`Replaced or deleted by a later call, and so not checked: ${counted(gone, 'file')}.`] : []),
    ],
    fingerprints: journals.flatMap(({ name, lines }) => {
      const hash = lines.at(-1)?.hash;
      return hash === undefined ? [] : { name, hash };
    }),
    earlierHashes: hashes,
    journals,
    files,
  };
}

/** Each run names the last line of the run before it, which shows a journal that was since removed or cut. */
function gapsIn(names: string[], journals: ReadJournal[], hashes: Set<string>): string[] {
  const headed = names
    .filter((name) => name.endsWith(`.jsonl${HEAD_ENDING}`))
    .map((name) => name.slice(0, -HEAD_ENDING.length));
  const gaps = journals.flatMap(({ name, lines: [start] }) => {
    const earlier = start?.fields?.earlier;
    if (!earlier || hashes.has(earlier.hash)) return [];
    return `${earlier.name} is missing, or lacks the line that it ended with when ${name} began.`;
  });
  return [...gaps, ...headed.filter((name) => !names.includes(name)).map((name) => `${name} is missing.`)];
}

/** The sound lines of all runs, which may have overlapped. A clock that was set back does not reorder a run. */
function inOrder(journals: ReadJournal[], filesFolder: string | undefined): Placed[] {
  const timed = journals.flatMap(({ path, name, lines }) => {
    const outputDir = lines[0]?.fields?.output_dir;
    const folder =
      filesFolder ?? (outputDir === undefined ? undefined : resolve(dirname(realpathSync(path)), outputDir));
    let latest = 0;
    return lines.flatMap(({ fields, number }) => {
      if (!fields || folder === undefined) return [];
      latest = Math.max(latest, Date.parse(fields.time) || 0);
      return { fields, folder, where: `line ${number} of ${name}`, latest };
    });
  });
  return timed.sort((a, b) => a.latest - b.latest);
}

async function checkFiles(lines: Placed[]): Promise<Pick<JournalFindings, 'files' | 'faults' | 'notes'>> {
  const files = new Map<FileSum, FileState>();
  const faults: string[] = [];
  const notes: string[] = [];
  const laterFate = new Map<string, Fate>();
  const [savedLater, downloadedLater] = [new Set<string>(), new Set<string>()];
  for (const { fields, folder, where } of lines.toReversed()) {
    const isDownload = fields.kind === 'download';
    for (const file of fields.files) {
      const path = resolve(folder, file.path);
      const fate = fateOf(path, laterFate);
      let found: FileState = fate ? { state: fate } : await checkFile(folder, file);
      // A moved download's name is free again, so another download may have it by now.
      const left = found.state === 'missing' || (found.state !== 'whole' && downloadedLater.has(path));
      if (isDownload) downloadedLater.add(path);
      if (isDownload && left && savedLater.has(file.sha256)) found = { state: 'moved' };
      else if (!fate && found.state !== 'whole') faults.push(`${file.path} is ${found.state} (${where}).`);
      files.set(file, found);
    }
    // The browser never writes over a file, so a download excuses no change to an earlier one.
    for (const { path, sha256 } of isDownload ? [] : fields.files) {
      laterFate.set(resolve(folder, path), 'replaced');
      savedLater.add(sha256);
    }
    for (const path of fields.deleted) laterFate.set(resolve(folder, path), 'deleted');
    if (fields.path === undefined) continue;
    const announced = resolve(folder, fields.path);
    if (fields.kind === 'growing' && !fateOf(announced, laterFate) && existsSync(announced))
      notes.push(
        `${fields.path} has no hash here, since pages were still being added (${where}). Verify it by itself.`,
      );
    laterFate.set(announced, fields.kind === 'growing' ? 'replaced' : 'moved');
  }
  faults.reverse();
  if (faults.length > 0 && [...files.values()].every(({ state }) => state !== 'whole' && state !== 'changed'))
    faults.push(
      `No file was found in ${lines[0]?.folder ?? ''}. If they are elsewhere, name that folder with --files.`,
    );
  return { files, faults, notes };
}

/** A file goes with any folder above it that was deleted. */
function fateOf(path: string, fates: Map<string, Fate>): Fate | undefined {
  return fates.get(path) ?? (dirname(path) === path ? undefined : fateOf(dirname(path), fates));
}
