import { codeOf } from '../support/errors.js';
import type { ContextState } from './chrome/tab-state.js';
import type { Frame, PageElement } from './frame.js';
import { type Page, summarize } from './page.js';
import type { Report } from './report-keys.js';

const DIALOG_PATIENCE_MS = 5000;

/** Where an action takes place: at an element, somewhere in a frame, or in the selected frame. */
export type Near = PageElement | { frame: Frame } | undefined;

/** Compares the top document, and the frame that an action is in, before and after it. */
export class ChangeWatch {
  frames: Frame[];
  #urlBefore: string | undefined;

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

  async mutationCount(): Promise<number> {
    return (await this.#inEach((frame) => frame.call('mutationCount'))).reduce((sum, count) => sum + count, 0);
  }

  /** Ends the watch, unless there are no changes and `keepIfNone` is set. */
  async takeChanges(keepIfNone: boolean): Promise<Report> {
    const state = await this.#stateWithoutDialog();
    const changes = await this.#inEach((frame) => frame.call('takeChanges', keepIfNone));
    const text = changes.map((change) => change.text).join('');
    return {
      ...(state.url !== (this.#urlBefore ?? state.url) && summarize(state)),
      ...(changes.some((change) => change.truncated) && { changes_truncated: true }),
      ...(text && { page_text: text }),
    };
  }

  // Our scripts still run under a dialog, and its event comes only once it has been drawn.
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
