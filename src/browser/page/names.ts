import { computeAccessibleName } from 'dom-accessibility-api';
import { collapseSpace } from '../../support/text.js';
import { HIDDEN_VALUE, isPassword } from './passwords.js';
import { visibleText } from './text.js';
import { attributeOf, childCountOf, textOf } from './quick-dom.js';

const LABELABLE = /^(input|select|textarea|button|meter|progress|output)$/;
const NAMED_ONLY_BY_ARIA = /^(div|nav|main|header|footer|aside|form|article)$/;

/** The accessible name. `fromContent` is for roles that are named by what is inside them. */
export function nameOf(element: Element, tag: string, fromContent: boolean): string {
  const labelledBy = attributeOf(element, 'aria-labelledby');
  const labels = LABELABLE.test(tag) ? labelsOf(element) : [];
  const plain = labelledBy === null ? plainName(element, tag, fromContent, labels) : undefined;
  if (plain !== undefined) return plain;

  const root = element.getRootNode() as Document | ShadowRoot;
  const sources = [
    element,
    ...labels,
    ...(labelledBy?.split(/\s+/) ?? []).flatMap((id) => root.getElementById(id) ?? []),
  ];
  const name = withoutPasswords(
    computeAccessibleName(element, { computedStyleSupportsPseudoElements: true }),
    element,
    sources,
  );
  // The library does not look into shadow roots, and leaves out placeholders.
  return collapseSpace(
    name || (fromContent ? visibleText(element) : '') || (attributeOf(element, 'placeholder') ?? ''),
  );
}

/** The common cases, where the full algorithm's style look-up for each node would only cost time. */
function plainName(element: Element, tag: string, fromContent: boolean, labels: Element[]): string | undefined {
  const ariaLabel = collapseSpace(attributeOf(element, 'aria-label') ?? '');
  if (ariaLabel) return ariaLabel;
  const [label, ...otherLabels] = labels;
  if (label) {
    const onlyText =
      otherLabels.length === 0 &&
      label.childElementCount === (label === element.parentElement && !element.firstChild ? 1 : 0);
    return (onlyText && collapseSpace(label.textContent)) || undefined;
  }
  if (tag === 'input') {
    const isButton = /^(button|submit|reset|image)$/.test((element as HTMLInputElement).type);
    return isButton
      ? undefined
      : collapseSpace(attributeOf(element, 'title') ?? attributeOf(element, 'placeholder') ?? '');
  }
  if (fromContent) return (childCountOf(element) === 0 && collapseSpace(textOf(element))) || undefined;
  return NAMED_ONLY_BY_ARIA.test(tag) ? '' : undefined;
}

const labelIndexes = new Map<Node, Map<Element | null, Element[]>>();

// A field's own `labels` searches the whole document each time, which makes a long form quadratic.
function labelsOf(field: Element): Element[] {
  const root = field.getRootNode() as Document | ShadowRoot;
  let index = labelIndexes.get(root);
  if (!index) {
    index = new Map();
    labelIndexes.set(root, index);
    for (const label of root.querySelectorAll('label'))
      index.set(label.control, [...(index.get(label.control) ?? []), label]);
    void Promise.resolve().then(() => labelIndexes.clear());
  }
  return index.get(field) ?? [];
}

// A field inside a label or a labelling element lends its value to the name.
function withoutPasswords(name: string, named: Element, sources: Element[]): string {
  const fields = sources.flatMap((source) => [source, ...source.querySelectorAll('input')]);
  const passwords = fields
    .filter((field) => field !== named && isPassword(field))
    .map((field) => (field as HTMLInputElement).value);
  return passwords.filter(Boolean).reduce((safe, password) => safe.replaceAll(password, HIDDEN_VALUE), name);
}
