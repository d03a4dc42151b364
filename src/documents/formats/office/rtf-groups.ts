// RTF as a tree of groups. Its tokens stay as they are written, so that a changed tree can be written again.
import { decodeCodePage } from './property-set.js';

export interface Group {
  /** The group's first control word, which says what it holds. */
  name: string;
  /** The group begins with `\*`, which tells a reader that does not know it to skip it. */
  isOptional: boolean;
  items: Item[];
}

/** A token's characters are the bytes of the file. */
export type Item = Group | string;

const TOKEN = /[{}]|\\[a-z]+(?:-?\d+)? ?|(?:\\'[\da-f]{2}){1,999}|\\[^]|[^\\{}]+/giy;
const CONTROL = /^\\([a-z]+)(-?\d+)?/i;
const SIGNS: Record<string, string> = {
  tab: ' ',
  par: ' ',
  line: ' ',
  emdash: '—',
  endash: '–',
  lquote: '‘',
  rquote: '’',
  ldblquote: '“',
  rdblquote: '”',
};

export function parseRtf(rtf: string): { root: Group; isCut: boolean } {
  const top: Group = { name: '', isOptional: false, items: [] };
  const open = [top];
  TOKEN.lastIndex = 0;
  for (let token; (token = TOKEN.exec(rtf)?.[0]) !== undefined;) {
    const group = open.at(-1) ?? top;
    if (token === '{') {
      const inner: Group = { name: '', isOptional: false, items: [] };
      group.items.push(inner);
      open.push(inner);
    } else if (token === '}') {
      if (open.length > 1) open.pop();
    } else if (/[^\r\n\0]/.test(token)) {
      if (token.startsWith('\\bin')) {
        const length = Math.max(controlOf(token).value ?? 0, 0);
        token += rtf.slice(TOKEN.lastIndex, (TOKEN.lastIndex += length));
      }
      // In the middle of a group, anydoc would take this sign as a reason to skip the rest of the text.
      if (token === '\\*') group.isOptional ||= group.items.length === 0;
      else if (group.items.push(token) === 1) group.name = controlOf(token).word;
    } else if (group.items.length > 0) {
      // A line end is kept, since it may be all that ends a control word.
      group.items.push(token);
    }
  }
  // Some programs close the document early, and go on with its text.
  const [first, ...rest] = top.items;
  const root = typeof first === 'object' ? { ...first, items: first.items.concat(rest) } : top;
  return { root, isCut: open.length > 1 };
}

export function writeRtf(item: Item): string {
  return typeof item === 'string' ? item : `{${item.isOptional ? '\\*' : ''}${item.items.map(writeRtf).join('')}}`;
}

export function controlOf(token: string): { word: string; value?: number } {
  const [, word = '', value] = CONTROL.exec(token) ?? [];
  return { word, value: value === undefined ? undefined : Number(value) };
}

/** The number after a control word of the group itself. */
export function valueIn(group: Group | undefined, word: string): number | undefined {
  const token = group?.items.find((item) => typeof item === 'string' && controlOf(item).word === word);
  return typeof token === 'string' ? (controlOf(token).value ?? 1) : undefined;
}

export function groupsIn(parent: Group | undefined, wanted: RegExp, found: Group[] = []): Group[] {
  for (const item of parent?.items ?? []) {
    if (typeof item === 'string') continue;
    if (wanted.test(item.name)) found.push(item);
    groupsIn(item, wanted, found);
  }
  return found;
}

/** The words of a short group, such as a title or a field's instruction. */
export function wordsOf(group: Group | undefined, codePage: number): string {
  let [words, bytes, fallback, toSkip] = ['', '', 1, 0];
  const add = (text: string): void => {
    words += decodeCodePage(Buffer.from(bytes, 'latin1'), codePage) + text;
    bytes = '';
  };
  for (const item of group?.items ?? []) {
    if (typeof item !== 'string') {
      if (!item.isOptional) add(wordsOf(item, codePage));
      continue;
    }
    const { word, value = 0 } = controlOf(item);
    if (word === 'uc') fallback = value;
    else if (word === 'u') {
      add(String.fromCharCode(value));
      toSkip = fallback;
    } else if (word) add(Object.hasOwn(SIGNS, word) ? (SIGNS[word] ?? '') : '');
    else {
      const own = item.startsWith("\\'")
        ? Buffer.from(item.replaceAll("\\'", ''), 'hex').toString('latin1')
        : item.replace(/^\\|[\r\n]/g, '');
      bytes += own.slice(toSkip);
      toSkip = Math.max(toSkip - own.length, 0);
    }
  }
  add('');
  return words;
}

/** The bytes of a group that holds them as hexadecimal digits, or after `\bin`. */
export function bytesOf(group: Group | undefined): Buffer {
  const tokens = group?.items.filter((item) => typeof item === 'string') ?? [];
  const binary = tokens.find((token) => controlOf(token).word === 'bin');
  if (binary) return Buffer.from(binary.replace(/^\\bin\d* ?/, ''), 'latin1');
  return Buffer.from(
    tokens
      .filter((token) => !token.startsWith('\\'))
      .join('')
      .replace(/\s/g, ''),
    'hex',
  );
}
