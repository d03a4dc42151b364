import { once } from 'node:events';
import { expect, it, onTestFinished } from 'vitest';
import { WebSocketServer } from 'ws';
import { BidiConnection } from '../../src/browser/link/bidi.js';
import { spawnServer } from '../harness/server.js';

it.for(['throw new Error("private")', 'Promise.reject(new Error("private"))'])(
  'the server outlives `%s`, and says so without the message',
  async (fault, { skip }) => {
    skip(process.platform === 'win32', 'no SIGUSR2');
    const preload = `data:text/javascript,${encodeURIComponent(`process.on('SIGUSR2', () => { ${fault} })`)}`;
    const server = await spawnServer({ env: { NODE_OPTIONS: `--import=${preload}` } });
    onTestFinished(() => server.close());
    process.kill(server.pid, 'SIGUSR2');
    await expect.poll(server.stderr, { timeout: 20_000 }).toContain('left uncaught');
    expect((await server.call('browser_output_list')).notices).toEqual([expect.stringContaining('carried on')]);
    expect(server.stderr()).not.toMatch(/"msg":"[^"]*private/);
  },
);

it('a listener that throws is reported, and the others still get the event', async () => {
  const browser = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  onTestFinished(() => browser.close());
  await once(browser, 'listening');
  const bidi = await BidiConnection.open(`ws://127.0.0.1:${browser.address().port}`);
  onTestFinished(() => bidi.close(new Error('The test is over.')));
  const heard = [];
  bidi.onListenerError = (event) => heard.push(`${event} failed`);
  bidi.on('browsingContext.load', ({ url }) => new URL(url));
  bidi.on('browsingContext.load', ({ url }) => heard.push(url));
  for (const socket of browser.clients)
    socket.send(JSON.stringify({ type: 'event', method: 'browsingContext.load', params: { url: 'no URL' } }));
  await expect.poll(() => heard, { timeout: 20_000 }).toEqual(['browsingContext.load failed', 'no URL']);
});
