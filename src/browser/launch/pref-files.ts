import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readTextFile } from '../../support/files/text-file.js';
import type { Prefs } from './plan.js';

/** The suffix of each line that we write to user.js. Existing persistent profiles contain it, so never change it. */
export const OUR_MARK = ' // set by torbrowser-mcp for one run';
/**
 * The prefix of a comment in user.js that backs up one of the user's prefs.js lines while our pref overrides it.
 * Existing persistent profiles contain it, so never change it.
 */
const KEPT_MARK = '// kept by torbrowser-mcp: ';
/** When Tor Browser is started by hand, its own tor listens at this address. */
const STOCK_SOCKS: Prefs = { 'network.proxy.socks': '127.0.0.1', 'network.proxy.socks_port': 9150 };

/**
 * Makes `prefs` the only prefs of ours in a profile whose browser is not running. Firefox copies user.js into
 * prefs.js, so what an earlier run set has to be taken out of both, and what it displaced put back.
 */
export function writePrefs(profile: string, prefs: Prefs): void {
  const { theirs, kept, ours } = readUserFile(profile);
  const earlier = new Set(ours.map(nameIn));
  const savedFile = join(profile, 'prefs.js');
  const savedLines = existsSync(savedFile) ? readFileSync(savedFile, 'latin1').split(/\r?\n/) : [];
  const saved = [...savedLines.filter((line) => line !== '' && !earlier.has(nameIn(line))), ...kept];
  if (saved.length > 0 || savedLines.length > 0) writeFileSync(savedFile, [...saved, ''].join('\n'), 'latin1');
  writeUserFile(profile, [
    ...theirs,
    ...saved.filter((line) => Object.hasOwn(prefs, nameIn(line))).map((line) => KEPT_MARK + line),
    ...Object.entries(prefs).map(([name, value]) => prefLine(name, value) + OUR_MARK),
  ]);
}

/**
 * Call this once the browser has read user.js. A killed run leaves its SOCKS address in prefs.js, so user.js is
 * rewritten to override that address with the profile's own at the next start.
 */
export function prepareForKill(profile: string): void {
  const { theirs, kept, ours } = readUserFile(profile);
  const ownSocks = Object.entries(STOCK_SOCKS).map(
    ([name, value]) => (kept.find((line) => nameIn(line) === name) ?? prefLine(name, value)) + OUR_MARK,
  );
  writeUserFile(profile, [
    ...ownSocks,
    ...theirs,
    ...kept.map((line) => KEPT_MARK + line),
    ...ours.filter((line) => !Object.hasOwn(STOCK_SOCKS, nameIn(line))),
  ]);
}

export function readUserFile(profile: string): Record<'theirs' | 'kept' | 'ours', string[]> {
  const file = join(profile, 'user.js');
  const text = existsSync(file) ? readTextFile(file).replace(/\n$/, '') : '';
  const lines = text === '' ? [] : text.split('\n');
  return {
    theirs: lines.filter((line) => !line.endsWith(OUR_MARK) && !line.startsWith(KEPT_MARK)),
    kept: lines.filter((line) => line.startsWith(KEPT_MARK)).map((line) => line.slice(KEPT_MARK.length)),
    ours: lines.filter((line) => line.endsWith(OUR_MARK)),
  };
}

function writeUserFile(profile: string, lines: string[]): void {
  const file = join(profile, 'user.js');
  if (lines.length === 0) rmSync(file, { force: true });
  else writeFileSync(file, [...lines, ''].join('\n'), { mode: 0o600 });
}

function nameIn(line: string): string {
  return /^user_pref\("([^"]+)"/.exec(line)?.[1] ?? '';
}

function prefLine(name: string, value: Prefs[string]): string {
  return `user_pref(${literal(name)}, ${literal(value)});`;
}

// The pref parser knows fewer escapes than JSON.
function literal(value: Prefs[string]): string {
  if (typeof value !== 'string') return String(value);
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `"${value.replace(/["\\\p{Cc}]/gu, escape)}"`;
}
