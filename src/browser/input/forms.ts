import { invalidArgument, ToolError } from '../../support/errors.js';
import type { PageElement } from '../frame.js';
import type { Field } from '../page/editing.js';
import { pressChord, typeText } from './keyboard.js';
import { keyNamed } from './keys.js';
import { click, reach } from './pointer.js';
import { whenReady } from './readiness.js';

const PICKER_PATIENCE_MS = 3000;

export type FormField = PageElement & Omit<Field, 'ref'>;

export async function fieldAt(element: PageElement): Promise<FormField> {
  return { frame: element.frame, ...(await element.frame.call('fieldOf', element)) };
}

/** Replaces a field's text, or adds to it. */
export async function enterText(
  field: FormField,
  text: string,
  how: { append?: boolean; slowly?: boolean } = {},
): Promise<void> {
  const { frame } = field;
  if (field.kind !== 'text' && field.kind !== 'value') {
    throw new ToolError(
      'element_not_editable',
      `${field.ref} is not a text field. Use browser_click, browser_select_option or browser_file_upload on it.`,
    );
  }
  const append = how.append ?? false;
  const { empty, atEnd } = await whenReady(frame.page, () => frame.call('focusForTyping', field, append));
  if (field.kind === 'value') return frame.call('setValue', field, text);
  if (!empty && append && !atEnd) await pressChord(frame, [keyNamed('End')]);
  if (!empty && !append && text === '') await pressChord(frame, [keyNamed('Backspace')]);
  await typeText(frame, text, how.slowly);
}

export async function selectOptions(field: FormField, values: string[]): Promise<void> {
  await whenReady(field.frame.page, () => field.frame.call('editingObstacle', field));
  await field.frame.call('selectOptions', field, values);
}

/** Gives any kind of field a value. */
export async function fillField(field: FormField, value: string, append: boolean): Promise<void> {
  if (field.kind === 'select') return selectOptions(field, [value]);
  if (field.kind !== 'checkbox' && field.kind !== 'radio') return enterText(field, value, { append });
  const wanted = !/^\s*(false|0|no|off|unchecked|)\s*$/i.test(value);
  if (wanted === field.checked) return;
  if (!wanted && field.kind === 'radio')
    throw invalidArgument('A radio button is cleared by choosing another in its group.');
  await click(field, await reach(field));
  const after = await fieldAt(field).catch(() => undefined);
  if (after && after.checked !== wanted)
    throw new ToolError('not_changed', 'The field was clicked, but the page kept its state.');
}

/** Opens the file chooser of an input, or of whatever a click on the element asks for, and answers it with `paths`. */
export async function uploadFiles(field: FormField, paths: string[]): Promise<void> {
  const { page } = field.frame;
  const { chrome } = page.browser;
  const point = field.kind === 'file' ? undefined : await reach(field);
  await chrome('takePickerOutcome');
  await chrome('offerFiles', paths);
  try {
    if (point) await click(field, point);
    else await field.frame.exchange('openFilePicker', [field], { userActivation: true });
    const giveUpAt = page.patienceUntil(PICKER_PATIENCE_MS);
    while (Date.now() < giveUpAt) {
      const outcome = await chrome('takePickerOutcome');
      if (outcome === 'chosen') return;
      if (outcome === 'takes_one_file') throw invalidArgument('This field takes one file. Nothing was uploaded.');
      await page.pause(20);
    }
    throw new ToolError(
      'no_file_chooser',
      `${field.ref} did not ask for a file. Give the file input, or the button that opens it.`,
    );
  } finally {
    await chrome('offerFiles', []);
  }
}
