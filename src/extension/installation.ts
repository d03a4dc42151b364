import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Browser } from '../browser/browser.js';
import type { ChromeCall } from '../browser/core/chrome-scripts.js';
import { Bridge, helperUnavailable } from './bridge.js';
import type * as HostScript from '../privileged/extension/extension-host.script.js';
import type { PageLoad } from '../privileged/extension/page-loads.js';
import type { Refusal } from '../privileged/extension/router.js';
import type { Exchange, KeptBody, Wanted } from '../common/extension/protocol.js';
import type { Routing } from '../common/extension/routes.js';
import { buildXpi } from './xpi.js';

const ANSWER_LIMIT_MS = 40_000;
const WATCH_MS = 100;

export type Receiver = (exchange: Exchange, requestBody: KeptBody | undefined) => void;

/** The extension and its privileged half in one running browser. */
export class Installation {
  readonly bridge: Bridge;
  readonly #host: ChromeCall<typeof HostScript>;

  constructor(
    readonly browser: Browser,
    receive: Receiver,
  ) {
    this.#host = browser.chromeScript('extension-host');
    this.bridge = new Bridge(async (exchange) => receive(exchange, await this.#requestBody(exchange)));
  }

  async install(): Promise<void> {
    const { sandbox } = this.browser;
    const address = await this.bridge.listen(sandbox && ((server) => sandbox.admit(server)));
    const path = join(this.browser.plan.runFolder, `helper-${this.bridge.port}.xpi`);
    writeFileSync(path, buildXpi(address), { mode: 0o600 });
    await sandbox?.files.lend(path);
    await this.#host('install', path, address.origin);
  }

  route(routing: Routing): Promise<void> {
    return this.#host('setRouting', routing);
  }

  async publish(wanted: Wanted): Promise<void> {
    const failed = new AbortController();
    const giveUpAt = Date.now() + ANSWER_LIMIT_MS;
    const watch = setInterval(() => {
      if (this.browser.lost || Date.now() > giveUpAt) failed.abort(helperUnavailable('did not answer'));
    }, WATCH_MS);
    try {
      await this.#host('watchUploads', wanted.captures);
      await this.#host('followPages', wanted.captures.find(({ rolling }) => rolling)?.id);
      await this.bridge.publish(wanted, failed.signal);
      await this.#host(
        'keepUploadsOf',
        wanted.captures.map(({ id }) => id),
      );
    } finally {
      clearInterval(watch);
    }
  }

  refusalOf(url: string): Promise<Refusal | undefined> {
    return this.#host('refusalOf', url);
  }

  pageLoadOf(tabId: string): Promise<PageLoad | undefined> {
    return this.#host('pageLoadOf', tabId);
  }

  async #requestBody({ captureId, requestId, method, url }: Exchange): Promise<KeptBody | undefined> {
    if (method === 'GET' || method === 'HEAD') return undefined;
    return this.#host('takeUpload', captureId, requestId, url).catch(() => ({ base64: '', truncated: true }));
  }
}
