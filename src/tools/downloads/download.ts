import * as z from 'zod';
import type { DownloadState } from '../../browser/downloads/owner.js';
import { invalidArgument, ToolError } from '../../common/errors.js';
import { isWebUrl, parseTypedUrl } from '../../policy/urls.js';
import { isWebPage } from '../../session/downloads/asking.js';
import type { Downloads } from '../../session/downloads/downloads.js';
import { type DownloadRecord, isRepeatable, recordedUrl } from '../../session/downloads/record.js';
import { DELETED } from '../../session/downloads/watcher.js';
import { abortable } from '../../support/wait.js';
import { defineTool, type ToolContext } from '../define.js';
import { timeout } from '../shared/fields.js';
import { permittedUrl } from '../shared/opening.js';
import { awaitEnd, type DownloadFacts, factsOf, failureText } from './view.js';

const DEFAULT_SECONDS = 40;

export interface DownloadReply extends DownloadFacts {
  state: DownloadState;
  name: string;
  path: string;
  bytes: number;
  sha256?: string;
  replaced?: true;
  /** The byte from which the last request resumed. */
  resumed_from?: number;
  cancelled?: true;
  note?: string;
}

interface Wanted {
  url: string;
  /** The destination, spelled as download records spell it. */
  destination?: string;
  sha256?: string;
  resume?: boolean;
}

interface Chosen {
  record: DownloadRecord;
  note?: string;
  replaced?: true;
}

export const downloadTool = defineTool({
  group: 'core',
  name: 'browser_download',
  description:
    "Save any URL as a file, with the site's login. Runs in the background and resumes after breaks; call again with the same url to wait or go on.",
  input: {
    url: z.string().describe('http(s) or data: URL'),
    filename: z.string().optional().describe('Instead of downloads/'),
    sha256: z.string().optional().describe('Expected; a mismatch is an error'),
    resume: z.boolean().optional().describe('false: fetch anew. true: go on after a new identity, linking the two'),
    cancel: z.boolean().optional().describe('Stop it and delete what came'),
    timeout,
  },
  effect: 'acts',
  unqueued: true,
  slim: true,
  async handler(args, context): Promise<DownloadReply> {
    const { downloads, files } = context.session;
    const url = parseTypedUrl(args.url);
    if (!isWebUrl(url) && url.protocol !== 'data:') {
      const advice = 'For a blob: URL, click its link. A local file needs no download.';
      throw new ToolError('url_not_allowed', `Only http(s) and data: URLs can be downloaded. ${advice}`);
    }
    if (args.cancel) return cancel(downloads, url.href);
    const sha256 = args.sha256 === undefined ? undefined : parseSha256(args.sha256);
    const destination = args.filename && downloads.places.relative(files.prepare(args.filename));
    const { identity } = downloads;
    await permittedUrl(context, url.href);
    // Checking the hash drops the record of a file that was edited since.
    for (const record of downloads.from(url.href))
      if (record.whole) await abortable(downloads.sha256Of(record), context.wait.signal);
    identity.throwIfAborted();
    const wanted = { url: url.href, destination, sha256, resume: args.resume };
    const chosen = await downloads.inTurn(() => choose(downloads, wanted, identity));
    const record = await awaitEnd(context, chosen.record, args.timeout ?? DEFAULT_SECONDS);
    return replyFor(context, { ...chosen, record, replaced: await verify(downloads, record, sha256) });
  },
});

/** Takes a sum as it is copied from a page or from a line of `sha256sum`. */
function parseSha256(text: string): string {
  const [sum, ...others] = text.match(/(?<![\da-z])[\da-f]{64}(?![\da-z])/gi) ?? [];
  if (sum === undefined || others.length > 0)
    throw invalidArgument('sha256 must be one sum of 64 hexadecimal digits. MD5 has 32, SHA-1 40 and SHA-512 128.');
  return sum.toLowerCase();
}

/** The records of a URL: running downloads first, then unfinished ones, then the newest. */
function recordsFor(downloads: Downloads, url: string): DownloadRecord[] {
  const rank = ({ state, whole }: DownloadRecord): number =>
    whole?.mtime_ms ?? Number.MAX_SAFE_INTEGER - (state === 'running' ? 0 : 1);
  // A record keeps too little of a long data: URL to tell it from another.
  const isCut = url.startsWith('data:') && recordedUrl(url) !== url;
  return downloads
    .from(url)
    .filter(({ state }) => !isCut || state === 'running')
    .sort((a, b) => rank(b) - rank(a));
}

async function choose(downloads: Downloads, wanted: Wanted, identity: AbortSignal): Promise<Chosen> {
  const { url, destination, sha256, resume } = wanted;
  const fitsDestination = ({ destination: its, whole, path, state }: DownloadRecord): boolean =>
    whole ? (its ?? path) === destination : state === 'failed' || its === undefined || its === destination;
  const known = recordsFor(downloads, url).find((each) => destination === undefined || fitsDestination(each));
  const facts = {
    destination: destination ?? known?.destination,
    expected_sha256: sha256 ?? (known?.whole ? undefined : known?.expected_sha256),
  };
  const begin = (note?: string): Chosen => {
    identity.throwIfAborted();
    return { record: downloads.begin(url, facts), note };
  };
  if (!known) return begin();
  if (known.whole) {
    // A caller that repeats its arguments in order to wait must not fetch the file twice.
    const isNews = downloads.transferOf(known) !== undefined && !known.page;
    if (isNews) return { record: known };
    if (resume === false) return begin();
    const time = new Date(known.whole.mtime_ms).toISOString().replace(/\.\d+/, '');
    return {
      record: known,
      note: `This is the copy of ${time}; the site was not asked. resume: false fetches it anew.`,
    };
  }
  if (known.state === 'running') {
    if (!downloads.ended(known)) return othersDownload(known, facts);
    await downloads.save(Object.assign(known, facts));
    return { record: known };
  }
  if (resume !== false && !isRepeatable(known) && !url.startsWith('data:')) return { record: known };
  if (resume === false || !isRepeatable(known) || (known.earlier_identity && !resume)) {
    await downloads.remove(known);
    const isForIdentity = resume === undefined && known.earlier_identity && known.final;
    return begin(isForIdentity ? 'It began again from byte 0, so as not to link the two identities.' : undefined);
  }
  identity.throwIfAborted();
  const note = known.earlier_identity && known.final ? 'Resuming lets the site link the two identities.' : undefined;
  downloads.resume(Object.assign(known, facts), url);
  return { record: known, note };
}

/** Checks a finished file against this call's SHA-256, which may have been given after the transfer's own check. */
async function verify(downloads: Downloads, record: DownloadRecord, sha256?: string): Promise<true | undefined> {
  const { whole, state, expected_sha256 } = record;
  if (!whole || sha256 === undefined) return undefined;
  if (sha256 === expected_sha256 && (state === 'complete') === (sha256 === whole.sha256)) return undefined;
  return (await downloads.check(Object.assign(record, { expected_sha256: sha256 }), whole.sha256)).replaced;
}

function othersDownload(record: DownloadRecord, facts: Partial<DownloadRecord>): Chosen {
  if (facts.destination !== record.destination || facts.expected_sha256 !== record.expected_sha256)
    throw invalidArgument('Another server is downloading this URL. Wait for it without filename and sha256.');
  return { record, note: 'Another server on this output folder runs it.' };
}

async function cancel(downloads: Downloads, url: string): Promise<DownloadReply> {
  const records = recordsFor(downloads, url);
  const [first] = records;
  if (!first) throw new ToolError('file_not_found', 'There is no download of that URL. See browser_downloads_list.');
  const reply = plainReply(downloads, first);
  if (first.whole)
    return { ...reply, note: 'It had already ended, and the file was kept. browser_output_delete deletes it.' };
  await Promise.all(records.filter(({ whole }) => !whole).map((record) => downloads.remove(record)));
  const { name, path, url: from, total } = reply;
  const note = `The ${reply.bytes} bytes that had come were deleted.`;
  return { state: 'failed', cancelled: true, name, path, bytes: 0, total, url: from, note };
}

function plainReply(downloads: Downloads, record: DownloadRecord): DownloadReply {
  return {
    state: record.state,
    name: record.name,
    path: downloads.places.goalOf(record),
    bytes: downloads.bytesOf(record),
    sha256: record.whole?.sha256,
    ...factsOf(downloads, record),
  };
}

async function replyFor({ session }: ToolContext, { record, note, replaced }: Chosen): Promise<DownloadReply> {
  const { downloads } = session;
  const transfer = downloads.transferOf(record);
  const reply = { ...plainReply(downloads, record), resumed_from: transfer?.resumedFrom };
  if (record.state !== 'running') downloads.reported(record);
  if (record.state === 'failed') {
    const { code = 'download_failed', message = '' } = record.error ?? {};
    const text = code === DELETED ? message : failureText(record);
    // No record is kept of a URL that never answered.
    if (!record.final) await downloads.remove(record);
    throw new ToolError(code, text, { ...transfer?.failure?.details, ...reply });
  }
  const wantsPage =
    /(\.x?html?|\/)$/i.test(new URL(record.link.url).pathname) || /\.x?html?$/i.test(record.destination ?? '');
  const notes = [
    note,
    transfer?.restarts && 'It had to begin again from byte 0: the file has changed, or the site cannot resume it.',
    isWebPage(record.content_type) && !wantsPage && 'The site sent a web page, which may be a login or an error page.',
    record.state === 'running' && 'It goes on in the background. Call again to wait, or with cancel: true to end it.',
    record.state === 'complete' &&
      record.unframed &&
      !record.expected_sha256 &&
      'The site named no length, so a broken connection would look like the end of the file.',
  ];
  return {
    ...reply,
    replaced: replaced ?? transfer?.finished?.replaced,
    note: notes.filter(Boolean).join(' ') || undefined,
  };
}
