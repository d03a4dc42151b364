import type { Network } from 'webdriver-bidi-protocol';
import type { Tabs } from '../core/tabs.js';
import type { BidiConnection } from '../link/bidi.js';

export interface HttpLogin {
  username: string;
  password: string;
}

/**
 * Answers sites' requests for an HTTP login. Left in a page's URL, a login would show to its scripts and make each
 * `fetch` of a relative URL throw.
 */
export class HttpLogins {
  readonly #byOrigin = new Map<string, HttpLogin & { answered: Set<string> }>();
  #intercept: Promise<unknown> | undefined;

  constructor(
    private readonly bidi: BidiConnection,
    private readonly tabs: Tabs,
  ) {
    bidi.on('network.authRequired', (event) => {
      // The command fails if the request has been cancelled meanwhile.
      if (event.isBlocked) bidi.send('network.continueWithAuth', this.#answer(event)).catch(() => undefined);
    });
  }

  async add(url: URL, login: HttpLogin): Promise<void> {
    // HTTPS-Only may upgrade the request.
    for (const origin of [url.origin, url.origin.replace(/^http:/, 'https:')])
      this.#byOrigin.set(origin, { ...login, answered: new Set() });
    await (this.#intercept ??= this.bidi
      .send('session.subscribe', { events: ['network.authRequired'] })
      .then(() => this.bidi.send('network.addIntercept', { phases: ['authRequired'] })));
  }

  clear(): void {
    this.#byOrigin.clear();
  }

  #answer({
    request: { request, url },
    context,
    response,
  }: Network.AuthRequiredParameters): Network.ContinueWithAuthParameters {
    const origin = originOf(url);
    const login = this.#byOrigin.get(origin);
    const tab = this.tabs.tabOf(context);
    // Under another site's page the login would tell who is visiting that site.
    const isFirstParty = originOf(tab?.navigations.get(tab.id)?.url ?? '') === origin;
    if (!login || !isFirstParty || response.status !== 401) return { request, action: 'default' };
    if (login.answered.has(`${request} ${url}`)) {
      // Trying a refused password on and on would lock the account.
      this.#byOrigin.delete(origin);
      return { request, action: 'default' };
    }
    login.answered.add(`${request} ${url}`);
    const credentials = { type: 'password', username: login.username, password: login.password } as const;
    return { request, action: 'provideCredentials', credentials };
  }
}

function originOf(url: string): string {
  return URL.canParse(url) ? new URL(url).origin : '';
}
