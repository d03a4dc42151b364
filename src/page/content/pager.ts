// Finds the next page by `rel`, numbers and position, so that the language does not matter.
import { type Block, closest, descendants, isLink, nameOf, textOf } from './blocks.js';

interface Link {
  block: Block;
  url: URL;
  text: string;
}

const NAMED_PAGER = / (pager|pagination|paginat\w+|paging|page ?(nav\w*|links?|numbers?)|pages) /;
const NAMED_OTHERWISE = / (carousel|slider|slides?|slideshow|swiper|slick|owl|gallery|calendar|datepicker|month) /;
const NAMED_NEIGHBOUR =
  / (post (nav\w*|next|pager)|next (post|article|story|entry|topic|thread|product)|nav next|adjacent) /;
const PAGE_PARAMETER = /^(\w*page\w*|pg|pn|p|start|offset|from|skip|seite|pagina)$/i;
const ARROW = /^[>›»→⟩❯▶▸<‹«←⟨❮◀◂]$/;

/** The address of the next page. `declared` is that of the head's `link[rel=next]`. */
export function nextPage(body: Block, url: string, declared: string | undefined): string | undefined {
  const here = URL.parse(url);
  if (!here) return undefined;
  const resolve = (href: string | undefined): URL | undefined => {
    const to = href ? URL.parse(href, here.href) : null;
    if (!to || !/^https?:$/.test(to.protocol) || siteOf(to) !== siteOf(here)) return undefined;
    return to.pathname + to.search === here.pathname + here.search ? undefined : to;
  };
  const blocks = descendants(body, (each) => each.size > 400 || !NAMED_OTHERWISE.test(nameOf(each)));
  const links = blocks.filter(isLink).flatMap((block): Link[] => {
    const to = resolve(block.attributes.href);
    return to ? [{ block, url: to, text: block.size < 60 ? textOf(block) : '' }] : [];
  });
  const related = links.filter(({ block }) => /(^|\s)next(\s|$)/i.test(block.attributes.rel ?? ''));
  const stated = [resolve(declared), ...related.map((link) => link.url)].filter((each) => each !== undefined);
  const isNeighbour = (to: URL): boolean =>
    isDated(to) ||
    isDated(here) ||
    links.some((link) => link.url.href === to.href && within(link.block, 4, NAMED_NEIGHBOUR)) ||
    blocks.some((each) => / (hentry|single post|blog post) /.test(nameOf(each)));
  const next =
    stated.find((to) => countsOn(here, to)) ??
    byNumbers(blocks, links, here) ??
    stated.find((to) => !isNeighbour(to)) ??
    byStep(links, here);
  return next?.href;
}

function siteOf({ host }: URL): string {
  return host.replace(/^www\./, '');
}

/** The addresses of a blog's posts and of a calendar's months hold dates. */
function isDated({ pathname, search }: URL): boolean {
  return /[/=](19|20)\d\d[/-][01]?\d(?!\d)|[?&](month|year|date|week|day)=/.test(pathname + search);
}

function within(start: Block, levels: number, name: RegExp): boolean {
  let left = levels;
  const found = closest(start, (each) => left-- < 0 || name.test(nameOf(each)));
  return found !== undefined && name.test(nameOf(found));
}

/** The number of the page, or of its first entry, where the address names one. */
function placeIn({ pathname, searchParams }: URL): { rest: string; place: number | undefined } {
  const inPath = /[/_-](?:page|pg|p|seite|pagina)[/_-]?(\d{1,4})(\.\w+|\/)?$/i.exec(pathname);
  const [key, value] =
    [...searchParams].find(
      ([name, each]) => PAGE_PARAMETER.test(name) && /^\d+$/.test(each) && (name !== 'p' || each.length < 3),
    ) ?? [];
  const others = [...searchParams]
    .filter(([name]) => name !== key && !/^(s|sid|phpsessid)$/i.test(name))
    .map(String)
    .sort();
  const path = pathname.slice(0, inPath?.index).replace(/(\/index)?\.\w+$|\/$/, '');
  const place = value ?? inPath?.[1];
  return { rest: `${path}?${others.join('&')}`, place: place === undefined ? undefined : Number(place) };
}

/** Whether an address is this one with a later page. */
function countsOn(here: URL, to: URL): boolean {
  const [from, then] = [placeIn(here), placeIn(to)];
  return from.rest === then.rest && then.place !== undefined && then.place > (from.place ?? 0);
}

function numberIn(text: string): number | undefined {
  const digits = /^[[(]?(?:\p{L}+ )?(\p{Nd}{1,5})[\])]?[,.]?$/u.exec(text)?.[1];
  return digits
    ? Number(
        digits.replace(/[^\d]/g, (digit) =>
          String((digit.charCodeAt(0) - (digit < '\u0900' || digit > '\uff00' ? 0 : 6)) % 16),
        ),
      )
    : undefined;
}

/** In a row of page numbers, the link after the number that leads nowhere. */
function byNumbers(blocks: Block[], links: Link[], here: URL): URL | undefined {
  const targets = new Map(links.map((link) => [link.block, link.url]));
  const rows = new Set<Block>();
  for (const { block, text } of links) {
    if (numberIn(text) === undefined) continue;
    const row = closest(block, ({ size }) => size > block.size);
    for (const each of [row, row?.parent, row?.parent?.parent]) if (each && each.size < 200) rows.add(each);
  }
  for (const row of blocks.filter((each) => rows.has(each)).reverse()) {
    if (
      closest(
        row,
        (each) =>
          each.tag === 'table' &&
          descendants(each).filter(({ tag, size }) => tag === 'td' && size > 0 && size < 3).length >= 28,
      )
    )
      continue;
    const entries = entriesOf(row, targets);
    const marked = entries.filter(({ current }) => current);
    const plain = entries.filter(({ to }) => !to);
    for (const current of marked.length > 0 ? marked : plain) {
      const at = entries.indexOf(current);
      const next = [entries[at + 1], entries[at - 1]].find((each) => each?.to && each.number === current.number + 1);
      if (!next?.to || (isDated(next.to) && !countsOn(here, next.to))) continue;
      const isSound = current.number === 1 || entries.some(({ number, to }) => number === current.number - 1 && to);
      if (isSound && (countsOn(here, next.to) || within(row, 2, NAMED_PAGER) || isLike(here, next.to))) return next.to;
    }
  }
  return undefined;
}

/** Whether two addresses differ in little but numbers. */
function isLike(here: URL, to: URL): boolean {
  const stem = ({ pathname }: URL): string => pathname.replace(/(\/index)?\.\w+$|\/$/, '').replace(/\d+/g, '');
  return stem(to).startsWith(stem(here)) && stem(to).length < stem(here).length + 10;
}

interface Entry {
  number: number;
  to: URL | undefined;
  current: boolean;
}

function entriesOf(row: Block, targets: Map<Block, URL>): Entry[] {
  const visit = (each: Block, marked: boolean): Entry[] => {
    const current =
      marked ||
      (each.size < 20 &&
        ((each.attributes['aria-current'] ?? 'false') !== 'false' || / (current|active|selected) /.test(nameOf(each))));
    if (isLink(each)) {
      const number = numberIn(textOf(each));
      return number === undefined ? [] : [{ number, to: targets.get(each), current }];
    }
    return each.children.flatMap((child) => {
      if (typeof child !== 'string') return visit(child, current);
      return (child.match(/\p{Nd}+/gu) ?? []).map((digits) => ({
        number: numberIn(digits) ?? NaN,
        to: undefined,
        current,
      }));
    });
  };
  return visit(row, false);
}

/** Where a pager has no numbers: the link to the nearest later page of this address. */
function byStep(links: Link[], here: URL): URL | undefined {
  const from = placeIn(here).place;
  const later = links
    .filter(({ block, url, text }) => block.size < 30 && countsOn(here, url) && numberIn(text) === undefined)
    .map((link) => ({ ...link, place: placeIn(link.url).place ?? 0 }))
    .filter(({ place, url, block, text }) => {
      if (/[?&](start|offset|from|skip)=/i.test(url.search)) return true;
      if (from !== undefined) return place === from + 1;
      return place === 2 || (place === 1 && (ARROW.test(text) || within(block, 3, / paginate | next /)));
    })
    .sort((a, b) => a.place - b.place);
  const named = links.find(
    ({ block, url }) =>
      within(block, 1, / next /) &&
      within(block, 3, NAMED_PAGER) &&
      !within(block, 4, NAMED_NEIGHBOUR) &&
      !within(block, 1, / disabled /) &&
      !isDated(url) &&
      isLike(here, url),
  );
  return (later[0] ?? named)?.url;
}
