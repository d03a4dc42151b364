import { asRead, phraseSource } from '../../common/phrases.js';
import { collapseSpace } from '../../common/text.js';
import { attach } from '../calls/dispatch.js';
import { refOf } from '../calls/element-refs.js';
import { frameElements, frameIn } from '../dom/frames.js';
import { isUnseen, type Look, lookOf, passedTo, PLAIN } from './meaning/look.js';
import { TextWalk } from './text-walk.js';
import { isShown, pageBody, renderedChildren, renderedParent, shadowRootsIn } from '../dom/tree.js';
import { isXmlData, xmlText } from './xml.js';

/** `innerText`, extended through shadow roots. It is quick, and has no marks. */
export function visibleText(root: Element | undefined): string {
  const start = root ?? pageBody();
  const composed = new Set<Element>();
  for (const shadow of shadowRootsIn(start)) {
    for (const inner of [shadow.host, ...shadow.querySelectorAll('slot')]) {
      for (
        let element: Element | undefined = inner;
        element && !composed.has(element);
        element = renderedParent(element)
      )
        composed.add(element);
    }
  }
  const textOf = (node: Node): string => {
    if (node instanceof Text) return node.data.replace(/\s+/g, ' ');
    if (!(node instanceof Element)) return '';
    const { display } = getComputedStyle(node);
    if (display !== 'contents' && !isShown(node)) return '';
    const text = composed.has(node) ? renderedChildren(node).map(textOf).join('') : ownText(node);
    return display.startsWith('inline') || display === 'contents' ? text : `\n${text}\n`;
  };
  if (composed.size === 0) return ownText(start);
  return textOf(start)
    .replace(/ *\n\s*/g, '\n')
    .trim();
}

function ownText(element: Element): string {
  return element instanceof HTMLElement ? element.innerText : element.textContent;
}

/** A stretch of the text from its start, so that a huge page is not sent whole for its first part. */
export function textStart(
  root: Element | undefined,
  maxChars: number | undefined,
  inUnseenFrame = false,
): { text: string; complete: boolean } {
  const start = root ?? pageBody();
  const text = isXmlData()
    ? xmlText(start)
    : new TextWalk({ maxChars }).read(start, inUnseenFrame ? { ...PLAIN, fadedBy: start } : undefined);
  return { text: text.slice(0, maxChars), complete: text.length <= (maxChars ?? Infinity) };
}

/** Whether the document has this text, as any of the readers spells it, or else how it has it in another case. */
export function hasText(wanted: string, seenOnly = true): boolean | { otherCase: string } {
  const source = phraseSource(asRead(wanted) || wanted);
  const read = (sourceCase: boolean): string =>
    isXmlData()
      ? xmlText(pageBody())
      : new TextWalk({ listen: () => undefined, seenOnly, sourceCase }).read(pageBody());
  const [exact, shown] = [new RegExp(source, 'u'), read(false)];
  if (exact.test(shown)) return true;
  // In capitals, ß is SS.
  const anyCase = `(?:${source}|${phraseSource(wanted.toUpperCase())})`;
  if (!new RegExp(anyCase, 'iu').test(shown)) return false;
  // The outline shows text without `text-transform`.
  if (exact.test(read(true))) return true;
  // "Downloading" is not "Loading" in another case.
  const otherCase = new RegExp(String.raw`(?<!\p{LC}\p{DI}*)${anyCase}`, 'iu').exec(shown)?.[0];
  return otherCase !== undefined && { otherCase: asRead(otherCase) };
}

export interface ShownFrame {
  ref: string;
  name: string;
  unseen: boolean;
}

/** Describes the displayed frames, and attaches them in the same order. */
export function attachShownFrames(root: Element | undefined): ShownFrame[] {
  return frameElements(root)
    .filter(isShown)
    .map((frame) => {
      attach(frameIn(frame) ?? frame);
      const look = lookOf(frame, frame.localName, passedTo(frame));
      return { ref: refOf(frame), name: frameName(frame), unseen: isUnseenFrame(look) };
    });
}

export function frameName(frame: Element): string {
  return collapseSpace(frame.getAttribute('title') ?? frame.getAttribute('name') ?? '');
}

export function isUnseenFrame(look: Look): boolean {
  const { width, height } = look.element.getBoundingClientRect();
  return isUnseen(look) || width <= 1 || height <= 1;
}
