import { attach } from './dispatch.js';
import { fault } from './fault.js';
import { describe } from './outline.js';
import { isPassword } from './passwords.js';
import { disabledObstacle, hiddenObstacle, type Obstacle } from './pointing.js';
import { refOf } from './refs.js';
import { focusedElement, isInside, isShown, shadowOf } from './tree.js';

/** Keystrokes go to one segment of these at a time, in an order that depends on the locale. */
const SET_DIRECTLY = new Set('date datetime-local month time week color range'.split(' '));

export interface Field {
  /** The field itself, where the target was its label or its wrapper. */
  ref: string;
  kind: 'text' | 'value' | 'select' | 'checkbox' | 'radio' | 'file' | 'other';
  password: boolean;
  checked: boolean;
}

export function fieldOf(target: Element): Field {
  const inner = shadowOf(target)?.querySelectorAll('input,textarea,select');
  const field = (target as Partial<HTMLLabelElement>).control ?? (inner?.length === 1 ? inner[0] : undefined) ?? target;
  const checked = (field as Partial<HTMLInputElement>).checked ?? field.getAttribute('aria-checked') === 'true';
  return { ref: refOf(field), kind: kindOf(field), password: isPassword(field), checked };
}

function kindOf(field: Element): Field['kind'] {
  if (field instanceof HTMLSelectElement) return 'select';
  if (field instanceof HTMLTextAreaElement || (field as Partial<HTMLElement>).isContentEditable) return 'text';
  const type = field instanceof HTMLInputElement ? field.type : (field.getAttribute('role') ?? '');
  if (type === 'checkbox' || type === 'radio' || type === 'file') return type;
  if (type === 'switch') return 'checkbox';
  if (!(field instanceof HTMLInputElement) || /^(button|submit|reset|image|hidden)$/.test(type)) return 'other';
  return SET_DIRECTLY.has(type) ? 'value' : 'text';
}

export function editingObstacle(field: Element): Obstacle | undefined {
  if (!isShown(field)) return hiddenObstacle(field);
  if ((field as HTMLInputElement).readOnly)
    return { code: 'element_not_editable', reason: `${describe(field)} is read-only` };
  return disabledObstacle(field);
}

/** Focuses a field, with its content selected to be replaced or the caret at its end. */
export function focusForTyping(field: Element, append: boolean): { empty: boolean; atEnd: boolean } | Obstacle {
  const obstacle = editingObstacle(field);
  if (obstacle) return obstacle;
  field.scrollIntoView({ block: 'nearest', behavior: 'instant' });
  (field as HTMLElement).focus({ preventScroll: true });
  const focused = focusedElement();
  if (!focused || !isInside(field, focused) || (focused === document.body && !document.body.isContentEditable)) {
    return {
      code: 'element_covered',
      reason: `${describe(field)} does not take the focus, perhaps because a dialog holds it`,
    };
  }
  if (field instanceof HTMLInputElement || field instanceof HTMLTextAreaElement) {
    // Email and number fields have no selection API.
    const atEnd = append && field.selectionStart !== null;
    if (atEnd) field.setSelectionRange(field.value.length, field.value.length);
    else if (!append) field.select();
    return { empty: field.value === '', atEnd };
  }
  getSelection()?.selectAllChildren(field);
  if (append) getSelection()?.collapseToEnd();
  return { empty: field.textContent === '', atEnd: append };
}

/** Inserts text at the caret as the browser's editor does, with a trusted input event. */
export function insertText(text: string): void {
  const editor: { execCommand(command: string, showUi: boolean, value: string): boolean } = document;
  if (!editor.execCommand('insertText', false, text))
    throw fault('element_not_editable', 'The focus is not in a field that takes text.');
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

/** Selects exactly the options with these values or labels, and returns the labels. */
export function selectOptions(element: Element, wanted: string[]): void {
  if (!(element instanceof HTMLSelectElement))
    throw fault('invalid_argument', `${describe(element)} is not a <select>. Click it, then click an option.`);
  if (wanted.length !== 1 && !element.multiple)
    throw fault('invalid_argument', `${describe(element)} takes exactly one value.`);
  const options = [...element.options];
  const chosen = wanted.map((value) => {
    const option = options.find((each) => each.value === value) ?? options.find((each) => each.label === value.trim());
    if (option && !option.matches(':disabled')) return option;
    const labels = options
      .slice(0, 30)
      .map((each) => JSON.stringify(each.label))
      .join(', ');
    throw fault(
      'option_not_found',
      `${describe(element)} has no enabled option ${JSON.stringify(value)}. Its options include ${labels}.`,
    );
  });
  element.focus({ preventScroll: true });
  for (const option of options) option.selected = chosen.includes(option);
  announceChange(element);
}

function announceChange(field: Element): void {
  for (const type of ['input', 'change'])
    field.dispatchEvent(new Event(type, { bubbles: true, composed: type === 'input' }));
}

export function openFilePicker(input: Element): void {
  (input as HTMLInputElement).showPicker();
}

/** What has the focus. If that is a frame, its window is attached. */
export function describeFocus(): { description: string; password: boolean } | undefined {
  const focused = focusedElement();
  if (!focused || focused === document.body) return undefined;
  const { contentWindow } = focused as Partial<HTMLIFrameElement>;
  if (contentWindow) attach(contentWindow);
  return { description: describe(focused), password: isPassword(focused) };
}
