// Cuts the words around a match out of the text as it was read.
import { collapseSpace, cutPoint } from '../../common/text.js';
import type { Match } from './stored-text.js';

/** How far a cut moves so as not to split a word. */
const LONGEST_WORD = 20;
const MOST_TRIED = 50;
const LINK = /\[((?:[^[\]\\]|\\.){0,300})\]\((?:[^\s()\\]|\\.|\([^\s()]*\)){1,2000}\)/g;
/** The marker that begins a page, the lines under a table's head, and rows of dots or dashes. */
const FILLER = /^\[(?:Page|Slide|Message) \d+ of \d+\]|(?:\| *:?-{3,}:? *)+\||([-=_.*])\1{3,}/g;

/** Of the matches of several terms, the one that has most terms soon after it. `near` tells that for each term. */
export function bestMatch(matchesOfTerms: Match[][], width: number): { match: Match; near: boolean[] } | undefined {
  const tried = matchesOfTerms.flatMap((matches) => matches.slice(0, MOST_TRIED));
  const rated = tried.map((match) => {
    const isNear = ({ start }: Match): boolean => start >= match.start && start < match.start + width / 2;
    const near = matchesOfTerms.map((matches) => matches.some(isNear));
    return { match, near, terms: near.filter(Boolean).length };
  });
  return rated.sort((one, other) => other.terms - one.terms || one.match.start - other.match.start)[0];
}

/** One line of about `width` characters. Links give only their words, unless the match is in an address. */
export function snippetOf({ text, start, end }: Match, width: number): string {
  const [before, after] = [text.slice(0, start), text.slice(end)];
  const link = [...text.matchAll(LINK)].find(({ 0: whole, index }) => index < end && index + whole.length > start);
  const isInWords = link !== undefined && start > link.index && end <= link.index + 1 + (link[1] ?? '').length;
  const found = tidy(text.slice(start, end));
  const lead = tidy(isInWords ? before.slice(0, link.index) + before.slice(link.index + 1) : before);
  const rest = tidy(isInWords ? `[${after}` : after);
  const leadChars = Math.max((width - found.length) / 3, LONGEST_WORD);
  const from = lead.length > leadChars ? wordStart(lead, lead.length - Math.floor(leadChars)) : 0;
  const line = lead.slice(from) + found + rest;
  const to = line.length > width ? wordEnd(line, width) : line.length;
  return `${from > 0 ? '…' : ''}${collapseSpace(line.slice(0, to))}${to < line.trimEnd().length ? '…' : ''}`;
}

function tidy(text: string): string {
  return text
    .replace(LINK, '$1')
    .replace(FILLER, ' ')
    .replace(/[\s\p{Cc}]{2,}|(?! )[\s\p{Cc}]/gu, ' ');
}

function wordStart(text: string, index: number): number {
  const space = text.slice(index, index + LONGEST_WORD).indexOf(' ');
  return cutPoint(text, index + space + 1);
}

function wordEnd(text: string, index: number): number {
  const space = text.lastIndexOf(' ', index);
  return space > index - LONGEST_WORD ? space : cutPoint(text, index);
}
