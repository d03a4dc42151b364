// What an address alone tells of its being one of endlessly many. What only the pages can tell is in `families.ts`.
import { pathOf, routeOf, segmentsOf, siteOf } from './address.js';
import { isPager, isSort, type Parameter, tellingParameters } from './parameters.js';

const LONGEST_ADDRESS = 2000;
const MOST_REPEATS = 3;
const HOST_NAME = /^www\..+\.|\.(com|org|net|onion)$/i;
/** Other views of a wiki's page, of which each page has dozens. */
const WIKI_VIEW =
  /^(do=(edit|revisions|diff|backlink|media|index|recent|admin|profile|export_\w+)|(ve)?action=(edit|history|info|raw|diff|print|credits|submit)|(diff|oldid|rev)=(\d+|prev|next|cur)|printable=yes|replytocom=\d+)$/;
const WIKI_TOOL =
  /(^|[/=])Special:(WhatLinksHere|RecentChanges(Linked)?|Random\w*|Diff|MobileDiff|PermanentLink|CiteThisPage|Log)\b/;
const NAMES_DATE = /^(\w*[_-])?(year|yr|month|week|day|date|jahr|monat|ym|cal|calendar)$/i;
const DATE = /^[12]\d{3}[-/.]?(0[1-9]|1[0-2])([-/.]?[0-3]\d)?$|^\d{4}-\d\d?(-\d\d?)?$/;
const ENDS_IN_DATE = /\/(\d{4}([-/]\d\d?){1,2}|(19|2[01])\d\d)(\/|\.\w+)?$/;
const CALENDAR = /(calend[ae]r|kalender|calendrier|agenda)(\.\w+)?[/?].{0,40}\d/i;
const NAMES_FACET =
  /filter|facet|refine|\[\d*\]$|^(fq|colou?r|size|brand|price|material|tags?|view|display|limit|per_?page)$/i;

export interface Doubt {
  /** The family of addresses that this one belongs to. */
  shape: string;
  /** Zero for an ordinary address. A higher one waits for all lower ones. */
  suspicion: number;
}

export function isSureTrap(url: URL, foundOn: URL): boolean {
  const parameters = tellingParameters(url);
  const repeated = repeatedSegments(url);
  return (
    url.href.length > LONGEST_ADDRESS ||
    repeated.some(([segment, times]) => times > (HOST_NAME.test(segment) ? 2 : MOST_REPEATS)) ||
    parameters.some(({ name, value }) => WIKI_VIEW.test(`${name}=${value}`) || WIKI_TOOL.test(value)) ||
    WIKI_TOOL.test(pathOf(url)) ||
    // An address that is wrapped in itself, or escaped again, grows at every step.
    parameters.some(({ name, value }) => value.indexOf(`?${name}=`) > 0 || value.includes('%2525')) ||
    onlySorts(url, foundOn)
  );
}

export function doubtOf(url: URL, foundOn: URL): Doubt {
  const parameters = tellingParameters(url);
  const choices = parameters.filter((parameter) => !isPager(parameter));
  const path = pathOf(url) + routeOf(url);
  const family = (kind: string, suspicion: number): Doubt => ({
    shape: `${siteOf(url)}${outlineOf(path)} ${kind}`.trim(),
    suspicion,
  });

  if (repeatedSegments(url).length > 0) return { shape: `${siteOf(url)} repeats`, suspicion: 1 };
  if (parameters.some(isDate) || ENDS_IN_DATE.test(path) || CALENDAR.test(path + url.search)) return family('dates', 1);
  const isSamePath = pathOf(url) === pathOf(foundOn);
  const isNarrower = choices.length > Math.max(1, tellingParameters(foundOn).filter((each) => !isPager(each)).length);
  if (isSamePath && (isNarrower || choices.length > 2 || choices.some(({ name }) => NAMES_FACET.test(name)))) {
    return family('facets', choices.flatMap(({ value }) => value.split(/[,|]/)).length);
  }
  if (isSamePath && spelled(parameters.filter(isSort)) !== spelled(tellingParameters(foundOn).filter(isSort)))
    return family('sorted', 1);
  return family([...new Set(parameters.map(({ name }) => name))].sort().join('&'), 0);
}

function isDate({ name, value }: Parameter): boolean {
  return (
    (NAMES_DATE.test(name) && /\d/.test(value)) ||
    (DATE.test(value) && !/id$|^[pt]$/i.test(name)) ||
    (name === 'y' && /^\d{4}$/.test(value))
  );
}

/** The first folder and the depth of a path: `/forum/7/ships` and `/forum/9/ports` are of one family. */
function outlineOf(path: string): string {
  const [first = '', ...rest] = path.slice(1).split('/');
  return `/${/\d/.test(first) ? '*' : first}${'/*'.repeat(Math.min(rest.length, 3))}`;
}

/** Numbers and single letters repeat in real paths, such as those of dates and of sorted folders. */
function repeatedSegments(url: URL): [segment: string, times: number][] {
  const counts = new Map<string, number>();
  for (const segment of segmentsOf(url))
    if (!/^(\d*|.)$/.test(segment)) counts.set(segment, (counts.get(segment) ?? 0) + 1);
  return [...counts].filter(([, times]) => times > 1);
}

/** A link that shows the same page of the same list in another order. */
function onlySorts(url: URL, foundOn: URL): boolean {
  const [there, here] = [tellingParameters(url), tellingParameters(foundOn)];
  const unsorted = (parameters: Parameter[]): string => spelled(parameters.filter((each) => !isSort(each)));
  return (
    there.some(isSort) &&
    pathOf(url) === pathOf(foundOn) &&
    unsorted(there) === unsorted(here) &&
    spelled(there) !== spelled(here)
  );
}

function spelled(parameters: Parameter[]): string {
  return JSON.stringify(parameters.map(({ name, value }) => `${name}=${value}`).sort());
}
