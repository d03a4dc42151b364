import { asError } from '../../common/errors.js';

/** A load that has had no answer for this long may be of a dead site. Its blank tab costs little, so it is not counted. */
const SILENCE_MS = 5000;

export interface TurnRequest {
  site: string;
  /**
   * The load begins only while fewer than this many loads are running, not counting those that have long had no answer.
   */
  width: number;
  /** The load begins only while fewer than this many loads of its site are running, answered or not. */
  siteWidth: number;
  isAnswered(): boolean;
}

/** Decides when each load of a session may begin. */
export class Turns {
  readonly #waiting = new Map<TurnRequest, () => void>();
  readonly #running = new Map<TurnRequest, { silent: boolean }>();

  async take<T>(load: TurnRequest, signal: AbortSignal, run: () => Promise<T>): Promise<T> {
    let timer: NodeJS.Timeout | undefined;
    try {
      await this.#turnOf(load, signal);
      timer = setTimeout(() => {
        this.#running.set(load, { silent: true });
        this.#admit();
      }, SILENCE_MS);
      return await run();
    } finally {
      clearTimeout(timer);
      this.#waiting.delete(load);
      this.#running.delete(load);
      this.#admit();
    }
  }

  #turnOf(load: TurnRequest, signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    return new Promise((resolve, reject) => {
      signal.addEventListener('abort', () => reject(asError(signal.reason)), { once: true });
      this.#waiting.set(load, resolve);
      this.#admit();
    });
  }

  #admit(): void {
    for (const [load, begin] of this.#waiting) {
      const running = [...this.#running];
      const counted = running.filter(([other, { silent }]) => !silent || other.isAnswered());
      const ofSite = running.filter(([other]) => other.site === load.site);
      if (counted.length >= load.width || ofSite.length >= load.siteWidth) continue;
      this.#waiting.delete(load);
      this.#running.set(load, { silent: false });
      begin();
    }
  }
}
