import { ALPHABETS, BRACKETED_DOT, type Match, type Status, textBefore } from './identifier.js';
import { onionVersionOf } from './onion-id.js';

const V3_LENGTH = 56;
/** A label that is further from the right length is a placeholder, such as `example.onion`. */
const NEAR_LENGTH = { least: 50, most: 63 };
const SUFFIX = new RegExp(String.raw`(?:\.|${BRACKETED_DOT})onion(?![a-z\d])(\.[a-z]{2}|-[a-z\d])?`, 'gi');
const LABEL_CHARACTER = new RegExp(String.raw`[${ALPHABETS}\d]`, 'u');
const WITHOUT_SUFFIX = new RegExp(
  String.raw`(?<![a-z\d])[a-z2-7]{55}d(?![a-z\d]|(?:\.|${BRACKETED_DOT})onion(?![a-z\d]))`,
  'gi',
);
const LINE_BEFORE = /([a-z2-7]+)[ \t]*\r?\n[ \t]*$/i;

export function onionStatusOf(id: string): Status {
  const version = onionVersionOf(id);
  return version === 3 ? 'valid' : version === 2 ? 'retired' : 'invalid';
}

export function* onionsIn(text: string): Generator<Match> {
  for (const { 0: suffix, 1: more, index } of text.matchAll(SUFFIX)) {
    const { id, start } = labelBefore(text, index);
    const status = onionStatusOf(id);
    if (status === 'invalid' && (id.length < NEAR_LENGTH.least || id.length > NEAR_LENGTH.most)) continue;
    if (status !== 'valid' && /(…|\.\.\.)$/.test(textBefore(text, start, 3))) continue;
    // A capital after the dot begins the next sentence.
    const remark = more && !/^\.[A-Z][a-z]/.test(more) ? 'part of a longer host name, which is no onion' : undefined;
    yield { kind: 'onion', value: `${id}.onion`, status, start, end: index + suffix.length, remark };
  }
  for (const { 0: written, index: start } of text.matchAll(WITHOUT_SUFFIX)) {
    const id = written.toLowerCase();
    if (onionVersionOf(id) === 3)
      yield { kind: 'onion', value: `${id}.onion`, status: 'valid', start, end: start + V3_LENGTH };
  }
}

/** A label that a line break has split is joined if its checksum then passes. */
function labelBefore(text: string, end: number): { id: string; start: number } {
  let start = end;
  while (end - start <= NEAR_LENGTH.most && LABEL_CHARACTER.test(text.charAt(start - 1))) start--;
  const id = text.slice(start, end).toLowerCase();
  if (id.length >= V3_LENGTH || !/\s/.test(text.charAt(start - 1))) return { id, start };
  const [head = '', piece = ''] = LINE_BEFORE.exec(textBefore(text, start, 2 * V3_LENGTH)) ?? [];
  const joined = piece.toLowerCase() + id;
  return onionVersionOf(joined) === 3 ? { id: joined, start: start - head.length } : { id, start };
}
