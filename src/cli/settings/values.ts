import { statSync } from 'node:fs';
import { parseHostPattern } from '../../common/hosts.js';
import { isWebUrl, parseTypedUrl } from '../../policy/urls.js';
import { didYouMean } from '../../support/nearest.js';
import { resolveTypedPath } from '../../support/files/user-folders.js';
import { parseWholeBridgeLines } from '../../tor/process/bridges.js';
import { parseEndpoint } from '../../tor/socks.js';

/** Checks one value, as text from a flag or variable or as JSON from a file. Relative paths start in `base`. */
export type Reader<Value> = (value: unknown, base: string) => Value;

function refuse(value: unknown, expected: string, hint = ''): never {
  throw new Error(`${JSON.stringify(value)} is not ${expected}.${hint}`);
}

export const verbatim: Reader<string> = (value) => (typeof value === 'string' ? value : refuse(value, 'text'));

const text: Reader<string> = (value, base) => verbatim(value, base).trim() || refuse(value, 'a value');

export const path: Reader<string> = (value, base) => resolveTypedPath(text(value, base), base);

export const host: Reader<string> = (value, base) => parseHostPattern(text(value, base));

export const endpoint: Reader<string> = (value, base) =>
  parseEndpoint(text(value, base))
    ? text(value, base)
    : refuse(value, 'an address such as 127.0.0.1:9050 or unix:/run/tor/socks');

export const bridgeLines: Reader<string[]> = (value, base) => parseWholeBridgeLines(list(text)(value, base));

export const webUrl: Reader<string> = (value, base) => {
  const url = parseTypedUrl(text(value, base));
  return isWebUrl(url) ? url.href : refuse(value, 'an http(s) URL');
};

export const boolean: Reader<boolean> = (value) => {
  const word = String(value).trim().toLowerCase();
  if (['true', '1', 'yes', 'on'].includes(word)) return true;
  return ['false', '0', 'no', 'off'].includes(word) ? false : refuse(value, 'true or false');
};

export function integer(least: number, most: number): Reader<number> {
  return (value) => {
    const number = /^\s*\d+\s*$/.test(String(value)) ? Number(value) : NaN;
    return number >= least && number <= most ? number : refuse(value, `a whole number from ${least} to ${most}`);
  };
}

export const port: Reader<number> = integer(1, 65535);

export function existing(kind: 'file' | 'folder'): Reader<string> {
  return (value, base) => {
    const resolved = path(value, base);
    const entry = statSync(resolved, { throwIfNoEntry: false });
    return (kind === 'file' ? entry?.isFile() : entry?.isDirectory())
      ? resolved
      : refuse(resolved, `an existing ${kind}`);
  };
}

export function oneOf<const Choice extends string>(choices: readonly Choice[]): Reader<Choice> {
  return (value, base) => {
    const word = text(value, base).toLowerCase();
    return (
      choices.find((choice) => choice === word) ??
      refuse(value, `one of ${choices.join(', ')}`, didYouMean(word, choices))
    );
  };
}

export function list<Item>(item: Reader<Item>): Reader<Item[]> {
  return (value, base) => [value].flat().map((entry) => item(entry, base));
}

export function commaList<Item>(item: Reader<Item>): Reader<Item[]> {
  const split = (entry: unknown): unknown[] =>
    typeof entry === 'string' ? entry.split(/[,\s]+/).filter(Boolean) : [entry];
  return (value, base) => list(item)([value].flat().flatMap(split), base);
}
