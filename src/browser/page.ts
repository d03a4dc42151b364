import { ToolError } from '../common/errors.js';
import { clip } from '../common/text.js';
import type { Wait } from '../support/wait.js';
import type { Browser } from './browser.js';
import { refIn } from './core/ref-numbers.js';
import type { Tab } from './core/tab.js';
import { Frame, type PageElement } from './frame.js';
import { ambiguousTarget, isTextTarget, matchText } from './input/text-target.js';
import type { ExplainFailure } from './navigation/failures.js';
import { PageAccess } from './page-access.js';

/** How long an element gets to appear and to become usable. */
export const ELEMENT_PATIENCE_MS = 5000;

/** The page of one tab, for the length of one call: its frames and elements. */
export class Page extends PageAccess {
  readonly top: Frame;
  readonly explainFailure: ExplainFailure;

  constructor(browser: Browser, tab: Tab, wait: Wait, explainFailure: ExplainFailure) {
    super(browser, tab, wait);
    this.top = new Frame(this, tab.id);
    // The browser opens connections speculatively, so one can fail before its navigation is announced.
    const calledAt = Date.now();
    this.explainFailure = (url, since) => explainFailure(url, Math.min(since, calledAt));
  }

  /** The frame that selectors and scripts apply to. */
  get frame(): Frame {
    const { selectedFrame } = this.tab;
    if (selectedFrame === undefined) return this.top;
    if (this.browser.tabs.tabOf(selectedFrame)) return new Frame(this, selectedFrame);
    this.tab.selectedFrame = undefined;
    throw new ToolError(
      'frame_gone',
      'The selected frame is gone, so the top document is selected again. Repeat the call if you meant that.',
    );
  }

  /**
   * The element that a ref, `text=…` or a CSS selector names. The last two are waited for, and prefer a match that can
   * be seen. A text must name one element only.
   */
  async locate(target: string, patienceMs = ELEMENT_PATIENCE_MS): Promise<PageElement & { description?: string }> {
    const giveUpAt = this.patienceUntil(patienceMs);
    for (;;) {
      const element = await (isTextTarget(target) ? this.#onlyWithText(target) : this.find(target));
      if (element) return element;
      if (refIn(target)) throw staleRef(target);
      if (Date.now() >= giveUpAt) {
        throw new ToolError(
          'element_not_found',
          `Nothing matches ${JSON.stringify(clip(target, 200))}. Take a browser_snapshot and use a ref from it.`,
        );
      }
      await this.pause();
    }
  }

  async #onlyWithText(target: string): Promise<PageElement | undefined> {
    const matches = await matchText(this.frame, target, true);
    if (matches.count > 1) throw ambiguousTarget(target, matches);
    return matches.first[0];
  }

  /** Like `locate`, with no waiting and no error for a missing element or for several. */
  async find(target: string): Promise<PageElement | undefined> {
    if (isTextTarget(target)) return (await matchText(this.frame, target)).first[0];
    const ref = refIn(target);
    if (ref === undefined) {
      const { frame } = this;
      const found = await frame.call('findBySelector', target);
      return found === undefined ? undefined : { frame, ref: found };
    }
    const context = this.browser.refs.contextOf(ref);
    const tab = this.browser.tabs.tabOf(context);
    if (context === undefined || !tab) return undefined;
    if (tab !== this.tab) {
      throw new ToolError(
        'stale_ref',
        `${ref} is in tab ${this.browser.tabs.all.indexOf(tab)}. Select that tab, or take a new browser_snapshot.`,
      );
    }
    const frame = new Frame(this, context);
    return (await frame.call('hasRef', ref)) ? { frame, ref } : undefined;
  }

  /** The element that `selector` names, if one is given, and the frame to work in. */
  async scope(selector: string | undefined): Promise<{ frame: Frame; element?: PageElement }> {
    const element = selector === undefined ? undefined : await this.locate(selector);
    return { frame: element?.frame ?? this.frame, element };
  }
}

function staleRef(ref: string): ToolError {
  return new ToolError(
    'stale_ref',
    `The element ${ref} is not on the page any more. Take a new browser_snapshot for current refs.`,
  );
}
