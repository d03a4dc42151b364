// Finds the next page by `rel`, numbers and position, so that the language does not matter.
import { type Block, closest, descendants, isLink, nameOf, textOf } from './blocks.js';

interface Link {
  block: Block;
  url: URL;
  /** The text, where it is short enough for a pager. */
  text: string;
}

/** A number in a row of page numbers. */
interface Entry {
  number: number;
  to: URL | undefined;
  isMarked: boolean;
}

const NAMED_PAGER = / (pager|paginat\w+|paging|page ?(nav\w*|links?|numbers?)|pages) /;
const NAMED_WIDGET = / (carousel|slider|slides?|slideshow|swiper|slick|owl|gallery|calendar|datepicker) /;
const NAMED_NEIGHBOUR = / (post (nav\w*|next|pager)|next (post|article|story|entry|topic|thread|product)|adjacent) /;
const NAMED_BLOG_POST = / (hentry|single post|blog post|blogpost) /;
const PAGE_IN_PATH = /[/_-](?:page|pg|p|seite|pagina)[/_-]?(\d{1,4})(\.\w+|\/)?$/i;
const PAGE_PARAMETER = /^(\w*page(d|no|num|number|_?index)?|pg|pn|p|seite|pagina)$/i;
const OFFSET_PARAMETER = /^(start|offset|from|skip)$/i;
const SESSION_PARAMETER = /^(s|sid|phpsessid|utm_\w+|srsltid)$/i;
/** The last resort, for a pager that has neither numbers nor telling addresses. */
const SAYS_NEXT_PAGE =
  /next page|nächste seite|page suivante|página siguiente|próxima página|pagina successiva|следующая страница|下一页|下一頁|次のページ|다음 페이지/i;
const LONGEST_ROW = 200;

/** The address of the next page. `declared` is that of the head's `link[rel=next]`. */
export function nextPage(body: Block, url: string, declared: string | undefined): string | undefined {
  const here = URL.parse(url);
  if (!here) return undefined;
  const blocks = descendants(body, (each) => !isWidget(each));
  const links = blocks.filter(isLink).flatMap((block): Link[] => {
    const to = otherPage(block.attributes.href, here);
    return to ? [{ block, url: to, text: block.size < 40 ? textOf(block) : '' }] : [];
  });
  const related = links.filter(({ block }) => /(^|\s)next(\s|$)/i.test(block.attributes.rel ?? ''));
  const inHead = otherPage(declared, here);
  const stated = [inHead ?? [], related.map((link) => link.url)].flat();
  const continues = (to: URL): boolean => {
    if (isDated(to)) return false;
    if (to.pathname === here.pathname) return true;
    const same = links.filter((link) => link.url.href === to.href).map(({ block }) => block);
    if (same.some((each) => numberIn(textOf(each)) !== undefined)) return true;
    if (same.some((each) => isWithin(each, 4, NAMED_NEIGHBOUR))) return false;
    if (blocks.some((each) => NAMED_BLOG_POST.test(nameOf(each)))) return false;
    // Blogs mark their next post with `rel` too. A manual also names its next chapter in the head, or in its contents.
    const isInContents = (each: Block): boolean =>
      each.attributes.rel === undefined && !!closest(each, ({ tag }) => tag === 'li');
    return to === inHead || isLike(here, to) || same.some(isInContents);
  };
  const next =
    stated.find((to) => stepOf(here, to) > 0) ??
    byNumbers(links, here) ??
    stated.find(continues) ??
    byAddress(links, here);
  return next?.href;
}

/** Resolves a link if it leads to another page of the same site. */
function otherPage(href: string | undefined, here: URL): URL | undefined {
  const to = href ? URL.parse(href, here.href) : null;
  const siteOf = ({ host }: URL): string => host.replace(/^www\./, '');
  if (!to || !/^https?:$/.test(to.protocol) || siteOf(to) !== siteOf(here)) return undefined;
  return to.pathname + to.search === here.pathname + here.search ? undefined : to;
}

/** Carousels and calendars have numbers and arrows of their own. */
function isWidget(each: Block): boolean {
  if (each.size > 400 || !each.parent) return false;
  const isDay = ({ tag, size }: Block): boolean => tag === 'td' && size > 0 && size < 3;
  return NAMED_WIDGET.test(nameOf(each)) || (each.tag === 'table' && descendants(each).filter(isDay).length >= 28);
}

/** The addresses of a blog's posts and of a calendar's months hold dates. */
function isDated({ pathname, search }: URL): boolean {
  return /[/=](19|20)\d\d[/-][01]?\d(?!\d)|[?&](month|year|date|week|day)=/.test(pathname + search);
}

function isWithin(start: Block | undefined, levels: number, name: RegExp): boolean {
  return !!start && (name.test(nameOf(start)) || (levels > 0 && isWithin(start.parent, levels - 1, name)));
}

/** An address taken apart into the number of its page or first entry, and the rest. */
function placeIn({ pathname, searchParams }: URL): { rest: string; place: number | undefined; isOffset: boolean } {
  const inPath = PAGE_IN_PATH.exec(pathname);
  // A long number after `p=` is a post's id, and not a page number.
  const counts = ([name, value]: [string, string]): boolean =>
    (PAGE_PARAMETER.test(name) || OFFSET_PARAMETER.test(name)) &&
    !/per|size/i.test(name) &&
    (name === 'p' ? /^\d\d?$/ : /^\d+$/).test(value);
  const [key = '', value = inPath?.[1]] = [...searchParams].find(counts) ?? [];
  const others = [...searchParams].filter(([name]) => name !== key && !SESSION_PARAMETER.test(name));
  const path = pathname.slice(0, inPath?.index).replace(/(\/index)?\.\w+$|\/$/, '');
  const rest = [path, ...others.map(String).sort()].join('&');
  return { rest, place: value === undefined ? undefined : Number(value), isOffset: OFFSET_PARAMETER.test(key) };
}

/** How far an address is ahead of this one, if the two differ only in their page. */
function stepOf(here: URL, to: URL): number {
  const [from, then] = [placeIn(here), placeIn(to)];
  if (from.rest !== then.rest || then.place === undefined) return 0;
  return then.place - (from.place ?? (then.isOffset ? 0 : 1));
}

/** Whether two addresses differ in little but numbers. */
function isLike(here: URL, to: URL): boolean {
  const stemOf = ({ pathname }: URL): string => pathname.replace(/(\/index)?\.\w+$|\/$/, '').replace(/[/_-]?\d+/g, '');
  return stemOf(to).startsWith(stemOf(here)) && stemOf(to).length < stemOf(here).length + 8;
}

/** The number in a text such as `3`, `[۳]` or `Page 3`. */
function numberIn(text: string): number | undefined {
  const digits = /^[[(]?(?:\p{L}+ )?(\p{Nd}{1,5})[\])]?[,.]?$/u.exec(text)?.[1];
  // The digits of Arabic and Persian start at a multiple of 16, and those of the Indian scripts six places later.
  const valueOf = (code: number): number => (code - (code >= 0x900 && code < 0xe00 ? 6 : 0)) % 16;
  return digits ? Number(digits.replace(/\D/g, (digit) => String(valueOf(digit.charCodeAt(0))))) : undefined;
}

/** In a row of page numbers, the link beside the current number that is one higher. */
function byNumbers(links: Link[], here: URL): URL | undefined {
  const numbered = links.filter(({ text }) => numberIn(text) !== undefined);
  const targets = new Map(numbered.map(({ block, url }) => [block, url]));
  const rows = new Set<Block>();
  for (const { block } of numbered) {
    for (let row = block.parent; row && row.size < LONGEST_ROW; row = row.parent) rows.add(row);
  }
  for (const row of rows) {
    const entries = entriesIn(row, targets, false);
    const marked = entries.filter(({ isMarked }) => isMarked);
    for (const current of marked.length > 0 ? marked : entries.filter(({ to }) => !to)) {
      const at = entries.indexOf(current);
      const linksTo = (number: number): boolean => entries.some((each) => each.number === number && each.to);
      // In "Page 1 of 3", the total stands between the current number and the links.
      const near = isWithin(row, 0, NAMED_PAGER) ? entries : [entries[at + 1], entries[at - 1]];
      const next = near.find((each) => each?.to && each.number === current.number + 1)?.to;
      const isInRow =
        (current.number === 1 || linksTo(current.number - 1)) && (current.isMarked || !linksTo(current.number));
      if (!next || !isInRow) continue;
      if (stepOf(here, next) > 0) return next;
      if (!isDated(next) && (isLike(here, next) || isWithin(row, 2, NAMED_PAGER))) return next;
    }
  }
  return undefined;
}

function entriesIn(row: Block, targets: Map<Block, URL>, isInMarked: boolean): Entry[] {
  const saysCurrent =
    (row.attributes['aria-current'] ?? 'false') !== 'false' || / (current|active|selected) /.test(nameOf(row));
  const isMarked = isInMarked || (row.size < 20 && saysCurrent);
  if (isLink(row)) {
    const number = numberIn(textOf(row));
    return number === undefined ? [] : [{ number, to: targets.get(row), isMarked }];
  }
  return row.children.flatMap((child) => {
    if (typeof child !== 'string') return entriesIn(child, targets, isMarked);
    return (child.match(/\p{Nd}+/gu) ?? []).map((digits) => ({
      number: numberIn(digits) ?? NaN,
      to: undefined,
      isMarked,
    }));
  });
}

/** Where a pager has no row of numbers: the link to the nearest later page of this address. */
function byAddress(links: Link[], here: URL): URL | undefined {
  const short = links.filter(({ block }) => block.size < 40);
  const beside = short.filter(({ url }) => url.pathname === here.pathname && !isDated(url));
  const isNamedNext = ({ block }: Link): boolean =>
    isWithin(block, 1, / next /) && isWithin(block, 3, NAMED_PAGER) && !isWithin(block, 1, / disabled /);
  const later = short
    .map(({ url }) => ({ url, step: stepOf(here, url) }))
    .filter(({ step }) => step > 0)
    .sort((a, b) => a.step - b.step);
  const nearest = later.find(({ url, step }) => step === 1 || placeIn(url).isOffset);
  // Where pages count from 0, the first page links to number 1 and to the last, but not to number 2.
  const isSecond = ({ url, text }: Link): boolean =>
    later.length > 0 && placeIn(here).place === undefined && placeIn(url).place === 1 && numberIn(text) === undefined;
  const hasCursor = ({ url }: Link): boolean => /[?&]after=[\w=%-]*\d/.test(url.search);
  const saysNext = ({ block, text }: Link): boolean =>
    SAYS_NEXT_PAGE.test(text || (block.attributes['aria-label'] ?? ''));
  return (
    beside.find(isNamedNext) ??
    nearest ??
    beside.find(isSecond) ??
    beside.find(hasCursor) ??
    short.find(saysNext)
  )?.url;
}
