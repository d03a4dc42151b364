// What browser_crawl says of a collection, and of all of them.
import { existsSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Collection, Pause } from '../../../collection/collection.js';
import type { Change } from '../../../collection/versions.js';
import { mark, withoutMarks } from '../../../common/marks.js';
import { clip, collapseSpace } from '../../../common/text.js';
import { writeWhole } from '../../../support/files/whole-file.js';
import type { ToolContext } from '../../define.js';
import { failureOf } from '../../scheduler/visit.js';
import { OpenCollections } from '../open-collections.js';
import type { Crawl } from './crawl-run.js';
import { Crawls } from './crawls.js';
import { pauseFor } from './pauses.js';

const MOST_FAILURES = 3;
const MOST_EXAMPLES = 2;
const LONGEST_URL = 200;
const MOST_CHANGE_CHARS = 4000;
/** What the agent can do about each omission that it may not expect. These come with examples. */
const REMEDIES: Record<string, string> = {
  max_pages: 'A higher max_pages goes on with the rest.',
  max_bytes: 'A higher max_bytes goes on with the rest.',
  robots: 'robots.txt forbids some; ignore_robots loads them.',
  trap: '',
  action: '',
  secret: '',
};

interface Summary {
  collection: string;
  state: 'running' | 'done' | 'paused';
  reason?: string;
  pages: number;
  files: number;
  bytes: number;
}

export interface CrawlState extends Summary {
  /** The page at which it paused. */
  url?: string;
  waiting?: number;
  unread?: number;
  resting_until?: string;
  redirected?: number;
  failed?: number;
  failures?: { url: string; code: string; error: string }[];
  left_out?: Record<string, number>;
  left_out_examples?: Record<string, string[]>;
  changes?: Record<Change['kind'], number>;
  changes_file?: string;
  archive?: object;
  not_archived?: object;
  note?: string;
  page_text?: string;
}

export interface CollectionList {
  collections: ((Summary & { start?: string; ended?: string }) | { collection: string; code: string; error: string })[];
}

export async function listCollections({ session }: ToolContext): Promise<CollectionList> {
  const { outputDir } = session.paths;
  const collections: CollectionList['collections'] = [];
  for (const name of existsSync(outputDir) ? readdirSync(outputDir).sort() : []) {
    const folder = join(outputDir, name);
    if (!session.files.isCollection(folder)) continue;
    const describe = (collection: Collection): CollectionList['collections'][number] => ({
      ...summaryOf(collection, session.part(Crawls).running(folder)).summary,
      start: collection.get('plan')?.starts[0],
      ended: collection.get('end')?.at,
    });
    const unopened = (error: unknown): CollectionList['collections'][number] => ({
      collection: name,
      ...failureOf(error),
    });
    collections.push(await session.part(OpenCollections).read(folder, describe).catch(unopened));
  }
  return { collections };
}

/** `crawl` is the run that the call has waited for, which knows why it paused even if the store could not record that. */
function summaryOf(
  collection: Collection,
  crawl: Crawl | undefined,
): { summary: Summary; pause?: Pause; unread: number } {
  const end = collection.get('end');
  const pause = end ? end.pause : crawl ? crawl.pausedBy : pauseFor('interrupted');
  const { pages, files, bytes, unread } = collection.versions.totals();
  const state = pause ? 'paused' : end ? 'done' : 'running';
  const summary = {
    collection: basename(collection.folder),
    state,
    reason: pause?.reason,
    pages,
    files,
    bytes,
  } as const;
  return { summary, pause, unread };
}

export async function stateOf(
  context: ToolContext,
  collection: Collection,
  crawl: Crawl | undefined,
  notes: string[],
): Promise<CrawlState> {
  const { summary, pause, unread } = summaryOf(collection, crawl);
  const unsaved = collection.unsaved();
  const countOf = (reason: string): number | undefined => unsaved.find((each) => each.reason === reason)?.count;
  const [waiting, failed] = [countOf('still_to_come'), countOf('failed')];
  const progress = { ...summary, waiting, unread: unread || undefined, failed };
  if (summary.state === 'running') {
    const resting_until = crawl?.restingUntil === undefined ? undefined : new Date(crawl.restingUntil).toISOString();
    return { ...progress, resting_until, note: [...notes, 'Call again with only collection to wait.'].join(' ') };
  }
  const leftOut = unsaved.filter(({ reason }) => reason !== 'failed' && reason !== 'still_to_come');
  const unexpected = leftOut.filter(({ reason, urls }) => reason in REMEDIES && urls.length > 0);
  // A link that acts may carry the session's token against forged requests.
  const example = (url: string): string => clip(url.replace(/=[\w%+/-]{24,}/g, '=…'), LONGEST_URL);
  const end = collection.get('end');
  if (end && !pause && !end.reported) collection.set('end', { ...end, reported: true });
  const changes = collection.round > 1 ? await changesOf(context, collection, !pause) : undefined;
  const remedies = pause ? [pause.advice] : leftOut.map(({ reason }) => REMEDIES[reason]);
  const uncompared = changes && failed && 'Pages that failed could not be compared, and do not count as gone.';
  return {
    ...progress,
    url: pause?.url,
    redirected: collection.frontier.redirected() || undefined,
    failures: failed
      ? collection.failures(MOST_FAILURES).map((each) => ({ ...each, url: clip(each.url, LONGEST_URL) }))
      : undefined,
    left_out: keyed(leftOut.map(({ reason, count }) => [reason, count])),
    left_out_examples: keyed(unexpected.map(({ reason, urls }) => [reason, urls.slice(0, MOST_EXAMPLES).map(example)])),
    archive: end?.archive,
    not_archived: collection.get('not_archived'),
    note: [...notes, ...remedies, uncompared].filter(Boolean).join(' ') || undefined,
    ...changes,
  };
}

function keyed<Value>(entries: [string, Value][]): Record<string, Value> | undefined {
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** The changes of the last round, with all of them in a file if the reply has room only for the first. */
async function changesOf(
  { session }: ToolContext,
  collection: Collection,
  isDone: boolean,
): Promise<Pick<CrawlState, 'changes' | 'changes_file' | 'page_text'>> {
  const all = collection.versions.changesIn(collection.round);
  const count = (kind: Change['kind']): number => all.filter((each) => each.kind === kind).length;
  const changes = { added: count('added'), gone: count('gone'), changed: count('changed') };
  const lines = all.map(({ kind, url, detail }) => {
    const own = kind === 'changed' ? (detail ?? '') : withoutMarks(clip(collapseSpace(detail ?? ''), LONGEST_URL));
    return `${mark(kind)} ${url}${own && `\n${own.replace(/^/gm, '  ')}`}\n`;
  });
  let size = 0;
  const shown = lines.filter((line) => (size += line.length) <= MOST_CHANGE_CHARS);
  if (shown.length === lines.length) return { changes, page_text: lines.join('') };
  const page_text = `${shown.join('')}${mark(`${lines.length - shown.length} more`)}`;
  // A paused crawl may have no room on the disk.
  if (!isDone) return { changes, page_text };
  const name = `changes-${collection.round}.txt`;
  const path = session.paths.resolveToChange(join(collection.folder, name));
  await writeWhole(path, [session.redactor.text(lines.join(''))]);
  return { changes, changes_file: `${basename(collection.folder)}/${name}`, page_text };
}
