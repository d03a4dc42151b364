import { codeOf } from '../../common/errors.js';
import { clip } from '../../common/text.js';
import { Frame } from '../frame.js';
import type { Page } from '../page.js';
import { readOutline } from '../reading/outline.js';
import type { PageClock } from '../settling/page-clock.js';
import type { EventsSince } from './events-since.js';

const MOST_READ = 8;
const FRAME_CHARS = 3000;
const ALL_FRAMES_CHARS = 5000;
/** The frames' requests have been waited for already, so this time is only for the rest of their bodies. */
const PARSE_PATIENCE_MS = 3000;
const UNREADABLE = /^(error_page|page_changing|page_error|\w+_not_allowed)$/;

/** The content of the frames that an action added or loaded, as lines of a report. */
export async function readLoadedFrames(
  page: Page,
  since: EventsSince,
  clock: Omit<PageClock, 'isLeaving'>,
): Promise<{ text: string; truncated: boolean }> {
  const giveUpAt = Math.min(clock.now() + PARSE_PATIENCE_MS, clock.latest);
  const isParsing = (id: string): boolean => {
    const { status, parsedAt, attachment } = since.navigationOf({ id }) ?? {};
    return status !== undefined && status !== 204 && !attachment && parsedAt === undefined;
  };
  while (since.loadedFrames.some(isParsing) && clock.now() < giveUpAt) await clock.pause();

  const loaded = since.loadedFrames;
  const outermost = loaded.filter((id) => !loaded.includes(page.browser.tabs.parentOf(id) ?? ''));
  let [text, truncated] = ['', outermost.length > MOST_READ];
  for (const id of outermost.slice(0, MOST_READ)) {
    const navigation = since.navigationOf({ id });
    // The frame still shows its old document, and `waiting_for` names the new one.
    if (navigation && /^https?:/.test(navigation.url) && navigation.parsedAt === undefined && !navigation.networkError)
      continue;
    const read = await readFrame(new Frame(page, id), Math.min(FRAME_CHARS, ALL_FRAMES_CHARS - text.length));
    if (read.lines.length > 0) {
      const url = navigation?.url ?? (await page.state(id)).url;
      text += [`frame ${JSON.stringify(clip(url, 200))}`, ...read.lines].map((line) => `+ ${line}\n`).join('');
    }
    truncated ||= read.truncated;
  }
  return { text, truncated };
}

async function readFrame(frame: Frame, maxChars: number): Promise<{ lines: string[]; truncated: boolean }> {
  try {
    if (!(await frame.call('hasRoomToShow'))) return { lines: [], truncated: false };
    const { text, complete } = await readOutline(frame, undefined, { maxChars, indent: 1 });
    let chars = 0;
    const all = text
      .split('\n')
      .filter(Boolean)
      .map((line) => clip(line, 1000));
    const lines = all.filter((line) => (chars += line.length) <= maxChars);
    return { lines, truncated: !complete || lines.join('\n').length < text.length - 1 };
  } catch (error) {
    if (codeOf(error) === 'frame_gone') return { lines: [], truncated: false };
    if (!UNREADABLE.test(codeOf(error) ?? '')) throw error;
    return { lines: [codeOf(error) === 'error_page' ? '  [failed to load]' : '  [not readable]'], truncated: false };
  }
}
