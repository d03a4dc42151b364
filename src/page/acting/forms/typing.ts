import { fault } from '../../calls/fault.js';
import { focusedElement, isInside } from '../../dom/tree.js';
import { describe } from '../../reading/outline-walk.js';
import { isEditable } from '../../dom/editing.js';
import { editingObstacle, type Obstacle, readOnlyObstacle } from '../obstacles.js';
import { expectText, isStandIn, isTextControl } from './read-back.js';

export interface Caret {
  /** An `editor` may keep its text in a model of its own. A `passage` is one editable part of such an editor. */
  shape: 'line' | 'textarea' | 'editor' | 'passage';
  empty: boolean;
  atEnd: boolean;
}

export function takeFocus(field: Element): Obstacle | undefined {
  const obstacle = editingObstacle(field);
  if (obstacle) return obstacle;
  const host = editingHostOf(field);
  field.scrollIntoView({ block: 'nearest', behavior: 'instant' });
  if (host === document.body) window.focus();
  (host as HTMLElement).focus({ preventScroll: true });
  const focused = focusedElement();
  // A page may swap a plain field for a richer one as soon as it is focused.
  if (focused && (isInside(field, focused) || (!field.isConnected && isTextControl(focused))))
    if (focused !== document.body || isEditable(focused)) return undefined;
  return {
    code: 'element_covered',
    reason: `${describe(field)} does not take the focus`,
    remedy: 'Close the dialog that holds the focus, if there is one, or click the field first',
  };
}

function editingHostOf(field: Element): Element {
  const parent = field.parentElement;
  return parent && field !== document.body && isEditable(parent) && !isTextControl(field)
    ? editingHostOf(parent)
    : field;
}

/** Focuses a field, with its content selected to be replaced or the caret at its end, and notes what it is to hold. */
export function focusForTyping(target: Element, text: string, append: boolean): Caret | Obstacle {
  // Some fields are read-only until they have the focus, to keep autofill away.
  const obstacle = takeFocus(target) ?? readOnlyObstacle(target);
  if (obstacle) return obstacle;
  const field = target.isConnected ? target : (focusedElement() ?? target);
  expectText(field, text, append);
  if (isStandIn(field)) return { shape: 'editor', empty: false, atEnd: false };
  if (isTextControl(field)) {
    // Email and number fields have no selection API.
    const atEnd = append && field.selectionStart !== null;
    if (atEnd) field.setSelectionRange(field.value.length, field.value.length);
    else if (!append) field.select();
    const empty = field.value === '' && !field.validity.badInput;
    return { shape: field instanceof HTMLInputElement ? 'line' : 'textarea', empty, atEnd };
  }
  getSelection()?.selectAllChildren(field);
  if (append) getSelection()?.collapseToEnd();
  return { shape: editingHostOf(field) === field ? 'editor' : 'passage', empty: field.textContent === '', atEnd: true };
}

/**
 * Inserts text at the caret, all at once. An editor with a model of its own takes it from a paste event, which carries
 * only this text and never touches the clipboard. Elsewhere the browser's editor inserts it, with a trusted input event.
 */
export function insertText(text: string): void {
  const focused = focusedElement();
  if (focused && (isStandIn(focused) || (isEditable(focused) && !isTextControl(focused)))) {
    const init = { bubbles: true, cancelable: true, composed: true, clipboardData: new DataTransfer() };
    const paste = new ClipboardEvent('paste', init);
    paste.clipboardData?.setData('text/plain', text);
    if (!focused.dispatchEvent(paste)) return;
  }
  const editor: { execCommand(command: string, showUi: boolean, value: string): boolean } = document;
  if (!editor.execCommand('insertText', false, text))
    throw fault('element_not_editable', 'The focus is not in a field that takes text. Click one first.');
}
