import { randomUUID } from 'node:crypto';
import type { Socket } from 'node:net';
import type { TLSSocket } from 'node:tls';
import { codeOf, ToolError } from '../../common/errors.js';
import { SocksReplyError } from '../../tor/socks.js';
import type { SocksCredentials } from '../../common/socks-credentials.js';
import type { Address, Flow, Origin, RequestHead } from '../flows/flow.js';
import { type FlowContext, flowErrorOf, Recording } from '../flows/recording.js';
import type { FlowStore } from '../flows/store.js';
import type { CertificateAuthority } from './authority.js';
import { type ClientHello, peekClientHello } from './client-hello.js';
import { relayHttp1 } from './http1-relay.js';
import { Http1Upstream } from './http1-upstream.js';
import { relayHttp2 } from './http2-relay.js';
import { Http2Upstream } from './http2-upstream.js';
import { REPLY, socksReply } from './socks-server.js';
import { HANDSHAKE_FAILURE_ALERT, secureToBrowser, secureToSite } from './tls.js';
import type { Dial } from './upstream.js';

export interface ConnectionSetup {
  browser: Socket;
  target: Address;
  credentials: SocksCredentials;
  dial: Dial;
  authority: CertificateAuthority;
  store: FlowStore;
}

/** One connection of the browser's, and the stream through tor that it alone uses. */
export class Connection {
  readonly #setup: ConnectionSetup;
  readonly #context: FlowContext;
  readonly #closed = new AbortController();
  readonly #sites = new Set<Socket>();

  constructor(setup: ConnectionSetup) {
    this.#setup = setup;
    // Tor Browser's user name is the first-party site, a colon and the number of the container.
    this.#context = { source: 'browser', server: setup.target, site: setup.credentials.username.replace(/:\d+$/, '') };
    setup.browser.once('close', () => {
      this.#closed.abort();
      for (const site of this.#sites) site.destroy();
    });
  }

  /** Resolves once requests are being relayed. After a rejection the caller closes the browser's socket. */
  async open(): Promise<void> {
    const { browser, target } = this.#setup;
    const site = await this.#dial().catch((error: unknown) => {
      // The browser gets tor's own reply, and so shows the error that it would show with no proxy.
      browser.write(socksReply(error instanceof SocksReplyError ? error.replyCode : REPLY.failed));
      this.#recordFailure(error);
      throw error;
    });
    browser.write(socksReply(REPLY.succeeded));
    const hangUp = (): void => void browser.destroy();
    site.once('close', hangUp);
    const hello = await peekClientHello(browser);
    site.off('close', hangUp);
    if (hello) return this.#relaySecurely(site, hello);
    relayHttp1(browser, { ...target, scheme: 'http' }, new Http1Upstream(site, () => this.#dial()), this.#record);
  }

  async #relaySecurely(plainSite: Socket, hello: ClientHello): Promise<void> {
    const { browser: plainBrowser, target, authority } = this.#setup;
    const origin: Origin = { scheme: 'https', host: hello.serverName ?? target.host, port: target.port };
    const tlsFailure = {
      sni: hello.serverName ?? null,
      client: `${plainBrowser.remoteAddress ?? ''}:${plainBrowser.remotePort ?? 0}`,
    };
    const protocols = hello.protocols.filter((name) => name === 'h2' || name === 'http/1.1');
    const [site, identity] = await Promise.all([
      secureToSite(plainSite, origin.host, protocols),
      authority.identityFor(origin.host),
    ]).catch((error: unknown) => {
      plainBrowser.write(HANDSHAKE_FAILURE_ALERT);
      this.#recordFailure(error, tlsFailure);
      throw error;
    });
    this.#closed.signal.throwIfAborted();
    const browser = await secureToBrowser(plainBrowser, identity, site.alpnProtocol).catch((error: unknown) => {
      // Browsers also drop connections that they opened ahead of need. That is no failure.
      const cause = codeOf(error);
      if (cause?.startsWith('ERR_SSL_')) this.#recordFailure(refusedByBrowser(origin.host, cause), tlsFailure);
      throw error;
    });
    if (site.alpnProtocol !== 'h2') {
      const reconnect = async (): Promise<TLSSocket> => secureToSite(await this.#dial(), origin.host, ['http/1.1']);
      relayHttp1(browser, origin, new Http1Upstream(site, reconnect), this.#record);
    } else if (site.destroyed) browser.destroy();
    else relayHttp2(browser, origin, new Http2Upstream(site, origin), this.#record);
  }

  async #dial(): Promise<Socket> {
    const { dial, target, credentials } = this.#setup;
    const site = await dial(target, credentials, this.#closed.signal);
    if (this.#closed.signal.aborted) site.destroy();
    this.#closed.signal.throwIfAborted();
    this.#sites.add(site);
    return site.once('close', () => this.#sites.delete(site));
  }

  readonly #record = (head: RequestHead): Recording => new Recording(this.#setup.store, this.#context, head);

  #recordFailure(error: unknown, tlsFailure?: Flow['tlsFailure']): void {
    if (this.#closed.signal.aborted && codeOf(error) !== 'tls_failed_client') return;
    const id = tlsFailure ? `tls-failed-${randomUUID()}` : randomUUID();
    this.#setup.store.add({ id, ...this.#context, error: flowErrorOf(error), tlsFailure });
  }
}

function refusedByBrowser(host: string, cause: string): ToolError {
  return new ToolError(
    'tls_failed_client',
    `The browser refused the interception certificate for ${host} (${cause}). Use a server without proxy-intercept for this site.`,
  );
}
