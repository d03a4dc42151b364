import * as z from 'zod';
import { codeOf, invalidArgument, messageOf, ToolError } from '../../common/errors.js';
import { limitedWait } from '../../support/processes/signals.js';
import { parseBootstrapPhase } from '../../tor/process/bootstrap.js';
import { type TorControl, TorReplyError } from '../../tor/control/index.js';
import { maskInfo } from '../../tor/masks/replies.js';
import { ignoreRefusal } from '../../tor/process/refusals.js';
import { defineTool, type ToolContext } from '../define.js';
import { filename, offset } from '../shared/fields.js';
import { valueReply } from '../shared/paging.js';

const ANSWER_MARGIN_MS = 1000;

// No key here gives the machine's address, the user's name or any part of tor's configuration.
const INFO_KEYS =
  `version config-file config-defaults-file info/names events/names features/names process/pid process/uid
  uptime traffic/read traffic/written status/version/current status/version/recommended status/circuit-established
  status/enough-dir-info status/good-server-descriptor status/bootstrap-phase network-liveness ns/all
  consensus/valid-after consensus/fresh-until consensus/valid-until dormant fingerprint
  circuit-status stream-status orconn-status entry-guards exit-policy/default exit-policy/full`.split(/\s+/);
// No tor has dir/connection-status. It is let through so that a call which names it still gets its other keys.
const INFO_KEY_PATTERNS = /^(dir\/connection-status|ns\/id\/\$?[\dA-Fa-f]{40}|ip-to-country\/[\d.:A-Fa-f]+)$/;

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
  let problem: string | undefined;
  await tor.ready(limitedWait(wait, patience, new Error('Still connecting'))).catch((error: unknown) => {
    allow('tor_not_ready')(error);
    problem = messageOf(error);
  });
  wait.progress('Asking tor for its status');
  const state = await tor.withControl(wait, readState).catch(allow('tor_control_unavailable'));
  if (!state) await tor.checkReachable(wait);
  const { socksPort = null, controlPort = null } = tor.describe();
  const { phase, established } = state ?? {};
  return {
    bootstrap: phase === undefined ? null : tor.guards.statusText(phase),
    bootstrap_percent: phase === undefined ? null : parseBootstrapPhase(phase).percent,
    problem: established === '1' ? undefined : problem,
    socks_port: socksPort,
    control_port: controlPort,
    version: tor.runningVersion() ?? null,
    circuit_established: established === undefined ? null : established === '1',
    is_alive: true,
    external: !tor.owned,
    exit_policy: Object.keys(tor.pins.current).length > 0 ? tor.pins.current : undefined,
  };
}

/** A filtered control port may hide either value. */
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
    const { values, refusals } = await tor.withControl(context.wait, (control) => readEach(control, keys));
    const info = Object.fromEntries(values.map(([key, value]) => [key, maskInfo(tor.guards, key, value)]));
    const errors = refusals.length > 0 && {
      errors: Object.fromEntries(refusals.map(([key, { message }]) => [key, tor.guards.logText(message)])),
    };
    if (filename !== undefined) return { ...(await files.writeJson(filename, { info })), keys, ...errors };
    return { ...(await valueReply(context, 'info', info, { offset })), ...errors };
  },
});

/** tor refuses a whole GETINFO for one key that it cannot answer, so each is asked alone. Throws if none is answered. */
async function readEach(
  control: TorControl,
  keys: string[],
): Promise<{ values: [string, string][]; refusals: [string, TorReplyError][] }> {
  const values: [string, string][] = [];
  const refusals: [string, TorReplyError][] = [];
  for (const key of new Set(keys)) {
    try {
      values.push([key, await control.getInfo(key)]);
    } catch (error) {
      if (!(error instanceof TorReplyError)) throw error;
      refusals.push([key, error]);
    }
  }
  if (values.length === 0 && refusals[0]) throw refusals[0][1];
  return { values, refusals };
}
