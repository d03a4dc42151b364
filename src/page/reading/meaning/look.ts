// How an element appears to a person, as far as that changes what its text means.
import { styleOf, styleValue, tagOf } from '../../dom/quick-dom.js';
import { isShown, renderedParent } from '../../dom/tree.js';
import { CANVAS, FAR_OFF_PX, hasNoInk, TRANSPARENT } from './ink.js';

/** An element that is clipped to nothing, or lies where no scrolling leads. */
export interface Fold {
  element: Element;
  /** The values of `position` with which a descendant escapes the clipping. */
  leftBy: string[];
}

export interface Look {
  element: Element;
  style: CSSStyleDeclaration;
  display: string;
  position: string;
  /** Whether the `visibility` property lets the element show. */
  visible: boolean;
  /** The element that makes this one transparent. */
  fadedBy: Element | undefined;
  fold: Fold | undefined;
  struck: boolean;
  inserted: boolean;
  /** The nearest background colour. */
  backdrop: string;
  /** The element is a `details` that is not open. */
  closed: boolean;
  /** The element lies in the part of a `details` that shows only once that is open. */
  collapsed: boolean;
}

export type Passed = Pick<Look, 'fadedBy' | 'fold' | 'struck' | 'inserted' | 'backdrop' | 'closed' | 'collapsed'>;
export type TextMark = 'unseen' | 'struck' | 'inserted' | undefined;

export const PLAIN: Passed = {
  fadedBy: undefined,
  fold: undefined,
  struck: false,
  inserted: false,
  backdrop: CANVAS,
  closed: false,
  collapsed: false,
};
const NEVER_SHOWN = new Set(['head', 'script', 'style', 'template', 'desc', 'defs', 'title', 'area']);
const FAINTEST = 0.02;
const CLIPPED_AWAY = /^(inset\((50|100)%\)|circle\(0(px|%)( at [^)]*)?\)|polygon\((0(px|%),? ?)+\))$/;

export function lookOf(element: Element, tag: string, outer: Passed): Look {
  const style = styleOf(element);
  const neverShown = NEVER_SHOWN.has(tag) || (tag === 'noscript' && !isShown(element));
  let display = neverShown ? 'none' : styleValue(style, 'display');
  // Pages hide the content of a closed `details` once more, in order to animate it, and undo that when it opens.
  const awaitsOpening = outer.closed && tag !== 'summary';
  if (awaitsOpening && display === 'none' && !neverShown && !element.matches('[hidden],dialog')) display = 'block';
  const collapsed = outer.collapsed || awaitsOpening;
  const { fadedBy, fold, struck, inserted, backdrop } = outer;
  const look: Look = {
    element,
    style,
    display,
    position: 'static',
    visible: true,
    fadedBy,
    fold,
    struck,
    inserted,
    backdrop,
    closed: tag === 'details' && !element.hasAttribute('open'),
    collapsed,
  };
  if (!isRendered(look)) return look;
  look.visible = collapsed || styleValue(style, 'visibility') === 'visible';
  if (display === 'contents') return look;

  const position = (look.position = styleValue(style, 'position'));
  if (position === 'fixed' || position === 'absolute') {
    if (fold?.leftBy.includes(position)) look.fold = undefined;
    if ((fadedBy ?? fold) && element.matches(':modal,:popover-open')) look.fadedBy = look.fold = undefined;
  } else if (fold && position !== 'static') {
    look.fold = { ...fold, leftBy: fold.leftBy.filter((each) => each === 'fixed') };
  }
  const isFaded = Number(styleValue(style, 'opacity')) < FAINTEST || styleValue(style, 'filter').includes('opacity(0)');
  if (isFaded && !awaitsOpening) look.fadedBy ??= element;
  const background = styleValue(style, 'background-color');
  if (background !== TRANSPARENT) look.backdrop = background;
  if (tag !== 'html' && tag !== 'body' && !collapsed) look.fold ??= foldOf(element, look);
  look.struck ||= styleValue(style, 'text-decoration-line').includes('line-through') || tag === 'del';
  look.inserted ||= tag === 'ins';
  return look;
}

/** An element has no style at all when its parent has a shadow root that does not show it. */
export function isRendered({ display }: Look): boolean {
  return display !== 'none' && display !== '';
}

export function isInline({ display }: Look): boolean {
  return display === 'inline' || display === 'contents' || display === 'math' || display.startsWith('ruby');
}

/** What an element gets from its ancestors, for a reading that starts in the middle of a page. */
export function passedTo(element: Element, known = new Map<Element, Passed>()): Passed {
  const parent = renderedParent(element);
  if (!parent) return PLAIN;
  const passed = known.get(parent) ?? lookOf(parent, tagOf(parent), passedTo(parent, known));
  known.set(parent, passed);
  return passed;
}

// Layout is slow, so it is measured only for the few elements whose style could hide them.
function foldOf(element: Element, { style, display, position }: Look): Fold | undefined {
  if (display.startsWith('table-')) return undefined;
  if (position === 'relative' && isOffPage(element, style, position)) return { element, leftBy: ['fixed'] };
  if (display === 'inline') return undefined;
  if (CLIPPED_AWAY.test(styleValue(style, 'clip-path')) || /(^| )0( |$)/.test(styleValue(style, 'scale')))
    return { element, leftBy: [] };
  const placed = position === 'absolute' || position === 'fixed';
  const overflow = styleValue(style, 'overflow');
  if (!placed && overflow === 'visible' && styleValue(style, 'transform') === 'none') return undefined;
  const box = element.getBoundingClientRect();
  // Content is clipped inside the border, which a closed panel may keep.
  const clips = overflow !== 'visible' && element instanceof HTMLElement;
  const flat = box.height <= 1 || (clips && element.clientHeight <= 1);
  const narrow = box.width <= 1 || (clips && element.clientWidth <= 1);
  if (flat || narrow) {
    if (!element.checkVisibility()) return undefined;
    const [across, down = across] = overflow.split(' ');
    if ((flat && down !== 'visible') || (narrow && across !== 'visible'))
      return { element, leftBy: position === 'static' ? ['absolute', 'fixed'] : ['fixed'] };
    const { offsetWidth = 0, offsetHeight = 0 } = element as Partial<HTMLElement>;
    if ((box.height === 0 && offsetHeight > 1) || (box.width === 0 && offsetWidth > 1)) return { element, leftBy: [] };
  }
  if (!placed) return undefined;
  if (/^rect\(([01]px,? ?){4}\)$/.test(style.getPropertyValue('clip'))) return { element, leftBy: [] };
  return isOffPage(element, style, position) ? { element, leftBy: ['fixed'] } : undefined;
}

function isOffPage(element: Element, style: CSSStyleDeclaration, position: string): boolean {
  if (position === 'relative' && !(parseFloat(styleValue(style, 'left')) <= FAR_OFF_PX)) return false;
  const box = element.getBoundingClientRect();
  if (box.width === 0 || box.height === 0 || innerWidth === 0) return false;
  if (position === 'fixed' && !(element as Partial<HTMLElement>).offsetParent)
    return box.right <= 0 || box.bottom <= 0 || box.left >= innerWidth || box.top >= innerHeight;
  // The track of a carousel is moved away, while the slides that overflow it stay in view.
  const overflows = style.overflowX === 'visible' && element.scrollWidth > element.clientWidth + 1;
  if (overflows && element.childElementCount > 1) return false;
  const isSlidOut = /^matrix\(1, 0, 0, 1, -/.test(style.transform) && parseFloat(style.left) <= 0;
  // A box may also be out of view because its pane is scrolled, so its own offset has to say so too.
  return (
    (box.right + scrollX <= 0 && (isSlidOut || parseFloat(style.left) <= FAR_OFF_PX)) ||
    (box.bottom + scrollY <= 0 && parseFloat(style.top) <= FAR_OFF_PX)
  );
}

export function isUnseen(look: Passed): boolean {
  return look.fadedBy !== undefined || look.fold !== undefined;
}

/** The mark, such as `unseen` or `struck`, that the text directly inside an element gets. */
export function markOf(look: Look): TextMark {
  if (isUnseen(look) || hasNoInk(look.element, look.style, look.backdrop)) return 'unseen';
  if (look.struck) return 'struck';
  return look.inserted ? 'inserted' : undefined;
}

export function isQuotation(tag: string, role: string | null | undefined): boolean {
  return tag === 'blockquote' || role === 'blockquote';
}

export function isMonospace(style: CSSStyleDeclaration): boolean {
  return /\bmonospace$/.test(styleValue(style, 'font-family'));
}

export function isBlank(text: string): boolean {
  return /^[\s\u200b]*$/.test(text);
}

/** Whether this text's spaces and line breaks are shown as they are. */
export function keepsSpace(text: string, { style }: Look): boolean {
  return /^\s|\s\s|[\n\t]/.test(text) && /^(preserve|break-spaces)/.test(styleValue(style, 'white-space-collapse'));
}
