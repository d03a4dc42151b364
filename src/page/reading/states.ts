import { clip } from '../../common/text.js';
import { isPassword } from '../dom/passwords.js';
import { attributeOf, matches } from '../dom/quick-dom.js';

const LISTED_OPTIONS = 25;
const LONGEST_VALUE = 300;
const TELLING_TYPES = new Set('password file color date datetime-local month time week'.split(' '));
const ARIA_FLAGS = ['checked', 'pressed', 'selected', 'disabled', 'required', 'readonly', 'invalid', 'current', 'busy'];

const HAS_ARIA_STATE = [...ARIA_FLAGS, 'expanded', 'modal', 'valuetext', 'valuenow']
  .map((name) => `[aria-${name}]`)
  .join();

const quote = JSON.stringify;

export const ARIA_DISABLED = '[aria-disabled]:not([aria-disabled=""],[aria-disabled=false])';

/** What follows an element's ref in the outline, such as ` [checked] [disabled]`. With `whole`, nothing is shortened. */
export function statesOf(element: Element, tag: string, role: string, whole: boolean): string {
  const states = new Set([...nativeStates(element, tag, role, whole), ...ariaStates(element)]);
  return [...states].map((state) => ` [${state}]`).join('');
}

export function levelOf(heading: Element, tag: string): number {
  return Number(attributeOf(heading, 'aria-level')) || Number(tag.slice(1)) || 2;
}

function nativeStates(element: Element, tag: string, role: string, whole: boolean): string[] {
  const valueState = (value: string): string[] =>
    value ? [`value=${quote(whole ? value : clip(value, LONGEST_VALUE))}`] : [];
  if (role === 'heading') return [`level=${levelOf(element, tag)}`];
  if (tag === 'summary') return [element.parentElement?.hasAttribute('open') ? 'expanded' : 'collapsed'];
  if (tag === 'dialog') return matches(element, ':modal') ? ['modal'] : [];
  if (tag === 'progress' || tag === 'meter') return valueState(String((element as HTMLProgressElement).value));
  if (tag === 'button') return [...(matches(element, ':disabled') ? ['disabled'] : []), ...defaultState(element)];
  if (tag !== 'input' && tag !== 'select' && tag !== 'textarea') {
    return role === 'textbox' ? valueState((element as HTMLElement).innerText.trim()) : [];
  }

  const field = element as HTMLInputElement;
  const states = TELLING_TYPES.has(field.type) ? [`type=${field.type}`] : [];
  if (tag === 'select') states.push(...selectStates(element as HTMLSelectElement, whole));
  else if (isPassword(field)) states.push(...(field.value ? ['filled'] : []));
  else if (field.type === 'file')
    states.push(...valueState([...(field.files ?? [])].map((file) => file.name).join(', ')));
  else if (field.type === 'checkbox' && field.indeterminate) states.push('mixed');
  else if (field.type === 'checkbox' || field.type === 'radio') states.push(...(field.checked ? ['checked'] : []));
  else if (role !== 'button') states.push(...valueState(field.value));
  if (field.matches(':disabled')) states.push('disabled');
  if (role === 'button') states.push(...defaultState(field));
  if (field.required) states.push('required');
  if (field.readOnly) states.push('readonly');
  if (field.matches(':user-invalid')) states.push(`invalid=${quote(field.validationMessage)}`);
  return states;
}

/** Enter in a field presses the first submit button of its form, which matters where there is another. */
function defaultState(button: Element): string[] {
  const form = matches(button, ':default:is(button,[type=submit],[type=image])') && (button as HTMLButtonElement).form;
  if (!form) return [];
  const submitters = [...form.elements, ...form.querySelectorAll('input[type=image]')] as HTMLButtonElement[];
  return submitters.some((other) => other !== button && /^(submit|image)$/.test(other.type)) ? ['default'] : [];
}

function selectStates(select: HTMLSelectElement, whole: boolean): string[] {
  const labels = (options: Iterable<HTMLOptionElement>): string[] => [...options].map((option) => quote(option.label));
  const [chosen, all] = [labels(select.selectedOptions), labels(select.options)];
  const more = whole || all.length <= LISTED_OPTIONS ? '' : ` and ${all.splice(LISTED_OPTIONS).length} more`;
  return [...(chosen.length > 0 ? [`value=${chosen.join(',')}`] : []), `options=${all.join(',')}${more}`];
}

function ariaStates(element: Element): string[] {
  if (!matches(element, HAS_ARIA_STATE)) return [];
  const aria = (name: string): string => attributeOf(element, `aria-${name}`) ?? '';
  const states = ARIA_FLAGS.filter((name) => !['', 'false'].includes(aria(name))).map((name) =>
    aria(name) === 'mixed' ? 'mixed' : name,
  );
  if (aria('expanded')) states.push(aria('expanded') === 'true' ? 'expanded' : 'collapsed');
  if (aria('modal') === 'true') states.push('modal');
  const value = aria('valuetext') || aria('valuenow');
  return value ? [...states, `value=${quote(value)}`] : states;
}
