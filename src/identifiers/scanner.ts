// Finds the identifiers of a passage, a window at a time, so that long text does not keep the server from other work.
import { unescape } from 'node:querystring';
import { setImmediate } from 'node:timers/promises';
import type { Passage, Where } from '../common/passage.js';
import { collapseSpace } from '../common/text.js';
import { contactsIn, withoutCloudflare } from './contacts.js';
import { type Kind, type Match, type Sighting } from './identifier.js';
import { sightingsOfLink } from './links.js';
import { onionsIn } from './onions.js';
import { fingerprintsPrintedIn, KeyBlocks, keyBlocksIn } from './pgp-keys.js';
import { walletsIn } from './wallets.js';

type Take = (sighting: Sighting) => void;

export interface ScanOptions {
  kinds: readonly Kind[];
  /** Hides secrets. It comes first, since the normal form of an identifier or a cut context would get past it later. */
  mask: (text: string) => string;
  signal?: AbortSignal;
}

const FINDERS: [Kind[], (text: string) => Iterable<Match>][] = [
  [['onion'], onionsIn],
  [['bitcoin', 'monero', 'ethereum'], walletsIn],
  [['pgp'], fingerprintsPrintedIn],
  [['email', 'xmpp'], contactsIn],
];
export const WINDOW_CHARS = 50_000;
/** More than the longest identifier with its label. */
const MARGIN_CHARS = 1000;
const CONTEXT = { before: 40, after: 24, label: 120 };
const LONGEST_TURN_MS = 25;

export class Scanner {
  readonly #keyBlocks = new KeyBlocks();
  #turnBegan = performance.now();

  constructor(private readonly options: ScanOptions) {}

  async scan(passage: Passage, take: Take): Promise<void> {
    const label = plain(this.options.mask(passage.label ?? ''));
    const text = this.options.mask(withoutEscapes(passage));
    if (passage.where !== 'link') {
      const lead = label && `${label.slice(-CONTEXT.label)} `;
      return this.#scanText(lead + text, lead.length, passage.where, take);
    }
    const targets: Sighting[] = [];
    await this.#scanText(text, 0, 'link', (sighting) => targets.push(sighting));
    const shown = [...this.#matchesIn(label.slice(0, MARGIN_CHARS))];
    sightingsOfLink({ ...passage, text, label }, targets, shown).forEach(take);
  }

  /** Lets other calls run, if this one has had its turn. */
  async giveWay(): Promise<void> {
    if (performance.now() - this.#turnBegan < LONGEST_TURN_MS) return;
    await setImmediate();
    this.options.signal?.throwIfAborted();
    this.#turnBegan = performance.now();
  }

  /** The text before `first` only gives labels and context. */
  async #scanText(text: string, first: number, where: Where, take: Take): Promise<void> {
    const piece = (from: number, to: number): string => this.options.mask(plain(text.slice(Math.max(from, 0), to)));
    for (let from = first, to: number; from < text.length; from = to) {
      to = windowEnd(text, from);
      const [before, inside] = [piece(from - MARGIN_CHARS, from), piece(from, to)];
      const window = before + inside + piece(to, to + MARGIN_CHARS);
      for (const { start, end, ...found } of this.#matchesIn(window))
        if (start >= before.length && start < before.length + inside.length)
          take({ ...found, where, context: () => contextOf(window, start, end) });
      await this.giveWay();
    }
    if (!this.options.kinds.includes('pgp')) return;
    for (const { block, start } of keyBlocksIn(text)) {
      for (const key of await this.#keyBlocks.keysIn(block))
        take({ ...key, where, context: () => contextOf(text, start, start + CONTEXT.after) });
      await this.giveWay();
    }
  }

  *#matchesIn(text: string): Generator<Match> {
    for (const [kinds, find] of FINDERS) if (kinds.some((kind) => this.options.kinds.includes(kind))) yield* find(text);
  }
}

/** A window ends at a space if it can, so that no escape is cut in two. */
function windowEnd(text: string, from: number): number {
  const end = from + WINDOW_CHARS;
  return end + Math.max(text.slice(end, end + MARGIN_CHARS).search(/\s/), 0);
}

/** Undoes the escapes of a URL, or those of JSON and JavaScript. */
function withoutEscapes({ where, text }: Passage): string {
  if (where === 'link') return unescape(text);
  if (where !== 'script' && !/^\s*[[{][\s[{]*"/.test(text.slice(0, 100))) return text;
  return text.replace(/\\{1,8}[nrt]/g, '\n').replace(/\\{1,8}(?=[/"'])/g, '');
}

/** The text as it reads: without invisible characters, and with percent-encoded punctuation, entities and `\u` escapes decoded. */
function plain(text: string): string {
  return withoutCloudflare(text)
    .replace(/\\{1,8}u([\da-fA-F]{4})/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)))
    .replace(/\p{DI}/gu, '')
    .replace(/[^\S\n\r\t ]/g, ' ')
    .replace(/[＠．]/g, (sign) => sign.normalize('NFKC'))
    .replace(/%(?:2[0236bcf]|3[ac-f]|40|0[ad])/gi, (escape) => unescape(escape))
    .replace(/&#(x[\da-f]{2}|\d{2,3});/gi, (_, code: string) => String.fromCharCode(Number(`0${code}`)));
}

function contextOf(text: string, start: number, end: number): string {
  const [from, to] = [Math.max(start - CONTEXT.before, 0), end + CONTEXT.after];
  return `${from > 0 ? '…' : ''}${collapseSpace(text.slice(from, to))}${to < text.length ? '…' : ''}`.toWellFormed();
}
