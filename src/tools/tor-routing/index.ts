import * as z from 'zod';
import { invalidArgument } from '../../common/errors.js';
import type { TorControl } from '../../tor/control/index.js';
import type { ExitOptions, Pins } from '../../tor/circuits/exit-pins.js';
import { defineTool, type ToolContext } from '../define.js';

const strict = z.boolean().default(false).describe("Set tor's StrictNodes too. The exit is binding either way");

/** Unicode also names these, which are unions, parts of countries and placeholders. */
const OTHER_REGIONS = /^(EU|EZ|UN|QO|ZZ|XA|XB|AC|CP|CQ|DG|EA|IC|TA)$/;

function isCurrentCountry(code: string): boolean {
  const named = new Intl.DisplayNames('en', { type: 'region', fallback: 'none' }).of(code) !== undefined;
  // The code of a former country is replaced by its successor's.
  return named && !OTHER_REGIONS.test(code) && new Intl.Locale(`und-${code}`).region === code;
}

function countryCode(text: string): string {
  const code = /^(?:([a-z]{2})|\{([a-z]{2})\})$/i.exec(text.trim())?.slice(1).join('').toUpperCase();
  if (!code) throw invalidArgument(`${JSON.stringify(text)} is not a two-letter country code such as DE.`);
  // tor takes any other two letters as a country with no relays, so an exclusion of them would exclude nothing.
  if (code === 'UK') return 'GB';
  if (!isCurrentCountry(code)) {
    throw invalidArgument(
      `No country has the code ${code}, so the old setting stands. Name each country by its current code.`,
    );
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

interface Pinned {
  previous: Pins;
  usable_exits: number;
  excluded_exits?: number;
  strict?: boolean;
}

async function pin(context: ToolContext, pins: Pins): Promise<Pinned> {
  const { tor } = context.session;
  await tor.ready(context.wait);
  const { previous, usableExits, excludedExits } = await changing(context, (control) => tor.pins.set(control, pins));
  const changed = Object.keys(pins) as (keyof ExitOptions)[];
  return {
    previous: Object.fromEntries(changed.map((name) => [name, previous[name]])),
    usable_exits: usableExits,
    ...('ExcludeExitNodes' in pins
      ? { excluded_exits: excludedExits }
      : { strict: tor.pins.current.StrictNodes === '1' }),
  };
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
    return { exit_country: code, ...result };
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
    return { exit_nodes: names, ...result };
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
