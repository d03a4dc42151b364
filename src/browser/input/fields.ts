import type { Field } from '../../page/acting/forms/fields.js';
import { Frame, type PageElement } from '../frame.js';

export type FormField = PageElement & Omit<Field, 'ref'>;

/** The field that a target stands for: itself, the one that it labels, or with `lookInside` the only one that it holds. */
export async function fieldAt(element: PageElement, lookInside = true): Promise<FormField> {
  const { value, attached } = await element.frame.exchange('fieldOf', [element, lookInside]);
  const [window] = attached;
  const inner = window?.type === 'window' ? new Frame(element.frame.page, window.value.context) : undefined;
  const body = await inner?.call('bodyField');
  return inner && body ? { frame: inner, ...body } : { frame: element.frame, ...value };
}
