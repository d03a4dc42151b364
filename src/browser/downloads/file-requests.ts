import type * as BrowserScript from '../../privileged/browser.script.js';
import type { FileRequest } from '../../privileged/downloads/file-requests.js';
import type { PageDownload } from '../../privileged/downloads/page-downloads.js';
import { withTimeout } from '../../support/wait.js';
import type { ChromeCall } from '../core/chrome-scripts.js';
import type { BidiConnection } from '../link/bidi.js';
import { FileExchange } from './file-exchange.js';
import type { Download, DownloadOwner } from './owner.js';

/** How long a report waits for a file that has come to be hashed and put in place. */
const FINISHING_MS = 1000;

/** The browser's requests for files: those that pages begin, which go to the owner of downloads, and our own. */
export class FileRequests {
  readonly #open = new Map<string, FileExchange>();
  readonly #adopted = new Map<string, { url: string; ended: Promise<void> }>();
  #lastId = 0;

  constructor(
    bidi: BidiConnection,
    private readonly chrome: ChromeCall<typeof BrowserScript>,
    private readonly owner: DownloadOwner,
  ) {
    bidi.on('torbrowser-mcp.download', (begun) => void this.#adopt(begun));
    bidi.on('torbrowser-mcp.transfer', (news) => {
      this.#open.get(news.id)?.hear(news);
      if (news.end) this.#open.delete(news.id);
    });
  }

  async send(request: FileRequest): Promise<FileExchange> {
    const id = String(++this.#lastId);
    const exchange = this.#follow(id, 'stopRequest');
    await this.chrome('requestFile', id, request);
    return exchange;
  }

  /** Reports the downloads that an action began. Their BiDi events travel separately, and may come before or after. */
  async report(begun: PageDownload[]): Promise<Download[]> {
    const finishing = begun.map((each) => ({ ended: this.#adopt(each), hasCome: each.end && !each.end.fault }));
    const finished = Promise.all(finishing.filter(({ hasCome }) => hasCome).map(({ ended }) => ended));
    await withTimeout(finished, FINISHING_MS, () => new Error()).catch(() => undefined);
    return begun.flatMap(({ name }) => this.owner.named(name) ?? []);
  }

  /** Whether a page's request for this URL became a download. */
  cameFrom(url: string | undefined): boolean {
    return [...this.#adopted.values()].some((each) => each.url === url);
  }

  #adopt(begun: PageDownload): Promise<void> {
    let adopted = this.#adopted.get(begun.id);
    if (!adopted) {
      const exchange = this.#follow(begun.id, 'stopPageDownload');
      exchange.hear(begun);
      if (begun.end) this.#open.delete(begun.id);
      adopted = { url: begun.url.slice(0, 8192), ended: this.owner.adopt(begun, exchange) };
      this.#adopted.set(begun.id, adopted);
    }
    return adopted.ended;
  }

  #follow(id: string, stop: 'stopRequest' | 'stopPageDownload'): FileExchange {
    const exchange = new FileExchange({
      appendTo: (name) => this.chrome('appendBody', id, name),
      stop: () => this.chrome(stop, id),
    });
    this.#open.set(id, exchange);
    return exchange;
  }
}
