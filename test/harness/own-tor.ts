import { generateKeyPairSync } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { TorNode } from '../../src/lab/network/tor-node.js';
import { until } from '../../src/support/wait.js';
import { parseArguments, TorControl } from '../../src/tor/control/index.js';
import { type LabServerOptions, startServer } from './lab-server.js';
import { lab } from './lab.js';

export const eventually = <T>(check: () => T | Promise<T>) => until(check, AbortSignal.timeout(100_000), 100);

export const relayNamed = (nickname: string) => lab.relays.find((relay) => relay.nickname === nickname);
export const relayAt = (address: string) => lab.relays.find((relay) => relay.address === address);

export type OwnTor = Awaited<ReturnType<typeof startTor>>;

/** A tor on the lab's network that the test runs, as a user's system tor would be. Resolves once it is connected. */
export async function startTor(lines: (folder: string) => string[] = () => []) {
  const folder = mkdtempSync(join(tmpdir(), 'own-tor-'));
  const node = new TorNode(lab.torBinary, folder);
  const controlPath = node.path('control');
  node.configure([
    ...lab.clientTorrc,
    `GeoIPFile ${lab.geoipFile}`,
    `ControlSocket ${controlPath}`,
    'CookieAuthentication 1',
    ...lines(folder),
  ]);
  const process = node.start();
  await eventually(() => {
    if (!process.running) throw new Error(process.output);
    return node.read('log').includes('Bootstrapped 100%');
  });
  const control = await TorControl.connect({ path: controlPath });
  return {
    node,
    process,
    control,
    controlPath,
    listener: async (kind: string) => parseArguments(await control.getInfo(`net/listeners/${kind}`)).positional[0],
    async stop() {
      await process.stop();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

export const SOCKS_LINE = 'SocksPort 127.0.0.1:auto ExtendedErrors';

/** A client-authorisation key pair, in base32. */
export function onionKeyPair() {
  const { d, x } = generateKeyPairSync('x25519').privateKey.export({ format: 'jwk' });
  const base32 = (key: string) =>
    [...Buffer.from(key, 'base64url')]
      .map((byte) => byte.toString(2).padStart(8, '0'))
      .join('')
      .match(/.{1,5}/g)
      .map((bits) => 'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567'[parseInt(bits.padEnd(5, '0'), 2)])
      .join('');
  return { secret: base32(d), public: base32(x), secretBase64: Buffer.from(d, 'base64url').toString('base64') };
}

/** A well-formed address that no service of the lab has. */
export const UNKNOWN_ONION = 'pg6mmjiyjmcrsslvykfwnntlaru7p5svn6y2ymmju6nubxndf4pscryd.onion';

/** A server that lasts as long as the test. */
export async function serverForTest(options: LabServerOptions) {
  const server = await startServer(options);
  onTestFinished(() => server.close());
  return server;
}
