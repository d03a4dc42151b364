import { clip, collapseSpace } from '../../../common/text.js';
import { refOf } from '../../calls/element-refs.js';
import { focusedElement, isShown } from '../../dom/tree.js';
import { describe } from '../../reading/outline-walk.js';
import { kindOf } from './fields.js';
import { isInSight } from '../sight.js';

/** The invalid field that would stop the form, as noted before the last try to send it. */
let invalid: HTMLInputElement | undefined;

export function formOf(element: Element): HTMLFormElement | undefined {
  return (element as Partial<HTMLInputElement>).form ?? element.closest('form') ?? undefined;
}

/** Finds a form's controls from its root, since fields can shadow the form's own properties, such as `elements`. */
function controlsOf(form: HTMLFormElement, selector: string): Element[] {
  return [...(form.getRootNode() as Document).querySelectorAll(selector)].filter((each) => formOf(each) === form);
}

export function isSubmitter(element: Element): boolean {
  return element.matches('button,input') && /^(submit|image)$/.test((element as HTMLInputElement).type);
}

/** A form's submit buttons in document order, so the first is the default button. */
function submittersOf(form: HTMLFormElement | undefined): Element[] {
  return form ? controlsOf(form, 'button,input').filter(isSubmitter) : [];
}

/** Whether this is one of several submit buttons of a form. */
export function hasRivals(button: Element): boolean {
  return isSubmitter(button) && submittersOf(formOf(button)).length > 1;
}

/** A hidden button has no accessible name, and is not in the outline, so its text or value has to tell what it does. */
export function describeButton(button: Element): string {
  if (isShown(button)) return describe(button);
  const texts = [
    button.ariaLabel,
    button.textContent,
    ...['alt', 'value', 'name'].map((name) => button.getAttribute(name)),
  ];
  const name = texts.map((text) => collapseSpace(text ?? '')).find(Boolean);
  return `hidden button${name ? ` ${JSON.stringify(clip(name, 80))}` : ''} [ref=${refOf(button)}]`;
}

/** The submit button that the browser presses for Enter in this element, even one that is hidden. */
export function buttonForEnter(focused: Element): Element | undefined {
  if (isSubmitter(focused)) return focused;
  return submitsOnEnter(focused) ? submittersOf(formOf(focused))[0] : undefined;
}

/** Why the browser will do nothing for Enter in a field from which it usually submits. */
export function whyEnterIsIdle(focused: Element): string | undefined {
  const form = submitsOnEnter(focused) ? formOf(focused) : undefined;
  if (!form) return undefined;
  const button = buttonForEnter(focused);
  if (button?.matches(':disabled'))
    return `The browser did not send the form, because Enter presses ${describeButton(button)}, which is disabled.`;
  if (button || controlsOf(form, 'input').filter((each) => kindOf(each) === 'text').length === 1) return undefined;
  return "The form has no submit button for Enter to press. If nothing came of it, click the form's own control.";
}

function submitsOnEnter(field: Element): boolean {
  return field instanceof HTMLInputElement && !field.readOnly && !/^(range|color|file|button|reset)$/.test(field.type);
}

/**
 * Enter does not submit from a list, a slider or a textarea. This moves the focus from those to an element where it
 * does, and says whether there is one.
 */
export function focusForSubmitting(): boolean {
  const focused = focusedElement();
  if (!focused || submitsOnEnter(focused)) return true;
  const form = formOf(focused);
  const [button] = submittersOf(form);
  const lines = form && kindOf(focused) !== 'text' ? controlsOf(form, 'input').filter(submitsOnEnter) : [];
  const better = [button, ...lines].find((each) => each && !each.matches(':disabled') && isInSight(each));
  (better as HTMLElement | undefined)?.focus();
  return better !== undefined || kindOf(focused) === 'text';
}

/** Call before a click on `pressed`, or before Enter at the focus. */
export function noteInvalidField(pressed: Element | undefined): void {
  const from = pressed ? pressed.closest('button,input') : focusedElement();
  const form = from && (isSubmitter(from) || (!pressed && submitsOnEnter(from))) ? formOf(from) : undefined;
  const isChecked = form && !form.matches('[novalidate]') && !from?.matches('[formnovalidate]');
  const [first] = isChecked ? controlsOf(form, ':is(input,select,textarea):invalid') : [];
  invalid = first as HTMLInputElement | undefined;
}

/** Explains a form that failed validation. The browser only shows a bubble outside the page, and focuses the field. */
export function formRefusal(): string | undefined {
  if (!invalid?.matches(':user-invalid') || (invalid !== focusedElement() && isInSight(invalid))) return undefined;
  return `The browser did not send the form, because of ${describe(invalid)}: ${invalid.validationMessage}`;
}
