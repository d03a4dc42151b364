// Controls that WebDriver cannot operate in Firefox, and that are set by script.
import { collapseSpace } from '../../../common/text.js';
import { fault } from '../../calls/fault.js';
import { describe } from '../../reading/outline-walk.js';
import { matchOption, noSuchOption, type OptionReader } from './options.js';

const OPTIONS: OptionReader<HTMLOptionElement> = {
  labelOf: ({ label }) => label,
  valueOf: ({ value }) => value,
  isEnabled: (option) => !option.matches(':disabled'),
};

export interface Selection {
  labels: string[];
  /** Says which text was taken as one option's value although it is another's label. */
  doubt?: string;
}

export function setValue(element: Element, value: string): void {
  const field = element as HTMLInputElement;
  const before = field.value;
  field.value = value;
  // The browser swaps a value that it cannot take for an empty or a default one.
  if (
    field.type === 'range' || field.type === 'color'
      ? field.value !== value.toLowerCase()
      : field.value === '' && value !== ''
  ) {
    field.value = before;
    throw fault(
      'invalid_argument',
      `The ${field.type} field does not take that value. Use forms such as 2025-01-31, 13:30, 2025-01-31T13:30 or #ff0000, within its limits.`,
    );
  }
  announceChange(field);
}

/** Selects exactly the options with these values or labels. */
export function selectOptions(element: Element, wanted: string[]): Selection {
  const select = element as HTMLSelectElement;
  if (wanted.length !== 1 && !select.multiple)
    throw fault('invalid_argument', `${describe(select)} takes exactly one value.`);
  const options = [...select.options];
  const doubts: string[] = [];
  const chosen = wanted.map((text) => {
    const { option, doubt } = matchOption(select, options, OPTIONS, text);
    if (!option)
      throw fault(
        'option_not_found',
        noSuchOption(select, text, options.filter(OPTIONS.isEnabled).map(OPTIONS.labelOf)),
      );
    if (doubt) doubts.push(`${doubt} The first is now selected.`);
    return option;
  });
  select.focus({ preventScroll: true });
  for (const option of options) option.selected = chosen.includes(option);
  announceChange(select);
  const labels = [...select.selectedOptions].map(({ label }) => collapseSpace(label));
  // A <select> that serves as a menu of actions resets itself once it has acted, so this is no error.
  if (select.isConnected && chosen.some((option) => option.isConnected && !option.selected))
    doubts.push(`The page then changed the selection to ${JSON.stringify(labels)}.`);
  return { labels, doubt: doubts.join(' ') || undefined };
}

function announceChange(field: Element): void {
  for (const type of ['input', 'change'])
    field.dispatchEvent(new Event(type, { bubbles: true, composed: type === 'input' }));
}

export function openFilePicker(input: Element): void {
  (input as HTMLInputElement).showPicker();
}

export function sliderValue(slider: Element): { now: number; min: number; max: number } {
  const read = (name: string, unset: number): number => Number(slider.getAttribute(`aria-value${name}`) ?? unset);
  return { now: read('now', 0), min: read('min', 0), max: read('max', 100) };
}
