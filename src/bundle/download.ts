import { once } from 'node:events';
import { type Agent, get as httpGet, type IncomingMessage } from 'node:http';
import { get as httpsGet } from 'node:https';
import { codeOf, messageOf, ToolError } from '../common/errors.js';

const MOST_REDIRECTS = 8;
const SILENCE_MS = 120_000;

export interface DownloadOptions {
  maxBytes: number;
  /** Carries every request, redirects included. With none, the connection is direct. */
  agent?: Agent;
  signal?: AbortSignal;
  /** Is asked before each request, and rejects to stop it. */
  permit?: (url: URL) => Promise<void>;
  progress?: (bytes: number, total: number | undefined) => void;
}

/** Fetches a whole file into memory, so that nothing reaches the disk before it has been verified. */
export async function download(address: string, options: DownloadOptions): Promise<Buffer> {
  let url = new URL(address);
  try {
    for (let hop = 0; hop <= MOST_REDIRECTS; hop++) {
      await options.permit?.(url);
      const response = await request(url, options);
      const { statusCode = 0, headers } = response;
      if (statusCode === 200) return await readBody(response, options);
      response.destroy();
      if (statusCode < 300 || statusCode > 399 || !headers.location) throw new Error(`HTTP ${statusCode}`);
      const next = new URL(headers.location, url);
      if (next.protocol !== 'https:' && next.protocol !== url.protocol) throw new Error('it redirects away from HTTPS');
      url = next;
    }
    throw new Error('too many redirects');
  } catch (error) {
    options.signal?.throwIfAborted();
    if (error instanceof ToolError) throw error;
    const cause = codeOf(error) === 'ECONNRESET' ? 'the connection was cut' : messageOf(error) || codeOf(error);
    // The query and the user name are left out, as they may be credentials.
    throw new ToolError('download_failed', `Could not fetch ${url.origin}${url.pathname} (${String(cause)}).`);
  }
}

async function request(url: URL, { agent, signal }: DownloadOptions): Promise<IncomingMessage> {
  // `rejectUnauthorized` is set explicitly, so that NODE_TLS_REJECT_UNAUTHORIZED cannot turn the check off.
  const options = { agent: agent ?? false, signal, timeout: SILENCE_MS, rejectUnauthorized: true };
  const sent = (url.protocol === 'https:' ? httpsGet : httpGet)(url, options);
  sent.on('timeout', () => sent.destroy(new Error('it stopped answering'))).on('error', () => undefined);
  const [response] = (await once(sent, 'response')) as [IncomingMessage];
  return response;
}

async function readBody(response: IncomingMessage, { maxBytes, progress }: DownloadOptions): Promise<Buffer> {
  const total = Number(response.headers['content-length']) || undefined;
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    bytes += chunk.length;
    if (Math.max(bytes, total ?? 0) > maxBytes) throw new Error('it is far larger than expected');
    chunks.push(chunk);
    progress?.(bytes, total);
  }
  return Buffer.concat(chunks);
}
