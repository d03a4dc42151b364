import { closeSync, existsSync, openSync, readSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { messageOf, UsageError } from '../../common/errors.js';
import { JOURNAL_FORMAT } from '../../session/journal/format.js';
import { print } from '../print.js';
import { existing, path as typedPath } from '../settings/values.js';
import { type Findings, visible } from './findings.js';
import { verifyJournals } from './journal.js';
import { verifyManifest } from './manifest.js';
import { writeReport } from './report.js';
import { REPORT_START } from './report-head.js';
import { verifyWacz } from './wacz.js';

export interface VerifyFlags {
  report?: string;
  files?: string;
  expect?: string;
}

const MOST_PRINTED = 100;

/** Prints what it found, and gives the exit status: 0 when whole, 1 when not. */
export async function runVerify(typed: string, flags: VerifyFlags): Promise<number> {
  const path = typedPath(typed, process.cwd());
  if (!existsSync(path)) throw new UsageError(`There is no file or folder ${path}.`);
  const kind = kindOf(path);
  const { report, files, expect } = checkedFlags(flags, kind);
  let findings: Findings;
  try {
    const journals = kind === 'journal' ? await verifyJournals(path, files) : undefined;
    findings = journals ?? (await (kind === 'wacz' ? verifyWacz(path) : verifyManifest(path, files)));
    if (expect !== undefined) compare(findings, expect);
    if (journals && report !== undefined) await writeReport(report, journals).catch(refuseReport);
  } catch (error) {
    if (error instanceof UsageError) throw error;
    print(visible(`NOT WHOLE: ${path} cannot be checked: ${messageOf(error).replace(/\.$/, '')}.`));
    return 1;
  }

  const { summary, faults, notes, fingerprints } = findings;
  const lines = [
    `${faults.length === 0 ? 'Whole' : 'NOT WHOLE'}: ${summary}.`,
    ...faults.slice(0, MOST_PRINTED).map((fault) => `  ${fault}`),
    ...(faults.length > MOST_PRINTED ? [`  And ${faults.length - MOST_PRINTED} more.`] : []),
    ...notes.map((note) => `Note: ${note}`),
    ...fingerprints.map(({ name, hash }) => `${kind === 'journal' ? 'Last hash' : 'SHA-256'}: ${hash}  ${name}`),
    ...(report === undefined ? [] : [`Report: ${report}`]),
  ];
  print(lines.map(visible).join('\n'));
  return faults.length === 0 ? 0 : 1;
}

/** Tells the kind of evidence by its content, or by its name if the content is damaged. */
function kindOf(path: string): 'journal' | 'wacz' | 'manifest' {
  if (statSync(path).isDirectory()) return 'journal';
  const start = startOf(path);
  if (start.startsWith('PK') || /\.wacz$/i.test(path)) return 'wacz';
  return start.includes(JOURNAL_FORMAT.format) || /\.jsonl$/i.test(path) ? 'journal' : 'manifest';
}

function startOf(path: string): string {
  if (!statSync(path).isFile()) throw new UsageError(`${path} is not a regular file.`);
  const [file, start] = [openSync(path, 'r'), Buffer.alloc(100)];
  try {
    return start.toString('latin1', 0, readSync(file, start));
  } finally {
    closeSync(file);
  }
}

function checkedFlags(flags: VerifyFlags, kind: string): VerifyFlags {
  const expect = flags.expect
    ?.trim()
    .toLowerCase()
    .replace(/^sha-?256:/, '');
  if (expect !== undefined && !/^[\da-f]{64}$/.test(expect))
    throw new UsageError('--expect takes a SHA-256 of 64 hexadecimal digits.');
  const report = flags.report === undefined ? undefined : typedPath(flags.report, process.cwd());
  if (report !== undefined) {
    if (kind !== 'journal') throw new UsageError('--report is for a journal or its folder.');
    if (!/\.html?$/i.test(report)) throw new UsageError('--report takes a name that ends in .html.');
    if (!existsSync(dirname(report))) throw new UsageError(`--report: there is no folder ${dirname(report)}.`);
    if (existsSync(report) && !startOf(report).startsWith(REPORT_START))
      throw new UsageError(`--report: ${report} exists and is no report of ours. Give another name.`);
  }
  try {
    const files = flags.files === undefined ? undefined : existing('folder')(flags.files, process.cwd());
    return { report, files, expect };
  } catch (error) {
    throw new UsageError(`--files: ${messageOf(error)}`);
  }
}

function compare({ fingerprints, earlierHashes, faults, notes }: Findings, expected: string): void {
  if (fingerprints.some(({ hash }) => hash === expected)) notes.push('It has the expected hash.');
  else if (earlierHashes?.has(expected))
    notes.push('An earlier line has the expected hash, which covers none after it.');
  else faults.push('It does not have the expected hash.');
}

function refuseReport(error: unknown): never {
  throw new UsageError(`--report: ${messageOf(error)}`);
}
