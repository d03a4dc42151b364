import { ToolError } from '../../common/errors.js';
import type { Holding } from '../../page/acting/forms/read-back.js';
import type { Caret } from '../../page/acting/forms/typing.js';
import type { Frame } from '../frame.js';
import type { FormField } from './fields.js';
import { pressChord, typeText } from './keyboard.js';
import { keyNamed, parseChord } from './keys.js';
import { lookUntil, unlessGone, whenReady } from './readiness.js';

const ON_MAC = process.platform === 'darwin';
const SELECT_ALL = parseChord(ON_MAC ? 'Meta+A' : 'Control+A');
const TO_THE_END = parseChord(ON_MAC ? 'Meta+ArrowDown' : 'Control+End');
/** When these characters are typed key by key, an editor adds closing brackets, indents, lists or typographic marks. */
const PROVOKES_EDITORS = /[\n\t([{<"'`*_~]|--|\.\.\.|^\s*([-+#>]|\d+[.)])/;
const OTHER_TOOLS: Partial<Record<FormField['kind'], string>> = {
  select: 'browser_select_option',
  chooser: 'browser_select_option',
  slider: 'browser_fill_form',
  checkbox: 'browser_click',
  radio: 'browser_click',
  file: 'browser_file_upload',
};

export interface TypingStyle {
  append?: boolean;
  slowly?: boolean;
}

/** Replaces a field's text, or adds to it, and reads it back. Gives nothing if the page was replaced meanwhile. */
export async function enterText(
  field: FormField,
  given: string,
  { append = false, slowly = false }: TypingStyle = {},
): Promise<Holding | undefined> {
  const { frame, kind } = field;
  if (kind !== 'text' && kind !== 'value') throw notATextField(field);
  const text = given.replace(/\r\n?/g, '\n');
  const caret = await whenReady(frame.page, () => frame.call('focusForTyping', field, text, append && kind === 'text'));
  if (kind === 'value') {
    await frame.call('setValue', field, text);
    return unlessGone(frame.call('readBack'));
  }
  const atOnce =
    !slowly &&
    (caret.shape === 'textarea' ? text.includes('\n') : caret.shape !== 'line' && PROVOKES_EDITORS.test(text));
  const write = async (inserting: boolean): Promise<Holding | undefined> => {
    await placeCaret(frame, caret, append);
    if (text === '' && !caret.empty && !append) await pressChord(frame, [keyNamed('Backspace')]);
    await (inserting ? frame.call('insertText', text) : typeText(frame, text, slowly));
    return readField(frame, caret);
  };
  const held = await write(atOnce);
  const mayDoBetter = held?.text !== undefined && held.maxLength === undefined && caret.shape !== 'line';
  if (!mayDoBetter || atOnce || append || slowly || text === '') return held;
  // The field altered the keystrokes, so the text is inserted in one piece instead.
  const again = await unlessGone(frame.call('focusForTyping', field, text, false));
  return again && !('reason' in again) ? write(true) : held;
}

/** A code editor's caret is moved by keys, since the DOM selection covers only the lines that the editor has drawn. */
async function placeCaret(frame: Frame, { shape, empty, atEnd }: Caret, append: boolean): Promise<void> {
  if (shape === 'editor') await pressChord(frame, append ? TO_THE_END : SELECT_ALL);
  else if (append && !empty && !atEnd) await pressChord(frame, [keyNamed('End')]);
  // Editors learn of the selection from a later event, and this idle round trip lets that event fire.
  if (shape === 'editor' || shape === 'passage') await frame.call('hasRef', '');
}

async function readField(frame: Frame, { shape }: Caret): Promise<Holding | undefined> {
  const isSettled = (held: Holding | undefined): boolean =>
    !held || held.fidelity === 'same' || held.maxLength !== undefined;
  const drawn = await lookUntil(frame.page, () => unlessGone(frame.call('readBack')), isSettled);
  if (isSettled(drawn) || shape !== 'editor') return drawn;
  await pressChord(frame, SELECT_ALL);
  const whole = await unlessGone(frame.call('readSelection'));
  await pressChord(frame, TO_THE_END);
  return whole ?? drawn;
}

function notATextField({ ref, kind }: FormField): ToolError {
  const tool = OTHER_TOOLS[kind];
  const advice = tool
    ? `Use ${tool} on it`
    : 'Give the ref of a textbox from browser_snapshot. If a click turns this into one, click it first';
  return new ToolError('element_not_editable', `${ref} is not a text field. ${advice}.`);
}
