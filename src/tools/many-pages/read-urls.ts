import * as z from 'zod';
import { invalidArgument } from '../../common/errors.js';
import { clip, withoutLogin } from '../../common/text.js';
import { firstAbort } from '../../support/processes/signals.js';
import { defineTool, type ToolContext } from '../define.js';
import { Scheduler } from '../scheduler/scheduler.js';
import { failureOf } from '../scheduler/visit.js';
import { filename } from '../shared/fields.js';
import { permittedUrl } from '../shared/opening.js';
import { type OpenArchive, PageKeeper } from '../shared/page-keeper.js';
import { fairReply, type ManyPagesReply, type RequestedPortion, savedReply } from './fair-reply.js';
import { type Format, FORMATS, type UrlResult } from './results.js';
import { CutTexts } from './cut-texts.js';
import type { ReadRequest, ReadResult } from './read-one.js';
import { readSideBySide } from './side-by-side.js';

const MOST_URLS = 50;

interface ReadUrlsRequest extends RequestedPortion {
  urls: string[];
  format: Format;
  timeout?: number;
  filename?: string;
  archive?: string;
}

type Reply = ManyPagesReply & { archive?: object };

export const readUrlsTool = defineTool({
  group: 'core',
  name: 'browser_read_urls',
  description:
    'Load up to 50 URLs side by side in the background and return their content. Far faster than navigating to each. format "status" tells which are up.',
  input: {
    urls: z.array(z.string()).min(1).max(MOST_URLS).describe('URLs or .onion addresses'),
    format: z.enum(FORMATS).default('markdown').describe('What to read'),
    max_chars: z.int().min(1).optional().describe('Most for each page'),
    offset: z.int().min(0).optional().describe("One URL's next_offset; loads nothing"),
    timeout: z.number().positive().max(3600).optional().describe('Seconds for all'),
    filename,
    archive: z.string().min(1).optional().describe('Add the pages to this WACZ; needs --caps archive'),
  },
  effect: 'acts',
  unqueued: true,
  slim: true,
  handler: (request, { session, wait }): Promise<Reply> =>
    session.part(Scheduler).run(async (interrupted) => {
      const { deadline, progress } = wait;
      const context = { session, wait: { deadline, progress, signal: firstAbort(wait.signal, interrupted) } };
      return (await readOn(context, request)) ?? readAfresh(context, request);
    }),
});

/** A URL as the agent gave it, since that is how the agent recognises its entry in the reply. */
function nameOf(typed: string): string {
  return clip(withoutLogin(typed.trim()), /^\s*data:/i.test(typed) ? 200 : 2000);
}

function keyOf(format: Format, typed: string): string {
  return `${format} ${withoutLogin(typed.trim())}`;
}

async function readOn(context: ToolContext, request: ReadUrlsRequest): Promise<Reply | undefined> {
  const { urls, format, offset } = request;
  if (offset === undefined) return undefined;
  const kept = urls.length === 1 ? context.session.part(CutTexts).kept(keyOf(format, urls[0] ?? '')) : undefined;
  if (offset === 0 && kept?.begun !== false) return undefined;
  if (urls.length > 1 || request.archive !== undefined)
    throw invalidArgument('offset reads on in the text of one URL. Give only that URL, and no archive.');
  if (!kept) {
    throw invalidArgument(
      `No cut ${format} of that URL is kept. Give the URL and format as before, or leave out offset to load it again.`,
    );
  }
  if (offset > (kept.text?.length ?? 0)) throw invalidArgument(`The text ends at offset ${kept.text?.length}.`);
  kept.begun = true;
  return replyFor(context, [kept], request);
}

async function readAfresh(context: ToolContext, request: ReadUrlsRequest): Promise<Reply> {
  const { urls, format } = request;
  const archive = await openArchive(context, request.archive);
  const urlResults = await resultsOf(context, urls, { format, keep: archive?.keep }, request.timeout);
  context.wait.signal.throwIfAborted();
  const rest = { archive: await archive?.summary() };
  const reply = await replyFor(context, urlResults, request, rest);
  for (const [index, urlResult] of urlResults.entries()) {
    const next = reply.results[index]?.next_offset;
    const kept = next === undefined ? undefined : { ...urlResult, begun: next > 0 };
    if (urlResult.text !== undefined) context.session.part(CutTexts).keep(keyOf(format, urls[index] ?? ''), kept);
  }
  return { ...reply, ...rest };
}

async function openArchive(context: ToolContext, name: string | undefined): Promise<OpenArchive | undefined> {
  if (name === undefined) return undefined;
  const { open } = context.session.part(PageKeeper);
  if (!open) throw invalidArgument('archive needs a server that was started with --caps archive. Nothing was loaded.');
  return open(context, name);
}

/** Loads the URLs, and gives their results in the order of `typed`. An address that is there twice is loaded once. */
async function resultsOf(
  context: ToolContext,
  typed: string[],
  request: ReadRequest,
  seconds?: number,
): Promise<UrlResult[]> {
  const checked = await Promise.all(typed.map((each) => permittedUrl(context, each).catch(failureOf)));
  const permitted = [...new Map(checked.filter((each) => each instanceof URL).map((url) => [url.href, url])).values()];
  const loaded = await readSideBySide(context, permitted, request, seconds);
  const byTyped = new Map(
    checked.map((each, index): [string | undefined, UrlResult] => {
      const found: ReadResult | undefined =
        each instanceof URL ? loaded[permitted.findIndex(({ href }) => href === each.href)] : each;
      const { text, ...facts } = found ?? {};
      const entry = { url: nameOf(typed[index] ?? ''), ...facts };
      return [typed[index], { entry, text }];
    }),
  );
  return typed.flatMap((each) => byTyped.get(each) ?? []);
}

async function replyFor(
  context: ToolContext,
  urlResults: UrlResult[],
  request: ReadUrlsRequest,
  rest = {},
): Promise<Reply> {
  const inline = request.filename === undefined ? fairReply(context, urlResults, request, rest) : undefined;
  const name = (): string => request.filename ?? context.session.files.freshName('pages.json');
  return inline ?? savedReply(context, urlResults, name(), request.max_chars, rest);
}
