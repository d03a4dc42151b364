import type { Input } from 'webdriver-bidi-protocol';
import { Frame } from '../frame.js';
import type { Page } from '../page.js';

/** Longer text is inserted at once, since each keystroke is a round trip to the page. */
const MOST_KEYSTROKES = 300;
const SLOW_KEYSTROKE_MS = 30;
/** As keystrokes, these characters would move the focus, submit a form or be read as WebDriver's special keys. */
const NOT_TYPEABLE = /([\p{Cc}\p{Co}\p{Cs}]+)/u;

async function perform(frame: Frame, actions: Input.KeySourceAction[]): Promise<void> {
  await frame.page.send('input.performActions', {
    context: frame.id,
    actions: [{ type: 'key', id: 'keyboard', actions }],
  });
}

export function keysDown(keys: string[]): Input.KeySourceAction[] {
  return keys.map((value) => ({ type: 'keyDown', value }));
}

export function keysUp(keys: string[]): Input.KeySourceAction[] {
  return keys.toReversed().map((value) => ({ type: 'keyUp', value }));
}

export function pressChord(frame: Frame, keys: string[]): Promise<void> {
  return perform(frame, [...keysDown(keys), ...keysUp(keys)]);
}

export function pressRepeatedly(frame: Frame, key: string, times: number): Promise<void> {
  return perform(frame, Array.from({ length: times }, () => [...keysDown([key]), ...keysUp([key])]).flat());
}

/** Types text into the focused element. Control characters arrive as text, and never act as keys. */
export async function typeText(frame: Frame, text: string, slowly = false): Promise<void> {
  if (text.length > MOST_KEYSTROKES && !slowly) return frame.call('insertText', text);
  const pause: Input.KeySourceAction[] = slowly ? [{ type: 'pause', duration: SLOW_KEYSTROKE_MS }] : [];
  for (const run of text.split(NOT_TYPEABLE).filter(Boolean)) {
    if (NOT_TYPEABLE.test(run)) await frame.call('insertText', run);
    else
      await perform(
        frame,
        Array.from(run).flatMap((key) => [...keysDown([key]), ...keysUp([key]), ...pause]),
      );
  }
}

export interface Focus {
  frame: Frame;
  /** The focused element as the outline shows it. */
  description?: string;
  password?: boolean;
}

/** Follows the focus down through frames, each of which the URL policy must pass. */
export async function findFocus(page: Page, frame: Frame = page.top): Promise<Focus> {
  const { value, attached } = await frame.exchange('describeFocus', []);
  const inner = frame.child(attached[0]);
  return inner ? findFocus(page, inner) : { frame, ...value };
}
