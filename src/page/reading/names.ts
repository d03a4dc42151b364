import { computeAccessibleName } from 'dom-accessibility-api';
import { collapseSpace } from '../../common/text.js';
import { isPassword } from '../dom/passwords.js';
import { HIDDEN_VALUE } from '../../common/hidden-value.js';
import { PLAIN } from './meaning/look.js';
import { ICON_GLYPHS, Notation } from './meaning/notation.js';
import { TextWalk } from './text-walk.js';
import { visibleText } from './text.js';
import { attributeOf, childCountOf, firstIn, rootOf, textOf } from '../dom/quick-dom.js';

const LABELABLE = /^(input|select|textarea|button|meter|progress|output)$/;
const NAMED_ONLY_BY_ARIA = /^(div|nav|main|header|footer|aside|form|article)$/;

/** The accessible name. `fromContent` is for roles that are named by what is inside them. */
export function nameOf(element: Element, tag: string, fromContent: boolean): string {
  const labelledBy = attributeOf(element, 'aria-labelledby');
  const labels = LABELABLE.test(tag) ? labelsOf(element) : [];
  const plain = labelledBy === null ? plainName(element, tag, fromContent, labels) : undefined;
  if (plain !== undefined) return plain;

  const root = rootOf(element);
  const referenced = (labelledBy?.split(/\s+/) ?? []).flatMap((id) => root.getElementById(id) ?? []);
  const title = tag === 'fieldset' || tag === 'table' ? firstIn(element, ':scope > :is(legend,caption)') : null;
  const notated = notatedText(labelledBy === null ? (title ? [title] : labels) : referenced);
  if (notated) return notated;
  const sources = [element, ...labels, ...referenced];
  const name = withoutPasswords(standardName(element), element, sources);
  // The library does not look into shadow roots, and leaves out placeholders.
  return collapseSpace(
    name.replace(ICON_GLYPHS, '').trim() ||
      (fromContent ? visibleText(element) : '') ||
      (attributeOf(element, 'placeholder') ?? ''),
  );
}

function standardName(element: Element): string {
  try {
    return computeAccessibleName(element, { computedStyleSupportsPseudoElements: true });
  } catch (error) {
    // The library follows `aria-owns` without end where an element owns itself or an ancestor.
    if ((error as Error).name === 'InternalError') return '';
    throw error;
  }
}

/** Names the common cases quickly, where the full algorithm's style look-up for each node would only cost time. */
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
    const [title, placeholder] = [attributeOf(element, 'title'), attributeOf(element, 'placeholder')];
    // A title may be no more than a keyboard shortcut.
    const words = title && /\p{L}{2}/u.test(title) ? title : (placeholder ?? title);
    return isButton ? undefined : collapseSpace(words ?? '');
  }
  if (fromContent)
    return (childCountOf(element) === 0 && collapseSpace(textOf(element).replace(ICON_GLYPHS, ''))) || undefined;
  return NAMED_ONLY_BY_ARIA.test(tag) ? '' : undefined;
}

let notation: Notation | undefined;

/** The text of labels that the standard's algorithm would run together, such as an old and a new price. */
function notatedText(labels: Element[]): string | undefined {
  if (!labels.some((label) => childCountOf(label) > 0) || labels.some((label) => firstIn(label, 'select')))
    return undefined;
  if (!notation) void Promise.resolve().then(() => (notation = undefined));
  const heard = new Set<unknown>();
  const listen = (_text: string, said: unknown): void => void heard.add(said);
  const walk = new TextWalk({ listen, sourceCase: true, notation: (notation ??= new Notation()) });
  const text = labels.map((label) => walk.read(label, PLAIN)).join(' ');
  return walk.notated || heard.has('struck') ? collapseSpace(text.replace(ICON_GLYPHS, '')) : undefined;
}

const labelIndexes = new Map<Node, Map<Element | null, Element[]>>();

// A field's own `labels` searches the whole document each time, which makes a long form quadratic.
function labelsOf(field: Element): Element[] {
  const root = rootOf(field);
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

// Removes passwords from a name, since a field inside a label contributes its value to the accessible name.
function withoutPasswords(name: string, named: Element, sources: Element[]): string {
  const fields = sources.flatMap((source) => [source, ...source.querySelectorAll('input')]);
  const passwords = fields
    .filter((field) => field !== named && isPassword(field))
    .map((field) => (field as HTMLInputElement).value);
  return passwords.filter(Boolean).reduce((safe, password) => safe.replaceAll(password, HIDDEN_VALUE), name);
}
