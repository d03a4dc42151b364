// Finds the clear-signed messages in a text, and reads one by section 7 of RFC 9580.
import { type ArmorLine, armorLinesIn } from './armor.js';
import { searchable } from './layout.js';

const HASH_NAME = '(?:MD5|SHA1|RIPEMD160|SHA(?:224|256|384|512)|SHA3-(?:256|512))';
const HASH_HEADER = new RegExp(`^Hash:\\s${HASH_NAME}(?:,\\s?${HASH_NAME}){0,9}$`);
const LONGEST_INDENT = 200;

/** The parts of one message in flowed text. A forged or damaged one may lack either. */
export interface Block {
  /** From the start of the BEGIN line to the signature. */
  head?: string;
  signature?: string;
}

export function messagesIn(flowed: string): { blocks: Block[]; outside: string } {
  const text = searchable(flowed);
  const blocks: Block[] = [];
  const lines = armorLinesIn(text).filter(({ kind }) => kind.startsWith('SIGN'));
  let outside = '';
  let done = 0;
  let head: number | undefined;
  // Some pages join all lines of a message into one.
  let isOneLine = false;
  const take = (start: number, end: number, block: Block): void => {
    outside += `${text.slice(done, start)}\n`;
    blocks.push(block);
    [done, head] = [end, undefined];
  };
  const cutOff = (end: number): void => {
    if (head !== undefined) take(head, end, { head: flowed.slice(head, end) });
  };
  for (const [index, line] of lines.entries()) {
    isOneLine &&= !text.slice(lines[index - 1]?.end, line.start).includes('\n');
    if (!line.begins) continue;
    const lineStart = startOfLine(text, line);
    // Inside a message, only a line of its own is armor. Signed text may mention armor, or hold it dash-escaped.
    if (head !== undefined && lineStart === undefined && !isOneLine) continue;
    const start = Math.max(lineStart ?? line.start, done);
    if (line.kind === 'SIGNED MESSAGE') {
      // Instructions mention the BEGIN line in the middle of a sentence.
      if (!/^[^\S\n]*(\n|Hash:)/.test(text.slice(line.end, line.end + LONGEST_INDENT).replace(/\p{Cf}/gu, '')))
        continue;
      cutOff(start);
      [head, isOneLine] = [start, true];
      continue;
    }
    const next = lines[index + 1];
    if (!next || next.begins) continue;
    const signature = text.slice(line.start, next.end);
    if (head !== undefined) take(head, next.end, { head: flowed.slice(head, start), signature });
    else if (/[A-Za-z0-9+/]{40}/.test(signature)) take(start, next.end, { signature });
  }
  cutOff(text.length);
  return { blocks, outside: outside + text.slice(done) };
}

/** Undefined if anything but an indent or the `>` of a quoted mail stands before the armor. */
function startOfLine(text: string, { start }: ArmorLine): number | undefined {
  const before = text.slice(Math.max(start - LONGEST_INDENT, 0), start);
  const indent = before.slice(before.lastIndexOf('\n') + 1);
  return /^[\s>\p{Cf}]*$/u.test(indent) ? start - indent.length : undefined;
}

export interface Cleartext {
  /** With LF between its lines, and no line end after the last. */
  text: string;
  /** What the `Hash` headers name, in lower case. */
  hashes: string[];
  lacksBlankLine: boolean;
}

/** Anything after the BEGIN line's dashes that is not exactly a `Hash` header counts as text, and so must be signed. */
export function cleartextOf(head: string): Cleartext {
  // The pattern starts only at the first of a run of spaces, which keeps a long run from taking quadratic time.
  const lines = head.split('\n').map((line) => line.replace(/(?<![ \t\r])[ \t\r]+$/, ''));
  if (lines.at(-1) === '') lines.pop();
  const [beginLine = ''] = lines;
  const afterArmor = beginLine.slice(armorLinesIn(beginLine)[0]?.end).trim();
  if (afterArmor) lines.splice(1, 0, afterArmor);
  const first = lines[1] === '' && HASH_HEADER.test(lines[2] ?? '') ? 2 : 1;
  let end = first;
  while (HASH_HEADER.test(lines[end] ?? '')) end++;
  const hashes = lines.slice(first, end).flatMap((line) =>
    line
      .toLowerCase()
      .split(/[\s,]+/)
      .slice(1),
  );
  const lacksBlankLine = lines[end] !== '';
  const body = lines.slice(lacksBlankLine ? end : end + 1);
  return { text: body.map((line) => line.replace(/^- /, '')).join('\n'), hashes, lacksBlankLine };
}
