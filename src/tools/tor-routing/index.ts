import * as z from 'zod';
import { invalidArgument } from '../../support/errors.js';
import type { TorControl } from '../../tor/control/index.js';
import type { ExitOptions, Pins } from '../../tor/exit-pins.js';
import { defineTool, type ToolContext } from '../define.js';

const strict = z.boolean().default(false).describe("Set tor's StrictNodes too. The exit is binding either way");

function countryCode(text: string): string {
  const code = /^(?:([a-z]{2})|\{([a-z]{2})\})$/i.exec(text.trim())?.slice(1).join('').toUpperCase();
  if (!code) throw invalidArgument(`${JSON.stringify(text)} is not a two-letter country code such as DE.`);
  // tor would take either as a country with no relays, and an exclusion of it would exclude nothing.
  if (code === 'UK') return 'GB';
  if (new Intl.DisplayNames('en', { type: 'region', fallback: 'none' }).of(code) === undefined) {
    throw invalidArgument(`No country has the code ${code}, so the old setting stands.`);
  }
  return code;
}

function relayName(text: string): string {
  const name = text.trim();
  // Relay lists print a fingerprint in groups of four.
  const fingerprint = /^\$?((?:[\dA-F]{4} ?){10})(?:[~=]\w{1,19})?$/i.exec(name)?.[1];
  if (fingerprint) return `$${fingerprint.replaceAll(' ', '').toUpperCase()}`;
  if (/^[a-z\d]{1,19}$/i.test(name)) return name;
  throw invalidArgument(`${JSON.stringify(text)} is neither a fingerprint of 40 hex digits nor a relay's nickname.`);
}

function changing<T>({ session: { tor }, wait }: ToolContext, change: (control: TorControl) => Promise<T>): Promise<T> {
  return tor.withControl(wait, (control) => change(control).finally(() => tor.restoreOnionKeys()));
}

async function pin(context: ToolContext, pins: Pins): Promise<{ previous: Pins; usable_exits: number }> {
  const { tor } = context.session;
  await tor.ready(context.wait);
  const { previous, usableExits } = await changing(context, (control) => tor.pins.set(control, pins));
  const changed = Object.keys(pins) as (keyof ExitOptions)[];
  return { previous: Object.fromEntries(changed.map((name) => [name, previous[name]])), usable_exits: usableExits };
}

const setExitCountry = defineTool({
  group: 'tor-routing',
  name: 'tor_set_exit_country',
  description: 'Leave Tor only in one country, from the next request. Connections through other exits are closed.',
  input: { country_code: z.string().describe('Two letters, such as DE'), strict },
  effect: 'changes',
  local: true,
  unqueued: true,
  async handler({ country_code, strict }, context) {
    const code = countryCode(country_code);
    const result = await pin(context, { ExitNodes: `{${code}}`, StrictNodes: strict ? '1' : '0' });
    return { exit_country: code, strict, ...result };
  },
});

const setExitNodes = defineTool({
  group: 'tor-routing',
  name: 'tor_set_exit_nodes',
  description:
    'Leave Tor only through these relays, from the next request. Connections through other exits are closed.',
  input: { nodes: z.array(z.string()).min(1).describe('Fingerprints, or nicknames (which are not unique)'), strict },
  effect: 'changes',
  local: true,
  unqueued: true,
  async handler({ nodes, strict }, context) {
    const names = nodes.map(relayName);
    const result = await pin(context, { ExitNodes: names.join(','), StrictNodes: strict ? '1' : '0' });
    return { exit_nodes: names, strict, ...result };
  },
});

const excludeExitCountries = defineTool({
  group: 'tor-routing',
  name: 'tor_exclude_exit_countries',
  description: 'Never leave Tor in these countries, from the next request. Replaces the list given before.',
  input: { country_codes: z.array(z.string()).describe('Two letters each; empty to exclude none') },
  effect: 'changes',
  local: true,
  unqueued: true,
  async handler({ country_codes }, context) {
    const codes = [...new Set(country_codes.map(countryCode))];
    const result = await pin(context, { ExcludeExitNodes: codes.map((code) => `{${code}}`).join(',') });
    return { excluded_countries: codes, ...result };
  },
});

const clearExitPolicy = defineTool({
  group: 'tor-routing',
  name: 'tor_clear_exit_policy',
  description: "Undo every exit pin and exclusion made here. The user's own tor settings stand.",
  input: {},
  effect: 'changes',
  local: true,
  unqueued: true,
  handler: async (_args, context) => ({
    cleared: await changing(context, (control) => context.session.tor.pins.clear(control)),
  }),
});

export const tools = [setExitCountry, setExitNodes, excludeExitCountries, clearExitPolicy] as const;
