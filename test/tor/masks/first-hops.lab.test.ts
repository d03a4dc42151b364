import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { refusingFirstHop, startBridge } from '../../../src/lab/network/first-hops.js';
import { lab } from '../../harness/lab.js';
import { eventually, serverForTest } from '../../harness/own-tor.js';
import type { TestServer } from '../../harness/server.js';

const KEYS = ['circuit-status', 'stream-status', 'orconn-status', 'entry-guards', 'status/bootstrap-phase'];

const serverThrough = (bridge: string, ...more: string[]) =>
  serverForTest({ args: ['--bridge', bridge, '--caps', 'http-over-tor,unsafe', '--log-level', 'debug', ...more] });

/** All that the tools, their progress messages and the log will say of tor. */
async function everythingShown(server: TestServer): Promise<string> {
  const commands = [`GETINFO ${KEYS.join(' ')} config-text desc/all-recent`, 'GETCONF Bridge'];
  const progress = [];
  const onprogress = ({ message }) => progress.push(message);
  const replies = await Promise.all([
    server.call('tor_status', { timeout: 1 }, { onprogress }),
    server.send('tor_http_request', { url: lab.urls.onion, timeout: 1 }, { onprogress }),
    server.call('tor_events', { cursor: 0, limit: 1000 }),
    server.call('tor_get_info', { keys: KEYS }),
    server.call('tor_circuit_status', { verbose: true }),
    server.call('tor_stream_status'),
    ...commands.map((command) => server.call('tor_control_command_unsafe', { command })),
  ]);
  expect(progress).not.toEqual([]);
  return JSON.stringify([progress, replies.map(({ $raw }) => $raw)]) + server.stderr();
}

it.each([false, true])('shows a first hop that refuses only on request: %s', async (revealed) => {
  const hop = await refusingFirstHop();
  const server = await serverThrough(hop.line, ...(revealed ? ['--reveal-guards'] : []));
  await eventually(async () => (await server.call('tor_status', { timeout: 1 })).bootstrap.includes('HOSTID'));
  const shown = await everythingShown(server);
  expect(shown).toContain('Connection refused');
  for (const secret of [hop.fingerprint, `${hop.address}:${hop.port}`]) expect(shown.includes(secret)).toBe(revealed);
});

it('works through a bridge on IPv6, and never shows it', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'bridge-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const bridge = await startBridge(lab, folder, AbortSignal.timeout(100_000));
  onTestFinished(() => bridge.stop());
  const server = await serverThrough(bridge.line);
  expect((await server.call('tor_http_request', { url: lab.urls.news })).status).toBe(200);
  const shown = await everythingShown(server);
  expect(shown).toContain('guard-1 CONNECTED');
  for (const secret of [bridge.fingerprint, bridge.nickname, bridge.address, bridge.ipv4Address])
    expect(shown).not.toContain(secret);
});
