import { HIDDEN_VALUE } from '../../common/hidden-value.js';
import { sharedAmongScripts } from '../calls/shared-state.js';

/** A "show password" button turns a field into a text one, which must not make its value readable. */
const everPassword = sharedAmongScripts('passwords', new WeakSet<Element>());

export function isPassword(element: Element): boolean {
  if (element.localName !== 'input') return false;
  const { type } = element as HTMLInputElement;
  if (type === 'password' || /(current|new)-password/i.test(element.getAttribute('autocomplete') ?? ''))
    everPassword.add(element);
  return everPassword.has(element);
}

export function treatAsPassword(field: Element): void {
  everPassword.add(field);
}

/** A field's value, or for a password only that there is one. */
export function safeValue(field: Element): string {
  const { value } = field as HTMLInputElement;
  return value && isPassword(field) ? HIDDEN_VALUE : value;
}
