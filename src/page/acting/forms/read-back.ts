import { isPassword } from '../../dom/passwords.js';
import { childrenOf, focusedElement, queryAll, renderedParent } from '../../dom/tree.js';
import { type Fidelity, fidelityOf, plainLines } from '../../../common/typed-text.js';
import { isEditable } from '../../dom/editing.js';
import { kindOf } from './fields.js';
import { isInSight } from '../sight.js';

const SMALLEST_REAL_FIELD = 10;

export interface Holding {
  /** `unread` when the field is gone, or belongs to an editor that does not show what it holds. */
  fidelity: Fidelity | 'unread';
  /** The field's text, which is left out for a password. */
  text?: string;
  maxLength?: number;
}

let typing: { field: Element; expected: string; append: boolean } | undefined;

export function isTextControl(field: Element): field is HTMLInputElement | HTMLTextAreaElement {
  return field instanceof HTMLInputElement || field instanceof HTMLTextAreaElement;
}

/** Whether this is a code editor's hidden input. Such editors draw their text themselves, and take keys through it. */
export function isStandIn(field: Element): boolean {
  if (!(field instanceof HTMLTextAreaElement))
    return !isTextControl(field) && !isEditable(field) && kindOf(field) === 'text';
  const style = getComputedStyle(field);
  const tiny = Math.min(parseFloat(style.width), parseFloat(style.height)) < SMALLEST_REAL_FIELD;
  return tiny || style.color === 'rgba(0, 0, 0, 0)' || !isInSight(field);
}

export function expectText(field: Element, text: string, append: boolean): void {
  const before = append && isTextControl(field) && !isStandIn(field) ? field.value : '';
  typing = { field, expected: before + text, append };
}

/**
 * Compares the field that was last typed in with what it should hold. Gives undefined if that was in another document.
 */
export function readBack(): Holding | undefined {
  if (!typing) return undefined;
  const focused = focusedElement();
  const field = typing.field.isConnected ? typing.field : focused && kindOf(focused) === 'text' ? focused : undefined;
  if (!field) return { fidelity: 'unread' };
  if (isStandIn(field)) return { fidelity: standInShowsIt(field, typing.expected) ? 'same' : 'unread' };
  if (!isTextControl(field)) return editorHolding(editorText(field));
  const { expected } = typing;
  if (field.value === expected || spreadOverBoxes(field) === expected) return { fidelity: 'same' };
  const maxLength = field.maxLength >= 0 && expected.length > field.maxLength ? field.maxLength : undefined;
  if (isPassword(field) || isPassword(typing.field)) return { fidelity: 'lost', maxLength };
  const cut = maxLength !== undefined && expected.startsWith(field.value);
  const fidelity = cut ? 'lost' : offersRest(field, expected) ? 'completed' : fidelityOf(expected, field.value);
  return { fidelity, text: field.value, maxLength };
}

/** Autocompletion leaves what it added selected, so that the next key replaces it. */
function offersRest(
  { value, selectionStart, selectionEnd }: HTMLInputElement | HTMLTextAreaElement,
  typed: string,
): boolean {
  const isRestSelected = selectionStart === typed.length && selectionEnd === value.length;
  return typed !== '' && isRestSelected && /[\p{L}\p{N}]/u.test(value.slice(typed.length));
}

/**
 * A code editor draws only the lines in view, but hands all that is selected to a copy event. Our event is synthetic,
 * and never reaches the clipboard.
 */
export function readSelection(): Holding | undefined {
  const init = { bubbles: true, cancelable: true, composed: true, clipboardData: new DataTransfer() };
  const copy = new ClipboardEvent('copy', init);
  const focused = focusedElement();
  focused?.dispatchEvent(copy);
  const text = copy.clipboardData?.getData('text/plain');
  if (text) return editorHolding(text);
  // An older editor instead puts the selection, or part of it, into its hidden textarea for the browser to copy.
  const offered = focused instanceof HTMLTextAreaElement && focused.value ? editorHolding(focused.value) : undefined;
  return offered?.fidelity === 'same' ? offered : undefined;
}

function editorHolding(text: string): Holding {
  const [expected, held] = [plainLines(typing?.expected ?? ''), plainLines(text)];
  const same = typing?.append ? held.endsWith(expected) : held === expected;
  if (same) return { fidelity: 'same' };
  const fidelity = fidelityOf(expected, held);
  // When appending, the editor's earlier text is unknown, so extra text does not count as the page's autocompletion.
  return { fidelity: typing?.append && fidelity === 'completed' ? 'reshaped' : fidelity, text: held };
}

function editorText(node: Node): string {
  if (node instanceof Text) return node.data;
  if (!(node instanceof Element)) return '';
  if (node instanceof HTMLImageElement) return node.alt;
  const { display, pointerEvents } = getComputedStyle(node);
  const isPlaceholder = !isEditable(node) && (pointerEvents === 'none' || node.ariaHidden === 'true');
  if (display === 'none' || isPlaceholder) return '';
  const text = childrenOf(node).map(editorText).join('');
  return node.localName !== 'br' && /^(inline|contents)/.test(display) ? text : `\n${text}\n`;
}

function standInShowsIt(field: Element, expected: string): boolean {
  if (isTextControl(field) && field.value === expected && expected !== '') return true;
  let editor = renderedParent(field);
  while (editor && !(editor as Partial<HTMLElement>).innerText?.trim()) editor = renderedParent(editor);
  return editor !== undefined && editorHolding((editor as HTMLElement).innerText).fidelity === 'same';
}

/** A code is often typed into a row of boxes, each of which passes the focus on when it is full. */
function spreadOverBoxes(first: Element): string | undefined {
  const last = focusedElement();
  if (!last || last === first) return undefined;
  const boxes = queryAll('input').filter((each) => kindOf(each) === 'text') as HTMLInputElement[];
  const indexOf = (box: Element): number => boxes.findIndex((each) => each === box);
  return boxes
    .slice(indexOf(first), indexOf(last) < 0 ? undefined : indexOf(last) + 1)
    .map(({ value }) => value)
    .join('');
}

/** Whether the textarea that has the focus took Enter as a line break. */
export function endsInLineBreak(): boolean {
  const focused = focusedElement();
  return focused instanceof HTMLTextAreaElement && focused.value === `${typing?.expected}\n`;
}
