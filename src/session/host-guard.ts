import type { Browser } from '../browser/browser.js';
import type * as HostGuardScript from '../privileged/guards/host-guard.script.js';
import type { LaunchPlan } from '../browser/launch/plan.js';
import { isWebUrl } from '../policy/urls.js';
import type { ToolError } from '../common/errors.js';
import type { SessionPart } from './part.js';
import type { HostPolicy } from '../common/hosts.js';

/** Applies the user's allowed and blocked hosts to the browser's own requests. */
export class HostGuard implements SessionPart {
  constructor(private readonly session: { readonly hosts: HostPolicy }) {}

  planLaunch({ prefs }: LaunchPlan): void {
    // Tor Browser would fetch its onion aliases from securedrop.org at start-up, before the lists hold.
    prefs['browser.urlbar.onionRewrites.enabled'] = false;
    // Alt-Svc and speculative connections belong to no request, so they would escape the host lists.
    prefs['network.http.altsvc.enabled'] = false;
    prefs['network.http.speculative-parallel-limit'] = 0;
  }

  async browserStarted(browser: Browser): Promise<void> {
    const { allowedHosts, blockedHosts, onionOnly } = this.session.hosts.rules;
    const script = browser.chromeScript<typeof HostGuardScript>('host-guard');
    await script('enforce', { allowedHosts, blockedHosts, onionOnly });
  }

  explainFailure(url: string): ToolError | undefined {
    return URL.canParse(url) && isWebUrl(new URL(url)) ? this.session.hosts.refusal(url) : undefined;
  }
}
