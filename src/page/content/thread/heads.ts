// Picks a post's head (its author, date and link) from its signs. A wrong one is worse than none, so a tie gives none.
import { type Block, closest, isLink, textOf, withAncestors } from '../blocks.js';
import { agrees, saysClock, saysDate, saysDay, saysMonthOnly } from './dates.js';
import { linksOf } from './links.js';
import { groupedBy, most } from '../lists.js';
import { lineOf, named } from './measures.js';
import type { Post } from './posts.js';
import { isNamedAuthor, leadsToProfile, LONGEST_HEAD_LINE, type Sign } from './signs.js';
import type { Template } from './template.js';

export interface Head {
  author: Sign | undefined;
  date: Sign | undefined;
  link: string | undefined;
}

const isNamedAside = named(
  '(post|last)?edit(ed|or)?|modified|updated|last|join(ed|date)?|regist\\w+|since|reactions?|likes?|thanks|mention|(in )?reply ?to',
);
const SAYS_ASIDE =
  /\b(edit(ed|é|ado)|modifi\w+|updated|bearbeitet|join(ed)?|regist\w+|since|seit\b|geändert|letzte änderung|inscri\w+|last (post|seen|activ|visit|reply)|repl\w+ to)|редакт|регистр|注册|编辑|編集|登録/i;
const isNamedPublished = named('published|created');
const isNamedDate = named('\\w*(date|time)\\w*');
const isNamedButton = named('button|btn|icon');
export const isNamedProfile = named(
  '(post)?profile|user ?(info|details|extras|stats)|author (info|pane|statistics)|stats',
);

/** A sign, and the block around it whose markup is about the whole post and not about the sign. */
type Placed = Sign & { limit: Block | undefined };

interface Parted {
  post: Post;
  /** The names and dates in the poster's own words are not those of the post. */
  words: Block | undefined;
}

/** The posts with their heads. */
export function withHeads<Each extends Parted>(all: Each[], template: Template): (Each & { head: Head })[] {
  const posts = all.map(({ post }) => post);
  const ruledOut = new Set([...memberPathsOf(posts), ...labelPathsOf(posts)]);
  const tried = all.map((each) => ({ ...each, head: headOf(each, template, ruledOut) }));
  // A guest's post, or today's, may lack the usual sign. A sign that loses in the other posts must not stand in for it.
  const contests = tried.flatMap(({ post, head }) =>
    post.signs.flatMap(({ role, path, text }) => {
      const won = { name: head.author, date: head.date, number: undefined }[role];
      return won
        ? [{ path, isLost: won.path !== path && won.text !== text && !(role === 'date' && agrees(text, won.text)) }]
        : [];
    }),
  );
  const losers = groupedBy(contests, ({ path }) => path).filter((same) => most(same, ({ isLost }) => isLost));
  const otherPaths = new Set([...ruledOut, ...losers.map(([{ path }]) => path)]);
  const isOther = (sign: Sign | undefined): boolean => !!sign && otherPaths.has(sign.path);
  return tried.map((each) =>
    isOther(each.head.author) || isOther(each.head.date) ? { ...each, head: headOf(each, template, otherPaths) } : each,
  );
}

function headOf({ post, words }: Parted, template: Template, otherPaths: Set<string>): Head {
  const aroundWords = withAncestors([words]);
  const signs = post.signs
    .map((sign) => ({ ...sign, limit: closest(sign.block, (each) => aroundWords.has(each)) ?? post.parts[0] }))
    .filter((sign) => !otherPaths.has(sign.path) && !(words && sign.limit === words) && !isAside(sign));
  const links = linksOf(post, words);
  // Where no block holds the words, a name or an hour in them is told from the head by being in an unusual place.
  const discountOf = (sign: Sign): number =>
    !words && !template.isUsual(sign) && post.signs.some((other) => other.role === sign.role && template.isUsual(other))
      ? 10
      : 0;
  const names = signs.filter(({ role }) => role === 'name');
  const author = winner(names, (sign) => authorScore(sign, links.all) - discountOf(sign), areOtherPeople);
  const dates = signs.filter(({ role }) => role === 'date');
  const date = winner(
    dates,
    (sign) => dateScore(sign, links.own) - discountOf(sign),
    () => true,
  );
  const number = signs.find(({ role }) => role === 'number')?.block;
  const link = [closest(date?.block, isLink), number, ...links.own].find((each) => each && links.plain.includes(each));
  return { author, date, link: link?.attributes.href ?? links.anchor };
}

/** The places in the template whose date is the member's, such as a joining date: it is the same in all their posts. */
function memberPathsOf(posts: Post[]): string[] {
  const dated = posts.flatMap(({ signs }) => {
    const name = signs.find(({ role }) => role === 'name')?.text;
    return name ? signs.filter(({ role }) => role === 'date').map(({ path, text }) => ({ name, path, text })) : [];
  });
  const places = groupedBy(dated, ({ path }) => path).flatMap((same) => {
    const again = groupedBy(same, ({ name }) => name).filter(({ length }) => length > 1);
    const varies = again.some((own) => own.some(({ text }) => text !== own[0].text));
    return again.length > 0 ? [{ path: same[0].path, varies, isCommon: same.length >= posts.length * 0.8 }] : [];
  });
  const hasPostDates = places.some(({ varies, isCommon }) => varies && isCommon);
  return places.filter(({ varies }) => hasPostDates && !varies).map(({ path }) => path);
}

/** The places in the template whose name is a label: it is the same in nearly all posts, whoever wrote them. */
function labelPathsOf(posts: Post[]): string[] {
  const names = posts.flatMap(({ signs }) => signs.filter(({ role }) => role === 'name'));
  const usual = groupedBy(names, ({ path }) => path).filter(({ length }) => length > 1 && length >= posts.length * 0.8);
  const fixed = usual.filter((same) => same.every(({ text }) => text === same[0].text));
  return fixed.length < usual.length ? fixed.map(([{ path }]) => path) : [];
}

/** The first sign with the best score, unless a rival that says something else is as good. */
function winner(
  signs: Placed[],
  scoreOf: (sign: Placed) => number,
  areRivals: (a: Sign, b: Sign) => boolean,
): Sign | undefined {
  const [top, ...others] = signs.map((sign) => ({ sign, score: scoreOf(sign) })).sort((a, b) => b.score - a.score);
  if (!top || top.score < 0) return undefined;
  const isTied = others.some(
    ({ sign, score }) => score === top.score && sign.text !== top.sign.text && areRivals(top.sign, sign),
  );
  return isTied ? undefined : top.sign;
}

/**
 * Whether two names are rivals. A name that follows the author's may be a rank or an addressee, but two names in the
 * same place of the template are two people.
 */
function areOtherPeople(a: Sign, b: Sign): boolean {
  return (
    a.path === b.path && lineOf(a.block) !== lineOf(b.block) && a.block.attributes.href !== b.block.attributes.href
  );
}

/** The sign's block, and those around it that hold at most `slack` more text. */
function near({ block, limit }: Placed, slack: number): Block[] {
  const found = [block];
  for (
    let each = block.parent;
    each && each !== limit && each.size <= block.size + slack && found.length < 6;
    each = each.parent
  )
    found.push(each);
  return found;
}

/** Whether the sign tells of an edit, a registration or a reaction. */
function isAside(sign: Placed): boolean {
  if (near(sign, 0).some(isNamedPublished)) return false;
  if (near(sign, 40).some(isNamedAside)) return true;
  return SAYS_ASIDE.test(labelOf(sign));
}

/** The words that lead up to a sign, such as "Last edited by". */
function labelOf(sign: Sign): string {
  const line = lineOf(sign.block);
  const labelled = line.tag === 'dd' && line.parent && line.parent.size < line.size + 20 ? line.parent : line;
  if (labelled.size > LONGEST_HEAD_LINE) return '';
  const text = textOf(labelled);
  const before = text.slice(0, Math.max(0, text.indexOf(sign.text)));
  if (sign.role !== 'date') return before.slice(-24);
  return (saysDate(before) ? before.slice(-24) : before) + sign.text.replace(/\p{Nd}.*/u, '');
}

function authorScore(sign: Placed, links: Block[]): number {
  const { block } = sign;
  const { href } = closest(block, isLink)?.attributes ?? {};
  const isAvatar = (link: Block): boolean => link.attributes.href === href && link.size < 3 && link !== block;
  return (
    (near(sign, 120).some(({ attributes }) => /author|creator/.test(attributes.itemprop ?? '')) ? 3 : 0) +
    (near(sign, 4).some(isNamedAuthor) ? 2 : 0) +
    (leadsToProfile(block) ? 2 : 0) +
    (href && links.some(isAvatar) ? 2 : 0) -
    (isNamedButton(block) || closest(block.parent, ({ tag }) => tag === 'button') ? 3 : 0)
  );
}

function dateScore(sign: Placed, ownLinks: Block[]): number {
  const link = closest(sign.block, isLink);
  const around = near(sign, 12);
  const isInProfile = near(sign, 200).some((each) => isNamedProfile(each) || each.tag === 'dd');
  return (
    (around.some(isNamedPublished) ? 3 : 0) +
    (link ? 1 : 0) +
    (link && ownLinks.includes(link) ? 2 : 0) +
    (saysClock(sign.text) ? 2 : 0) +
    (saysDay(sign.text) && saysClock(sign.text) ? 1 : 0) +
    (sign.block.tag === 'time' ? 1 : 0) +
    (around.some(isNamedDate) ? 1 : 0) -
    (saysMonthOnly(sign.text) ? 1 : 0) -
    (isInProfile ? 2 : 0) -
    (!saysClock(sign.text) && labelOf(sign).includes(':') ? 1 : 0)
  );
}
