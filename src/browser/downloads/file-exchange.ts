import type { News } from '../../privileged/downloads/news.js';

interface Controls {
  /** Lets the body come, and adds it to the file of this name in the downloads folder. */
  appendTo(name: string): Promise<void>;
  /** Resolves once the browser writes no more. */
  stop(): Promise<void>;
}

/** One request for a file and its answer, as far as the browser has told of them. */
export class FileExchange {
  readonly news: Partial<News> = {};
  /** When the request began or its last bytes came, in milliseconds since the epoch. */
  activeAt = Date.now();
  #wake = (): void => undefined;

  constructor(readonly controls: Controls) {}

  hear(news: News): void {
    if (news.head || (news.received ?? 0) > (this.news.received ?? 0)) this.activeAt = Date.now();
    Object.assign(this.news, news);
    if (news.head ?? news.redirect ?? news.end) this.#wake();
  }

  /** Resolves at the next news other than progress, or after `milliseconds`. Only one caller may wait at a time. */
  change(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, milliseconds);
      this.#wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}
