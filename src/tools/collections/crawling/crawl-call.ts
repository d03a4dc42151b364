// One call of browser_crawl: it lists, starts, goes on, stops or only waits.
import { existsSync, mkdirSync, readdirSync, statSync } from 'node:fs';
import type { Collection } from '../../../collection/collection.js';
import { invalidArgument, ToolError } from '../../../common/errors.js';
import { pathRefusal, refuseRemotePath, refuseUnportableName } from '../../../policy/path-names.js';
import type { Session } from '../../../session/session.js';
import { abortable, withTimeout } from '../../../support/wait.js';
import type { ToolContext } from '../../define.js';
import { OpenCollections } from '../open-collections.js';
import { Crawls } from './crawls.js';
import { pauseFor } from './pauses.js';
import { applyRequest, type CrawlRequest, type PlanChanges, requestOf } from './plan.js';
import { type CollectionList, type CrawlState, listCollections, stateOf } from './reply.js';

const DEFAULT_SECONDS = 40;
/** Kept back from the call's time, to say how far the crawl has come. */
const REPLY_MS = 2000;
/** An agent that repeats its arguments in order to wait must get the changes, and not yet another round. */
const FRESH_RESULT_MS = 10 * 60_000;
const UNFINISHED = 'again was not used: the first visit had not ended, and goes on.';
const LINKS_IDENTITIES = 'This crawl began under an earlier identity. Going on with it lets the site link the two.';

export interface CrawlCall extends PlanChanges {
  collection?: string;
  again?: boolean;
  stop?: boolean;
  timeout?: number;
}

export type CrawlReply = CrawlState | CollectionList;

export async function answerCrawlCall(
  context: ToolContext,
  { collection: name, again, stop, timeout = DEFAULT_SECONDS, ...changes }: CrawlCall,
  identity: AbortSignal,
): Promise<CrawlReply> {
  const { session, wait } = context;
  const changesPlan = Object.keys(changes).length > 0;
  if (name === undefined) {
    if (changesPlan || again || stop) throw invalidArgument('Give collection, a name for the folder of this crawl.');
    return listCollections(context);
  }
  if (stop && (changesPlan || again))
    throw invalidArgument('stop only pauses the crawl. Give it with collection alone.');
  const folder = folderOf(session, name);
  const request = await requestOf(context, folder, changes);
  if (!session.files.isCollection(folder)) makeFolder(folder, name, request);
  const crawls = session.part(Crawls);
  return session.part(OpenCollections).use(folder, async (collection, removed) => {
    if (stop) await crawls.running(folder)?.pause(pauseFor('stopped'));
    const notes = stop
      ? []
      : await crawls.starts.run(() => setGoing(context, collection, request, again === true, identity));
    const crawl = crawls.running(folder);
    if (crawl) {
      const stopTelling = crawl.onProgress(wait.progress);
      const patienceMs = Math.min(timeout * 1000, wait.deadline - Date.now() - REPLY_MS);
      const stillRunning = new Error();
      await withTimeout(abortable(crawl.ended, wait.signal), patienceMs, () => stillRunning)
        .catch((error: unknown) => error === stillRunning || Promise.reject(error as Error))
        .finally(stopTelling);
    }
    removed.throwIfAborted();
    return stateOf(context, collection, crawl, notes);
  });
}

function folderOf({ paths, files }: Session, name: string): string {
  refuseRemotePath(name);
  refuseUnportableName(name);
  if (!/^[^\\/.\s]([^\\/]{0,98}[^\\/.\s])?$/.test(name))
    throw invalidArgument('collection must be a plain name of up to 100 characters, such as harbour-board.');
  const folder = paths.resolveSaved(name);
  if (folder.toLowerCase() === files.downloadsDir.toLowerCase())
    throw pathRefusal(name, "downloads/ is kept for the browser's downloads.");
  return folder;
}

function makeFolder(folder: string, name: string, { starts }: CrawlRequest): void {
  if (starts.length === 0) {
    throw new ToolError(
      'collection_not_found',
      `There is no collection ${JSON.stringify(name)}. Give urls to begin one, or no arguments for the list.`,
    );
  }
  // Deleting a collection deletes its whole folder. A kill can have left the lock of one that was just being made.
  const holdsOthers = (): boolean =>
    !statSync(folder).isDirectory() || readdirSync(folder).some((entry) => !entry.startsWith('torbrowser-mcp.lock'));
  if (existsSync(folder) && holdsOthers()) throw pathRefusal(name, 'it holds other files. Choose another name.');
  mkdirSync(folder, { recursive: true, mode: 0o700 });
}

/** Applies what the call asks for, and starts a run if there is work. Returns notes for the reply. */
async function setGoing(
  context: ToolContext,
  collection: Collection,
  request: CrawlRequest,
  again: boolean,
  identity: AbortSignal,
): Promise<string[]> {
  const crawls = context.session.part(Crawls);
  const ending = crawls.running(collection.folder)?.ending;
  // Nothing may be awaited otherwise, or the run could come to its end before it gets the new work.
  if (ending) await ending;
  const running = crawls.running(collection.folder);
  const end = collection.get('end');
  const wasDone = end !== undefined && !end.pause;
  const awaitsReport =
    wasDone && collection.round > 1 && !end.reported && Date.now() - Date.parse(end.at) < FRESH_RESULT_MS;
  const beginsRound = again && wasDone && !awaitsReport;
  const isFirst = collection.get('plan') === undefined;
  const notes = again && !wasDone && !isFirst && collection.round === 1 ? [UNFINISHED] : [];

  const archive = request.changes.archive ?? collection.get('plan')?.archive;
  if (running && archive !== collection.get('plan')?.archive)
    throw invalidArgument('archive cannot change while the crawl runs. Pause it with stop: true first.');
  const hasNews = collection.atomically(() => applyRequest(context.session, collection, request, beginsRound));
  if (running) {
    if (hasNews) running.planChanged(request.starts);
    return notes;
  }
  if (wasDone && !hasNews) return notes;
  const earlier = collection.get('identity');
  crawls.start(collection, request.starts, identity);
  if (earlier !== undefined && earlier !== collection.get('identity') && !beginsRound) notes.push(LINKS_IDENTITIES);
  return notes;
}
