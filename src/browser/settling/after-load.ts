import { awaitsRequest, FRAME_MS, linger, type PageClock, type RequestPatience } from './page-clock.js';

/** How much of a page there is: `nothing` is an empty outline or a mere loading notice, `little` a few lines. */
export type Content = 'nothing' | 'little' | 'enough';

export interface ArrivingPage extends PageClock {
  /** Reads the page as it is now. */
  read(): Promise<Content>;
  /** Whether the page had a request open when it was last read. */
  wasFetching(): boolean;
}

export interface LoadStage {
  /** When the new document replaced the previous one. */
  committedAt: number;
  parsedAt?: number;
}

/** How long a parsed page gets for its pictures and frames. */
const LOAD_GRACE_MS = { nothing: 10_000, little: 2000, enough: 2000 };
/** How long a page that is not parsed yet gets, from its start and for a request that holds it up. */
const PARSE_PATIENCE_MS = { nothing: 20_000, little: 9000, enough: 9000 };
const LATE_CONTENT: Record<Content, RequestPatience> = {
  nothing: { each: 15_000, all: Infinity },
  little: { each: 4000, all: 30_000 },
  // A page that has enough content gets less time, since many then open a request that never ends.
  enough: { each: 4000, all: 8000 },
};
/** An empty page may be about to fetch, and a request's event arrives some time after the page has made it. */
const LINGER_MS = 300;
const READ_EVERY_MS = 1000;

/** Whether to stop waiting for the load event of a page that the browser is still loading. */
export async function isUsableOrStalled(page: ArrivingPage, { committedAt, parsedAt }: LoadStage): Promise<boolean> {
  const limits = parsedAt === undefined ? PARSE_PATIENCE_MS : LOAD_GRACE_MS;
  const waited = page.now() - (parsedAt ?? committedAt);
  if (waited < limits.enough) return false;
  const content = await page.read();
  if (content !== 'nothing') return true;
  return waited >= limits.nothing && !awaitsRequest(page, committedAt, { each: limits.nothing, all: Infinity });
}

/** Many pages load as a shell and then fetch what they show. Unless the page leaves, its last `read` is current. */
export async function settleAfterLoad(page: ArrivingPage): Promise<void> {
  const began = page.now();
  for (let lingered = false; !page.isLeaving();) {
    const content = await page.read();
    const isFetching = (): boolean => awaitsRequest(page, began, LATE_CONTENT[content]) && !page.isLeaving();
    if (isFetching()) {
      // The page is read again at intervals, since what it shows by then decides how long the rest is waited for.
      for (const readAt = page.now() + READ_EVERY_MS; isFetching() && page.now() < readAt;) await page.pause();
      for (const drawnAt = page.now() + FRAME_MS; page.now() < drawnAt;) await page.pause(FRAME_MS);
      lingered = false;
    } else if (!lingered && (content === 'nothing' || page.wasFetching())) {
      // A request that the page had open may not have been announced yet, or may have ended since the reading.
      await linger(page, LINGER_MS);
      lingered = true;
    } else return;
  }
}

const WAITING_LINE = /^\s*(- )?(progressbar\b|(\w+ )?"\W*(loading|please wait)\b[^"]{0,30}")/im;
const FEW_LINES_CHARS = 400;

export function contentOf(outline: string): Content {
  const said = outline.replace(/ \[ref=e\d+\]/g, '');
  if (!/"|\[ref=/.test(outline)) return 'nothing';
  if (said.length > FEW_LINES_CHARS) return WAITING_LINE.test(said) ? 'little' : 'enough';
  return WAITING_LINE.test(said) ? 'nothing' : 'little';
}
