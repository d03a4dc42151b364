import { computeAccessibleName } from 'dom-accessibility-api';
import { collapseSpace } from '../../support/text.js';
import { HIDDEN_VALUE, isPassword } from './passwords.js';
import { visibleText } from './text.js';

/** The accessible name. `fromContent` is for roles that are named by what is inside them. */
export function nameOf(element: Element, tag: string, fromContent: boolean): string {
  const labelled = element.hasAttribute('aria-label') || element.hasAttribute('aria-labelledby');
  // The full algorithm costs a style look-up for each node, and most links and buttons hold only text.
  if (fromContent && !labelled && tag !== 'input' && !element.firstElementChild) {
    const text = collapseSpace(element.textContent);
    if (text && !(tag === 'button' && element.id && (element as HTMLButtonElement).labels.length > 0)) return text;
  }
  if (!fromContent && !labelled && /^(div|nav|main|header|footer|aside|form|article)$/.test(tag)) return '';
  const name = computeAccessibleName(element, { computedStyleSupportsPseudoElements: true });
  // The library does not look into shadow roots, and leaves out placeholders.
  const fallback = (): string =>
    (fromContent ? visibleText(element) : '') || (element.getAttribute('placeholder') ?? '');
  return collapseSpace(withoutPasswords(name, element) || fallback());
}

// A field inside a label or a labelling element lends its value to the name.
function withoutPasswords(name: string, element: Element): string {
  if (!name) return name;
  const fields = (element.getRootNode() as ParentNode).querySelectorAll<HTMLInputElement>(
    'input:is([type=password][role],[autocomplete*=password i])',
  );
  return [...fields].reduce(
    (safe, field) =>
      field !== element && field.value.length > 3 && isPassword(field)
        ? safe.replaceAll(field.value, HIDDEN_VALUE)
        : safe,
    name,
  );
}
