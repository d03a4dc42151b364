// Controls that WebDriver cannot operate in Firefox, and that are set by script.
import { collapseSpace } from '../../../common/text.js';
import { fault } from '../../calls/fault.js';
import { describe } from '../../reading/outline-walk.js';

const LISTED_OPTIONS = 30;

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
    const valued = options.filter(({ value }) => value === text);
    const labelled = withLabel(options, ({ label }) => label, text);
    const option = (valued.length > 0 ? valued : labelled).find((each) => !each.matches(':disabled'));
    if (!option) throw fault('option_not_found', noSuchOption(select, text, options.map(enabledLabel)));
    if (!labelled.includes(option) && labelled.some(({ label }) => collapseSpace(label) === collapseSpace(text))) {
      doubts.push(
        `${JSON.stringify(text)} is the value of the option ${JSON.stringify(option.label)}, which is now selected, ` +
          `and the label of another. For that one, give ${JSON.stringify(`label=${text}`)}.`,
      );
    }
    return option;
  });
  select.focus({ preventScroll: true });
  for (const option of options) option.selected = chosen.includes(option);
  announceChange(select);
  const labels = [...select.selectedOptions].map(({ label }) => collapseSpace(label));
  // A menu of actions goes back to its first entry when it has acted, so this is no error.
  if (select.isConnected && chosen.some((option) => option.isConnected && !option.selected))
    doubts.push(`The page then changed the selection to ${JSON.stringify(labels)}.`);
  return { labels, doubt: doubts.join(' ') || undefined };
}

function enabledLabel(option: HTMLOptionElement): string {
  return option.matches(':disabled') ? '' : option.label;
}

/** The options that a label names, with or without `label=`: whatever its spaces, and failing that whatever its case. */
export function withLabel<Option>(options: Option[], labelOf: (option: Option) => string, text: string): Option[] {
  const forms = [collapseSpace, (label: string): string => label.replace(/[\s\u200b\u00ad]/g, '').toLowerCase()];
  const labels = options.map(labelOf);
  for (const wanted of new Set([text.replace(/^label=/, ''), text])) {
    for (const form of forms) {
      const found = options.filter((_, index) => form(labels[index] ?? '') === form(wanted));
      if (found.length > 0) return found;
    }
  }
  return [];
}

export function noSuchOption(field: Element, text: string, labels: string[]): string {
  const all = [...new Set(labels.map(collapseSpace))].filter(Boolean);
  const part = collapseSpace(text.replace(/^label=/, '')).toLowerCase();
  const similar = all.filter((label) => label.toLowerCase().includes(part));
  const listed = [...new Set([...similar, ...all])].slice(0, LISTED_OPTIONS).map((label) => JSON.stringify(label));
  const advice = all.length > 0 ? `Its options include ${listed.join(', ')}` : 'It showed none. Click it, and look';
  return `${describe(field)} has no enabled option ${JSON.stringify(text)}. ${advice}.`;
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
