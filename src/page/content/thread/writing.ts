// Makes the copy of a post that becomes Markdown: a head line, and then what the poster wrote.
import { block, type Block, type Child, descendants, textOf } from '../blocks.js';
import { dateIn } from './dates.js';
import { isNamedProfile } from './heads.js';
import { best } from './lists.js';
import {
  isBlock,
  isClutter,
  isMargin,
  isSignature,
  kindOf,
  lineOf,
  named,
  ownProseOf,
  proseOf,
  sentencesIn,
  withAncestors,
} from './measures.js';
import { blocksOf } from './posts.js';
import { isQuotation, withQuotations } from './quotations.js';
import type { Reading } from './readings.js';
import { LONGEST_HEAD_LINE } from './signs.js';
import { isNamedText } from './template.js';

const SHORTEST_SENTENCE = 60;
const LAYOUT_TAGS = /^(table|tbody|thead|tr|td|th|li|ul|ol|dl|dt|dd|form|blockquote|h\d)$/;

const isNamedAttachment = named('attach\\w*|poll|thumbnails?|file');

/** A line such as `**wren42** · [14 March 2019](permalink)`. */
export function headLine(author: string | undefined, date: string | undefined, href: string | undefined): Block[] {
  const when = href ? block('a', [date ?? '#'], { inline: true, attributes: { href } }) : date;
  const pieces = [author && block('strong', [author], { inline: true }), when].flatMap((piece) =>
    piece ? [' · ', piece] : [],
  );
  return pieces.length > 0 ? [block('p', pieces.slice(1))] : [];
}

/** A post and the comments inside it. `title` is written once, above all posts. */
export function written(reading: Reading, title: Block | undefined): Block[] {
  const { author, date, link } = reading.head;
  // Without a sure author, the post keeps its own head, and the date in it.
  const head = headLine(author?.text, author && date && dateIn(date.text), link);
  const post = block('div', [...head, ...new PostCopy(reading, title).children]);
  return [post, ...reading.comments.flatMap((comment) => written(comment, title))];
}

/** The poster's words are copied whole. Of what stands around them, only what may be content is kept. */
class PostCopy {
  readonly children: Child[];
  readonly #reading: Reading;
  readonly #title: string;
  /** What is written elsewhere. */
  readonly #apart: Set<Block | undefined>;
  /** The poster's words, or their longest line where no block holds them. */
  readonly #core: Block | undefined;
  readonly #aroundCore: Set<Block>;
  readonly #signs: Set<Block>;
  readonly #aroundSigns: Set<Block>;
  readonly #aroundAttached: Set<Block>;
  #isPastCore = false;

  constructor(reading: Reading, title: Block | undefined) {
    const { post, words, comments } = reading;
    this.#reading = reading;
    this.#title = title ? textOf(title) : '';
    this.#apart = new Set([title, ...comments.map((comment) => comment.post.parts[0])]);
    const blocks = blocksOf(post, (each) => each !== words && !this.#apart.has(each));
    const outside = new Set(blocks);
    const signs = post.signs.filter((sign) => outside.has(sign.block) && sign.block !== words);
    this.#signs = new Set(signs.filter(({ whole }) => whole).map((sign) => sign.block));
    this.#aroundSigns = withAncestors(signs.map((sign) => sign.block));
    this.#aroundAttached = withAncestors(blocks.filter(isAttached));
    const amountIn = (each: Block): number =>
      isSignature(each) ? 0 : ownProseOf(each) / (this.#aroundSigns.has(each) ? 100 : 1);
    this.#core =
      words ??
      best(
        blocks.filter((each) => !reading.template.repeats(each)),
        amountIn,
      );
    this.#aroundCore = withAncestors([this.#core]);
    this.children = post.parts.flatMap((part) => this.#copy(part));
  }

  #copy(child: Child): Child[] {
    if (!isBlock(child)) return [child];
    if (this.#apart.has(child)) return [];
    const { words, head, post } = this.#reading;
    const isSigned = this.#aroundSigns.has(child);
    if (child === words || (child === this.#core && !isSigned)) {
      this.#isPastCore = true;
      const copy = this.#whole(child);
      return [child === words || /^t[dh]$/.test(child.tag) ? plain(copy) : copy];
    }
    if (!this.#aroundCore.has(child)) {
      if (this.#isLeftOut(child)) return [];
      if (
        !isSigned &&
        (isQuotation(child) ||
          (/^(p|pre|table|ul|ol)$/.test(child.tag) && (!words || sentencesIn(child) > 0 || child.tag === 'pre')))
      ) {
        return [this.#whole(child)];
      }
    }
    const isDate = (each: Child): boolean =>
      !isBlock(each) &&
      !!head.author &&
      head.date?.block === child &&
      each.replace(/\s+/g, ' ').trim() === head.date.text;
    const copy = block(
      child.tag,
      child.children.flatMap((each) => (isDate(each) ? [] : this.#copy(each))),
      child,
    );
    const isEmpty = copy.size === 0 && !this.#aroundAttached.has(child) && child.size > 0 && post.parts[0] !== child;
    return isEmpty ? [] : [plain(copy)];
  }

  #whole(part: Block): Block {
    return withQuotations(part, (each) => !isControl(each) && !this.#apart.has(each));
  }

  #isLeftOut(each: Block): boolean {
    const { words, head, template, post } = this.#reading;
    const isSigned = this.#aroundSigns.has(each);
    if (!head.author && isSigned) return false;
    if (this.#signs.has(each) && textOf(each) === head.author?.text) return true;
    if (each.tag === 'br' || (each.inline && !isSigned && !words && each.parent === this.#core)) return false;
    if (
      isControl(each) ||
      isClutter(each) ||
      (head.author && isNamedProfile(each)) ||
      (words && isMargin(each) && !isQuotation(each) && !this.#aroundAttached.has(each))
    )
      return true;
    if (this.#signs.has(each))
      return !!head.date || !post.signs.some((sign) => sign.block === each && sign.role === 'date');
    if (this.#aroundAttached.has(each)) return false;
    if (words && kindOf(each) === kindOf(words) && isNamedText(each) && each.size > 0 && textOf(each) === textOf(words))
      return true;
    const text = each.size < 2 * LONGEST_HEAD_LINE ? textOf(each) : '';
    if (this.#repeatsTitle(text)) return true;
    const isInHead = !this.#isPastCore || isSigned;
    // A head that is not fully understood stays, with the labels that explain its dates.
    const keepsHead = isInHead && !(head.author && head.date);
    // The name of a member who writes often repeats too.
    if (keepsHead && !head.author) return each.size === each.linkSize && template.repeats(each, 1);
    if (template.repeats(each)) return !keepsHead || !(/\d/.test(text) || each.tag === 'dt' || text.endsWith(':'));
    if (keepsHead) return false;
    if (each.inline && !isSigned && !this.#aroundCore.has(lineOf(each))) return false;
    if (isSigned)
      return (
        (isLine(each) && each.size < LONGEST_HEAD_LINE) || (!!words && !this.#isPastCore && sentencesIn(each) < 100)
      );
    if (!words) return false;
    if (!this.#isPastCore) return proseOf(each) < SHORTEST_SENTENCE && !/^h\d$/.test(each.tag);
    return proseOf(each) <= each.linkSize || proseOf(each) < 3;
  }

  /** Whether a subject such as "Re: Lost oar" says nothing new. */
  #repeatsTitle(text: string): boolean {
    const subject = text.replace(/^\p{L}{1,4}: ?/u, '');
    return subject.length > 0 && subject.length > this.#title.length * 0.7 && this.#title.endsWith(subject);
  }
}

function isLine(each: Block): boolean {
  return (
    descendants(each).every((inner) => inner === each || inner.size === 0 || inner.inline) &&
    !each.children.some((child) => isBlock(child) && child.tag === 'br')
  );
}

function isControl(each: Block): boolean {
  if (each.tag === 'button') return each.size < 30 && !descendants(each).some(({ tag }) => tag === 'img');
  if (each.tag !== 'a') return isSignature(each);
  const { href, role } = each.attributes;
  if (href === undefined ? role !== 'button' : !/^(javascript:|#$)/.test(href)) return false;
  return each.size > 0 && each.size < 20 && lineOf(each).size < each.size + 8;
}

function isAttached(each: Block): boolean {
  return (
    (isNamedAttachment(each) && (each.size > 0 || each.children.length > 0)) ||
    /^(pre|video|audio)$/.test(each.tag) ||
    isQuotation(each)
  );
}

/** What lays out a post is no table, list or quotation of the poster's. */
function plain(each: Block): Block {
  return LAYOUT_TAGS.test(each.tag) ? block('div', each.children) : each;
}
