import { clip, collapseSpace } from '../../common/text.js';
import { attach } from '../calls/dispatch.js';
import { fault } from '../calls/fault.js';
import { describe } from '../reading/outline-walk.js';
import { refOf } from '../calls/element-refs.js';
import { visibleText } from '../reading/text.js';
import { frameIn } from '../dom/frames.js';
import { isShown, queryAll, queryIn } from '../dom/tree.js';

/** The first match that can be seen, or else the first. Shadow roots are searched when the document has none. */
export function findBySelector(selector: string): string | undefined {
  const inDocument = queryIn(document, selector);
  const matches = inDocument.length > 0 ? inDocument : queryAll(selector);
  const element = matches.find(isShown) ?? matches[0];
  return element && refOf(element);
}

export interface ElementFacts {
  tag: string;
  text: string;
  id: string | null;
  class: string | null;
  ref: string;
}

export function factsOf(element: Element): ElementFacts {
  const text = clip(collapseSpace(visibleText(element)), 200);
  return {
    tag: element.localName,
    text,
    id: element.getAttribute('id'),
    class: element.getAttribute('class'),
    ref: refOf(element),
  };
}

export function countMatches(selector: string): { count: number; first: ElementFacts | null } {
  const matches = queryAll(selector);
  return { count: matches.length, first: matches[0] ? factsOf(matches[0]) : null };
}

export function attachElement(element: Element | undefined): void {
  attach(element ?? document);
}

export interface FrameFacts {
  index: number;
  id: string | null;
  name: string | null;
  src: string | null;
  ref: string;
}

export function listFrames(): FrameFacts[] {
  return [...queryAll('iframe'), ...queryAll('frame')].map((frame, index) => ({
    index,
    id: frame.getAttribute('id'),
    name: frame.getAttribute('name'),
    src: (frame as HTMLIFrameElement).src || null,
    ref: refOf(frame),
  }));
}

export function attachFrameIn(frame: Element): void {
  const innerFrame = frameIn(frame);
  if (!innerFrame) throw fault('invalid_argument', `${describe(frame)} is not a frame. browser_frames lists them.`);
  attach(innerFrame);
}
