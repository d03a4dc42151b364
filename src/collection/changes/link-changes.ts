import { collapseSpace } from '../../common/text.js';
import { addressKey } from '../links/address.js';

export interface Link {
  href: string;
  text: string;
}

export interface LinkVersion {
  links: Link[];
  /** The texts of links that come and go with what the visitor has seen. */
  visited: Set<string>;
  fetchedAt?: number;
}

/** It lacks `was` if the link is new, and `is` if it is gone. */
export interface LinkChange {
  text: string;
  was?: string;
  is?: string;
}

const TOKEN_NAME =
  /^_*([cx]srf[\w-]*|(\w+_)?token|sectok|(wp)?nonce|form_key|formhash|sesc|x-amz-(date|signature|credential)|signature|expires)$/i;
const BUSTER_NAME = /^(_|cb|no_?cache|cache_?bust(er)?|rand(om)?|rnd|tseed)$/i;
/** These also name a topic, a video or a version, so they are dropped only with a time or a random fraction as their value. */
const STAMP_NAME = /^(t|ts|v|ver|r|time|timestamp)$/i;
const STAMP = /^((1[5-9]|2\d)\d{8}(\d{3})?|0\.\d{6,})$/;
const NEAR_MS = 10 * 60_000;

/** Equal for addresses that differ only in a session id, a token or a cache buster. */
export function linkKey(href: string, fetchedAt?: number): string {
  const url = URL.parse(href);
  if (!url?.protocol.startsWith('http')) return href;
  for (const [name, value] of [...url.searchParams]) {
    // A coin's contract is called a token too.
    const isToken = TOKEN_NAME.test(name) && value.length >= 8 && /\d/.test(value) && !value.startsWith('0x');
    if (isToken || BUSTER_NAME.test(name) || (STAMP_NAME.test(name) && STAMP.test(value)) || isNow(value, fetchedAt))
      url.searchParams.delete(name);
  }
  // A crawl takes http for https and ignores the fragment, but a reader would want to know of either.
  return `${url.protocol}${url.username}@${addressKey(url)}${url.hash}`;
}

function isNow(value: string, fetchedAt = NaN): boolean {
  const [now, minute] = [new Date(fetchedAt), /\d:(\d\d)/.exec(value)?.[1]];
  // In a time that is written out, the minutes are the same in nearly every time zone.
  if (minute && value.includes(String(now.getUTCFullYear())))
    return (now.getUTCMinutes() - Number(minute) + 61) % 30 <= 3;
  const spelled = value.replace(/^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)$/, '$1-$2-$3T$4:$5:$6Z');
  const times = spelled === value ? [Number(value), Number(value) * 1000] : [Date.parse(spelled)];
  return times.some((time) => Math.abs(time - fetchedAt) < NEAR_MS);
}

export function linkChangesBetween(before: LinkVersion, after: LinkVersion): LinkChange[] {
  const [old, fresh] = [unmatched(before, after), unmatched(after, before)];
  const lacking = (own: Keyed[], other: Keyed[]): Keyed[] => {
    const known = new Set(other.map(({ text, key }) => `${key} ${text}`));
    return own.filter(({ text, key }) => !known.has(`${key} ${text}`) && known.add(`${key} ${text}`));
  };
  const [gone, come] = [lacking(old, fresh), lacking(fresh, old)];
  const [wasLinked, isLinked] = [linkedBy(before, old), linkedBy(after, fresh)];
  const waiting = new Map<string, Keyed[]>();
  for (const link of gone.toReversed())
    (waiting.get(link.text) ?? waiting.set(link.text, []).get(link.text))?.push(link);
  const changes = come.flatMap((link): LinkChange[] => {
    const { text, href } = link;
    const former = waiting.get(text)?.at(-1);
    // A text such as "3 minutes ago" passes from one link to another, while both of them stay.
    const hasMoved =
      former && !(/\p{Nd}/u.test(text) && wasLinked(link) && isLinked(former) && !leavesHost(former.href, href));
    if (hasMoved) return [{ text, was: waiting.get(text)?.pop()?.href, is: href }];
    return wasLinked(link) || after.visited.has(text) ? [] : [{ text, is: href }];
  });
  const removed = [...waiting.values()]
    .flatMap((links) => links.toReversed())
    .filter((link) => !isLinked(link) && !before.visited.has(link.text));
  return [...changes, ...removed.map(({ text, href }) => ({ text, was: href }))];
}

export function leavesHost(was: string, is: string): boolean {
  const host = URL.parse(was)?.host;
  return !host || host !== URL.parse(is)?.host;
}

type Keyed = Link & { key: string };

/** The links that the other version does not have letter for letter. */
function unmatched({ links, fetchedAt }: LinkVersion, other: LinkVersion): Keyed[] {
  const known = new Set(other.links.map(({ href, text }) => `${href} ${text}`));
  return links
    .filter(({ href, text }) => !known.has(`${href} ${text}`))
    .map(({ href, text }) => ({ href, text: collapseSpace(text), key: linkKey(href, fetchedAt) }));
}

function linkedBy({ links }: LinkVersion, keyed: Keyed[]): (link: Keyed) => boolean {
  const [hrefs, keys] = [new Set(links.map(({ href }) => href)), new Set(keyed.map(({ key }) => key))];
  return ({ href, key }) => hrefs.has(href) || keys.has(key);
}
