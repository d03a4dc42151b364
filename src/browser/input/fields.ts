import type { Field } from '../../page/acting/forms/fields.js';
import type { PageElement } from '../frame.js';

export type FormField = PageElement & Omit<Field, 'ref'>;

/** The field that a target stands for: itself, the one that it labels, or with `lookInside` the only one that it holds. */
export async function fieldAt(element: PageElement, lookInside = true): Promise<FormField> {
  const { value, attached } = await element.frame.exchange('fieldOf', [element, lookInside]);
  const inner = element.frame.child(attached[0]);
  const body = await inner?.call('bodyField');
  return inner && body ? { frame: inner, ...body } : { frame: element.frame, ...value };
}
