import { randomBytes } from 'node:crypto';
import { createServer, type Server, type Socket } from 'node:net';
import { listenOnLoopback } from '../../support/listen.js';
import type { FlowStore } from '../flows/store.js';
import { CertificateAuthority } from './authority.js';
import { Connection } from './connection.js';
import { acceptSocks } from './socks-server.js';
import type { Dial } from './upstream.js';

/** A SOCKS5 server on loopback that records the HTTP passing through it on its way to `dial`. */
export class InterceptProxy {
  readonly #server: Server = createServer({ noDelay: true }, (browser) => void this.#serve(browser));
  readonly #browsers = new Set<Socket>();
  /** Connections without credentials share a circuit, as they would at tor's own port. */
  readonly #catchAll = { username: '--unknown--:0', password: randomBytes(16).toString('hex') };
  #port = 0;

  private constructor(
    readonly authority: CertificateAuthority,
    private readonly dial: Dial,
    private readonly currentStore: () => FlowStore,
  ) {}

  static async start(dial: Dial, currentStore: () => FlowStore): Promise<InterceptProxy> {
    const proxy = new InterceptProxy(await CertificateAuthority.create(), dial, currentStore);
    proxy.#port = await listenOnLoopback(proxy.#server);
    // A failed accept, as when no file descriptor is left, must not end the process.
    proxy.#server.on('error', () => undefined);
    return proxy;
  }

  get port(): number {
    return this.#port;
  }

  disconnectAll(): void {
    for (const browser of this.#browsers) browser.destroy();
  }

  close(): void {
    this.#server.close();
    this.disconnectAll();
  }

  async #serve(browser: Socket): Promise<void> {
    this.#browsers.add(browser);
    browser.on('error', () => undefined).once('close', () => this.#browsers.delete(browser));
    const store = this.currentStore();
    try {
      const { target, credentials = this.#catchAll } = await acceptSocks(browser);
      await new Connection({ browser, target, credentials, store, dial: this.dial, authority: this.authority }).open();
    } catch {
      // Any failure that the user should know of has already been recorded as a flow.
      browser.destroySoon();
    }
  }
}
