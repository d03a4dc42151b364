import { fault } from './calls/fault.js';
import { treatAsPassword } from './dom/passwords.js';
import { focusedElement, isInside } from './dom/tree.js';

/** The origin of the very document that holds the field. A `srcdoc` or blank frame has its creator's origin. */
export function originOf(field: Element): string {
  return field.ownerDocument.defaultView?.origin ?? 'null';
}

/** Checks the focus and inserts in one step, so that the page cannot move the focus in between. */
export function insertSecret(field: Element, value: string): void {
  const focused = focusedElement();
  const editor: { execCommand(command: string, showUi: boolean, value: string): boolean } = document;
  treatAsPassword(field);
  if (!focused || !isInside(field, focused) || !editor.execCommand('insertText', false, value))
    throw fault('element_not_editable', 'Nothing was typed: the page took the focus away from the field.');
}

export function holdsSecret(field: Element, value: string): boolean {
  return ((field as Partial<HTMLInputElement>).value ?? field.textContent).includes(value);
}
