import { dirname } from 'node:path';
import { codeOf, messageOf, UsageError } from '../support/errors.js';
import { readTextFile } from '../support/text-file.js';
import { readSettings } from './resolve-config.js';
import { SETTINGS, type Settings } from './settings.js';

const FORMAT_VERSION = 1;
const COMMENT_OR_STRING = /\/\/.*|\/\*[^]*?\*\/|"(?:[^"\\\n]|\\.)*"/g;
const STRING_OR_WORD = /"(?:[^"\\\n]|\\.)*"(\s*:)?|[^\s{}[\]:,]+/g;
const BACKSLASH_REMEDY = 'has a single backslash. Double each one, as in "C:\\\\Tor", or use forward slashes.';

/** Reads a JSON object of settings. Comments and trailing commas are allowed, and relative paths start at the file. */
export function readConfigFile(file: string): Settings {
  const { version = FORMAT_VERSION, ...given } = parseObject(readText(file), file);
  if (version !== FORMAT_VERSION) {
    throw new UsageError(`${file} has "version" ${JSON.stringify(version)}, and this program reads ${FORMAT_VERSION}.`);
  }
  const keys = Object.keys(given);
  const raw = Object.fromEntries(keys.map((key) => [settingNamedBy(key), given[key] ?? undefined]));
  const label = (name: string): string => `"${keys.find((key) => settingNamedBy(key) === name) ?? name}" in ${file}`;
  return readSettings(raw, label, dirname(file));
}

function settingNamedBy(key: string): string {
  const letters = key.replace(/[-_\s]/g, '').toLowerCase();
  return Object.keys(SETTINGS).find((name) => name.toLowerCase() === letters) ?? key;
}

function readText(file: string): string {
  try {
    return readTextFile(file);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') throw new UsageError(`The config file ${file} does not exist.`);
    throw new UsageError(codeOf(error) ? `${file} cannot be read (${String(codeOf(error))}).` : messageOf(error));
  }
}

/** Errors give a line number and never the text, which may hold a password. */
function parseObject(text: string, file: string): Record<string, unknown> {
  // Blanked rather than removed, so that positions still hold.
  const json = text
    .replace(COMMENT_OR_STRING, (token) => (token.startsWith('"') ? token : token.replace(/./g, ' ')))
    .replace(/"(?:[^"\\\n]|\\.)*"|,(?=\s*[\]}])|[^\S\n]/g, (token) => (token.startsWith('"') ? token : ' '));
  const lineAt = (position: number): number => json.slice(0, position).split('\n').length;
  const refuse = (position: number, fault: string): never => {
    throw new UsageError(`Line ${lineAt(position)} of ${file} ${fault}`);
  };
  if (!json.trimStart().startsWith('{')) {
    throw new UsageError(`${file} must hold one JSON object, such as {"headless": true}.`);
  }
  const seen = new Set<string>();
  for (const { 0: token, 1: colon, index } of json.matchAll(STRING_OR_WORD)) {
    if (colon === undefined) {
      const fault = faultIn(token, json.split('\n')[lineAt(index) - 1] ?? '');
      if (fault) refuse(index, fault);
      continue;
    }
    // JSON.parse would keep only the last, and the first may be a list of blocked hosts.
    const name = settingNamedBy(token.slice(1, token.lastIndexOf('"')));
    if (seen.has(name)) refuse(index, `sets ${name} a second time.`);
    seen.add(name);
  }
  try {
    return JSON.parse(json) as Record<string, unknown>;
  } catch (error) {
    const position = Number(/position (\d+)/.exec(messageOf(error))?.[1] ?? json.trimEnd().length);
    return refuse(position, 'is not valid JSON. Look for a missing or stray comma or bracket there or before it.');
  }
}

function faultIn(value: string, line: string): string | undefined {
  const loneBackslashes = (text: string): string => text.replaceAll('\\\\', '');
  if (/^".*"$/.test(value)) {
    // "C:\tor\new" is valid JSON, but with a tab and a line break in it.
    return /\\(?!["/]|u[\da-fA-F]{4})/.test(loneBackslashes(value)) ? BACKSLASH_REMEDY : undefined;
  }
  if (/^(true|false|null|-?[\d.]+)$/.test(value)) return undefined;
  // In "D:\" the backslash takes the closing quote.
  if (loneBackslashes(line).includes('\\"')) return BACKSLASH_REMEDY;
  return 'is not valid JSON. Keys and text go between straight double quotes, and true and false are in lower case.';
}
