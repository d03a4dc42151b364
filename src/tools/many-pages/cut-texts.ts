import type { SessionPart } from '../../session/part.js';
import type { UrlResult } from './results.js';

const MOST_KEPT_CHARS = 50_000_000;

export interface CutText extends UrlResult {
  /** Some of its text has been in a reply. */
  begun: boolean;
}

/** The texts that did not fit their reply, for the agent to read on in. */
export class CutTexts implements SessionPart {
  /** The texts are kept oldest first, and in memory only, since a file would be a trace that nobody asked for. */
  readonly #kept = new Map<string, CutText>();

  kept(key: string): CutText | undefined {
    return this.#kept.get(key);
  }

  /** Stores a text under `key`. Without `kept`, it only drops what an earlier load of that page left. */
  keep(key: string, kept: CutText | undefined): void {
    this.#kept.delete(key);
    if (kept) this.#kept.set(key, kept);
    let chars = [...this.#kept.values()].reduce((sum, { text = '' }) => sum + text.length, 0);
    for (const [oldest, { text = '' }] of this.#kept) {
      if (chars <= MOST_KEPT_CHARS) break;
      this.#kept.delete(oldest);
      chars -= text.length;
    }
  }

  forget(): string[] {
    this.#kept.clear();
    return [];
  }
}
