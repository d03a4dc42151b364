import { refOf } from '../calls/element-refs.js';
import { isInside, isShown, renderedParent, shadowOf } from '../dom/tree.js';
import { describe } from '../reading/outline-walk.js';
import { ARIA_DISABLED } from '../reading/states.js';
import { openerOf } from './folded.js';

/** Why an element cannot take input yet. */
export interface Obstacle {
  code: 'element_hidden' | 'element_disabled' | 'element_covered' | 'element_moving' | 'element_not_editable';
  reason: string;
  /** What the attempt did before it met the obstacle. */
  done?: string;
  /** What to do about it, where the usual advice for the code would not work. */
  remedy?: string;
  /** What unfolds the menu or section that hides the element. */
  opener?: { ref: string; description: string; toggles: boolean };
}

export function disabledObstacle(element: Element): Obstacle | undefined {
  const inner = shadowOf(element)?.querySelectorAll('button,input,select,textarea,a');
  const control = (element as Partial<HTMLLabelElement>).control ?? (inner?.length === 1 ? inner[0] : undefined);
  let disabled = [element, control].some((each) => each?.matches(`:disabled,${ARIA_DISABLED}`));
  for (let outer = renderedParent(element); outer && !disabled; outer = renderedParent(outer))
    disabled = outer.matches(`button:disabled,${ARIA_DISABLED}`);
  return disabled ? { code: 'element_disabled', reason: `${describe(element)} is disabled` } : undefined;
}

export function hiddenObstacle(element: Element): Obstacle {
  const hidden = { code: 'element_hidden', reason: `${describe(element)} is not visible` } as const;
  const select = element.closest('select');
  if (select && select !== element) return { ...hidden, remedy: `Use browser_select_option on ${describe(select)}` };
  if (element.matches('input[type=file]')) return { ...hidden, remedy: 'Use browser_file_upload on it' };
  if (element.matches('input[type=hidden]')) return { ...hidden, remedy: 'Only the page sets a hidden field' };
  const replacement = replacementOf(element);
  if (replacement)
    return { ...hidden, remedy: `The page seems to show ${describe(replacement)} in its place. Use that` };
  const found = openerOf(element);
  if (!found) return hidden;
  const description = describe(found.opener);
  return {
    ...hidden,
    remedy: `Click or hover over ${description} first, which may unfold it`,
    opener: { ref: refOf(found.opener), description, toggles: found.toggles },
  };
}

/** Finds the editor or custom drop-down list that a page has put beside the field that it hides. */
function replacementOf(field: Element): Element | undefined {
  if (!field.matches('textarea,select')) return undefined;
  const widgets = field.matches('select')
    ? '[role=combobox],input'
    : 'iframe,[contenteditable=true],[role=textbox],div > textarea';
  return [field.nextElementSibling, field.previousElementSibling]
    .flatMap((beside) => (beside ? [beside, ...beside.querySelectorAll(widgets)] : []))
    .find((each) => each.matches(widgets) && !each.matches('input[name],textarea[name]') && isShown(each));
}

export function coveredBy(cover: Element, element: Element): Obstacle {
  // The hit is often some inner span, and the overlay that holds it is what the agent has to deal with.
  let overlay: Element | undefined;
  for (let outer: Element | undefined = cover; outer && !isInside(element, outer); outer = renderedParent(outer)) {
    if (/fixed|sticky|absolute/.test(getComputedStyle(outer).position)) overlay = outer;
  }
  if (!overlay && getComputedStyle(element).pointerEvents === 'none')
    return { code: 'element_disabled', reason: `${describe(element)} is disabled: the page lets no pointer reach it` };
  return {
    code: 'element_covered',
    reason: `${describe(element)} is covered by ${describe(overlay ?? cover)}`,
    remedy: 'Dismiss that first, or click it if it stands for the element',
  };
}

export function takenBy(control: Element, element: Element): Obstacle {
  return {
    code: 'element_covered',
    reason: `no point of ${describe(element)} is free, and a click would press ${describe(control)}`,
    remedy: 'Click that one if it is what you mean',
  };
}

export function editingObstacle(field: Element): Obstacle | undefined {
  return isShown(field) ? disabledObstacle(field) : hiddenObstacle(field);
}

export function readOnlyObstacle(field: Element): Obstacle | undefined {
  if (!(field as Partial<HTMLInputElement>).readOnly) return undefined;
  return {
    code: 'element_not_editable',
    reason: `${describe(field)} is read-only`,
    done: 'The field got the focus, but no text',
    remedy: field.closest('[role=combobox]')
      ? 'Use browser_select_option on it'
      : 'If it has a picker, the focus may have opened that: see browser_snapshot, or click it',
  };
}
