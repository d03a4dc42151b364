// Judges what stands around the poster's words: the head, the profile box, buttons, attachments and notes.
import { type Block, descendants, textOf, unlinkedSizeOf, withAncestors } from '../blocks.js';
import { isNamedProfile } from './heads.js';
import { best } from '../lists.js';
import {
  isBlock,
  isClutter,
  isMargin,
  isSignature,
  kindOf,
  lineOf,
  named,
  ownUnlinkedSizeOf,
  sentencesIn,
} from './measures.js';
import { blocksOf } from './posts.js';
import { isQuotation } from './quotations.js';
import type { Reading } from './readings.js';
import { LONGEST_HEAD_LINE, type Sign } from './signs.js';

const SHORTEST_SENTENCE = 60;
const isNamedAttachment = named('attach\\w*|poll|thumbnails?|file');

export class Surroundings {
  /** The poster's words, or their longest line where no block holds them. */
  readonly core: Block | undefined;
  readonly #reading: Reading;
  readonly #title: string;
  readonly #signs: Map<Block, Sign>;
  readonly #aroundSigns: Set<Block>;
  readonly #aroundCore: Set<Block>;
  readonly #aroundAttached: Set<Block>;
  readonly #beforeCore: Set<Block>;

  /** `apart` holds the blocks that are written out elsewhere, such as the title and the comments. */
  constructor(reading: Reading, title: Block | undefined, apart: Set<Block | undefined>) {
    const { post, words, head, template } = reading;
    this.#reading = reading;
    this.#title = title ? textOf(title) : '';
    const blocks = blocksOf(post, (each) => each !== words && !apart.has(each));
    const outside = new Set(blocks.filter((each) => each !== words));
    // Where no block holds the words, a line such as "See you at 10:30" must not be taken for a part of the head.
    const headLines = new Set([head.author, head.date].map((sign) => sign && lineOf(sign.block)));
    const isOfHead = (sign: Sign): boolean => !!words || template.isUsual(sign) || headLines.has(lineOf(sign.block));
    const signs = post.signs.filter((sign) => outside.has(sign.block) && isOfHead(sign));
    this.#signs = new Map(signs.filter(({ whole }) => whole).map((sign) => [sign.block, sign]));
    this.#aroundSigns = withAncestors(signs.map(({ block }) => block));
    this.#aroundAttached = withAncestors(blocks.filter(isAttached));
    const amountIn = (each: Block): number =>
      isSignature(each) || template.repeats(each) ? 0 : ownUnlinkedSizeOf(each) / (this.isSigned(each) ? 100 : 1);
    this.core = words ?? best(blocks, amountIn);
    this.#aroundCore = withAncestors([this.core]);
    this.#beforeCore = new Set(blocks.slice(0, this.core && blocks.indexOf(this.core)));
  }

  isSigned(each: Block): boolean {
    return this.#aroundSigns.has(each);
  }

  holdsCore(each: Block): boolean {
    return this.#aroundCore.has(each);
  }

  holdsContent(each: Block): boolean {
    return this.holdsCore(each) || this.#aroundAttached.has(each);
  }

  isLeftOut(each: Block): boolean {
    const { words, head } = this.#reading;
    const isSigned = this.isSigned(each);
    if (this.holdsCore(each) || each.tag === 'br' || (isSigned && !head.author)) return false;
    const sign = this.#signs.get(each);
    if (sign) return sign.role !== 'date' || !!head.date;
    if (each.inline && !isSigned && !words && each.parent === this.core) return false;
    if (isControl(each) || isClutter(each) || (head.author && isNamedProfile(each))) return true;
    if (this.#aroundAttached.has(each)) return false;
    if ((words && isMargin(each)) || this.#isSaidAlready(each)) return true;
    const isInHead = isSigned || this.#beforeCore.has(each);
    return isInHead && !(head.author && head.date) ? this.#isLabel(each) : this.#isTrifle(each);
  }

  /** A subject such as "Re: Lost oar" repeats the title, and a page may hold a post's words twice. */
  #isSaidAlready(each: Block): boolean {
    const { words } = this.#reading;
    if (each.size === words?.size && kindOf(each) === kindOf(words)) return textOf(each) === textOf(words);
    const subject = each.size < 2 * LONGEST_HEAD_LINE ? textOf(each).replace(/^\p{L}{1,4}: ?/u, '') : '';
    return subject.length > this.#title.length * 0.7 && this.#title.endsWith(subject);
  }

  /**
   * Whether a block is a label of the template. A head that is not fully understood keeps all that could be its name or
   * date.
   */
  #isLabel(each: Block): boolean {
    const { head, template } = this.#reading;
    // The name of a member who writes often repeats too.
    if (!head.author) return each.size === each.linkSize && template.repeats(each, 1);
    return template.repeats(each) && each.tag !== 'dt' && !/\d|:$/.test(textOf(each));
  }

  #isTrifle(each: Block): boolean {
    const { words, template } = this.#reading;
    const isSigned = this.isSigned(each);
    const isBefore = this.#beforeCore.has(each);
    if (template.repeats(each) && (!!words || each.tag !== 'p' || isSigned)) return true;
    if (isSigned)
      return (each.size < LONGEST_HEAD_LINE && isLine(each)) || (!!words && isBefore && sentencesIn(each) < 100);
    if (!words || (each.inline && !this.holdsCore(lineOf(each)))) return false;
    if (isBefore) return unlinkedSizeOf(each) < SHORTEST_SENTENCE && !/^h\d$/.test(each.tag);
    return unlinkedSizeOf(each) <= Math.max(2, each.linkSize);
  }
}

function isLine(each: Block): boolean {
  return (
    descendants(each).every((inner) => inner === each || inner.size === 0 || inner.inline) &&
    !each.children.some((child) => isBlock(child) && child.tag === 'br')
  );
}

/** Whether a block is a button or a signature. Those are dropped even when they stand among the poster's words. */
export function isControl(each: Block): boolean {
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
    /\.(jpe?g|png|gif|webp|webm|mp4|pdf|zip)$/i.test(each.attributes.href ?? '') ||
    isQuotation(each)
  );
}
