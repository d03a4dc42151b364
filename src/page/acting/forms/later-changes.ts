// A page may change a field once it is left, or when another is filled: a mask clears what is incomplete, and a choice
// of country resets the region.
import { collapseSpace } from '../../../common/text.js';
import { fidelityOf } from '../../../common/typed-text.js';
import { isPassword } from '../../dom/passwords.js';
import { kindOf } from './fields.js';
import { type Holding, isStandIn, isTextControl } from './read-back.js';

const noted = new WeakMap<Element, string | undefined>();

function contentOf(field: Element): string | undefined {
  if (field instanceof HTMLSelectElement)
    return [...field.selectedOptions].map(({ label }) => collapseSpace(label)).join(', ');
  if (/checkbox|radio/.test(kindOf(field)))
    return String((field as Partial<HTMLInputElement>).checked ?? field.ariaChecked === 'true');
  const isPlain = isTextControl(field) && !isStandIn(field) && !field.closest('[role=combobox]');
  return isPlain ? field.value : undefined;
}

export function noteContent(field: Element): void {
  noted.set(field, contentOf(field));
}

/** What a field holds now, if that has changed since `noteContent`. */
export function laterChange(field: Element): Holding | undefined {
  const [before, now] = [noted.get(field), contentOf(field)];
  if (before === undefined || now === undefined || now === before) return undefined;
  if (isPassword(field)) return { fidelity: 'lost' };
  return { fidelity: kindOf(field) === 'text' ? fidelityOf(before, now) : 'lost', text: now };
}
