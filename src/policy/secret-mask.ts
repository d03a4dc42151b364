import type { Mask } from './redactor.js';
import { SecretFinder } from './secret-finder.js';
import type { Secret } from './secrets.js';

/** Our refs and placeholders are not masked, though a short secret can be part of one by chance. */
const OUR_OWN = /\[ref=e\d+\]|"ref":"e\d+"|\[secret:([^[\]]*)\]/g;

/** What stands for a secret wherever it would be shown. */
export function placeholderOf(name: string): string {
  return `[secret:${name}]`;
}

export function maskOf(secrets: readonly Secret[]): Mask {
  if (secrets.length === 0) return (text) => text;
  const finder = new SecretFinder(secrets);
  const names = new Set(secrets.map(({ name }) => name));

  return (text) => {
    const found = finder.find(text);
    if (found.length === 0) return text;
    const kept = new Uint8Array(text.length);
    for (const { 0: own, 1: name, index } of text.matchAll(OUR_OWN))
      if (name === undefined || names.has(name)) kept.fill(1, index, index + own.length);
    let masked = '';
    let last: { end: number; name?: string } = { end: 0 };
    for (const { start, end, name } of found) {
      if (end <= last.end || !kept.subarray(start, end).includes(0)) continue;
      // The pieces of a long secret follow one another, and get one placeholder.
      const between = text.slice(last.end, start);
      if (name !== last.name || between !== '') masked += between + placeholderOf(name);
      last = { end, name };
    }
    return masked + text.slice(last.end);
  };
}
