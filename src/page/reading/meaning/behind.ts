// What an element's markup knows and its words do not say: the date behind "2 days ago", the host behind a link.
import { fullDate, statesDate, statesYear } from '../../../common/dates.js';
import { LEADS_ELSEWHERE, mayNameHost, otherHost } from '../../../common/link-hosts.js';
import {
  attributeOf,
  childCountOf,
  ELEMENT_NODE,
  firstIn,
  parentOf,
  styleOf,
  styleValue,
  tagOf,
  TEXT_NODE,
  textOf,
  typeOf,
} from '../../dom/quick-dom.js';
import { isShown, renderedChildren } from '../../dom/tree.js';

const MAY_HAVE_DATE = '[datetime],[title]';
const LONGEST_WORDING = 50;
/** A parent with more text than this holds other things than the line that a date is on. */
const LONGEST_LINE = 150;

export type Behind = [kind: 'date' | typeof LEADS_ELSEWHERE, words: string];

export function behind(element: Element, tag: string): Behind | undefined {
  const host = tag === 'a' ? otherHostOf(element) : undefined;
  if (host) return [LEADS_ELSEWHERE, host];
  const date = dateOf(element, tag);
  return date === undefined ? undefined : ['date', date];
}

/** The host that a link leads to, if its text or its label names another. */
export function otherHostOf(link: Element): string | undefined {
  const href = attributeOf(link, 'href');
  if (href === null) return undefined;
  const picture = childCountOf(link) > 0 ? firstIn(link, 'img[alt]') : null;
  const texts = [shownText(link), attributeOf(link, 'aria-label'), picture && attributeOf(picture, 'alt')];
  for (const text of texts) {
    const host = text && mayNameHost(text) && otherHost(text, targetOf(link, href));
    if (host) return host;
  }
  return undefined;
}

/** A link to a place in its own page, as on a button that copies an address, leads to no host. */
function targetOf(link: Element, href: string): string {
  const staysHere = /^(#|$)/.test(href) && link.baseURI === document.URL;
  return staysHere ? '' : (URL.parse(href, link.baseURI)?.href ?? '');
}

/** The dates behind the words of a control, which the outline gives as one name. */
export function datesIn(control: Element, tag: string): string[] {
  const own = dateOf(control, tag);
  if (own) return [own];
  if (childCountOf(control) === 0 || !firstIn(control, MAY_HAVE_DATE)) return [];
  return [...control.querySelectorAll(MAY_HAVE_DATE)]
    .filter(isShown)
    .flatMap((each) => dateOf(each, tagOf(each)) ?? []);
}

export function dateOf(element: Element, tag: string): string | undefined {
  const date = declaredDate(element, tag);
  if (date === undefined) return undefined;
  const words = shownText(element).trim();
  // Where scripts are off, an element that a script would have filled with the date stays empty.
  if (words === '' ? attributeOf(element, 'datetime') === null : words.length > LONGEST_WORDING) return undefined;
  if (statesYear(words) || [...element.querySelectorAll(MAY_HAVE_DATE)].some((each) => declaredDate(each, tagOf(each))))
    return undefined;
  const line = parentOf(element);
  const isShort = line && textOf(line).replace(/\s+/g, ' ').length <= LONGEST_LINE;
  return isShort && statesDate(shownText(line), date) ? undefined : date;
}

function declaredDate(element: Element, tag: string): string | undefined {
  // On `ins` and `del`, the attribute tells when the text was edited.
  const datetime = tag === 'ins' || tag === 'del' ? null : attributeOf(element, 'datetime');
  const title = attributeOf(element, 'title');
  return (datetime ? fullDate(datetime) : undefined) ?? (title ? fullDate(title) : undefined);
}

/** Unlike `innerText`, this reads shadow roots and what is folded away. */
function shownText(element: Element): string {
  if (childCountOf(element) === 0 && tagOf(element) === 'a') return textOf(element);
  const pieces = renderedChildren(element).map((child) => {
    if (typeOf(child) !== ELEMENT_NODE) return typeOf(child) === TEXT_NODE ? textOf(child) : '';
    const display = styleValue(styleOf(child as Element), 'display');
    if (display === 'none') return '';
    const text = shownText(child as Element);
    return /^(inline|contents)/.test(display) ? text : ` ${text} `;
  });
  return pieces.join('');
}
