import type { Browser } from '../browser/browser.js';
import type { Navigation } from '../browser/core/tab.js';
import { type AskUser, type Outcome, personsTurn } from '../browser/hand-over/persons-turn.js';
import { ToolError } from '../common/errors.js';
import type { Redactor } from '../policy/redactor.js';
import { TypedPasswords } from '../policy/typed-passwords.js';
import type { SessionPart } from './part.js';

interface HandOverNeeds {
  readonly redactor: Redactor;
  readonly parts: SessionPart[];
  readonly askUser?: AskUser;
  notice(text: string): void;
}

/** One request to the person. It lasts over as many calls as they need. */
export interface Turn {
  readonly reason: string;
  /** The current tab's latest navigation when the turn began. */
  readonly navigation: Navigation | undefined;
  /** Rejects if the browser is lost. */
  readonly answer: Promise<Outcome>;
  /** How the turn ended, as a clause. */
  ending?: string;
}

/** Knows when the browser is the person's, and keeps the agent out for that time. */
export class HandOver implements SessionPart {
  #passwords = new TypedPasswords();
  #unreported: Turn | undefined;

  constructor(private readonly session: HandOverNeeds) {
    session.redactor.add((text) => this.#passwords.mask(text));
  }

  /** The turn that is under way, or whose end the agent has not been told. */
  get unreported(): Turn | undefined {
    return this.#unreported;
  }

  /** Resolves once the person can see the request. */
  async begin(browser: Browser, reason: string): Promise<Turn> {
    const tab = browser.tabs.current;
    let onShown = (): void => undefined;
    const shown = new Promise<void>((resolve) => (onShown = resolve));
    const turn: Turn = {
      reason,
      navigation: tab?.navigations.get(tab.id),
      answer: this.#unrecorded(() =>
        personsTurn(browser, { reason, passwords: this.#passwords, askUser: this.session.askUser, onShown }),
      ),
    };
    this.#unreported = turn;
    const ended = turn.answer.then(
      (outcome) => (turn.ending = `the user pressed ${outcome === 'done' ? 'Done' : 'Cancel'}`),
      () => (turn.ending = 'the user gave no answer'),
    );
    await Promise.race([shown, ended]);
    return turn;
  }

  reported(): void {
    this.#unreported = undefined;
  }

  /** Call this before a tool that could see or disturb what the person does. It throws during a hand-over. */
  admit(): void {
    const turn = this.#unreported;
    if (!turn) return;
    if (turn.ending === undefined) {
      throw new ToolError(
        'handed_over',
        'The user has the browser until they press Done or Cancel, so nothing was done. browser_hand_over goes on waiting for that.',
      );
    }
    this.reported();
    this.session.notice(`The hand-over has ended: ${turn.ending}. The page and the current tab may have changed.`);
  }

  forget(): string[] {
    this.#passwords = new TypedPasswords();
    return [];
  }

  async #unrecorded(work: () => Promise<Outcome>): Promise<Outcome> {
    const recorders = this.session.parts.filter((part) => 'handOver' in part);
    try {
      for (const part of recorders) await part.handOver?.(true);
      return await work();
    } finally {
      for (const part of recorders) await part.handOver?.(false);
      if (recorders.length > 0) this.session.notice('No traffic was captured or recorded during the hand-over.');
    }
  }
}
