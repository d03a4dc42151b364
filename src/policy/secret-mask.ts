import { escapeRegExp } from '../common/text.js';
import type { Mask } from './redactor.js';
import { patternsOf } from './secret-patterns.js';
import type { Secret } from './secrets.js';

interface Span {
  start: number;
  end: number;
}

/** What stands for a secret wherever it would be shown. */
export function placeholderOf(name: string): string {
  return `[secret:${name}]`;
}

export function maskOf(secrets: readonly Secret[]): Mask {
  const finders = secrets.flatMap(({ name, value }) =>
    patternsOf(value).map((source) => ({ name, pattern: new RegExp(source, 'gi') })),
  );
  const placeholders = secrets.map(({ name }) => escapeRegExp(placeholderOf(name)));
  // A short secret can be part of these by chance.
  const ourOwn = new RegExp([String.raw`\[ref=e\d+\]|"ref":"e\d+"`, ...placeholders].join('|'), 'g');

  return (text) => {
    const found = finders.flatMap(({ name, pattern }) => spansOf(pattern, text).map((span) => ({ ...span, name })));
    if (found.length === 0) return text;
    const kept = new Uint8Array(text.length);
    for (const { start, end } of spansOf(ourOwn, text)) kept.fill(1, start, end);
    let masked = '';
    let last: { end: number; name?: string } = { end: 0 };
    for (const { start, end, name } of found.sort((a, b) => a.start - b.start || b.end - a.end)) {
      if (end <= last.end || !kept.subarray(start, end).includes(0)) continue;
      // The pieces of a long secret follow one another, and get one placeholder.
      const between = text.slice(last.end, start);
      if (name !== last.name || between !== '') masked += between + placeholderOf(name);
      last = { end, name };
    }
    return masked + text.slice(last.end);
  };
}

function spansOf(pattern: RegExp, text: string): Span[] {
  const spans: Span[] = [];
  for (let match; (match = pattern.exec(text));) spans.push({ start: match.index, end: pattern.lastIndex });
  return spans;
}
