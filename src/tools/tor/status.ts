import * as z from 'zod';
import { codeOf, invalidArgument, ToolError } from '../../support/errors.js';
import { limitedWait } from '../../support/signals.js';
import { parseBootstrapPhase } from '../../tor/bootstrap.js';
import type { TorControl } from '../../tor/control/index.js';
import { ignoreRefusal } from '../../tor/refusals.js';
import { defineTool, type ToolContext } from '../define.js';
import { filename, offset } from '../shared/fields.js';
import { valueReply } from '../shared/paging.js';

const ANSWER_MARGIN_MS = 1000;

// No key here gives the machine's address, the user's name or any part of tor's configuration.
const INFO_KEYS =
  `version config-file config-defaults-file info/names events/names features/names process/pid process/uid
  uptime traffic/read traffic/written status/version/current status/version/recommended status/circuit-established
  status/enough-dir-info status/good-server-descriptor status/bootstrap-phase network-liveness ns/all
  consensus/valid-after consensus/fresh-until consensus/valid-until dormant fingerprint dir/connection-status
  circuit-status stream-status orconn-status entry-guards exit-policy/default exit-policy/full`.split(/\s+/);
const INFO_KEY_PATTERNS = /^(ns\/id\/\$?[\dA-Fa-f]{40}|ip-to-country\/[\d.:A-Fa-f]+)$/;

export const torStatus = defineTool({
  group: 'tor',
  name: 'tor_status',
  description: 'Whether tor is running and connected. Starts it if need be.',
  input: { timeout: z.number().min(0).max(3600).default(20).describe('Seconds to wait for it to connect') },
  effect: 'reads',
  local: true,
  unqueued: true,
  slim: true,
  async handler({ timeout }, context) {
    const status = await readStatus(context, timeout).then(
      (read) => ({ running: true, ...read }),
      (error: unknown) => {
        if (!(error instanceof ToolError) || error.code === 'cancelled') throw error;
        return { running: false, error: error.message, code: error.code };
      },
    );
    return { ...status, notice: context.session.networkNotice };
  },
});

async function readStatus({ session: { tor }, wait }: ToolContext, seconds: number): Promise<object> {
  const patience = Math.min(seconds, (wait.deadline - Date.now() - ANSWER_MARGIN_MS) / 1000);
  await tor.ready(limitedWait(wait, patience, new Error('Still connecting'))).catch(allow('tor_not_ready'));
  wait.progress('Asking tor for its status');
  const state = await tor.withControl(wait, readState).catch(allow('tor_control_unavailable'));
  if (!state) await tor.checkReachable(wait);
  const { socksPort = null, controlPort = null } = tor.describe();
  const { phase, established } = state ?? {};
  return {
    bootstrap: phase === undefined ? null : tor.guards.controlText(phase),
    bootstrap_percent: phase === undefined ? null : parseBootstrapPhase(phase).percent,
    socks_port: socksPort,
    control_port: controlPort,
    version: tor.runningVersion() ?? null,
    circuit_established: established === undefined ? null : established === '1',
    is_alive: true,
    external: !tor.owned,
    exit_policy: Object.keys(tor.pins.current).length > 0 ? tor.pins.current : undefined,
  };
}

/** A filtered control port may hide either. */
async function readState(control: TorControl): Promise<{ phase?: string; established?: string }> {
  return {
    phase: await control.getInfo('status/bootstrap-phase').catch(ignoreRefusal),
    established: await control.getInfo('status/circuit-established').catch(ignoreRefusal),
  };
}

function allow(code: string): (error: unknown) => undefined {
  return (error) => {
    if (codeOf(error) !== code) throw error;
  };
}

export const torGetInfo = defineTool({
  group: 'tor',
  name: 'tor_get_info',
  description: "Raw values from tor's GETINFO, for keys on a safe list.",
  input: {
    keys: z.array(z.string()).min(1).describe('Such as version, uptime, ns/all, ip-to-country/IP'),
    offset,
    filename,
  },
  effect: 'saves',
  local: true,
  unqueued: true,
  async handler({ keys, offset, filename }, context) {
    const { tor, files } = context.session;
    const refused = keys.find((key) => !INFO_KEYS.includes(key) && !INFO_KEY_PATTERNS.test(key));
    if (refused !== undefined) {
      const allowed = `${INFO_KEYS.join(', ')}, ns/id/FINGERPRINT, ip-to-country/IP`;
      throw invalidArgument(`The key ${JSON.stringify(refused)} is not allowed. Allowed: ${allowed}.`);
    }
    if (keys.some((key) => /^(ns|consensus)\//.test(key))) await tor.ready(context.wait);
    const raw = await tor.withControl(context.wait, (control) => control.getInfo(keys));
    const info = Object.fromEntries(Object.entries(raw).map(([key, value]) => [key, tor.guards.controlText(value)]));
    if (filename !== undefined) return { ...(await files.writeJson(filename, { info })), keys };
    return valueReply(context, 'info', info, { offset });
  },
});
