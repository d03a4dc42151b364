import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it, onTestFinished } from 'vitest';
import { useServer } from '../support/lab-server.js';
import { lab } from '../support/lab.js';
import { serveSite } from '../support/sites.js';

const BYTES = 20_000_000;
const ROUNDS = 5;
const server = useServer({ args: ['--caps', 'http-over-tor'] });

it('downloads through one tor with tor_http_request and with curl, by turns', async () => {
  const body = randomBytes(BYTES);
  const site = await serveSite((_request, response) => response.end(body));
  onTestFinished(() => site.close());
  const { socks_port } = await server.call('tor_status', { timeout: 100 });
  const file = join(server.outputDir, 'download');
  const proxy = (round: number) => ['--noproxy', '', '--proxy', `socks5h://curl:${round}@127.0.0.1:${socks_port}`];
  // Each download gets a new circuit, so that neither keeps a lucky one.
  const clients = {
    async tor_http_request() {
      await server.call('tor_new_circuit', { site: site.host });
      await server.call('tor_http_request', { url: site.url(), filename: file, max_response_bytes: BYTES });
    },
    curl: (round: number) =>
      promisify(execFile)('curl', ['-qsSf', ...proxy(round), '--cacert', lab.caFile, '-o', file, site.url()]),
  };

  const rates = { tor_http_request: [], curl: [] };
  for (let round = 0; round < ROUNDS; round++) {
    for (const [name, download] of Object.entries(clients)) {
      const started = performance.now();
      await download(round);
      rates[name].push(BYTES / 1000 / (performance.now() - started));
      expect(statSync(file).size).toBe(BYTES);
    }
  }
  for (const [name, each] of Object.entries(rates)) {
    const sorted = each.sort((a, b) => a - b).map((rate) => rate.toFixed(1));
    console.log(`${name}: median ${sorted[ROUNDS >> 1]} MB/s (${sorted[0]} to ${sorted.at(-1)})`);
  }
});
