import { EventEmitter } from 'node:events';
import type { ToolError } from '../../common/errors.js';

export const BUSY_PAGE = 'Waiting for the page, which is busy';

export interface Dialog {
  type: string;
  text: string;
  default_value?: string;
}

export interface Navigation {
  /** Where the navigation is going: the last redirect's target, once there is one. */
  url: string;
  startedAt: number;
  /** When its document had been parsed. */
  parsedAt?: number;
  loaded?: boolean;
  status?: number;
  onionLocation?: string;
  /** A dialog opened before the navigation could be reported. */
  interrupted?: boolean;
  /** A call ran out of time while the navigation was under way. */
  outlasted?: boolean;
  /** This is the second try of a navigation whose connection failed inside Tor. */
  retried?: boolean;
  /** The page script has already been sent ahead for this navigation's document. */
  foreseen?: boolean;
  /** The response is a file to save. */
  attachment?: boolean;
  /** The response ended before its Content-Length was reached. */
  cut?: boolean;
  /** Gecko's name for the failure of its request, such as NS_ERROR_UNKNOWN_HOST. */
  networkError?: string;
  /** Why the browser itself did not send its request. */
  refusal?: ToolError;
}

/** What events have told us of one top-level browsing context. */
export class Tab {
  /** The latest navigation of the tab itself and of each frame in it, by context id. */
  readonly navigations = new Map<string, Navigation>();
  dialog: (Dialog & { context: string }) | undefined;
  /** The frame that selectors and scripts apply to, when it is not the top one. */
  selectedFrame: string | undefined;
  closed = false;
  /** The server opened this tab to read a page. The agent neither sees it nor works in it. */
  hidden = false;
  /** The message of the first dialog that was cancelled because the tab is hidden. */
  dismissedDialog: string | undefined;
  dialogsShown = 0;
  /** One of the tab's content processes is not answering at the moment. */
  busy = false;
  /** Its page is beyond use, and the next call replaces the tab. `fault` is a verb phrase, such as "crashed". */
  lost: { fault: string; error: ToolError } | undefined;
  readonly #changes = new EventEmitter().setMaxListeners(0);

  constructor(readonly id: string) {}

  get openDialog(): Dialog | undefined {
    if (!this.dialog) return undefined;
    const { context: _context, ...dialog } = this.dialog;
    return dialog;
  }

  changed(): void {
    this.#changes.emit('change');
  }

  /** Returns a function that stops listening. */
  onChange(listener: () => void): () => void {
    this.#changes.on('change', listener);
    return () => void this.#changes.off('change', listener);
  }

  /** Resolves at the next event in this tab, or after `milliseconds`. */
  nextChange(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        stop();
        resolve();
      };
      const timer = setTimeout(wake, milliseconds);
      const stop = this.onChange(wake);
    });
  }
}
