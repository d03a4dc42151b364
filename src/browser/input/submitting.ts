import type { Submission } from '../../page/acting/forms/submission-watch.js';
import type { Frame, PageElement } from '../frame.js';
import { pressChord } from './keyboard.js';
import { keyNamed } from './keys.js';
import { click, unfoldAndReach } from './pointer.js';
import { unlessGone } from './readiness.js';

export type { Submission };

const ENTER = keyNamed('Enter');
const NUMPAD_ENTER = keyNamed('NumpadEnter');
const CLICK_INSTEAD = "Click the form's button to submit it.";
const SLIPPED = 'The button was pressed, but moved away before the release. If nothing came of it, click it again.';

/** Sends a form, and keeps what is known of that so far, since a dialog or a new document may cut the press short. */
export class Submitter {
  outcome: Submission = {};

  /** With `guardsText`, the form is kept back if the page adds to the text that was last typed. */
  constructor(private readonly guardsText = false) {}

  /** Presses any keys. Only Enter is taken to send a form. */
  async pressKeys(frame: Frame, keys: string[]): Promise<void> {
    const press = (): Promise<void> => pressChord(frame, keys);
    await (keys.includes(ENTER) || keys.includes(NUMPAD_ENTER) ? this.#watch(frame, undefined, press) : press());
  }

  async pressEnter(frame: Frame): Promise<void> {
    await this.pressKeys(frame, [ENTER]);
    if (await unlessGone(frame.call('endsInLineBreak')))
      this.outcome.note ??= `Enter only added a line break. ${CLICK_INSTEAD}`;
  }

  /** Submits from the focused field like `pressEnter`, and notes if Enter seldom submits from that kind of field. */
  async submitFromFocus(frame: Frame): Promise<void> {
    const submits = await frame.call('focusForSubmitting');
    await this.pressEnter(frame);
    if (!submits) this.outcome.note ??= `Enter was pressed in a field from which it seldom submits. ${CLICK_INSTEAD}`;
  }

  /** Clicks the button that is to send the form of `field`. */
  async clickButton(button: PageElement, field: PageElement | undefined): Promise<void> {
    if (field?.frame.id === button.frame.id) await unlessGone(button.frame.call('requireSameForm', button, field));
    const { point } = await unfoldAndReach(button);
    if ((await this.#watch(button.frame, button, () => click(button, point))) === 'slipped')
      this.outcome.note ??= SLIPPED;
  }

  async #watch<Result>(frame: Frame, button: PageElement | undefined, press: () => Promise<Result>): Promise<Result> {
    this.outcome = await frame.call('watchSubmission', button, this.guardsText);
    try {
      return await press();
    } finally {
      this.outcome = (await unlessGone(frame.call('endSubmissionWatch'))) ?? this.outcome;
    }
  }
}
