// Custom drop-down lists. Their markup varies, so options are found by role where there is one, and else by text.
import { collapseSpace } from '../../../common/text.js';
import { refOf } from '../../calls/element-refs.js';
import { isInside, queryAll, renderedChildren, renderedParent } from '../../dom/tree.js';
import { elementsWithText } from '../by-text.js';
import { fieldsIn } from './fields.js';
import { disabledObstacle } from '../obstacles.js';
import { isInSight, withBox } from '../sight.js';
import { noSuchOption, placeOf, sharedLabel, withLabel } from './options.js';

const OPTIONS = '[role=option],[role^=menuitem],[role=treeitem]';
const WIDGET_DEPTH = 4;

export interface ChooserState {
  open: boolean;
  /** The list is open, and is a pop-up rather than a list that is always shown. */
  closable: boolean;
  /** Whether typing in the field narrows the list. */
  filters: boolean;
  /** The field's own text, if it is a text field. */
  typed: string;
  /** What the field shows as chosen. */
  shown: string;
}

/** The elements that were in sight before the list opened, and so are not part of it. */
let bystanders = new Set<Element>();
let seenLabels: string[] = [];

export function beginChoosing(field: Element, text: string): ChooserState {
  const state = chooserState(field);
  bystanders = new Set(state.open ? [] : candidatesAnywhere(text));
  seenLabels = [];
  return state;
}

export function chooserState(field: Element): ChooserState {
  const input = field instanceof HTMLInputElement ? field : undefined;
  const owner = field.hasAttribute('aria-expanded') ? field : field.closest('[role=combobox]');
  const closable = owner?.ariaExpanded === 'true';
  return {
    open: closable || field.matches('[role=listbox]'),
    closable,
    filters: input !== undefined && !input.readOnly,
    typed: input?.value ?? '',
    shown: shownBy(field),
  };
}

function shownBy(field: Element): string {
  if (field.matches('[role=listbox]'))
    return [...field.querySelectorAll('[aria-selected=true]')].map(labelOf).join(', ');
  const source = field.closest('[role=combobox]')?.querySelector('select');
  if (source) return [...source.selectedOptions].map(({ label }) => collapseSpace(label)).join(', ');
  if (field instanceof HTMLInputElement && field.value) return field.value;
  let box: Element | undefined = field;
  for (let depth = 0; box && depth < WIDGET_DEPTH && fieldsIn(box).length <= 1; depth++, box = renderedParent(box)) {
    const text = textIn(box, (inner) => inner.matches(`${OPTIONS},[role=listbox],label,legend`));
    if (text) return text;
  }
  return '';
}

function textIn(root: Element, skip: (inner: Element) => boolean): string {
  const read = (node: Node): string => {
    if (!(node instanceof Element)) return node instanceof Text ? node.data : '';
    const { display } = getComputedStyle(node);
    if (display === 'none' || (node !== root && skip(node))) return '';
    const text = renderedChildren(node).map(read).join('');
    return /^(inline|contents)$/.test(display) ? text : ` ${text} `;
  };
  return collapseSpace(read(root).replace(/\u200b/g, ''));
}

function labelOf(option: Element): string {
  return textIn(option, (inner) => inner.ariaHidden === 'true') || (option.ariaLabel ?? '');
}

/**
 * The list that a field names in `aria-controls` or `aria-owns`. A list that is only for screen readers has the visible
 * list beside it.
 */
function listOf(field: Element): Element | undefined {
  if (field.matches('[role=listbox]')) return field;
  const owner = field.closest('[aria-controls],[aria-owns]');
  const ids = `${owner?.getAttribute('aria-controls') ?? ''} ${owner?.getAttribute('aria-owns') ?? ''}`.split(/\s+/);
  const list = ids.map((id) => (field.getRootNode() as Document).getElementById(id)).find(Boolean);
  if (!list) return undefined;
  const hasSize = list.clientWidth > 1 || !list.checkVisibility();
  const around = hasSize ? list : renderedParent(list);
  return around && !isInside(field, around) ? around : list;
}

function descendantsOf(element: Element): Element[] {
  const children = renderedChildren(element).filter((child) => child instanceof Element);
  return children.flatMap((child) => [child, ...descendantsOf(child)]);
}

function candidatesAnywhere(text: string): Element[] {
  return [...queryAll(OPTIONS).filter(isInSight), ...elementsWithText(collapseSpace(text.replace(/^label=/, '')))];
}

function optionsOf(field: Element, text: string): Element[] {
  const list = listOf(field);
  const all = list ? descendantsOf(list) : candidatesAnywhere(text).filter((each) => !bystanders.has(each));
  const byRole = all.filter((each) => each.matches(OPTIONS) && isInSight(each));
  if (byRole.length > 0) return byRole;
  const hasOwnText = (each: Element): boolean =>
    renderedChildren(each).some((child) => child instanceof Text && child.data.trim() !== '');
  return all.filter((each) => (!list || hasOwnText(each)) && isInSight(each) && !isInside(each, field));
}

export interface OptionSearch {
  /** How many options are drawn. */
  count: number;
  /** `marked` means selected in a multi-select list, though some lists only mark where the arrow keys are. */
  option?: { ref: string; label: string; ticked: boolean; marked: boolean };
  /** Says that several options have the label, of which `option` is the first. */
  ambiguity?: string;
  /** Whether the list was scrolled further, to draw more options. */
  scrolled?: boolean;
}

export function findOption(field: Element, text: string, scroll?: 'to start' | 'on'): OptionSearch {
  const options = optionsOf(field, text).filter((each) => !disabledObstacle(each));
  seenLabels.push(...options.map(labelOf));
  const labelled = wholeOptions(withLabel(options, labelOf, text));
  const option = labelled[0] ?? options.find((each) => valuesOf(each).includes(text));
  if (!option) return { count: options.length, scrolled: scroll && scrollList(options.at(-1), field, scroll) };
  const ticked = option.ariaChecked === 'true';
  const marked =
    option.ariaSelected === 'true' && (listOf(field) ?? option).closest('[aria-multiselectable=true]') !== null;
  const identities = new Set(labelled.map((each) => valuesOf(each).find(Boolean) ?? each));
  const twins = labelled.map((each, index) => `number ${index + 1}${placeOf(each)}`);
  return {
    count: options.length,
    option: { ref: refOf(option), label: labelOf(option), ticked, marked },
    ambiguity: identities.size > 1 ? sharedLabel(field, text, twins) : undefined,
  };
}

function valuesOf(option: Element): (string | null)[] {
  return ['value', 'data-value'].map((name) => option.getAttribute(name));
}

/** Keeps whole options. In a list without roles, part of one can match too, such as its highlighted letters. */
function wholeOptions(matches: Element[]): Element[] {
  const isPiece = (each: Element): boolean => {
    const parent = renderedParent(each);
    if (!parent || each.matches(OPTIONS) || getComputedStyle(each).display !== 'inline') return false;
    return labelOf(parent) !== labelOf(each);
  };
  const outermost = matches.filter((each) => !matches.some((other) => other !== each && isInside(each, other)));
  const whole = outermost.filter((each) => !isPiece(each));
  return whole.length > 0 ? whole : outermost;
}

function scrollList(option: Element | undefined, field: Element, where: 'to start' | 'on'): boolean {
  for (let box = option; box && (box === field || !isInside(field, box)); box = renderedParent(box)) {
    if (box.scrollHeight <= box.clientHeight + 1 || getComputedStyle(withBox(box)).overflowY === 'visible') continue;
    const before = box.scrollTop;
    box.scrollTo({ top: where === 'on' ? before + box.clientHeight : 0, behavior: 'instant' });
    return where === 'to start' || box.scrollTop !== before;
  }
  return false;
}

export function missingOption(field: Element, text: string): string {
  return noSuchOption(field, text, seenLabels);
}
