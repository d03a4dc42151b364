import { isUtf8 } from 'node:buffer';
import type { Header } from '../../tor/http/headers.js';

/** A name and a value as Node gives them: one character for each byte on the wire. */
export type { Header };

export function pairUp(raw: readonly string[]): Header[] {
  const headers: Header[] = [];
  for (let index = 0; index < raw.length; index += 2) headers.push([raw[index] ?? '', raw[index + 1] ?? '']);
  return headers;
}

export function valuesOf(headers: readonly Header[], lowerCaseName: string): string[] {
  return headers.filter(([name]) => name.toLowerCase() === lowerCaseName).map(([, value]) => value);
}

export function without(headers: readonly Header[], names: readonly string[]): Header[] {
  const unwanted = new Set(names.map((name) => name.toLowerCase()));
  return headers.filter(([name]) => !unwanted.has(name.toLowerCase()));
}

export function withoutPseudoHeaders(headers: readonly Header[]): Header[] {
  return headers.filter(([name]) => !name.startsWith(':'));
}

/** Gives a header one value, keeping the place and spelling of its first occurrence. */
export function withHeader(headers: readonly Header[], name: string, value: string): Header[] {
  const place = headers.findIndex(([other]) => other.toLowerCase() === name.toLowerCase());
  const rest = without(headers, [name]);
  return rest.toSpliced(place < 0 ? rest.length : place, 0, [headers[place]?.[0] ?? name, value]);
}

export function isSendable([name, value]: Header): boolean {
  return /^[\w!#$%&'*+.^`|~-]+$/.test(name) && /^[\t -~\x80-\xff]*$/.test(value);
}

/** Decodes wire bytes for display: as UTF-8 if they are valid UTF-8, or else as Latin-1. */
export function wireToText(wire: string): string {
  const bytes = Buffer.from(wire, 'latin1');
  return isUtf8(bytes) ? bytes.toString() : wire;
}

export function textToWire(text: string): string {
  return Buffer.from(text).toString('latin1');
}

export function readableHeaders(headers: readonly Header[]): Header[] {
  return headers.map(([name, value]) => [name, wireToText(value)]);
}
