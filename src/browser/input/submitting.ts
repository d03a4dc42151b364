import type { Frame } from '../frame.js';
import { pressChord } from './keyboard.js';
import { keyNamed } from './keys.js';
import { unlessGone } from './readiness.js';

const ENTER = keyNamed('Enter');
const NUMPAD_ENTER = keyNamed('NumpadEnter');
const CLICK_INSTEAD = "Click the form's button to submit it.";

/** Presses keys, and gives a note if they were to send a form and the browser refused. */
export async function pressNotingRefusal(frame: Frame, keys: string[]): Promise<string | undefined> {
  const submits = keys.includes(ENTER) || keys.includes(NUMPAD_ENTER);
  if (submits) await frame.call('noteInvalidField', undefined);
  await pressChord(frame, keys);
  return submits ? unlessGone(frame.call('formRefusal')) : undefined;
}

/** Gives a note if Enter is known not to have submitted. */
export async function pressEnter(frame: Frame): Promise<string | undefined> {
  const refusal = await pressNotingRefusal(frame, [ENTER]);
  if (refusal) return refusal;
  return (await unlessGone(frame.call('endsInLineBreak')))
    ? `Enter only added a line break. ${CLICK_INSTEAD}`
    : undefined;
}

/** Like `pressEnter`, whatever kind of field has the focus. */
export async function submitFromFocus(frame: Frame): Promise<string | undefined> {
  const submits = await frame.call('focusForSubmitting');
  const note = await pressEnter(frame);
  return note ?? (submits ? undefined : `Enter was pressed in a field from which it seldom submits. ${CLICK_INSTEAD}`);
}
