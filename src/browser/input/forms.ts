import { codeOf, invalidArgument, ToolError } from '../../common/errors.js';
import type { Holding } from '../../page/acting/forms/read-back.js';
import { type Choice, choose } from './choosing.js';
import { fieldAt, type FormField } from './fields.js';
import { pressChord, pressRepeatedly } from './keyboard.js';
import { keyNamed } from './keys.js';
import { click, reach } from './pointer.js';
import { lookUntil, unlessGone, whenReady } from './readiness.js';
import { enterText } from './typing.js';

const PICKER_PATIENCE_MS = 3000;
const MOST_SLIDER_STEPS = 1000;

export interface Filling {
  held?: Holding;
  choice?: Choice;
  /** The field offers options, and the text is none of them. */
  unlisted?: boolean;
}

/** Gives any kind of field a value. */
export async function fillField(field: FormField, value: string, append: boolean): Promise<Filling> {
  const { kind } = field;
  if (kind === 'select' || kind === 'chooser') return { choice: await choose(field, [value]) };
  if (kind === 'checkbox' || kind === 'radio') await setChecked(field, value);
  else if (kind === 'slider') await slideTo(field, value);
  else if (field.offersOptions && value !== '' && !append) return chooseOrType(field, value);
  else return { held: await enterText(field, value, { append }) };
  return {};
}

/** Many comboboxes drop typed text when the focus leaves them, unless an option was chosen. Others take any text. */
async function chooseOrType(field: FormField, value: string): Promise<Filling> {
  try {
    return { choice: await choose(field, [value]) };
  } catch (error) {
    if (codeOf(error) !== 'option_not_found' || !(await field.frame.call('chooserState', field)).filters) throw error;
    return { held: await enterText(field, value), unlisted: true };
  }
}

async function setChecked(named: FormField, value: string): Promise<void> {
  const { ref, checked: wanted } = await named.frame.call('boxMeant', named, value);
  const field = ref === named.ref ? named : await fieldAt({ frame: named.frame, ref });
  if (wanted === field.checked) return;
  if (!wanted && field.kind === 'radio')
    throw invalidArgument('A radio button is cleared by choosing another in its group.');
  await click(field, await reach(field));
  const isSet = (after: FormField | undefined): boolean => !after || after.checked === wanted;
  if (!isSet(await lookUntil(field.frame.page, () => unlessGone(fieldAt(field)), isSet)))
    throw new ToolError('not_changed', 'The field was clicked, but the page kept its state.');
}

/** Moves a custom slider with the arrow keys. The first press shows how large a step is. */
async function slideTo(field: FormField, value: string): Promise<void> {
  const { frame } = field;
  const read = (): Promise<{ now: number; min: number; max: number }> => frame.call('sliderValue', field);
  const [wanted, { now: start, min, max }] = [value.trim() === '' ? NaN : Number(value), await read()];
  if (!(wanted >= min && wanted <= max)) throw invalidArgument(`The slider takes a number from ${min} to ${max}.`);
  if (wanted === start) return;
  await whenReady(frame.page, () => frame.call('takeFocus', field));
  const [up, down] = [keyNamed('ArrowUp'), keyNamed('ArrowDown')];
  await pressChord(frame, [wanted > start ? up : down]);
  const { now: next } = await lookUntil(frame.page, read, ({ now }) => now !== start);
  const steps = next === start ? 0 : Math.round((wanted - next) / Math.abs(next - start));
  await pressRepeatedly(frame, steps > 0 ? up : down, Math.min(Math.abs(steps), MOST_SLIDER_STEPS));
  const isThere = ({ now }: { now: number }): boolean => Math.abs(now - wanted) < 1e-9;
  const end = await lookUntil(frame.page, read, isThere);
  if (isThere(end)) return;
  throw new ToolError(
    'not_changed',
    `The slider stands at ${end.now}, not ${wanted}. It has the focus, so browser_press_key can try other keys, such as PageUp.`,
  );
}

/** Opens the file chooser of an input, or of whatever a click on the element asks for, and answers it with `paths`. */
export async function uploadFiles(field: FormField, paths: string[]): Promise<void> {
  const { page } = field.frame;
  const { chrome } = page.browser;
  const point = field.kind === 'file' ? undefined : await reach(field);
  await chrome('takePickerOutcome');
  for (const path of paths) await page.browser.sandbox?.files.lend(path);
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
