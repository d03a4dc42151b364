import { createServer, type RequestListener } from 'node:http';
import * as openpgp from 'openpgp';
import { onTestFinished } from 'vitest';
import { archiveUrl } from '../../src/bundle/release.js';
import { listenOnLoopback } from '../../src/support/listen.js';
import { browserArchive } from './archives.js';

const DAY = 86_400;
export const daysAgo = (days: number) => new Date(Date.now() - days * DAY * 1000);

/** A key made 100 days ago, with a signing subkey. The lives are in days. */
export async function makeKey({ life = 0, subkeyLife = 0 } = {}) {
  const { privateKey } = await openpgp.generateKey({
    userIDs: { name: 'Test signer' },
    date: daysAgo(100),
    keyExpirationTime: life * DAY,
    subkeys: [{ sign: true, keyExpirationTime: subkeyLife * DAY }],
    format: 'object',
  });
  return privateKey;
}

export async function sign(data: Uint8Array, key: openpgp.PrivateKey, date = daysAgo(70)): Promise<Buffer> {
  const message = await openpgp.createMessage({ binary: data });
  return Buffer.from((await openpgp.sign({ message, signingKeys: key, detached: true, date })) as string);
}

/** A server on loopback in the place of the Tor Project's three. */
export async function servePublisher(key: openpgp.PrivateKey) {
  const files = new Map<string, string | Uint8Array | RequestListener>([['/key', key.toPublic().write()]]);
  const requests: string[] = [];
  const server = createServer((request, response) => {
    const path = request.url.replace(/download-.*json/, 'current');
    requests.push(path);
    const file = files.get(path);
    if (typeof file === 'function') file(request, response);
    else response.writeHead(file === undefined ? 404 : 200, { 'content-length': file?.length ?? 0 }).end(file);
  });
  const port = await listenOnLoopback(server);
  onTestFinished(() => void server.close().closeAllConnections());
  const origin = `http://127.0.0.1:${port}`;
  const addresses = (base: string) => ({
    fingerprint: key.getFingerprint().toUpperCase(),
    keyUrls: [`${base}/no-key-here`, `${base}/key`],
    versionsUrl: `${base}/versions`,
    archivesUrl: `${base}/dist`,
  });
  return {
    port,
    origin,
    files,
    requests,
    addresses,
    publisher: addresses(origin),
    /** Makes a version the current one, and gives the path of its archive. */
    async publish(version: string, archive = browserArchive(version), folder = '/dist') {
      const path = archiveUrl(folder, version);
      files.set('/versions/current', JSON.stringify({ version }));
      files.set(path, archive).set(`${path}.asc`, await sign(archive, key));
      return path;
    },
  };
}
