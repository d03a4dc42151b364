// Reads a document for the check of a signature. Unlike the other readers, it keeps the source's white space and adds no marks.
import { FLAG, Flow, type Flowed, type Spacing } from '../common/flowed-text.js';
import { safeValue } from './dom/passwords.js';
import { styleValue, tagOf } from './dom/quick-dom.js';
import { pageBody } from './dom/tree.js';
import { otherHostOf } from './reading/meaning/behind.js';
import { collapsedChildren, shownChildren } from './reading/meaning/content.js';
import { isInline, isRendered, type Look, lookOf, markOf, type Passed, passedTo } from './reading/meaning/look.js';
import { Notation } from './reading/meaning/notation.js';

const NOT_TEXT = /^(script|style|template|noscript)$/;

export interface FlowedDocument extends Flowed {
  charset: string;
  /** It is read together with the text, so that a navigation cannot pair one site's text with another's address. */
  url: string;
}

export function flowedText(inUnseenFrame: boolean): FlowedDocument {
  const flow = new Flow();
  const notation = new Notation();

  const addDrawn = (text: string, isHidden: boolean): void => {
    if (text.trim() !== '') flow.add(FLAG.drawn, isHidden);
    flow.text(text, 'preserve-breaks', isHidden);
  };
  const visit = (element: Element, outer: Passed, inRemoved: boolean): void => {
    const tag = tagOf(element);
    const look = lookOf(element, tag, outer);
    if (NOT_TEXT.test(tag) && !isRendered(look)) return;
    const isRemoved = inRemoved || !isRendered(look);
    const isHidden = isRemoved || !look.visible || markOf(look) === 'unseen';
    const isBlock = tag === 'textarea' || !(isInline(look) || look.display.startsWith('inline'));
    const edge = flow.open(tag, isBlock, tag === 'br' ? isRemoved : isHidden);
    if (isRestyled(look)) flow.add(FLAG.restyled, isHidden);
    if (tag === 'a' && otherHostOf(element)) flow.add(FLAG.misleadingLink, isHidden);
    if (tag === 'textarea') flow.text(safeValue(element), 'preserve', isHidden);
    if (!isRemoved) addDrawn(notation.drawn(look, '::before'), isHidden);
    for (const child of [...shownChildren(look, tag, notation), ...collapsedChildren(look)]) {
      if (child instanceof Element) visit(child, look, isRemoved);
      else if (child instanceof Text) flow.text(child.data, spacingOf(look), isHidden);
    }
    if (!isRemoved) addDrawn(notation.drawn(look, '::after'), isHidden);
    flow.add(edge, isHidden);
  };

  visit(pageBody(), passedTo(pageBody()), inUnseenFrame);
  return { shown: flow.shown, hidden: flow.hidden, charset: document.characterSet, url: document.URL };
}

function spacingOf({ style }: Look): Spacing {
  const value = styleValue(style, 'white-space-collapse');
  return value === 'collapse' || value === 'preserve-breaks' ? value : 'preserve';
}

function isRestyled({ style, struck }: Look): boolean {
  return (
    struck || styleValue(style, 'text-transform') !== 'none' || styleValue(style, 'unicode-bidi').includes('override')
  );
}
