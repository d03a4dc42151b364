import type { Filling } from '../../browser/input/forms.js';
import { HIDDEN_VALUE } from '../../common/hidden-value.js';
import { clip } from '../../common/text.js';
import type { Holding } from '../../page/acting/forms/read-back.js';
import type { Session } from '../../session/session.js';

const SHOWN_CHARS = 300;
const COMPLETED =
  'The page added to the text, as autocompletion does. If it left the addition selected, the Delete key removes it.';

/** What a reply says of a field that does not simply hold what it was given. */
export interface Remark {
  holds?: string;
  note?: string;
  /** The form must not be sent like this. */
  unfit?: boolean;
}

/** Shortens a text for a reply. It is masked before it is cut, since half a secret would not be recognised. */
export function shownText(session: Session, text: string): string {
  return clip(session.redactor.text(text), SHOWN_CHARS);
}

export function remarkOnText(session: Session, held: Holding | undefined): Remark {
  if (!held) return { note: 'The page was replaced while the text was typed.', unfit: true };
  const { fidelity, text, maxLength } = held;
  if (fidelity === 'same') return {};
  if (fidelity === 'unread') return { note: 'The field could not be read back. Check that the page shows the text.' };
  const holds = text === undefined ? HIDDEN_VALUE : shownText(session, text);
  if (fidelity === 'reshaped') return { holds };
  if (fidelity === 'completed') return { holds, note: COMPLETED, unfit: true };
  const cause =
    maxLength === undefined ? 'did not keep the text as it was typed' : `takes only ${maxLength} characters`;
  return { holds, note: `The field ${cause}.`, unfit: true };
}

export function remarkOnLaterChange(session: Session, held: Holding, earlier: Remark): Remark {
  const { holds, unfit } = remarkOnText(session, held);
  return unfit ? { holds, unfit, note: 'The page changed this field after it was filled.' } : { ...earlier, holds };
}

export function remarkOnFilling(session: Session, filling: Filling): Remark {
  const { choice, unlisted } = filling;
  if (choice?.doubt) return { note: choice.doubt, unfit: true };
  if (choice) return choice.showsOther && choice.shown ? { holds: shownText(session, choice.shown) } : {};
  const remark = 'held' in filling ? remarkOnText(session, filling.held) : {};
  return unlisted
    ? { note: 'No option has this text, so it was only typed. The page may drop it.', ...remark }
    : remark;
}
