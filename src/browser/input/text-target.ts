import { codeOf, invalidArgument, ToolError } from '../../common/errors.js';
import { clip, collapseSpace } from '../../common/text.js';
import type { TextMatches } from '../../page/acting/by-text.js';
import { Frame, type PageElement } from '../frame.js';
import { discoverClosedRoots } from '../reading/outline.js';

const MOST_LISTED = 8;
/** A frame that fails with one of these codes shows nothing that could be acted on. */
const UNREADABLE_FRAME = /^(error_page|frame_gone|page_changing|page_error|(url|path|host)_not_allowed)$/;

export interface Matches {
  count: number;
  first: (PageElement & { description: string })[];
}

export function isTextTarget(target: string): boolean {
  return /^\s*text=/.test(target);
}

/** What fits a `text=` target best, in a frame and the frames inside it. Quotes rule out a match of part of a text. */
export async function matchText(frame: Frame, target: string, alsoFolded = false): Promise<Matches> {
  const given = target.slice(target.indexOf('=') + 1).trim();
  const quoted = /^(["'])(.*)\1$/s.exec(given)?.[2]?.replace(/\\(["'\\])/g, '$1');
  const wanted = collapseSpace(quoted ?? given);
  if (!wanted) throw invalidArgument('text= needs the text that the element shows, as in text=Sign in.');
  const found = await search(frame, wanted, quoted !== undefined, alsoFolded);
  const bestRank = Math.min(...found.map(({ rank }) => rank));
  const best = found.filter(({ rank }) => rank === bestRank);
  return {
    count: best.reduce((sum, { count }) => sum + count, 0),
    first: best.flatMap((each) => each.first.map((match) => ({ ...match, frame: each.frame }))).slice(0, MOST_LISTED),
  };
}

async function search(
  frame: Frame,
  wanted: string,
  exact: boolean,
  alsoFolded: boolean,
): Promise<(TextMatches & { frame: Frame })[]> {
  await discoverClosedRoots(frame);
  const found = [{ frame, ...(await frame.call('findByText', wanted, exact, alsoFolded)) }];
  for (const inner of await frame.shownChildren()) {
    try {
      found.push(...(await search(inner, wanted, exact, alsoFolded)));
    } catch (error) {
      if (!UNREADABLE_FRAME.test(codeOf(error) ?? '')) throw error;
    }
  }
  return found;
}

export function ambiguousTarget(target: string, { count, first }: Matches): ToolError {
  const more = count > first.length ? `; and ${count - first.length} more` : '';
  return new ToolError(
    'ambiguous_target',
    `Nothing was done: ${count} elements match ${JSON.stringify(clip(target, 200))}. Use the ref of one: ` +
      `${first.map(({ description }) => description).join('; ')}${more}.`,
  );
}
