import * as z from 'zod';
import type { Session } from '../../session/session.js';
import { ToolError } from '../../common/errors.js';
import type { Circuit, TorControl } from '../../tor/control/index.js';
import type { GuardMask } from '../../tor/masks/guards.js';
import { controlUnavailable } from '../../tor/process/refusals.js';
import { findRelay } from '../../tor/circuits/relays.js';
import { findSiteCircuit } from '../../tor/circuits/site-circuit.js';
import { siteOf } from '../../tor/sites.js';
import { defineTool } from '../define.js';
import { HttpState } from '../http-over-tor/state.js';
import { identityOf } from '../shared/browser-scripts.js';
import { relayName } from './lists.js';
import { typedHost } from './resolve.js';

const ONIONS_NOTE =
  'The site also uses onion_circuits: it embeds those onions, or has moved its traffic there with Alt-Svc.';
const OTHERS_NOTE = "tor put some of the site's connections on other_circuits, so it may have seen those exits too.";

const site = z.string().optional().describe("Host or URL; by default the current tab's");

async function hostMeant({ runningBrowser: browser }: Session, typed: string | undefined): Promise<string> {
  if (typed !== undefined) return typedHost(typed).hostname;
  const tab = browser?.tabs.current;
  const { origin } = new URL((tab && (await browser.chrome('contextState', tab.id))?.url) ?? 'about:blank');
  if (origin.startsWith('http')) return new URL(origin).hostname;
  throw new ToolError('no_site', 'The current tab shows no website. Open one, or name it with site.');
}

/** The browser's own list of public suffixes decides, if it is running. */
function siteName({ runningBrowser: browser }: Session, host: string): Promise<string> {
  return browser ? identityOf(browser)('siteOf', host) : siteOf(host);
}

function describePath(control: TorControl, guards: GuardMask, circuit: Circuit): Promise<object[]> {
  const hops = guards.path(circuit).map(async (hop, index) => {
    const shown = hop === circuit.path[index] && hop.fingerprint;
    const relay = shown ? await findRelay(control, shown) : undefined;
    return { ...relayName(hop), ip: relay?.address ?? null, country: relay?.country ?? null };
  });
  return Promise.all(hops);
}

export const torSiteCircuit = defineTool({
  group: 'tor',
  name: 'tor_site_circuit',
  description: 'The circuit that a site is using, from first hop (an alias) to exit or onion rendezvous point.',
  input: { site },
  effect: 'reads',
  local: true,
  unqueued: true,
  async handler(args, { session, wait }) {
    const { tor } = session;
    const site = await siteName(session, await hostMeant(session, args.site));
    return tor.withControl(wait, async (control) => {
      if (!tor.activity.sees('STREAM')) throw controlUnavailable('it grants no stream events');
      const found = await findSiteCircuit(control, tor.activity, site);
      if (!found)
        throw new ToolError('no_circuit', `${site} has no circuit open. Load a page from it, then ask again.`);
      const describe = async (circuit: Circuit): Promise<{ circuit_id: string; path: object[] }> => ({
        circuit_id: circuit.id,
        path: await describePath(control, tor.guards, circuit),
      });
      const onions = found.onions.map(async ({ host, circuit }) => ({ onion: host, ...(await describe(circuit)) }));
      const notes = [onions.length > 0 && ONIONS_NOTE, found.others.length > 0 && OTHERS_NOTE];
      return {
        site,
        ...(await describe(found.circuit)),
        last_hop: found.circuit.purpose === 'HS_CLIENT_REND' ? 'rendezvous' : 'exit',
        used_by: found.user,
        conflux_legs: await Promise.all(found.otherLegs.map(describe)),
        ...(onions.length > 0 && { onion_circuits: await Promise.all(onions) }),
        ...(found.others.length > 0 && { other_circuits: await Promise.all(found.others.map(describe)) }),
        note: notes.filter(Boolean).join(' ') || undefined,
      };
    });
  },
});

export const torNewCircuit = defineTool({
  group: 'tor',
  name: 'tor_new_circuit',
  description: 'Give one site a new circuit from its next request. Cookies and other sites stay as they are.',
  input: { site },
  effect: 'changes',
  local: true,
  unqueued: true,
  slim: true,
  async handler(args, { session }) {
    const host = await hostMeant(session, args.site);
    const site = await siteName(session, host);
    const browser = session.runningBrowser;
    if (browser && !(await identityOf(browser)('renewCircuit', site))) {
      throw new ToolError('not_supported', 'This Tor Browser has no way to renew one circuit. Use tor_new_identity.');
    }
    session.part(HttpState).client?.renew(await siteOf(host));
    session.tor.activity.streams.supersede(site);
    return { site, renewed: true, note: 'Reload to use the new circuit. It may have the same exit.' };
  },
});
