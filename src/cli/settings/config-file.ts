import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import type * as Jsonc from 'jsonc-parser';
import { codeOf, messageOf, UsageError } from '../../common/errors.js';
import { readTextFile } from '../../support/files/text-file.js';
import { readSettings } from './resolve-config.js';
import { SETTINGS, type Settings } from './table.js';

const FORMAT_VERSION = 1;
const BACKSLASH_REMEDY = 'has a single backslash. Double each one, as in "C:\\\\Tor", or use forward slashes.';
const QUOTES_REMEDY =
  'is not valid JSON. Keys and text go between straight double quotes, and true and false are in lower case.';
const COMMA_REMEDY = 'is not valid JSON. Look for a missing or stray comma or bracket there or before it.';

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
function parseObject(written: string, file: string): Record<string, unknown> {
  // The parser is loaded only here, so that a server with no config file does not pay for it.
  const jsonc = createRequire(import.meta.url)('jsonc-parser') as typeof Jsonc;
  const text = withPlainSpaces(written, jsonc.createScanner(written));
  const refuse = (offset: number, fault: string): never => {
    throw new UsageError(`Line ${text.slice(0, offset).split('\n').length} of ${file} ${fault}`);
  };
  const errors: Jsonc.ParseError[] = [];
  const root = jsonc.parseTree(text, errors, { allowTrailingComma: true });
  if (root?.type !== 'object') throw new UsageError(`${file} must hold one JSON object, such as {"headless": true}.`);
  const [first] = errors;
  if (first) refuse(first.offset, faultOf(jsonc.printParseErrorCode(first.error), lineAround(text, first.offset)));

  const seen = new Set<string>();
  const check = ({ type, offset, length, children = [] }: Jsonc.Node): void => {
    // "C:\tor\new" is valid JSON, but with a tab and a line break in it.
    if (type === 'string' && /\\[^"/u]/.test(loneBackslashes(text.slice(offset, offset + length))))
      refuse(offset, BACKSLASH_REMEDY);
    children.forEach(check);
  };
  for (const property of root.children ?? []) {
    // Of a repeated key only the last would be kept, and the first may be a list of blocked hosts.
    const name = settingNamedBy(String(property.children?.[0]?.value));
    if (seen.has(name)) refuse(property.offset, `sets ${name} a second time.`);
    seen.add(name);
    check(property);
  }
  return jsonc.getNodeValue(root) as Record<string, unknown>;
}

/** Text copied from a web page is indented with no-break spaces. Strings stay as they are. */
function withPlainSpaces(text: string, scanner: Jsonc.JSONScanner): string {
  if (!/[^\S \t\n]/.test(text)) return text;
  let plain = '';
  while (scanner.getPosition() < text.length) {
    scanner.scan();
    const token = text.slice(scanner.getTokenOffset(), scanner.getPosition());
    plain += token.startsWith('"') ? token : token.replace(/[^\S\n]/g, ' ');
  }
  return plain;
}

function faultOf(code: string, line: string): string {
  // In "D:\" the backslash takes the closing quote.
  const tookQuote = code === 'UnexpectedEndOfString' || code === 'InvalidSymbol';
  if (/Escape|Unicode/.test(code) || (tookQuote && loneBackslashes(line).includes('\\"'))) return BACKSLASH_REMEDY;
  return tookQuote ? QUOTES_REMEDY : COMMA_REMEDY;
}

function lineAround(text: string, offset: number): string {
  return text.slice(text.lastIndexOf('\n', offset) + 1).split('\n', 1)[0] ?? '';
}

function loneBackslashes(text: string): string {
  return text.replaceAll('\\\\', '');
}
