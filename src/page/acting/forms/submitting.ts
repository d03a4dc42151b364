import { focusedElement } from '../../dom/tree.js';
import { describe } from '../../reading/outline-walk.js';
import { kindOf } from './fields.js';
import { isInSight } from '../sight.js';

const SUBMITTERS = 'button:not([type=button],[type=reset]),input[type=submit],input[type=image]';

/** The field that was going to keep a form from being sent, when that was last tried. */
let invalid: HTMLInputElement | undefined;

function formOf(element: Element): HTMLFormElement | undefined {
  return (element as Partial<HTMLInputElement>).form ?? element.closest('form') ?? undefined;
}

/** A form's own properties are hidden by fields of the same names, so these are found from outside it. */
function controlsOf(form: HTMLFormElement, selector: string): Element[] {
  return [...(form.getRootNode() as Document).querySelectorAll(selector)].filter((each) => formOf(each) === form);
}

function submitsOnEnter(field: Element): boolean {
  return field instanceof HTMLInputElement && !field.readOnly && !/^(range|color|file|button|reset)$/.test(field.type);
}

/**
 * Enter does not submit from a list, a slider or a text of several lines. From those, moves the focus to where it does,
 * and says whether there is such a place.
 */
export function focusForSubmitting(): boolean {
  const focused = focusedElement();
  if (!focused || submitsOnEnter(focused)) return true;
  const form = formOf(focused);
  const [button] = form ? controlsOf(form, SUBMITTERS) : [];
  const lines = form && kindOf(focused) !== 'text' ? controlsOf(form, 'input').filter(submitsOnEnter) : [];
  const better = [button, ...lines].find((each) => each && !each.matches(':disabled') && isInSight(each));
  (better as HTMLElement | undefined)?.focus();
  return better !== undefined || kindOf(focused) === 'text';
}

/** Call before a click on `pressed`, or before Enter at the focus. */
export function noteInvalidField(pressed: Element | undefined): void {
  const from = pressed ? pressed.closest(SUBMITTERS) : focusedElement();
  const form = from && (from.matches(SUBMITTERS) || submitsOnEnter(from)) ? formOf(from) : undefined;
  const isChecked = form && !form.matches('[novalidate]') && !from?.matches('[formnovalidate]');
  const [first] = isChecked ? controlsOf(form, ':is(input,select,textarea):invalid') : [];
  invalid = first as HTMLInputElement | undefined;
}

/** The browser tells of a form that it will not send in a bubble outside the page, and puts the focus on the field. */
export function formRefusal(): string | undefined {
  if (!invalid?.matches(':user-invalid') || (invalid !== focusedElement() && isInSight(invalid))) return undefined;
  return `The browser did not send the form, because of ${describe(invalid)}: ${invalid.validationMessage}`;
}
