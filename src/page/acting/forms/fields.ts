import { attach } from '../../calls/dispatch.js';
import { refOf } from '../../calls/element-refs.js';
import { isEditable } from '../../dom/editing.js';
import { isPassword } from '../../dom/passwords.js';
import { frameIn } from '../../dom/frames.js';
import { focusedElement, isShown, pageBody, queryAll, shadowOf } from '../../dom/tree.js';
import { describe } from '../../reading/outline-walk.js';

/** These input types are set by script, since keystrokes fill their segments in an order that depends on the locale. */
const SET_DIRECTLY = new Set('date datetime-local month time week color range'.split(' '));
const CHOOSERS = '[role=combobox],[role=listbox],[aria-haspopup=listbox]';
const FIELDS =
  'input,textarea,select,[contenteditable],[role=textbox],[role=combobox],[role=slider],[role=checkbox],[role=switch]';

export interface Field {
  /** The field itself, where the target was its label or its wrapper. */
  ref: string;
  /** A `chooser` is a custom drop-down list that takes no text. */
  kind: 'text' | 'value' | 'select' | 'chooser' | 'slider' | 'checkbox' | 'radio' | 'file' | 'other';
  password: boolean;
  checked: boolean;
  /** A text field whose text is meant to be one of the options that it offers. */
  offersOptions: boolean;
}

/** The field that a target stands for. If that is a frame, it is attached. */
export function fieldOf(target: Element, lookInside: boolean): Field {
  const inner = shadowOf(target)?.querySelectorAll('input,textarea,select');
  const control =
    (target as Partial<HTMLLabelElement>).control ?? (inner?.length === 1 ? inner[0] : undefined) ?? target;
  // A widget that replaces a hidden <select> would not notice a change to it, so the widget is used instead.
  const named = (control.matches('select[hidden]') ? control.closest('[role=combobox]') : null) ?? control;
  const isWrapper = lookInside && (kindOf(named) === 'other' || named.matches('[role=combobox]'));
  const inside = isWrapper ? fieldsIn(named) : [];
  const field = (inside.length === 1 ? inside[0] : undefined) ?? named;
  const innerFrame = frameIn(field);
  if (innerFrame && lookInside) attach(innerFrame);
  const kind = kindOf(field);
  return {
    ref: refOf(field),
    kind,
    password: isPassword(field),
    checked: (field as Partial<HTMLInputElement>).checked ?? field.getAttribute('aria-checked') === 'true',
    offersOptions:
      kind === 'text' &&
      field.closest('[role=combobox]') !== null &&
      field.closest('search,[role=search],[name=q]') === null,
  };
}

/** The document's body as a field, if all of it is editable, as in a rich-text editor's frame. */
export function bodyField(): Field | undefined {
  return isEditable(pageBody()) ? fieldOf(pageBody(), false) : undefined;
}

/** The fields that a person could use, without those that only hold a widget's value. */
export function fieldsIn(wrapper: Element): Element[] {
  return queryAll(FIELDS, wrapper).filter(
    (each) =>
      kindOf(each) !== 'other' &&
      !isEditable(each.parentElement) &&
      isShown(each) &&
      !each.matches('[aria-hidden=true],[hidden]'),
  );
}

export function kindOf(field: Element): Field['kind'] {
  if (field instanceof HTMLSelectElement) return 'select';
  if (field instanceof HTMLTextAreaElement) return 'text';
  if (!(field instanceof HTMLInputElement)) return kindByRole(field);
  const { type } = field;
  if (type === 'checkbox' || type === 'radio' || type === 'file') return type;
  if (/^(button|submit|reset|image|hidden)$/.test(type)) return 'other';
  return SET_DIRECTLY.has(type) ? 'value' : 'text';
}

function kindByRole(field: Element): Field['kind'] {
  if (isEditable(field) || (field as { editContext?: object | null }).editContext) return 'text';
  const role = field.getAttribute('role');
  if (role === 'checkbox' || role === 'radio' || role === 'slider') return role;
  if (role === 'switch') return 'checkbox';
  return field.matches(CHOOSERS) ? 'chooser' : 'other';
}

/** Describes the focused element. If that is a frame, the frame is attached to the result. */
export function describeFocus(): { description: string; password: boolean } | undefined {
  const focused = focusedElement();
  if (!focused || (focused === document.body && !isEditable(focused))) return undefined;
  const innerFrame = frameIn(focused);
  if (innerFrame) attach(innerFrame);
  return { description: describe(focused), password: isPassword(focused) };
}
