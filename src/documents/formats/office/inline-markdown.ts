// The Markdown of one paragraph of anydoc's model, with the markers that its tokens stand for.
import type { Inline, Style } from '@firecrawl/anydoc-wasm';
import { splitAtTokens } from './marks.js';

export interface References {
  note(id: string): string;
  /** The words of the marker for a picture or an embedded file. */
  picture(image: Inline): string;
}

interface Span {
  text: string;
  /** The text is Markdown already, and needs no escaping. */
  isWritten?: boolean;
  emphasis?: string;
  label: string;
  raised: boolean;
  link?: string;
}

const LIKE_A_MARKER =
  /\[(?=[\s*]*(?:\^|(?:Page|Slide|Sheet|Message|Comments?|Deleted|Inserted|Moved|Hidden|Picture|Embedded|Text box(?:es)?|Symbol|Attachments|Metadata|Addresses|OCR)\b))/gi;
const LETTER = /[\p{L}\p{N}]/u;

export function inlineMarkdown(inlines: Inline[], references: References): string {
  const spans = spansOf(inlines, references);
  const texts = spans.map((span, index) => spanMarkdown(span, spans[index - 1], spans[index + 1]));
  let markdown = '';
  for (const [index, { label, link }] of spans.entries()) {
    const [before, after] = [spans[index - 1], spans[index + 1]];
    if (label && before?.label !== label) markdown += `[${withoutBrackets(label)}: `;
    if (link && (before?.link !== link || before.label !== label)) markdown += '[';
    markdown += texts[index] ?? '';
    if (link && (after?.link !== link || after.label !== label)) markdown += `](${link})`;
    if (label && after?.label !== label) markdown += ']';
  }
  return markdown.trim().replace(/^( *)(?=[|>]|#{1,6} |```)/gm, '$1\\');
}

/** A file's own words, changed only where they could pass for a marker. */
export function plainMarkdown(text: string): string {
  return text.replace(LIKE_A_MARKER, '\\[');
}

function spansOf(inlines: Inline[], references: References): Span[] {
  const spans: Span[] = [];
  let look = { label: '', raised: false };
  const addWritten = (text: string, link?: string): void => void spans.push({ ...look, text, link, isWritten: true });
  const addText = (text: string, emphasis: string, link?: string): void => {
    const last = spans.at(-1);
    const isAlike = last?.label === look.label && last.raised === look.raised && last.link === link;
    if (isAlike && last.emphasis === emphasis) last.text += text;
    else spans.push({ ...look, text, emphasis, link });
  };
  const add = (inline: Inline, link?: string): void => {
    const { kind, text = '', content = [], target } = inline;
    if (kind === 'link') {
      const address = target?.kind === 'anchor' ? undefined : target?.value.replace(/[\s()[\]<>]/g, percentEncoded);
      if (content.length === 0 && address) addText(address, '');
      for (const each of content) add(each, address);
    } else if (kind === 'image') addWritten(`[${withoutBrackets(references.picture(inline))}]`, link);
    else if (kind === 'noteRef') addWritten(references.note(inline.noteId ?? ''));
    else if (kind === 'checkbox') addWritten(inline.checked ? '☒ ' : '☐ ');
    else if (kind === 'lineBreak') addText('\n', '', link);
    else
      for (const part of splitAtTokens(kind === 'math' ? `$${text}$` : text)) {
        if (typeof part === 'string') {
          if (part) addText(part, emphasisOf(inline.style), link);
        } else if ('marker' in part) addWritten(`[${withoutBrackets(part.marker)}]`);
        else if ('number' in part)
          spans.push({ text: `${plainMarkdown(part.number)} `, isWritten: true, label: '', raised: false });
        else look = part;
      }
  };
  for (const inline of inlines) add(inline);
  return spans;
}

function spanMarkdown(span: Span, before?: Span, after?: Span): string {
  if (span.isWritten) return span.text;
  const text = span.label || span.link ? escapedBrackets(span.text) : plainMarkdown(span.text);
  const words = text.trim();
  if (!words) return text;
  const start = text.indexOf(words);
  const [lead, tail] = [text.slice(0, start), text.slice(start + words.length)];
  // A superscript number gets a ^, or ten to the power of six would read as 106.
  const power = span.raised && /^[-+−–]?\d/.test(words) && !before?.raised ? '^' : '';
  const splitsWord =
    (!lead && LETTER.test(words.charAt(0)) && LETTER.test(before?.text.at(-1) ?? '')) ||
    (!tail && LETTER.test(words.at(-1) ?? '') && LETTER.test(after?.text.charAt(0) ?? ''));
  // Asterisks inside a word would hide it from a search. Strikethrough is kept, since it changes the meaning.
  const signs = (splitsWord || !LETTER.test(words) ? span.emphasis?.replaceAll('*', '') : span.emphasis) ?? '';
  return `${lead}${power}${signs}${words}${signs.replace(/^(~~)(.*)/, '$2$1')}${tail}`;
}

function emphasisOf(style: Style | undefined): string {
  return `${style?.strike ? '~~' : ''}${style?.bold ? '**' : ''}${style?.italic ? '*' : ''}`;
}

/** Escapes brackets, so that text inside a marker cannot end that marker. */
function escapedBrackets(text: string): string {
  return text.replace(/[[\]]|\\(?=[[\]]|$)/g, '\\$&');
}

function withoutBrackets(label: string): string {
  return label.replaceAll('[', '(').replaceAll(']', ')').replace(/\s+/g, ' ');
}

function percentEncoded(sign: string): string {
  return sign === '(' ? '%28' : sign === ')' ? '%29' : encodeURIComponent(sign);
}
