import type { Script } from 'webdriver-bidi-protocol';
import { codeOf } from '../../common/errors.js';
import { Frame, type PageElement } from '../frame.js';
import { summarize } from '../page-access.js';
import type { PageSummary } from '../page-access.js';
import type { DocumentOutline, OutlineOptions } from '../../page/reading/outline-walk.js';
import type { DeclaredRefreshes } from '../../page/reading/refreshes.js';

/** Closed shadow roots are found one level of nesting per pass. */
const MOST_PASSES = 6;
/** Why a frame could not be read, by error code. */
export const UNREADABLE: Record<string, string> = {
  error_page: 'failed to load',
  frame_gone: 'gone',
  page_changing: 'still loading',
  page_error: 'not readable',
  url_not_allowed: 'not allowed',
  path_not_allowed: 'not allowed',
  host_not_allowed: 'not allowed',
};

export interface Outline {
  text: string;
  /** False when the outline stopped at `maxChars`. */
  complete: boolean;
}

/** The outline of a frame or one of its elements, with the frames inside spliced in. */
export async function readOutline(
  frame: Frame,
  root: PageElement | undefined,
  options: OutlineOptions,
): Promise<Outline & { summary: PageSummary; refreshes: DeclaredRefreshes }> {
  const { parts, complete, attached, refreshes, reusedChars, ...document } = await walk(frame, root, options);
  // The offset counts in masked text. If the reused part reaches beyond it there, the outline is read afresh.
  const reused = parts[0]?.text.slice(0, reusedChars);
  if (reused && frame.page.browser.plan.redactor.text(reused).length > (options.offset ?? 0))
    return readOutline(frame, root, { ...options, offset: 0 });
  // The summary was read in the same call as the outline, so the two cannot be of different documents.
  const summary = summarize(document);
  let text = '';
  for (const part of parts) {
    text += part.text;
    if (!part.frame) continue;
    const room = options.maxChars === undefined ? undefined : options.maxChars - text.length;
    const child = await readChild(frame.child(attached[part.frame.attached]), {
      ...options,
      indent: part.frame.indent,
      unseen: part.frame.unseen,
      maxChars: room,
      offset: undefined,
    });
    text += child.text;
    if (!child.complete) return { text, complete: false, summary, refreshes };
  }
  return { text, complete, summary, refreshes };
}

async function readChild(frame: Frame | undefined, options: OutlineOptions): Promise<Outline> {
  try {
    return frame ? await readOutline(frame, undefined, options) : { text: '', complete: true };
  } catch (error) {
    const reason = UNREADABLE[codeOf(error) ?? ''];
    if (reason === undefined) throw error;
    return { text: `${'  '.repeat(options.indent ?? 0)}[${reason}]\n`, complete: true };
  }
}

async function walk(
  frame: Frame,
  root: PageElement | undefined,
  options: OutlineOptions,
): Promise<DocumentOutline & { attached: Script.RemoteValue[] }> {
  for (let pass = 1; ; pass++) {
    const { value, attached } = await frame.exchange('outline', [root, options]);
    if (pass === MOST_PASSES || !(await adoptClosedRoots(frame, attached))) return { ...value, attached };
  }
}

/** Finds the closed shadow roots of a frame without reading its outline, for tools that read text or match selectors. */
export async function discoverClosedRoots(frame: Frame): Promise<void> {
  for (let pass = 1; pass < MOST_PASSES; pass++) {
    if (!(await adoptClosedRoots(frame, (await frame.exchange('attachPossibleHosts', [])).attached))) return;
  }
}

// No script can ask an element for its closed root, but BiDi's description of the element includes a reference to it.
async function adoptClosedRoots(frame: Frame, possibleHosts: Script.RemoteValue[]): Promise<boolean> {
  const nodes = possibleHosts.flatMap((host) => {
    const sharedId = host.type === 'node' ? host.value?.shadowRoot?.sharedId : undefined;
    return sharedId === undefined ? [] : [{ sharedId }];
  });
  if (nodes.length > 0) await frame.exchange('adoptClosedRoots', [], { nodes });
  return nodes.length > 0;
}
