import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { describe, expect, it } from 'vitest';
import { fetchThroughTor } from '../../src/lab/network/request.js';
import { lab } from '../harness/lab.js';
import { useSlowLab } from '../harness/slow-lab.js';

const slow = useSlowLab();
const ca = readFileSync(lab.caFile, 'utf8');

describe.concurrent('the slow lab', () => {
  it('makes a first HTTPS request take three round trips at least', async () => {
    const started = Date.now();
    expect(await fetchThroughTor(lab.urls.news, { socksPort: slow.socksPort, ca })).toContain('Relay Gazette');
    expect(Date.now() - started).toBeGreaterThan(3 * 480);
  });

  it('has a site that resets', async () => {
    await expect(fetchThroughTor(slow.urls.resets, { socksPort: lab.socksPort, ca })).rejects.toMatchObject({
      code: 'ECONNRESET',
    });
  });

  it('lets its proxy lead nowhere but to the relays', async () => {
    const port = slow.torrcLines[0].split(':')[1];
    const status = await new Promise((resolve, reject) => {
      request({ host: '127.0.0.1', port, method: 'CONNECT', path: `127.0.0.1:${lab.socksPort}` })
        .on('connect', ({ statusCode }) => resolve(statusCode))
        .on('error', reject)
        .end();
    });
    expect(status).toBe(403);
  });
});
