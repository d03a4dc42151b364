// Picks the author, date and link of a post from its signs. A wrong one is worse than none, so a tie gives none.
import { type Block, closest, contains, descendants, isLink, nameOf, textOf } from '../blocks.js';
import { saysClock, saysMonthOnly } from './dates.js';
import { groupedBy } from './kinds.js';
import { blocksOf, type Post } from './posts.js';
import { isNamedAuthor, leadsToProfile, lineOf, type Sign } from './signs.js';

export interface Head {
  author: Sign | undefined;
  date: Sign | undefined;
  link: string | undefined;
}

const NAMED_ASIDE =
  / (\w*edit(ed|or)?|modified|updated|last|join(ed)?|joindate|regist\w+|since|reactions?|likes?|thanks|mention|reply to|replyto|parent) /;
const SAYS_ASIDE =
  /\b(edit(ed|é|ado)|modifi\w+|updated|bearbeitet|join(ed)?|regist\w+|since|seit|inscri\w+|last (post|seen|activ|visit|reply))|редакт|регистр|注册|编辑|編集|登録/i;
const NAMED_PROFILE = / ((post)?profile|user ?(info|details|extras|stats)|author (info|statistics)|stats) /;

/** `words` is the block with the poster's text, whose names and dates are not those of the post. */
export function headOf(post: Post, words: Block | undefined, joinDates: Set<string>): Head {
  const signs = post.signs.filter((sign) => !(words && contains(words, sign.block)) && !isAside(sign));
  const links = blocksOf(post, (each) => each !== words).filter(isLink);
  const own = ownLinks(post, links);
  const author = winner(
    signs.filter(({ role }) => role === 'name'),
    (sign) => authorScore(sign, links),
    true,
  );
  const dates = signs.filter(({ role, path }) => role === 'date' && !joinDates.has(path));
  const date = winner(dates, (sign) => dateScore(sign, own), false);
  const number = signs.find(({ role }) => role === 'number')?.block;
  const around = closest(date?.block, isLink);
  const link = [around, number, ...own].find((each) => each && leadsSomewhere(each) && !leadsToProfile(each));
  const id = anchorOf(post);
  return { author, date, link: link?.attributes.href ?? (id && `#${id}`) };
}

/** The places in the template whose date goes with the member: it is the same in all posts by one author. */
export function joinDatesOf(posts: Post[]): Set<string> {
  const dated = posts.flatMap(({ signs }) => {
    const name = signs.find(({ role }) => role === 'name')?.text;
    const dates = signs.filter(({ role }) => role === 'date');
    return name && dates.length > 1 ? dates.map(({ path, text }) => ({ name, path, text })) : [];
  });
  const varies = groupedBy(dated, ({ path }) => path).flatMap((same) => {
    const again = groupedBy(same, ({ name }) => name).filter(({ length }) => length > 1);
    return again.length > 0
      ? [{ path: same[0]?.path ?? '', varies: again.some((own) => own.some(({ text }) => text !== own[0]?.text)) }]
      : [];
  });
  return new Set(
    varies.some((each) => each.varies) ? varies.filter((each) => !each.varies).map(({ path }) => path) : [],
  );
}

/** The sign with the best score, unless another that says something else is as good. */
function winner(signs: Sign[], scoreOf: (sign: Sign) => number, firstWins: boolean): Sign | undefined {
  const [top, ...others] = signs.map((sign) => ({ sign, score: scoreOf(sign) })).sort((a, b) => b.score - a.score);
  if (!top || top.score < 0) return undefined;
  const rivals = others.filter(({ sign, score }) => score === top.score && sign.text !== top.sign.text);
  const addressOf = ({ block }: Sign): string | undefined => block.attributes.href;
  const isTied = rivals.some(
    ({ sign }) => !firstWins || (sign.path === top.sign.path && addressOf(sign) !== addressOf(top.sign)),
  );
  return isTied ? undefined : top.sign;
}

/** The sign's block and those close around it. */
function near({ block }: Sign, most: number): Block[] {
  const found = [block];
  for (let each = block.parent; each && each.size <= block.size + most && found.length < 6; each = each.parent)
    found.push(each);
  return found;
}

/** Whether the sign tells of an edit, a registration or a reaction. */
function isAside(sign: Sign): boolean {
  if (near(sign, 40).some((each) => NAMED_ASIDE.test(nameOf(each)) && !/ (published|created) /.test(nameOf(each))))
    return true;
  const line = lineOf(sign.block);
  const label = line.tag === 'dd' && line.parent && line.parent.size < line.size + 20 ? line.parent : line;
  if (label.size > 130) return false;
  const text = textOf(label);
  const end = text.indexOf(sign.text) + (sign.role === 'date' ? sign.text.length : 0);
  return SAYS_ASIDE.test(text.slice(Math.max(0, end - sign.text.length - 24), end));
}

function authorScore(sign: Sign, links: Block[]): number {
  const { block } = sign;
  const { href } = block.attributes;
  const hasPicture = (link: Block): boolean => link.attributes.href === href && link.size < 3 && link !== block;
  return (
    (near(sign, 120).some(({ attributes }) => /author|creator/.test(attributes.itemprop ?? '')) ? 3 : 0) +
    (near(sign, 4).some(isNamedAuthor) ? 2 : 0) +
    (leadsToProfile(block) ? 2 : 0) +
    (href && links.some(hasPicture) ? 2 : 0) -
    (/ (button|btn|postbit|icon) /.test(nameOf(block)) ? 3 : 0)
  );
}

function dateScore(sign: Sign, own: Block[]): number {
  const link = closest(sign.block, isLink);
  const around = near(sign, 12);
  const inProfile = near(sign, 200).some((each) => NAMED_PROFILE.test(nameOf(each)) || each.tag === 'dd');
  return (
    (around.some((each) => / (published|created) /.test(nameOf(each))) ? 3 : 0) +
    (link && own.includes(link) ? 3 : link ? 1 : 0) +
    (saysClock(sign.text) ? 2 : 0) +
    (sign.block.tag === 'time' ? 1 : 0) +
    (around.some((each) => / \w*(date|time)\w* /.test(nameOf(each))) ? 1 : 0) -
    (saysMonthOnly(sign.text) ? 1 : 0) -
    (inProfile ? 2 : 0)
  );
}

function leadsSomewhere({ attributes: { href = '' } }: Block): boolean {
  return /^(?!javascript:|mailto:).*[^#]$/.test(href);
}

function idsOf({ parts: [top] }: Post): string[] {
  return descendants(top).flatMap(
    ({ tag, attributes }) => attributes.id ?? (tag === 'a' ? attributes.name : undefined) ?? [],
  );
}

/** The links that lead to the post itself. */
function ownLinks(post: Post, links: Block[]): Block[] {
  const ids = new Set(idsOf(post));
  const number = /\d{3,}/.exec(anchorOf(post) ?? '')?.[0];
  return links.filter((link) => {
    const { href = '', rel, itemprop } = link.attributes;
    if (leadsToProfile(link) || /reply|quote|report|edit|delete|react|login/i.test(/[^/]*\/?$/.exec(href)?.[0] ?? ''))
      return false;
    if (rel === 'bookmark' || itemprop === 'url' || / (permalink|bylink) /.test(nameOf(link))) return true;
    const fragment = href.split('#')[1];
    return fragment ? ids.has(fragment) || (!!number && fragment.endsWith(number)) : false;
  });
}

/** The id by which an address can point at the post. */
function anchorOf(post: Post): string | undefined {
  const [top] = post.parts;
  const outer = descendants(top, ({ size }) => size >= top.size * 0.9).filter(
    ({ size, tag }) => size >= top.size * 0.9 || (size === 0 && tag === 'a'),
  );
  return outer.map(({ attributes }) => attributes.id ?? attributes.name).find((id) => id && /\d/.test(id));
}
