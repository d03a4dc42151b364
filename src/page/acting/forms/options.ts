// Which of a field's options a text names.
import { asRead } from '../../../common/phrases.js';
import { collapseSpace } from '../../../common/text.js';
import { fault } from '../../calls/fault.js';
import { nameOf } from '../../reading/names.js';
import { describe } from '../../reading/outline-walk.js';

const LISTED_OPTIONS = 30;

export interface OptionReader<Option> {
  labelOf: (option: Option) => string;
  valueOf: (option: Option) => string;
  isEnabled: (option: Option) => boolean;
}

/**
 * The enabled option with this value, or else this label. `value=` and `label=` ask for just one of the two. `doubt` says
 * that the text is also the label of another. Throws if it is the label of several that differ in value.
 */
export function matchOption<Option extends Element>(
  field: Element,
  options: Option[],
  { labelOf, valueOf, isEnabled }: OptionReader<Option>,
  text: string,
): { option?: Option; doubt?: string } {
  const withValue = (value: string): Option[] => options.filter((each) => valueOf(each) === value);
  const [valued, labelled] = [withValue(text), withLabel(options, labelOf, text)];
  if (valued.length + labelled.length === 0 && text.startsWith('value='))
    return { option: withValue(text.slice('value='.length)).find(isEnabled) };
  const option = (valued.length > 0 ? valued : labelled).find(isEnabled);
  if (!option) return {};
  const twins = labelled.filter(isEnabled);
  const isRival = (each: Option): boolean => valueOf(each) !== valueOf(option);
  const hasVeryLabel = (each: Option): boolean => asRead(labelOf(each)) === asRead(text);
  if (twins.includes(option) && twins.some(isRival)) {
    const named = twins.map((each) => `${JSON.stringify(`value=${valueOf(each)}`)}${placeOf(each)}`);
    throw fault('ambiguous_option', `${sharedLabel(field, text, named)} Give one of those.`);
  }
  if (labelled.includes(option) || !labelled.some(hasVeryLabel)) return { option };
  const doubt =
    `${JSON.stringify(text)} is the value of the option ${JSON.stringify(labelOf(option))}, and the label of another. ` +
    `Give ${JSON.stringify(`value=${text}`)} for the one, or ${JSON.stringify(`label=${text}`)} for the other.`;
  return { option, doubt };
}

/** The options that a label names, with or without `label=`: whatever its spaces, and failing that whatever its case. */
export function withLabel<Option>(options: Option[], labelOf: (option: Option) => string, text: string): Option[] {
  const forms = [asRead, (label: string): string => asRead(label).replaceAll(' ', '').toLowerCase()];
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
  const part = asRead(text.replace(/^label=/, '')).toLowerCase();
  const similar = all.filter((label) => asRead(label).toLowerCase().includes(part));
  const listed = [...new Set([...similar, ...all])].slice(0, LISTED_OPTIONS).map((label) => JSON.stringify(label));
  const advice = all.length > 0 ? `Its options include ${listed.join(', ')}` : 'It showed none. Click it, and look';
  return `${describe(field)} has no enabled option ${JSON.stringify(text)}. ${advice}.`;
}

/** The group that an option is listed under, as the end of a phrase. */
export function placeOf(option: Element): string {
  const group = option.closest('optgroup,fieldset,[role=group]');
  const name = group && (group.getAttribute('label') ?? nameOf(group, group.localName, false));
  return name ? ` in ${JSON.stringify(name)}` : '';
}

export function sharedLabel(field: Element, text: string, twins: string[]): string {
  const listed = twins.slice(0, LISTED_OPTIONS).join(', ');
  return `${twins.length} options of ${describe(field)} have the label ${JSON.stringify(text)}, so none was chosen: ${listed}.`;
}
