// The archives of mailing lists show each mail under its own headers, whose names are the same in every language.
import { block, type Block, type Child, descendants, lineBreak, textOf } from '../blocks.js';
import { dateIn, saysDate } from './dates.js';
import { sum } from '../lists.js';
import { isBlock, placeOf, sentencesIn } from './measures.js';
import { withQuotations } from './quotations.js';
import type { Thread } from './thread.js';
import { headLine } from './writing.js';

interface Mail {
  source: Block[];
  from: string;
  date: string;
  subject: string | undefined;
  text: Child[];
}

const rawTextOf = (child: Child): string => (isBlock(child) ? child.children.map(rawTextOf).join('') : child);

/** Reads a page that consists of mails. */
export function readMails(body: Block): Thread | undefined {
  const blocks = descendants(body, ({ tag }) => tag !== 'pre' && tag !== 'blockquote');
  const mails = blocks.flatMap((each) => (each.tag === 'pre' ? plainMail(each) : mailUnder(each)) ?? []);
  const [first] = mails;
  const posts = mails.flatMap(({ source }) => source);
  // A manual may show a mail as an example.
  if (!first || sum(posts, ({ size }) => size) < sentencesIn(body) * 0.6) return undefined;
  const heading = blocks.find(({ tag }) => tag === 'h1');
  const title = first.subject ?? (heading && textOf(heading));
  const hasFooters = shareFooter(mails);
  const written = mails.map(({ source: [top], from, date, text }) =>
    block('div', [
      ...headLine(from, date, top?.attributes.id && `#${top.attributes.id}`),
      ...(hasFooters ? text.slice(0, -1) : text),
    ]),
  );
  const content = block('div', [...(title ? [block('h1', [title])] : []), ...written]);
  return { content, posts, byline: first.from, published: first.date };
}

/** Whether the mails of several people end in the same long paragraph, which then is the archive's or the list's. */
function shareFooter(mails: Mail[]): boolean {
  const ends = new Set(mails.map(({ text }) => (text.length > 1 ? rawTextOf(text.at(-1) ?? '') : '')));
  return ends.size === 1 && [...ends].join().length > 40 && new Set(mails.map(({ from }) => from)).size > 1;
}

function headersIn(lines: string[]): Omit<Mail, 'source' | 'text'> | undefined {
  const header = (name: string): string | undefined =>
    lines.map((line) => new RegExp(`^\\s*${name} ?: *(.+)`).exec(line)?.[1]?.trim()).find(Boolean);
  // The date may share the sender's line.
  const [sender, sent] = header('From')?.split(' @ ') ?? [];
  const date = (header('Date') ?? sent)?.replace(/\s+/g, ' ');
  if (!sender || !date || !saysDate(date)) return undefined;
  const subject = header('Subject') ?? /^\* (.+)/.exec(lines[0] ?? '')?.[1];
  return { from: sender.replace(/(?<=\S) *<.*>$/, '').replace(/^"(.*)"$/, '$1'), date: dateIn(date), subject };
}

/** A mail in plain text, whose headers end at the first empty line. */
function plainMail(pre: Block): Mail | undefined {
  const [, head = '', text = ''] = /^\s*([^]*?)\n\n([^]*)$/.exec(rawTextOf(pre)) ?? [];
  const headers = head.includes('From:') ? headersIn(head.split('\n')) : undefined;
  return headers && { ...headers, source: [pre], text: mailText(text) };
}

/** A mail whose headers are a list or a table, and whose text follows up to the next rule. */
function mailUnder(list: Block): Mail | undefined {
  if (!/^(ul|tbody)$/.test(list.tag) || list.size > 1500 || !textOf(list).includes('From')) return undefined;
  const headers = headersIn(list.children.filter(isBlock).map(textOf));
  const top = list.tag === 'tbody' && list.parent ? list.parent : list;
  if (!headers || !top.parent) return undefined;
  const after = top.parent.children.slice(placeOf(top) + 1);
  const start = after.findIndex((child) => (isBlock(child) ? child.size > 0 : child.trim() !== ''));
  const end = after.findIndex((child, index) => index > start && isBlock(child) && child.tag === 'hr');
  const parts = after.slice(start, end < 0 ? undefined : end);
  const copy = (part: Child): Child[] => {
    if (!isBlock(part)) return [part];
    return part.tag === 'pre' ? mailText(rawTextOf(part)) : [withQuotations(part, () => true)];
  };
  return start < 0 ? undefined : { ...headers, source: [top, ...parts.filter(isBlock)], text: parts.flatMap(copy) };
}

function paragraphOf(text: string): Block {
  return block(
    'p',
    text
      .split('\n')
      .flatMap((line) => [lineBreak(), line])
      .slice(1),
  );
}

/** Runs of lines that begin with `>` become quotations. A patch, and other text whose indentation counts, stays as code. */
function mailText(text: string): Block[] {
  return text.split(/((?:^>.*\n?)+)/m).flatMap((run, index) => {
    if (index % 2 === 1) return block('blockquote', mailText(run.replace(/^> ?/gm, '')));
    const lines = run.replace(/^\n+/, '').trimEnd();
    if (/^(@@ |\t| {2})/m.test(lines)) return block('pre', [lines]);
    return lines === '' ? [] : lines.split(/\n\s*\n/).map(paragraphOf);
  });
}
