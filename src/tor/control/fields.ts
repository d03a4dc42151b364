import { type Arguments, parseArguments } from './syntax.js';

/** A relay as tor names it. An old or unlisted form may lack either part. */
export interface RelayName {
  /** 40 upper-case hex digits, without `$`. */
  fingerprint: string | undefined;
  nickname: string | undefined;
}

/** Reads `$FP`, `$FP~nick`, `$FP=nick`, the same without `$`, or a bare nickname. */
export function parseRelayName(text: string): RelayName {
  const match = /^\$?([0-9A-F]{40})(?:[~=](.*))?$/is.exec(text);
  return match
    ? { fingerprint: match[1]?.toUpperCase(), nickname: match[2] }
    : { fingerprint: undefined, nickname: text };
}

/** Typed access to one line's arguments, by position or keyword. What is missing or malformed is undefined. */
export class Fields implements Arguments {
  readonly positional: Arguments['positional'];
  readonly keywords: Arguments['keywords'];

  constructor(readonly line: string) {
    ({ positional: this.positional, keywords: this.keywords } = parseArguments(line));
  }

  text(key: string | number): string | undefined {
    return typeof key === 'number' ? this.positional[key] : this.keywords[key];
  }

  /** Reads a field that the spec says is always there. It gives an empty string if the field is missing. */
  required(key: string | number): string {
    return this.text(key) ?? '';
  }

  number(key: string | number): number | undefined {
    const text = this.required(key);
    return /^-?\d+(\.\d+)?$/.test(text) ? Number(text) : undefined;
  }

  yesOrNo(key: string): boolean | undefined {
    const text = this.text(key);
    return text === 'YES' || text === 'NO' ? text === 'YES' : undefined;
  }

  list(key: string | number): string[] {
    return this.required(key).split(',').filter(Boolean);
  }

  /** tor writes UTC without a zone. */
  time(key: string | number): Date | undefined {
    return parseTime(this.required(key));
  }

  /** Reads `us=8,de=16` and `relay:3,create:1`. A pair with no whole number is left out. */
  counts(key: string): Record<string, number> {
    const pairs = this.list(key).map((pair) => /^([^=:]+)[=:](\d+)$/.exec(pair));
    return Object.fromEntries(pairs.flatMap((pair) => (pair?.[1] ? [[pair[1], Number(pair[2])]] : [])));
  }

  path(key: number): RelayName[] {
    return this.list(key).map(parseRelayName);
  }
}

export function parseTime(text: string): Date | undefined {
  const time = new Date(/^\d{4}-\d\d-\d\d[ T][\d:.]+$/.test(text) ? `${text.replace(' ', 'T')}Z` : NaN);
  return Number.isNaN(time.getTime()) ? undefined : time;
}
