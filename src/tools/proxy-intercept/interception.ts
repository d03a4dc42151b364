import type { Browser } from '../../browser/browser.js';
import type { ChromeCall } from '../../browser/core/chrome-scripts.js';
import type { LaunchPlan } from '../../browser/launch/plan.js';
import { locate } from '../../intercept/flows/flow.js';
import { FlowStore, type StoredFlow } from '../../intercept/flows/store.js';
import type * as InterceptScript from '../../privileged/intercept/intercept.script.js';
import type { InterceptProxy } from '../../intercept/proxy/proxy.js';
import type { Dial } from '../../intercept/proxy/upstream.js';
import type { Mask } from '../../policy/redactor.js';
import type { SessionPart } from '../../session/part.js';
import type { Session } from '../../session/session.js';
import { ToolError } from '../../common/errors.js';
import { LOOPBACK } from '../../support/listen.js';
import { dialThroughTor } from '../../tor/socks.js';

export function interceptScript(browser: Browser): ChromeCall<typeof InterceptScript> {
  return browser.chromeScript<typeof InterceptScript>('intercept');
}

/** Puts the proxy between the browser and tor, and holds what it records. Both outlast a restart of the browser. */
export class Interception implements SessionPart {
  #store = new FlowStore();
  #proxy: Promise<InterceptProxy> | undefined;

  constructor(private readonly session: Session) {}

  get store(): FlowStore {
    return this.#store;
  }

  readonly mask: Mask = (text) => this.session.redactor.text(text);

  readonly dial: Dial = async (target, credentials, signal) =>
    dialThroughTor(await this.session.tor.socks(), target, credentials, signal);

  proxy(): Promise<InterceptProxy> {
    return (this.#proxy ??= import('../../intercept/proxy/proxy.js').then(({ InterceptProxy }) =>
      InterceptProxy.start(this.dial, () => this.#store),
    ));
  }

  find(flowId: string): StoredFlow {
    const stored = this.#store.get(flowId);
    if (stored) return stored;
    throw new ToolError(
      'flow_not_found',
      `There is no flow ${JSON.stringify(flowId)}; it may have been cleared or pushed out. browser_intercept_flows lists those that are kept.`,
    );
  }

  async planLaunch(plan: LaunchPlan): Promise<void> {
    plan.socks = { host: LOOPBACK, port: (await this.proxy()).port };
    // This is Tor Browser's default. A persistent profile could have it off, and would then save its trust in our CA.
    plan.prefs['security.nocertdb'] = true;
    // At Tor Browser's level 2, pinned hosts accept no added CA.
    plan.prefs['security.cert_pinning.enforcement_level'] = 1;
  }

  async browserStarted(browser: Browser): Promise<void> {
    const { der } = (await this.proxy()).authority;
    await interceptScript(browser)('trustAuthority', der.toString('base64'));
  }

  /** The browser sees only that a handshake failed. Every other failure reaches it as it would with no proxy. */
  explainFailure(url: string, since: number): ToolError | undefined {
    const target = locate(url);
    if (target?.scheme !== 'https') return undefined;
    const error = this.#store.after().findLast(({ flow: { source, server, error } }) => {
      const sameServer = server.host === target.host && server.port === target.port;
      return source === 'browser' && sameServer && error?.code === 'certificate_error' && error.at >= since / 1000;
    })?.flow.error;
    return error && new ToolError(error.code, error.message);
  }

  handOver(active: boolean): void {
    this.#store.paused = active;
  }

  async forget(): Promise<string[]> {
    (await this.#proxy)?.disconnectAll();
    this.#store.clear();
    this.#store = this.#store.successor();
    return ['Intercepted flows and their connections are gone.'];
  }

  async close(): Promise<void> {
    (await this.#proxy)?.close();
  }
}
