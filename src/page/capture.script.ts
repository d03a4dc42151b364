// What a copy of the page, as a picture or as source, would lack.
import type { Box } from './acting/viewport.js';
import { refOf } from './calls/element-refs.js';
import { frameElements } from './dom/frames.js';
import { isShown, pageBody, queryAll, renderedParent, shadowRootsIn } from './dom/tree.js';

/** Where lazy-loading libraries keep an image's address until it is scrolled to. */
const KEPT_ADDRESS = ['data-src', 'data-lazy-src', 'data-original'];
/** A pane that hides less than a line of text is not reported. */
const LEAST_HIDDEN_PX = 16;

export interface WaitingImage {
  top: number;
  /** The image already has its URL. Otherwise a lazy-loading script has yet to set it. */
  addressed: boolean;
}

/** The images that a picture of the whole page would show, and that have not come. */
export function waitingImages(): WaitingImage[] {
  return (queryAll('img') as HTMLImageElement[])
    .filter((image) => (!image.complete || isPlaceholder(image)) && isShown(image) && !isClippedAway(image))
    .map((image) => ({ top: image.getBoundingClientRect().top + scrollY, addressed: !image.complete }));
}

function isPlaceholder(image: HTMLImageElement): boolean {
  if (image.srcset) return false;
  const kept = KEPT_ADDRESS.map((name) => image.getAttribute(name)).find(Boolean);
  return kept ? URL.parse(kept, image.baseURI)?.href !== image.src : image.hasAttribute('data-srcset');
}

function isClippedAway(element: Element): boolean {
  const own = element.getBoundingClientRect();
  for (let box = renderedParent(element); box && !scrollsTheWindow(box); box = renderedParent(box)) {
    if (getComputedStyle(box).overflow === 'visible') continue;
    const { top, bottom, left, right } = box.getBoundingClientRect();
    if (own.top > bottom || own.bottom < top || own.left > right || own.right < left) return true;
  }
  return false;
}

/** The body's `overflow` applies to the window, unless the root element has its own. */
function scrollsTheWindow(box: Element): boolean {
  const root = document.documentElement;
  return box === root || (box === pageBody() && getComputedStyle(root).overflow === 'visible');
}

export function viewport(): { top: number; height: number; hiddenPx: number } {
  const { scrollHeight, clientHeight } = document.scrollingElement ?? document.documentElement;
  return {
    top: scrollY,
    height: innerHeight,
    hiddenPx: clientHeight > LEAST_HIDDEN_PX ? scrollHeight - clientHeight : 0,
  };
}

export function scrollToTop(top: number): void {
  scrollTo({ top, behavior: 'instant' });
}

export interface Pane {
  ref: string;
  shown: number;
  whole: number;
  way: 'high' | 'wide';
}

/** The boxes that scroll by themselves, the largest first, and how many parts are drawn only when on screen. */
export function unpainted(mostPanes: number): { panes: Pane[]; morePanes: number; undrawn: number } {
  const found: { box: Element; size: Omit<Pane, 'ref'> }[] = [];
  let undrawn = 0;
  for (const box of queryAll('*')) {
    if (!isShown(box) || scrollsTheWindow(box)) continue;
    const { overflowX, overflowY, contentVisibility } = getComputedStyle(box);
    if (contentVisibility === 'auto' && box.firstElementChild?.checkVisibility()) {
      if (!box.firstElementChild.checkVisibility({ contentVisibilityAuto: true })) undrawn++;
    }
    const sizes = [
      ...(/auto|scroll/.test(overflowY)
        ? [{ shown: box.clientHeight, whole: box.scrollHeight, way: 'high' as const }]
        : []),
      ...(/auto|scroll/.test(overflowX)
        ? [{ shown: box.clientWidth, whole: box.scrollWidth, way: 'wide' as const }]
        : []),
    ];
    const size = sizes.find(({ shown, whole }) => shown > 1 && whole - shown > LEAST_HIDDEN_PX);
    if (size) found.push({ box, size });
  }
  const area = ({ box }: { box: Element }): number => box.clientWidth * box.clientHeight;
  const largest = found.sort((one, other) => area(other) - area(one)).slice(0, mostPanes);
  const panes = largest.map(({ box, size }) => ({ ref: refOf(box), ...size }));
  return { panes, morePanes: found.length - panes.length, undrawn };
}

export interface ImageRequests {
  failed: string[];
  open: string[];
}

/** The pictures in an area, or else in the viewport, that are not there, and the refs of the frames in it. */
export function missingPictures(
  area: Box | undefined,
  requests: ImageRequests,
): { failed: number; loading: number; frames: string[] } {
  const { x, y, width, height } = area ?? { x: scrollX, y: scrollY, width: innerWidth, height: innerHeight };
  const isInArea = (element: Element): boolean => {
    const { left, right, top, bottom } = element.getBoundingClientRect();
    const meets =
      left + scrollX < x + width && right + scrollX >= x && top + scrollY < y + height && bottom + scrollY >= y;
    return meets && isShown(element) && !isClippedAway(element);
  };
  const images = (queryAll('img:not([width="0"],[width="1"])') as HTMLImageElement[]).filter(
    (image) => (!image.complete || isBlankPlaceholder(image) || isBroken(image)) && isInArea(image),
  );
  const failed = images.filter((image) => !isPlaceholder(image) && isBroken(image)).length;
  // Only the server's log of requests tells what became of a background.
  const others = requests.failed.length + requests.open.length > 0 ? queryAll(':not(img)') : [];
  const showing = (urls: string[]): number =>
    urls.length === 0
      ? 0
      : others.filter((each) => pictureUrlsOf(each).some((url) => urls.includes(url)) && isInArea(each)).length;
  return {
    failed: failed + showing(requests.failed),
    loading: images.length - failed + showing(requests.open),
    frames: frameElements(undefined).filter(isInArea).map(refOf),
  };
}

/** A thumbnail may keep the address of its large version in the same attributes, and is a picture itself. */
function isBlankPlaceholder(image: HTMLImageElement): boolean {
  return isPlaceholder(image) && (image.naturalWidth <= 1 || image.src.startsWith('data:'));
}

function isBroken(image: HTMLImageElement): boolean {
  if (!image.complete || image.naturalWidth > 0 || !(image.currentSrc || image.getAttribute('src'))) return false;
  // An SVG picture may have no width of its own either, but only a broken picture cannot be drawn.
  try {
    new OffscreenCanvas(1, 1).getContext('2d')?.drawImage(image, 0, 0);
    return false;
  } catch {
    return true;
  }
}

function pictureUrlsOf(element: Element): string[] {
  const backgrounds = [...getComputedStyle(element).backgroundImage.matchAll(/url\("(.*?)"\)/g)].map(([, url]) => url);
  const own = element.matches('video,image,input[type=image i]')
    ? ['poster', 'href', 'xlink:href', 'src'].map((name) => element.getAttribute(name))
    : [];
  return [...backgrounds, ...own].flatMap((url) => (url && URL.parse(url, element.baseURI)?.href) || []);
}

export function sourceFacts(): { isHtml: boolean; outsideFiles: number; shadowRoots: number } {
  const outside = 'link[rel~=stylesheet i][href],:is(img,iframe,frame)[src]:not([src^="data:"])';
  return {
    isHtml: !/[/+]xml$/.test(document.contentType),
    outsideFiles: queryAll(outside).length,
    shadowRoots: shadowRootsIn(document).filter((root) => root.hasChildNodes()).length,
  };
}
