// A post is known by its signs: a name, a date and a link to itself. This file finds whatever may be one.
import { type Block, closest, isLink, nameOf, sizeOf, textOf } from '../blocks.js';
import { saysDate } from './dates.js';
import { kindOf } from './kinds.js';
import { isQuotation } from './quotations.js';

export interface Sign {
  role: 'name' | 'date' | 'number';
  block: Block;
  text: string;
  /** Signs from the same place in a template have the same path. */
  path: string;
}

const LONGEST_NAME = 40;
const LONGEST_DATE = 45;
const LONGEST_HEAD_LINE = 130;
const NAMED_AUTHOR = / (author|user ?name|nick(name)?|poster|creator|sender|from|fn|(poster|display|member) ?name) /;
const NAMED_PERSON = / (user|member|name|profile|bigusername|byline) /;
const NAMED_DATE = / (\w*date|time(stamp|ago)?|relativetime|created|published|posted|age) /;
const PROFILE_ADDRESS =
  /[/=](u|users?|members?|memberlist|profiles?|people|persons?|authors?|space)[/.?;&-]|\/[~@]\w|[?&;](u|uid|user|userid|user_id|showuser)=/i;
const PROSE_TAGS = /^(pre|code|button|select|nav|svg)$/;

export function leadsToProfile(each: Block): boolean {
  return isLink(each) && PROFILE_ADDRESS.test(each.attributes.href ?? '');
}

export function isNamedAuthor(each: Block): boolean {
  return NAMED_AUTHOR.test(nameOf(each)) || each.attributes.rel === 'author';
}

/** The block that makes the line in which this one stands. */
export function lineOf(each: Block): Block {
  return closest(each, ({ inline }) => !inline) ?? each;
}

/** The signs of a page in reading order, without those in quotations and in running text. */
export function signsIn(body: Block): Sign[] {
  const signs: Sign[] = [];
  const add = (role: Sign['role'], block: Block, text: string): void => {
    const { parent } = block;
    const outer = [parent, parent?.parent].map((each) => (each ? kindOf(each) : ''));
    signs.push({ role, block, text, path: [role, block.tag, ...outer].join(' ') });
  };
  const visit = (each: Block, inProse: boolean): void => {
    if (each.size === 0 || each.floats || PROSE_TAGS.test(each.tag) || isQuotation(each)) return;
    const prose = each.inline ? inProse : runsOn(each);
    if (!prose && each.size <= LONGEST_DATE + 25) {
      const role = roleOf(each);
      if (role) return add(role, each, textOf(each));
    }
    let dated = false;
    for (const child of each.children) {
      if (typeof child !== 'string') {
        visit(child, prose);
      } else if (!prose && !dated && child.length < 400 && saysDate(child) && sizeOf(child) <= LONGEST_DATE + 25) {
        dated = true;
        add('date', each, child.replace(/\s+/g, ' ').trim());
      }
    }
  };
  visit(body, false);
  return signs;
}

/** Whether the text that a block holds directly is longer than the head of a post. */
function runsOn({ children }: Block): boolean {
  let size = 0;
  for (const child of children) {
    if (typeof child === 'string') size += child.length > 1 ? sizeOf(child) : 0;
    else if (child.tag === 'br' && size > 0 && size < LONGEST_HEAD_LINE) continue;
    if (size > LONGEST_HEAD_LINE) return true;
  }
  return false;
}

function roleOf(each: Block): Sign['role'] | undefined {
  if (each.tag === 'time' || each.attributes.datetime) return 'date';
  if (each.size > LONGEST_DATE) return undefined;
  const parts = each.children.filter((child) =>
    typeof child === 'string' ? /[\p{L}\p{N}]/u.test(child) : child.size > 0,
  );
  const [first] = parts;
  const isLeaf = parts.every((part) => typeof part === 'string');
  if (!isLeaf && !isLink(each)) return isSplitDate(each, parts.length) ? 'date' : undefined;
  if (!isLeaf && parts.some((part) => typeof part !== 'string' && holdsTime(part))) return undefined;
  const text = textOf(each);
  if (first === undefined) return undefined;
  if (saysDate(text) || (NAMED_DATE.test(nameOf(each)) && /\d/.test(text) && /\D/.test(text))) return 'date';
  if (isLink(each) && /^(#|№|No\.) ?\d[\d,]*$/.test(text)) return 'number';
  return isName(each, text) ? 'name' : undefined;
}

function holdsTime(each: Block): boolean {
  return each.tag === 'time' || each.children.some((child) => typeof child !== 'string' && holdsTime(child));
}

/** A date such as `<b>3:21</b> on <b>Mar 9</b>, <b>2023</b>`, all of whose elements hold digits. */
function isSplitDate(each: Block, parts: number): boolean {
  if (parts < 2 || holdsTime(each)) return false;
  const isPiece = (child: Block): boolean =>
    child.size === 0 ||
    (child.inline && child.linkSize === 0 && child.size < 14 && /\d/.test(textOf(child)) && !isNamedAuthor(child));
  return each.children.every((child) => typeof child === 'string' || isPiece(child)) && saysDate(textOf(each));
}

function isName(each: Block, text: string): boolean {
  if (each.size < 2 || each.size > LONGEST_NAME || !/\p{L}/u.test(text) || text.endsWith(':')) return false;
  if (
    / (avatar|mention|badge|rank|title|role|count|location) /.test(nameOf(each)) &&
    !/ user ?name /.test(nameOf(each))
  )
    return false;
  if (leadsToProfile(each) || isNamedAuthor(each)) return true;
  // The name is often wrapped, as in <span class="author"><b>wren</b></span>.
  const { size } = each;
  const wrapper = closest(
    each,
    (outer) => outer.size > size + 4 || isNamedAuthor(outer) || NAMED_PERSON.test(nameOf(outer)),
  );
  if (wrapper && wrapper.size <= size + 4) return true;
  // The description of a member begins with the name.
  const line = lineOf(each);
  if (each.inline && line.tag === 'dt' && line.size === size) return true;
  return isLink(each) && line.size < LONGEST_HEAD_LINE && isNamedAuthor(line) && text.split(' ').length <= 3;
}
