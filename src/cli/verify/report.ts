import { createHash } from 'node:crypto';
import { lstatSync, readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { writeWhole } from '../../support/files/whole-file.js';
import type { FileSum, LoadedPage } from '../../session/journal/format.js';
import { MIB } from '../../support/files/text-file.js';
import { visible } from './findings.js';
import type { FileState, JournalFindings } from './journal.js';
import type { ReadLine } from './journal-read.js';
import { REPORT_START, reportHead } from './report-head.js';

const LARGEST_PICTURE_BYTES = 20 * MIB;
/** Browsers stall on a page that is much larger. */
const ALL_PICTURES_BYTES = 200 * MIB;
const PICTURE_TYPES = { '89504e': 'image/png', ffd8ff: 'image/jpeg' } as Record<string, string | undefined>;
const HEADINGS: Record<string, string | undefined> = {
  start: 'The server started',
  download: 'A download finished',
  late: 'A file was saved after its call had ended',
  collected: 'A crawl saved a page or file',
  growing: 'Pages are being added to an archive',
  taken: 'A crawl took a download',
  end: 'The server closed this journal',
};
const STATES: Record<FileState['state'], [tone: string, words: string]> = {
  whole: ['good', 'matches'],
  replaced: ['plain', 'replaced by a later call'],
  deleted: ['plain', 'deleted by a later call'],
  moved: ['plain', 'moved by a later call'],
  missing: ['bad', 'missing'],
  changed: ['bad', 'changed'],
  unreadable: ['bad', 'unreadable'],
};

/** Markup of our own. Any other value that is put into `html` is text. */
class Markup {
  constructor(readonly text: string) {}
}

type Part = Markup | Markup[] | string | number | false | undefined;

function markup(strings: TemplateStringsArray, ...parts: Part[]): Markup {
  const spelled = (part: Part): string => {
    if (part instanceof Markup) return part.text;
    if (Array.isArray(part)) return part.map(spelled).join('');
    const text = part === undefined || part === false ? '' : String(part).split('\n').map(visible).join('\n');
    return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
  };
  return new Markup(strings.reduce((all, string, index) => all + spelled(parts[index - 1]) + string));
}

/** Writes checked journals as one page. Addresses are no links, since a click would open them outside Tor. */
export async function writeReport(path: string, findings: JournalFindings): Promise<void> {
  // A rename would replace a link or a device, such as /dev/stdout.
  if (lstatSync(path, { throwIfNoEntry: false })?.isFile() === false) await writeFile(path, piecesOf(findings));
  else await writeWhole(path, piecesOf(findings));
}

function* piecesOf(findings: JournalFindings): Generator<string> {
  const room = { bytes: ALL_PICTURES_BYTES };
  yield REPORT_START + reportHead() + verdictOf(findings).text;
  for (const { name, lines } of findings.journals) {
    yield markup`<h2>${name}</h2>\n<ol class="timeline">\n`.text;
    for (const line of lines) yield rowOf(line, (file) => fileOf(file, findings.files.get(file), room)).text;
    yield '</ol>\n';
  }
}

function verdictOf({ summary, faults, notes, fingerprints }: JournalFindings): Markup {
  const whole = faults.length === 0;
  return markup`<h1>Browsing journal</h1>
<section class="verdict ${whole ? 'good' : 'bad'}">
<p><b>${whole ? 'Whole' : 'Not whole'}:</b> ${summary}, checked ${timeOf(new Date().toISOString())} UTC.</p>
<ul>${[...faults, ...notes].map((finding) => markup`<li>${finding}</li>`)}</ul>
</section>
<dl>${fingerprints.map(({ name, hash }) => markup`<dt>Last hash</dt><dd><code>${hash}</code><br>${name}</dd>`)}</dl>
<p class="plain">Times are in UTC, by the recording computer's clock. Nothing here is signed or timestamped by a third
party, and this page can be edited. To check the journal and files themselves, run <code>torbrowser-mcp verify</code>
on them and compare the last hash with one that was kept elsewhere. Addresses and titles are the sites' own words.</p>
`;
}

function rowOf({ number, hash, fields, fault }: ReadLine, show: (file: FileSum) => Markup): Markup {
  const { kind = '', tool, outcome, status, time, pages = [], files = [], deleted = [] } = fields ?? {};
  const given = Object.entries(fields?.arguments ?? {}).map(([name, value]) => `${name}: ${JSON.stringify(value)}`);
  // Version 1 has the current tab's address and title here, which that call never loaded.
  const { url, title } = (tool !== 'browser_read_urls' && fields) || {};
  const facts = {
    Collection: fields?.collection,
    File: fields?.path,
    Address: url,
    Title: title,
    Arguments: given.join('\n'),
    Error: fields?.error,
    Downloads: fields?.downloads?.join('\n'),
    Deleted: deleted.join('\n'),
    Version: fields?.server,
  };
  const listed = Object.entries(facts).filter(([, value]) => value);
  return markup`<li${fault !== undefined && markup` class="bad"`}>
<div class="when">${time && timeOf(time)}<br>line ${number}<br><code title="${hash}">${hash?.slice(0, 12)}</code></div>
<div><h3>${tool ?? HEADINGS[kind] ?? kind}
${outcome && markup`<span class="tag ${outcome === 'ok' ? 'good' : 'warn'}">${outcome}</span>`}
${status !== undefined && markup`<span class="tag plain">status ${status}</span>`}</h3>
${fault && markup`<p><b>This line ${fault}.</b></p>`}
<dl>${listed.map(([name, value]) => markup`<dt>${name}</dt><dd>${value}</dd>`)}${pages.map(pageOf)}${files.map(show)}</dl></div>
</li>
`;
}

function pageOf({ url, final_url: led, title, status, code }: LoadedPage): Markup {
  const tags = [
    status !== undefined && markup` <span class="tag plain">status ${status}</span>`,
    code !== undefined && markup` <span class="tag warn">${code}</span>`,
  ].filter((tag) => tag !== false);
  return markup`<dt>Loaded</dt><dd>${url}${tags}${led && `\nLed to ${led}`}${title && `\n${title}`}</dd>`;
}

function fileOf(file: FileSum, found: FileState | undefined, room: { bytes: number }): Markup {
  const [tone, words] = found ? STATES[found.state] : ['plain', 'not checked'];
  const picture = found?.state === 'whole' && /\.(png|jpe?g)$/i.test(file.path) && pictureOf(found.path, file, room);
  return markup`<dt>File</dt><dd>${file.path}, ${file.bytes.toLocaleString('en')} bytes <span class="tag ${tone}">${words}</span>
<code>SHA-256 ${file.sha256}</code>${picture}</dd>`;
}

function pictureOf(path: string, { bytes, sha256 }: FileSum, room: { bytes: number }): Markup | undefined {
  if (bytes > Math.min(room.bytes, LARGEST_PICTURE_BYTES)) return markup`<br>This page has no room for the picture.`;
  const content = readFileSync(path);
  const type = PICTURE_TYPES[content.toString('hex', 0, 3)];
  if (!type || createHash('sha256').update(content).digest('hex') !== sha256) return undefined;
  room.bytes -= bytes;
  return markup`<div class="picture"><img alt="The saved picture" src="data:${type};base64,${new Markup(content.toString('base64'))}"></div>`;
}

function timeOf(iso: string): string {
  return iso.replace('T', ' ').replace(/\.\d+Z$/, '');
}
