import { HIDDEN_VALUE } from '../../common/hidden-value.js';
import { codeOf, messageOf } from '../../common/errors.js';
import { stampOf } from '../../support/files/file-stamp.js';
import type { CallLine, LoadedPage } from './format.js';
import type { JournalMask, MaskedCall } from './mask.js';

export type Outcome = { result: object } | { error: unknown };

/** What is known of one call so far. */
export class CallRecord implements MaskedCall {
  args?: Record<string, unknown>;
  readonly plain = new Set<string>();
  readonly pages: LoadedPage[] = [];
  readonly deletedFolders: string[] = [];
  readonly #startedAt = Date.now();
  readonly #stamps = new Map<string, string | undefined>();

  constructor(
    readonly tool: MaskedCall['tool'],
    readonly given: unknown,
    private readonly mask: JournalMask,
  ) {}

  typed(text: string, isPassword: boolean): void {
    if (isPassword) this.mask.addPassword(text);
    else this.plain.add(text);
  }

  /** The call may be about to write or delete this file. */
  watch(path: string): void {
    if (!this.#stamps.has(path)) this.#stamps.set(path, stampOf(path));
  }

  /** Whether the call's line will have the hash of this file, if it has changed. */
  isWatching(path: string): boolean {
    return this.#stamps.has(path);
  }

  /** Stops watching, and gives the files that the call saved or deleted. */
  changedFiles(): { saved: string[]; deleted: string[] } {
    const changed = [...this.#stamps].flatMap(([path, before]) => (stampOf(path) === before ? [] : path));
    this.#stamps.clear();
    return {
      saved: changed.filter(stampOf),
      deleted: [...changed.filter((path) => !stampOf(path)), ...this.deletedFolders],
    };
  }

  /** `page` is where the current tab is, for a reply that gives no address. With no outcome, the call is unfinished. */
  line(outcome?: Outcome, page?: { url: string; title: string }): CallLine {
    const reply: Record<string, unknown> = outcome && 'result' in outcome ? { ...outcome.result } : {};
    const error = outcome && 'error' in outcome ? outcome.error : undefined;
    this.#readEcho(reply);
    const { shown, hid } = this.mask.arguments(this);
    // A replayed request has its own address, wherever the tab is.
    const places = [reply, reply.request, page] as ({ url?: unknown; title?: unknown } | null | undefined)[];
    const { url, title } = places.find((place) => typeof place?.url === 'string') ?? {};
    const masked = (text: unknown): string | undefined =>
      typeof text === 'string' && text !== '' ? this.mask.text(text) : undefined;
    return {
      kind: 'call',
      time: new Date(this.#startedAt).toISOString(),
      ms: Date.now() - this.#startedAt,
      tool: this.tool.name,
      arguments: shown,
      url: masked(url),
      title: masked(title),
      status: typeof reply.status === 'number' ? reply.status : undefined,
      outcome: !outcome ? 'unfinished' : 'result' in outcome ? 'ok' : (codeOf(error) ?? 'internal_error'),
      error: error === undefined || hid ? undefined : masked(messageOf(error)),
      pages: this.pages.length === 0 ? undefined : this.pages.map((page) => this.mask.page(page)),
      downloads:
        Array.isArray(reply.downloads) && this.tool.effect === 'acts'
          ? reply.downloads.flatMap((each: { url?: unknown } | null) => masked(each?.url) ?? [])
          : undefined,
    };
  }

  /** The tools that type one text say in their reply whether it went into a password field. */
  #readEcho({ typed, pressed }: Record<string, unknown>): void {
    const { text, key } = this.args ?? {};
    if (typeof text === 'string' && typeof typed === 'string') this.typed(text, typed === HIDDEN_VALUE);
    if (typeof key === 'string' && key.length === 1 && pressed === key) this.plain.add(key);
  }
}
