import { codeOf } from '../../common/errors.js';
import type { ContextState } from '../../privileged/tabs/tab-state.js';
import type { Frame, PageElement } from '../frame.js';
import type { Page } from '../page.js';
import { type PageSummary, summarize } from '../page-access.js';
import type { Report } from './report.js';
import type { Changes } from '../../page/watching/changes.js';
import type { Activity } from '../settling/after-action.js';

const DIALOG_PATIENCE_MS = 5000;

/** Where an action takes place: at an element, somewhere in a frame, or in the selected frame. */
export type Near = PageElement | { frame: Frame } | undefined;

/** Compares the top document, and the frame that an action is in, before and after it. */
export class ChangeWatch {
  frames: Frame[];
  #urlBefore: string | undefined;
  #moved: PageSummary | undefined;
  #changes: Changes[] = [];

  constructor(private readonly page: Page) {
    this.frames = [page.top];
  }

  async start(near: Near): Promise<void> {
    const { top } = this.page;
    const frame = near?.frame ?? this.page.frame;
    this.frames = frame.id === top.id ? [frame] : [top, frame];
    for (const watched of this.frames) {
      const url = await watched.call('startWatching', watched === frame && near && 'ref' in near ? near : undefined);
      this.#urlBefore ??= url;
    }
  }

  async activity(longestMs: number): Promise<Activity> {
    const each = await this.#inEach((frame) => frame.call('activity', longestMs));
    return {
      mutations: each.reduce((sum, { mutations }) => sum + mutations, 0),
      animationMs: Math.max(0, ...each.map(({ animationMs }) => animationMs)),
      typed: each.some(({ typed }) => typed),
    };
  }

  /** Whether more has changed than the element that was acted on. */
  async compare(): Promise<boolean> {
    const state = await this.#stateWithoutDialog();
    this.#moved = state.url === (this.#urlBefore ?? state.url) ? undefined : summarize(state);
    this.#changes = await this.#inEach((frame) => frame.call('changesSoFar'));
    return this.#moved !== undefined || this.#changes.some(({ beyondTarget }) => beyondTarget);
  }

  /** Ends the watch, and reports the last comparison together with the lines of other frames. */
  finish(otherFrames?: Pick<Changes, 'text' | 'truncated'>): Report {
    // These calls are not awaited, since the page handles its commands in order.
    for (const frame of this.frames) frame.call('stopWatching').catch(() => undefined);
    const parts = [...this.#changes, ...(otherFrames ? [otherFrames] : [])];
    const text = parts.map((part) => part.text).join('');
    return {
      ...this.#moved,
      ...(this.#changes.some(({ reordered }) => reordered) && { reordered: true }),
      ...(parts.some(({ truncated }) => truncated) && { changes_truncated: true }),
      ...(text && { page_text: text }),
    };
  }

  // Our scripts still run while a dialog is open, and the dialog's event comes only once it has been drawn.
  async #stateWithoutDialog(): Promise<ContextState> {
    const giveUpAt = this.page.patienceUntil(DIALOG_PATIENCE_MS);
    for (;;) {
      const state = await this.page.state();
      if (!state.dialogShowing || Date.now() > giveUpAt) return state;
      await this.page.pause();
    }
  }

  /** Asks each frame, leaving out one that the action removed or replaced with an error page. */
  async #inEach<T>(ask: (frame: Frame) => Promise<T>): Promise<T[]> {
    const answers: T[] = [];
    for (const frame of this.frames) {
      try {
        answers.push(await ask(frame));
      } catch (error) {
        if (codeOf(error) !== 'frame_gone' && codeOf(error) !== 'error_page') throw error;
      }
    }
    return answers;
  }
}
