// A post is known by its signs: a name, a date and a number. This file finds whatever may be one.
import { withoutMarks } from '../../../common/marks.js';
import { collapseSpace } from '../../../common/text.js';
import { type Block, blocksIn, type Child, closest, descendants, isLink, sizeOf, textOf } from '../blocks.js';
import { saysDate, saysDay } from './dates.js';
import { sum } from '../lists.js';
import { isBlock, kindOf, lineOf, named } from './measures.js';
import { isQuotation } from './quotations.js';

export interface Sign {
  role: 'name' | 'date' | 'number';
  block: Block;
  text: string;
  /** The sign is the whole text of its block, and not one piece of a line. */
  whole: boolean;
  /** Signs from the same place in a template have the same path. */
  path: string;
}

const LONGEST_NAME = 40;
const LONGEST_DATE = 70;
export const LONGEST_HEAD_LINE = 130;
const PROFILE_ADDRESS =
  /[/=](u|users?|members?|memberlist|profiles?|people|persons?|authors?|space)[/.?;&-]|\/[~@]\w|[?&;](u|uid|user|user_?id|showuser)=/i;
const hasAuthorName = named('author|\\w*user ?name|nick(name)?|poster|creator|sender|(poster|display|member) ?name');
const isNamedPerson = named('user(?! (?:content|text))|member|profile|byline|fn');
const isNamedDate = named('(post|comment)?date|time(stamp|ago)?|relativetime|created|published|posted|age');
const isNamedTrait = named('avatar|mention|badge|rank|title|role|count|location|icons?|says|category|tag|fa');
const isNamedAvatar = named('avatar');

export function leadsToProfile(each: Block): boolean {
  return isLink(each) && PROFILE_ADDRESS.test(each.attributes.href ?? '');
}

export function isNamedAuthor(each: Block): boolean {
  return hasAuthorName(each) || each.attributes.rel === 'author';
}

/** The signs of a page in reading order, without those in quotations and in running text. */
export function signsIn(body: Block): Sign[] {
  const signs: Sign[] = [];
  const add = (role: Sign['role'], block: Block, text: string, whole: boolean): void => {
    const outer = [block.parent, block.parent?.parent].map((each) => (each ? kindOf(each) : ''));
    signs.push({ role, block, text, whole, path: [role, block.tag, ...outer].join(' ') });
  };
  const visit = (each: Block, inProse: boolean): void => {
    const unwritten = each.size === 0 && unwrittenDateOf(each);
    if (unwritten) return add('date', each, unwritten, true);
    if (each.size === 0 || each.floats || /^(pre|code|select|nav|svg|h1)$/.test(each.tag) || isQuotation(each)) return;
    const prose = each.inline && inProse ? true : runsOn(each);
    const role = each.size > LONGEST_DATE || (prose && !opensLine(each)) ? undefined : roleOf(each);
    if (role) return add(role, each, role === 'date' ? dateTextOf(each) : textOf(each), true);
    let isDated = prose;
    for (const child of each.children) {
      if (isBlock(child)) visit(child, prose);
      else if (!isDated && saysDate(collapseSpace(child)) && sizeOf(child) <= LONGEST_DATE) {
        isDated = true;
        add('date', each, collapseSpace(child), false);
      }
    }
  };
  visit(body, false);
  return signs;
}

/** Without scripts, an element that was to say "3 days ago" stays empty. */
function unwrittenDateOf(each: Block): string | undefined {
  const date = each.attributes.datetime ?? each.attributes.title;
  return date && date.length < LONGEST_DATE && (isTime(each) || isNamedDate(each)) && saysDay(date)
    ? withoutMarks(date)
    : undefined;
}

function dateTextOf(each: Block): string {
  const text = spacedTextOf(each);
  return /\p{Nd}/u.test(text) ? text : withoutMarks(each.attributes.datetime ?? '') || text;
}

/** The day and the hour of a date are often set apart by style alone. */
function spacedTextOf({ children }: Block): string {
  return collapseSpace(children.map((child) => (isBlock(child) ? spacedTextOf(child) : child)).join(' ')).replace(
    / (?=[,.:/])|(?<=[:/]) (?=\d\d\b(?!:))/g,
    '',
  );
}

/** Whether the text that a block holds directly is longer than the head of a post. */
function runsOn(each: Block): boolean {
  return each.size - sum(blocksIn(each), ({ size }) => size) > LONGEST_HEAD_LINE;
}

/** Whether a block is a time near the start of its line, where the head runs on into the text. */
function opensLine(each: Block): boolean {
  return isTime(each) && textOf(lineOf(each)).indexOf(textOf(each)) < LONGEST_NAME;
}

function isTime(each: Block): boolean {
  return each.tag === 'time' || each.attributes.datetime !== undefined;
}

function roleOf(each: Block): Sign['role'] | undefined {
  if (isTime(each)) return 'date';
  const inner = blocksIn(each).filter(({ size }) => size > 0);
  if (inner.length > 0) {
    if (!isLink(each)) return isSplitDate(each) ? 'date' : undefined;
    const isMixed = (part: Block): boolean =>
      isTime(part) || (part.size > 0 && (isNamedAvatar(part) || part.tag === 'cite'));
    if (descendants(each).some(isMixed)) return undefined;
  }
  const text = textOf(each);
  if (saysDate(text) || (isNamedDate(each) && /\d/.test(text) && /\D/.test(text) && each.size < 30)) return 'date';
  if (/^(#|№|No\.) ?\d[\d,]*$/.test(text) && (isLink(each) || lineOf(each).size < 40) && !/^h\d$/.test(each.tag))
    return 'number';
  return isName(each, text) ? 'name' : undefined;
}

/** A date such as `<b>3:21</b> on <b>Mar 9</b>, <b>2023</b>`, all of whose elements hold digits. */
function isSplitDate(each: Block): boolean {
  const said = each.children.filter((child) => (isBlock(child) ? child.size : sizeOf(child)) > 0);
  const isPiece = (child: Child): boolean =>
    !isBlock(child) ||
    (child.inline &&
      child.linkSize === 0 &&
      child.size < 14 &&
      /^\d|\s\d/.test(textOf(child)) &&
      !saysDay(textOf(child)) &&
      !descendants(child).some(isTime));
  return said.length > 1 && said.every(isPiece) && saysDate(textOf(each));
}

function isName(each: Block, text: string): boolean {
  const { size } = each;
  if (size > LONGEST_NAME || !/\p{L}/u.test(text) || text.endsWith(':') || each.tag === 'button') return false;
  if (isNamedAuthor(each) && !isNamedAvatar(each) && !isNamedDate(each)) return !isNamedTrait(each) || isLink(each);
  if (isNamedTrait(each) || size < 2) return false;
  // A link such as @wren in a sentence mentions a member.
  if (leadsToProfile(each)) return !text.startsWith('@') || (lineOf(each).size < size + 25 && lineOf(each).tag !== 'p');
  // The name is often wrapped, as in <span class="author"><b>wren</b></span>.
  const wrapper = closest(
    each,
    (outer) =>
      outer.size > size + 2 ||
      isNamedAuthor(outer) ||
      isNamedPerson(outer) ||
      /\bname\b/i.test(outer.attributes.class ?? ''),
  );
  if (wrapper && wrapper.size <= size + 2) return !isNamedTrait(wrapper);
  const line = lineOf(each);
  if (line.tag === 'dt' && line.size === size) return describesOne(line.parent);
  return isLink(each) && line.size < LONGEST_HEAD_LINE && isNamedAuthor(line) && text.split(' ').length <= 3;
}

/** A profile box may be a list with one term, the name, and several descriptions. */
function describesOne(list: Block | undefined): boolean {
  const tags = list && list.children.length < 40 ? blocksIn(list).map(({ tag }) => tag) : [];
  return tags.length > 2 && tags.lastIndexOf('dt') === 0;
}
