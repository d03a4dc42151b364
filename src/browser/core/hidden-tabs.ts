import { ToolError } from '../../common/errors.js';
import type { BidiConnection, BidiEvent } from '../link/bidi.js';
import type { Tab } from './tab.js';

const DIALOG_FLOOD = 10;

/** Tells the tabs that the server opens for its own reading from those of the agent, and answers their dialogs. */
export class HiddenTabs {
  /**
   * The browser announces a new tab before it answers the command that created it. So while a hidden tab is being
   * opened, every new tab counts as hidden until its owner is known.
   */
  readonly #undecided = new Set<Tab>();
  #opening = 0;

  constructor(private readonly bidi: BidiConnection) {}

  async open(create: () => Promise<Tab>): Promise<Tab> {
    this.#opening++;
    try {
      return this.decide(await create(), true);
    } finally {
      if (--this.#opening === 0) for (const tab of this.#undecided) this.decide(tab, false);
    }
  }

  /** Decides whether a tab that the browser has just announced is hidden. A hidden tab's pop-up is closed. */
  admit(tab: Tab, opener: Tab | undefined): void {
    if (opener?.hidden) {
      tab.hidden = true;
      this.bidi.send('browsingContext.close', { context: tab.id }).catch(() => undefined);
    } else if (!opener && this.#opening > 0) {
      tab.hidden = true;
      this.#undecided.add(tab);
    }
  }

  decide(tab: Tab, hidden: boolean): Tab {
    this.#undecided.delete(tab);
    return Object.assign(tab, { hidden });
  }

  /** Cancels a dialog if its tab is a hidden one, where nobody could answer it. */
  dismiss(tab: Tab, { context, message }: BidiEvent<'browsingContext.userPromptOpened'>): boolean {
    if (!tab.hidden || this.#undecided.has(tab)) return false;
    tab.dismissedDialog ??= message;
    if (++tab.dialogsShown < DIALOG_FLOOD) {
      this.bidi.send('browsingContext.handleUserPrompt', { context, accept: false }).catch(() => undefined);
    } else {
      const fault = 'kept opening dialogs';
      tab.lost = { fault, error: new ToolError('page_unresponsive', `The page ${fault}.`) };
    }
    return true;
  }
}
