import { get as httpGet, type IncomingMessage } from 'node:http';
import { get as httpsGet } from 'node:https';
import { text } from 'node:stream/consumers';
import { randomUUID } from 'node:crypto';
import { SocksProxyAgent } from 'socks-proxy-agent';
import { LOOPBACK } from '../../support/listen.js';

export interface LabRequest {
  socksPort: number;
  /** The lab's CA certificate, as PEM. */
  ca: string;
  signal?: AbortSignal;
}

/** Gets a page through a tor of the lab, on a circuit of its own. Any status but 200 is an error. */
export async function fetchThroughTor(url: string, { socksPort, ca, signal }: LabRequest): Promise<string> {
  const agent = new SocksProxyAgent(`socks5h://lab:${randomUUID()}@${LOOPBACK}:${socksPort}`);
  const get = url.startsWith('https:') ? httpsGet : httpGet;
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    get(url, { agent, ca, signal }, resolve).on('error', reject);
  });
  const body = await text(response);
  if (response.statusCode !== 200) throw new Error(`The site answered with status ${String(response.statusCode)}.`);
  return body;
}
