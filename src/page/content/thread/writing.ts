// Makes the copy of a post that becomes Markdown: a head line, and then what the poster wrote.
import { collapseSpace } from '../../../common/text.js';
import { block, type Block, type Child } from '../blocks.js';
import { dateIn } from './dates.js';
import { isBlock, sentencesIn } from './measures.js';
import { isQuotation, withQuotations } from './quotations.js';
import type { Reading } from './readings.js';
import { isControl, Surroundings } from './surroundings.js';

const LAYOUT_TAGS = /^(table|tbody|thead|tr|td|th|li|ul|ol|dl|dt|dd|form|blockquote|h\d)$/;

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
  const post = block('div', [...head, ...copyOf(reading, title)]);
  return [post, ...reading.comments.flatMap((comment) => written(comment, title))];
}

/** The poster's words are copied whole. Of what stands around them, only what may be content is kept. */
function copyOf(reading: Reading, title: Block | undefined): Child[] {
  const { post, words, head, comments } = reading;
  const apart = new Set([title, ...comments.map((comment) => comment.post.parts[0])]);
  const around = new Surroundings(reading, title, apart);
  const whole = (part: Block): Block => withQuotations(part, (each) => !isControl(each) && !apart.has(each));
  const isText = (each: Block): boolean =>
    /^(p|table|ul|ol)$/.test(each.tag) ? !words || sentencesIn(each) > 0 : each.tag === 'pre' || isQuotation(each);
  const isDate = (child: Child, parent: Block): boolean =>
    !isBlock(child) && !!head.author && head.date?.block === parent && collapseSpace(child) === head.date.text;

  const copy = (child: Child): Child[] => {
    if (!isBlock(child)) return [child];
    if (apart.has(child) || around.isLeftOut(child)) return [];
    if (child === words) return [plain(whole(child))];
    if (!around.isSigned(child)) {
      if (child === around.core) return [/^t[dh]$/.test(child.tag) ? plain(whole(child)) : whole(child)];
      if (!around.holdsCore(child) && isText(child)) return [whole(child)];
    }
    const rest = block(child.tag, child.children.filter((each) => !isDate(each, child)).flatMap(copy), child);
    // The punctuation between the parts of a head is dropped together with them.
    return rest.size === 0 && child.size > 0 && around.isSigned(child) && !around.holdsContent(child)
      ? []
      : [plain(rest)];
  };
  return post.parts.flatMap(copy);
}

/** Turns a post's layout tags into `div`, so that they are not taken for the poster's tables, lists or quotations. */
function plain(each: Block): Block {
  return LAYOUT_TAGS.test(each.tag) ? block('div', each.children) : each;
}
