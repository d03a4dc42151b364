// A page may answer Enter in its own way, so listeners that it cannot see tell which button was pressed. Where scripts are
// off they do not run, and the browser's own rules hold.
import { focusedElement } from '../../dom/tree.js';
import { describe } from '../../reading/outline-walk.js';
import { fault } from '../../calls/fault.js';
import { listenersRun } from '../drawing.js';
import { type Holding, readBack } from './read-back.js';
import {
  buttonForEnter,
  describeButton,
  formOf,
  formRefusal,
  hasRivals,
  isSubmitter,
  noteInvalidField,
  whyEnterIsIdle,
} from './submitting.js';

const EVENTS = ['keydown', 'keypress', 'click', 'submit'];
/** A watch that was never ended, because its call was cut short, must not swallow later input. */
const LIFETIME_MS = 10_000;

export interface Submission {
  /** The button that was pressed, if the caller chose it or its form has several. */
  button?: string;
  note?: string;
  /** The field's content, if the form was not sent because the page had added to the typed text. */
  heldBack?: Holding;
}

interface Watch {
  roots: EventTarget[];
  chosen: Element | undefined;
  expected: Element | undefined;
  /** The button is described before the press, since it may then change its text or disappear. */
  description: string | undefined;
  whyIdle: string | undefined;
  guardsTextUntil: number;
  key?: Event;
  /** The button that was pressed, or the form if it was sent without one. */
  pressed?: Element;
  heldBack?: Holding;
}

let watch: Watch | undefined;

/**
 * Call this before a click on `chosen`, or else before Enter in the focused field. Gives the button that should be
 * pressed. With `guardsText`, the press is swallowed if the page has added to the text that was last typed.
 */
export function watchSubmission(chosen: Element | undefined, guardsText: boolean): Submission {
  stopWatching();
  const from = chosen ?? focusedElement();
  const whyIdle = chosen || !from ? undefined : whyEnterIsIdle(from);
  const expected = chosen ?? (from && !whyIdle ? buttonForEnter(from) : undefined);
  const description = expected && (chosen || hasRivals(expected)) ? describeButton(expected) : undefined;
  noteInvalidField(expected);
  // A submit event does not leave its shadow root.
  const roots = [window, ...(from ? [from.getRootNode()] : [])];
  watch = { roots, chosen, expected, description, whyIdle, guardsTextUntil: guardsText ? Date.now() + LIFETIME_MS : 0 };
  for (const root of roots) for (const type of EVENTS) root.addEventListener(type, judge, true);
  return { button: description };
}

function judge(event: Event): void {
  if (!watch) return;
  if (event.type.startsWith('key')) return void (watch.key = event);
  const pressed = pressedBy(event, watch.chosen);
  if (!pressed) return;
  const held = Date.now() < watch.guardsTextUntil ? readBack() : undefined;
  if (held?.fidelity === 'completed') {
    watch.heldBack = held;
    event.preventDefault();
    event.stopImmediatePropagation();
  } else if (!watch.pressed || (event.type === 'submit' && isSubmitter(pressed))) {
    // From here on, a change to the text is the page's own way of sending it.
    watch.guardsTextUntil = 0;
    watch.pressed = pressed;
  }
}

function pressedBy(event: Event, chosen: Element | undefined): Element | undefined {
  const path = event.composedPath().filter((each) => each instanceof Element);
  if (event.type === 'submit') return (event as SubmitEvent).submitter ?? path[0];
  return path.find((each) => each === chosen || isSubmitter(each));
}

function stopWatching(): void {
  for (const root of watch?.roots ?? []) for (const type of EVENTS) root.removeEventListener(type, judge, true);
  watch = undefined;
}

/** What came of the press, or undefined if it was in another document. */
export function endSubmissionWatch(): Submission | undefined {
  if (!watch) return undefined;
  const { chosen, expected, description, whyIdle, key, heldBack } = watch;
  const pressed = watch.pressed ?? (chosen || !listenersRun() ? expected : undefined);
  stopWatching();
  if (heldBack) return { heldBack };
  if (!pressed) return { note: key?.defaultPrevented ? undefined : (whyIdle ?? formRefusal()) };
  const other = pressed !== expected && hasRivals(pressed) ? describeButton(pressed) : undefined;
  return { button: other ?? (chosen || pressed === expected ? description : undefined), note: formRefusal() };
}

/**
 * Throws if a button belongs to another form than the field: a loose target such as `button` easily finds a search
 * box's.
 */
export function requireSameForm(chosen: Element, field: Element): void {
  const button = chosen.closest('button,input');
  const [sent, filled] = [button && isSubmitter(button) ? formOf(button) : undefined, formOf(field)];
  if (sent && filled && sent !== filled)
    throw fault('invalid_argument', `${describe(chosen)} sends another form than that of ${describe(field)}.`);
}
