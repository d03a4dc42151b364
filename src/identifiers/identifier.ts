import type { Where } from '../common/passage.js';

/** In the order of the list. Mail addresses come last, since there may be thousands. */
export const KINDS = ['onion', 'bitcoin', 'monero', 'ethereum', 'pgp', 'xmpp', 'email'] as const;
export type Kind = (typeof KINDS)[number];

/** `unchecked` means that the format has no checksum, and `retired` is a version 2 onion address. */
export type Status = 'valid' | 'unchecked' | 'retired' | 'invalid';

export interface Identifier {
  kind: Kind;
  /** The normal form, in which two spellings of one identifier are equal. */
  value: string;
  status: Status;
  /** Such as `p2sh`, `subaddress` or `key_block`. */
  type?: string;
  /** Left out for a coin's main network. */
  network?: string;
}

/** An identifier at one place in a text. */
export interface Match extends Identifier {
  start: number;
  end: number;
  /** What was odd about this occurrence, in our own words. */
  remark?: string;
  /** Neither a scheme nor a label says whether this address is for mail or for XMPP. */
  isUnlabelled?: boolean;
}

export interface Sighting extends Omit<Match, 'start' | 'end'> {
  where: Where;
  /** The words around it, which are the page's own. */
  context: () => string;
  /** It only adds a remark to an occurrence that has been counted. */
  isUncounted?: boolean;
}

/** The scripts whose letters can pass for one another. Those written without spaces would run into an identifier. */
export const ALPHABETS = String.raw`\p{sc=Latin}\p{sc=Cyrillic}\p{sc=Greek}`;

/** A dot as people write it to keep an address from harvesters, or from being clicked. */
export const BRACKETED_DOT = String.raw` ?[\[({<] ?(?:dot|\.) ?[\])}>] ?`;

export function textBefore(text: string, index: number, length: number): string {
  return text.slice(Math.max(index - length, 0), index);
}

/** The decoders of @scure/base throw on any text that is not in their format. */
export function decoded<Value>(decode: () => Value): Value | undefined {
  try {
    return decode();
  } catch {
    return undefined;
  }
}
