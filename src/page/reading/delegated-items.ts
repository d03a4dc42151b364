// A list, a palette or a drawing often has one listener or one pointer cursor for all of its items.
import { firstIn, matches, textOf } from '../dom/quick-dom.js';
import { hasWordsOutside, isShown, renderedParent } from '../dom/tree.js';
import { handlesClicks, hasPointerCursor, partsOf } from './clickables.js';
import { hasShortText } from './controls.js';
import { CONTROL_SELECTOR } from './roles.js';

/** Anything thinner is a stroke of an icon, such as a bar of a menu button. */
const SMALLEST_ITEM = 10;
/** A smaller drawing is an icon, whatever its shapes are called. */
const SMALLEST_DRAWING = 48;
const NEVER_ITEMS = 'p,h1,h2,h3,h4,h5,h6,pre,br,td,th,section,code *';

export interface Delegated {
  items: Element[];
  /** The holder shows nothing but its items, so it needs no ref of its own. */
  fillHolder: boolean;
}

/** The items whose clicks `holder` handles. With `anywhere`, lists that are only a part of the holder count too. */
export function itemsOf(holder: Element, anywhere: boolean): Delegated {
  const direct = itemsIn(innermostWrapper(holder));
  if (direct.length > 0 || !anywhere) return { items: direct, fillHolder: direct.length > 0 };
  return { items: [...holder.querySelectorAll('ul,ol')].flatMap(itemsIn), fillHolder: false };
}

export function hasClickableShapes(svg: Element): boolean {
  if (svg.childElementCount === 0 || !isDrawing(svg)) return false;
  const holdsItems = (each: Element): boolean => delegates(each) && itemsOf(each, false).fillHolder;
  return holdsItems(svg) || partsOf(svg).length > 0 || [...svg.querySelectorAll('g')].some(holdsItems);
}

export function delegates(holder: Element): boolean {
  return handlesClicks(holder) || (hasPointerCursor(holder) && !hasPointerCursor(renderedParent(holder)));
}

function isDrawing(svg: Element): boolean {
  const { width, height } = svg.getBoundingClientRect();
  return Math.max(width, height) >= SMALLEST_DRAWING;
}

/** The value of a data attribute in which an element differs from one beside it. */
export function dataThatSetsApart(element: Element): string | undefined {
  const neighbours = [element.nextElementSibling, element.previousElementSibling];
  const differs = ({ name, value }: Attr): boolean =>
    name.startsWith('data-') && neighbours.some((beside) => (beside?.getAttribute(name) ?? value) !== value);
  return [...element.attributes].find(differs)?.value;
}

function innermostWrapper(element: Element): Element {
  if (element instanceof HTMLTableElement) return element.tBodies[0] ?? element;
  const child = element.childElementCount === 1 ? element.firstElementChild : null;
  return child && !hasWordsOutside(element, (inner) => inner === child) ? innermostWrapper(child) : element;
}

function itemsIn(parent: Element): Element[] {
  if (parent.childElementCount < 2 || hasWordsOutside(parent, () => true)) return [];
  const children = [...parent.children].filter(isShown);
  if (parent instanceof SVGElement) return shapesAmong(children, parent);
  if (!areAlike(children)) return [];
  return children.flatMap(daysIn).filter((item) => isLargeEnough(item) && isMoreThanItsControls(item));
}

function shapesAmong(children: Element[], parent: SVGElement): Element[] {
  const isNamed = (shape: Element): boolean => !!(shape.id || dataThatSetsApart(shape) || firstIn(shape, 'title'));
  const shapes = children.filter(
    (each) => each instanceof SVGGraphicsElement && !matches(each, 'defs') && isNamed(each),
  );
  return shapes.length > 1 && isDrawing(parent.ownerSVGElement ?? parent) ? shapes : [];
}

function areAlike(children: Element[]): boolean {
  const [first] = children;
  if (!first || matches(first, NEVER_ITEMS) || children.some((each) => each.localName !== first.localName))
    return false;
  if (matches(first, 'li,tr')) return children.length > 1;
  // One of the items may have an extra class that marks it as selected.
  const classes = children.map((each) => each.getAttribute('class') ?? '');
  const usual = classes.reduce((shortest, each) => (each.length < shortest.length ? each : shortest));
  if (classes.filter((each) => each !== usual).length > 1 || !classes.every((each) => each.includes(usual)))
    return false;
  return children.every(dataThatSetsApart) || (usual !== '' && children.length > 2);
}

/** In a calendar or on a keypad, the cells are the items and not the rows. */
function daysIn(item: Element): Element[] {
  const cells = item instanceof HTMLTableRowElement ? [...item.cells] : [];
  const areDays = cells.length > 2 && cells.every((cell) => textOf(cell).trim().length <= 2);
  return areDays ? cells.filter((cell) => textOf(cell).trim() !== '') : [item];
}

function isLargeEnough(item: Element): boolean {
  const { width, height } = item.getBoundingClientRect();
  return Math.min(width, height) >= SMALLEST_ITEM;
}

/** Without a pointer cursor, a listener around items that hold controls is there for those controls. */
function isMoreThanItsControls(item: Element): boolean {
  if (!firstIn(item, CONTROL_SELECTOR)) return hasPointerCursor(item) || hasShortText(item);
  return hasPointerCursor(item) && hasWordsOutside(item, (inner) => matches(inner, CONTROL_SELECTOR));
}
